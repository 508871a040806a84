//! Generates from an input, and writes down its response.

use std::time::Instant;

use tfs_parser::{Error, Generator, Lexicalized, Realization};

use super::{Analysis, Dialect, Response, Wanted};
use crate::lines::Line;

/// The response to an MRS. One that is malformed or has no sentence gets the reason as its error.
pub fn respond<G: Lexicalized>(
    generator: &mut Generator<G>,
    dialect: &Dialect,
    wanted: Wanted,
    line: Line,
) -> Response {
    let started = Instant::now();
    let analysis = |sentence: &Realization| Analysis {
        surface: Some(sentence.text().to_owned()),
        derivation: wanted.derivation.then(|| dialect.rewrite(sentence.derivation(), &[sentence.score()])),
        mrs: sentence.mrs().filter(|_| wanted.mrs).map(ToString::to_string),
        score: sentence.score(),
        ..Analysis::default()
    };
    let mut response = Response::default();
    let outcome = line.map_err(Error::Invalid).and_then(|input| {
        response.input = input;
        let mrs = response.input.parse().map_err(|error| Error::Invalid(format!("illformed input MRS: {error}")))?;
        response.results = generator.best(&mrs, wanted.best.unwrap_or(usize::MAX))?.iter().map(analysis).collect();
        (response.edges, response.memory) = generator.forest_size();
        let why = if response.results.is_empty() { generator.why(&mrs).ok().flatten() } else { None };
        why.map_or(Ok(()), |why| Err(Error::Invalid(why.lines().next().unwrap_or_default().to_owned())))
    });
    Response { error: outcome.err(), time: started.elapsed(), ..response }
}
