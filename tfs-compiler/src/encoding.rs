//! Turns a file's bytes into text with composed accents and plain line ends, however it was saved.

use std::borrow::Cow;
use std::collections::BTreeSet;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use tfs_runtime::internal::{composed, marked_encoding};

pub struct Decoded {
    pub text: String,
    /// Nothing said what the encoding is, and it is not UTF-8.
    pub guessed: bool,
    /// The letters of the text that the file has only as a base and its accents.
    pub decomposed_letters: BTreeSet<char>,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    let (declared, skipped) = match marked_encoding(bytes) {
        Some((label, skipped)) => (Some(label.to_owned()), skipped),
        None => (coding_comment(bytes), 0),
    };
    let bytes = &bytes[skipped..];
    let is_utf8 = std::str::from_utf8(bytes).is_ok();
    let encoding = match &declared {
        Some(label) => by_label(label).ok_or_else(|| format!("its encoding `{label}` is unknown; save it as UTF-8"))?,
        None if is_utf8 => UTF_8,
        None => WINDOWS_1252,
    };
    // An editor that saves a file in another encoding leaves its `coding: utf-8` comment as it was.
    let guessed = !is_utf8 && (declared.is_none() || encoding == UTF_8 && skipped == 0);
    if guessed && bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        return Err(malformed(UTF_8, bytes));
    }
    let encoding = if guessed { WINDOWS_1252 } else { encoding };
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let written = text.ok_or_else(|| malformed(encoding, bytes))?;
    let letters = |text: &str| BTreeSet::from_iter(text.chars().filter(|letter| !letter.is_ascii()));
    let (decomposed_letters, mut text) = match composed(&written) {
        Cow::Borrowed(text) => (BTreeSet::new(), text.to_owned()),
        Cow::Owned(text) => (&letters(&text) - &letters(&written), text),
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(Decoded { text, guessed, decomposed_letters })
}

fn malformed(encoding: &'static Encoding, bytes: &[u8]) -> String {
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    let line = text.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
    format!("line {line} is not valid {}; save the whole file as UTF-8", encoding.name())
}

/// Emacs's names differ a little from the web's.
fn by_label(label: &str) -> Option<&'static Encoding> {
    let label = label.trim_end_matches("-unix").trim_end_matches("-dos").trim_start_matches("mule-");
    let label = label.replace("iso-latin", "latin").replace("latin-", "latin");
    Encoding::for_label_no_replacement(label.as_bytes()).or_else(|| label.starts_with("utf-8").then_some(UTF_8))
}

/// The name after `coding:` in a comment on one of the first two lines.
fn coding_comment(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]).to_lowercase();
    let mut comments = head.lines().take(2).filter(|line| line.trim_start().starts_with([';', '%', '/', '#']));
    let label = comments.find_map(|line| {
        let (before, after) = line.split_once("coding:")?;
        (!before.ends_with(char::is_alphabetic)).then_some(after.trim_start())
    })?;
    Some(label.chars().take_while(|&c| c.is_ascii_alphanumeric() || c == '-' || c == '_').collect())
}
