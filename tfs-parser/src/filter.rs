//! Rules out most rule applications before any unification (Kiefer, Krieger, Carroll and Malouf 1999).
//!
//! The types at a few paths, the probes, are read once from each edge. Tables turn them into one bit for each
//! daughter of each rule that the edge may be. For two neighbours, a rule's pairs of probes must also be consistent.

use tfs_runtime::internal::{BOT, Signature, TUPLE, Table, TypeId, Words};

use crate::daughters::Daughters;
use crate::image::record;

/// Probes in a filter, with the empty path.
pub const MAX_PROBES: usize = 256;

/// The type of a comparison of two probes that have one node, and of two whose types clash. Any two inconsistent types
/// would do.
const SAME_NODE: TypeId = TUPLE;
const CLASHING: TypeId = TUPLE + 1;

/// The type of a comparison: see [`Filter::comparisons`].
#[inline(always)]
pub fn comparison(signature: &Signature, [a, b]: [TypeId; 2], is_same_node: bool) -> TypeId {
    match a == b {
        true if is_same_node => SAME_NODE,
        false if signature.join(a, b).is_none() => CLASHING,
        _ => BOT,
    }
}

/// It is beyond any filter's width.
pub const UNNUMBERED: u8 = u8::MAX;

/// Features in a probe's path.
pub const MAX_PROBE_DEPTH: usize = 24;

record! {
    /// A path: an earlier probe and one more feature. Probes are in depth-first order, after the empty path.
    pub struct Probe {
        /// Its place among an edge's types. The empty path has the first and the comparisons the next. A probe that only
        /// leads to others has [`UNNUMBERED`].
        pub number: u8,
        /// The length of the path.
        pub depth: u8,
        /// The position in `Filter::probes` of the next probe that is not below this one.
        pub skip: u8,
        pub feature: u32,
        pub slot: u32,
        /// Which set in `Filter::bearers` is that of the types that have the feature.
        pub bearers: u32,
        /// Whether it is in `Filter::comparisons`.
        pub is_compared: bool,
    }
}

record! {
    /// A look-up of the daughters that the type at a probe allows.
    pub struct Test {
        pub probe: u8,
        /// Where its part of `Filter::rows` starts.
        pub rows: u32,
        /// The first of its rows in `Filter::masks`.
        pub first_mask: u32,
    }
}

record! {
    /// A check of one daughter's value against what the other's type demands of a feature that it does not have. So
    /// `olist` has no first element, and yet clashes with a list whose first element is not optional.
    pub struct Implication {
        /// The daughter that has the type, counting from 0.
        pub daughter: u8,
        /// The probe of that type, and the probe of the other daughter's value.
        pub probes: [u8; 2],
        /// Where its part of `Filter::implied` starts.
        pub table: u32,
    }
}

record! {
    pub struct Filter {
        /// Without the empty path.
        pub probes: Vec<Probe>,
        /// The highest number of a probe or comparison.
        pub last_number: u8,
        /// For each eight sets of types, a byte for each type.
        pub bearers: Table<1>,
        pub tests: Vec<Test>,
        /// For each test and type, which of the test's rows applies.
        pub rows: Table<1>,
        /// Two features of one node, as `LIST` and `LAST` of a difference list. Each pair counts as one more probe, whose
        /// type says if they are one node or can never be.
        pub comparisons: Vec<[u8; 2]>,
        /// For each chunk of rules, the daughters that each row allows. The first row allows all.
        pub masks: Vec<Vec<Daughters>>,
        /// For each rule, probes of its first and second daughter that it unifies.
        pub pairs: Vec<Vec<(u8, u8)>>,
        /// For each rule.
        pub implications: Vec<Vec<Implication>>,
        /// For each path of an implication, what each type demands there.
        pub implied: Table<2>,
        /// For each type, `stride` words with a bit for each type that it is consistent with. A full row of padding follows.
        pub consistent: Words,
        pub stride: u32,
    }
}

impl Filter {
    /// How many types an edge has, with blanks up to a multiple of 8.
    #[inline]
    pub fn width(&self) -> usize {
        (usize::from(self.last_number) + 1).next_multiple_of(8)
    }

    /// The daughters of one chunk that the types at some probes allow.
    #[inline]
    pub fn allowed_by(&self, tests: &[Test], types: &[u16], chunk: usize) -> Daughters {
        let (rows, masks) = (self.rows.entries(), self.masks.get(chunk).map_or(&[][..], |masks| masks));
        let mut allowed = Daughters::ALL;
        for test in tests {
            let [row] = rows[test.rows as usize + usize::from(types[test.probe as usize])];
            allowed &= masks[test.first_mask as usize + usize::from(row)];
        }
        allowed.copied()
    }
}
