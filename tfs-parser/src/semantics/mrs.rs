//! An MRS as Rust values.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use tfs_runtime::internal::quote;

/// The semantics of a reading. It displays as SimpleMRS, on one line.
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
    /// The number, which is unique in its MRS.
    pub id: u32,
    /// The sort: usually `h`, `e`, `x`, `i`, `p` or `u`.
    pub sort: String,
}

/// An elementary predication.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Predication {
    /// The predicate as the grammar spells it.
    pub predicate: String,
    /// The handle that labels it.
    pub label: Variable,
    /// The roles and their values.
    pub arguments: Vec<(String, Argument)>,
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
        let mut written = BTreeSet::new();
        let mut variable =
            |variable: &Variable| match self.properties.get(variable).filter(|_| written.insert(variable.id)) {
                None => variable.to_string(),
                Some(properties) => {
                    let pairs: Vec<_> = properties.iter().map(|(name, value)| format!("{name}: {value}")).collect();
                    format!("{variable} [ {} {} ]", variable.sort, pairs.join(" "))
                }
            };
        let (section, item) = if f.alternate() { ("\n  ", "\n    ") } else { (" ", " ") };
        f.write_str("[")?;
        for (name, value) in [("LTOP", &self.top), ("INDEX", &self.index)] {
            value.iter().try_for_each(|value| write!(f, " {name}: {}", variable(value)))?;
        }
        write!(f, "{section}RELS: <")?;
        for Predication { predicate, label, arguments } in &self.rels {
            write!(f, "{item}[ {} LBL: {}", quote(predicate, '"'), variable(label))?;
            for (role, argument) in arguments {
                match argument {
                    Argument::Variable(value) => write!(f, " {role}: {}", variable(value))?,
                    Argument::Constant(text) => write!(f, " {role}: {}", quote(text, '"'))?,
                }
            }
            f.write_str(" ]")?;
        }
        f.write_str(" >")?;
        for (name, constraints) in [("HCONS", &self.hcons), ("ICONS", &self.icons)] {
            write!(f, "{section}{name}: <")?;
            for Constraint { left, relation, right } in constraints {
                write!(f, " {} {relation} {}", variable(left), variable(right))?;
            }
            f.write_str(" >")?;
        }
        f.write_str(" ]")
    }
}
