//! Minimal Recursion Semantics: reading it off a structure, and writing it as SimpleMRS.

mod extract;
mod mrs;
mod vpm;

pub use extract::{Semantics, extract};
pub use mrs::{Argument, Constraint, Mrs, Predication, Variable};
pub use vpm::{Mapping, MappingRule, Vpm};
