//! Finds the edge whose block is the same, cell for cell, as a new one.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::Cell;

use super::edges::Forest;
use crate::indexes::EdgeId;

/// A group of edges that may be merged, and the hash of a block.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct BlockKey([u32; 3], [u64; 2]);

impl BlockKey {
    /// The hash is Fletcher's two sums, over pairs of cells.
    pub fn new(group: [u32; 3], block: &[Cell]) -> BlockKey {
        let (pairs, rest) = block.as_chunks::<2>();
        let mut sum = rest.first().map_or(0, |cell| u64::from(cell.0));
        let mut weighted = 0u64;
        for [low, high] in pairs {
            sum = sum.wrapping_add(u64::from(low.0) | u64::from(high.0) << 32);
            weighted = weighted.wrapping_add(sum);
        }
        BlockKey(group, [sum, weighted])
    }
}

#[derive(Default, Debug)]
pub struct KnownBlocks(FxHashMap<BlockKey, EdgeId>);

impl KnownBlocks {
    pub fn find(&self, key: BlockKey, block: &[Cell], forest: &Forest) -> Option<EdgeId> {
        self.0.get(&key).copied().filter(|&edge| forest.block(edge) == block)
    }

    pub fn add(&mut self, key: BlockKey, edge: EdgeId) {
        self.0.insert(key, edge);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// A hash table is about half full on average.
    pub fn bytes(&self) -> usize {
        2 * self.0.len() * size_of::<(BlockKey, EdgeId)>()
    }
}
