//! An all-paths chart parser for grammars compiled by tfs. It packs ambiguity, counts readings exactly, and builds
//! them only when they are asked for.
//!
//! ```
//! use tfs_parser::Parser;
//!
//! tfs_macros::tfs_grammar! {
//!     bot sub [np, and].
//!     cats ---> np.  dogs ---> np.  mice ---> np.  and ---> and.
//!     coordination rule np ===> cat> np, cat> and, cat> np.
//! }
//!
//! # fn main() -> Result<(), tfs_parser::Error> {
//! let mut parser = Parser::new(Grammar);
//! let parse = parser.parse("cats and dogs and mice")?;
//! assert_eq!(parse.count(), 2);
//! for reading in parse.readings() {
//!     assert_eq!(reading.tree().name, "coordination");
//!     assert_eq!(reading.term()?.root().ty(), Type::Np);
//! }
//! # Ok(())
//! # }
//! ```

#[allow(missing_docs)]
mod block;
#[allow(missing_docs)]
mod chart;
mod daughters;
#[allow(missing_docs)]
mod explain;
#[allow(missing_docs)]
mod forest;
#[allow(missing_docs)]
mod generator;
mod given;
#[allow(missing_docs)]
mod image;
#[allow(missing_docs)]
mod indexes;
mod labels;
mod lenient;
#[allow(missing_docs)]
mod lexical;
#[allow(missing_docs)]
mod limits;
#[allow(missing_docs)]
mod model;
#[allow(missing_docs)]
mod observer;
#[allow(missing_docs)]
mod operations;
#[allow(missing_docs)]
mod optimizations;
mod parser;
#[allow(missing_docs)]
mod properties;
#[allow(missing_docs)]
mod quick_check;
mod readings;
mod rejection;
#[allow(missing_docs)]
mod semantics;
#[allow(missing_docs)]
mod stages;
#[allow(missing_docs)]
mod tables;
#[allow(missing_docs)]
mod tokens;
mod tree;
#[allow(missing_docs)]
mod words;
#[allow(missing_docs)]
mod workspace;

pub use explain::{Constituent, Explanation, NearMiss, Phrase, UnknownWord};
pub use generator::{Generator, Realization};
pub use given::Token;
pub use limits::{Error, Limits};
pub use optimizations::Optimization;
pub use parser::Parser;
pub use readings::{Parse, Reading};
pub use rejection::Rejection;
pub use semantics::{Argument, Constraint, Mrs, Predication, Variable};
pub use tables::Lexicalized;
pub use tree::Tree;

/// For generated code and the other tfs crates, which pin this exact version. It is no stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::block::BlockValue;
    pub use crate::explain::{ChartView, EdgeView};
    pub use crate::generator::{GenerationTables, RuleSemantics, SemanticIndex, Trigger};
    pub use crate::image::{Image, OnDemand};
    pub use crate::indexes::*;
    pub use crate::lenient::describe_leniently;
    pub use crate::lexical::*;
    pub use crate::limits::{Budget, MAX_DAUGHTERS};
    pub use crate::model::{Model, ModelBuilder};
    pub use crate::observer::{Fate, Observer};
    pub use crate::properties::Properties;
    pub use crate::quick_check::*;
    pub use crate::semantics::*;
    pub use crate::stages::Stages;
    pub use crate::tables::{GeneratingRule, HeadDrivenTables, Instance, Label, ParserTables, Restrictor, Root, Rule};
    pub use crate::tokens::*;
    pub use crate::words::{RemovedWord, removed_words};
    pub use crate::workspace::Workspace;

    /// Where this crate's sources were when it was compiled, for `tfs build` to take along.
    pub const MANIFEST_DIR: &str = env!("CARGO_MANIFEST_DIR");
}
