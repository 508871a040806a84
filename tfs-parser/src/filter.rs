//! Rules out most rule applications before any unification (Kiefer, Krieger, Carroll and Malouf 1999).
//!
//! The types at a few paths, the probes, are read once from each edge. Tables turn them into one bit for each
//! daughter of each rule that the edge may be. For two neighbours, a rule's pairs of probes must also be consistent.

use tfs_runtime::internal::{Table, Words};

use crate::image::record;

/// Probes in a filter, with the empty path.
pub const MAX_PROBES: usize = 256;

/// Features in a probe's path.
pub const MAX_PROBE_DEPTH: usize = 24;

/// A set of daughters of 256 rules: a bit for each rule's first, then a bit for each rule's second.
pub type Daughters = [u64; 8];

/// How many [`Daughters`] it takes for all rules.
#[inline]
pub fn chunks(rules: usize) -> usize {
    rules.div_ceil(256).max(1)
}

/// The chunk, word and bit of a rule's first or second daughter.
#[inline]
pub fn locate(rule: u32, daughter: usize) -> (usize, usize, u64) {
    (rule as usize / 256, daughter * 4 + rule as usize / 64 % 4, 1 << (rule % 64))
}

record! {
    /// A path: an earlier probe and one more feature. Probes are in depth-first order, after the empty path.
    pub struct Probe {
        /// The length of the path.
        pub depth: u8,
        /// The position in `Filter::probes` of the next probe that is not below this one.
        pub skip: u8,
        pub feature: u32,
        pub slot: u32,
        /// Where the bits of the types that have the feature start in `Filter::bearers`.
        pub bearers: u32,
        /// Whether it is in `Filter::apart`.
        pub is_identified: bool,
    }
}

record! {
    pub struct Filter {
        /// Without the empty path.
        pub probes: Vec<Probe>,
        pub bearers: Words,
        /// The probes whose types are looked up, each with the first of its rows in `masks`.
        pub tests: Vec<(u8, u32)>,
        /// For each test and type, which of the test's rows applies.
        pub rows: Table<1>,
        /// Two features of one node that some rules keep apart, as `LIST` and `LAST` of a difference list that must
        /// not be empty, and the row that applies where they share their value.
        pub apart: Vec<([u8; 2], u32)>,
        /// The daughters that each row allows. The first row allows all.
        pub masks: Vec<Daughters>,
        /// For each rule, probes of its first and second daughter that it unifies.
        pub pairs: Vec<Vec<(u8, u8)>>,
    }
}

impl Filter {
    /// Probes in all, with the empty path, and with blanks up to a multiple of 8.
    #[inline]
    pub fn width(&self) -> usize {
        (self.probes.len() + 1).next_multiple_of(8)
    }

    /// The probes of a rule's first two daughters that must be consistent.
    #[inline]
    pub fn pairs_of(&self, rule: u32) -> &[(u8, u8)] {
        self.pairs.get(rule as usize).map_or(&[], |pairs| pairs)
    }
}
