//! Sorts TDL definitions into types, entries, rules, roots and labels, and applies the configuration.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Morphology, Semantics};
use tfs_runtime::internal::{Form, FormId, Problem, Span, Syntax};

use super::affixes::{self, LetterSets};
use super::config::Config;
use super::files::{Definition, Environment, Grammar};
use crate::definitions::{Definitions, Delphin, Instance, Named, RuleInstance, STRING, TypeDefinition};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

const DEFAULT_MAX_AFFIXES: u32 = 20;
const MAX_AFFIXES: u32 = 100;

pub fn definitions(
    grammar: Grammar,
    config: &Config,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Definitions> {
    let Grammar { mut syntax, definitions, letter_sets } = grammar;
    warn_of_missing_features(&definitions, config, diagnostics);
    let (types, instances): (Vec<_>, Vec<_>) =
        definitions.into_iter().partition(|it| it.environment == Environment::Type);
    let types = hierarchy(merge(types, diagnostics), &config.name_or("top-type", "*top*"), &mut syntax, diagnostics)?;
    let instances = merge(instances, diagnostics);
    let mut result = Definitions { types, complete: true, ..Definitions::default() };
    let mut delphin = settings(config, sources, diagnostics);
    let (spanning, roots) = (config.names("spanning-only-rules"), config.names("parsing-roots"));
    let mut others = Vec::new();
    for (definition, addenda) in instances {
        let Environment::Instance(status) = &definition.environment else { continue };
        // Coreferences are local to each definition and addendum.
        let parts = std::iter::once(&definition).chain(&addenda).filter(|part| !part.conjuncts.is_empty());
        let mut parts: Vec<_> = parts.map(|part| syntax.combine(part.conjuncts.clone(), Form::And)).collect();
        parts.iter_mut().skip(1).for_each(|part| *part = syntax.add(Form::Scope(*part), syntax.span(*part)));
        let instance =
            Instance { form: syntax.add(Form::And(parts), definition.name.span), name: definition.name.clone() };
        match status.as_str() {
            "lex-entry" => result.entries.push(instance),
            "rule" | "lex-rule" => {
                add_patterns(
                    &definition,
                    delphin.rules.len() as u32,
                    &letter_sets,
                    &mut delphin.morphology,
                    diagnostics,
                );
                let spanning = spanning.iter().any(|(name, _)| *name == *instance.name.name);
                delphin.rules.push(RuleInstance {
                    instance,
                    lexical: status == "lex-rule" || !definition.affixes.is_empty(),
                    spanning,
                });
            }
            "" | "root" | "label" => others.push(instance),
            _ => delphin.instances.push((status.clone(), instance)),
        }
    }
    for (name, span) in &roots {
        match others.iter().find(|instance| *instance.name.name == **name) {
            Some(root) => result.roots.push(root.clone()),
            None => {
                _ = diagnostics.error(Problem::unknown(
                    *span,
                    "root",
                    name,
                    others.iter().map(|other| &*other.name.name),
                ))
            }
        }
    }
    for (name, span) in
        spanning.iter().filter(|(name, _)| !delphin.rules.iter().any(|rule| *rule.instance.name.name == **name))
    {
        diagnostics.warning(Problem::unknown(
            *span,
            "rule",
            name,
            delphin.rules.iter().map(|rule| &*rule.instance.name.name),
        ));
    }
    others.retain(|instance| !roots.iter().any(|(name, _)| **name == *instance.name.name));
    delphin.labels = others;
    if let Some((_, text)) = config.load("irregular-forms", sources, diagnostics) {
        let suffix = config.name_or("lex-rule-suffix", "");
        let position =
            |name: &str| delphin.rules.iter().position(|rule| rule.lexical && *rule.instance.name.name == *name);
        let rule_named =
            |name: &str| position(name).or_else(|| position(&format!("{name}{suffix}"))).map(|rule| rule as u32);
        delphin.morphology.irregulars = affixes::irregulars(&text, rule_named, diagnostics);
    }
    Some(Definitions { syntax, delphin: Some(delphin), ..result })
}

fn add_patterns(
    definition: &Definition,
    rule: u32,
    sets: &LetterSets,
    morphology: &mut Morphology,
    diagnostics: &mut Diagnostics,
) {
    for affix in &definition.affixes {
        morphology.patterns.extend(affix.resolve(rule, sets).map_err(|problem| _ = diagnostics.error(problem)));
    }
}

/// Each name's last definition, with the addenda that go with it.
fn merge(definitions: Vec<Definition>, diagnostics: &mut Diagnostics) -> Vec<(Definition, Vec<Definition>)> {
    let (addenda, definitions): (Vec<_>, Vec<_>) =
        definitions.into_iter().partition(|definition| definition.is_addendum);
    let mut merged: Vec<(Definition, Vec<Definition>)> = Vec::new();
    let mut positions: FxHashMap<Box<str>, Vec<usize>> = FxHashMap::default();
    for definition in definitions {
        // An entry and a rule may share a name.
        let namesakes = positions.entry(definition.name.name.clone()).or_default();
        let Some(&earlier) = namesakes.iter().find(|&&other| merged[other].0.environment == definition.environment)
        else {
            namesakes.push(merged.len());
            merged.push((definition, Vec::new()));
            continue;
        };
        let problem = Problem::new(
            definition.name.span,
            format!("`{}` is defined again, and this definition counts", definition.name.name),
        );
        diagnostics
            .warning(problem.help("use `:+` to add to a definition"))
            .note(merged[earlier].0.name.span, "it replaces this one");
        merged[earlier].0 = definition;
    }
    for addendum in addenda {
        let Named { name, span } = &addendum.name;
        match positions.get(name) {
            Some(namesakes) => merged[namesakes[0]].1.push(addendum),
            None => {
                let known = merged.iter().map(|(definition, _)| &*definition.name.name);
                diagnostics.error(Problem {
                    message: format!("there is no `{name}` to add to"),
                    ..Problem::unknown(*span, "type", name, known)
                });
            }
        }
    }
    merged
}

fn hierarchy(
    mut definitions: Vec<(Definition, Vec<Definition>)>,
    top: &str,
    syntax: &mut Syntax,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<TypeDefinition>> {
    definitions.retain(|(definition, _)| *definition.name.name != *top);
    let mut types = vec![TypeDefinition::new(top.into(), Span::default())];
    types.extend(
        definitions
            .iter()
            .map(|(definition, _)| TypeDefinition::new(definition.name.name.clone(), definition.name.span)),
    );
    if !types.iter().any(|ty| &*ty.name == STRING) {
        types.push(TypeDefinition {
            parents: vec![(0, Span::default())],
            ..TypeDefinition::new(STRING.into(), Span::default())
        });
    }
    let positions: FxHashMap<Box<str>, usize> = types.iter().map(|ty| ty.name.clone()).zip(0..).collect();
    let mut sound = true;
    for ((definition, addenda), ty) in definitions.iter().zip(&mut types[1..]) {
        for part in std::iter::once(definition).chain(addenda) {
            let mut constraint = Vec::new();
            for &conjunct in &part.conjuncts {
                let span = syntax.span(conjunct);
                let Form::Type(parent) = syntax.form(conjunct) else {
                    top_features(syntax, conjunct, ty);
                    constraint.push(conjunct);
                    continue;
                };
                match positions.get(parent) {
                    Some(&position) => ty.parents.push((position, span)),
                    None if diagnostics.is_full() => return None,
                    None => {
                        diagnostics.error(Problem::unknown(span, "type", parent, positions.keys().map(|name| &**name)));
                        sound = false;
                    }
                }
            }
            ty.constraints.extend((!constraint.is_empty()).then(|| syntax.combine(constraint, Form::And)));
            ty.documentation = [ty.documentation.as_str(), &part.documentation].join("\n").trim().to_owned();
        }
    }
    sound.then_some(types)
}

/// A type has the features that its definition names at the top level.
fn top_features(syntax: &Syntax, avm: FormId, ty: &mut TypeDefinition) {
    let Form::And(pairs) = syntax.form(avm) else { return };
    for &pair in pairs {
        if let Form::Feature(name, _) = syntax.form(pair) {
            ty.features.push((Named { name: name.clone(), span: syntax.span(pair) }, None));
        }
    }
}

fn settings(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Delphin {
    let feature = |name, default| config.features_or(name, default).concat();
    let icons = (
        config.features_or("mrs-icons-list", "ICONS LIST"),
        (feature("icons-left", "IARG1"), feature("icons-right", "IARG2")),
    );
    let max_affixes = config.names("ortho-max-rules").first().map_or(DEFAULT_MAX_AFFIXES, |(value, span)| {
        value.parse().ok().filter(|&count| count <= MAX_AFFIXES).unwrap_or_else(|| {
            diagnostics
                .error(Problem::new(*span, format!("expected a number up to the limit of {MAX_AFFIXES} affixes")));
            0
        })
    });
    Delphin {
        orth_path: config.features_or("orth-path", "STEM"),
        label_path: config.features_or("label-path", "LNAME"),
        deleted_daughters: config.features_or("deleted-daughters", ""),
        restrictor: config.features_or("parsing-packing-restrictor", ""),
        tokens: super::tokens::read(config, sources, diagnostics),
        morphology: Morphology { max_affixes, ..Morphology::default() },
        semantics: Semantics {
            path: config.features_or("semantics-path", "SYNSEM LOCAL CONT"),
            variable_type: config.name_or("semarg-type", "semarg"),
            deleted_roles: config.features_or("mrs-deleted-roles", ""),
            invent_top: config.is_on("invent-ltop"),
            icons: config.is_on("enable-icons").then_some(icons),
            vpm: config
                .load("variable-property-mapping", sources, diagnostics)
                .map(|(_, text)| super::vpm::read(&text, diagnostics)),
        },
        ..Delphin::default()
    }
}

/// Names, once each, what the grammar asks for that changes ACE's results and that tfs lacks.
fn warn_of_missing_features(definitions: &[Definition], config: &Config, diagnostics: &mut Diagnostics) {
    let with_status = |status: &str| {
        let environment = Environment::Instance(status.to_owned());
        definitions
            .iter()
            .find(|definition| definition.environment == environment)
            .map(|definition| definition.name.span)
    };
    let set = |name| config.setting(name).filter(|setting| !setting.values.is_empty()).map(|setting| setting.span);
    let token_mapping =
        set("token-mapping").filter(|_| config.is_on("token-mapping")).or_else(|| with_status("token-mapping-rule"));
    for (place, what) in [
        (token_mapping, "token mapping, and with it generic entries"),
        (with_status("lexical-filtering-rule"), "lexical filtering"),
        (set("chart-dependencies"), "chart dependencies"),
        (set("idiom-rules"), "idiom rules"),
    ] {
        if let Some(span) = place {
            diagnostics.warning(Problem::new(span, format!("tfs lacks {what}, so results may differ from ACE's")));
        }
    }
}
