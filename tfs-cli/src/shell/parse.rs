//! `parse`: counts, lists or draws the readings of each sentence.

use std::fmt::Write;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use serde_json::Value;
use tfs_parser::{Error, Lexicalized, Limits, Parse, Parser};

use crate::batch::{Answer, BatchOptions, answer_all};
use crate::{Stop, drawing, html};

/// Readings that are drawn, and that `--json` lists, unless `--results` says otherwise.
const DRAWN_READINGS: usize = 10;
const LISTED_READINGS: usize = 10_000;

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
    /// Also write a page with trees whose nodes open their AVMs
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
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

/// Runs the command.
pub fn parse<G: Lexicalized + Sync>(grammar: &G, options: &ParseOptions) -> Result<(), Stop> {
    if !grammar.tables().has_words() {
        return Err(no_lexicon());
    }
    let style = Style { delphin: grammar.tables().is_delphin(), color: crate::use_color(&io::stdout()) };
    html::with_page(options.html.as_deref(), &|page| {
        answer_all(&options.batch, &options.sentences, page, &|| {
            let mut parser = Parser::new(grammar.clone());
            let limits = parser.limits();
            (limits.tokens, limits.edges, limits.time) = (options.max_tokens, options.max_edges, options.timeout);
            limits.memory = options.max_memory.saturating_mul(1 << 20);
            Box::new(move |line| {
                let sentence = line.as_deref().unwrap_or_default();
                let parse = line.as_ref().map_err(|why| Error::Limit(why.clone())).and_then(|line| parser.parse(line));
                let mut report = Report { sentence, ..Report::default() };
                report.error = parse.and_then(|parse| report.fill(&parse, options, style)).err();
                if options.why && report.readings == 0 && !report.is_stopped() {
                    report.why = parser.why(sentence).ok().flatten().map(|explanation| explanation.to_string());
                }
                report.answer(options, style)
            })
        })
    })
}

#[derive(Clone, Copy)]
struct Style {
    delphin: bool,
    color: bool,
}

#[derive(Default)]
struct Report<'s> {
    sentence: &'s str,
    readings: u128,
    /// Each shown result, as JSON or as a drawing.
    results: Vec<String>,
    trees: html::Trees,
    error: Option<Error>,
    why: Option<String>,
}

impl Report<'_> {
    fn is_stopped(&self) -> bool {
        matches!(self.error, Some(Error::Limit(_) | Error::Invalid(_)))
    }

    fn fill<G: Lexicalized>(&mut self, parse: &Parse<G>, options: &ParseOptions, style: Style) -> Result<(), Error> {
        self.readings = parse.count();
        for reading in
            parse.readings().take(options.html.as_ref().map_or(0, |_| options.results.unwrap_or(DRAWN_READINGS)))
        {
            self.trees.add(parse, &reading)?;
        }
        let most = options.results.unwrap_or(if options.json { LISTED_READINGS } else { DRAWN_READINGS });
        for (index, reading) in parse.readings().take(if options.count { 0 } else { most }).enumerate() {
            let mrs = if style.delphin { reading.mrs()? } else { None };
            let mut terms =
                Vec::from_iter((!style.delphin || options.avm && !options.json).then(|| reading.term()).transpose()?);
            if options.expand && !style.delphin {
                terms = terms[0].alternatives()?;
            }
            if options.json {
                let result = |name, value: Value| {
                    format!("{{\"derivation\": {}, \"{name}\": {value}}}", Value::from(reading.derivation()))
                };
                self.results.extend(style.delphin.then(|| result("mrs", mrs.map(|mrs| mrs.to_string()).into())));
                self.results.extend(terms.iter().map(|term| result("term", term.to_string().into())));
            } else {
                let tree = drawing::tree(&reading.labelled_tree(), style.color);
                let parts = terms.iter().map(|term| format!("{term:#}")).chain(mrs.map(|mrs| format!("{mrs:#}")));
                self.results.push(
                    parts.fold(format!("reading {}\n{tree}", index + 1), |text, part| text + "\n" + &part + "\n"),
                );
            }
        }
        if options.json && options.results.is_none() && self.readings > most as u128 {
            return Err(Error::Limit(format!("the limit of {most} results is reached; --results sets it")));
        }
        Ok(())
    }

    fn answer(self, options: &ParseOptions, style: Style) -> Answer {
        let (is_error, error) = (self.is_stopped(), self.error.as_ref().map(Error::to_string));
        let summary = match (&error, self.readings) {
            (Some(error), _) => format!("error: {error}"),
            (None, 0) => "no reading".to_owned(),
            (None, 1) => "1 reading".to_owned(),
            (None, readings) => format!("{readings} readings"),
        };
        let mut answer = Answer { is_error, ..Answer::default() };
        if options.html.is_some() {
            answer.page = self.trees.section(self.sentence, &summary, self.why.as_deref());
        }
        if options.json {
            let (input, results) = (Value::from(self.sentence), self.results.join(", "));
            answer.output = format!("{{\"input\": {input}, \"readings\": {}, \"results\": [{results}]", self.readings);
            for (name, text) in [("error", error), ("why", self.why)] {
                text.into_iter().for_each(|text| _ = write!(answer.output, ", \"{name}\": {}", Value::from(text)));
            }
            answer.output.push('}');
        } else if options.count {
            answer.output = if is_error { "error".to_owned() } else { self.readings.to_string() };
            answer.message = self.why.or(error.map(|_| summary));
        } else {
            let shown = self.results.len() as u128;
            let more = if 0 < shown && shown < self.readings {
                format!(", of which {shown} are shown")
            } else {
                String::new()
            };
            answer.output = format!(
                "{}: {summary}{more}\n{}",
                drawing::bold(self.sentence, style.color),
                self.why.unwrap_or_default()
            );
            self.results.iter().for_each(|result| _ = write!(answer.output, "\n{result}"));
        }
        answer
    }
}
