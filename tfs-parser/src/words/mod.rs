//! From text to the lexical entries that may stand at each position.

mod lexicon;
mod morphology;
mod regex;
mod spelling;
mod table;
mod tokenizer;

pub use lexicon::Lexicon;
pub use morphology::{Irregulars, Morphology, Pattern, Piece};
pub use regex::Regex;
pub use spelling::{PHRASE, Spellings};
pub use table::{NO_RULE, WordTable};
pub use tokenizer::{Rewrite, Tokenizer};

use crate::language::Language;
use crate::limits::{Budget, Error};

/// A lexical entry over some tokens, and the affixes that it still needs.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub entry: u32,
    pub start: u32,
    pub end: u32,
    pub spelling: u32,
}

/// A sentence, looked up.
#[derive(Default, Debug)]
pub struct Sentence {
    pub tokens: Vec<String>,
    pub candidates: Vec<Candidate>,
    pub spellings: Spellings,
}

impl Sentence {
    /// The candidates are left in the order of their starts.
    pub fn read(&mut self, language: &Language, text: &str, budget: &Budget) -> Result<(), Error> {
        self.candidates.clear();
        self.spellings.clear();
        self.tokens.clear();
        self.tokens = language.tokenizer.tokenize(text, budget)?;
        if self.tokens.len() > budget.limits.tokens {
            return Err(Error::limit(budget.limits.tokens, "tokens"));
        }
        let lexicon = &language.lexicon;
        let keys: Vec<_> = self.tokens.iter().map(|token| lexicon.key(token, language.is_delphin())).collect();
        let words: Vec<_> = keys.iter().map(|key| lexicon.words.find(key)).collect();
        let (mut covered, mut cut_short) = (vec![false; keys.len()], vec![false; keys.len()]);
        for (last, key) in keys.iter().enumerate() {
            let analysis = language.morphology.analyze(key)?;
            cut_short[last] = analysis.cut_short;
            self.spellings.begin_token();
            for (form, stem) in (0..).zip(&analysis.forms) {
                for entry in lexicon.words.find(stem).into_iter().flat_map(|word| lexicon.entries.row(word)) {
                    let leading = lexicon.leading.row(entry);
                    let Some(start) = last.checked_sub(leading.len()) else { continue };
                    if leading.zip(&words[start..]).all(|(wanted, word)| Some(wanted) == *word) {
                        // Without lexical rules, nothing tells a word from a phrase.
                        let spelling =
                            if language.is_delphin() { self.spellings.of_stem(&analysis, form)? } else { PHRASE };
                        self.candidates.push(Candidate { entry, start: start as u32, end: last as u32 + 1, spelling });
                        covered[start..=last].fill(true);
                    }
                }
            }
        }
        self.candidates.sort_by_key(|candidate| candidate.start);
        let unknown: Vec<usize> = (0..keys.len()).filter(|&token| !covered[token]).collect();
        match unknown.iter().find(|&&token| cut_short[token]) {
            Some(&token) => {
                Err(Error::limit(language.morphology.max_affixes, &format!("affixes on `{}`", self.tokens[token])))
            }
            None if unknown.is_empty() => Ok(()),
            None => Err(Error::UnknownWords(unknown.iter().map(|&token| self.tokens[token].clone()).collect())),
        }
    }

    pub fn text(&self, start: u32, end: u32) -> String {
        self.tokens[start as usize..end as usize].join(" ")
    }
}
