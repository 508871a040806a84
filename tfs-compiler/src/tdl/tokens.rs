//! Reads the settings that take the input to its tokens.

mod tagger;

use tfs_parser::internal::Tagger;
use tfs_runtime::internal::{Form, Problem};

use super::config::Config;
use super::scanner::Scanner;
use crate::definitions::{Definitions, LayoutSettings, MappingPaths, PathSetting, STRING, TokenSettings};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

pub fn read(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> TokenSettings {
    TokenSettings {
        repp: super::repp::read(config, sources, diagnostics),
        tagger: read_tagger(config, sources, diagnostics),
        layout: config.is_on("token-mapping").then(|| layout(config)),
        mapping_paths: MappingPaths {
            input: config.features_or("lattice-mapping-input-path", "+INPUT"),
            context: config.features_or("lattice-mapping-context-path", "+CONTEXT"),
            output: config.features_or("lattice-mapping-output-path", "+OUTPUT"),
            position: config.features_or("lattice-mapping-position-path", "+POSITION"),
        },
        ..TokenSettings::default()
    }
}

fn read_tagger(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<Tagger> {
    let switch = config.setting("english-pos-tagger").filter(|_| config.is_on("english-pos-tagger"))?;
    if config.files("post-model-path").is_empty() {
        let problem = Problem::new(switch.span, "the tagger has no model, so tokens get no tags");
        diagnostics.warning(problem.help("name the model's file in `post-model-path`"));
    }
    let (_, text) = config.load("post-model-path", sources, diagnostics)?;
    tagger::read(&text).map_err(|problem| diagnostics.error(problem)).ok()
}

fn layout(config: &Config) -> LayoutSettings {
    let switch = config.setting("token-mapping").map_or(config.start, |setting| setting.span);
    let path = |name| {
        let setting = config.setting(name).filter(|setting| !setting.values.is_empty())?;
        Some(PathSetting { features: config.features_or(name, ""), span: setting.span })
    };
    LayoutSettings {
        ty: config.names("token-type").into_iter().next().unwrap_or(("token".to_owned(), switch)),
        form: path("token-form-path").unwrap_or(PathSetting { features: vec!["+FORM".to_owned()], span: switch }),
        from: path("token-from-path"),
        to: path("token-to-path"),
        id: path("token-id-path"),
        tags: path("token-postags-path"),
        probabilities: path("token-posprobs-path"),
        null_types: ["null", "*null*"].map(|default| config.name_or("null-type", default)).into(),
    }
}

/// Reads a regular expression between `^` and `$`, if one comes next. It unifies as `string`.
pub fn pattern(scanner: &mut Scanner) -> Result<Option<Form>, Problem> {
    Ok(scanner.delimited("^", "$")?.map(|_| Form::Type(STRING.into())))
}

/// Notes the text of each regular expression that [`pattern`] has read, for the mapping rules.
pub fn note_expressions(definitions: &mut Definitions, sources: &Sources) {
    let Some(delphin) = &mut definitions.delphin else { return };
    for (form, span) in definitions.syntax.forms() {
        if matches!(form, Form::Type(name) if **name == *STRING) {
            let expression = sources.text(span).strip_prefix('^').and_then(|text| text.strip_suffix('$'));
            delphin.tokens.expressions.extend(expression.map(|expression| (span.start, expression.to_owned())));
        }
    }
}
