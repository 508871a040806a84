//! What [incr tsdb()] records of one input: the fields that `tfs-ace` prints, and that `tfs test` stores in a profile.

mod derivation;
pub mod generation;
mod notation;
mod parsing;

use std::fmt;
use std::time::Duration;

use tfs_parser::internal::{Lattice, ParserTables};
use tfs_parser::{Error, Lexicalized};

pub use derivation::{Dialect, Udx};
pub use notation::quoted;
pub use parsing::{Recorder, Wanted};

use crate::ordered::Output;

/// The value of a field. It displays as it stands in a profile, before escapes.
pub enum Value {
    /// A number, or a Lisp expression.
    Bare(String),
    /// A string, which Lisp has in quotes.
    Text(String),
}

impl Value {
    /// A number, or a Lisp expression.
    pub fn bare(value: impl ToString) -> Value {
        Value::Bare(value.to_string())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Value::Bare(text) | Value::Text(text)) = self;
        f.write_str(text)
    }
}

/// Values under the names of their columns.
pub type Fields = Vec<(&'static str, Value)>;

/// A reading or a realization, with those of its parts that were asked for.
#[derive(Default)]
pub struct Analysis {
    /// The generated sentence.
    pub surface: Option<String>,
    /// In UDF or UDX.
    pub derivation: Option<String>,
    /// In SimpleMRS.
    pub mrs: Option<String>,
    /// The labelled tree.
    pub tree: Option<String>,
    /// By the grammar's model.
    pub score: f64,
    /// Among the readings of its sentence.
    pub probability: Option<f64>,
}

impl Analysis {
    /// A row of the table `result`.
    pub fn into_fields(self, id: usize) -> Fields {
        let texts =
            [("surface", self.surface), ("derivation", self.derivation), ("mrs", self.mrs), ("tree", self.tree)];
        let mut fields = vec![("result-id", Value::bare(id))];
        fields.extend(texts.into_iter().filter_map(|(name, text)| Some((name, Value::Text(text?)))));
        let score = format!("{:.6}", self.score);
        fields.push(match self.probability {
            Some(probability) => {
                ("flags", Value::Bare(format!("((:ascore . {score}) (:probability . {probability:.6}))")))
            }
            None => ("score", Value::Bare(score)),
        });
        fields
    }

    fn bytes(&self) -> usize {
        let texts = [&self.surface, &self.derivation, &self.mrs, &self.tree];
        size_of::<Analysis>() + texts.into_iter().flatten().map(String::len).sum::<usize>()
    }
}

/// The answer to one input. After a limit it may have both results and an error.
#[derive(Default)]
pub struct Response {
    /// The sentence, the YY lattice or the MRS.
    pub input: String,
    /// The tokens before token mapping, if they were asked for.
    pub initial_tokens: Option<Lattice>,
    /// The tokens after token mapping, if they were asked for.
    pub mapped_tokens: Option<Lattice>,
    /// The position and the form of each token that has no word.
    pub gaps: Vec<(usize, String)>,
    /// Best first.
    pub results: Vec<Analysis>,
    /// The edges that were built.
    pub edges: usize,
    /// The bytes of those edges.
    pub memory: usize,
    /// On the wall clock.
    pub time: Duration,
    /// What has kept some or all results from being found.
    pub error: Option<Error>,
}

impl Response {
    /// The part of a row of the table `parse` that says what was found.
    pub fn findings(&self) -> Fields {
        let mut fields = Fields::new();
        for (count, name, lattice) in
            [("ninputs", "p-input", &self.initial_tokens), ("ntokens", "p-tokens", &self.mapped_tokens)]
        {
            if let Some(lattice) = lattice {
                fields.extend([(count, Value::bare(lattice.tokens.len())), (name, Value::Text(notation::yy(lattice)))]);
            }
        }
        fields.extend([("readings", Value::bare(self.results.len())), ("pedges", Value::bare(self.edges))]);
        fields
    }

    /// The part of that row that says what it has cost.
    pub fn costs(&self) -> Fields {
        let times = ["total", "treal", "tcpu"].map(|name| (name, Value::bare(self.time.as_millis())));
        times.into_iter().chain([("others", Value::bare(self.memory))]).collect()
    }
}

impl Output for Response {
    fn bytes(&self) -> usize {
        self.input.len() + self.results.iter().map(Analysis::bytes).sum::<usize>()
    }
}

/// The part of a row of the table `run` that describes the grammar.
pub fn run_fields(grammar: &impl Lexicalized) -> Fields {
    let ParserTables { version, rules, lexicon, .. } = grammar.tables();
    let lexical_rules = rules.iter().filter(|rule| rule.lexical).count();
    vec![
        ("platform", Value::Text(concat!("tfs ", env!("CARGO_PKG_VERSION")).to_owned())),
        ("grammar", Value::Text(version.as_deref().unwrap_or("unknown").to_owned())),
        ("avms", Value::bare(grammar.signature().type_count())),
        ("lexicon", Value::bare(lexicon.names.len() as usize - lexicon.generics.len())),
        ("lrules", Value::bare(lexical_rules)),
        ("rules", Value::bare(rules.len() - lexical_rules)),
    ]
}
