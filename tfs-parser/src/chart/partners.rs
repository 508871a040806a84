//! Finds the right neighbours that the filter lets follow an edge in a binary rule.

use super::{Chart, State};
use crate::daughters::{Daughters, chunk_of};
use crate::forest::{Edge, EdgeId, Source};
use crate::language::Lexicalized;
use crate::limits::Error;
use crate::words::PHRASE;

/// A binary rule, and a position in the list of its second daughters.
pub type Pairing = (u32, u32);

pub const FIRST_PAIRING: Pairing = (0, 0);
const NO_PAIRING: Pairing = (u32::MAX, 0);

const UNLISTED: [u32; 2] = [u32::MAX; 2];

/// The final edges that may be second daughters.
#[derive(Default, Debug)]
pub struct Seconds {
    /// For each position, those that start there.
    starting: Vec<Vec<EdgeId>>,
    /// For each position and chunk, the rules that they may be in, as their first daughters.
    rules: Vec<Daughters>,
    /// For each position and rule, where those that may be in the rule are in `lists`. Most are never asked for.
    ranges: Vec<[u32; 2]>,
    lists: Vec<EdgeId>,
}

impl Seconds {
    pub fn clear(&mut self, positions: usize, rules: usize, chunks: usize) {
        self.starting.iter_mut().take(positions).for_each(Vec::clear);
        self.starting.resize(positions.max(self.starting.len()), Vec::new());
        self.rules.clear();
        self.rules.resize(positions * chunks, Daughters::NONE);
        self.ranges.clear();
        self.ranges.resize(positions * rules, UNLISTED);
        self.lists.clear();
    }

    /// Lists the edges of a position that `fits` accepts.
    #[inline(never)]
    fn list(&mut self, position: usize, fits: impl Fn(EdgeId) -> bool) -> [u32; 2] {
        let (edges, first) = (&self.starting[position], self.lists.len());
        self.lists.extend_from_slice(edges);
        let (list, mut count) = (&mut self.lists[first..], 0);
        for &edge in edges {
            list[count] = edge;
            count += usize::from(fits(edge));
        }
        self.lists.truncate(first + count);
        [first as u32, (first + count) as u32]
    }
}

impl<G: Lexicalized> Chart<G> {
    #[inline]
    pub(super) fn offer_as_second(&mut self, edge: EdgeId) {
        let (start, chunks) = (self.packed.edge(edge).start as usize, self.sets.len());
        self.seconds.starting[start].push(edge);
        for chunk in 0..chunks {
            let seconds = self.sets[chunk].seconds & self.fits_of(edge, chunk);
            self.seconds.rules[start * chunks + chunk].insert_sisters(&seconds);
        }
    }

    /// Notes where the first partner is, so that the next search starts there.
    #[inline]
    pub(super) fn has_partner(&mut self, first: EdgeId) -> bool {
        let mut found = NO_PAIRING;
        self.each_partner(first, |pairing, _| {
            found = pairing;
            false
        });
        self.entries[first as usize].first_pairing = found;
        found != NO_PAIRING
    }

    pub(super) fn combine_with_partners(&mut self, first: EdgeId) -> Result<(), Error> {
        let mut partners = std::mem::take(&mut self.partners);
        partners.clear();
        self.each_partner(first, |(rule, _), second| {
            partners.push((rule, second));
            true
        });
        let start = self.packed.edge(first).start;
        for &(rule, second) in &partners {
            let (span, state) = ((start, self.packed.edge(second).end), self.entries[second as usize].state);
            // It may have been listed for what its forecast let it be.
            if state == State::Gone || !self.may_be(second, rule, 1) || self.is_barred(rule, span) {
                continue;
            }
            if state == State::Used
                || !self.leads_nowhere(rule, &[first, second], span) && self.wake(second, Some((rule, first)))?
            {
                self.derive(Source::Rule(rule), &[first, second], span, PHRASE)?;
            }
        }
        self.partners = partners;
        Ok(())
    }

    /// Visits each partner from the edge's first pairing on, until told to stop.
    #[inline(never)]
    fn each_partner(&mut self, first: EdgeId, mut goes_on: impl FnMut(Pairing, EdgeId) -> bool) {
        let Chart { engine, seconds, types, fits, .. } = self;
        let (language, Edge { end, .. }, chunks) =
            (engine.backend.language(), self.packed.edge(first), self.sets.len());
        let (filter, width, from) =
            (&language.filter, language.filter.width(), self.entries[first as usize].first_pairing);
        let types_of = |edge: EdgeId| &types[edge as usize * width..][..width];
        for chunk in chunk_of(from.0)..chunks {
            let fits_of = |edge: EdgeId| &fits[edge as usize * chunks + chunk];
            let rules = (seconds.rules[end as usize * chunks + chunk] & *fits_of(first)).rules(0, chunk);
            for rule in rules.filter(|&rule| rule >= from.0) {
                let list = end as usize * language.rules.len() + rule as usize;
                if seconds.ranges[list] == UNLISTED {
                    seconds.ranges[list] = seconds.list(end as usize, |edge| fits_of(edge).contains(rule, 1));
                }
                let ([begin, limit], skipped) = (seconds.ranges[list], if rule == from.0 { from.1 } else { 0 });
                let check = filter.pair_check(rule, types_of(first));
                for (position, &second) in (skipped..).zip(&seconds.lists[(begin + skipped) as usize..limit as usize]) {
                    if check.admits(types_of(second)) && !goes_on((rule, position), second) {
                        return;
                    }
                }
            }
        }
    }

    pub(super) fn may_pair(&self, rule: u32, first: EdgeId, second: EdgeId) -> bool {
        let filter = &self.language().filter;
        let types_of = |edge: EdgeId| &self.types[edge as usize * filter.width()..][..filter.width()];
        filter.pair_check(rule, types_of(first)).admits(types_of(second))
    }
}
