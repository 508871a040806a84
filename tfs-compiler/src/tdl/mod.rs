//! The front end for DELPH-IN grammars: an ACE configuration, TDL files, and the small formats beside them.

mod affixes;
mod assemble;
mod comments;
mod config;
mod files;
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
mod vpm;
mod words;

use std::path::Path;

use crate::definitions::Definitions;
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};

/// Reads the grammar that a `config.tdl` describes. Gives up after syntax errors, which may hide definitions.
pub fn read(text: &Text, path: &Path, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<Definitions> {
    let config = config::Config::read(text, path, sources, diagnostics)?;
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
