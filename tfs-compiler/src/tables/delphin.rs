//! The parts of a language that only DELPH-IN grammars have: rules that hold their daughters, a restrictor, labels.

use tfs_parser::internal::{Label, MAX_DAUGHTERS, ParserTables, Properties, Restrictor, Rule};
use tfs_runtime::internal::{Addr, Cell, CodeKind, FeatureId, Problem, Signature, TUPLE};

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
    tables.restrictor = restrictor(bench.engine.signature(), &delphin.restrictor);
    tables.properties = Properties::DELPH_IN;
    tables.morphology = delphin.morphology.clone();
    tables.semantics = Some(super::semantics::build(bench, delphin, routines, diagnostics));
    for (position, instance) in (0..).zip(&delphin.rules) {
        let rule = compile_rule(bench, instance, &tables.restrictor, routines, diagnostics);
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

fn restrictor(signature: &Signature, names: &[String]) -> Restrictor {
    // A feature stays beyond the 32nd slot, which costs some packing and nothing else.
    let hidden: Vec<_> = features(signature, names).filter(|&feature| signature.slot(feature) <= 32).collect();
    let slots = |ty| {
        let present = signature.features_of(ty).filter(|feature| hidden.contains(feature));
        present.fold(0, |bits, feature| bits | 1 << (signature.slot(feature) - 1))
    };
    Restrictor { slots: (0..signature.type_count()).map(slots).collect() }
}

fn compile_rule(
    bench: &mut Workbench,
    RuleInstance { instance, lexical, spanning }: &RuleInstance,
    restrictor: &Restrictor,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> Option<Rule> {
    let subject = Subject::new("the rule", &instance.name, true);
    let (root, _) = bench.build(instance.form, 1, &subject, diagnostics)?;
    bench.acyclic_block(root, &subject, diagnostics)?;
    let mut roots = at_path(bench, root, &["ARGS"]).map(|list| elements(bench, list)).unwrap_or_default();
    let most = if *lexical { 1 } else { MAX_DAUGHTERS };
    if !(1..=most).contains(&roots.len()) {
        let problem = Problem::new(subject.span, format!("the rule `{}` has {} daughters", subject.name, roots.len()));
        diagnostics.error(problem.help(format!("its ARGS must be a list of at least 1 and at most {most}")));
        return None;
    }
    let lists = vec![false; roots.len()];
    let (node, header) = bench.engine.heap.deref(root);
    let signature = bench.engine.signature();
    let deleted = signature.deleted_features.iter().filter(|&feature| signature.has_feature(header.ty(), feature));
    let deleted: Vec<_> = deleted.map(|feature| signature.slot(feature)).collect();
    let arcs =
        (1..=header.width()).map(|slot| if deleted.contains(&slot) { Cell::BOT } else { Cell::arc(node + slot) });
    roots.push(bench.engine.heap.extend([header].into_iter().chain(arcs)));
    let count = roots.len() as u32;
    let tuple =
        bench.engine.heap.extend([Cell::node(TUPLE, count)].into_iter().chain(roots.into_iter().map(Cell::arc)));
    let (whole, mut restricted) = (bench.engine.block(tuple), Vec::new());
    bench.engine.copier.copy(&bench.engine.heap, tuple, restrictor, 0, &mut restricted);
    let is_restricted = whole != restricted;
    let mut compile =
        |cells| routines.add(bench, &subject, Graph { kind: CodeKind::Rule, cells, roots: count }, diagnostics);
    let code = compile(whole)?;
    let restricted_code = if is_restricted { compile(restricted)? } else { code };
    Some(Rule {
        name: subject.name.to_owned(),
        lists,
        code,
        restricted_code,
        lexical: *lexical,
        spanning: *spanning,
        ..Rule::default()
    })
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

/// The value at a path, if the structure has it.
pub fn at_path(bench: &mut Workbench, root: Addr, path: &[impl AsRef<str>]) -> Option<Addr> {
    path.iter().try_fold(root, |node, name| {
        let engine = &mut bench.engine;
        let feature = engine.signature().features.find(name.as_ref())?;
        engine.signature().has_feature(engine.heap.deref(node).1.ty(), feature).then(|| engine.enter(node, feature))?
    })
}

/// The first elements of a list: one more than any use allows, since a type's constraint may make it endless.
pub fn elements(bench: &mut Workbench, mut list: Addr) -> Vec<Addr> {
    let mut elements = Vec::new();
    while let (Some(first), Some(rest)) = (at_path(bench, list, &["FIRST"]), at_path(bench, list, &["REST"])) {
        elements.push(first);
        list = rest;
        if elements.len() > MAX_DAUGHTERS {
            break;
        }
    }
    elements
}

pub fn text_at<'b>(bench: &'b Workbench, addr: Addr) -> Option<&'b str> {
    let Workbench { engine, .. } = bench;
    engine.strings.text(engine.signature(), engine.heap.deref(addr).1.ty())
}
