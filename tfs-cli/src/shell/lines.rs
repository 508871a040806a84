//! A stream as lines of text, however it was saved, read no further than a line ahead.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use tfs_runtime::internal::{MAX_TEXT_BYTES, marked_encoding};

/// A line, or why it cannot be read.
pub type Line = Result<String, String>;

/// The lines of a stream.
pub struct Lines {
    reader: Box<dyn BufRead + Send>,
    /// The last line ended in a carriage return, so a line feed that follows belongs to it.
    after_return: bool,
    has_warned: bool,
    count: usize,
}

pub fn encoding(label: &str) -> Result<&'static Encoding, String> {
    let known = Encoding::for_label_no_replacement(label.replace("latin-", "latin").as_bytes());
    known.ok_or_else(|| "expected a name such as utf-8, utf-16le, latin1 or windows-1251".to_owned())
}

impl Lines {
    /// The first bytes decide on the encoding if they can, and `declared` if not.
    pub fn new(stream: impl Read + Send + 'static, declared: Option<&'static Encoding>) -> io::Result<Lines> {
        let mut reader: Box<dyn BufRead + Send> = Box::new(BufReader::with_capacity(1 << 16, stream));
        let marked = marked_encoding(reader.fill_buf()?);
        reader.consume(marked.map_or(0, |(_, length)| length));
        let encoding = marked.and_then(|(label, _)| encoding(label).ok()).or(declared);
        if encoding.is_some_and(|encoding| encoding != encoding_rs::UTF_8) {
            reader = Box::new(BufReader::new(DecodeReaderBytesBuilder::new().encoding(encoding).build(reader)));
        }
        Ok(Lines { reader, after_return: false, has_warned: false, count: 0 })
    }

    /// The next line's bytes, of which those beyond the limit are dropped.
    fn read(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then_some(line));
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| b"\r\n".contains(byte));
            let length = end.unwrap_or(buffer.len());
            line.extend(&buffer[..length.min(MAX_TEXT_BYTES + 1 - line.len())]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }

    fn decode(&mut self, bytes: Vec<u8>) -> Line {
        if bytes.len() > MAX_TEXT_BYTES {
            return Err(format!("the line is past the limit of {} MB", MAX_TEXT_BYTES >> 20));
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
            if !std::mem::replace(&mut self.has_warned, true) {
                let line = self.count;
                crate::tell(&format!("warning: line {line} is not UTF-8; such lines are read as Windows-1252 unless --encoding names another\n"));
            }
            WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
        }))
    }
}

impl Iterator for Lines {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<io::Result<Line>> {
        self.count += 1;
        Some(self.read().transpose()?.map(|bytes| self.decode(bytes)))
    }
}
