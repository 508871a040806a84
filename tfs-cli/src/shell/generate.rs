//! `generate`: lists the sentences of each meaning.

use std::fmt::Write;
use std::io;

use serde_json::Value;
use tfs_parser::{Error, Generator, Lexicalized, Realization};

use crate::batch::{Answer, BatchOptions, answer_all};
use crate::lines::Line;
use crate::search::SearchOptions;
use crate::{Stop, drawing, parse};

/// The options of `generate`.
#[derive(clap::Args, Debug)]
pub struct GenerateOptions {
    /// Meanings, each in quotes [default: the lines of standard input]
    meanings: Vec<String>,
    /// Print one line of JSON for each meaning
    #[arg(long)]
    json: bool,
    /// Find only the N best sentences, without the others
    #[arg(long, value_name = "N")]
    best: Option<usize>,
    /// For a meaning with no sentence, tell what nothing covers and what clashed
    #[arg(long)]
    why: bool,
    /// Give the sentences that are consistent with an MRS, even if they say less
    #[arg(long)]
    no_subsumption_test: bool,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    batch: BatchOptions,
}

/// What there is to say of one meaning.
struct Report<'m> {
    meaning: &'m str,
    sentences: Result<Vec<Realization>, Error>,
    why: Option<String>,
}

/// Runs the command.
pub fn generate<G: Lexicalized + Sync>(grammar: &G, options: &GenerateOptions) -> Result<(), Stop> {
    if !grammar.tables().has_words() {
        return Err(parse::no_lexicon());
    }
    generator(grammar, options).map_err(|error| error.to_string())?;
    let color = crate::use_color(&io::stdout());
    answer_all(&options.batch, &options.meanings, &mut io::sink(), &|| {
        let mut generator = generator(grammar, options).expect("it has been made once before");
        Box::new(move |line| {
            let report = report(&mut generator, &line, options);
            let output = if options.json { report.json() } else { report.listing(color) };
            Answer { output, is_error: report.sentences.is_err(), ..Answer::default() }
        })
    })
}

fn generator<G: Lexicalized>(grammar: &G, options: &GenerateOptions) -> Result<Generator<G>, Error> {
    let mut generator = Generator::new(grammar.clone());
    let search = &options.search;
    generator.check()?;
    generator.set_subsumption_test(!options.no_subsumption_test);
    for &optimization in search.switched_off() {
        generator.switch(optimization, false);
    }
    search.set_limits(generator.limits());
    if let Some(roots) = &search.root {
        generator.set_roots(roots)?;
    }
    Ok(generator)
}

fn report<'m, G: Lexicalized>(generator: &mut Generator<G>, line: &'m Line, options: &GenerateOptions) -> Report<'m> {
    let meaning = match line {
        Ok(meaning) => meaning,
        Err(why) => return Report { meaning: "", sentences: Err(Error::Invalid(why.clone())), why: None },
    };
    if meaning.trim().is_empty() {
        return Report { meaning, sentences: Ok(Vec::new()), why: None };
    }
    let sentences = generator.best_description(meaning, options.best.unwrap_or(usize::MAX));
    let needs_why = options.why && sentences.as_ref().is_ok_and(Vec::is_empty);
    let why = needs_why.then(|| generator.why_description(meaning).ok().flatten()).flatten();
    Report { meaning, sentences, why }
}

impl Report<'_> {
    fn json(&self) -> String {
        let result = |sentence: &Realization| {
            let text = Value::from(sentence.text());
            let derivation = Value::from(sentence.derivation());
            let mut json = format!("{{\"text\": {text}, \"derivation\": {derivation}");
            if let Some(mrs) = sentence.mrs() {
                _ = write!(
                    json,
                    ", \"mrs\": {}, \"score\": {}",
                    Value::from(mrs.to_string()),
                    Value::from(sentence.score())
                );
            }
            json + "}"
        };
        let results = Vec::from_iter(self.sentences.iter().flatten().map(result)).join(", ");
        let mut json = format!("{{\"input\": {}, \"results\": [{results}]", Value::from(self.meaning));
        if let Err(error) = &self.sentences {
            _ = write!(json, ", \"error\": {}", Value::from(error.to_string()));
        }
        if let Some(why) = &self.why {
            _ = write!(json, ", \"why\": {}", Value::from(why.as_str()));
        }
        json + "}"
    }

    fn listing(&self, color: bool) -> String {
        let summary = match self.sentences.as_deref() {
            Err(error) => format!("error: {error}"),
            Ok([]) => "no sentence".to_owned(),
            Ok([_]) => "1 sentence".to_owned(),
            Ok(sentences) => format!("{} sentences", sentences.len()),
        };
        let mut listing = format!("{}: {summary}\n", drawing::bold(self.meaning, color));
        for sentence in self.sentences.iter().flatten() {
            _ = writeln!(listing, "  {}", drawing::plain(sentence.text()));
        }
        listing + self.why.as_deref().unwrap_or_default()
    }
}
