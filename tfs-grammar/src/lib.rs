//! Typed-feature-structure grammars in Rust: [`tfs_grammar!`] compiles one to native code, a [`Machine`] unifies its
//! structures, and a [`Parser`] parses with it.
//!
//! ```
//! tfs::tfs_grammar! {
//!     bot sub [order, amount, drink].
//!       order intro [cups:string, drink:drink].
//!       amount intro [value:string].
//!       drink sub [tea, coffee].
//!
//!     ignore ".!".
//!     token(N, number) ---> value:N.
//!     teas ---> tea.  coffees ---> coffee.
//!     order rule (cups:N, drink:D) ===> cat> value:N, cat> D.
//! }
//!
//! # fn main() -> Result<(), tfs::Error> {
//! let order = tfs::Parser::new(Grammar).interpret("3 teas!")?;
//! assert_eq!(order.get(Feature::Cups).and_then(|cups| cups.as_str()), Some("3"));
//! assert_eq!(order.get(Feature::Drink).map(|drink| drink.ty()), Some(Type::Tea));
//! # Ok(())
//! # }
//! ```
//!
//! | feature | adds |
//! | --- | --- |
//! | `load` (default) | `LoadedGrammar`, which compiles a grammar at run time |
//! | `serde` | `from_term`, `to_desc`, `to_json` and `from_json` |
//! | `regex` | regular expressions in `token` entries |
//! | `tdl` | DELPH-IN grammars |

mod error;
#[cfg(feature = "load")]
pub mod loaded;
mod names;
#[cfg(feature = "serde")]
mod values;

pub use error::Error;
#[cfg(feature = "load")]
pub use loaded::LoadedGrammar;
pub use names::UnknownName;
/// Checks a grammar at compile time, and expands to its native code.
///
/// The input is a grammar, or as a string the path of one from the crate's root. The output is a unit struct `Grammar`
/// and the enums `Type`, `Feature`, `Query`, `Program` and `Rule`, in the enclosing module. It names this crate `::tfs`.
#[doc(inline)]
pub use tfs_macros::tfs_grammar_for_facade as tfs_grammar;
pub use tfs_parser::{
    Argument, Constituent, Constraint, Error as ParseError, Explanation, Generator, Lexicalized, Limits, Mrs, NearMiss,
    Optimization, Parse, Parser, Phrase, Predication, Reading, Realization, Rejection, Token, Tree, UnknownWord,
    Variable,
};
pub use tfs_runtime::{
    Avm, Checkpoint, Clash, Desc, Error as MachineError, Failure, Grammar, Limit, Machine, Mistake, Name, Node,
    Predicate, Solutions, Structure, Term,
};
#[cfg(feature = "serde")]
pub use {
    serde,
    values::{ValueError, from_json, from_node, from_term, to_desc, to_json},
};

/// For generated code. It is no stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::names::find_name;
    pub use {tfs_parser, tfs_runtime};
}
