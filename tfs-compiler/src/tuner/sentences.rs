//! Sentences to tune on where there is no sample. They are drawn by a fixed rule, so a build is repeatable.

use std::collections::BTreeMap;

use tfs_runtime::internal::Step;

use crate::compiled::Compiled;

const WORDS: usize = 5;

/// Strings of words in which each lexical type is about as common as its share of the lexicon's square root, and short
/// words are preferred. Like real text, they then have far more function words than the lexicon does.
pub fn invent(compiled: &Compiled) -> Vec<String> {
    let lexicon = &compiled.tables.lexicon;
    let mut by_type: BTreeMap<u32, Vec<&str>> = BTreeMap::new();
    for (word, text) in (0..).zip(lexicon.words.iter()) {
        for entry in lexicon.entries.row(word).filter(|&entry| lexicon.leading.row(entry).len() == 0) {
            let is_type = |step: &u32| matches!(Step::decode(*step), Step::Type(_));
            by_type.entry(lexicon.descriptions.row(entry).find(is_type).unwrap_or(0)).or_default().push(text);
        }
    }
    let urn: Vec<_> = by_type.values().flat_map(|words| std::iter::repeat_n(words, words.len().isqrt())).collect();
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % below
    };
    let mut word = || {
        let draws = 1 + random(5);
        let draw = |_| {
            let words = urn[random(urn.len())];
            words[random(words.len())]
        };
        (0..draws).map(draw).min_by_key(|word| word.chars().count()).unwrap_or_default()
    };
    let count = (urn.len() * 2).min(1000);
    (0..count).map(|_| Vec::from_iter((0..WORDS).map(|_| word())).join(" ")).collect()
}
