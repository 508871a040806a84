//! Reads SimpleMRS, as ACE, the LKB and PyDelphin write it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::str::FromStr;

use tfs_runtime::internal::composed;

use super::mrs::{Argument, CONSTANT_ROLE, Constraint, Mrs, Predication, Variable, ends_symbol};
use crate::limits::Error;

/// Far more than the longest sentence has.
const MAX_BYTES: usize = 1 << 20;
/// The most roles of a predication, and properties of a variable.
const MAX_ATTRIBUTES: usize = 100;

impl FromStr for Mrs {
    type Err = Error;

    /// Reads one MRS in SimpleMRS, of at most a megabyte. An error names the character at which it lies.
    fn from_str(text: &str) -> Result<Mrs, Error> {
        if text.len() > MAX_BYTES {
            return Err(Error::limit(MAX_BYTES, "bytes in an MRS"));
        }
        Reader { text: &composed(text), position: 0, properties: BTreeMap::new() }.mrs()
    }
}

struct Reader<'t> {
    text: &'t str,
    position: usize,
    properties: BTreeMap<Variable, Vec<(String, String)>>,
}

impl<'t> Reader<'t> {
    fn mrs(mut self) -> Result<Mrs, Error> {
        let mut mrs = Mrs::default();
        self.expect("[")?;
        self.link()?;
        let mut sections = Vec::new();
        while !self.accept("]") {
            let start = self.next_position();
            let section = self.attribute("a section such as `RELS`, or `]`")?;
            let section = if section == "LTOP" { "TOP".to_owned() } else { section };
            if sections.contains(&section) {
                return Err(self.error_at(start, &format!("`{section}` is given twice")));
            }
            match section.as_str() {
                "TOP" => mrs.top = Some(self.variable()?),
                "INDEX" => mrs.index = Some(self.variable()?),
                "RELS" => mrs.rels = self.bag(Reader::predication)?,
                "HCONS" => mrs.hcons = self.bag(Reader::constraint)?,
                "ICONS" => mrs.icons = self.bag(Reader::constraint)?,
                _ => return Err(self.error_at(start, &format!("`{section}` is no section of an MRS"))),
            }
            sections.push(section);
        }
        if !self.rest().is_empty() {
            return Err(self.expected("the end of the MRS"));
        }
        Ok(Mrs { properties: self.properties, ..mrs })
    }

    fn bag<T>(&mut self, item: fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        self.expect("<")?;
        let mut items = Vec::new();
        while !self.accept(">") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn predication(&mut self) -> Result<Predication, Error> {
        let start = self.next_position();
        if !self.accept("[") {
            return Err(self.expected("`[` or `>`"));
        }
        let (predicate, has_quotes) = self.symbol_or_string("a predicate")?;
        let characters = self.link()?;
        let (mut label, mut arguments, mut roles_with_types) = (None, Vec::new(), Vec::new());
        while !self.accept("]") {
            let role_start = self.next_position();
            let role = self.attribute("a role, or `]`")?;
            if arguments.iter().any(|(known, _)| *known == role) || role == "LBL" && label.is_some() {
                return Err(self.error_at(role_start, &format!("the role `{role}` is given twice")));
            } else if arguments.len() == MAX_ATTRIBUTES {
                return Err(Error::limit(MAX_ATTRIBUTES, "roles in a predication"));
            } else if role == "LBL" {
                label = Some(self.variable()?);
            } else if role != CONSTANT_ROLE && variable_named(self.next_symbol()).is_some() {
                arguments.push((role, Argument::Variable(self.variable()?)));
            } else {
                let (constant, is_string) = self.symbol_or_string("a variable or a constant")?;
                if !is_string && role != CONSTANT_ROLE {
                    roles_with_types.push(role.clone());
                }
                arguments.push((role, Argument::Constant(constant)));
            }
        }
        let label = label.ok_or_else(|| self.error_at(start, &format!("`{predicate}` has no `LBL`")))?;
        Ok(Predication { predicate, label, arguments, characters, has_quotes, roles_with_types })
    }

    fn constraint(&mut self) -> Result<Constraint, Error> {
        let left = self.variable()?;
        let relation = self.symbol("a relation such as `qeq`")?.to_owned();
        Ok(Constraint { left, relation, right: self.variable()? })
    }

    fn variable(&mut self) -> Result<Variable, Error> {
        let variable = variable_named(self.next_symbol()).ok_or_else(|| self.expected("a variable such as `x3`"))?;
        self.position += self.next_symbol().len();
        if !self.accept("[") {
            return Ok(variable);
        }
        // The sort may be repeated before the properties.
        let first = self.next_symbol();
        if !self.rest()[first.len()..].trim_start().starts_with(':') {
            self.position += first.len();
        }
        while !self.accept("]") {
            self.property(&variable)?;
        }
        Ok(variable)
    }

    fn property(&mut self, variable: &Variable) -> Result<(), Error> {
        let start = self.next_position();
        let name = self.attribute("a property, or `]`")?;
        // A string keeps its quotes here, as in the MRS of a reading.
        let value_start = self.next_position();
        self.symbol_or_string("the value of a property")?;
        let value = self.text[value_start..self.position].to_owned();
        let properties = self.properties.entry(variable.clone()).or_default();
        match properties.iter().find(|(known, _)| *known == name) {
            Some((_, known)) if *known == value => {}
            Some(_) => return Err(self.error_at(start, &format!("`{variable}` has two values for `{name}`"))),
            None if properties.len() == MAX_ATTRIBUTES => {
                return Err(Error::limit(MAX_ATTRIBUTES, "properties of a variable"));
            }
            None => properties.push((name, value)),
        }
        Ok(())
    }

    /// An optional link to the input, and the surface string after it. Only a span of characters is kept.
    fn link(&mut self) -> Result<Option<Range<usize>>, Error> {
        let mut characters = None;
        if self.accept("<") {
            let rest = self.rest();
            let length = rest.find(|c| !matches!(c, '0'..='9' | '-' | ':' | '#' | '@' | ' ')).unwrap_or(rest.len());
            let ends = rest[..length].trim_end().split_once(':');
            characters = ends.and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
            self.position += length;
            self.expect(">")?;
        }
        if self.rest().starts_with('"') {
            self.symbol_or_string("a string")?;
        }
        Ok(characters)
    }

    /// A name in upper case, and the colon after it.
    fn attribute(&mut self, what: &str) -> Result<String, Error> {
        let name = self.symbol(what)?.to_uppercase();
        self.expect(":").map(|()| name)
    }

    /// The text, and whether it is in quotes.
    fn symbol_or_string(&mut self, what: &str) -> Result<(String, bool), Error> {
        let start = self.next_position();
        if !self.accept("\"") {
            return Ok((self.symbol(what)?.to_owned(), false));
        }
        let (mut text, mut is_escaped) = (String::new(), false);
        for (offset, c) in self.text[self.position..].char_indices() {
            match c {
                '"' if !is_escaped => {
                    self.position += offset + 1;
                    return Ok((text, true));
                }
                '\\' if !is_escaped => is_escaped = true,
                _ => {
                    text.push(c);
                    is_escaped = false;
                }
            }
        }
        Err(self.error_at(start, "this string is not closed"))
    }

    fn symbol(&mut self, what: &str) -> Result<&'t str, Error> {
        let symbol = self.next_symbol();
        self.position += symbol.len();
        if symbol.is_empty() { Err(self.expected(what)) } else { Ok(symbol) }
    }

    fn next_symbol(&mut self) -> &'t str {
        let rest = self.rest();
        &rest[..rest.find(ends_symbol).unwrap_or(rest.len())]
    }

    fn accept(&mut self, mark: &str) -> bool {
        let is_next = self.rest().starts_with(mark);
        self.position += if is_next { mark.len() } else { 0 };
        is_next
    }

    fn expect(&mut self, mark: &str) -> Result<(), Error> {
        if self.accept(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Skips white space.
    fn rest(&mut self) -> &'t str {
        let rest = self.text[self.position..].trim_start();
        self.position = self.text.len() - rest.len();
        rest
    }

    fn next_position(&mut self) -> usize {
        self.text.len() - self.rest().len()
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = match (self.next_symbol(), self.rest().chars().next()) {
            (_, None) => "the end".to_owned(),
            ("", Some(mark)) => format!("`{mark}`"),
            (symbol, _) => format!("`{}`", symbol.chars().take(40).collect::<String>()),
        };
        self.error_at(self.position, &format!("expected {what}, found {found}"))
    }

    fn error_at(&self, position: usize, cause: &str) -> Error {
        let character = self.text[..position].chars().count() + 1;
        Error::Invalid(format!("malformed MRS at character {character}: {cause}"))
    }
}

/// A sort followed by a number.
fn variable_named(name: &str) -> Option<Variable> {
    let sort = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let id = name[sort.len()..].parse().ok()?;
    (!sort.is_empty()).then(|| Variable { id, sort: sort.to_owned() })
}
