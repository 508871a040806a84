//! Builds the parser's tables: tokens, lexicon, rules, roots and labels.

mod delphin;
mod feeders;
mod generation;
mod goals;
mod lexicon;
mod paths;
mod roots;
mod semantics;
mod tokens;
mod words;

pub use goals::add_goals;

use tfs_parser::internal::{OnDemand, ParserTables, Rule};

use self::generation::IndexBuilder;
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
    let token_type = tables.tokens.layout.as_ref().map(|layout| layout.ty);
    let mut index = definitions.delphin.as_ref().map(|delphin| IndexBuilder::new(&delphin.generation));
    tables.lexicon = lexicon::build(bench, token_type, index.as_mut(), diagnostics);
    for root in &definitions.roots {
        if let Some(root) = roots::compile(bench, root, routines, diagnostics) {
            tables.roots.push(root);
        }
    }
    if let Some((delphin, index)) = definitions.delphin.as_ref().zip(index) {
        delphin::add(bench, delphin, &mut tables, routines, diagnostics);
        let entries = (index, &tables.lexicon.names);
        let build = |semantics| generation::build(bench, delphin, semantics, entries, routines, diagnostics);
        tables.mrs_generation = tables.semantics.as_ref().map(build).map(OnDemand::new);
        if !diagnostics.has_errors() {
            tables.morphology.feeders = feeders::find(bench, &tables, routines);
        }
    }
    tables
}
