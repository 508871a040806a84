//! The quick check's tables, as the tuner makes them.

use tfs_runtime::internal::{BOT, Signature, TUPLE, Table, TypeId, Words};

use super::daughters::Daughters;
use crate::image::record;

/// Paths in a quick check, with the empty path.
pub const MAX_QC_PATHS: usize = 256;

/// The type of a comparison of two paths that have one node, and of two whose types clash. Any two inconsistent types
/// would do.
const SAME_NODE: TypeId = TUPLE;
const CLASHING: TypeId = TUPLE + 1;

/// The type of a comparison: see [`QuickCheck::comparisons`].
#[inline(always)]
pub fn comparison(signature: &Signature, [a, b]: [TypeId; 2], is_same_node: bool) -> TypeId {
    match a == b {
        true if is_same_node => SAME_NODE,
        false if signature.join(a, b).is_none() => CLASHING,
        _ => BOT,
    }
}

/// The number of a path that only leads to others. It lies beyond every vector, so its type is not stored.
pub const UNNUMBERED: u8 = u8::MAX;

/// Features in a path's path.
pub const MAX_QC_PATH_LENGTH: usize = 24;

record! {
    /// A path: an earlier path and one more feature. Paths are in depth-first order, after the empty path.
    pub struct QcPath {
        /// Its place among an edge's types. The empty path has the first and the comparisons the next. A path that only
        /// leads to others has [`UNNUMBERED`].
        pub number: u8,
        /// The length of the path.
        pub depth: u8,
        /// The position in `QuickCheck::qc_paths` of the next path that is not below this one.
        pub skip: u8,
        pub feature: u32,
        pub slot: u32,
        /// Which set in `QuickCheck::bearers` is that of the types that have the feature.
        pub bearers: u32,
        /// Whether it is in `QuickCheck::comparisons`.
        pub is_compared: bool,
    }
}

record! {
    /// A look-up of the daughters that the type at a path allows.
    pub struct Test {
        pub qc_path: u8,
        /// Where its part of `QuickCheck::rows` starts.
        pub rows: u32,
        /// The first of its rows in `QuickCheck::masks`.
        pub first_mask: u32,
    }
}

record! {
    /// A check of one daughter's value against what the other's type demands of a feature that it does not have. So
    /// `olist` has no first element, and yet clashes with a list whose first element is not optional.
    pub struct Implication {
        /// The daughter that has the type, counting from 0.
        pub daughter: u8,
        /// The path of that type, and the path of the other daughter's value.
        pub qc_paths: [u8; 2],
        /// Where its part of `QuickCheck::implied` starts.
        pub table: u32,
    }
}

record! {
    pub struct QuickCheck {
        /// Without the empty path.
        pub qc_paths: Vec<QcPath>,
        /// The highest number of a path or comparison.
        pub last_number: u8,
        /// For each eight sets of types, a byte for each type.
        pub bearers: Table<1>,
        pub tests: Vec<Test>,
        /// For each test and type, which of the test's rows applies.
        pub rows: Table<1>,
        /// Two features of one node, as `LIST` and `LAST` of a difference list. Each pair counts as one more path, whose
        /// type says if they are one node or can never be.
        pub comparisons: Vec<[u8; 2]>,
        /// For each chunk of rules, the daughters that each row allows. The first row allows all.
        pub masks: Vec<Vec<Daughters>>,
        /// For each rule, paths of its first and second daughter that it unifies.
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

impl QuickCheck {
    /// How many types an edge has, with blanks up to a multiple of 8.
    #[inline]
    pub fn width(&self) -> usize {
        (usize::from(self.last_number) + 1).next_multiple_of(8)
    }

    /// The daughters of one chunk that the types at some paths allow.
    #[inline]
    pub fn allowed_by(&self, tests: &[Test], types: &[u16], chunk: usize) -> Daughters {
        let (rows, masks) = (self.rows.entries(), self.masks.get(chunk).map_or(&[][..], |masks| masks));
        let mut allowed = Daughters::ALL;
        for test in tests {
            let [row] = rows[test.rows as usize + usize::from(types[test.qc_path as usize])];
            allowed &= masks[test.first_mask as usize + usize::from(row)];
        }
        allowed.copied()
    }
}
