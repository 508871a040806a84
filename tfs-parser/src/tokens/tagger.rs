//! ACE's part-of-speech tagger for English: a hidden Markov model over trigrams of tags, decoded by Viterbi's algorithm.

use tfs_runtime::internal::{Names, Rows, Words};

use super::lattice::{Tag, Token};
use crate::image::record;
use crate::limits::{Budget, Error};

/// The logarithm of a probability as the tables hold it: in millionths, which is all that a model's file has.
pub fn encode_score(score: f64) -> u32 {
    (score * 1e6).round() as i32 as u32
}

fn decode_score(word: u32) -> f64 {
    if word as i32 == i32::MIN { f64::NEG_INFINITY } else { f64::from(word as i32) / 1e6 }
}

/// What a word is filed under. ACE minds case only in the last six bytes, and the models are trained that way.
pub fn word_key(word: &str) -> String {
    let lower = |(at, c): (usize, char)| if at + 6 < word.len() { c.to_ascii_lowercase() } else { c };
    word.char_indices().map(lower).collect()
}

record! {
    pub struct Tagger {
        pub tags: Names,
        /// The score of each tag alone.
        pub priors: Words,
        /// The [`word_key`] of each known word.
        pub words: Names,
        /// For each word, its tags in order, each followed by its score given the word.
        pub emissions: Rows<4>,
        /// The score of each tag after each two, at [`Tagger::transition_index`].
        pub transitions: Words,
    }
}

/// The best path through the words so far that ends in two given tags.
#[derive(Clone, Copy)]
struct State {
    previous_tag: u32,
    tag: u32,
    score: f64,
    /// The position of the path's state among those of the word before.
    back: usize,
}

impl Tagger {
    pub fn transition_index(&self, [first, second, third]: [u32; 3]) -> u32 {
        (first * self.tags.len() + second) * self.tags.len() + third
    }

    /// Gives each token of a sequence its most likely tag.
    pub fn tag(&self, tokens: &mut [Token], budget: &mut Budget) -> Result<(), Error> {
        let stop = self.tags.find(".").unwrap_or(0);
        let mut columns = vec![vec![State { previous_tag: stop, tag: stop, score: 0.0, back: 0 }]];
        let mut states = 0;
        for (position, token) in tokens.iter().enumerate() {
            let emissions = self.emissions_of(&token.form, position == 0);
            budget.spend(columns[position].len() * emissions.len())?;
            columns.push(self.advance(&columns[position], &emissions));
            states += columns[position + 1].len();
            budget.check_size(0, states * size_of::<State>())?;
        }
        let last = columns.last().expect("there is a column before the first word");
        let mut best = (0..last.len()).fold(0, |best, at| if last[at].score > last[best].score { at } else { best });
        for (token, column) in tokens.iter_mut().zip(&columns[1..]).rev() {
            token.tags = vec![Tag { name: self.tags.get(column[best].tag).to_owned(), probability: "1.0".to_owned() }];
            best = column[best].back;
        }
        Ok(())
    }

    /// The states after one more word, in the order of their two tags.
    fn advance(&self, before: &[State], emissions: &[(u32, f64)]) -> Vec<State> {
        let mut previous_tags: Vec<u32> = before.iter().map(|state| state.tag).collect();
        previous_tags.sort_unstable();
        previous_tags.dedup();
        let mut states = Vec::with_capacity(previous_tags.len() * emissions.len());
        for previous_tag in previous_tags {
            for &(tag, emission) in emissions {
                let mut best = State { previous_tag, tag, score: f64::NEG_INFINITY, back: 0 };
                for (back, state) in before.iter().enumerate().filter(|(_, state)| state.tag == previous_tag) {
                    let transition = self.transitions.get(self.transition_index([state.previous_tag, state.tag, tag]));
                    let score = emission + decode_score(transition) + state.score;
                    if score >= best.score {
                        best = State { score, back, ..best };
                    }
                }
                states.push(best);
            }
        }
        states
    }

    /// The tags that a token may have, in order, each with a score in proportion to the token's given the tag.
    fn emissions_of(&self, form: &str, is_first: bool) -> Vec<(u32, f64)> {
        let word = form.replace(['.', '?', '!', '[', ']', '"', ',', '\'', '|', '{', '}', '(', ')', '\\', '/'], "");
        let mut emissions = Vec::new();
        if let Some(known) = self.words.find(&word_key(&word)) {
            let mut row = self.emissions.row(known);
            while let (Some(tag), Some(score)) = (row.next(), row.next()) {
                emissions.push((tag, decode_score(score)));
            }
        }
        if emissions.is_empty() {
            emissions = self.guess(&word, is_first);
        }
        for (tag, score) in &mut emissions {
            *score -= decode_score(self.priors.get(*tag));
        }
        emissions
    }

    /// The tags of an unknown word with their scores, by the weights that ACE gives to a capital and to endings.
    fn guess(&self, word: &str, is_first: bool) -> Vec<(u32, f64)> {
        let mut weights = vec![("NN", 1.5), ("JJ", 0.75), ("RB", 0.25), ("VB", 0.5)];
        if word.starts_with(|c: char| c.is_ascii_uppercase()) {
            weights.extend_from_slice(match (is_first, word.ends_with('s')) {
                (true, true) => &[("NNPS", 2.0), ("NNP", 2.0)],
                (true, false) => &[("NNP", 4.0)],
                (false, true) => &[("NNPS", 19.0), ("NNP", 17.0)],
                (false, false) => &[("NNP", 39.0)],
            });
        }
        const ENDINGS: [(&str, &[(&str, f64)]); 4] = [
            ("ly", &[("RB", 3.0)]),
            ("ed", &[("VBN", 2.0), ("VBD", 2.0), ("JJ", 1.5)]),
            ("ing", &[("VBG", 5.0), ("JJ", 2.0)]),
            ("s", &[("NNS", 4.0), ("VBZ", 3.0)]),
        ];
        for (ending, added) in ENDINGS {
            if word.len() > ending.len() && word.ends_with(ending) {
                weights.extend_from_slice(added);
            }
        }
        let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
        let mut by_tag = std::collections::BTreeMap::new();
        for (tag, weight) in weights.iter().filter_map(|(name, weight)| Some((self.tags.find(name)?, weight))) {
            *by_tag.entry(tag).or_insert(0.0) += weight;
        }
        if by_tag.is_empty() {
            // The model has other tags than the Penn Treebank's, so only the context decides.
            return self.priors.iter().zip(0..).map(|(prior, tag)| (tag, decode_score(prior))).collect();
        }
        by_tag.into_iter().map(|(tag, weight): (u32, f64)| (tag, (weight / total).ln())).collect()
    }
}
