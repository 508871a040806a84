//! Finds the lexical entries that may stand at each place of a lattice.

use super::affix_states::{AffixState, AffixStates};
use super::analysis::{Affixing, Analysis, Analyzer, Bounds, FormId};
use super::gaps;
use crate::indexes::{EntryId, Id, IndexVec, TokenId, Vertex};
use crate::limits::Error;
use crate::tables::ParserTables;
use crate::tokens::Lattice;

/// Stems that are looked at for one token.
const MAX_STEMS: usize = 100_000;

/// A lexical entry over some tokens, and the affixes that it still needs.
#[derive(Clone, Debug)]
pub struct Lexeme {
    pub entry: EntryId,
    pub start: Vertex,
    pub end: Vertex,
    pub tokens: Vec<TokenId>,
    pub affixes: AffixState,
}

/// A form that a token may have had before its affixes, for generic entries to stand for.
#[derive(Clone, Debug)]
pub struct ProposedStem {
    pub token: TokenId,
    pub text: Box<str>,
    pub affixes: AffixState,
}

/// A sentence, looked up.
#[derive(Default, Debug)]
pub struct Lexemes {
    /// In the order of their starts.
    pub all: Vec<Lexeme>,
    /// In the order of their tokens. There are none if the grammar has no generic entries.
    pub stems: Vec<ProposedStem>,
    pub affix_states: AffixStates,
}

/// A token, analyzed.
struct Analyzed {
    analysis: Analysis,
    /// The word of the lexicon that the token is as it stands.
    word: Option<u32>,
}

struct LookUp<'a> {
    tables: &'a ParserTables,
    lattice: &'a Lattice,
    analyzed: IndexVec<TokenId, Analyzed>,
    /// The tokens that end at each vertex.
    ending: IndexVec<Vertex, Vec<TokenId>>,
    lexemes: Lexemes,
}

impl Lexemes {
    /// Fails on an unknown word, unless a generic entry may yet cover it.
    pub fn look_up(tables: &ParserTables, lattice: &Lattice) -> Result<Lexemes, Error> {
        let mut look_up = LookUp {
            tables,
            lattice,
            analyzed: IndexVec::default(),
            ending: IndexVec::default(),
            lexemes: Lexemes::default(),
        };
        look_up.ending.reset(lattice.end.index() + 1, Vec::new());
        let mut analyzer = Analyzer::default();
        for token in lattice.tokens.ids() {
            look_up.analyze(token, &mut analyzer)?;
            look_up.add_entries_that_end_in(token)?;
        }
        let mut lexemes = look_up.lexemes;
        lexemes.all.sort_by_key(|lexeme| lexeme.start);
        if tables.lexicon.generics.is_empty() {
            gaps::check_for_unknown_words(tables, lattice, lexemes.all.iter().map(|lexeme| lexeme.start..lexeme.end))?;
        }
        Ok(lexemes)
    }
}

impl LookUp<'_> {
    fn analyze(&mut self, id: TokenId, analyzer: &mut Analyzer) -> Result<(), Error> {
        let ParserTables { lexicon, morphology, properties, .. } = self.tables;
        let token = &self.lattice.tokens[id];
        let key = lexicon.key(&token.form, properties.folds_case);
        let bounds = Bounds { affixes: morphology.max_affixes, stems: MAX_STEMS, follows_feeding: true };
        let is_stem = |stem: &str| !lexicon.generics.is_empty() || lexicon.words.find(stem).is_some();
        let analysis = analyzer.analyze(morphology, &key, bounds, is_stem);
        let analysis =
            analysis.ok_or_else(|| Error::limit(MAX_STEMS, &format!("ways to take the affixes off `{key}`")))?;
        self.analyzed.push(Analyzed { analysis, word: lexicon.words.find(&key) });
        self.ending[token.end].push(id);
        Ok(())
    }

    /// Tokens are in the order of their starts, so all that lead to this one have been analyzed.
    fn add_entries_that_end_in(&mut self, token: TokenId) -> Result<(), Error> {
        let lexicon = &self.tables.lexicon;
        let forms = &self.analyzed[token].analysis.forms;
        let mut stems: Vec<FormId> = forms.ids().collect();
        stems.sort_by_key(|&form| &forms[form]);
        let mut by_text: Vec<Vec<FormId>> = Vec::new();
        for same in stems.chunk_by(|&a, &b| forms[a] == forms[b]) {
            if !lexicon.generics.is_empty() || lexicon.words.find(&forms[same[0]]).is_some() {
                by_text.push(same.to_vec());
            }
        }
        by_text.sort_unstable();
        for stem in by_text {
            self.add_entries_of_stem(token, &stem)?;
        }
        Ok(())
    }

    fn add_entries_of_stem(&mut self, token: TokenId, stem: &[FormId]) -> Result<(), Error> {
        let lexicon = &self.tables.lexicon;
        let analysis = &self.analyzed[token].analysis;
        let affixes = if self.tables.properties.has_lexical_rules {
            self.lexemes.affix_states.of_stem(&analysis.steps, stem.to_vec())?
        } else {
            AffixState::CLOSED
        };
        let text = &analysis.forms[stem[0]];
        if !lexicon.generics.is_empty() {
            self.lexemes.stems.push(ProposedStem { token, text: text.clone(), affixes });
        }
        for entry in lexicon.words.find(text).into_iter().flat_map(|word| lexicon.entries.row(word)) {
            let mut leading = lexicon.leading.row(entry);
            let Some(first_word) = leading.next() else {
                self.add(EntryId(entry), vec![token], affixes);
                continue;
            };
            for tokens in self.paths_to(token, &Vec::from_iter(leading))? {
                if let Some(affixes) = self.affixes_of_several(tokens[0], first_word, token, stem)? {
                    self.add(EntryId(entry), tokens, affixes);
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, entry: EntryId, tokens: Vec<TokenId>, affixes: AffixState) {
        let start = self.lattice.tokens[tokens[0]].start;
        let end = self.lattice.tokens[tokens[tokens.len() - 1]].end;
        self.lexemes.all.push(Lexeme { entry, start, end, tokens, affixes });
    }

    /// The runs of tokens that start with any token, go on with some words as they stand, and end in `last`.
    fn paths_to(&self, last: TokenId, inner_words: &[u32]) -> Result<Vec<Vec<TokenId>>, Error> {
        let mut paths = vec![vec![last]];
        for word in inner_words.iter().rev().copied().map(Some).chain([None]) {
            let mut longer = Vec::new();
            for path in &paths {
                let before = self.ending[self.lattice.tokens[path[0]].start].iter();
                let fitting = before.filter(|&&token| word.is_none() || self.analyzed[token].word == word);
                longer.extend(fitting.map(|&token| [&[token], &path[..]].concat()));
                if longer.len() > MAX_STEMS {
                    return Err(Error::limit(MAX_STEMS, "paths through the tokens for one entry"));
                }
            }
            paths = longer;
        }
        Ok(paths)
    }

    /// An entry of several words takes suffixes on its last token, and then prefixes on its first.
    fn affixes_of_several(
        &mut self,
        first: TokenId,
        first_word: u32,
        last: TokenId,
        last_stem: &[FormId],
    ) -> Result<Option<AffixState>, Error> {
        let ParserTables { lexicon, morphology, properties, .. } = self.tables;
        let (first, last) = (&self.analyzed[first].analysis, &self.analyzed[last].analysis);
        let first_stem: Vec<_> = first.forms_like(lexicon.words.get(first_word)).collect();
        if first_stem.is_empty() || !properties.has_lexical_rules {
            return Ok((!first_stem.is_empty()).then_some(AffixState::CLOSED));
        }
        // The forms of the last token are numbered after those of the first, whose stem takes the place of its surface.
        let renumbered = |form: FormId| match form {
            FormId::SURFACE => first_stem.clone(),
            _ => vec![FormId::new(first.forms.len() + form.index())],
        };
        let mut steps: Vec<_> = first.steps.iter().copied().filter(|step| morphology.is_prefix(step.rule)).collect();
        for &Affixing { inner, rule, outer } in last.steps.iter().filter(|step| !morphology.is_prefix(step.rule)) {
            let inner = renumbered(inner)[0];
            steps.extend(renumbered(outer).into_iter().map(|outer| Affixing { inner, rule, outer }));
        }
        let mut reaches_surface = vec![false; first.forms.len() + last.forms.len()];
        reaches_surface[FormId::SURFACE.index()] = true;
        for step in &steps {
            reaches_surface[step.inner.index()] |= reaches_surface[step.outer.index()];
        }
        steps.retain(|step| reaches_surface[step.outer.index()]);
        let mut forms: Vec<_> = last_stem.iter().flat_map(|&form| renumbered(form)).collect();
        forms.retain(|form| reaches_surface[form.index()]);
        if forms.is_empty() {
            return Ok(None);
        }
        self.lexemes.affix_states.of_stem(&steps, forms).map(Some)
    }
}
