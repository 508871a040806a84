//! Compiles what takes a DELPH-IN grammar's input to its tokens, and its lexical filtering rules.

pub mod mapping;
mod position;
mod texts;

use tfs_parser::internal::{ListFeatures, TokenLayout, TokenTables};
use tfs_runtime::internal::{FeatureId, Problem, Signature};

use crate::definitions::{Delphin, LayoutSettings, PathSetting};
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::workbench::Workbench;

pub fn build(
    bench: &mut Workbench,
    delphin: &Delphin,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> TokenTables {
    let settings = &delphin.tokens;
    let layout = settings.layout.as_ref().and_then(|settings| layout(bench.engine.signature(), settings, diagnostics));
    let mut compile = |status| mapping::compile(bench, delphin, status, routines, diagnostics);
    TokenTables {
        repp: settings.repp.clone(),
        tagger: settings.tagger.clone(),
        token_mapping: layout.as_ref().map(|_| compile("token-mapping-rule")).unwrap_or_default(),
        lexical_filtering: compile("lexical-filtering-rule"),
        layout,
        ..TokenTables::default()
    }
}

/// Tokens go without what the grammar has no type or feature for, and without a type or a form they have no structure.
fn layout(signature: &Signature, settings: &LayoutSettings, diagnostics: &mut Diagnostics) -> Option<TokenLayout> {
    let (name, span) = &settings.ty;
    let Some(ty) = signature.types.find(name) else {
        let problem = Problem::new(*span, format!("there is no type `{name}`, so token mapping is off"));
        diagnostics.warning(problem.help("`token-type` names the type of tokens"));
        return None;
    };
    let form = resolve(signature, &settings.form, "token mapping is off", diagnostics)?;
    let mut optional =
        |path: &Option<PathSetting>| resolve(signature, path.as_ref()?, "tokens lack this path", diagnostics);
    Some(TokenLayout {
        ty,
        form,
        from: optional(&settings.from),
        to: optional(&settings.to),
        id: optional(&settings.id),
        tags: optional(&settings.tags),
        probabilities: optional(&settings.probabilities),
        lists: list_features(signature, settings),
    })
}

fn resolve(
    signature: &Signature,
    path: &PathSetting,
    consequence: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<FeatureId>> {
    let features: Result<_, _> = path.features.iter().map(|name| signature.features.find(name).ok_or(name)).collect();
    let problem = |name| Problem::new(path.span, format!("there is no feature `{name}`, so {consequence}"));
    features.map_err(|name| diagnostics.warning(problem(name))).ok()
}

fn list_features(signature: &Signature, settings: &LayoutSettings) -> Option<ListFeatures> {
    let feature = |name| signature.features.find(name);
    Some(ListFeatures {
        first: feature("FIRST")?,
        rest: feature("REST")?,
        null: settings.null_types.iter().find_map(|name| signature.types.find(name))?,
        ends: feature("LIST").zip(feature("LAST")).map(Into::into),
    })
}
