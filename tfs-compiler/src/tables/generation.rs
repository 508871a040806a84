//! Builds the tables for generating from an MRS.

mod index;
mod triggers;

pub use index::IndexBuilder;

use std::collections::BTreeSet;

use tfs_parser::internal::{
    GenerationTables, InverseLine, InverseVpm, MrsLayout, MrsRule, Restrictor, RuleSemantics, Semantics,
    normalize_predicate,
};
use tfs_runtime::internal::{Addr, Cell, Names, Problem, Signature};

use super::delphin::restrictor;
use super::paths::{at_path, elements, path};
use super::semantics::{rules, vpm};
use super::tokens::mapping;
use crate::definitions::{Delphin, VpmLine};
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::workbench::{Subject, Workbench};

/// `index` has seen the entries, whose names are `entries`.
pub fn build(
    bench: &mut Workbench,
    delphin: &Delphin,
    semantics: &Semantics,
    (mut index, entries): (IndexBuilder, &Names),
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> GenerationTables {
    let settings = &delphin.generation;
    let mut strings = BTreeSet::from_iter(texts(bench, bench.engine.signature().template_cells.iter().map(Cell)));
    let mut rules = Vec::new();
    for instance in delphin.rules.iter().map(|rule| &rule.instance) {
        // What is wrong with a rule has been reported.
        let subject = Subject::new("the rule", &instance.name, false);
        let mut rule = RuleSemantics { is_ignored: settings.ignored.contains(subject.name), ..Default::default() };
        if let Some((root, _)) = bench.build(instance.form, 1, &subject, &mut Diagnostics::default()) {
            let cells = bench.engine.block(root);
            strings.extend(texts(bench, cells));
            rule.predicates = index.rule_predicates(bench, root);
            let daughters = at_path(bench, root, &["ARGS"]).map(|list| elements(bench, list)).unwrap_or_default();
            rule.passes_on_local = daughters.len() == 1 && share_local(bench, semantics, [root, daughters[0]]);
        }
        rules.push(rule);
    }
    let triggers = triggers::compile(bench, delphin, semantics, entries, diagnostics);
    let fixups = fixups(bench, delphin, semantics, diagnostics);
    let mapping = mapping::compile(bench, delphin, "post-generation-mapping-rule", routines, diagnostics);
    let signature = bench.engine.signature();
    for generic in settings.generics.iter().filter(|generic| entries.find(&generic.name).is_none()) {
        diagnostics.warning(Problem::unknown(generic.span, "entry", &generic.name, entries.iter()));
    }
    GenerationTables {
        inverse_vpm: inverse_vpm(signature, delphin, semantics),
        interface: settings.interface.clone(),
        fixups,
        skolem_feature: signature.features.find(&delphin.semantics.skolem_feature),
        entry_relations: path(signature, &settings.entry_relations_path).unwrap_or_default(),
        rule_relations: path(signature, &settings.rule_relations_path).unwrap_or_default(),
        restrictor: list_restrictor(signature, &semantics.layout),
        index: index.finish(),
        rules: rules.into_iter().collect(),
        strings_of_types_and_rules: strings.iter().collect(),
        triggers,
        roots: settings.roots.clone(),
        mapping,
        decomposed_letters: settings.decomposed_letters.clone(),
    }
}

fn share_local(bench: &mut Workbench, semantics: &Semantics, signs: [Addr; 2]) -> bool {
    let Some([local @ .., _]) = semantics.layout.content.as_deref() else { return false };
    let [first, second] = signs.map(|sign| {
        let node = local.iter().try_fold(sign, |node, &feature| bench.engine.enter(node, feature));
        node.map(|node| bench.engine.heap.deref(node).0)
    });
    first.is_some() && first == second
}

fn list_restrictor(signature: &Signature, MrsLayout { relations, hcons, .. }: &MrsLayout) -> Restrictor {
    let lists = relations.iter().chain(hcons.iter().map(|hcons| &hcons.path));
    restrictor(signature, lists.filter_map(|path| path.first().copied()))
}

/// The strings among some cells, normalized as predicates are.
fn texts(bench: &Workbench, cells: impl IntoIterator<Item = Cell>) -> Vec<String> {
    let text = |cell: Cell| bench.engine.strings.text(bench.engine.signature(), cell.ty());
    cells.into_iter().filter(|cell| cell.is_lazy()).filter_map(text).map(normalize_predicate).collect()
}

fn fixups(
    bench: &mut Workbench,
    delphin: &Delphin,
    semantics: &Semantics,
    diagnostics: &mut Diagnostics,
) -> Vec<MrsRule> {
    let compile = |(instance, copies): &(_, Vec<u32>)| {
        Some(MrsRule { copies: copies.clone(), ..rules::compile(bench, semantics, instance, diagnostics)?.rule })
    };
    delphin.generation.fixups.iter().filter_map(compile).collect()
}

fn inverse_vpm(signature: &Signature, delphin: &Delphin, semantics: &Semantics) -> InverseVpm {
    let text = vpm::text(signature, &delphin.semantics, semantics.layout.variable_type);
    let inverse = |lines: &[VpmLine]| {
        let line = |VpmLine { internal, external, is_exact, .. }: &VpmLine| InverseLine {
            external: external.clone(),
            internal: internal.clone(),
            is_exact: *is_exact,
        };
        lines.iter().filter(|line| line.applies_backward).map(line).collect()
    };
    InverseVpm {
        sorts: inverse(&text.sorts),
        sections: text.sections.iter().map(|section| inverse(&section.lines)).collect(),
    }
}
