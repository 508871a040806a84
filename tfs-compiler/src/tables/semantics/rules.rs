//! Compiles an instance with `INPUT`, `CONTEXT`, `FILTER`, `OUTPUT` and `FLAGS` to an MRS rule.

use tfs_parser::internal::{MrsReader, MrsRule, Regex, Semantics, ValueId};
use tfs_runtime::internal::{Addr, BOT, Problem};

use crate::definitions::Instance;
use crate::diagnostic::Diagnostics;
use crate::tables::paths::path;
use crate::workbench::{Subject, Workbench};

/// The matcher recurses once for each relation and handle constraint of a rule.
const MAX_PARTS: usize = 200;

/// A rule, whose structure is still on the heap.
pub struct BuiltRule {
    pub rule: MrsRule,
    pub root: Addr,
    pub variables: Vec<(Addr, ValueId)>,
}

pub fn compile(
    bench: &mut Workbench,
    semantics: &Semantics,
    instance: &Instance,
    diagnostics: &mut Diagnostics,
) -> Option<BuiltRule> {
    let subject = Subject::new("the MRS rule", &instance.name, false);
    let (root, _) = bench.build(instance.form, 1, &subject, diagnostics)?;
    let signature = bench.engine.signature();
    let [input, context, filter, output] =
        ["INPUT", "CONTEXT", "FILTER", "OUTPUT"].map(|part| path(signature, &[part]));
    let [equal, subsume, optional] = ["EQUAL", "SUBSUME", "OPTIONAL"].map(|flag| path(signature, &["FLAGS", flag]));
    let mut reader = MrsReader::new(&semantics.layout, &semantics.vpm, &mut bench.engine);
    let [input, context, filter, output] = [input, context, filter, output].map(|part| {
        let content = part.and_then(|path| reader.at(root, &path));
        content.map(|content| reader.bags(content, true)).unwrap_or_default()
    });
    let [equal, subsume] = [equal, subsume].map(|flag| {
        let elements = flag.map(|path| reader.elements(root, &path)).unwrap_or_default();
        elements.into_iter().map(|element| reader.value(element)).collect()
    });
    let optional = optional.and_then(|path| reader.at(root, &path));
    let (variables, values) = (reader.variables(), reader.values);
    let plus = bench.engine.signature().types.find("+");
    let is_optional = optional.is_some_and(|flag| Some(bench.engine.heap.deref(flag).1.ty()) == plus);
    let name = subject.name.to_owned();
    let mut rule =
        MrsRule { name, values, input, context, filter, output, equal, subsume, is_optional, ..MrsRule::default() };
    if let Err(reason) = finish(bench, semantics, &mut rule) {
        diagnostics.warning(Problem::new(subject.span, format!("the MRS rule `{}` is left out: {reason}", rule.name)));
        return None;
    }
    Some(BuiltRule { rule, root, variables })
}

/// Takes the types of variables through the VPM and back, and compiles the predicates that start with `~`.
fn finish(bench: &Workbench, semantics: &Semantics, rule: &mut MrsRule) -> Result<(), String> {
    let signature = bench.engine.signature();
    let patterns = [&rule.input, &rule.context, &rule.filter];
    if patterns.iter().map(|part| part.relations.len() + part.hcons.len()).sum::<usize>() > MAX_PARTS {
        return Err(format!("it is past the limit of {MAX_PARTS} relations and constraints"));
    }
    for variable in rule.values.iter_mut().filter(|value| !value.is_constant && !value.is_invented) {
        variable.ty = semantics.vpm.round_trip(signature, variable.ty);
    }
    for id in patterns.iter().flat_map(|part| &part.relations).map(|relation| relation.predicate) {
        let text = bench.engine.strings.text(signature, rule.values[id].ty);
        if let Some(expression) = text.and_then(|text| text.strip_prefix('~')) {
            rule.expressions.push((id, Regex::new(expression)?));
            rule.values[id].ty = BOT;
        }
    }
    Ok(())
}
