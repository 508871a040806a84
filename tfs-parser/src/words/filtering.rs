//! Lexical filtering: the grammar's own rules remove finished words, mostly generic ones beside native ones.

use super::{Removal, Removals};
use crate::forest::Forest;
use crate::indexes::{EdgeId, Id, Span, Vertex};
use crate::limits::Error;
use crate::quick_check::Vectors;
use crate::tables::Lexicalized;
use crate::tokens::ItemLattice;
use crate::workspace::Workspace;

/// Returns the words that are left. One that a rule adds has the trees of the rule's first input or context.
pub fn filter<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &mut Forest,
    vectors: &mut Vectors,
    words: &[EdgeId],
    end: Vertex,
    removals: &mut Removals,
) -> Result<Vec<EdgeId>, Error> {
    let grammar = workspace.engine.backend.clone();
    let rules = &grammar.tables().tokens.lexical_filtering;
    let mut lattice = ItemLattice::new(end);
    for &word in words {
        let Span { start, end } = forest.span(word);
        lattice.add(start, end, forest.block(word));
    }
    rules.apply(workspace, &mut lattice)?;
    let removers = Vec::from_iter(lattice.items().iter().map(|item| item.removed_by));
    let added = lattice
        .items()
        .iter()
        .filter_map(|item| Some((item.added_by?, Span { start: item.start, end: item.end }, item.structure.to_vec())));
    let mut edges = words.to_vec();
    for (addition, span, block) in Vec::from_iter(added) {
        let source = edges[addition.source.index()];
        if span != forest.span(source) {
            let rule = &rules.rules[addition.rule].name;
            return Err(Error::Limit(format!(
                "the filtering rule `{rule}` made a word over other tokens than its input"
            )));
        }
        let edge = forest.add_alike(source);
        forest.replace_derivations(edge, source);
        forest.set_block(edge, &block);
        let mark = workspace.engine.heap.mark();
        let root = forest.load(edge, &mut workspace.engine.heap);
        workspace.read_vector(root, None, vectors.places(edge));
        workspace.undo(mark)?;
        edges.push(edge);
    }
    let mut remaining = Vec::new();
    for (edge, remover) in edges.into_iter().zip(removers) {
        match remover {
            Some(rule) => removals.push(Removal::Filter(edge, rule)),
            None => remaining.push(edge),
        }
    }
    Ok(remaining)
}
