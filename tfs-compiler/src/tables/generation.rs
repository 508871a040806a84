//! Builds the tables for generating from an MRS.

mod index;
mod triggers;

pub use index::IndexBuilder;

use tfs_parser::internal::{GenerationTables, InverseLine, InverseVpm, MrsRule, RuleSemantics, Semantics};
use tfs_runtime::internal::{Names, Problem, Signature};

use super::paths::path;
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
    let mut rules = Vec::new();
    for instance in delphin.rules.iter().map(|rule| &rule.instance) {
        // What is wrong with a rule has been reported.
        let subject = Subject::new("the rule", &instance.name, false);
        let root = bench.build(instance.form, 1, &subject, &mut Diagnostics::default()).map(|(root, _)| root);
        let predicates = root.map(|root| index.rule_predicates(bench, root)).unwrap_or_default();
        rules.push(RuleSemantics { predicates, is_ignored: settings.ignored.contains(subject.name) });
    }
    let triggers = triggers::compile(bench, delphin, semantics, entries, diagnostics);
    let (fixups, mapping) = (
        fixups(bench, delphin, semantics, diagnostics),
        mapping::compile(bench, delphin, "post-generation-mapping-rule", routines, diagnostics),
    );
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
        index: index.finish(),
        rules: rules.into_iter().collect(),
        triggers,
        roots: settings.roots.clone(),
        mapping,
        decomposed_letters: settings.decomposed_letters.clone(),
    }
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
