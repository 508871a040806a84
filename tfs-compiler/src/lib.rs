//! The compiler of tfs: checks a typed-feature-structure grammar and turns it into Rust.
//!
//! As a build dependency it is one call in `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), tfs_compiler::Error> {
//!     tfs_compiler::build("grammars")
//! }
//! ```
//!
//! Each `grammars/NAME.tfs` then comes into the crate with `include!(concat!(env!("OUT_DIR"), "/NAME.rs"))`. The
//! generated code needs `tfs-runtime`, and `tfs-parser` if the grammar has a lexicon.
//!
//! ```
//! # let folder = std::env::temp_dir().join(format!("tfs-doc-{}", std::process::id()));
//! # std::fs::create_dir_all(&folder)?;
//! std::fs::write(folder.join("colors.tfs"), "bot sub [red, green]. program p = rde.")?;
//! let error = tfs_compiler::Builder::new().out_dir(&folder).build(&folder).unwrap_err();
//! assert!(error.to_string().contains("did you mean `red`?"));
//! # std::fs::remove_dir_all(&folder)?;
//! # Ok::<(), std::io::Error>(())
//! ```
#![allow(clippy::needless_doctest_main, reason = "the example is a whole build.rs")]

mod ale;
mod builder;
mod cache;
mod clauses;
#[allow(missing_docs)]
mod code;
#[allow(missing_docs)]
mod codegen;
#[allow(missing_docs)]
mod compiled;
#[cfg_attr(not(feature = "tdl"), allow(dead_code))]
mod definitions;
#[allow(missing_docs)]
mod diagnostic;
mod encoding;
mod facade;
#[allow(missing_docs)]
mod inspect;
#[allow(missing_docs)]
mod interpreter;
mod logic;
mod macro_input;
#[allow(missing_docs)]
mod passes;
#[allow(missing_docs)]
mod rendering;
mod routines;
mod show;
mod signature;
#[allow(missing_docs)]
mod source;
#[allow(missing_docs)]
mod stored;
#[allow(missing_docs)]
mod tables;
#[cfg(feature = "tdl")]
mod tdl;
mod templates;
mod tuner;
mod workbench;

pub use builder::{Builder, Error, build};
use passes::Options;

/// For the other tfs crates, which pin this exact version. It is no stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::builder::{read_sample, write_rust};
    pub use crate::cache::{CacheEntry, evict};
    pub use crate::code::listing;
    pub use crate::codegen::{Data, generate};
    pub use crate::compiled::{Compiled, Routine};
    pub use crate::inspect::{heap, hierarchy, table};
    pub use crate::interpreter::{Index, Interpreter, interpret};
    pub use crate::macro_input::{expand, expand_for_facade};
    pub use crate::passes::{
        Options, Outcome, compile_file, compile_stored, compile_text, grammar_file, is_configuration,
    };
    pub use crate::show::show;
    pub use crate::stored::StoredFiles;
    #[cfg(feature = "tdl")]
    pub use crate::tdl::copy_files;
    pub use crate::tuner::tune;
}
