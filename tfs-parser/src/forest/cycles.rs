//! Makes a span of exact edges acyclic, where unary rules or empty categories would give trees without end.
//!
//! A tree is a reading only if none of its nodes *repeats* one above it: has the same span, the same affixes to come,
//! and an equal structure. That depends on the grammar and the sentence alone, and not on how edges were packed.

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_runtime::internal::{Copier, Heap, Whole, spell_out};

use super::edges::Forest;
use crate::indexes::{EdgeId, id};
use crate::limits::{Error, MAX_TREE_DEPTH};
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

id! {
    /// Edges that repeat each other.
    struct Class;
}

struct Cutter<'a, G> {
    workspace: &'a mut Workspace<G>,
    forest: &'a mut Forest,
    /// The class of each edge of the span.
    classes: FxHashMap<EdgeId, Class>,
    class_sizes: FxHashMap<Class, usize>,
    above: Vec<Class>,
    /// The edges below which nothing can repeat anything. They stay as they are.
    unaffected: FxHashSet<EdgeId>,
}

/// Leaves the edges of one span only the trees in which no node repeats another.
pub fn cut_cycles<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &mut Forest,
    edges: &[EdgeId],
) -> Result<(), Error> {
    let classes = classify(workspace, forest, edges)?;
    let mut class_sizes = FxHashMap::default();
    for &class in classes.values() {
        *class_sizes.entry(class).or_default() += 1;
    }
    let mut cutter =
        Cutter { workspace, forest, classes, class_sizes, above: Vec::new(), unaffected: FxHashSet::default() };
    let copies: Vec<_> = edges.iter().map(|&edge| cutter.unroll(edge)).collect::<Result<_, _>>()?;
    for (&edge, copy) in edges.iter().zip(copies) {
        forest.replace_derivations(edge, copy);
    }
    Ok(())
}

/// Equal structures may differ in which of their values are lazy, so they are compared spelled out.
fn classify<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &Forest,
    edges: &[EdgeId],
) -> Result<FxHashMap<EdgeId, Class>, Error> {
    let mut known = FxHashMap::default();
    let mut classes = FxHashMap::default();
    let mut copier = Copier::default();
    let mut bytes = forest.bytes();
    for &edge in edges {
        let mut heap = Heap::default();
        let engine = &mut workspace.engine;
        let mark = engine.heap.mark();
        let root = forest.load(edge, &mut engine.heap);
        let block = engine.block(root);
        workspace.undo(mark)?;
        heap.put(spell_out(workspace.engine.signature(), block)?);
        let mut spelled = Vec::new();
        copier.copy(&heap, 0, &Whole, 0, &mut spelled);
        bytes += size_of_val(&*spelled);
        workspace.check_size(forest.blocks, bytes)?;
        let next = Class(known.len() as u32);
        classes.insert(edge, *known.entry((forest.edges[edge].affixes, spelled)).or_insert(next));
    }
    Ok(classes)
}

impl<G: Lexicalized> Cutter<'_, G> {
    /// An edge with those trees of `edge` that repeat nothing above them. It is `edge` itself if nothing ever can.
    fn unroll(&mut self, edge: EdgeId) -> Result<EdgeId, Error> {
        let Some(&class) = self.classes.get(&edge).filter(|_| !self.unaffected.contains(&edge)) else {
            return Ok(edge);
        };
        if self.above.len() >= MAX_TREE_DEPTH {
            return Err(Error::too_deep());
        }
        self.workspace.budget.step()?;
        self.workspace.check_size(self.forest.edges.len(), self.forest.bytes())?;
        self.above.push(class);
        let mut is_affected = self.class_sizes[&class] > 1;
        let mut kept = Vec::new();
        for derivation in Vec::from_iter(self.forest.derivations(edge)) {
            let mut daughters = self.forest.daughters(derivation).to_vec();
            if daughters
                .iter()
                .filter_map(|daughter| self.classes.get(daughter))
                .any(|class| self.above.contains(class))
            {
                is_affected = true;
                continue;
            }
            for daughter in &mut daughters {
                let copy = self.unroll(*daughter)?;
                is_affected |= std::mem::replace(daughter, copy) != copy;
            }
            kept.push((self.forest.source(derivation), daughters));
        }
        self.above.pop();
        if !is_affected {
            self.unaffected.insert(edge);
            return Ok(edge);
        }
        let copy = self.forest.add_alike(edge);
        for (source, daughters) in kept.iter().rev() {
            self.forest.add_derivation(copy, *source, daughters);
        }
        Ok(copy)
    }
}
