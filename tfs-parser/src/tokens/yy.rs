//! Reads a lattice in the YY format, whose tokens are
//! `(id, start, end, [<from:to>,] path…, "form" ["surface"], position, "rule"… [, "tag" probability…])`.

use std::collections::BTreeMap;

use tfs_runtime::internal::composed;

use super::lattice::{Lattice, Tag, Token};
use crate::indexes::{Id, Vertex};
use crate::limits::Error;

/// Bytes of a lattice.
const MAX_BYTES: usize = 1 << 20;
/// Tags of a token.
const MAX_TAGS: usize = 100;

pub fn read(line: &str) -> Result<Lattice, Error> {
    if line.len() > MAX_BYTES {
        return Err(Error::limit(MAX_BYTES, "bytes in a YY lattice"));
    }
    let mut reader = Reader { line, rest: line.trim_start_matches('\u{feff}') };
    let mut tokens = Vec::new();
    while !reader.rest().is_empty() {
        tokens.push(reader.token()?);
    }
    connect(tokens)
}

fn malformed(why: String) -> Error {
    Error::Invalid(format!("the YY lattice is not valid: {why}"))
}

/// Numbers the vertices from 0 on, and checks that only the first starts a path and only the last ends one.
fn connect(mut tokens: Vec<Token>) -> Result<Lattice, Error> {
    #[derive(Default)]
    struct Uses {
        number: Vertex,
        is_entered: bool,
        is_left: bool,
    }
    let mut vertices: BTreeMap<Vertex, Uses> = BTreeMap::new();
    for token in &tokens {
        if token.start >= token.end {
            return Err(malformed(format!("token {} must end at a higher vertex than it starts at", token.id)));
        }
        vertices.entry(token.start).or_default().is_left = true;
        vertices.entry(token.end).or_default().is_entered = true;
    }
    let last = vertices.len().saturating_sub(1);
    for (number, (Vertex(vertex), uses)) in vertices.iter_mut().enumerate() {
        uses.number = Vertex::new(number);
        if number > 0 && !uses.is_entered {
            return Err(malformed(format!("no token ends at vertex {vertex}, which is not the first")));
        }
        if number < last && !uses.is_left {
            return Err(malformed(format!("no token starts at vertex {vertex}, which is not the last")));
        }
    }
    for token in &mut tokens {
        token.start = vertices[&token.start].number;
        token.end = vertices[&token.end].number;
    }
    Ok(Lattice::new(tokens, Vertex::new(last)))
}

struct Reader<'l> {
    line: &'l str,
    rest: &'l str,
}

impl<'l> Reader<'l> {
    fn token(&mut self) -> Result<Token, Error> {
        self.expect('(')?;
        let mut token = Token { id: self.number("the token's number")?, lacks_characters: true, ..Token::default() };
        self.expect(',')?;
        token.start = Vertex(self.number("a vertex")?);
        self.expect(',')?;
        token.end = Vertex(self.number("a vertex")?);
        self.expect(',')?;
        if self.eat('<') {
            let from: i32 = self.number("a character's position")?;
            self.expect(':')?;
            let to: i32 = self.number("a character's position")?;
            self.expect('>')?;
            self.expect(',')?;
            if let (Ok(from), Ok(to)) = (from.try_into(), to.try_into()) {
                token.characters = from..to;
                token.lacks_characters = false;
            }
        }
        self.number::<i64>("a path's number")?;
        while !self.eat(',') {
            self.number::<i64>("`,`")?;
        }
        token.form = composed(&self.string("the form")?).into_owned();
        self.skip_strings()?;
        self.expect(',')?;
        self.number::<i64>("the position of the inflection")?;
        self.expect(',')?;
        self.string("a rule's name or \"null\"")?;
        self.skip_strings()?;
        if self.eat(',') {
            token.tags = self.tags()?;
        }
        self.expect(')')?;
        Ok(token)
    }

    fn tags(&mut self) -> Result<Vec<Tag>, Error> {
        let mut tags = Vec::new();
        while self.rest().starts_with('"') {
            if tags.len() == MAX_TAGS {
                return Err(Error::limit(MAX_TAGS, "tags of a token"));
            }
            let name = self.string("a tag")?;
            let probability: f64 = self.number("the tag's probability")?;
            tags.push(Tag { name, probability: format!("{probability:.6}") });
        }
        Ok(tags)
    }

    /// The text from the next item on.
    fn rest(&mut self) -> &'l str {
        self.rest = self.rest.trim_start();
        self.rest
    }

    fn eat(&mut self, symbol: char) -> bool {
        self.rest().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, symbol: char) -> Result<(), Error> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    fn number<Number: std::str::FromStr>(&mut self, what: &str) -> Result<Number, Error> {
        let after = self.rest().trim_start_matches(|c: char| c.is_ascii_digit() || "+-.eE".contains(c));
        let number = self.rest[..self.rest.len() - after.len()].parse().map_err(|_| self.unexpected(what))?;
        self.rest = after;
        Ok(number)
    }

    fn string(&mut self, what: &str) -> Result<String, Error> {
        if !self.eat('"') {
            return Err(self.unexpected(&format!("{what} in quotes")));
        }
        let mut text = String::new();
        let mut chars = self.rest.chars();
        loop {
            let c = chars.next();
            self.rest = chars.as_str();
            match c {
                Some('"') => return Ok(text),
                Some('\\') => text.extend(chars.next()),
                Some(c) => text.push(c),
                None => return Err(self.unexpected("a closing `\"`")),
            }
        }
    }

    fn skip_strings(&mut self) -> Result<(), Error> {
        while self.rest().starts_with('"') {
            self.string("a string")?;
        }
        Ok(())
    }

    fn unexpected(&self, expected: &str) -> Error {
        let column = self.line[..self.line.len() - self.rest.len()].chars().count() + 1;
        malformed(match String::from_iter(self.rest.chars().take(12)).as_str() {
            "" => format!("expected {expected} at column {column}, but the line ends"),
            found => format!("expected {expected} at column {column}, found `{found}`"),
        })
    }
}
