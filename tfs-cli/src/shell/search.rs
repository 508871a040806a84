//! The options that a parser and a generator have in common.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tfs_parser::{Limits, Optimization};

/// The roots, the optimizations and the limits.
#[derive(clap::Args, Debug)]
pub struct SearchOptions {
    /// Replace the grammar's roots by these instances, or by this description
    #[arg(long, value_name = "ROOTS")]
    pub root: Option<String>,
    /// Switch every optimization off; the results stay the same
    #[arg(long)]
    reference: bool,
    /// Switch one optimization off
    #[arg(long, value_name = "OPTIMIZATION", value_delimiter = ',', value_parser = optimization(), hide_short_help = true)]
    without: Vec<Optimization>,
    /// Limit on the tokens of a sentence
    #[arg(long, value_name = "N", default_value_t = Limits::default().tokens)]
    max_tokens: usize,
    /// Limit on the edges for an input
    #[arg(long, value_name = "N", default_value_t = Limits::default().edges)]
    max_edges: usize,
    /// Limit on the memory for an input
    #[arg(long, value_name = "MB", default_value_t = Limits::default().memory >> 20)]
    max_memory: usize,
    /// Limit on the time for an input
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

impl SearchOptions {
    pub fn switched_off(&self) -> &[Optimization] {
        if self.reference { Optimization::ALL } else { &self.without }
    }

    pub fn set_limits(&self, limits: &mut Limits) {
        limits.tokens = self.max_tokens;
        limits.edges = self.max_edges;
        limits.memory = self.max_memory.saturating_mul(1 << 20);
        limits.time = self.timeout;
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds".to_owned())
}

fn optimization() -> impl TypedValueParser<Value = Optimization> {
    let named =
        |name: String| Optimization::ALL.iter().copied().find(|it| it.name() == name).expect("clap has checked it");
    PossibleValuesParser::new(Optimization::ALL.iter().map(|it| it.name())).map(named)
}
