//! Lexical parsing: builds each lexeme, and all that lexical rules make of it, as exact edges.

use crate::forest::{Edge, ExactEdges, Forest, Placing, Source, cut_cycles};
use crate::indexes::{EdgeId, Id, LexemeId, Span};
use crate::lexical::{AffixState, Lexemes};
use crate::limits::Error;
use crate::quick_check::{Daughters, Vectors, chunk_of};
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// Adds a sentence's words to an empty forest. Returns those that lack no affix, in the order of their starts.
pub fn build_words<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &mut Forest,
    vectors: &mut Vectors,
    lexemes: &Lexemes,
    whole: Span,
) -> Result<Vec<EdgeId>, Error> {
    let tables = workspace.tables();
    let mut plain_rules = vec![Daughters::NONE; tables.chunks()];
    for (id, _) in tables.rules.enumerate().filter(|(_, rule)| rule.lexical && !rule.affixing) {
        plain_rules[chunk_of(id)].insert(id, 0);
    }
    let mut exact = ExactEdges::new(workspace, forest, lexemes);
    exact.vectors = Some(vectors);
    for (index, lexeme) in lexemes.all.iter().enumerate() {
        let span = Span { start: lexeme.start, end: lexeme.end };
        exact.derive(Source::Lexeme(LexemeId::new(index)), &[], placing(span, lexeme.affixes))?;
    }
    // The forest is its own agenda.
    let mut word = EdgeId(0);
    let mut rules = Vec::new();
    while let Some(&Edge { span, affixes, .. }) = exact.forest.edges.get(word) {
        let vectors = exact.vectors.as_deref().expect("they were given above");
        rules.extend(lexemes.affix_states.moves(affixes).iter().filter(|&&(rule, _)| vectors.may_be(word, rule, 0)));
        for (chunk, &plain) in plain_rules.iter().enumerate() {
            rules.extend((plain & *vectors.fits(word, chunk)).rules(0, chunk).map(|rule| (rule, affixes)));
        }
        for (rule, affixes) in rules.drain(..) {
            let is_barred = exact.workspace.tables().rules[rule].spanning && span != whole;
            if !is_barred {
                exact.derive(Source::Rule(rule), &[word], placing(span, affixes))?;
            }
        }
        word.0 += 1;
    }
    let mut words = Vec::from_iter(forest.edges.ids());
    for span in forest.below(words.iter().copied()).cyclic_spans {
        let edges = Vec::from_iter(words.iter().copied().filter(|&word| forest.span(word) == span));
        cut_cycles(workspace, forest, &edges)?;
    }
    words.retain(|&word| lexemes.affix_states.is_complete(forest.edges[word].affixes));
    words.sort_by_key(|&word| forest.span(word).start);
    Ok(words)
}

fn placing(span: Span, affixes: AffixState) -> Placing {
    Placing { span, affixes, group: Some([span.start.0, span.end.0, affixes.0]) }
}
