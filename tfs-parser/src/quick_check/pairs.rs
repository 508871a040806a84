//! Checks that two neighbours' types are consistent at the pairs of quick-check paths that a rule unifies.

use super::tables::{Implication, QuickCheck};
use crate::indexes::{Id, RuleId};

/// Types whose numbers are equal modulo this share their bits in `QuickCheck::consistent`, which bounds its size.
pub const CONSISTENT_SIDE: u32 = 8192;

/// This many of a rule's pairs rule out most neighbours, and many first daughters have the same types there.
const LEADING_PAIRS: usize = 4;

/// The types that one type is consistent with. A row of a small hierarchy runs on into the next ones.
type Row = [[u8; 4]; CONSISTENT_SIDE as usize / 32];

/// The types of two daughters. Generated code calls its checks with constants where there are tables.
#[derive(Clone, Copy)]
pub struct Neighbours<'a> {
    quick_check: &'a QuickCheck,
    types: [&'a [u16]; 2],
    consistent: &'a [[u8; 4]],
    stride: usize,
    checks_implications: bool,
}

impl QuickCheck {
    #[inline(always)]
    pub fn neighbours<'a>(&'a self, first: &'a [u16], second: &'a [u16], checks_implications: bool) -> Neighbours<'a> {
        Neighbours {
            quick_check: self,
            types: [first, second],
            consistent: self.consistent.entries(),
            stride: self.stride as usize,
            checks_implications,
        }
    }

    #[inline(always)]
    fn leading_pairs(&self, rule: RuleId) -> &[(u8, u8)] {
        self.pairs.get(rule.index()).map_or(&[], |pairs| &pairs[..pairs.len().min(LEADING_PAIRS)])
    }

    /// A first daughter's types at a rule's leading pairs, as one number.
    #[inline(always)]
    pub fn leading_types(&self, rule: RuleId, first: &[u16]) -> u64 {
        self.leading_pairs(rule).iter().fold(0, |types, &(qc_path, _)| types << 16 | u64::from(first[qc_path as usize]))
    }

    /// The check of a second daughter at a rule's leading pairs, which has no branch.
    #[inline(always)]
    pub fn leading_check(&self, rule: RuleId, first: &[u16]) -> impl Fn(&[u16]) -> bool + use<'_> {
        let pairs = self.leading_pairs(rule);
        let prepare = |at: usize| {
            let (a, b) = pairs[at.min(pairs.len() - 1)];
            let start = usize::from(first[a as usize]) % CONSISTENT_SIDE as usize * self.stride as usize;
            (self.consistent.entries()[start..].first_chunk().expect("the table is padded"), usize::from(b))
        };
        let rows = (!pairs.is_empty()).then(|| [prepare(0), prepare(1), prepare(2), prepare(3)]);
        move |second| {
            rows.is_none_or(|rows| rows.iter().fold(1, |all, &(row, qc_path)| all & bit(row, second[qc_path])) != 0)
        }
    }

    /// A rule's pairs in the order in which to check them. A second daughter has mostly passed the leading ones before.
    #[inline(always)]
    pub fn pairs_to_check(&self, rule: RuleId) -> impl Iterator<Item = &(u8, u8)> {
        let pairs = self.pairs.get(rule.index()).map_or(&[][..], |pairs| pairs);
        let (leading, rest) = pairs.split_at(pairs.len().min(LEADING_PAIRS));
        rest.iter().chain(leading)
    }
}

impl<'a> Neighbours<'a> {
    /// Tells the optimizer the sizes of the tables, which saves most checks of an index.
    #[inline(always)]
    pub fn with_sizes(self, width: usize, stride: usize) -> Neighbours<'a> {
        Neighbours { types: [&self.types[0][..width], &self.types[1][..width]], stride, ..self }
    }

    /// Whether the types at a path of the first daughter and one of the second are consistent.
    #[inline(always)]
    pub fn agree(self, first: u8, second: u8) -> bool {
        self.are_consistent(self.types[0][first as usize], self.types[1][second as usize])
    }

    /// The check of an [`Implication`].
    #[inline(always)]
    pub fn meet(self, daughter: u8, [own, other]: [u8; 2], table: u32) -> bool {
        let [demanding, demanded] = if daughter == 0 { self.types } else { [self.types[1], self.types[0]] };
        let demand = self.quick_check.implied.get(table + u32::from(demanding[own as usize]));
        self.are_consistent(demand as u16, demanded[other as usize]) || !self.checks_implications
    }

    /// Makes all checks of a rule by the tables.
    #[inline(always)]
    pub fn check_all(self, rule: RuleId) -> bool {
        let mut implications = self.quick_check.implications.get(rule.index()).into_iter().flatten();
        self.quick_check.pairs_to_check(rule).all(|&(first, second)| self.agree(first, second))
            && implications.all(|&Implication { daughter, qc_paths, table }| self.meet(daughter, qc_paths, table))
    }

    #[inline(always)]
    fn are_consistent(self, a: u16, b: u16) -> bool {
        let [row, column] = [a, b].map(|ty| usize::from(ty) % CONSISTENT_SIDE as usize);
        u32::from_le_bytes(self.consistent[row * self.stride + column / 32]) >> (column % 32) & 1 != 0
    }
}

/// Its lowest bit says whether a row has a type.
#[inline(always)]
fn bit(row: &Row, ty: u16) -> u32 {
    let column = u32::from(ty) % CONSISTENT_SIDE;
    u32::from_le_bytes(row[column as usize / 32]) >> (column % 32)
}
