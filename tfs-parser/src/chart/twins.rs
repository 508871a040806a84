//! Finds the edge whose block is the same, cell for cell, as a new one.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Cell, Heap};

use crate::forest::{EdgeId, Forest};

/// A group of edges that may be merged, and the hash of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Key([u32; 2], u32);

impl Key {
    /// The terms of the hash are independent, so that it is computed with vector instructions.
    pub fn new(group: [u32; 2], block: &[Cell]) -> Key {
        let weights = (0..).map(|index: u32| index.wrapping_mul(0x9E37_79B9));
        let mixed = block.iter().zip(weights).map(|(cell, weight)| cell.0 ^ weight);
        Key(group, mixed.fold(0u32, |sum, mixed| sum.wrapping_add(mixed ^ mixed << 11 ^ mixed >> 7)))
    }
}

#[derive(Default, Debug)]
pub struct Twins(FxHashMap<Key, EdgeId>);

impl Twins {
    /// The block's arcs count from 0.
    pub fn find(&self, key: Key, block: &[Cell], forest: &Forest, heap: &Heap) -> Option<EdgeId> {
        self.0.get(&key).copied().filter(|&edge| {
            let (root, cells) = (forest.edge(edge).root, forest.edge(edge).cells());
            cells.map(|addr| heap.get(addr)).eq(block.iter().map(|cell| cell.moved(root)))
        })
    }

    pub fn add(&mut self, key: Key, edge: EdgeId) {
        self.0.insert(key, edge);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
