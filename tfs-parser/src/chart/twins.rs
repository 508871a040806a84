//! Finds the edge whose block is the same, cell for cell, as a new one.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::Cell;

use crate::forest::{EdgeId, Forest};

/// A group of edges that may be merged, and the hash of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Key([u32; 2], [u64; 2]);

impl Key {
    /// Fletcher's two sums, over pairs of cells.
    pub fn new(group: [u32; 2], block: &[Cell]) -> Key {
        let (pairs, rest) = block.as_chunks::<2>();
        let (mut sum, mut weighted) = (rest.first().map_or(0, |cell| u64::from(cell.0)), 0u64);
        for [low, high] in pairs {
            sum = sum.wrapping_add(u64::from(low.0) | u64::from(high.0) << 32);
            weighted = weighted.wrapping_add(sum);
        }
        Key(group, [sum, weighted])
    }
}

#[derive(Default, Debug)]
pub struct Twins(FxHashMap<Key, EdgeId>);

impl Twins {
    pub fn find(&self, key: Key, block: &[Cell], forest: &Forest) -> Option<EdgeId> {
        self.0.get(&key).copied().filter(|&edge| forest.block(edge) == block)
    }

    pub fn add(&mut self, key: Key, edge: EdgeId) {
        self.0.insert(key, edge);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
