//! Parses TDL's terms into the forms of the grammar language. Lists become the features that they stand for.

use tfs_runtime::internal::{Form, FormId, Problem, Span, Syntax};

use super::scanner::Scanner;

/// Brackets inside each other.
const MAX_NESTING: usize = 200;

/// The types that list notation stands for.
#[derive(Default)]
pub struct ListTypes {
    pub list: String,
    pub cons: String,
    pub null: String,
    pub diff_list: String,
}

pub struct Terms<'a, 't> {
    pub scanner: &'a mut Scanner<'t>,
    pub syntax: &'a mut Syntax,
    pub lists: &'a ListTypes,
    pub documentation: Vec<String>,
}

impl Terms<'_, '_> {
    /// The conjuncts of a definition, up to its full stop. An addendum may have none.
    pub fn body(&mut self) -> Result<Vec<FormId>, Problem> {
        let mut conjuncts = Vec::new();
        loop {
            let is_documented = self.docstrings()?;
            if (is_documented || conjuncts.is_empty()) && self.scanner.eat(".") {
                return Ok(conjuncts);
            }
            if is_documented && self.scanner.eat("&") {
                continue;
            }
            conjuncts.push(self.term(0)?);
            self.docstrings()?;
            self.status()?;
            if self.scanner.eat(".") {
                return Ok(conjuncts);
            }
            if !self.scanner.eat("&") {
                self.refuse_default()?;
                return Err(self.scanner.unexpected("`&` or `.`"));
            }
        }
    }

    /// Reads the docstrings that come next, and says whether there were any. Older ones are plain strings.
    fn docstrings(&mut self) -> Result<bool, Problem> {
        let earlier = self.documentation.len();
        while self.scanner.rest().starts_with('"') {
            let quotes = if self.scanner.raw().starts_with("\"\"\"") { "\"\"\"" } else { "\"" };
            self.documentation.extend(self.scanner.delimited(quotes, quotes)?.map(|text| text.trim().to_owned()));
        }
        Ok(self.documentation.len() > earlier)
    }

    /// Passes over the LKB's `, status: name`. As there, it is the environment that gives the status.
    fn status(&mut self) -> Result<(), Problem> {
        let start = self.scanner.position();
        if self.scanner.eat(",") && self.scanner.eat_keyword("status") && self.scanner.eat(":") {
            return self.scanner.name("a status").map(|_| ());
        }
        self.scanner.seek(start);
        Ok(())
    }

    fn refuse_default(&mut self) -> Result<(), Problem> {
        let start = self.scanner.position();
        if !self.scanner.eat("/") {
            return Ok(());
        }
        let problem = Problem::new(self.scanner.since(start), "the LKB's defaults (`/`) are not supported");
        Err(problem.help("state the value on the subtypes that keep it"))
    }

    fn conjunction(&mut self, depth: usize) -> Result<FormId, Problem> {
        let mut conjuncts = vec![self.term(depth)?];
        while self.scanner.eat("&") {
            conjuncts.push(self.term(depth)?);
        }
        self.refuse_default()?;
        Ok(self.syntax.combine(conjuncts, Form::And))
    }

    fn term(&mut self, depth: usize) -> Result<FormId, Problem> {
        let start = self.scanner.position();
        if depth > MAX_NESTING {
            return Err(Problem::new(
                Span { start, end: start },
                format!("this is past the limit of {MAX_NESTING} levels of brackets"),
            ));
        }
        self.refuse_default()?;
        // ACE takes a docstring in triple quotes anywhere.
        if self.scanner.rest().starts_with("\"\"\"") {
            self.documentation.extend(self.scanner.delimited("\"\"\"", "\"\"\"")?);
        }
        let form = if self.scanner.eat("[") {
            return self.avm(start, depth + 1);
        } else if self.scanner.eat_pair('<', '!') {
            return self.diff_list(start, depth + 1);
        } else if self.scanner.eat("<") {
            return self.list(start, depth + 1);
        } else if let Some(text) = self.scanner.string()? {
            Form::Text(text.into())
        } else if let Some(pattern) = super::tokens::pattern(self.scanner)? {
            pattern
        } else if self.scanner.eat("#") {
            Form::Variable(format!("#{}", self.scanner.name("a coreference's name")?.0.to_lowercase()).into())
        } else if self.scanner.eat("'") {
            Form::Text(self.scanner.name("a symbol")?.0.to_uppercase().into())
        } else {
            Form::Type(self.scanner.name("a term")?.0.to_lowercase().into())
        };
        Ok(self.syntax.add(form, self.scanner.since(start)))
    }

    fn avm(&mut self, start: u32, depth: usize) -> Result<FormId, Problem> {
        let mut pairs = Vec::new();
        loop {
            let mut is_separated = pairs.is_empty();
            while self.scanner.eat(",") {
                is_separated = true;
            }
            if self.scanner.eat("]") {
                break;
            }
            if !is_separated {
                return Err(self.scanner.unexpected("`,` or `]`"));
            }
            let mut path = vec![self.scanner.identifier("a feature")?];
            while self.scanner.eat(".") {
                path.push(self.scanner.identifier("a feature")?);
            }
            let value = self.conjunction(depth)?;
            pairs.push(
                path.iter().rev().fold(value, |value, &(name, span)| self.feature(&name.to_uppercase(), value, span)),
            );
        }
        Ok(self.syntax.add(Form::And(pairs), self.scanner.since(start)))
    }

    fn feature(&mut self, name: &str, value: FormId, span: Span) -> FormId {
        self.syntax.add(Form::Feature(name.into(), value), span)
    }

    fn typed(&mut self, ty: &str, features: &[(&str, FormId)], span: Span) -> FormId {
        let mut conjuncts = vec![self.syntax.add(Form::Type(ty.into()), span)];
        conjuncts.extend(features.iter().map(|&(name, value)| self.feature(name, value, span)));
        self.syntax.combine(conjuncts, Form::And)
    }

    fn chain(&mut self, elements: &[FormId], tail: FormId, span: Span) -> FormId {
        let cons = &self.lists.cons;
        elements.iter().rev().fold(tail, |rest, &first| self.typed(cons, &[("FIRST", first), ("REST", rest)], span))
    }

    fn list(&mut self, start: u32, depth: usize) -> Result<FormId, Problem> {
        let (mut elements, mut tail, mut is_open) = (Vec::new(), None, false);
        while !self.scanner.eat(">") {
            if is_open || tail.is_some() {
                return Err(self.scanner.unexpected("`>`"));
            }
            if !elements.is_empty() && !self.scanner.eat(",") {
                if !self.scanner.eat(".") {
                    return Err(self.scanner.unexpected("`,`, `.` or `>`"));
                }
                tail = Some(self.conjunction(depth)?);
            } else if self.scanner.eat("...") {
                is_open = true;
            } else if self.scanner.rest().starts_with('>') {
                tail = Some(self.missing_element());
            } else {
                elements.push(self.conjunction(depth)?);
            }
        }
        let (span, lists) = (self.scanner.since(start), self.lists);
        let tail = tail.unwrap_or_else(|| self.typed(if is_open { &lists.list } else { &lists.null }, &[], span));
        Ok(self.chain(&elements, tail, span))
    }

    /// ACE reads a comma at the end of a list as one more element, and leaves the list open behind it.
    fn missing_element(&mut self) -> FormId {
        let end = self.scanner.position();
        let span = Span { start: end, end: end + 1 };
        let problem = Problem::new(span, "this list ends in a comma, so as in ACE it has at least one more element");
        self.scanner.warnings.push(problem.help("remove the comma, or write `...` behind it"));
        let lists = self.lists;
        self.typed(&lists.cons, &[], span)
    }

    fn diff_list(&mut self, start: u32, depth: usize) -> Result<FormId, Problem> {
        let mut elements = Vec::new();
        while !self.scanner.eat_pair('!', '>') {
            if !elements.is_empty() && !self.scanner.eat(",") {
                return Err(self.scanner.unexpected("`,` or `!>`"));
            }
            // A difference list is open anyway.
            if !self.scanner.eat("...") {
                elements.push(self.conjunction(depth)?);
            }
        }
        let (span, lists) = (self.scanner.since(start), self.lists);
        let last = self.syntax.add(Form::Variable("_".into()), span);
        let list = self.chain(&elements, last, span);
        Ok(self.typed(&lists.diff_list, &[("LIST", list), ("LAST", last)], span))
    }
}
