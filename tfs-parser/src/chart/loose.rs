//! Decides which words are stored *loose*: as they lie on the heap, neither restricted nor compacted nor packed.
//!
//! Words are small and seldom pack, so that is faster. But it unrolls a cycle of lexical rules, whose trees would then
//! be counted too often. A cycle ends with a word that packs, so after that the chart is filled without loose words.

/// The most cells of a loose word, and the most loose words at one position.
const MAX_CELLS: u32 = 1000;
const MAX_WORDS: u8 = 32;

#[derive(Default, Debug)]
pub struct LooseWords {
    /// For each position, how many start there. Empty if none may.
    counts: Vec<u8>,
    pub may_hide_cycle: bool,
}

impl LooseWords {
    /// Allows loose words at this many positions.
    pub fn clear(&mut self, positions: usize) {
        self.counts.clear();
        self.counts.resize(positions, 0);
        self.may_hide_cycle = false;
    }

    /// Counts one more word, if it may be loose.
    #[inline]
    pub fn admit(&mut self, start: u32, cells: u32) -> bool {
        let count = self.counts.get_mut(start as usize).filter(|count| **count < MAX_WORDS && cells <= MAX_CELLS);
        count.map(|count| *count += 1).is_some()
    }

    /// Notes that two words have been packed into one edge.
    pub fn note_packing(&mut self, start: u32) {
        self.may_hide_cycle |= self.counts.get(start as usize).is_some_and(|&count| count > 0);
    }
}
