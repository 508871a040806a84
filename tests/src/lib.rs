//! What the tests and the fuzzers share: the plain definitions, and the laws that are checked against them.

pub mod fuzzing;
#[allow(missing_docs)]
pub mod laws;
#[allow(missing_docs)]
pub mod model;
#[allow(missing_docs)]
pub mod tokens;

use std::path::Path;

use tfs_compiler::internal::{Compiled, Options, compile_text, tune};

/// Compiles and tunes a grammar that must be valid.
pub fn compile_with(text: &str, options: &Options) -> Compiled {
    let outcome = compile_text(text, Path::new("test.tfs"), options);
    let report = outcome.report(false);
    let mut compiled = outcome.compiled.unwrap_or_else(|| panic!("{report}\n{text}"));
    tune(&mut compiled, &[]);
    compiled
}

/// [`compile_with`] the default options.
pub fn compile(text: &str) -> Compiled {
    compile_with(text, &Options::default())
}

#[cfg(doctest)]
#[doc = concat!(include_str!("../../README.md"), include_str!("../../docs/rust.md"))]
#[doc = include_str!("../../docs/goals.md")]
#[doc = include_str!("../../docs/generation.md")]
struct Manual;
