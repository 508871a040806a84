//! Edges and the ways in which each was derived.

use tfs_runtime::internal::{Addr, Cell, Heap};

pub type EdgeId = u32;

/// A cell, and as much again for spare room and for copies.
pub const BYTES_PER_CELL: usize = 8;

const NONE: u32 = u32::MAX;

/// What a derivation applies.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Source {
    Entry(u32),
    Rule(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub start: u32,
    pub end: u32,
    /// Where its block is in `Forest::cells`. A dormant edge has none.
    first_cell: usize,
    length: u32,
    /// Where its root is in the block.
    root: u32,
    pub spelling: u32,
    last_derivation: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Derivation {
    pub source: Source,
    first_daughter: u32,
    daughter_count: u32,
    previous: u32,
}

#[derive(Default, Debug)]
pub struct Forest {
    pub edges: Vec<Edge>,
    /// The edges' structures, as blocks that share nothing. Each has its root first, unless it is loose.
    cells: Vec<Cell>,
    /// The arcs of each block count from here. It is the top of the idle heap, so a first daughter is loaded as it is.
    pub base: Addr,
    derivations: Vec<Derivation>,
    daughters: Vec<EdgeId>,
}

impl Forest {
    pub fn new(base: Addr) -> Forest {
        Forest { base, ..Forest::default() }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.edges.clear();
        self.derivations.clear();
        self.daughters.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.cells.len() * BYTES_PER_CELL
            + size_of_val(&self.edges[..])
            + size_of_val(&self.derivations[..])
            + size_of_val(&self.daughters[..])
    }

    #[inline]
    pub fn edge(&self, edge: EdgeId) -> Edge {
        self.edges[edge as usize]
    }

    #[inline]
    pub fn add_edge(&mut self, (start, end): (u32, u32), spelling: u32) -> EdgeId {
        self.edges.push(Edge { start, end, first_cell: 0, length: 0, root: 0, spelling, last_derivation: NONE });
        self.edges.len() as EdgeId - 1
    }

    #[inline]
    pub fn set_block(&mut self, edge: EdgeId, block: &[Cell]) {
        let edge = &mut self.edges[edge as usize];
        (edge.first_cell, edge.length) = (self.cells.len(), block.len() as u32);
        self.cells.extend_from_slice(block);
    }

    /// Gives an edge all cells that are on the heap beyond `base`, of which most may be garbage.
    #[inline]
    pub fn set_loose_block(&mut self, edge: EdgeId, heap: &Heap, root: Addr) {
        self.set_block(edge, &heap.cells()[self.base as usize..]);
        self.edges[edge as usize].root = heap.deref(root).0 - self.base;
    }

    /// Adds an edge that is like one of another forest with the same base, but has no derivation yet.
    pub fn add_copy(&mut self, other: &Forest, original: EdgeId) -> EdgeId {
        self.edges.push(Edge { first_cell: self.cells.len(), last_derivation: NONE, ..other.edge(original) });
        self.cells.extend_from_slice(other.block(original));
        self.edges.len() as EdgeId - 1
    }

    /// Takes back the block that was set last.
    #[inline]
    pub fn drop_block(&mut self, edge: EdgeId) {
        let edge = &mut self.edges[edge as usize];
        self.cells.truncate(edge.first_cell);
        (edge.first_cell, edge.length) = (0, 0);
    }

    #[inline]
    pub fn block(&self, edge: EdgeId) -> &[Cell] {
        let edge = &self.edges[edge as usize];
        &self.cells[edge.first_cell..][..edge.length as usize]
    }

    /// Puts a copy of an edge's structure on the heap.
    #[inline]
    pub fn load(&self, edge: EdgeId, heap: &mut Heap) -> Addr {
        heap.put_from(self.block(edge), self.base) + self.edge(edge).root
    }

    /// Loads some edges. Returns the first of the cells that hold their roots.
    #[inline]
    pub fn load_all(&self, edges: &[EdgeId], heap: &mut Heap) -> Addr {
        let mut next = heap.top();
        edges.iter().for_each(|&edge| _ = self.load(edge, heap));
        let root = |&edge: &EdgeId| {
            let root = next + self.edge(edge).root;
            next += self.edge(edge).length;
            Cell::arc(root)
        };
        heap.extend(edges.iter().map(root))
    }

    #[inline]
    pub fn add_derivation(&mut self, edge: EdgeId, source: Source, daughters: &[EdgeId]) {
        let previous = std::mem::replace(&mut self.edges[edge as usize].last_derivation, self.derivations.len() as u32);
        let (first_daughter, daughter_count) = (self.daughters.len() as u32, daughters.len() as u32);
        self.derivations.push(Derivation { source, first_daughter, daughter_count, previous });
        // For so few, that is faster than a call to copy them.
        daughters.iter().for_each(|&daughter| self.daughters.push(daughter));
    }

    #[inline]
    pub fn mark(&self) -> [usize; 2] {
        [self.derivations.len(), self.daughters.len()]
    }

    /// Drops the derivations since a mark. Their edges must be dropped too.
    #[inline]
    pub fn drop_derivations(&mut self, [derivations, daughters]: [usize; 2]) {
        self.derivations.truncate(derivations);
        self.daughters.truncate(daughters);
    }

    /// Hands all derivations of one edge, which nothing uses yet, to another.
    pub fn move_derivations(&mut self, from: EdgeId, to: EdgeId) {
        let mut next = std::mem::replace(&mut self.edges[from as usize].last_derivation, NONE);
        while next != NONE {
            let previous = std::mem::replace(&mut self.edges[to as usize].last_derivation, next);
            next = std::mem::replace(&mut self.derivations[next as usize].previous, previous);
        }
    }

    pub fn derivations(&self, edge: EdgeId) -> impl Iterator<Item = Derivation> + '_ {
        let at = |index: u32| self.derivations.get(index as usize).copied();
        std::iter::successors(at(self.edge(edge).last_derivation), move |derivation| at(derivation.previous))
    }

    #[inline]
    pub fn daughters(&self, derivation: Derivation) -> &[EdgeId] {
        &self.daughters[derivation.first_daughter as usize..][..derivation.daughter_count as usize]
    }
}
