//! A generated sentence.

use std::fmt;

use crate::semantics::Mrs;

/// A sentence that says a meaning, with one derivation. It displays as its text.
#[derive(Clone, PartialEq, Debug)]
pub struct Realization {
    pub(super) text: String,
    pub(super) derivation: String,
    pub(super) score: f64,
    pub(super) mrs: Option<Mrs>,
}

impl Realization {
    /// The sentence.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The derivation in DELPH-IN's UDF notation.
    pub fn derivation(&self) -> &str {
        &self.derivation
    }

    /// The sum of the weights that the grammar's model gives the derivation's features, or 0 without a model.
    pub fn score(&self) -> f64 {
        self.score
    }

    /// Its own MRS, if it was generated from one. It may say more than that one did.
    pub fn mrs(&self) -> Option<&Mrs> {
        self.mrs.as_ref()
    }
}

impl fmt::Display for Realization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}
