//! Short names such as `NP` for the nodes of a tree.

use tfs_runtime::internal::{Addr, Cell, Engine};

use crate::daughters::unify_tree;
use crate::forest::Forest;
use crate::tables::{Label, Lexicalized};
use crate::tree::Tree;
use crate::workspace::Workspace;

/// Labels each node as it is in the whole tree, where the rules above it have said more of it.
pub fn label_tree<G: Lexicalized>(workspace: &mut Workspace<G>, forest: &Forest, tree: &mut Tree) {
    if workspace.tables().labels.is_empty() {
        return;
    }
    let mark = workspace.engine.heap.mark();
    let structures = unify_tree(workspace, forest, tree, |_, _| Some(()));
    let mut stack = vec![tree];
    for structure in structures {
        let node = stack.pop().expect("the nodes are visited in the same order again");
        node.label = label(&mut workspace.engine, structure);
        stack.extend(node.daughters.iter_mut().rev());
    }
    workspace.engine.rollback(mark);
}

/// The first of the grammar's labels that the structure is consistent with.
pub fn label<G: Lexicalized>(engine: &mut Engine<G>, structure: Addr) -> Option<String> {
    let grammar = engine.backend.clone();
    let fits = |label: &&Label| {
        let mark = engine.heap.mark();
        let fits = unify_features(engine, label, structure).is_some();
        engine.rollback(mark);
        engine.fault = None;
        fits
    };
    grammar.tables().labels.iter().find(fits).map(|label| label.name.clone())
}

/// A label's own type is no sign's, so only the features that the two share are unified.
fn unify_features<G: Lexicalized>(engine: &mut Engine<G>, label: &Label, structure: Addr) -> Option<()> {
    let pattern = engine.heap.put(label.cells.iter().map(Cell));
    let signature = engine.signature();
    let ty = engine.heap.deref(structure).1.ty();
    let features = signature.features_of(engine.heap.get(pattern).ty());
    let shared: Vec<_> = features.filter(|&feature| signature.has_feature(ty, feature)).collect();
    shared.into_iter().try_for_each(|feature| {
        let (wanted, found) = (engine.enter(pattern, feature)?, engine.enter(structure, feature)?);
        engine.unify(wanted, found)
    })
}
