//! Builds the parser's tables: tokens, lexicon, rules, roots and labels.

mod delphin;
mod feeders;
mod goals;
mod lexicon;
mod paths;
mod roots;
mod semantics;
mod tokens;
mod words;

pub use goals::add_goals;

use tfs_parser::internal::{ParserTables, Rule};

use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::workbench::Workbench;

/// `rules` are those of the grammar language.
pub fn build(
    bench: &mut Workbench,
    rules: Vec<Rule>,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> ParserTables {
    let definitions = bench.definitions;
    let mut tables = ParserTables { rules: rules.into_iter().collect(), ..ParserTables::default() };
    tables.tokens.splitter = definitions.splitter.clone();
    if let Some(delphin) = &definitions.delphin {
        let signature = &mut bench.engine.backend.0;
        signature.deleted_features = delphin::features(signature, &delphin.deleted_daughters).collect();
        tables.tokens = tokens::build(bench, delphin, routines, diagnostics);
    }
    tables.lexicon = lexicon::build(bench, tables.tokens.layout.as_ref().map(|layout| layout.ty), diagnostics);
    for root in &definitions.roots {
        if let Some(root) = roots::compile(bench, root, routines, diagnostics) {
            tables.roots.push(root);
        }
    }
    if let Some(delphin) = &definitions.delphin {
        delphin::add(bench, delphin, &mut tables, routines, diagnostics);
        if !diagnostics.has_errors() {
            tables.morphology.feeders = feeders::find(bench, &tables, routines);
        }
    }
    tables
}
