//! Compiles trigger rules, which name the entries without relations that an MRS calls for.

use tfs_parser::internal::{EntryId, Semantics, Trigger};
use tfs_runtime::internal::{Cell, Names, Problem, TUPLE};

use crate::definitions::Delphin;
use crate::diagnostic::Diagnostics;
use crate::tables::paths::{at_path, text_at};
use crate::tables::semantics::rules::{self, BuiltRule};
use crate::workbench::Workbench;

/// A rule that names no entry of the lexicon is left out, as is usual where a grammar has several lexicons.
pub fn compile(
    bench: &mut Workbench,
    delphin: &Delphin,
    semantics: &Semantics,
    entries: &Names,
    diagnostics: &mut Diagnostics,
) -> Vec<Trigger> {
    let mut triggers = Vec::new();
    let mut idle = Vec::new();
    for (_, instance) in delphin.instances.iter().filter(|(status, _)| status == "trigger-rule") {
        let Some(built) = rules::compile(bench, semantics, instance, diagnostics) else { continue };
        let name = at_path(bench, built.root, &["FLAGS", "TRIGGER"]).and_then(|name| text_at(bench, name));
        let Some(name) = name.map(str::to_lowercase).filter(|name| !delphin.generation.ignored.contains(name)) else {
            continue;
        };
        match entries.find(&name) {
            Some(entry) => triggers.push(trigger(bench, built, EntryId(entry))),
            None => idle.push((instance.name.span, name)),
        }
    }
    if let [(span, name), others @ ..] = &idle[..] {
        let problem = Problem::new(*span, format!("this triggers `{name}`, which is no entry"));
        let count = others.len();
        diagnostics.warning(if count == 0 { problem } else { problem.help(format!("{count} more rules are like it")) });
    }
    triggers
}

fn trigger(bench: &mut Workbench, BuiltRule { rule, root, variables }: BuiltRule, entry: EntryId) -> Trigger {
    let constraint = at_path(bench, root, &["FLAGS", "TRIGGER-CONSTRAINT"]);
    let engine = &mut bench.engine;
    let has_features = |&node: &_| engine.signature().features_of(engine.heap.deref(node).1.ty()).next().is_some();
    let Some(constraint) = constraint.filter(has_features) else {
        return Trigger { rule, entry, ..Trigger::default() };
    };
    let roots = [constraint].into_iter().chain(variables.iter().map(|&(node, _)| node));
    let tuple =
        engine.heap.extend([Cell::node(TUPLE, 1 + variables.len() as u32)].into_iter().chain(roots.map(Cell::arc)));
    Trigger {
        rule,
        entry,
        constraint: engine.block(tuple).iter().map(|cell| cell.0).collect(),
        variables: variables.into_iter().map(|(_, variable)| variable).collect(),
    }
}
