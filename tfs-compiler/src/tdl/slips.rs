//! Warns of the usual slips, which leave a grammar valid and make it wrong.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use tfs_runtime::internal::{Form, Problem, Span, nearest};

use super::config::Config;
use super::files::Grammar;
use super::settings::SETTINGS;
use crate::definitions::TypeDefinition;
use crate::diagnostic::Diagnostics;

/// The settings that name paths and types, each group with the switch without which it is not used.
/// Those for ICONS are left out, since the Grammar Matrix sets them also for grammars that have none.
#[rustfmt::skip]
const NAMING_SETTINGS: [(Option<&str>, &[&str], &[&str]); 2] = [
    (
        None,
        &["orth-path", "semantics-path", "hook-path", "mrs-rels-list", "mrs-hcons-list", "chart-dependencies"],
        &["list-type", "cons-type", "null-type", "diff-list-type", "semarg-type"],
    ),
    (
        Some("token-mapping"),
        &[
            "token-form-path", "token-from-path", "token-to-path", "token-id-path", "token-postags-path",
            "token-posprobs-path", "lexicon-tokens-path", "lexicon-last-token-path", "lattice-mapping-input-path",
            "lattice-mapping-output-path", "lattice-mapping-context-path", "lattice-mapping-position-path",
        ],
        &["token-type"],
    ),
];

/// A tag that a definition has only once shares nothing.
pub fn check_tags(Grammar { syntax, definitions, .. }: &Grammar, diagnostics: &mut Diagnostics) {
    for definition in definitions {
        let mut uses: BTreeMap<&str, Vec<Span>> = BTreeMap::new();
        let mut stack = definition.conjuncts.clone();
        while let Some(form) = stack.pop() {
            match syntax.form(form) {
                Form::Variable(tag) if tag.starts_with('#') => uses.entry(tag).or_default().push(syntax.span(form)),
                Form::Feature(_, value) => stack.push(*value),
                Form::And(parts) => stack.extend(parts),
                _ => {}
            }
        }
        for (tag, spans) in &uses {
            let [span] = spans[..] else { continue };
            let others = uses.keys().copied().filter(|other| other != tag && tag.len() > "#ab".len());
            let help = match nearest(tag, others).first() {
                Some(near) => format!("if it is meant to be `{near}`, spell the two alike"),
                None => "use it a second time, or remove it".to_owned(),
            };
            let message =
                format!("the tag `{tag}` occurs only once in `{}`, so it shares nothing", definition.name.name);
            diagnostics.warning(Problem::new(span, message).help(help));
        }
    }
}

pub fn check_settings(config: &Config, types: &[TypeDefinition], diagnostics: &mut Diagnostics) {
    for (name, span) in config.unknown_settings() {
        // A name that is far from all is no slip: grammars switch a setting off by giving it a prefix.
        if let Some(near) = nearest(name, SETTINGS.iter().copied()).first() {
            let problem = Problem::new(span, format!("unknown setting `{name}`, which is passed over"));
            diagnostics.warning(problem.help(format!("did you mean `{near}`?")));
        }
    }
    let features = FxHashSet::from_iter(types.iter().flat_map(|ty| &ty.features).map(|(feature, _)| &*feature.name));
    let types = FxHashSet::from_iter(types.iter().map(|ty| &*ty.name));
    let mut check = |setting: &str, what: &str, name: &str, span: Span, known: &FxHashSet<&str>| {
        if !name.is_empty() && !known.contains(name) {
            let message = format!("`{setting}` names the {what} `{name}`, which the grammar lacks");
            diagnostics.warning(Problem { message, ..Problem::unknown(span, what, name, known.iter().copied()) });
        }
    };
    for (_, paths, type_settings) in
        NAMING_SETTINGS.iter().filter(|(switch, ..)| switch.is_none_or(|it| config.is_on(it)))
    {
        for setting in *paths {
            for (path, span) in config.names(setting) {
                for feature in path.to_uppercase().split([' ', '.']) {
                    check(setting, "feature", feature, span, &features);
                }
            }
        }
        for setting in *type_settings {
            for (ty, span) in config.names(setting) {
                check(setting, "type", &ty, span, &types);
            }
        }
    }
}
