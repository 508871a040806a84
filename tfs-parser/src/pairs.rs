//! Checks that two neighbours' types are consistent at the pairs of probes that a rule unifies.

use tfs_runtime::internal::BOT;

use crate::filter::{Filter, Implication};

/// Types whose numbers are equal modulo this share their bits in `Filter::consistent`, which bounds its size.
pub const CONSISTENT_SIDE: u32 = 8192;

/// This many of a rule's pairs rule out most neighbours, and many first daughters have the same types there.
const LEADING_PAIRS: usize = 4;

/// The types that one type is consistent with. A row of a small hierarchy runs on into the next ones.
type Row = [[u8; 4]; CONSISTENT_SIDE as usize / 32];

/// The checks of one rule.
#[derive(Clone, Copy)]
pub struct PairCheck<'f> {
    consistent: &'f [[u8; 4]],
    stride: usize,
    implied: &'f [[u8; 2]],
    pairs: &'f [(u8, u8)],
    implications: &'f [Implication],
}

impl Filter {
    #[inline(always)]
    pub fn pair_check(&self, rule: u32) -> PairCheck<'_> {
        PairCheck {
            consistent: self.consistent.entries(),
            stride: self.stride as usize,
            implied: self.implied.entries(),
            pairs: self.pairs.get(rule as usize).map_or(&[], |pairs| pairs),
            implications: self.implications.get(rule as usize).map_or(&[], |implications| implications),
        }
    }

    /// A first daughter's types at a rule's leading pairs, as one number.
    #[inline(always)]
    pub fn leading_types(&self, rule: u32, first: &[u16]) -> u64 {
        let pairs = self.pairs.get(rule as usize).into_iter().flatten().take(LEADING_PAIRS);
        pairs.fold(0, |types, &(probe, _)| types << 16 | u64::from(first[probe as usize]))
    }
}

impl<'f> PairCheck<'f> {
    /// The check of the leading pairs alone, which has no branch.
    #[inline(always)]
    pub fn leading(self, first: &[u16]) -> impl Fn(&[u16]) -> bool + use<'f> {
        // A missing pair is made up with `BOT`, which any type is consistent with.
        let rows: Option<[_; LEADING_PAIRS]> = (!self.pairs.is_empty()).then(|| {
            let pair = |at| self.pairs.get(at).map_or((BOT as u16, 0), |&(a, b): &(u8, u8)| (first[a as usize], b));
            std::array::from_fn(pair).map(|(ty, probe)| (self.row(ty), usize::from(probe)))
        });
        move |second| {
            rows.is_none_or(|rows| rows.iter().fold(1, |all, &(row, probe)| all & bit(row, second[probe])) != 0)
        }
    }

    /// The whole check. The leading pairs come last, since the second daughter has mostly passed them before.
    #[inline(always)]
    pub fn admits(self, first: &[u16], second: &[u16]) -> bool {
        let holds = |&(a, b): &(u8, u8)| bit(self.row(first[a as usize]), second[b as usize]) & 1 != 0;
        let is_met = |&Implication { daughter, probes: [own, other], table }: &Implication| {
            let (demanding, other_types) = if daughter == 0 { (first, second) } else { (second, first) };
            let demand = u16::from_le_bytes(self.implied[table as usize + usize::from(demanding[own as usize])]);
            bit(self.row(demand), other_types[other as usize]) & 1 != 0
        };
        let (leading, rest) = self.pairs.split_at(self.pairs.len().min(LEADING_PAIRS));
        rest.iter().all(holds) && self.implications.iter().all(is_met) && leading.iter().all(holds)
    }

    #[inline(always)]
    fn row(self, ty: u16) -> &'f Row {
        let start = usize::from(ty) % CONSISTENT_SIDE as usize * self.stride;
        self.consistent[start..].first_chunk().expect("the table is padded")
    }
}

/// Its lowest bit says whether a row has a type.
#[inline(always)]
fn bit(row: &Row, ty: u16) -> u32 {
    let column = u32::from(ty) % CONSISTENT_SIDE;
    u32::from_le_bytes(row[column as usize / 32]) >> (column % 32)
}
