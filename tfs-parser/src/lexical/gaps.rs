//! Lexical gaps: the places of a lattice that no word covers, and which of them are unknown words.

use super::analysis::{Analyzer, Bounds};
use super::vocabulary::Vocabulary;
use crate::indexes::{Id, Span, TokenId, Vertex};
use crate::limits::Error;
use crate::tokens::Lattice;

/// How far a token in a gap is taken apart, only to find the right thing to say about it.
const MORE_AFFIXES: u32 = 20;
const STEMS: usize = 2000;

/// For each stretch between two neighbouring vertices that no span covers, the shortest token over it, once.
pub fn uncovered(lattice: &Lattice, spans: impl Iterator<Item = Span>) -> Vec<TokenId> {
    let mut is_covered = vec![false; lattice.end.index()];
    for span in spans {
        is_covered[span.start.index()..span.end.index()].fill(true);
    }
    let mut tokens = Vec::new();
    for start in (0..is_covered.len()).filter(|&start| !is_covered[start]).map(Vertex::new) {
        let over = lattice.tokens.enumerate().filter(|(_, token)| (token.start..token.end).contains(&start));
        tokens.extend(over.min_by_key(|(_, token)| token.form.len()).map(|(id, _)| id));
    }
    tokens.dedup();
    tokens
}

/// Fails if a token in a gap has no known stem, or has one only behind more affixes than a word may have.
/// A known stem whose affixes do not go together is no error: the sentence just has no reading.
pub fn check_for_unknown_words(
    vocabulary: Vocabulary,
    lattice: &Lattice,
    spans: impl Iterator<Item = Span>,
) -> Result<(), Error> {
    let Vocabulary { lexicon, morphology, properties, .. } = vocabulary;
    let is_entry = |stem: &str| {
        let mut entries = lexicon.words.find(stem).into_iter().flat_map(|word| lexicon.entries.row(word));
        entries.any(|entry| lexicon.leading.row(entry).len() == 0)
    };
    let mut unknown = Vec::new();
    for token in uncovered(lattice, spans) {
        let form = &lattice.tokens[token].form;
        let key = lexicon.key(form, properties.folds_case);
        let has_stem = |affixes, follows_feeding| {
            let bounds = Bounds { affixes, stems: STEMS, follows_feeding };
            let analysis = Analyzer::default().analyze(morphology, &key, bounds, is_entry);
            analysis.is_some_and(|analysis| analysis.forms.iter().any(|stem| is_entry(stem)))
        };
        if has_stem(morphology.max_affixes, false) && !vocabulary.splitter.is_pattern(&key) {
            continue;
        }
        if properties.has_lexical_rules && has_stem(morphology.max_affixes + MORE_AFFIXES, true) {
            return Err(Error::limit(morphology.max_affixes, &format!("affixes on `{form}`")));
        }
        unknown.push(form.clone());
    }
    if unknown.is_empty() { Ok(()) } else { Err(Error::UnknownWords(unknown)) }
}
