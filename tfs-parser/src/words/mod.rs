//! Lexical parsing: builds each lexeme, and all that lexical rules make of it, as exact edges.
//!
//! ```text
//! entries with their tokens → lexical rules → chart dependencies → lexical filtering → the check for gaps
//! ```
//!
//! A grammar may ask for the chart dependencies before the lexical rules.

mod dependencies;
mod entries;
mod filtering;
mod report;

pub use report::{RemovedWord, removed_words};

use crate::forest::{Edge, ExactEdges, Forest, Placing, Source, cut_cycles};
use crate::indexes::{EdgeId, Id, LexemeId, RuleId, Span, TokenId, Vertex};
use crate::lexical::{AffixState, Lexemes, check_for_unknown_words, uncovered};
use crate::limits::Error;
use crate::quick_check::{Daughters, Vectors, chunk_of};
use crate::tables::Lexicalized;
use crate::tokens::{Lattice, LatticeRuleId};
use crate::workspace::Workspace;

/// What the stage hands on.
#[derive(Default, Debug)]
pub struct Words {
    /// Those that lack no affix and that nothing has removed, in the order of their starts.
    pub finished: Vec<EdgeId>,
    /// The tokens for which the grammar has left no word. With any, the sentence has no reading.
    pub gaps: Vec<TokenId>,
    removals: Removals,
}

#[derive(Clone, Copy, Debug)]
enum Removal {
    Token(LexemeId),
    /// With the position of the dependency.
    Dependency(EdgeId, usize),
    Filter(EdgeId, LatticeRuleId),
}

type Removals = Vec<Removal>;

impl Words {
    /// Adds a sentence's words to an empty forest.
    pub fn build<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        forest: &mut Forest,
        vectors: &mut Vectors,
        lattice: &Lattice,
        lexemes: &Lexemes,
    ) -> Result<(), Error> {
        let grammar = workspace.engine.backend.clone();
        let (tables, signature) = (grammar.tables(), grammar.signature());
        let layout = &tables.lexicon.layout;
        *self = Words::default();
        let mut exact = ExactEdges::new(workspace, forest, lexemes);
        exact.vectors = Some(vectors);
        let mut words = self.add_entries(&mut exact, lattice)?;
        check_for_unknown_words(tables.vocabulary(), lattice, words.iter().map(|&word| exact.forest.span(word)))?;
        if layout.checks_dependencies_first {
            dependencies::reduce(signature, &layout.dependencies, exact.forest, &mut words, &mut self.removals);
        }
        apply_lexical_rules(&mut exact, &mut words, Span { start: Vertex(0), end: lattice.end })?;
        for span in forest.below(words.iter().copied()).cyclic_spans {
            let edges = Vec::from_iter(words.iter().copied().filter(|&word| forest.span(word) == span));
            cut_cycles(workspace, forest, &edges)?;
        }
        words.retain(|&word| lexemes.affix_states.is_complete(forest.edges[word].affixes));
        if !layout.checks_dependencies_first {
            dependencies::reduce(signature, &layout.dependencies, forest, &mut words, &mut self.removals);
        }
        if !tables.tokens.lexical_filtering.rules.is_empty() {
            words = filtering::filter(workspace, forest, vectors, &words, lattice.end, &mut self.removals)?;
        }
        if tables.removes_words() {
            self.gaps = uncovered(lattice, words.iter().map(|&word| forest.span(word)));
        }
        words.sort_by_key(|&word| forest.span(word).start);
        self.finished = words;
        Ok(())
    }

    fn add_entries<G: Lexicalized>(
        &mut self,
        exact: &mut ExactEdges<G>,
        lattice: &Lattice,
    ) -> Result<Vec<EdgeId>, Error> {
        for (index, lexeme) in exact.lexemes.all.iter().enumerate() {
            let id = LexemeId::new(index);
            let mark = exact.workspace.engine.heap.mark();
            let root = entries::build(exact.workspace, lattice, lexeme);
            if exact.keep(root, mark, Source::Lexeme(id), &[], placing(lexeme.span(), lexeme.affixes))?.is_none() {
                self.removals.push(Removal::Token(id));
            }
        }
        Ok(exact.forest.edges.ids().collect())
    }
}

/// Adds to some words all that lexical rules make of them. The list is its own agenda.
fn apply_lexical_rules<G: Lexicalized>(
    exact: &mut ExactEdges<G>,
    words: &mut Vec<EdgeId>,
    whole: Span,
) -> Result<(), Error> {
    let tables = exact.workspace.tables();
    let mut plain_rules = vec![Daughters::NONE; tables.chunks()];
    for (id, _) in tables.rules.enumerate().filter(|(_, rule)| rule.lexical && !rule.affixing) {
        plain_rules[chunk_of(id)].insert(id, 0);
    }
    let mut rules: Vec<(RuleId, AffixState)> = Vec::new();
    let mut position = 0;
    while let Some(&word) = words.get(position) {
        let Edge { span, affixes, .. } = exact.forest.edges[word];
        let vectors = exact.vectors.as_deref().expect("words are built with their vectors");
        rules.extend(
            exact.lexemes.affix_states.moves(affixes).iter().filter(|&&(rule, _)| vectors.may_be(word, rule, 0)),
        );
        for (chunk, &plain) in plain_rules.iter().enumerate() {
            rules.extend((plain & *vectors.fits(word, chunk)).rules(0, chunk).map(|rule| (rule, affixes)));
        }
        for (rule, affixes) in rules.drain(..) {
            if !exact.workspace.tables().rules[rule].spanning || span == whole {
                let derived = exact.derive(Source::Rule(rule), &[word], placing(span, affixes))?;
                words.extend(derived.filter(|derived| derived.is_new).map(|derived| derived.edge));
            }
        }
        position += 1;
    }
    Ok(())
}

fn placing(span: Span, affixes: AffixState) -> Placing {
    Placing { span, affixes, group: Some([span.start.0, span.end.0, affixes.0]) }
}
