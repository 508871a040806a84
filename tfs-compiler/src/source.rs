//! The texts of a grammar. Their bytes are numbered in one sequence, so a span says which file it is in.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tfs_runtime::internal::{MAX_TEXT_BYTES, Problem, Span};
use xxhash_rust::xxh3::xxh3_128;

use crate::diagnostic::Diagnostics;
use crate::encoding;
use crate::stored::{StoredFiles, stored_name};

/// Bytes in all files of a grammar together.
const MAX_GRAMMAR_BYTES: usize = 1 << 30;

#[derive(Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// The position of the first byte.
    pub base: u32,
    /// Whether the text was read from `path`, and so is worth watching for changes.
    pub on_disk: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// The number of the line that a position is in, from 1, and that line's bytes.
    pub fn line_at(&self, position: u32) -> (usize, std::ops::Range<usize>) {
        let breaks = || self.text.match_indices('\n').map(|(at, _)| at + 1);
        let starts = self.line_starts.get_or_init(|| std::iter::once(0).chain(breaks()).collect());
        let line = starts.partition_point(|&start| start <= (position - self.base) as usize);
        (line, starts[line - 1]..starts.get(line).map_or(self.text.len(), |next| next - 1))
    }
}

/// A file's text and the position of its first byte.
pub type Text = (Arc<str>, u32);

#[derive(Default, Debug)]
pub struct Sources {
    files: Vec<SourceFile>,
    /// Each path that the grammar depends on, with the digest of its bytes, or none if there was no file.
    pub dependencies: Vec<(PathBuf, Option<Digest>)>,
    /// If there are these copies, the disk is not looked at.
    pub stored: Option<Arc<StoredFiles>>,
    /// The letters that some file has only as a base and its accents.
    pub decomposed_letters: BTreeSet<char>,
}

impl Sources {
    pub fn new(stored: Option<Arc<StoredFiles>>) -> Sources {
        Sources { stored, ..Sources::default() }
    }

    pub fn add(&mut self, path: &Path, text: &str, on_disk: bool) -> Text {
        // Position 0 is in no file, and each file has one more position for its end.
        let base = self.files.last().map_or(1, |last| last.base + last.text.len() as u32 + 1);
        let text: Arc<str> = text.into();
        self.files.push(SourceFile {
            path: path.into(),
            text: text.clone(),
            base,
            on_disk,
            line_starts: OnceLock::new(),
        });
        (text, base)
    }

    /// Reads and decodes a file. `named_at` is the place that asks for it.
    pub fn load(&mut self, path: &Path, named_at: Span, diagnostics: &mut Diagnostics) -> Option<Text> {
        let is_full = self.files.last().is_some_and(|last| last.base as usize > MAX_GRAMMAR_BYTES);
        let decoded = if is_full { Err("the grammar is past the limit of 1 GB".to_owned()) } else { self.read(path) };
        let decoded = decoded
            .map_err(|why| diagnostics.error(Problem::new(named_at, format!("cannot read {}: {why}", path.display()))))
            .ok()?;
        let (text, base) = self.add(path, &decoded.text, true);
        self.decomposed_letters.extend(decoded.decomposed_letters);
        if decoded.guessed {
            let (at, c) = text.char_indices().find(|(_, c)| !c.is_ascii()).unwrap_or_default();
            let span = Span { start: base + at as u32, end: base + (at + c.len_utf8()) as u32 };
            diagnostics.warning(
                Problem::new(span, "this file is not UTF-8, and is read as Windows-1252")
                    .help("save it as UTF-8, or name its encoding in a comment on its first line: `coding: latin-1`"),
            );
        }
        Some((text, base))
    }

    fn read(&mut self, path: &Path) -> Result<encoding::Decoded, String> {
        if let Some(stored) = &self.stored {
            return encoding::decode(stored.get(path).ok_or("the image has no such file")?);
        }
        let bytes = read_bytes(path)?;
        self.dependencies.push((path.to_owned(), Some(xxh3_128(&bytes))));
        encoding::decode(&bytes)
    }

    /// Whether there is a file that the grammar can do without. If not, the grammar changes once there is one.
    pub fn has_file(&mut self, path: &Path) -> bool {
        if let Some(stored) = &self.stored {
            return stored.get(path).is_some();
        }
        let has_file = !is_absent(path);
        self.dependencies.extend((!has_file).then(|| (path.to_owned(), None)));
        has_file
    }

    /// The one path that stands for all paths to a file.
    pub fn canonical(&self, path: &Path) -> PathBuf {
        if self.stored.is_some() {
            return stored_name(path).into();
        }
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn file_at(&self, position: u32) -> Option<&SourceFile> {
        self.files[..self.files.partition_point(|file| file.base <= position)].last()
    }

    pub fn text(&self, span: Span) -> &str {
        let text = self
            .file_at(span.start)
            .and_then(|file| file.text.get((span.start - file.base) as usize..(span.end - file.base) as usize));
        text.unwrap_or_default()
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> Option<String> {
        let file = self.file_at(span.start)?;
        let (line, bytes) = file.line_at(span.start);
        let column = file.text.get(bytes.start..(span.start - file.base) as usize)?.chars().count() + 1;
        Some(format!("{}:{line}:{column}", file.path.display()))
    }
}

/// A hash of some bytes.
pub type Digest = u128;

/// Whether a dependency is as it was.
pub fn is_unchanged(path: &Path, digest: Option<Digest>) -> bool {
    digest.map_or_else(|| is_absent(path), |digest| read_bytes(path).is_ok_and(|bytes| xxh3_128(&bytes) == digest))
}

/// A file that cannot be looked at counts as being there, so that reading it tells why.
fn is_absent(path: &Path) -> bool {
    path.try_exists().is_ok_and(|exists| !exists) || path.is_dir()
}

pub fn read_text(path: &Path) -> Result<encoding::Decoded, String> {
    encoding::decode(&read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() > MAX_TEXT_BYTES {
        return Err(format!("it is past the limit of {} MB", MAX_TEXT_BYTES >> 20));
    }
    Ok(bytes)
}
