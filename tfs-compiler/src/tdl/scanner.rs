//! Reads TDL's tokens on demand, since what is a token depends on the place: affix patterns have rules of their own.

use tfs_runtime::internal::{Problem, Span};

use super::comments::Comment;

pub struct Scanner<'t> {
    text: &'t str,
    at: usize,
    base: u32,
    /// Where the last token ended.
    end: usize,
    /// Whether the text has ended where a token was expected.
    pub has_run_out: bool,
    /// The sloppy text that has been passed over.
    pub warnings: Vec<Problem>,
}

/// Whether a character ends the name of a feature or a setting.
fn ends_identifier(c: char) -> bool {
    ends_every_name(c) || matches!(c, '!' | '$' | '\'' | '(' | ')' | '/' | '=' | '|')
}

fn ends_every_name(c: char) -> bool {
    matches!(c, '"' | '#' | '&' | ',' | '.' | ':' | ';' | '<' | '>' | '[' | ']' | '^') || c.is_whitespace()
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, base: u32) -> Self {
        Scanner { text, at: 0, base, end: 0, has_run_out: false, warnings: Vec::new() }
    }

    /// The text from here on, with its white space and comments.
    pub fn raw(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// The text from the next token on.
    pub fn rest(&mut self) -> &'t str {
        loop {
            let rest = self.raw().trim_start();
            self.at = self.text.len() - rest.len();
            let Some(Comment { length, doubt }) = Comment::at_start_of(rest) else { return rest };
            if let Some((at, message)) = doubt {
                let start = self.base + (self.at + at) as u32;
                self.warnings.push(Problem::new(Span { start, end: start + 2 }, message));
            }
            self.at += length;
        }
    }

    /// Goes to a position of this text.
    pub fn seek(&mut self, position: u32) {
        self.at = (position - self.base) as usize;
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

    /// Like [`Scanner::eat`], for a symbol of two characters that may have space between them.
    pub fn eat_pair(&mut self, first: char, second: char) -> bool {
        let rest = self.rest();
        let after = rest.strip_prefix(first).and_then(|after| after.trim_start().strip_prefix(second));
        after.is_some_and(|after| !self.take(rest.len() - after.len()).is_empty())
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
            self.has_run_out = true;
            let last = self.text[..self.end].chars().next_back().map_or(0, char::len_utf8);
            return Problem::new(
                self.since(self.base + (self.end - last) as u32),
                format!("expected {expected}, but the file ends"),
            );
        };
        let found = &rest[..rest.find(ends_identifier).unwrap_or(rest.len()).max(first.len_utf8())];
        let span = Span { start, end: start + found.len() as u32 };
        Problem::new(span, format!("expected {expected}, found `{found}`"))
    }

    pub fn identifier(&mut self, what: &str) -> Result<(&'t str, Span), Problem> {
        let (start, rest) = (self.position(), self.rest());
        match rest.find(ends_identifier).unwrap_or(rest.len()) {
            0 => Err(self.unexpected(what)),
            length => Ok((self.take(length), self.since(start))),
        }
    }

    /// The name of a type or a coreference, which may have more kinds of character than a feature's.
    pub fn name(&mut self, what: &str) -> Result<(&'t str, Span), Problem> {
        let (start, rest) = (self.position(), self.rest());
        let closes_list =
            |at: usize| rest[at..].strip_prefix('!').is_some_and(|after| after.trim_start().starts_with('>'));
        let end = rest.char_indices().find(|&(at, c)| ends_every_name(c) || closes_list(at));
        match end.map_or(rest.len(), |(at, _)| at) {
            0 => Err(self.unexpected(what)),
            length => Ok((self.take(length), self.since(start))),
        }
    }

    /// Reads a name and the operator behind it, `:=`, `:<` or `:+`, if they come next. Says whether it is `:+`.
    pub fn head(&mut self) -> Option<(&'t str, Span, bool)> {
        let (start, rest) = (self.position(), self.rest());
        let is_operator = |at: usize| {
            rest[at..].strip_prefix(':').is_some_and(|after| after.trim_start().starts_with(['=', '<', '+']))
        };
        let end = rest.char_indices().find(|&(at, c)| c.is_whitespace() || c == ';' || is_operator(at));
        let name = self.take(end.map_or(rest.len(), |(at, _)| at));
        let span = self.since(start);
        let operator = ['=', '<', '+'].into_iter().find(|&second| self.eat_pair(':', second));
        let head =
            operator.filter(|_| !name.is_empty() && !name.starts_with('.')).map(|second| (name, span, second == '+'));
        if head.is_none() {
            self.seek(start);
        }
        head
    }

    /// Passes over a statement that defines nothing, with a warning. One that has an operator further on is an error.
    pub fn pass_over(&mut self, expected: &str) -> Result<(), Problem> {
        let start = self.position();
        if self.eat(".") || self.skip_statement() {
            let message = format!("this is not {expected}, so it is passed over");
            self.warnings.push(Problem::new(self.since(start), message));
            return Ok(());
        }
        self.seek(start);
        self.name(expected)?;
        Err(self.unexpected("`:=` or `:+`"))
    }

    /// Passes over words up to one that ends in a full stop, or the end. Returns `false` at a definition's operator.
    pub fn skip_statement(&mut self) -> bool {
        while !self.rest().is_empty() {
            let rest = self.raw();
            let word = self.take(rest.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(rest.len()));
            if [":=", ":+", ":<"].iter().any(|operator| word.contains(operator)) {
                return false;
            }
            if word.ends_with('.') {
                break;
            }
        }
        true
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
