//! The tables that only DELPH-IN grammars have: rules that hold their daughters, a restrictor, labels.

use tfs_parser::internal::{Label, MAX_DAUGHTERS, ParserTables, Properties, Restrictor, Rule};
use tfs_runtime::internal::{Addr, Cell, CodeKind, FeatureId, Problem, Signature, TUPLE, TypeId};

use super::paths::{at_path, elements, text_at};
use crate::code::Graph;
use crate::definitions::{Delphin, Instance, RuleInstance};
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::workbench::{Subject, Workbench};

pub fn add(
    bench: &mut Workbench,
    delphin: &Delphin,
    tables: &mut ParserTables,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) {
    tables.version = delphin.version.clone();
    tables.spellings = delphin.spellings.iter().collect();
    let signature = bench.engine.signature();
    tables.restrictor = restrictor(signature, features(signature, &delphin.restrictor));
    tables.generalizes_top_types = delphin.generalizes_top_types;
    tables.properties = Properties::DELPH_IN;
    tables.morphology = delphin.morphology.clone();
    tables.semantics = Some(super::semantics::build(bench, delphin, routines, diagnostics));
    for (position, instance) in (0..).zip(&delphin.rules) {
        let rule = compile_rule(bench, delphin, instance, &tables.restrictor, routines, diagnostics);
        let affixing = delphin.morphology.patterns.iter().any(|pattern| pattern.rule == position);
        if let Some(rule) = rule {
            tables.rules.push(Rule { affixing, ..rule });
        }
    }
    for instance in &delphin.labels {
        add_instance(bench, delphin, instance, tables, diagnostics);
    }
    let rules = tables.rules.iter().map(|rule| rule.name.as_str());
    tables.model = delphin.model.as_ref().map(|model| model.finish(rules, bench.engine.signature()));
}

pub fn features<'a>(signature: &'a Signature, names: &'a [String]) -> impl Iterator<Item = FeatureId> + 'a {
    names.iter().filter_map(|name| signature.features.find(name))
}

pub fn restrictor(signature: &Signature, features: impl Iterator<Item = FeatureId>) -> Restrictor {
    // A feature stays beyond the 32nd slot, which costs some packing and nothing else.
    let hidden: Vec<_> = features.filter(|&feature| signature.slot(feature) <= 32).collect();
    let slots = |ty| {
        let present = signature.features_of(ty).filter(|feature| hidden.contains(feature));
        present.fold(0, |bits, feature| bits | 1 << (signature.slot(feature) - 1))
    };
    Restrictor { slots: (0..signature.type_count()).map(slots).collect() }
}

fn compile_rule(
    bench: &mut Workbench,
    delphin: &Delphin,
    RuleInstance { instance, lexical, spanning }: &RuleInstance,
    restrictor: &Restrictor,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> Option<Rule> {
    let subject = Subject::new("the rule", &instance.name, true);
    let (root, _) = bench.build(instance.form, 1, &subject, diagnostics)?;
    bench.acyclic_block(root, &subject, diagnostics)?;
    let roots = at_path(bench, root, &["ARGS"]).map(|list| elements(bench, list)).unwrap_or_default();
    let most = if *lexical { 1 } else { MAX_DAUGHTERS };
    if !(1..=most).contains(&roots.len()) {
        let problem = Problem::new(subject.span, format!("the rule `{}` has {} daughters", subject.name, roots.len()));
        diagnostics.error(problem.help(format!("its ARGS must be a list of at least 1 and at most {most}")));
        return None;
    }
    let lists = vec![false; roots.len()];
    let (node, header) = bench.engine.heap.deref(root);
    // The types of words decide which of them lexical filtering removes.
    let is_generalized = delphin.generalizes_top_types && !lexical;
    let signature = bench.engine.signature();
    let packed_type = if is_generalized { generalized(signature, delphin, header.ty()) } else { header.ty() };
    let count = roots.len() as u32 + 1;
    let [whole, packed] = [header.ty(), packed_type].map(|ty| {
        let mother = mother(bench, node, ty);
        let arcs = roots.iter().chain([&mother]).map(|&root| Cell::arc(root));
        bench.engine.heap.extend([Cell::node(TUPLE, count)].into_iter().chain(arcs))
    });
    let (whole, mut restricted) = (bench.engine.block(whole), Vec::new());
    bench.engine.copier.copy(&bench.engine.heap, packed, restrictor, 0, &mut restricted);
    let is_restricted = whole != restricted;
    let mut compile =
        |cells| routines.add(bench, &subject, Graph { kind: CodeKind::Rule, cells, roots: count }, diagnostics);
    let code = compile(whole)?;
    let restricted_code = if is_restricted { compile(restricted)? } else { code };
    Some(Rule {
        name: subject.name.to_owned(),
        ty: header.ty(),
        lists,
        code,
        restricted_code,
        lexical: *lexical,
        spanning: *spanning,
        ..Rule::default()
    })
}

/// A node of type `ty` with the values that the rule's `node` has for its features, but for the deleted ones.
fn mother(bench: &mut Workbench, node: Addr, ty: TypeId) -> Addr {
    let signature = bench.engine.signature();
    let width = signature.features_of(ty).map(|feature| signature.slot(feature)).max().unwrap_or(0);
    let kept = signature.features_of(ty).filter(|&feature| signature.deleted_features.iter().all(|it| it != feature));
    let kept: Vec<_> = kept.map(|feature| signature.slot(feature)).collect();
    let arcs = (1..=width).map(|slot| if kept.contains(&slot) { Cell::arc(node + slot) } else { Cell::BOT });
    bench.engine.heap.extend([Cell::node(ty, width)].into_iter().chain(arcs))
}

/// The most general type that has all those features of `ty` that a packed edge keeps. With it the mothers of different
/// rules can be packed.
fn generalized(signature: &Signature, delphin: &Delphin, ty: TypeId) -> TypeId {
    let lost: Vec<_> = features(signature, &delphin.restrictor).chain(signature.deleted_features.iter()).collect();
    let kept = signature.features_of(ty).filter(|feature| !lost.contains(feature));
    // A type comes after its supertypes. One without features has no node.
    let suits = |&other: &TypeId| {
        signature.subsumes(other, ty)
            && signature.features_of(other).next().is_some()
            && kept.clone().all(|feature| signature.has_feature(other, feature))
    };
    (0..ty).find(suits).unwrap_or(ty)
}

/// An instance with a string at the label path is a node label, and any other may be asked for as a root.
fn add_instance(
    bench: &mut Workbench,
    delphin: &Delphin,
    instance: &Instance,
    tables: &mut ParserTables,
    diagnostics: &mut Diagnostics,
) {
    let subject = Subject::new("the instance", &instance.name, false);
    let Some((root, _)) = bench.build(instance.form, 1, &subject, diagnostics) else { return };
    let label = at_path(bench, root, &delphin.label_path).and_then(|label| text_at(bench, label)).map(str::to_owned);
    let cells = |bench: &mut Workbench, root| bench.engine.block(root).iter().map(|cell| cell.0).collect();
    if let Some(name) = label {
        tables.labels.push(Label { name, cells: cells(bench, root) });
    } else if let Some((root, lenient_steps)) = super::roots::build(bench, instance, &subject, diagnostics) {
        let name = subject.name.to_owned();
        tables.instances.push(tfs_parser::internal::Instance { name, cells: cells(bench, root), lenient_steps });
    }
}
