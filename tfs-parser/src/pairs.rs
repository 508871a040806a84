//! Checks that two neighbours' types are consistent at the pairs of probes that a rule unifies.

use crate::filter::{Filter, Implication};

/// Types whose numbers are equal modulo this share their bits in `Filter::consistent`, which bounds its size.
pub const CONSISTENT_SIDE: u32 = 8192;

/// This many pairs are checked without a branch. They rule out most neighbours.
const LEADING_PAIRS: usize = 4;

/// The types that one type is consistent with. A row of a small hierarchy runs on into the next ones.
type Row = [[u8; 4]; CONSISTENT_SIDE as usize / 32];

/// The check for one rule and first daughter.
pub struct PairCheck<'f> {
    filter: &'f Filter,
    first: &'f [u16],
    /// For each leading pair, the row of the first daughter's type, and the second daughter's probe.
    leading: Option<[(&'f Row, usize); LEADING_PAIRS]>,
    rest: &'f [(u8, u8)],
    rule: u32,
}

impl Filter {
    #[inline(always)]
    pub fn pair_check<'f>(&'f self, rule: u32, first: &'f [u16]) -> PairCheck<'f> {
        let pairs = self.pairs.get(rule as usize).map_or(&[][..], |pairs| pairs);
        let (leading, rest) = pairs.split_first_chunk().map_or((None, pairs), |(leading, rest)| (Some(leading), rest));
        // The minimum changes nothing, but takes a check of the index out of the caller's loop.
        let prepare = |(a, b): (u8, u8)| (self.row(first[a as usize]), usize::from(b).min(first.len() - 1));
        let leading = leading.map(|&[a, b, c, d]| [prepare(a), prepare(b), prepare(c), prepare(d)]);
        PairCheck { filter: self, first, leading, rest, rule }
    }

    #[inline(always)]
    fn row(&self, ty: u16) -> &Row {
        let start = (u32::from(ty) % CONSISTENT_SIDE * self.stride) as usize;
        self.consistent.entries()[start..].first_chunk().expect("the table is padded")
    }
}

impl PairCheck<'_> {
    #[inline(always)]
    pub fn admits(&self, second: &[u16]) -> bool {
        if let Some([a, b, c, d]) = self.leading
            && bit(a, second) & bit(b, second) & bit(c, second) & bit(d, second) & 1 == 0
        {
            return false;
        }
        for &(a, b) in self.rest {
            if bit((self.filter.row(self.first[a as usize]), b.into()), second) & 1 == 0 {
                return false;
            }
        }
        let (implied, daughters) = (self.filter.implied.entries(), [self.first, second]);
        let holds = |&Implication { daughter, probes: [own, other], table }: &Implication| {
            let ty = daughters[usize::from(daughter & 1)][own as usize];
            let demanded = u16::from_le_bytes(implied[table as usize + usize::from(ty)]);
            bit((self.filter.row(demanded), other.into()), daughters[usize::from(!daughter & 1)]) & 1 != 0
        };
        self.filter.implications.get(self.rule as usize).is_none_or(|implications| implications.iter().all(holds))
    }
}

/// Its lowest bit says whether a row has the type at a probe.
#[inline(always)]
fn bit((row, probe): (&Row, usize), types: &[u16]) -> u32 {
    let column = u32::from(types[probe]) % CONSISTENT_SIDE;
    u32::from_le_bytes(row[column as usize / 32]) >> (column % 32)
}
