//! Rules out most rule applications before any unification (Kiefer, Krieger, Carroll and Malouf 1999).
//!
//! The types at a few paths, the probes, are read once from each edge. Tables turn them into one bit for each
//! daughter of each rule that the edge may be. For two neighbours, a rule's pairs of probes must also be consistent.

use tfs_runtime::internal::Table;

use crate::daughters::Daughters;
use crate::image::record;

/// Probes in a filter, with the empty path.
pub const MAX_PROBES: usize = 256;

/// Types whose numbers are equal modulo this share their bits in `Filter::consistent`, which bounds its size.
pub const CONSISTENT_SIDE: u32 = 8192;

/// Features in a probe's path.
pub const MAX_PROBE_DEPTH: usize = 24;

record! {
    /// A path: an earlier probe and one more feature. Probes are in depth-first order, after the empty path.
    pub struct Probe {
        /// The length of the path.
        pub depth: u8,
        /// The position in `Filter::probes` of the next probe that is not below this one.
        pub skip: u8,
        pub feature: u32,
        pub slot: u32,
        /// Which set in `Filter::bearers` is that of the types that have the feature.
        pub bearers: u32,
        /// Whether it is in `Filter::apart`.
        pub is_identified: bool,
    }
}

record! {
    pub struct Filter {
        /// Without the empty path.
        pub probes: Vec<Probe>,
        /// For each eight sets of types, a byte for each type.
        pub bearers: Table<1>,
        /// The probes whose types are looked up, each with the first of its rows in `masks`.
        pub tests: Vec<(u8, u32)>,
        /// For each test and type, which of the test's rows applies.
        pub rows: Table<1>,
        /// Two features of one node that some rules keep apart, as `LIST` and `LAST` of a difference list that must
        /// not be empty, and the row that applies where they share their value.
        pub apart: Vec<([u8; 2], u32)>,
        /// For each chunk of rules, the daughters that each row allows. The first row allows all.
        pub masks: Vec<Vec<Daughters>>,
        /// For each rule, probes of its first and second daughter that it unifies.
        pub pairs: Vec<Vec<(u8, u8)>>,
        /// For each type, `stride` bytes with a bit for each type that it is consistent with.
        pub consistent: Table<1>,
        pub stride: u32,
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

    /// Whether two edges' types may be consistent at some pairs of probes.
    #[inline(always)]
    pub fn are_consistent(&self, pairs: &[(u8, u8)], first: &[u16], second: &[u16]) -> bool {
        let (bytes, stride) = (self.consistent.entries(), self.stride as usize);
        for &(a, b) in pairs {
            let [a, b] = [first[a as usize], second[b as usize]].map(|ty| usize::from(ty) % CONSISTENT_SIDE as usize);
            if bytes[a * stride + b / 8][0] >> (b % 8) & 1 == 0 {
                return false;
            }
        }
        true
    }
}
