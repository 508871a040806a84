//! What `parse` says of one sentence: a count, a line of JSON or a drawing, and its part of the page.

use std::fmt::Write;

use serde_json::Value;
use tfs_parser::{Error, Lexicalized, Parse, Reading};

use crate::batch::Answer;
use crate::{drawing, html};

/// Readings that are drawn, and that `--json` lists, unless `--results` says otherwise.
const DRAWN_READINGS: usize = 10;
const LISTED_READINGS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Drawing,
    Json,
    Count,
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub format: Format,
    /// How many readings to show.
    pub results: Option<usize>,
    pub has_mrs: bool,
    pub has_page: bool,
    pub expands: bool,
    pub draws_sign: bool,
    pub color: bool,
}

impl Layout {
    pub fn drawn_readings(self) -> usize {
        self.results.unwrap_or(DRAWN_READINGS)
    }
}

pub struct Report<'s> {
    sentence: &'s str,
    layout: Layout,
    /// There is none if the parse has stopped.
    readings: Option<u128>,
    /// How many readings are shown although they could not be counted.
    best_shown: Option<u128>,
    /// Each shown result, as JSON or as a drawing.
    results: Vec<String>,
    pub trees: html::Trees,
    error: Option<Error>,
    pub why: Option<String>,
}

impl<'s> Report<'s> {
    pub fn new<G: Lexicalized>(sentence: &'s str, parse: Result<Parse<G>, Error>, layout: Layout) -> Self {
        let readings = parse.as_ref().ok().map(Parse::count);
        let mut report = Report {
            sentence,
            layout,
            readings,
            best_shown: None,
            results: Vec::new(),
            trees: html::Trees::default(),
            error: None,
            why: None,
        };
        report.error = parse.and_then(|parse| report.show(&parse)).err();
        report
    }

    /// Whether a limit has kept the readings from being counted.
    pub fn is_uncounted(&self) -> bool {
        self.readings.is_none() && matches!(self.error, Some(Error::Limit(_)))
    }

    pub fn lacks_readings(&self) -> bool {
        self.readings.unwrap_or(0) == 0 && self.best_shown.is_none() && !self.is_stopped()
    }

    /// Shows the best readings of a sentence that has too many to count. A count or JSON keeps its error.
    pub fn show_instead<G: Lexicalized>(&mut self, best: &Parse<G>) {
        let is_drawn = self.layout.format == Format::Drawing;
        if (if is_drawn { self.show(best) } else { self.add_to_page(best) }).is_err() {
            return;
        }
        let are_all = best.count() < self.layout.drawn_readings() as u128;
        self.best_shown = Some(best.count()).filter(|_| !are_all);
        if is_drawn {
            self.error = None;
            self.readings = Some(best.count()).filter(|_| are_all);
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.error.as_ref().is_some_and(|error| !matches!(error, Error::UnknownWords(_)))
    }

    fn add_to_page<G: Lexicalized>(&mut self, parse: &Parse<G>) -> Result<(), Error> {
        let shown = if self.layout.has_page { self.layout.drawn_readings() } else { 0 };
        parse.readings().take(shown).try_for_each(|reading| self.trees.add(parse, &reading))
    }

    fn show<G: Lexicalized>(&mut self, parse: &Parse<G>) -> Result<(), Error> {
        self.add_to_page(parse)?;
        match self.layout.format {
            Format::Count => Ok(()),
            Format::Drawing => {
                parse.readings().take(self.layout.drawn_readings()).try_for_each(|reading| self.draw(&reading))
            }
            Format::Json => {
                let most = self.layout.results.unwrap_or(LISTED_READINGS);
                parse.readings().take(most).try_for_each(|reading| self.list(&reading))?;
                if self.layout.results.is_none() && parse.count() > most as u128 {
                    return Err(Error::Limit(format!("the limit of {most} results is reached; --results sets it")));
                }
                Ok(())
            }
        }
    }

    /// A reading's term, or each of its alternatives.
    fn terms<G: Lexicalized>(&self, reading: &Reading<G>) -> Result<Vec<tfs_runtime::Term<G>>, Error> {
        let term = reading.term()?;
        Ok(if self.layout.expands { term.alternatives()? } else { vec![term] })
    }

    fn list<G: Lexicalized>(&mut self, reading: &Reading<G>) -> Result<(), Error> {
        let derivation = Value::from(reading.derivation());
        // Weights have about seven digits, so further ones would be noise.
        let score = Value::from((reading.score() * 1e6).round() / 1e6);
        let result =
            |name, value: Value| format!("{{\"derivation\": {derivation}, \"{name}\": {value}, \"score\": {score}}}");
        if self.layout.has_mrs {
            self.results.push(result("mrs", reading.mrs()?.map(|mrs| mrs.to_string()).into()));
        } else {
            self.results.extend(self.terms(reading)?.iter().map(|term| result("term", term.to_string().into())));
        }
        Ok(())
    }

    fn draw<G: Lexicalized>(&mut self, reading: &Reading<G>) -> Result<(), Error> {
        let mut text = format!("reading {}", self.results.len() + 1);
        if reading.score() != 0.0 {
            _ = write!(text, " (score {:.3})", reading.score());
        }
        _ = write!(text, "\n{}", drawing::tree(&reading.labelled_tree(), self.layout.color));
        if !self.layout.has_mrs || self.layout.draws_sign {
            for term in self.terms(reading)? {
                _ = write!(text, "\n{}\n", term.avm());
            }
        }
        if let Some(mrs) = reading.mrs()? {
            _ = write!(text, "\n{mrs:#}\n");
        }
        self.results.push(text);
        Ok(())
    }

    fn summary(&self) -> String {
        match (self.best_shown, &self.error, self.readings.unwrap_or(0)) {
            (Some(shown), ..) => format!("too many readings to count, of which {shown} are shown"),
            (_, Some(error), _) => format!("error: {error}"),
            (_, None, 0) => "no reading".to_owned(),
            (_, None, 1) => "1 reading".to_owned(),
            (_, None, readings) => format!("{readings} readings"),
        }
    }

    pub fn answer(self) -> Answer {
        let summary = self.summary();
        let readings = self.readings.unwrap_or(0);
        let error = self.error.as_ref().map(Error::to_string);
        let mut answer = Answer { is_error: self.is_stopped(), ..Answer::default() };
        if self.layout.has_page {
            answer.page = self.trees.section(self.sentence, &summary, self.why.as_deref());
        }
        match self.layout.format {
            Format::Json => {
                let (input, results) = (Value::from(self.sentence), self.results.join(", "));
                answer.output = format!("{{\"input\": {input}, \"readings\": {readings}, \"results\": [{results}]");
                for (name, text) in [("error", error), ("why", self.why)] {
                    if let Some(text) = text {
                        _ = write!(answer.output, ", \"{name}\": {}", Value::from(text));
                    }
                }
                answer.output.push('}');
            }
            Format::Count => {
                answer.output = if answer.is_error { "error".to_owned() } else { readings.to_string() };
                answer.message = self.why.or(error.map(|error| format!("error: {error}")));
            }
            Format::Drawing => {
                let shown = self.results.len() as u128;
                let more =
                    if 0 < shown && shown < readings { format!(", of which {shown} are shown") } else { String::new() };
                let sentence = drawing::bold(self.sentence, self.layout.color);
                answer.output = format!("{sentence}: {summary}{more}\n{}", self.why.unwrap_or_default());
                for result in &self.results {
                    _ = write!(answer.output, "\n{result}");
                }
            }
        }
        answer
    }
}
