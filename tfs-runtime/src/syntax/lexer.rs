//! Splits the grammar language into tokens. It never fails: what it cannot read is a token that no parser expects.

use std::borrow::Cow;

use unicode_normalization::char::is_combining_mark;

use super::{Span, composed};

/// Longest first, where one begins another.
const SYMBOLS: [&str; 30] = [
    "===>", "--->", "+++>", "**>", "*>", "->", "=\\=", "\\+", "!=", "!", "=@", "=>", "==", ":-", ":=", "(", ")", "[",
    "]", "{", "}", ",", ";", ":", "|", "@", "=", ">", ".", "⇒",
];

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Name,
    Variable,
    Text,
    Tag(u32),
    Symbol,
    /// Text that is no token, and why.
    Invalid(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'t> {
    pub kind: Kind,
    /// Without quotes and escapes.
    pub text: Cow<'t, str>,
    pub span: Span,
}

impl Token<'_> {
    pub fn is(&self, symbol: &str) -> bool {
        self.kind == Kind::Symbol && self.text == symbol
    }

    pub fn is_word(&self, word: &str) -> bool {
        self.kind == Kind::Name && self.text == word
    }
}

pub(super) fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase()
}

pub fn continues_name(c: char) -> bool {
    c == '_' || c.is_alphanumeric() || !c.is_ascii() && is_combining_mark(c)
}

/// Whether Prolog makes names of runs of such characters.
pub(super) fn is_sign(c: char) -> bool {
    "+-*/\\^<>=~:.?@#&$".contains(c)
}

#[derive(Clone, Debug)]
pub struct Lexer<'t> {
    text: &'t str,
    at: usize,
    base: u32,
}

impl<'t> Lexer<'t> {
    /// `base` is the position of the text's first byte.
    pub fn new(text: &'t str, base: u32) -> Self {
        Lexer { text, at: 0, base }
    }

    /// The text from a position on.
    pub(super) fn rest(&self, position: u32) -> &'t str {
        &self.text[(position - self.base) as usize..]
    }

    pub(super) fn seek(&mut self, position: u32) {
        self.at = (position - self.base) as usize;
    }

    pub fn token(&mut self) -> Token<'t> {
        let closed = self.skip_layout();
        let rest = &self.text[self.at..];
        let (kind, text, length) = match rest.chars().next() {
            _ if !closed => (Kind::Invalid("this comment has no closing `*/`"), "/*".into(), 2),
            None => (Kind::End, "".into(), 0),
            Some(mark @ ('\'' | '"')) => quoted(rest, mark),
            Some(first) if continues_name(first) => {
                let length = rest.find(|c| !continues_name(c)).unwrap_or(rest.len());
                (if starts_variable(first) { Kind::Variable } else { Kind::Name }, composed(&rest[..length]), length)
            }
            Some(first) => tag(rest).or_else(|| symbol(rest)).unwrap_or_else(|| {
                let length = first.len_utf8();
                (Kind::Invalid("this character has no meaning here"), rest[..length].into(), length)
            }),
        };
        let start = self.base + self.at as u32;
        self.at = if closed { self.at + length } else { self.text.len() };
        Token { kind, text, span: Span { start, end: start + length as u32 } }
    }

    /// Stops at a token, or at a comment that is never closed.
    fn skip_layout(&mut self) -> bool {
        loop {
            let rest = self.text[self.at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
            self.at = self.text.len() - rest.len();
            if rest.starts_with('%') || rest.starts_with("//") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(comment) = rest.strip_prefix("/*") {
                let Some(length) = comment.find("*/") else { return false };
                self.at += length + 4;
            } else {
                return true;
            }
        }
    }
}

type Lexeme<'t> = (Kind, Cow<'t, str>, usize);

fn symbol(rest: &str) -> Option<Lexeme<'_>> {
    let symbol = *SYMBOLS.iter().find(|&symbol| rest.starts_with(symbol))?;
    let meaning = match symbol {
        "⇒" => "=>",
        // Rust cannot read a backslash inside the macro.
        "!=" => "=\\=",
        _ => symbol,
    };
    Some((Kind::Symbol, meaning.into(), symbol.len()))
}

fn tag(rest: &str) -> Option<Lexeme<'_>> {
    let inside = rest.strip_prefix('[')?.trim_start_matches(' ');
    let digits = inside.find(|c: char| !c.is_ascii_digit()).filter(|&digits| digits > 0)?;
    let length = rest.len() - inside[digits..].trim_start_matches(' ').strip_prefix(']')?.len();
    let kind = inside[..digits].parse().map_or(Kind::Invalid("this tag's number is too large"), Kind::Tag);
    Some((kind, rest[..length].into(), length))
}

fn quoted(rest: &str, mark: char) -> Lexeme<'_> {
    let mut text = String::new();
    let mut chars = rest.char_indices().skip(1).peekable();
    while let Some((at, c)) = chars.next() {
        match c {
            '\n' => break,
            '\\' => match chars.next() {
                Some((_, 'n')) => text.push('\n'),
                Some((_, 'r')) => text.push('\r'),
                Some((_, 't')) => text.push('\t'),
                Some((_, '\n')) | None => break,
                Some((_, other)) => text.push(other),
            },
            _ if c != mark => text.push(c),
            // Prolog doubles a quote to escape it.
            _ if chars.next_if(|&(_, next)| next == mark).is_some() => text.push(mark),
            _ if mark == '"' => return (Kind::Text, composed(&text).into_owned().into(), at + 1),
            _ if text.is_empty() => return (Kind::Invalid("a name cannot be empty"), "''".into(), at + 1),
            _ => return (Kind::Name, composed(&text).into_owned().into(), at + 1),
        }
    }
    (Kind::Invalid("this quote is not closed on its line"), rest[..1].into(), 1)
}
