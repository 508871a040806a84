//! Reads TDL's tokens on demand, since what is a token depends on the place: affix patterns have rules of their own.

use tfs_runtime::internal::{Problem, Span};

pub struct Scanner<'t> {
    text: &'t str,
    at: usize,
    base: u32,
    /// Where the last token ended.
    end: usize,
}

fn ends_identifier(c: char) -> bool {
    matches!(
        c,
        '!' | '"'
            | '#'
            | '$'
            | '%'
            | '&'
            | '\''
            | '('
            | ')'
            | ','
            | '.'
            | '/'
            | ':'
            | ';'
            | '<'
            | '='
            | '>'
            | '['
            | ']'
            | '^'
            | '|'
    ) || c.is_whitespace()
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, base: u32) -> Self {
        Scanner { text, at: 0, base, end: 0 }
    }

    /// The text from here on, with its white space and comments.
    pub fn raw(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// The text from the next token on. A block comment that is never closed stays.
    pub fn rest(&mut self) -> &'t str {
        loop {
            let rest = self.raw().trim_start();
            self.at = self.text.len() - rest.len();
            if rest.starts_with(';') {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if let Some(length) = rest.strip_prefix("#|").and_then(|comment| comment.find("|#")) {
                self.at += length + 4;
            } else {
                return rest;
            }
        }
    }

    pub fn take(&mut self, length: usize) -> &'t str {
        let taken = &self.raw()[..length];
        self.at += length;
        self.end = self.at;
        taken
    }

    /// The position of the next token.
    pub fn position(&mut self) -> u32 {
        self.rest();
        self.base + self.at as u32
    }

    /// From a position to the end of the last token.
    pub fn since(&self, start: u32) -> Span {
        Span { start, end: start.max(self.base + self.end as u32) }
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        self.rest().starts_with(symbol) && !self.take(symbol.len()).is_empty()
    }

    /// Like [`Scanner::eat`], in any case and as a whole word.
    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.rest().split_at_checked(keyword.len());
        let found = found.is_some_and(|(word, after)| {
            word.eq_ignore_ascii_case(keyword) && after.chars().next().is_none_or(ends_identifier)
        });
        found && !self.take(keyword.len()).is_empty()
    }

    pub fn expect(&mut self, symbol: &str) -> Result<(), Problem> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    pub fn unexpected(&mut self, expected: &str) -> Problem {
        let (start, rest) = (self.position(), self.rest());
        let Some(first) = rest.chars().next() else {
            let last = self.text[..self.end].chars().next_back().map_or(0, char::len_utf8);
            return Problem::new(
                self.since(self.base + (self.end - last) as u32),
                format!("expected {expected}, but the file ends"),
            );
        };
        let found = &rest[..rest.find(ends_identifier).unwrap_or(rest.len()).max(first.len_utf8())];
        let span = Span { start, end: start + found.len() as u32 };
        if rest.starts_with("#|") {
            return Problem::new(span, "this comment has no closing `|#`");
        }
        Problem::new(span, format!("expected {expected}, found `{found}`"))
    }

    pub fn identifier(&mut self, what: &str) -> Result<(&'t str, Span), Problem> {
        let (start, rest) = (self.position(), self.rest());
        match rest.find(ends_identifier).unwrap_or(rest.len()) {
            0 => Err(self.unexpected(what)),
            length => Ok((self.take(length), self.since(start))),
        }
    }

    /// The text between `open`, if that comes next, and `close`, without its backslashes.
    pub fn delimited(&mut self, open: &str, close: &str) -> Result<Option<String>, Problem> {
        let start = self.position();
        if !self.eat(open) {
            return Ok(None);
        }
        let (rest, mut text) = (self.raw(), String::new());
        let mut chars = rest.char_indices();
        while let Some((at, c)) = chars.next() {
            if rest[at..].starts_with(close) {
                self.take(at + close.len());
                return Ok(Some(text));
            }
            text.extend(if c == '\\' { chars.next().map(|(_, escaped)| escaped) } else { Some(c) });
        }
        let problem = Problem::new(self.since(start), format!("this has no closing `{close}`"));
        self.take(rest.len());
        Err(problem)
    }

    pub fn string(&mut self) -> Result<Option<String>, Problem> {
        self.delimited("\"", "\"")
    }

    /// After a mistake: goes on at the next line that starts a definition or a directive.
    pub fn recover(&mut self, statement_start: u32) {
        let line_start = self.text[..self.at].rfind('\n').map_or(0, |at| at + 1);
        self.at = line_start.max((statement_start - self.base) as usize);
        let starts_statement = |line: &str| {
            let after_name = line.trim_start_matches(|c| !ends_identifier(c));
            line.starts_with(':') || after_name.len() < line.len() && after_name.trim_start().starts_with(':')
        };
        while !self.raw().is_empty() && (self.base + self.at as u32 <= statement_start || !starts_statement(self.raw()))
        {
            self.at += self.raw().find('\n').map_or(self.raw().len(), |at| at + 1);
        }
    }
}
