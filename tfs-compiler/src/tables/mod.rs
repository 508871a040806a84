//! Builds the parser's tables: tokens, lexicon, rules, roots and labels.

mod delphin;
mod feeders;
mod goals;
mod lexicon;
mod paths;
mod semantics;
mod tokens;
mod words;

pub use goals::add_goals;

use tfs_parser::internal::{ParserTables, Root, Rule};
use tfs_runtime::internal::CodeKind;

use crate::code::Graph;
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::workbench::{Subject, Workbench};

/// `rules` are those of the grammar language.
pub fn build(
    bench: &mut Workbench,
    rules: Vec<Rule>,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> ParserTables {
    let definitions = bench.definitions;
    let mut tables = ParserTables { rules: rules.into_iter().collect(), ..ParserTables::default() };
    if let Some(delphin) = &definitions.delphin {
        let signature = &mut bench.engine.backend.0;
        signature.deleted_features = delphin::features(signature, &delphin.deleted_daughters).collect();
        tables.tokens = tokens::build(bench, delphin, routines, diagnostics);
    }
    tables.lexicon = lexicon::build(bench, tables.tokens.layout.as_ref().map(|layout| layout.ty), diagnostics);
    for root in &definitions.roots {
        let subject = Subject::new("the root", &root.name, true);
        let graph =
            bench.build(root.form, 1, &subject, diagnostics).map(|(structure, _)| bench.engine.block(structure));
        let graph = graph.map(|cells| Graph { kind: CodeKind::Program, cells, roots: 1 });
        let code = graph.and_then(|graph| routines.add(bench, &subject, graph, diagnostics));
        if let Some(code) = code {
            tables.roots.push(Root { name: subject.name.to_owned(), code, ..Root::default() });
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
