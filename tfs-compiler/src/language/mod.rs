//! Builds what the parser needs: lexicon, rules, roots and labels, and the filter that makes it fast.

mod clashes;
mod cursor;
mod delphin;
mod feeding;
mod filter;
mod forecasts;
mod lexicon;
mod neighbours;
mod paths;
mod record;
mod selection;
mod sentences;
mod training;
mod word_table;

pub use cursor::Cursor;
pub use training::tune;
pub use word_table::word_table;

use tfs_parser::internal::{Language, Rule};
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
) -> Language {
    let definitions = bench.definitions;
    let mut language = Language { rules, lexicon: lexicon::build(bench, diagnostics), ..Language::default() };
    for root in &definitions.roots {
        let subject = Subject::new("the root", &root.name, true);
        let graph =
            bench.build(root.form, 1, &subject, diagnostics).map(|(structure, _)| bench.engine.block(structure));
        let graph = graph.map(|cells| Graph { kind: CodeKind::Program, cells, roots: 1 });
        let code = graph.and_then(|graph| routines.add(bench, &subject, graph, diagnostics));
        language.roots.extend(code.map(|code| (subject.name.to_owned(), code)));
    }
    if let Some(delphin) = &definitions.delphin {
        delphin::add(bench, delphin, &mut language, routines, diagnostics);
    }
    language
}
