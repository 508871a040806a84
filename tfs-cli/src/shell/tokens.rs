//! `tokens`: shows the tokens of each sentence, before and after token mapping.

use serde_json::Value;
use tfs_parser::internal::{
    BlockValue, Input, ItemId, ItemLattice, Lattice, Token, Workspace, initial_tokens, map_tokens, mapped_tokens,
};
use tfs_parser::{Error, Lexicalized, Limits};
use tfs_runtime::internal::{FeatureId, Signature, nearest};

use crate::Stop;
use crate::batch::{Answer, BatchOptions, answer_all};

/// The options of `tokens`.
#[derive(clap::Args, Debug)]
pub struct TokensOptions {
    /// Sentences, each in quotes [default: the lines of standard input]
    sentences: Vec<String>,
    /// Print one line of JSON for each sentence
    #[arg(long)]
    json: bool,
    /// Read each line as a lattice of YY tokens
    #[arg(long)]
    yy: bool,
    /// Also show the value at this path of each mapped token, as in +TRAIT.+UW
    #[arg(long = "path", value_name = "PATH", allow_hyphen_values = true)]
    paths: Vec<String>,
    /// Also show the tokens that mapping removed, and the rules that made and removed each token
    #[arg(long)]
    why: bool,
    /// Limit on the tokens of a sentence
    #[arg(long, value_name = "N", default_value_t = Limits::default().tokens)]
    max_tokens: usize,
    #[command(flatten)]
    batch: BatchOptions,
}

/// Runs the command.
pub fn tokens<G: Lexicalized + Sync>(grammar: &G, options: &TokensOptions) -> Result<(), Stop> {
    let paths: &Vec<_> = &options.paths.iter().map(|path| resolve(grammar.signature(), path)).collect();
    let mut limits = Limits::default();
    limits.tokens = options.max_tokens;
    answer_all(&options.batch, &options.sentences, &mut std::io::sink(), &|| {
        let mut workspace = Workspace::new(grammar.clone());
        Box::new(move |line| {
            workspace.begin_sentence(limits);
            let mut report = Report::default();
            let filled = line.clone().map_err(Error::Invalid).and_then(|line| {
                let input = if options.yy { Input::Yy(&line) } else { Input::Text(&line) };
                report.fill(&mut workspace, input, paths, options.why)
            });
            let error = filled.err().map(|error| error.to_string());
            let input = line.unwrap_or_default();
            let output = if options.json {
                report.json(&input, error.as_deref())
            } else {
                report.tables(&input, &options.paths)
            };
            Answer { output, is_error: error.is_some(), message: error, ..Answer::default() }
        })
    })
}

/// The features of a path. One that the grammar lacks draws a warning, and no token has the path.
fn resolve(signature: &Signature, path: &str) -> Option<Vec<FeatureId>> {
    let feature = |name: &str| {
        let name = name.to_uppercase();
        let feature = signature.features.find(&name);
        if feature.is_none() {
            let near = nearest(&name, signature.features.iter());
            let hint = near.first().map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
            crate::tell(&format!("warning: the grammar has no feature `{name}`{hint}\n"));
        }
        feature
    };
    path.split(['.', ' ']).filter(|name| !name.is_empty()).map(feature).collect()
}

/// A token as it is shown.
struct Row {
    token: Token,
    /// The type or the string at each path.
    values: Vec<Option<String>>,
    made_by: Option<String>,
    removed_by: Option<String>,
}

#[derive(Default)]
struct Report {
    initial: Lattice,
    mapped: Vec<Row>,
    has_mapping: bool,
    /// Present with `--why`. The vertices of these tokens may be gone.
    removed: Option<Vec<Row>>,
}

impl Report {
    fn fill<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        input: Input,
        paths: &[Option<Vec<FeatureId>>],
        why: bool,
    ) -> Result<(), Error> {
        self.removed = why.then(Vec::new);
        self.initial = initial_tokens(workspace, input)?;
        let Some(items) = map_tokens(workspace, &self.initial)? else {
            let row = |token: &Token| Row {
                token: token.clone(),
                values: vec![None; paths.len()],
                made_by: None,
                removed_by: None,
            };
            self.mapped = self.initial.tokens.iter().map(row).collect();
            return Ok(());
        };
        self.has_mapping = true;
        let row = |token: &Token| describe(workspace, &items, token.clone(), paths);
        self.mapped = mapped_tokens(workspace, &items)?.tokens.iter().map(row).collect();
        if let (Some(removed), Some(layout)) = (&mut self.removed, &workspace.tables().tokens.layout) {
            for (id, item) in items.items().enumerate().filter(|(_, item)| item.removed_by.is_some()) {
                let token = layout.read(workspace, item.structure.to_vec());
                removed.extend(token.map(|token| row(&Token { id: id.0.into(), ..token })));
            }
            removed.sort_by_key(|row| row.token.characters.start);
        }
        Ok(())
    }

    fn json(&self, input: &str, error: Option<&str>) -> String {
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
        fields.extend(error.map(|error| ("error", text(error))));
        object(fields)
    }

    fn tables(&self, input: &str, paths: &[String]) -> String {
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
        output
    }
}

/// The row of a token whose id is its number among the items.
fn describe<G: Lexicalized>(
    workspace: &Workspace<G>,
    items: &ItemLattice,
    token: Token,
    paths: &[Option<Vec<FeatureId>>],
) -> Row {
    let signature = workspace.engine.signature();
    let root = BlockValue::root(signature, &token.structure, workspace.base);
    let value = |path: &Option<Vec<FeatureId>>| {
        let ty = root.at(path.as_ref()?)?.ty();
        let text = workspace.engine.strings.text(signature, ty);
        Some(text.map_or_else(|| signature.types.get(ty).to_owned(), |text| format!("\"{text}\"")))
    };
    let item = &items.items()[ItemId(token.id as u32)];
    let name = |rule| workspace.tables().tokens.token_mapping.rules[rule].name.clone();
    Row {
        values: paths.iter().map(value).collect(),
        made_by: item.added_by.map(|addition| name(addition.rule)),
        removed_by: item.removed_by.map(name),
        token,
    }
}

fn span(token: &Token) -> [i64; 2] {
    if token.lacks_characters { [-1, -1] } else { [token.characters.start as i64, token.characters.end as i64] }
}

fn characters(token: &Token) -> String {
    let [from, to] = span(token);
    format!("<{from}:{to}>")
}

fn vertex_fields(token: &Token) -> [(&'static str, String); 2] {
    [("start", token.start.0.to_string()), ("end", token.end.0.to_string())]
}

fn token_fields(token: &Token) -> [(&'static str, String); 3] {
    let [from, to] = span(token);
    [("from", from.to_string()), ("to", to.to_string()), ("form", text(&token.form))]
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
