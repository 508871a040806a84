//! The run-time half of tfs: the heap, trail and unifier of Wintner and Francez's abstract machine for typed feature
//! structures.
//!
//! A grammar comes from `tfs_macros::tfs_grammar!` or from `tfs_compiler` in a `build.rs`. A [`Machine`] builds its
//! queries, runs its programs and rules, and hands out results as [`Term`]s.
//!
//! ```
//! use tfs_runtime::{Desc, Machine};
//!
//! tfs_macros::tfs_grammar! {
//!     bot sub [agr, num].
//!       agr intro [subject:num, verb:num].
//!       num sub [sg, pl].
//!     program agree = agr([1]num, [1]).
//! }
//!
//! # fn main() -> Result<(), tfs_runtime::Error> {
//! let mut machine = Machine::new(Grammar);
//! let query = machine.build(Desc::any().with(Feature::Subject, Type::Pl))?;
//! let result = machine.run(Program::Agree, query)?;
//! assert_eq!(machine.term(result)?.get(Feature::Verb).map(|verb| verb.ty()), Some(Type::Pl));
//!
//! let query = machine.read("agr(sg, pl)")?;
//! let error = machine.run(Program::Agree, query).unwrap_err();
//! assert_eq!(machine.explain(&error).unwrap().to_string(), "`sg` clashes with `pl` at verb");
//! # Ok(())
//! # }
//! ```

#[allow(missing_docs)]
mod atoms;
#[allow(missing_docs)]
mod cell;
#[allow(missing_docs)]
mod compact;
#[allow(missing_docs)]
mod copy;
#[allow(missing_docs)]
mod engine;
mod grammar;
#[allow(missing_docs)]
mod heap;
mod limit;
#[allow(missing_docs)]
mod lists;
#[allow(missing_docs)]
mod logic;
mod machine;
mod marks;
#[allow(missing_docs)]
mod signature;
#[allow(missing_docs)]
mod solver;
#[allow(missing_docs)]
mod strings;
#[allow(missing_docs)]
mod syntax;
#[allow(missing_docs)]
mod table;
#[allow(missing_docs)]
mod term;

pub use engine::Clash;
pub use grammar::{Grammar, Name};
pub use limit::Limit;
pub use machine::{Checkpoint, Desc, Error, Failure, Machine, Mistake, Predicate, Solutions, Structure};
pub use term::{Avm, Node, Term};

/// For generated code and the other tfs crates, which pin this exact version. It is no stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::atoms::*;
    pub use crate::cell::*;
    pub use crate::compact::Compactor;
    pub use crate::copy::*;
    pub use crate::engine::{Backend, Census, Engine, Fault, Step};
    pub use crate::heap::*;
    pub use crate::limit::*;
    pub use crate::lists::Lists;
    pub use crate::logic::*;
    pub use crate::machine::{Alternatives, ambiguous_feature};
    pub use crate::signature::*;
    pub use crate::solver::*;
    pub use crate::strings::Strings;
    pub use crate::syntax::*;
    pub use crate::table::*;
    pub use crate::term::{Bracket, Compound, Detail, Event, Piece, View, spell_out};

    /// Where this crate's sources were when it was compiled, for `tfs build` to take along.
    pub const MANIFEST_DIR: &str = env!("CARGO_MANIFEST_DIR");
}
