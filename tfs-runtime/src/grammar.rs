//! What generated code, or an interpreter, tells the machine about a grammar.

use std::fmt::Debug;

use crate::engine::Backend;

/// A compiled grammar. `tfs_grammar!` and `build.rs` generate one type that implements this, named `Grammar`.
pub trait Grammar: Backend + Clone {
    /// The grammar's types.
    type Type: Name;
    /// The grammar's features.
    type Feature: Name;
    /// The grammar's `query` statements.
    type Query: Name;
    /// The grammar's `program` statements.
    type Program: Name;
    /// The grammar's `rule` statements.
    type Rule: Name;
}

/// Something that a grammar declares: a variant of a generated enum.
pub trait Name: Copy + Eq + Debug {
    #[doc(hidden)]
    fn index(self) -> u32;
    #[doc(hidden)]
    fn from_index(index: u32) -> Self;
}
