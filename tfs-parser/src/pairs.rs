//! Checks that two neighbours' types are consistent at the pairs of probes that a rule unifies.

use crate::filter::{Filter, Implication};

/// Types whose numbers are equal modulo this share their bits in `Filter::consistent`, which bounds its size.
pub const CONSISTENT_SIDE: u32 = 8192;

/// This many of a rule's pairs rule out most neighbours, and many first daughters have the same types there.
const LEADING_PAIRS: usize = 4;

/// The types that one type is consistent with. A row of a small hierarchy runs on into the next ones.
type Row = [[u8; 4]; CONSISTENT_SIDE as usize / 32];

/// The types of two daughters. Generated code calls its checks with constants where there are tables.
#[derive(Clone, Copy)]
pub struct Neighbours<'a> {
    filter: &'a Filter,
    types: [&'a [u16]; 2],
    consistent: &'a [[u8; 4]],
    stride: usize,
}

impl Filter {
    #[inline(always)]
    pub fn neighbours<'a>(&'a self, first: &'a [u16], second: &'a [u16]) -> Neighbours<'a> {
        Neighbours {
            filter: self,
            types: [first, second],
            consistent: self.consistent.entries(),
            stride: self.stride as usize,
        }
    }

    #[inline(always)]
    fn leading_pairs(&self, rule: u32) -> &[(u8, u8)] {
        self.pairs.get(rule as usize).map_or(&[], |pairs| &pairs[..pairs.len().min(LEADING_PAIRS)])
    }

    /// A first daughter's types at a rule's leading pairs, as one number.
    #[inline(always)]
    pub fn leading_types(&self, rule: u32, first: &[u16]) -> u64 {
        self.leading_pairs(rule).iter().fold(0, |types, &(probe, _)| types << 16 | u64::from(first[probe as usize]))
    }

    /// The check of a second daughter at a rule's leading pairs, which has no branch.
    #[inline(always)]
    pub fn leading_check(&self, rule: u32, first: &[u16]) -> impl Fn(&[u16]) -> bool + use<'_> {
        let pairs = self.leading_pairs(rule);
        let prepare = |at: usize| {
            let (a, b) = pairs[at.min(pairs.len() - 1)];
            let start = usize::from(first[a as usize]) % CONSISTENT_SIDE as usize * self.stride as usize;
            (self.consistent.entries()[start..].first_chunk().expect("the table is padded"), usize::from(b))
        };
        let rows = (!pairs.is_empty()).then(|| [prepare(0), prepare(1), prepare(2), prepare(3)]);
        move |second| {
            rows.is_none_or(|rows| rows.iter().fold(1, |all, &(row, probe)| all & bit(row, second[probe])) != 0)
        }
    }

    /// A rule's pairs in the order in which to check them. A second daughter has mostly passed the leading ones before.
    #[inline(always)]
    pub fn pairs_to_check(&self, rule: u32) -> impl Iterator<Item = &(u8, u8)> {
        let pairs = self.pairs.get(rule as usize).map_or(&[][..], |pairs| pairs);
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

    /// Whether the types at a probe of the first daughter and one of the second are consistent.
    #[inline(always)]
    pub fn agree(self, first: u8, second: u8) -> bool {
        self.are_consistent(self.types[0][first as usize], self.types[1][second as usize])
    }

    /// The check of an [`Implication`].
    #[inline(always)]
    pub fn meet(self, daughter: u8, [own, other]: [u8; 2], table: u32) -> bool {
        let [demanding, demanded] = if daughter == 0 { self.types } else { [self.types[1], self.types[0]] };
        let demand = self.filter.implied.get(table + u32::from(demanding[own as usize]));
        self.are_consistent(demand as u16, demanded[other as usize])
    }

    /// Makes all checks of a rule by the tables.
    #[inline(always)]
    pub fn check_all(self, rule: u32) -> bool {
        let mut implications = self.filter.implications.get(rule as usize).into_iter().flatten();
        self.filter.pairs_to_check(rule).all(|&(first, second)| self.agree(first, second))
            && implications.all(|&Implication { daughter, probes, table }| self.meet(daughter, probes, table))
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
