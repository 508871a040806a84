//! What `tokens` has found for one sentence, as JSON or as tables.

use serde_json::Value;
use tfs_parser::internal::{Lattice, RemovedWord, Token};

/// A token as it is shown.
pub struct Row {
    pub token: Token,
    /// The type or the string at each path.
    pub values: Vec<Option<String>>,
    pub made_by: Option<String>,
    pub removed_by: Option<String>,
}

#[derive(Default)]
pub struct Report {
    pub initial: Lattice,
    pub mapped: Vec<Row>,
    pub has_mapping: bool,
    /// Present with `--why`. The vertices of these tokens may be gone.
    pub removed: Option<Vec<Row>>,
    pub removed_words: Vec<RemovedWord>,
}

impl Report {
    pub fn json(&self, input: &str, error: Option<&str>) -> String {
        let initial = self.initial.tokens.iter().map(|token| {
            let tags = token.tags.iter().map(|tag| {
                let probability = Value::from(tag.probability.parse::<f64>().ok());
                object([("tag", text(&tag.name)), ("probability", probability.to_string())])
            });
            object(vertex_fields(token).into_iter().chain(token_fields(token)).chain([("tags", array(tags))]))
        });
        let row_fields = |row: &Row| {
            let mut fields = Vec::from(token_fields(&row.token));
            fields.push(("values", Value::from(row.values.clone()).to_string()));
            if self.removed.is_some() {
                fields.push(("made_by", Value::from(row.made_by.clone()).to_string()));
                fields.extend(row.removed_by.as_ref().map(|rule| ("removed_by", text(rule))));
            }
            fields
        };
        let mapped = self.mapped.iter().map(|row| object(vertex_fields(&row.token).into_iter().chain(row_fields(row))));
        let mut fields = vec![("input", text(input)), ("tokens", array(initial)), ("mapped", array(mapped))];
        fields.extend(self.removed.as_ref().map(|rows| ("removed", array(rows.iter().map(row_fields).map(object)))));
        if self.removed.is_some() {
            fields.push(("removed_words", array(self.removed_words.iter().map(word_object))));
        }
        fields.extend(error.map(|error| ("error", text(error))));
        object(fields)
    }

    pub fn tables(&self, input: &str, paths: &[String]) -> String {
        let vertices = |token: &Token| format!("{}-{}", token.start.0, token.end.0);
        let initial = self.initial.tokens.iter().map(|token| {
            let tags: Vec<_> = token.tags.iter().map(|tag| format!("{} {}", tag.name, tag.probability)).collect();
            vec![vertices(token), characters(token), token.form.clone(), tags.join(", ")]
        });
        let mut output = format!("{input}\n{}", table("tokens", &["vertices", "characters", "form", "tags"], initial));
        let mut headings = vec!["vertices", "characters", "form"];
        headings.extend(paths.iter().map(String::as_str).chain(["made by", "removed by"]));
        let cells = |row: &Row| {
            let place = if row.removed_by.is_some() { String::new() } else { vertices(&row.token) };
            let mut cells = vec![place, characters(&row.token), row.token.form.clone()];
            cells.extend(row.values.iter().map(|value| value.as_deref().unwrap_or("(absent)").to_owned()));
            if self.removed.is_some() {
                cells.extend([&row.made_by, &row.removed_by].map(|rule| rule.clone().unwrap_or_default()));
            }
            cells
        };
        if self.has_mapping {
            output += &table("after token mapping", &headings, self.mapped.iter().map(cells));
            if let Some(removed) = &self.removed {
                output += &table("removed by token mapping", &headings, removed.iter().map(cells));
            }
        }
        if !self.removed_words.is_empty() {
            let headings = ["vertices", "form", "entry", "lexical rules", "removed by"];
            output += &table("removed words", &headings, self.removed_words.iter().map(word_cells));
        }
        output
    }
}

fn characters(token: &Token) -> String {
    let [from, to] = token.span();
    format!("<{from}:{to}>")
}

fn vertex_fields(token: &Token) -> [(&'static str, String); 2] {
    [("start", token.start.0.to_string()), ("end", token.end.0.to_string())]
}

fn token_fields(token: &Token) -> [(&'static str, String); 3] {
    let [from, to] = token.span();
    [("from", from.to_string()), ("to", to.to_string()), ("form", text(&token.form))]
}

fn word_object(word: &RemovedWord) -> String {
    object([
        ("start", word.start.to_string()),
        ("end", word.end.to_string()),
        ("form", text(&word.text)),
        ("entry", text(&word.entry)),
        ("rules", array(word.rules.iter().map(|rule| text(rule)))),
        ("removed_by", text(&word.cause)),
    ])
}

fn word_cells(word: &RemovedWord) -> Vec<String> {
    let vertices = format!("{}-{}", word.start, word.end);
    vec![vertices, word.text.clone(), word.entry.clone(), word.rules.join(" "), word.cause.clone()]
}

fn text(text: &str) -> String {
    Value::from(text).to_string()
}

fn array(elements: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(elements).join(", "))
}

/// An object whose keys stay in the given order.
fn object(fields: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let fields: Vec<_> = fields.into_iter().map(|(key, value)| format!("\"{key}\": {value}")).collect();
    format!("{{{}}}", fields.join(", "))
}

/// Aligns rows below a title. A column that is empty in all of them is left out.
fn table(title: &str, headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut rows: Vec<_> = rows.collect();
    if rows.is_empty() {
        return format!("{title}: none\n");
    }
    let columns: Vec<_> = (0..rows[0].len()).filter(|&column| rows.iter().any(|row| !row[column].is_empty())).collect();
    rows.insert(0, headings.iter().map(|&heading| heading.to_owned()).collect());
    let width = |&column: &usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = columns.iter().map(width).collect();
    let mut output = format!("{title}:\n");
    for row in &rows {
        let padded = |(&column, width): (&usize, &usize)| {
            format!("  {}{}", row[column], " ".repeat(width - row[column].chars().count()))
        };
        output += String::from_iter(columns.iter().zip(&widths).map(padded)).trim_end();
        output.push('\n');
    }
    output
}
