//! Reads Prolog terms, as `a_` atoms, `prolog` goals, directives and plain Prolog clauses have them.
//!
//! A constant is a [`Form::Type`], and a compound or a quoted number is a [`Form::Term`].

use std::borrow::Cow;

use super::{Form, FormId, Kind, Parser, Problem, Span, lexer, quote};
use crate::limit::MAX_GOAL_DEPTH;

/// The priority of a whole clause.
pub const CLAUSE_PRIORITY: u32 = 1200;
/// The priority of an argument or a list's element, which is just below that of the comma.
pub const ARGUMENT_PRIORITY: u32 = 999;

/// Prolog's operators, and those of ALE that its Prolog code meets.
const STANDARD: &[(u32, &str, &[&str])] = &[
    (1200, "xfx", &[":-", "-->"]),
    (1200, "fx", &[":-", "?-"]),
    (1150, "fx", &["dynamic", "discontiguous", "multifile"]),
    (1100, "xfy", &[";"]),
    (1050, "xfy", &["->", "*->"]),
    (1000, "xfy", &[","]),
    (900, "fy", &["\\+"]),
    (800, "xfy", &[":"]),
    (
        700,
        "xfx",
        &["=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "=..", "is", "=:=", "=\\=", "<", ">", "=<", ">="],
    ),
    (500, "yfx", &["+", "-", "/\\", "\\/"]),
    (400, "yfx", &["*", "/", "mod", "rem", "<<", ">>"]),
    (375, "fx", &["@"]),
    (200, "xfx", &["**"]),
    (200, "xfy", &["^"]),
    (200, "fy", &["-", "+", "\\"]),
];

/// An operator's priority, and the highest priorities of its operands.
#[derive(Clone, Copy, Debug)]
struct Operator {
    priority: u32,
    left: Option<u32>,
    right: Option<u32>,
}

impl Operator {
    fn new(priority: u32, pattern: &str) -> Option<Operator> {
        let operand = |side| match side {
            "" => Some(None),
            "x" => Some(Some(priority.saturating_sub(1))),
            "y" => Some(Some(priority)),
            _ => None,
        };
        let (left, right) = pattern.split_once('f').filter(|_| pattern != "f" && priority <= CLAUSE_PRIORITY)?;
        Some(Operator { priority, left: operand(left)?, right: operand(right)? })
    }
}

/// The operators that a grammar has declared with `op/3`.
#[derive(Clone, Default, Debug)]
pub struct Operators(Vec<(Box<str>, Operator)>);

impl Operators {
    /// Fails unless the priority and the pattern, such as `xfy`, are Prolog's.
    pub fn declare(&mut self, priority: u32, pattern: &str, name: &str) -> Option<()> {
        self.0.push((name.into(), Operator::new(priority, pattern)?));
        Some(())
    }

    fn find(&self, name: &str, is_prefix: bool) -> Option<Operator> {
        let declared = self.0.iter().rev().filter(|(known, _)| **known == *name).map(|&(_, operator)| operator);
        let standard = STANDARD.iter().filter(|(_, _, names)| names.contains(&name));
        declared
            .chain(standard.filter_map(|&(priority, pattern, _)| Operator::new(priority, pattern)))
            .find(|operator| operator.left.is_none() == is_prefix)
            .filter(|operator| operator.priority > 0)
    }
}

pub fn is_number(name: &str) -> bool {
    let is_digits = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    name.strip_prefix('-').unwrap_or(name).splitn(2, '.').all(is_digits)
}

/// A Prolog atom as Prolog writes it: in quotes unless it is a plain name or a run of signs.
pub fn written_atom(name: &str) -> Cow<'_, str> {
    let starts_name = |first: char| first.is_alphabetic() && !lexer::starts_variable(first);
    let is_plain = name.starts_with(starts_name) && name.chars().all(lexer::continues_name);
    let is_signs = !name.is_empty() && name != "." && name.chars().all(lexer::is_sign);
    if is_plain || is_signs || ["[]", "{}", "!", ";"].contains(&name) { name.into() } else { quote(name, '\'').into() }
}

/// The same for a name that may also be a number.
pub fn written_constant(name: &str) -> Cow<'_, str> {
    if is_number(name) { name.into() } else { written_atom(name) }
}

/// Reads a term whose priority is at most `priority`.
pub fn prolog_term(parser: &mut Parser, priority: u32) -> Result<FormId, Problem> {
    TermReader { parser, depth: 0 }.term(priority)
}

struct TermReader<'p, 't, 's> {
    parser: &'p mut Parser<'t, 's>,
    depth: u32,
}

impl TermReader<'_, '_, '_> {
    fn add(&mut self, form: Form, start: Span) -> FormId {
        self.parser.syntax.add(form, start.to(self.parser.last))
    }

    fn term(&mut self, highest: u32) -> Result<FormId, Problem> {
        let start = self.parser.next.span;
        self.depth += 1;
        if self.depth > MAX_GOAL_DEPTH {
            return Err(Problem::new(start, format!("this Prolog term is past the limit of {MAX_GOAL_DEPTH} levels")));
        }
        self.parser.count_operand()?;
        let (mut term, mut priority) = self.operand(highest)?;
        while let Some(name) = self.next_name() {
            let fits = |operator: &Operator| operator.priority <= highest && operator.left >= Some(priority);
            let Some(operator) = self.parser.operators.find(&name, false).filter(fits) else { break };
            self.take_name();
            let mut operands = vec![term];
            operands.extend(operator.right.map(|right| self.term(right)).transpose()?);
            term = self.add(Form::Term(name, operands), start);
            priority = operator.priority;
        }
        self.depth -= 1;
        Ok(term)
    }

    /// The next token as a name, where a run of signs is one token.
    fn next_name(&self) -> Option<Box<str>> {
        let next = &self.parser.next;
        match self.parser.signs() {
            "." => None,
            "" if next.kind == Kind::Name || [",", ";", "!"].iter().any(|sign| next.is(sign)) => {
                Some(next.text.as_ref().into())
            }
            "" => None,
            signs => Some(signs.into()),
        }
    }

    fn take_name(&mut self) {
        match self.parser.signs().len() {
            0 => _ = self.parser.advance(),
            length => self.parser.skip_bytes(length),
        }
    }

    /// Whether the next token follows the last with no space between them.
    fn touches(&self) -> bool {
        self.parser.next.span.start == self.parser.last.end
    }

    fn operand(&mut self, highest: u32) -> Result<(FormId, u32), Problem> {
        let start = self.parser.next.span;
        let kind = self.parser.next.kind;
        let form = match kind {
            Kind::Variable => Form::Variable(self.parser.advance().text.into()),
            Kind::Text => Form::Text(self.parser.advance().text.into()),
            Kind::Tag(number) => {
                self.parser.advance();
                Form::List(vec![self.add(Form::Type(number.to_string().into()), start)], None)
            }
            _ if self.parser.next.text == "''" => {
                self.parser.advance();
                Form::Type("".into())
            }
            _ if self.parser.eat("(") => {
                let term = self.term(CLAUSE_PRIORITY)?;
                return self.parser.expect(")").map(|()| (term, 0));
            }
            _ if self.parser.eat("[") => self.list()?,
            _ if self.parser.eat("{") => {
                let term = if self.parser.next.is("}") { None } else { Some(self.term(CLAUSE_PRIORITY)?) };
                self.parser.expect("}")?;
                Form::Term("{}".into(), Vec::from_iter(term))
            }
            _ => match self.number() {
                Some(number) => Form::Type(number),
                None => return self.named(highest),
            },
        };
        Ok((self.add(form, start), 0))
    }

    fn number(&mut self) -> Option<Box<str>> {
        let rest = self.parser.rest();
        let digits = |from: usize| from + rest[from..].bytes().take_while(u8::is_ascii_digit).count();
        let mut end = digits(usize::from(rest.starts_with('-')));
        if rest[end..].starts_with('.') && digits(end + 1) > end + 1 {
            end = digits(end + 1);
        }
        let number = Some(&rest[..end]).filter(|number| is_number(number))?;
        self.parser.skip_bytes(end);
        Some(number.into())
    }

    /// A constant, a compound, or a prefix operator with its operand.
    fn named(&mut self, highest: u32) -> Result<(FormId, u32), Problem> {
        let start = self.parser.next.span;
        let name = self.next_name().filter(|_| !self.parser.next.is(","));
        let name = name.ok_or_else(|| self.parser.unexpected("a Prolog term"))?;
        self.take_name();
        if self.touches() && self.parser.eat("(") {
            let arguments = self.arguments()?;
            self.parser.expect(")")?;
            return Ok((self.add(Form::Term(name, arguments), start), 0));
        }
        if let Some(operator) = self.parser.operators.find(&name, true).filter(|_| self.starts_operand()) {
            let operand = self.term(operator.right.unwrap_or(0).min(highest))?;
            return Ok((self.add(Form::Term(name, vec![operand]), start), operator.priority.min(highest)));
        }
        let form = if is_number(&name) { Form::Term(name, Vec::new()) } else { Form::Type(name) };
        Ok((self.add(form, start), 0))
    }

    fn starts_operand(&self) -> bool {
        let Parser { next, operators, .. } = &*self.parser;
        match self.next_name() {
            Some(name) => operators.find(&name, false).is_none() || operators.find(&name, true).is_some(),
            None => next.kind != Kind::End && ![")", "]", "}", "|", "."].iter().any(|closer| next.is(closer)),
        }
    }

    fn arguments(&mut self) -> Result<Vec<FormId>, Problem> {
        let mut arguments = vec![self.term(ARGUMENT_PRIORITY)?];
        while self.parser.eat(",") {
            arguments.push(self.term(ARGUMENT_PRIORITY)?);
        }
        Ok(arguments)
    }

    fn list(&mut self) -> Result<Form, Problem> {
        if self.parser.eat("]") {
            return Ok(Form::List(Vec::new(), None));
        }
        let elements = self.arguments()?;
        let tail = if self.parser.eat("|") { Some(self.term(ARGUMENT_PRIORITY)?) } else { None };
        self.parser.expect("]")?;
        Ok(Form::List(elements, tail))
    }
}
