//! Sorts TDL definitions into types, entries, rules, roots and labels, and applies the configuration.

use rustc_hash::FxHashSet;
use tfs_runtime::internal::{Form, FormId, Problem, Syntax};

use super::config::Config;
use super::files::{Definition, Environment, Grammar};
use super::merge::merge;
use super::semi::Interface;
use super::{generation, hierarchy, morphology};
use crate::definitions::{Definitions, Delphin, Instance, Named, RuleInstance, TypeDefinition};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

pub fn definitions(
    grammar: Grammar,
    config: &Config,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Definitions> {
    let Grammar { mut syntax, definitions, letter_sets, spellings } = grammar;
    let (types, instances): (Vec<_>, Vec<_>) =
        definitions.into_iter().partition(|it| it.environment == Environment::Type);
    let top = config.name_or("top-type", "*top*");
    let types = hierarchy::types(merge(types, diagnostics), &top, &mut syntax, diagnostics)?;
    let mut delphin = settings(config, &types, sources, diagnostics);
    delphin.spellings = spellings;
    let (mut entries, mut others, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
    let features = types.iter().flat_map(|ty| &ty.features).map(|(feature, _)| &*feature.name).collect();
    for (mut definition, addenda) in merge(instances, diagnostics) {
        let Environment::Instance(status) = &definition.environment else { continue };
        if ["lex-entry", "generic-lex-entry", "rule", "lex-rule"].contains(&status.as_str()) {
            for conjunct in &mut definition.conjuncts {
                drop_unknown_features(conjunct, &features, &mut syntax, diagnostics);
            }
        }
        let instance = instance(&definition, &addenda, &mut syntax);
        match status.as_str() {
            "lex-entry" => entries.push(instance),
            "rule" | "lex-rule" => {
                for affix in &definition.affixes {
                    match affix.resolve(delphin.rules.len() as u32, &letter_sets) {
                        Ok(pattern) => patterns.push(pattern),
                        Err(problem) => _ = diagnostics.error(problem),
                    }
                }
                let lexical = status == "lex-rule" || !definition.affixes.is_empty();
                delphin.rules.push(RuleInstance { instance, lexical, spanning: false });
            }
            "fixup-rule" => {
                let mut copies = Vec::new();
                let form = generation::without_copy_marks(&mut syntax, instance.form, 0, &mut copies);
                delphin.generation.fixups.push((Instance { form, ..instance }, copies));
            }
            "" | "root" | "label" | "tree-node-label" => others.push(instance),
            _ => delphin.instances.push((status.clone(), instance)),
        }
    }
    mark_spanning_rules(config, &mut delphin.rules, diagnostics);
    delphin.morphology = morphology::read(patterns, &delphin.rules, config, sources, diagnostics);
    delphin.generation.decomposed_letters = sources.decomposed_letters.iter().collect();
    let mut find_roots = |setting| roots(config, setting, &others, &types, &mut syntax, diagnostics);
    let roots = find_roots("parsing-roots");
    delphin.semantics.non_idiom_root = find_roots("non-idiom-root").pop();
    for root in find_roots("generation-roots") {
        delphin.generation.roots.push(root.name.name.to_string());
        // A type that stands for a root becomes an instance, so that it can be asked for by name.
        if others.iter().all(|other| other.name.name != root.name.name) {
            others.push(root);
        }
    }
    if let Some((_, span)) = config.names("parsing-roots").first().filter(|_| roots.is_empty()) {
        diagnostics.error(Problem::new(*span, "none of the roots exists, so no sentence could have a reading"));
    }
    let settings_of_others = ["parsing-roots", "non-idiom-root", "quickcheck-instance"];
    let taken: Vec<_> = settings_of_others.iter().flat_map(|setting| config.names(setting)).collect();
    others.retain(|instance| !taken.iter().any(|(name, _)| **name == *instance.name.name));
    delphin.labels = others;
    Some(Definitions {
        syntax,
        types,
        complete: true,
        entries,
        roots,
        delphin: Some(delphin),
        ..Definitions::default()
    })
}

/// ACE does not check the features at the top of an entry or a rule, so one that no type has does no harm there.
fn drop_unknown_features(
    avm: &mut FormId,
    known: &FxHashSet<&str>,
    syntax: &mut Syntax,
    diagnostics: &mut Diagnostics,
) {
    let Form::And(pairs) = syntax.form(*avm) else { return };
    let is_known = |&pair: &FormId| match syntax.form(pair) {
        Form::Feature(name, _) if !known.contains(&**name) && !diagnostics.is_full() => {
            let problem = Problem::unknown(syntax.span(pair), "feature", name, known.iter().copied());
            diagnostics.warning(Problem { message: format!("{}, which is passed over", problem.message), ..problem });
            false
        }
        _ => true,
    };
    let kept: Vec<_> = pairs.iter().copied().filter(is_known).collect();
    if kept.len() < pairs.len() {
        *avm = syntax.add(Form::And(kept), syntax.span(*avm));
    }
}

fn instance(definition: &Definition, addenda: &[Definition], syntax: &mut Syntax) -> Instance {
    let mut parts = Vec::new();
    for part in std::iter::once(definition).chain(addenda).filter(|part| !part.conjuncts.is_empty()) {
        let form = syntax.combine(part.conjuncts.clone(), Form::And);
        // Coreferences are local to each definition and addendum.
        parts.push(if parts.is_empty() { form } else { syntax.add(Form::Scope(form), syntax.span(form)) });
    }
    Instance { form: syntax.add(Form::And(parts), definition.name.span), name: definition.name.clone() }
}

fn mark_spanning_rules(config: &Config, rules: &mut [RuleInstance], diagnostics: &mut Diagnostics) {
    for (name, span) in config.names("spanning-only-rules") {
        match rules.iter_mut().find(|rule| *rule.instance.name.name == *name) {
            Some(rule) => rule.spanning = true,
            None => {
                let known = rules.iter().map(|rule| &*rule.instance.name.name);
                diagnostics.warning(Problem::unknown(span, "rule", &name, known));
            }
        }
    }
}

/// The instances that a setting names. As in the LKB, a type may stand for one.
fn roots(
    config: &Config,
    setting: &str,
    instances: &[Instance],
    types: &[TypeDefinition],
    syntax: &mut Syntax,
    diagnostics: &mut Diagnostics,
) -> Vec<Instance> {
    let mut roots = Vec::new();
    for (name, span) in config.names(setting) {
        if let Some(instance) = instances.iter().find(|instance| *instance.name.name == *name) {
            roots.push(instance.clone());
        } else if let Some(ty) = types.iter().find(|ty| *ty.name == *name) {
            let form = syntax.add(Form::Type(ty.name.clone()), span);
            roots.push(Instance { name: Named { name: ty.name.clone(), span }, form });
        } else {
            diagnostics.warning(Problem::unknown(span, "root", &name, instances.iter().map(|other| &*other.name.name)));
        }
    }
    roots
}

fn settings(
    config: &Config,
    types: &[TypeDefinition],
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Delphin {
    let interface = Interface::read(config, sources, diagnostics);
    Delphin {
        version: super::version::read(config, sources),
        orth_path: config.features_or("orth-path", "STEM"),
        label_path: config.features_or("label-path", "LNAME"),
        deleted_daughters: config.features_or("deleted-daughters", ""),
        restrictor: config.features_or("parsing-packing-restrictor", ""),
        generalizes_top_types: config.is_on("generalize-edge-top-types"),
        model: super::model::read(config, sources, diagnostics),
        tokens: super::tokens::read(config, sources, diagnostics),
        words: super::words::read(config, diagnostics),
        semantics: super::semantics::read(config, types, &interface, sources, diagnostics),
        generation: generation::read(config, &interface, sources, diagnostics),
        ..Delphin::default()
    }
}
