//! Reads the settings and the small files that only generation needs.

use tfs_runtime::internal::{Form, FormId, Syntax};

use super::config::Config;
use super::semi::Interface;
use crate::definitions::{GenerationSettings, Named};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

/// In a fix-up rule, it marks an output relation that starts as a copy of the input's in the same position.
const COPY_MARK: &str = "+copy+";

pub fn read(
    config: &Config,
    interface: &Interface,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> GenerationSettings {
    let mut ignored = Vec::new();
    for setting in ["generation-ignore-signs", "generation-ignore-lexemes", "generation-ignore-rules"] {
        let Some((_, (text, _))) = config.load(setting, sources, diagnostics) else { continue };
        let lines = text.lines().map(|line| line.split(';').next().unwrap_or_default());
        ignored.extend(lines.flat_map(str::split_whitespace).map(str::to_lowercase));
    }
    let content = config.features_or("semantics-path", "SYNSEM LOCAL CONT").join(" ");
    let named = |(name, span): (String, _)| Named { name: name.into(), span };
    GenerationSettings {
        entry_relations_path: config.features_or("lex-rels-path", &format!("{content} RELS")),
        rule_relations_path: config.features_or("rule-rels-path", "C-CONT RELS"),
        generics: config.names("generic-les-for-semantic-index").into_iter().map(named).collect(),
        ignored: ignored.into_iter().collect(),
        interface: config.setting("semantic-interface-2016").map(|_| interface.hierarchies()),
        ..GenerationSettings::default()
    }
}

/// The form without its copy marks. `positions` gets their places in their lists, which are `rests` or later.
pub fn without_copy_marks(syntax: &mut Syntax, form: FormId, rests: u32, positions: &mut Vec<u32>) -> FormId {
    let stripped = match syntax.form(form).clone() {
        Form::Type(name) if *name == *COPY_MARK => {
            positions.push(rests);
            Form::And(Vec::new())
        }
        Form::And(parts) => {
            Form::And(parts.into_iter().map(|part| without_copy_marks(syntax, part, rests, positions)).collect())
        }
        Form::Feature(name, value) => {
            let value = without_copy_marks(syntax, value, rests + u32::from(*name == *"REST"), positions);
            Form::Feature(name, value)
        }
        _ => return form,
    };
    syntax.add(stripped, syntax.span(form))
}
