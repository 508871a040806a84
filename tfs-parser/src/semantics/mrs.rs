//! An MRS as Rust values.

use std::collections::BTreeMap;
use std::fmt::{self, Write};
use std::ops::Range;

/// The role whose value is always a constant in quotes.
pub const CONSTANT_ROLE: &str = "CARG";

/// The semantics of a reading. It displays as SimpleMRS, on one line, and `parse` reads that back.
#[derive(Clone, PartialEq, Eq, Default, Debug)]
#[non_exhaustive]
pub struct Mrs {
    /// The top handle.
    pub top: Option<Variable>,
    /// The main event or individual.
    pub index: Option<Variable>,
    /// The elementary predications, in the grammar's order.
    pub rels: Vec<Predication>,
    /// The handle constraints.
    pub hcons: Vec<Constraint>,
    /// The individual constraints.
    pub icons: Vec<Constraint>,
    /// The properties of each variable that has any, as names and values.
    pub properties: BTreeMap<Variable, Vec<(String, String)>>,
}

/// A variable such as `x3`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// The number, which is unique in the MRS of a reading.
    pub id: u32,
    /// The sort: usually `h`, `e`, `x`, `i`, `p` or `u`.
    pub sort: String,
}

/// An elementary predication.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Predication {
    /// The predicate as the grammar spells it, but without `_rel` if the grammar has a `semantic-interface-2016`.
    pub predicate: String,
    /// The handle that labels it.
    pub label: Variable,
    /// The roles and their values.
    pub arguments: Vec<(String, Argument)>,
    /// The characters of the input that it stands for, if the grammar keeps track of them.
    pub characters: Option<Range<usize>>,
    /// Whether the predicate is written as a string.
    pub(super) has_quotes: bool,
    /// The roles whose constants are types, and are written without quotes.
    pub(super) roles_with_types: Vec<String>,
}

/// The value of a role.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Argument {
    /// A variable.
    Variable(Variable),
    /// A constant, as under `CARG`.
    Constant(String),
}

/// A handle constraint or an individual constraint.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Constraint {
    /// For `qeq`, the hole.
    pub left: Variable,
    /// The relation, such as `qeq`.
    pub relation: String,
    /// For `qeq`, the label.
    pub right: Variable,
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.sort, self.id)
    }
}

impl fmt::Display for Mrs {
    /// With `{:#}`, each predication has a line of its own.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unwritten = self.properties.iter().map(|(variable, properties)| (variable, &properties[..])).collect();
        let mut writer = Writer { text: String::with_capacity(100 * self.rels.len()), unwritten };
        writer.mrs(self, if f.alternate() { ["\n  ", "\n    "] } else { [" ", " "] })?;
        f.write_str(&writer.text)
    }
}

pub(super) fn ends_symbol(c: char) -> bool {
    c.is_whitespace() || matches!(c, '"' | ':' | '<' | '>' | '[' | ']')
}

/// Writes SimpleMRS.
struct Writer<'m> {
    text: String,
    /// The variables whose properties are still to be written, in order. Those that have been are left without any.
    unwritten: Vec<(&'m Variable, &'m [(String, String)])>,
}

impl Writer<'_> {
    fn push<const N: usize>(&mut self, parts: [&str; N]) {
        self.text.extend(parts);
    }

    fn mrs(&mut self, mrs: &Mrs, [before_section, before_item]: [&str; 2]) -> fmt::Result {
        self.push(["["]);
        for (name, variable) in [(" LTOP: ", &mrs.top), (" INDEX: ", &mrs.index)] {
            if let Some(variable) = variable {
                self.push([name]);
                self.variable(variable)?;
            }
        }
        self.push([before_section, "RELS: <"]);
        for predication in &mrs.rels {
            self.push([before_item]);
            self.predication(predication)?;
        }
        self.push([" >"]);
        for (name, constraints) in [("HCONS: <", &mrs.hcons), ("ICONS: <", &mrs.icons)] {
            self.push([before_section, name]);
            for Constraint { left, relation, right } in constraints {
                self.push([" "]);
                self.variable(left)?;
                self.push([" ", relation, " "]);
                self.variable(right)?;
            }
            self.push([" >"]);
        }
        self.push([" ]"]);
        Ok(())
    }

    fn predication(&mut self, predication: &Predication) -> fmt::Result {
        self.push(["[ "]);
        self.symbol(&predication.predicate, predication.has_quotes);
        if let Some(Range { start, end }) = predication.characters {
            write!(self.text, "<{start}:{end}>")?;
        }
        self.push([" LBL: "]);
        self.variable(&predication.label)?;
        for (role, argument) in &predication.arguments {
            self.push([" ", role, ": "]);
            match argument {
                Argument::Variable(variable) => self.variable(variable)?,
                Argument::Constant(text) => self.symbol(text, !predication.roles_with_types.contains(role)),
            }
        }
        self.push([" ]"]);
        Ok(())
    }

    /// A text that could not be read back as it is gets quotes in any case.
    fn symbol(&mut self, text: &str, has_quotes: bool) {
        if !has_quotes && !text.is_empty() && !text.contains(ends_symbol) {
            return self.push([text]);
        }
        self.text.push('"');
        for c in text.chars() {
            if matches!(c, '"' | '\\') {
                self.text.push('\\');
            }
            self.text.push(c);
        }
        self.text.push('"');
    }

    fn variable(&mut self, variable: &Variable) -> fmt::Result {
        let Variable { id, sort } = variable;
        self.push([sort]);
        write!(self.text, "{id}")?;
        let position = self.unwritten.binary_search_by_key(&variable, |&(variable, _)| variable);
        let properties = position.map(|position| std::mem::take(&mut self.unwritten[position].1)).unwrap_or_default();
        if !properties.is_empty() {
            self.push([" [ ", sort]);
            for (name, value) in properties {
                self.push([" ", name, ": ", value]);
            }
            self.push([" ]"]);
        }
        Ok(())
    }
}
