//! Tests of the `tfs` command, as a user runs it.

mod commands;
mod files;
mod limits;
mod support;
mod tokens;
