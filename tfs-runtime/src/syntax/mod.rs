//! Terms and descriptions as text: queries at run time, and the same notation inside a grammar's statements.
//!
//! Only the reader of Prolog terms recurses, so a deep description needs no stack.

mod description;
mod lexer;
mod macros;
mod parser;
mod prolog;
mod resolve;
mod variables;

pub use description::{Description, Effect};
pub use lexer::{Kind, Lexer, Token, continues_name};
pub use macros::{Macro, Macros};
pub use parser::{Commas, Parser};
pub use prolog::{ARGUMENT_PRIORITY, CLAUSE_PRIORITY, Operators, prolog_term, written_atom, written_constant};
pub use resolve::{Functions, Resolver};

use std::borrow::Cow;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// A range of bytes. A compiler numbers all its files' bytes in one sequence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Debug)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.end) }
    }
}

/// A mistake in a text.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Problem {
    pub span: Span,
    pub message: String,
    /// A way to mend it.
    pub help: Option<String>,
    /// It took all the work that a limit allows to find, so a compiler does not look for more.
    pub is_costly: bool,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Problem {
        Problem { span, message: message.into(), help: None, is_costly: false }
    }

    #[must_use]
    pub fn help(self, help: impl Into<String>) -> Problem {
        Problem { help: Some(help.into()), ..self }
    }

    #[must_use]
    pub fn costly(self) -> Problem {
        Problem { is_costly: true, ..self }
    }

    /// A name that is not declared, with the nearest one that is.
    pub fn unknown<'a>(span: Span, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Problem {
        Problem::new(span, format!("unknown {what} `{name}`")).help(match nearest(name, known).first() {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("check the spelling, or declare the {what}"),
        })
    }
}

/// An index into a [`Syntax`].
pub type FormId = u32;

/// One level of a term or description.
#[derive(Clone, Debug)]
pub enum Form {
    Type(Box<str>),
    Text(Box<str>),
    /// Each form that is named `_` is a variable of its own.
    Variable(Box<str>),
    /// `[n]`, alone or on a term.
    Tag(u32, Option<FormId>),
    /// A type with positional arguments.
    Term(Box<str>, Vec<FormId>),
    Feature(Box<str>, FormId),
    And(Vec<FormId>),
    Or(Vec<FormId>),
    /// Elements, and a tail unless the list ends there.
    List(Vec<FormId>, Option<FormId>),
    Call(Box<str>, Vec<FormId>),
    /// The roots of a multi-rooted structure.
    Roots(Vec<FormId>),
    /// A description whose tags and variables are its own.
    Scope(FormId),
    /// `a_` and a Prolog term.
    Atom(FormId),
    /// `=\=` and the description of the other node.
    Unequal(FormId),
}

/// The forms of some texts. A form comes after its parts.
#[derive(Clone, Default, Debug)]
pub struct Syntax {
    forms: Vec<(Form, Span)>,
}

impl Syntax {
    pub fn add(&mut self, form: Form, span: Span) -> FormId {
        self.forms.push((form, span));
        self.forms.len() as FormId - 1
    }

    /// Puts a form in the place of a variable, in all forms after `start`. Returns whether it stood anywhere.
    pub fn replace_variable(&mut self, start: FormId, variable: &str, form: &Form) -> bool {
        let later = self.forms[start as usize + 1..].iter_mut().map(|(form, _)| form);
        let mut uses = later.filter(|form| matches!(form, Form::Variable(name) if **name == *variable)).peekable();
        let is_used = uses.peek().is_some();
        for place in uses {
            *place = form.clone();
        }
        is_used
    }

    pub fn form(&self, id: FormId) -> &Form {
        &self.forms[id as usize].0
    }

    pub fn span(&self, id: FormId) -> Span {
        self.forms[id as usize].1
    }

    pub fn forms(&self) -> impl Iterator<Item = (&Form, Span)> {
        self.forms.iter().map(|(form, span)| (form, *span))
    }

    /// One form for several, which must be at least one.
    pub fn combine(&mut self, parts: Vec<FormId>, form: fn(Vec<FormId>) -> Form) -> FormId {
        if let [only] = parts[..] {
            return only;
        }
        let span = self.span(parts[0]).to(self.span(parts[parts.len() - 1]));
        self.add(form(parts), span)
    }
}

/// Text with its accents composed, as all names and words are compared.
pub fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc_quick(text.chars()) == IsNormalized::Yes { text.into() } else { text.nfc().collect() }
}

/// A letter as its base and its accents.
pub fn decomposed(letter: char) -> String {
    std::iter::once(letter).nfd().collect()
}

/// The encoding that a text's first bytes give away, and the length of its byte-order mark.
pub fn marked_encoding(bytes: &[u8]) -> Option<(&'static str, usize)> {
    match bytes {
        [0xEF, 0xBB, 0xBF, ..] => Some(("utf-8", 3)),
        [0xFF, 0xFE, ..] => Some(("utf-16le", 2)),
        [0xFE, 0xFF, ..] => Some(("utf-16be", 2)),
        [1..=255, 0, 1..=255, 0, ..] => Some(("utf-16le", 0)),
        [0, 1..=255, 0, 1..=255, ..] => Some(("utf-16be", 0)),
        _ => None,
    }
}

/// Text between quotes, on one line, as the lexer reads it back.
pub fn quote(text: &str, mark: char) -> String {
    let mut quoted = String::from(mark);
    for c in text.chars() {
        match c {
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            '\t' => quoted.push_str("\\t"),
            _ if c == mark || c == '\\' => quoted.extend(['\\', c]),
            _ => quoted.push(c),
        }
    }
    quoted.push(mark);
    quoted
}

/// A name as it must be written: in quotes unless it is a plain one.
pub fn spell(name: &str) -> Cow<'_, str> {
    let is_plain = name.chars().next().is_some_and(|first| !lexer::starts_variable(first));
    if is_plain && name.chars().all(lexer::continues_name) { name.into() } else { quote(name, '\'').into() }
}

/// Up to three names that are a slip of the hand away from `name`, the nearest first.
pub fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let wanted: Vec<char> = name.to_lowercase().chars().take(64).collect();
    let tolerance = (wanted.len() / 3).clamp(1, 3);
    let mut near: Vec<_> = known
        .filter(|candidate| !candidate.is_empty() && candidate.chars().count().abs_diff(wanted.len()) <= tolerance)
        .map(|candidate| (edit_distance(&wanted, &candidate.to_lowercase().chars().collect::<Vec<_>>()), candidate))
        .filter(|&(distance, _)| distance <= tolerance)
        .collect();
    near.sort_by_key(|&(distance, candidate)| (distance, candidate.len().abs_diff(name.len()), candidate));
    near.dedup();
    near.into_iter().take(3).map(|(_, candidate)| candidate).collect()
}

/// Insertions, deletions, replacements and swaps of neighbours.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let width = b.len() + 1;
    let mut costs: Vec<usize> = (0..width).collect();
    for i in 1..=a.len() {
        costs.push(i);
        for j in 1..width {
            let at = i * width + j;
            let mut cost = (costs[at - width - 1] + usize::from(a[i - 1] != b[j - 1])).min(costs[at - 1] + 1);
            cost = cost.min(costs[at - width] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                cost = cost.min(costs[at - 2 * width - 2] + 1);
            }
            costs.push(cost);
        }
    }
    costs[costs.len() - 1]
}
