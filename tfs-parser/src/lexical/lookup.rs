//! Finds the lexical entries that may stand at each place of a lattice.

use tfs_runtime::internal::{Addr, Backend, Engine, Signature};

use super::affix_states::{AffixState, AffixStates};
use super::analysis::{Affixing, Analysis, Analyzer, Bounds, FormId};
use super::content::Content;
use super::demands::TokenTypes;
use super::gaps::check_for_unknown_words;
use super::lexicon::Lexicon;
use super::vocabulary::Vocabulary;
use crate::indexes::{EntryId, Id, IndexVec, Span, TokenId, Vertex};
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::tokens::{Lattice, Token};
use crate::workspace::Workspace;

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
    /// What a generic entry stands for: its token's form without those affixes.
    pub stem: Option<Box<str>>,
    pub content: Content,
}

impl Lexeme {
    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.end }
    }

    /// The name of its entry, or the form of a token that has none.
    pub fn name<'a>(&self, lexicon: &'a Lexicon, lattice: &'a Lattice) -> &'a str {
        match self.content {
            Content::Description(_) => &lattice.tokens[self.tokens[0]].form,
            _ => lexicon.names.get(self.entry.0),
        }
    }

    /// Builds its structure. It fails only if the machine is stopped.
    #[inline]
    pub fn build<B: Backend>(&self, engine: &mut Engine<B>, lexicon: &Lexicon) -> Option<Addr> {
        self.content.build(engine, lexicon, self.entry)
    }

    /// The forms of its tokens, with spaces between them.
    pub fn text(&self, lattice: &Lattice) -> String {
        Vec::from_iter(self.tokens.iter().map(|&token| lattice.tokens[token].form.as_str())).join(" ")
    }
}

/// A sentence, looked up.
#[derive(Default, Debug)]
pub struct Lexemes {
    /// In the order of their starts.
    pub all: Vec<Lexeme>,
    pub affix_states: AffixStates,
}

/// A token, analyzed.
struct Analyzed {
    analysis: Analysis,
    /// The word of the lexicon that the token is as it stands.
    word: Option<u32>,
    types: TokenTypes,
    /// The generic entries that it may suit.
    generics: Vec<EntryId>,
}

struct LookUp<'a> {
    vocabulary: Vocabulary<'a>,
    signature: &'a Signature,
    lattice: &'a Lattice,
    analyzed: IndexVec<TokenId, Analyzed>,
    /// The tokens that end at each vertex.
    ending: IndexVec<Vertex, Vec<TokenId>>,
    lexemes: Lexemes,
}

impl Lexemes {
    /// Fails on an unknown word, unless the grammar has more to say about its words. The lexical stage then checks.
    pub fn look_up<B: Backend + Clone>(
        vocabulary: Vocabulary,
        workspace: &Workspace<B>,
        lattice: &Lattice,
    ) -> Result<Lexemes, Error> {
        let signature = workspace.engine.signature();
        let mut look_up = LookUp {
            vocabulary,
            signature,
            lattice,
            analyzed: IndexVec::default(),
            ending: IndexVec::default(),
            lexemes: Lexemes::default(),
        };
        look_up.ending.reset(lattice.end.index() + 1, Vec::new());
        let mut analyzer = Analyzer::default();
        for (id, token) in lattice.tokens.enumerate() {
            let checks = workspace.is_on(Optimization::TokenCheck);
            let types = checks.then(|| vocabulary.lexicon.demands.read(signature, token, workspace.base));
            look_up.analyze(id, types.unwrap_or_default(), &mut analyzer)?;
            if let Some(steps) = &token.description {
                look_up.add_open(EntryId(0), id, Content::Description(steps.clone()));
            } else {
                look_up.add_entries_that_end_in(id)?;
                look_up.add_entries_of_patterns(id)?;
            }
        }
        let mut lexemes = look_up.lexemes;
        lexemes.all.sort_by_key(|lexeme| lexeme.start);
        if !vocabulary.removes_words {
            check_for_unknown_words(vocabulary, lattice, lexemes.all.iter().map(Lexeme::span))?;
        }
        Ok(lexemes)
    }
}

impl LookUp<'_> {
    fn analyze(&mut self, id: TokenId, types: TokenTypes, analyzer: &mut Analyzer) -> Result<(), Error> {
        let Vocabulary { lexicon, morphology, properties, .. } = self.vocabulary;
        let token = &self.lattice.tokens[id];
        let key = lexicon.key(&token.form, properties.folds_case);
        let mut generics = lexicon.generics.clone();
        generics.retain(|&entry| lexicon.demands.admit(self.signature, entry, &types));
        let bounds = Bounds { affixes: morphology.max_affixes, stems: MAX_STEMS, follows_feeding: true };
        let is_stem = |stem: &str| !generics.is_empty() || lexicon.words.find(stem).is_some();
        let analysis = analyzer.analyze(morphology, &key, bounds, is_stem);
        let analysis =
            analysis.ok_or_else(|| Error::limit(MAX_STEMS, &format!("ways to take the affixes off `{key}`")))?;
        self.analyzed.push(Analyzed { analysis, word: lexicon.words.find(&key), types, generics });
        self.ending[token.end].push(id);
        Ok(())
    }

    /// Tokens are in the order of their starts, so all that lead to this one have been analyzed.
    fn add_entries_that_end_in(&mut self, token: TokenId) -> Result<(), Error> {
        let Analyzed { analysis: Analysis { forms, .. }, generics, .. } = &self.analyzed[token];
        let is_stem =
            |&form: &FormId| !generics.is_empty() || self.vocabulary.lexicon.words.find(&forms[form]).is_some();
        let mut stems: Vec<FormId> = forms.ids().filter(is_stem).collect();
        stems.sort_by_key(|&form| &forms[form]);
        let mut by_text: Vec<_> = stems.chunk_by(|&a, &b| forms[a] == forms[b]).collect();
        by_text.sort_unstable();
        by_text.into_iter().try_for_each(|stem| self.add_entries_of_stem(token, stem))
    }

    fn add_entries_of_patterns(&mut self, token: TokenId) -> Result<(), Error> {
        let Vocabulary { lexicon, splitter, .. } = self.vocabulary;
        for (word, pattern) in &splitter.patterns {
            let Some(text) = pattern.text(&self.lattice.tokens[token].form)? else { continue };
            for entry in lexicon.words.find(word).into_iter().flat_map(|word| lexicon.entries.row(word)) {
                self.add_open(EntryId(entry), token, Content::Text(text.as_str().into()));
            }
        }
        Ok(())
    }

    fn add_open(&mut self, entry: EntryId, token: TokenId, content: Content) {
        let Token { start, end, .. } = self.lattice.tokens[token];
        let affixes = AffixState::CLOSED;
        self.lexemes.all.push(Lexeme { entry, start, end, tokens: vec![token], affixes, stem: None, content });
    }

    /// `stem` has the forms of the token that are spelled alike.
    fn add_entries_of_stem(&mut self, token: TokenId, stem: &[FormId]) -> Result<(), Error> {
        let lexicon = self.vocabulary.lexicon;
        let Analyzed { analysis, generics, .. } = &self.analyzed[token];
        let affixes = if self.vocabulary.properties.has_lexical_rules {
            self.lexemes.affix_states.of_stem(&analysis.steps, stem.to_vec())?
        } else {
            AffixState::CLOSED
        };
        let text = &analysis.forms[stem[0]];
        if self.vocabulary.splitter.is_pattern(text) {
            return Ok(());
        }
        let Token { start, end, .. } = self.lattice.tokens[token];
        let generic = |&entry| Lexeme {
            entry,
            start,
            end,
            tokens: vec![token],
            affixes,
            stem: Some(text.clone()),
            content: Content::Entry,
        };
        let generics = Vec::from_iter(generics.iter().map(generic));
        for entry in lexicon.words.find(text).into_iter().flat_map(|word| lexicon.entries.row(word)).map(EntryId) {
            let mut leading = lexicon.leading.row(entry.0);
            let Some(first_word) = leading.next() else {
                self.add(entry, &[token], affixes);
                continue;
            };
            for tokens in self.paths_to(token, first_word, &Vec::from_iter(leading))? {
                if let Some(affixes) = self.affixes_of_several(tokens[0], first_word, token, stem)? {
                    self.add(entry, &tokens, affixes);
                }
            }
        }
        self.lexemes.all.extend(generics);
        Ok(())
    }

    fn add(&mut self, entry: EntryId, tokens: &[TokenId], affixes: AffixState) {
        if self.vocabulary.lexicon.demands.admit(self.signature, entry, &self.analyzed[tokens[0]].types) {
            let start = self.lattice.tokens[tokens[0]].start;
            let end = self.lattice.tokens[tokens[tokens.len() - 1]].end;
            self.lexemes.all.push(Lexeme {
                entry,
                start,
                end,
                tokens: tokens.to_vec(),
                affixes,
                stem: None,
                content: Content::Entry,
            });
        }
    }

    /// The runs of tokens that start with a form of `first_word`, go on with some words as they stand, and end in `last`.
    fn paths_to(&self, last: TokenId, first_word: u32, inner_words: &[u32]) -> Result<Vec<Vec<TokenId>>, Error> {
        let fits = |token: TokenId, word: Option<u32>| match word {
            Some(_) => self.analyzed[token].word == word,
            None => {
                self.analyzed[token].analysis.forms_like(self.vocabulary.lexicon.words.get(first_word)).next().is_some()
            }
        };
        let mut paths = vec![vec![last]];
        for word in inner_words.iter().rev().copied().map(Some).chain([None]) {
            let mut longer = Vec::new();
            for path in &paths {
                let before = self.ending[self.lattice.tokens[path[0]].start].iter();
                let fitting = before.filter(|&&token| fits(token, word));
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
        let Vocabulary { lexicon, morphology, properties, .. } = self.vocabulary;
        let (first, last) = (&self.analyzed[first].analysis, &self.analyzed[last].analysis);
        let first_stem: Vec<_> = first.forms_like(lexicon.words.get(first_word)).collect();
        if !properties.has_lexical_rules {
            return Ok(Some(AffixState::CLOSED));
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
