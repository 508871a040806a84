//! Reads a maximum-entropy model in either of its formats.
//!
//! A line is `(17) [1 (2) ^ subjh hcomp a b] 0.25 ...`, where `(2)` counts the ancestors, or in the older format
//! `[1 hcomp a b] 0.25`. Parameters and the `:begin` and `:end` of sections say nothing that the features do not.

use tfs_parser::internal::ModelBuilder;
use tfs_runtime::internal::Problem;

use super::config::Config;
use super::files::lines;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

/// Labels in one feature.
const MAX_LABELS: usize = 200;

pub fn read(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<ModelBuilder> {
    let (path, span) = config.files("maxent-model").into_iter().next()?;
    if !sources.has_file(&path) {
        diagnostics.warning(Problem::new(span, format!("there is no {}, so readings are not ranked", path.display())));
        return None;
    }
    let (text, base) = sources.load(&path, span, diagnostics)?;
    let mut model = ModelBuilder::default();
    let mut has_features = false;
    for (line, span) in lines(&text, base).filter(|(line, _)| line.trim_start().starts_with(['(', '['])) {
        has_features = true;
        if let Err(message) = add_feature(line, &mut model) {
            diagnostics.warning(Problem::new(span, format!("this feature is left out: {message}")));
        }
    }
    if !has_features {
        diagnostics
            .warning(Problem::new(span, format!("{} has no features, so readings are not ranked", path.display())));
    }
    has_features.then_some(model)
}

fn add_feature(line: &str, model: &mut ModelBuilder) -> Result<(), String> {
    let (_, feature) = line.split_once('[').ok_or("it has no `[`")?;
    let (template, mut rest) = feature.trim_start().split_once(char::is_whitespace).ok_or("it has no template")?;
    // The other templates count things that are no local trees, such as n-grams.
    if !["1", "2"].contains(&template) {
        return Ok(());
    }
    let mut ancestors = 0;
    if let Some((count, after)) = rest.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')')) {
        ancestors = count.trim().parse().map_err(|_| format!("`{count}` is no number of ancestors"))?;
        rest = after;
    }
    let mut labels = Vec::new();
    while let Some(label) = take_label(&mut rest)? {
        labels.push(label);
    }
    if labels.len() <= ancestors || labels.len() > MAX_LABELS {
        return Err(format!("it must have a node after its {ancestors} ancestors, and at most {MAX_LABELS} labels"));
    }
    let weight = rest.split_whitespace().next().unwrap_or_default();
    let number = weight.parse().ok().filter(|weight: &f32| weight.is_finite());
    model.add(&labels, ancestors, number.ok_or_else(|| format!("expected a weight, found `{weight}`"))?);
    Ok(())
}

/// Takes a name, a string with its quotes, or else the `]` that ends the labels.
fn take_label(rest: &mut &str) -> Result<Option<String>, String> {
    let text = rest.trim_start();
    if let Some(after) = text.strip_prefix(']') {
        *rest = after;
        return Ok(None);
    }
    let Some(quoted) = text.strip_prefix('"') else {
        let (name, after) = text.split_at(text.find(|c: char| c.is_whitespace() || c == ']').ok_or("it has no `]`")?);
        *rest = after;
        return Ok(Some(name.to_lowercase()));
    };
    let mut label = String::from('"');
    let mut chars = quoted.chars();
    while let Some(c) = chars.next() {
        label.extend(if c == '\\' { chars.next() } else { Some(c) });
        if c == '"' {
            *rest = chars.as_str();
            return Ok(Some(label));
        }
    }
    Err("a string has no closing `\"`".to_owned())
}
