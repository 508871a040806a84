//! Finds the MRSs in the generator's input, which may be the parser's output as it is.

use std::io;
use std::iter::Peekable;

use crate::lines::{Line, Lines};

const PARSER_NOTES: [&str; 4] = ["SENT: ", "SKIP: ", "NOTE: ", "probability = "];
/// The reader refuses a longer MRS, so there is no use in waiting for its end.
const MAX_BYTES: usize = 1 << 20;

/// An MRS goes on over lines while a bracket is open, but not over an empty line or the start of another.
pub struct Meanings(pub Peekable<Lines>);

impl Iterator for Meanings {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_skipped = |text: &str| text.trim().is_empty() || PARSER_NOTES.iter().any(|note| text.starts_with(note));
        let mut text = match self.0.find(|line| !matches!(line, Ok(Ok(text)) if is_skipped(text)))? {
            Ok(Ok(text)) => text,
            fault => return Some(fault),
        };
        let mut brackets = Brackets::default();
        let mut end = brackets.end_in(&text, 0);
        let goes_on = |line: &io::Result<Line>| matches!(line, Ok(Ok(text)) if !is_skipped(text) && !starts_mrs(text));
        while end.is_none() && brackets.depth > 0 && text.len() <= MAX_BYTES {
            let Some(Ok(Ok(line))) = self.0.next_if(goes_on) else { break };
            let start = text.len();
            text.extend([" ", &line]);
            end = brackets.end_in(&text, start);
        }
        // A derivation may follow.
        text.truncate(end.filter(|&end| text[end..].trim_start().starts_with(';')).unwrap_or(text.len()));
        Some(Ok(Ok(text)))
    }
}

fn starts_mrs(line: &str) -> bool {
    line.trim_start()
        .strip_prefix('[')
        .is_some_and(|rest| ["LTOP:", "TOP:"].iter().any(|it| rest.trim_start().starts_with(it)))
}

#[derive(Default)]
struct Brackets {
    depth: usize,
}

impl Brackets {
    /// Reads a text's last line, which begins at `start`. Returns where the first bracket is closed.
    fn end_in(&mut self, text: &str, start: usize) -> Option<usize> {
        let mut bytes = text.bytes().enumerate().skip(start);
        let mut is_in_string = false;
        while let Some((position, byte)) = bytes.next() {
            match byte {
                b'\\' => _ = bytes.next(),
                b'"' => is_in_string = !is_in_string,
                b'[' if !is_in_string => self.depth += 1,
                b']' if !is_in_string && self.depth <= 1 => return Some(position + 1),
                b']' if !is_in_string => self.depth -= 1,
                _ => {}
            }
        }
        None
    }
}
