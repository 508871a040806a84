//! Checks that two neighbours' types are consistent at the pairs of probes that a rule unifies.

use crate::filter::Filter;

/// Types whose numbers are equal modulo this share their bits in `Filter::consistent`, which bounds its size.
pub const CONSISTENT_SIDE: u32 = 8192;

/// This many pairs are checked without a branch. They rule out most neighbours.
const LEADING_PAIRS: usize = 4;

/// The check for one rule and first daughter.
pub struct PairCheck<'f> {
    consistent: &'f [[u8; 1]],
    stride: usize,
    first: &'f [u16],
    /// For each leading pair, the row of the first daughter's type, and the second daughter's probe.
    leading: Option<[(usize, usize); LEADING_PAIRS]>,
    rest: &'f [(u8, u8)],
}

impl Filter {
    #[inline(always)]
    pub fn pair_check<'f>(&'f self, rule: u32, first: &'f [u16]) -> PairCheck<'f> {
        let pairs = self.pairs.get(rule as usize).map_or(&[][..], |pairs| pairs);
        let (consistent, stride) = (self.consistent.entries(), self.stride as usize);
        let (leading, rest) = pairs.split_first_chunk().map_or((None, pairs), |(leading, rest)| (Some(leading), rest));
        let leading = leading.map(|pairs| pairs.map(|(a, b)| (folded(first[a as usize]) * stride, usize::from(b))));
        PairCheck { consistent, stride, first, leading, rest }
    }
}

impl PairCheck<'_> {
    #[inline(always)]
    pub fn admits(&self, second: &[u16]) -> bool {
        let bit = |row: usize, probe: usize| {
            let column = folded(second[probe]);
            u32::from(self.consistent[row + column / 8][0]) >> (column % 8)
        };
        if let Some([a, b, c, d]) = self.leading
            && bit(a.0, a.1) & bit(b.0, b.1) & bit(c.0, c.1) & bit(d.0, d.1) & 1 == 0
        {
            return false;
        }
        for &(a, b) in self.rest {
            if bit(folded(self.first[a as usize]) * self.stride, b.into()) & 1 == 0 {
                return false;
            }
        }
        true
    }
}

#[inline(always)]
fn folded(ty: u16) -> usize {
    usize::from(ty) % CONSISTENT_SIDE as usize
}
