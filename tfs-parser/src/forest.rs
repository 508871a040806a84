//! Edges and the ways in which each was derived.

use std::ops::Range;

use tfs_runtime::internal::{Addr, Cell, Heap};

pub type EdgeId = u32;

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
    /// The edge's structure is one block on the heap, which shares nothing. It is empty while the edge is dormant.
    pub root: Addr,
    length: u32,
    pub spelling: u32,
    last_derivation: u32,
}

impl Edge {
    #[inline]
    pub fn cells(self) -> Range<Addr> {
        self.root..self.root + self.length
    }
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
    derivations: Vec<Derivation>,
    daughters: Vec<EdgeId>,
}

impl Forest {
    pub fn clear(&mut self) {
        self.edges.clear();
        self.derivations.clear();
        self.daughters.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.edges[..]) + size_of_val(&self.derivations[..]) + size_of_val(&self.daughters[..])
    }

    #[inline]
    pub fn edge(&self, edge: EdgeId) -> Edge {
        self.edges[edge as usize]
    }

    #[inline]
    pub fn add_edge(&mut self, (start, end): (u32, u32), spelling: u32) -> EdgeId {
        self.edges.push(Edge { start, end, root: 0, length: 0, spelling, last_derivation: NONE });
        self.edges.len() as EdgeId - 1
    }

    #[inline]
    pub fn set_structure(&mut self, edge: EdgeId, root: Addr, length: usize) {
        let edge = &mut self.edges[edge as usize];
        (edge.root, edge.length) = (root, length as u32);
    }

    /// Copies some edges' structures to the top of the heap. Returns the first of the cells that hold their roots.
    #[inline]
    pub fn copy_structures(&self, edges: &[EdgeId], heap: &mut Heap) -> Addr {
        let mut next = heap.top();
        edges.iter().for_each(|&edge| _ = heap.duplicate(self.edge(edge).cells()));
        let root = |&edge: &EdgeId| {
            let root = next;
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
        self.daughters.extend(daughters.iter().copied());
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
