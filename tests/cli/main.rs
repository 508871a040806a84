//! Tests of the `tfs` command, as a user runs it.

mod cache;
mod commands;
mod files;
mod generate;
mod limits;
mod support;
mod tokens;
mod writers;
