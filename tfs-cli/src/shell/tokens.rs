//! `tokens`: shows the tokens of each sentence, before and after token mapping.

mod report;

use report::{Report, Row};
use tfs_parser::internal::{
    BlockValue, Input, ItemId, ItemLattice, Token, Workspace, initial_tokens, map_tokens, mapped_tokens, removed_words,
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
    /// Also show the tokens and the words that were removed, and the rule that made or removed each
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
                fill(&mut report, &mut workspace, input, paths, options.why)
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

/// Takes the input through the stages. After an error the report has those before it.
fn fill<G: Lexicalized>(
    report: &mut Report,
    workspace: &mut Workspace<G>,
    input: Input,
    paths: &[Option<Vec<FeatureId>>],
    why: bool,
) -> Result<(), Error> {
    report.removed = why.then(Vec::new);
    let grammar = workspace.engine.backend.clone();
    let tables = &grammar.tables().tokens;
    report.initial = initial_tokens(tables, workspace, input)?;
    let items = map_tokens(tables, workspace, &report.initial)?;
    report.has_mapping = items.is_some();
    let lattice = match &items {
        Some(items) => mapped_tokens(tables, workspace, items)?,
        None => report.initial.clone(),
    };
    let row = |token: Token| match &items {
        Some(items) => describe(workspace, items, token, paths),
        None => Row { token, values: vec![None; paths.len()], made_by: None, removed_by: None },
    };
    report.mapped = lattice.tokens.iter().cloned().map(row).collect();
    let Some(removed) = &mut report.removed else { return Ok(()) };
    if let (Some(items), Some(layout)) = (&items, &workspace.tables().tokens.layout) {
        for (id, item) in items.items().enumerate().filter(|(_, item)| item.removed_by.is_some()) {
            let token = layout.read(workspace, item.structure.to_vec());
            removed.extend(token.map(|token| row(Token { id: id.0.into(), ..token })));
        }
        removed.sort_by_key(|row| row.token.characters.start);
    }
    report.removed_words = removed_words(workspace, &lattice)?;
    Ok(())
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
