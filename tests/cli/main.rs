//! Tests of the `tfs` command, as a user runs it.

mod ace;
mod cache;
mod commands;
mod files;
mod generate;
mod images;
mod limits;
mod profiles;
mod support;
mod tokens;
mod writers;
