//! `parse`: counts, lists or draws the readings of each sentence.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tfs_parser::{Error, Lexicalized, Limits, Optimization, Parser};

use crate::batch::{Answer, BatchOptions, answer_all};
use crate::lines::Line;
use crate::report::{Format, Layout, Report};
use crate::{Stop, html};

/// The options of `parse`.
#[derive(clap::Args, Debug)]
pub struct ParseOptions {
    /// Sentences, each in quotes [default: the lines of standard input]
    sentences: Vec<String>,
    /// Print one line of JSON for each sentence
    #[arg(long, conflicts_with = "count")]
    json: bool,
    /// Print only the exact number of readings
    #[arg(long)]
    count: bool,
    /// Read each line as a lattice of YY tokens
    #[arg(long)]
    yy: bool,
    /// Find only the N best readings, without the others
    #[arg(long, value_name = "N", conflicts_with = "count")]
    best: Option<usize>,
    /// Replace the grammar's roots by these instances, or by this description
    #[arg(long, value_name = "ROOTS")]
    root: Option<String>,
    /// Give one result for each disjunction-free alternative of a reading
    #[arg(long)]
    expand: bool,
    /// How many readings to show [default: 10, or 10000 with --json]
    #[arg(long, short = 'n', value_name = "N")]
    results: Option<usize>,
    /// Also draw the whole sign for a DELPH-IN grammar, and not only its MRS
    #[arg(long)]
    avm: bool,
    /// For a sentence with no reading, tell what was found and what clashed
    #[arg(long)]
    why: bool,
    /// Also write a page with the trees, their AVMs and MRSs, and the chart
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Switch every optimization off; the readings stay the same
    #[arg(long)]
    reference: bool,
    /// Switch one optimization off
    #[arg(long, value_name = "OPTIMIZATION", value_delimiter = ',', value_parser = optimization(), hide_short_help = true)]
    without: Vec<Optimization>,
    /// For each sentence, tell how many calls of `unify_type` there were, and how many had no code of their own
    #[arg(long, hide = true)]
    census: bool,
    /// Limit on the tokens of a sentence
    #[arg(long, value_name = "N", default_value_t = Limits::default().tokens)]
    max_tokens: usize,
    /// Limit on the edges for a sentence
    #[arg(long, value_name = "N", default_value_t = Limits::default().edges)]
    max_edges: usize,
    /// Limit on the memory for a sentence
    #[arg(long, value_name = "MB", default_value_t = Limits::default().memory >> 20)]
    max_memory: usize,
    /// Limit on the time for a sentence
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    #[command(flatten)]
    batch: BatchOptions,
}

fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds".to_owned())
}

pub fn no_lexicon() -> Stop {
    Stop::Message("the grammar has no lexicon to parse with; add entries such as `word ---> Description.`".to_owned())
}

fn optimization() -> impl TypedValueParser<Value = Optimization> {
    let named =
        |name: String| Optimization::ALL.iter().copied().find(|it| it.name() == name).expect("clap has checked it");
    PossibleValuesParser::new(Optimization::ALL.iter().map(|it| it.name())).map(named)
}

/// Runs the command.
pub fn parse<G: Lexicalized + Sync>(grammar: &G, options: &ParseOptions) -> Result<(), Stop> {
    if !grammar.tables().has_words() {
        return Err(no_lexicon());
    }
    if options.root.is_some() {
        options.parser(grammar).map_err(|error| error.to_string())?;
    }
    let layout = Layout {
        format: if options.json {
            Format::Json
        } else if options.count {
            Format::Count
        } else {
            Format::Drawing
        },
        results: options.results.or(options.best),
        has_mrs: grammar.tables().semantics.is_some(),
        has_page: options.html.is_some(),
        expands: options.expand,
        draws_sign: options.avm,
        color: crate::use_color(&io::stdout()),
    };
    html::with_page(options.html.as_deref(), &|page| {
        answer_all(&options.batch, &options.sentences, page, &|| {
            let mut parser = options.parser(grammar).expect("the roots have been read before");
            Box::new(move |line| answer(&mut parser, &line, options, layout))
        })
    })
}

impl ParseOptions {
    fn parser<G: Lexicalized>(&self, grammar: &G) -> Result<Parser<G>, Error> {
        let mut parser = if self.reference { Parser::reference(grammar.clone()) } else { Parser::new(grammar.clone()) };
        for &optimization in &self.without {
            parser.switch(optimization, false);
        }
        parser.read_yy(self.yy);
        let limits = parser.limits();
        limits.tokens = self.max_tokens;
        limits.edges = self.max_edges;
        limits.memory = self.max_memory.saturating_mul(1 << 20);
        limits.time = self.timeout;
        if let Some(roots) = &self.root {
            parser.set_roots(roots)?;
        }
        Ok(parser)
    }
}

fn answer<G: Lexicalized>(parser: &mut Parser<G>, line: &Line, options: &ParseOptions, layout: Layout) -> Answer {
    let sentence = match line {
        Ok(sentence) => sentence,
        Err(why) => return Report::new::<G>("", Err(Error::Invalid(why.clone())), layout).answer(),
    };
    *parser.census() = options.census.then(Default::default);
    let parse = match options.best {
        Some(most) => parser.best(sentence, most),
        None => parser.parse(sentence),
    };
    let mut report = Report::new(sentence, parse, layout);
    let shows_readings = layout.format == Format::Drawing || layout.has_page;
    if shows_readings
        && options.best.is_none()
        && report.is_uncounted()
        && let Ok(best) = parser.best(sentence, layout.drawn_readings())
    {
        report.show_instead(&best);
    }
    if options.why && report.lacks_readings() {
        report.why = parser.why(sentence).ok().flatten().map(|explanation| explanation.to_string());
    }
    if layout.has_page && !report.is_stopped() {
        report.trees.add_chart(parser, sentence);
    }
    let mut answer = report.answer();
    if let Some(census) = parser.census() {
        answer.message = Some(format!(
            "unify_type: {} calls, {} by template",
            census.calls,
            census.by_template.values().sum::<u64>()
        ));
    }
    answer
}
