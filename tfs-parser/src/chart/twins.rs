//! Finds the edge whose block is the same, cell for cell, as a new one.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tfs_runtime::internal::Cell;

use crate::forest::{EdgeId, Forest};

/// A group of edges that may be merged, and the hash of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Key([u32; 2], u64);

impl Key {
    /// Fletcher's two sums in each of eight lanes, which makes for vector code.
    pub fn new(group: [u32; 2], block: &[Cell]) -> Key {
        let ((chunks, rest), mut sums, mut weighted) = (block.as_chunks::<8>(), [0u32; 8], [0u32; 8]);
        for chunk in chunks {
            sums = std::array::from_fn(|lane| sums[lane].wrapping_add(chunk[lane].0));
            weighted = std::array::from_fn(|lane| weighted[lane].wrapping_add(sums[lane]));
        }
        Key(group, FxBuildHasher.hash_one((sums, weighted, rest)))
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
