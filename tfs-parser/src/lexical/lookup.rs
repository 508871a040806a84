//! Finds the lexical entries that may stand at each place of a lattice.

use super::affix_states::{AffixState, AffixStates};
use crate::indexes::{EntryId, Id, TokenId, Vertex};
use crate::limits::Error;
use crate::tables::ParserTables;
use crate::tokens::Lattice;

/// A lexical entry over some tokens, and the affixes that it still needs.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub entry: EntryId,
    pub start: Vertex,
    pub end: Vertex,
    pub tokens: Vec<TokenId>,
    pub affixes: AffixState,
}

/// A sentence, looked up.
#[derive(Default, Debug)]
pub struct Lexemes {
    /// In the order of their starts.
    pub all: Vec<Lexeme>,
    pub affix_states: AffixStates,
}

impl Lexemes {
    pub fn look_up(tables: &ParserTables, lattice: &Lattice) -> Result<Lexemes, Error> {
        let (lexicon, tokens) = (&tables.lexicon, &lattice.tokens);
        let mut lexemes = Lexemes::default();
        let keys: Vec<_> = tokens.iter().map(|token| lexicon.key(&token.form, tables.properties.folds_case)).collect();
        let words: Vec<_> = keys.iter().map(|key| lexicon.words.find(key)).collect();
        let (mut covered, mut cut_short) = (vec![false; keys.len()], vec![false; keys.len()]);
        for (last, key) in keys.iter().enumerate() {
            let analysis = tables.morphology.analyze(key)?;
            cut_short[last] = analysis.cut_short;
            lexemes.affix_states.begin_token();
            for (form, stem) in (0..).zip(&analysis.forms) {
                for entry in lexicon.words.find(stem).into_iter().flat_map(|word| lexicon.entries.row(word)) {
                    let leading = lexicon.leading.row(entry);
                    let Some(first) = last.checked_sub(leading.len()) else { continue };
                    if leading.zip(&words[first..]).all(|(wanted, word)| Some(wanted) == *word) {
                        let affixes = if tables.properties.has_lexical_rules {
                            lexemes.affix_states.of_stem(&analysis, form)?
                        } else {
                            AffixState::CLOSED
                        };
                        lexemes.all.push(Lexeme {
                            entry: EntryId(entry),
                            start: tokens[TokenId::new(first)].start,
                            end: tokens[TokenId::new(last)].end,
                            tokens: (first..=last).map(TokenId::new).collect(),
                            affixes,
                        });
                        covered[first..=last].fill(true);
                    }
                }
            }
        }
        lexemes.all.sort_by_key(|lexeme| lexeme.start);
        let unknown: Vec<TokenId> = tokens.ids().filter(|token| !covered[token.index()]).collect();
        match unknown.iter().find(|token| cut_short[token.index()]) {
            Some(&token) => {
                Err(Error::limit(tables.morphology.max_affixes, &format!("affixes on `{}`", tokens[token].form)))
            }
            None if unknown.is_empty() => Ok(lexemes),
            None => Err(Error::UnknownWords(unknown.iter().map(|&token| tokens[token].form.clone()).collect())),
        }
    }
}
