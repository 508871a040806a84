//! Tests of the runtime, the compiler, the macro and the parser.
#![forbid(unsafe_code)]

mod api;
mod chart;
mod descriptions;
mod disjunction;
mod figures;
mod fuzzers;
mod generation;
mod goals;
mod lexical;
mod limits;
mod mapping;
mod native;
mod parsing;
mod phrases;
mod properties;
mod quick_check;
mod ranking;
mod realization;
mod semantics;
mod simple_mrs;
mod snapshots;
mod solver;
mod support;
mod tdl;
mod tokens;
mod validation;
mod words;
mod write_mode;
