//! Terms to and from Rust values, by serde, and to and from JSON.

mod deserializer;
mod json;
mod serializer;

use std::fmt;

pub use deserializer::{from_node, from_term};
pub use json::{from_json, to_json};
pub use serializer::to_desc;

/// Why a term and a Rust value do not fit.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ValueError {
    /// The features, and the positions in lists from 0, that lead to the place.
    pub path: Vec<String>,
    /// What is wrong there.
    pub message: String,
}

impl ValueError {
    fn new(message: impl fmt::Display) -> ValueError {
        ValueError { path: Vec::new(), message: message.to_string() }
    }

    fn below(mut self, step: impl fmt::Display) -> ValueError {
        self.path.insert(0, step.to_string());
        self
    }
}

impl fmt::Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.path.is_empty() {
            write!(f, "at {}: ", self.path.join(":"))?;
        }
        f.write_str(&self.message)
    }
}

impl serde::de::Error for ValueError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        ValueError::new(message)
    }
}

impl serde::ser::Error for ValueError {
    fn custom<T: fmt::Display>(message: T) -> Self {
        ValueError::new(message)
    }
}

/// The names that the types for `true` and for `false` may have.
const TRUTH: [(bool, [&str; 4]); 2] = [(true, ["true", "yes", "plus", "+"]), (false, ["false", "no", "minus", "-"])];

/// The position of a name among others. Failing an exact match, case, `_` and `-` are disregarded, so that `SwitchOn` is
/// `switch_on`.
fn position<'a>(name: &str, others: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase)
    }
    let is_alike = |other| letters(other).eq(letters(name)) && letters(name).next().is_some();
    others.clone().position(|other| other == name).or_else(|| others.clone().position(is_alike))
}

/// The number of a type or a feature that has a Rust name.
fn find(names: &tfs_runtime::internal::Names, name: &str) -> Option<u32> {
    names.find(name).or_else(|| position(name, (0..names.len()).map(|index| names.get(index))).map(|at| at as u32))
}
