//! Finds the edges of a span that may subsume a new one or be subsumed by it, without a look at the others.
//!
//! A span's edges are the leaves of a tree. Each inner node sorts them by their type at one path, and a search leaves
//! out each branch whose type neither subsumes the new edge's nor is subsumed by it.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{BOT, TypeId};

use super::comparison::{Comparison, Directions};
use super::edges::Edge;
use crate::indexes::{EdgeId, Id, Span};
use crate::lexical::AffixState;

/// A leaf with more edges is split, if their types differ anywhere.
const LEAF_EDGES: u32 = 3;

/// Each search walks the paths on its way, so an ever longer list must not give ever more and longer ones.
const MAX_PATH_SLOTS: usize = 100;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Leaf {
        edges: u32,
    },
    /// Sorts by the type at a path.
    QcPath(u32),
    /// Sorts by the type at the end of the slots in this range of `CandidateTrees::slots`.
    Path(u32, u32),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The type that the edges below have at the parent's path.
    ty: TypeId,
    sibling: u32,
    kind: Kind,
    /// The first child, or a leaf's latest edge.
    first: u32,
}

#[derive(Default, Debug)]
pub struct CandidateTrees {
    /// For each span and affix state.
    roots: FxHashMap<(Span, AffixState), u32>,
    nodes: Vec<Node>,
    slots: Vec<u32>,
    /// For each edge, the one before it in its leaf.
    earlier: Vec<u32>,
    stack: Vec<(u32, Directions)>,
}

impl CandidateTrees {
    pub fn clear(&mut self) {
        self.roots.clear();
        self.nodes.clear();
        self.slots.clear();
    }

    /// The tree of an edge's span and affix state.
    pub fn tree_of(&mut self, edge: &Edge) -> u32 {
        *self.roots.entry((edge.span, edge.affixes)).or_insert_with(|| add_leaf(&mut self.nodes, BOT, NONE))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.slots) + size_of_val(&*self.earlier)
    }

    /// Appends the packing candidates of `new` to `found`, with at most the `most` latest of each leaf.
    pub fn find(
        &mut self,
        tree: u32,
        new: EdgeId,
        most: usize,
        of: &Comparison,
        found: &mut Vec<(EdgeId, Directions)>,
    ) {
        self.stack.push((tree, (true, true)));
        while let Some((node, directions)) = self.stack.pop() {
            let Node { kind, first, .. } = self.nodes[node as usize];
            if let Kind::Leaf { .. } = kind {
                for old in self.edges_from(first).take(most) {
                    found.extend(of.compare_vectors(old, new, directions).map(|directions| (old, directions)));
                }
                continue;
            }
            let (ty, mut child) = (self.type_of(new, kind, of), first);
            while let Some(node) = self.nodes.get(child as usize) {
                self.stack.extend(of.compare(node.ty, ty, directions).map(|directions| (child, directions)));
                child = node.sibling;
            }
        }
    }

    pub fn insert(&mut self, tree: u32, edge: EdgeId, may_split: bool, of: &Comparison) {
        let (leaf, edges) = self.put_in_leaf(tree, edge, of);
        // A leaf that cannot be split is not tried again for each edge.
        if may_split && edges > LEAF_EDGES && (edges - LEAF_EDGES).is_power_of_two() {
            self.split(leaf, of);
        }
    }

    /// Returns the leaf, and how many edges it has now.
    fn put_in_leaf(&mut self, mut node: u32, edge: EdgeId, of: &Comparison) -> (u32, u32) {
        if self.earlier.len() <= edge.index() {
            self.earlier.resize(edge.index() + 1024, NONE);
        }
        loop {
            let Node { kind, first, .. } = self.nodes[node as usize];
            if let Kind::Leaf { edges } = kind {
                self.earlier[edge.index()] = first;
                self.nodes[node as usize].first = edge.0;
                self.nodes[node as usize].kind = Kind::Leaf { edges: edges + 1 };
                return (node, edges + 1);
            }
            let (ty, mut child) = (self.type_of(edge, kind, of), first);
            while let Some(other) = self.nodes.get(child as usize).filter(|other| other.ty != ty) {
                child = other.sibling;
            }
            if child == NONE {
                child = add_leaf(&mut self.nodes, ty, first);
                self.nodes[node as usize].first = child;
            }
            node = child;
        }
    }

    #[inline(never)]
    fn split(&mut self, leaf: u32, of: &Comparison) {
        let edges: Vec<_> = self.edges_from(self.nodes[leaf as usize].first).collect();
        let kind = of.telling_qc_path(&edges).map(Kind::QcPath).or_else(|| {
            let mut paths = edges[1..].iter().filter_map(|&old| of.telling_path(old, edges[0]));
            let (start, path) = (self.slots.len(), paths.find(|path| path.len() <= MAX_PATH_SLOTS)?);
            self.slots.extend(path);
            Some(Kind::Path(start as u32, self.slots.len() as u32))
        });
        let Some(kind) = kind else { return };
        self.nodes[leaf as usize] = Node { kind, first: NONE, ..self.nodes[leaf as usize] };
        for &edge in edges.iter().rev() {
            self.put_in_leaf(leaf, edge, of);
        }
    }

    fn edges_from(&self, latest: u32) -> impl Iterator<Item = EdgeId> + '_ {
        let real = |edge: u32| (edge != NONE).then_some(EdgeId(edge));
        std::iter::successors(real(latest), move |&edge| real(self.earlier[edge.index()]))
    }

    #[inline]
    fn type_of(&self, edge: EdgeId, kind: Kind, of: &Comparison) -> TypeId {
        match kind {
            Kind::Leaf { .. } => BOT,
            Kind::QcPath(qc_path) => of.vector(edge)[qc_path as usize].into(),
            Kind::Path(start, end) => of.type_at(edge, &self.slots[start as usize..end as usize]),
        }
    }
}

fn add_leaf(nodes: &mut Vec<Node>, ty: TypeId, sibling: u32) -> u32 {
    nodes.push(Node { ty, sibling, kind: Kind::Leaf { edges: 0 }, first: NONE });
    nodes.len() as u32 - 1
}
