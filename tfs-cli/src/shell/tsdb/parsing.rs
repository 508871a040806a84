//! Parses an input, and writes down its response.

use std::time::Instant;

use tfs_parser::internal::{Id, Input, Lattice, Token, initial_tokens};
use tfs_parser::{Error, Lexicalized, Limits, Parse, Parser, Reading};

use super::notation::labelled_tree;
use super::{Analysis, Dialect, Response};
use crate::lines::Line;

/// The best readings that are given of a sentence that has too many to unpack them all.
const READINGS_AFTER_LIMIT: usize = 1000;

/// What a response is to have.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// Only so many of the best readings.
    pub best: Option<usize>,
    /// Whether a lexical entry to which no rule has applied is left out, as in ACE.
    pub drops_bare_entries: bool,
    /// Whether inputs are YY lattices.
    pub reads_yy: bool,
    /// A limit on the tokens of one path through the lattice.
    pub max_words: Option<usize>,
    /// Whether to keep the tokens.
    pub tokens: bool,
    /// Whether results have a derivation.
    pub derivation: bool,
    /// Whether results have a labelled tree.
    pub tree: bool,
    /// Whether results have an MRS.
    pub mrs: bool,
    /// Whether that MRS has a line for each relation.
    pub breaks_lines: bool,
    /// Whether results have a probability.
    pub probability: bool,
}

impl Wanted {
    /// All that a profile has columns for.
    pub const PROFILE: Wanted = Wanted {
        best: None,
        drops_bare_entries: false,
        reads_yy: false,
        max_words: None,
        tokens: true,
        derivation: true,
        tree: true,
        mrs: true,
        breaks_lines: false,
        probability: true,
    };
}

/// One thread's parser.
pub struct Recorder<'a, G> {
    /// It is switched to YY if that is wanted.
    pub parser: Parser<G>,
    /// How it writes derivations.
    pub dialect: &'a Dialect<'a>,
    /// What it writes down.
    pub wanted: Wanted,
}

impl<G: Lexicalized> Recorder<'_, G> {
    /// The response to a line.
    pub fn respond(&mut self, line: Line) -> Response {
        let started = Instant::now();
        let mut response = Response::default();
        let outcome = line.map_err(Error::Invalid).and_then(|input| {
            response.input = input;
            self.fill(&mut response, started)
        });
        Response { error: outcome.err(), time: started.elapsed(), ..response }
    }

    /// The tokens of an input before token mapping.
    ///
    /// # Errors
    /// If it is no valid lattice, or a limit is reached.
    pub fn tokenize(&mut self, input: &str) -> Result<Lattice, Error> {
        let limits = *self.parser.limits();
        let workspace = &mut self.parser.stages().workspace;
        let grammar = workspace.engine.backend.clone();
        workspace.begin_sentence(limits);
        if self.wanted.reads_yy {
            return initial_tokens(&grammar.tables().tokens, workspace, Input::Yy(input));
        }
        initial_tokens(&grammar.tables().tokens, workspace, Input::Text(input))
    }

    fn fill(&mut self, response: &mut Response, started: Instant) -> Result<(), Error> {
        if self.wanted.tokens || self.wanted.max_words.is_some() {
            let words = response.initial_tokens.insert(self.tokenize(&response.input)?).end.index();
            if self.wanted.max_words.is_some_and(|most| words > most) {
                return Err(Error::Limit("too many words".to_owned()));
            }
        }
        self.parser.read_yy(self.wanted.reads_yy);
        self.parser.stages().lattice = Lattice::default();
        let mut outcome = self.list(response, self.wanted.best, started);
        if self.wanted.best.is_none() && response.results.is_empty() && matches!(outcome, Err(Error::Limit(_))) {
            self.list_after_limit(response, started);
        } else if outcome.is_ok() && self.wanted.best.is_some_and(|best| self.may_lack_readings(response, best)) {
            outcome = self.list(response, None, started);
        }
        self.note_chart(response, &outcome);
        outcome
    }

    /// Whether a bare entry may have taken the place of one of the best readings.
    fn may_lack_readings(&mut self, response: &Response, best: usize) -> bool {
        let stages = self.parser.stages();
        let spans_input = |start: usize, end| start == 0 && end == stages.lattice.end;
        self.wanted.drops_bare_entries
            && response.results.len() < best
            && stages.lexemes.all.iter().any(|lexeme| spans_input(lexeme.start.index(), lexeme.end))
    }

    /// Selective unpacking may succeed in the time that is left. The response keeps its error in any case.
    fn list_after_limit(&mut self, response: &mut Response, started: Instant) {
        let limits = *self.parser.limits();
        self.parser.limits().time = limits.time.saturating_sub(started.elapsed());
        _ = self.list(response, Some(READINGS_AFTER_LIMIT), Instant::now());
        *self.parser.limits() = limits;
    }

    /// Replaces the results by those of all readings, or of the `best`.
    fn list(&mut self, response: &mut Response, best: Option<usize>, started: Instant) -> Result<(), Error> {
        let Recorder { parser, dialect, wanted } = self;
        let limits = *parser.limits();
        response.results.clear();
        let parse = match best {
            Some(most) => parser.best(&response.input, most)?,
            None => parser.parse(&response.input)?,
        };
        let log_partition = (wanted.probability && parse.count() > 0).then(|| Parse::log_partition(&parse));
        let readings = parse.readings().filter(|reading| !(wanted.drops_bare_entries && reading.is_bare_entry()));
        let mut bytes = 0;
        for reading in readings.take(wanted.best.unwrap_or(usize::MAX)) {
            let probability = log_partition.map(|log_partition| (reading.score() - log_partition).exp());
            let analysis = Analysis { probability, ..analysis(&reading, dialect, wanted)? };
            bytes += analysis.bytes();
            response.results.push(analysis);
            check_results(limits, bytes, started)?;
        }
        Ok(())
    }

    fn note_chart(&mut self, response: &mut Response, outcome: &Result<(), Error>) {
        let stages = self.parser.stages();
        let lattice = &stages.lattice;
        let gap = |token: &Token| (token.start.index(), token.form.clone());
        response.gaps = match outcome {
            Ok(()) => stages.words.gaps.iter().map(|&token| gap(&lattice.tokens[token])).collect(),
            Err(Error::UnknownWords(forms)) => forms
                .iter()
                .filter_map(|form| lattice.tokens.iter().find(|token| token.form == *form))
                .map(gap)
                .collect(),
            Err(_) => Vec::new(),
        };
        response.mapped_tokens = self.wanted.tokens.then(|| lattice.clone());
        response.edges = stages.forest.edges.len();
        response.memory = stages.forest.bytes();
    }
}

fn analysis<G: Lexicalized>(reading: &Reading<G>, dialect: &Dialect, wanted: &Wanted) -> Result<Analysis, Error> {
    let mrs = if wanted.mrs { Some(reading.mrs()?.unwrap_or_default()) } else { None };
    Ok(Analysis {
        derivation: wanted.derivation.then(|| dialect.rewrite(&reading.derivation(), &reading.node_scores())),
        mrs: mrs.map(|mrs| if wanted.breaks_lines { format!("{mrs:#}") } else { mrs.to_string() }),
        tree: wanted.tree.then(|| labelled_tree(&reading.labelled_tree())),
        score: reading.score(),
        ..Analysis::default()
    })
}

/// A small forest may have more readings than could ever be written, so the limits hold for their texts too.
fn check_results(limits: Limits, bytes: usize, started: Instant) -> Result<(), Error> {
    if bytes > limits.memory {
        return Err(Error::Limit(format!("the limit of {} MB of results is reached", limits.memory >> 20)));
    }
    if started.elapsed() > limits.time {
        return Err(Error::Limit(format!("the limit of {} seconds is reached", limits.time.as_secs_f64())));
    }
    Ok(())
}
