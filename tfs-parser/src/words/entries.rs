//! Builds a lexeme: its entry, with its tokens unified in.

use tfs_runtime::internal::{Addr, Engine, FeatureId};

use crate::lexical::{Lexeme, WordLayout, overwrite_orth};
use crate::tables::Lexicalized;
use crate::tokens::Lattice;
use crate::workspace::Workspace;

/// Fails if the entry clashes with its tokens.
pub fn build<G: Lexicalized>(workspace: &mut Workspace<G>, lattice: &Lattice, lexeme: &Lexeme) -> Option<Addr> {
    let grammar = workspace.engine.backend.clone();
    let layout = &grammar.tables().lexicon.layout;
    let root = workspace.build_entry(lexeme.entry)?;
    add_tokens(workspace, layout, lattice, lexeme, root)?;
    if let Some(stem) = lexeme.stem.as_ref().filter(|_| layout.generics_overwrite_orth) {
        overwrite_orth(&mut workspace.engine, layout, stem, root);
    }
    Some(root)
}

fn add_tokens<G: Lexicalized>(
    Workspace { engine, base, .. }: &mut Workspace<G>,
    layout: &WordLayout,
    lattice: &Lattice,
    lexeme: &Lexeme,
    root: Addr,
) -> Option<()> {
    let Some((path, lists)) = layout.tokens.as_ref().zip(layout.lists.as_ref()) else { return Some(()) };
    let mut list = enter(engine, root, path)?;
    let mut element = list;
    for &token in &lexeme.tokens {
        element = engine.enter(list, lists.first)?;
        let structure = engine.heap.put_from(&lattice.tokens[token].structure, *base);
        engine.unify(element, structure)?;
        list = engine.enter(list, lists.rest)?;
    }
    engine.constrain(list, lists.null)?;
    let Some(path) = &layout.last_token else { return Some(()) };
    let last = enter(engine, root, path)?;
    engine.unify(last, element)
}

fn enter<G: Lexicalized>(engine: &mut Engine<G>, root: Addr, path: &[FeatureId]) -> Option<Addr> {
    path.iter().try_fold(root, |node, &feature| engine.enter(node, feature))
}
