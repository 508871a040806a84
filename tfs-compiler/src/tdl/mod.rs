//! The front end for DELPH-IN grammars: an ACE configuration, TDL files, and the small formats beside them.

mod affixes;
mod assemble;
mod comments;
mod config;
mod copying;
mod files;
mod generation;
mod hierarchy;
mod merge;
mod model;
mod morphology;
mod repp;
mod scanner;
mod semantics;
mod semi;
mod settings;
mod slips;
mod terms;
mod tokens;
mod version;
mod vpm;
mod words;

pub use copying::copy_files;

use std::path::Path;

use tfs_runtime::internal::Problem;

use crate::definitions::Definitions;
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};

/// Reads the grammar that a `config.tdl` describes. Gives up after syntax errors, which may hide definitions.
pub fn read(text: &Text, path: &Path, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<Definitions> {
    let config = config::Config::read(text, path, sources, diagnostics)?;
    if let Some(setting) = config.setting("transfer").filter(|_| config.is_on("transfer")) {
        diagnostics.error(Problem::new(setting.span, "this is a transfer grammar, and tfs lacks transfer"));
        return None;
    }
    let grammar = files::load(&config, sources, diagnostics);
    if diagnostics.has_errors() {
        return None;
    }
    slips::check_tags(&grammar, diagnostics);
    let mut definitions = assemble::definitions(grammar, &config, sources, diagnostics)?;
    slips::check_settings(&config, &definitions.types, diagnostics);
    tokens::note_expressions(&mut definitions, sources);
    Some(definitions)
}
