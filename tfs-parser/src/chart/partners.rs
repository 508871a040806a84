//! Finds the right neighbours that the filter lets follow an edge in a binary rule.

use super::{Chart, State};
use crate::daughters::Daughters;
use crate::forest::{Edge, EdgeId, Source};
use crate::language::Lexicalized;
use crate::limits::Error;
use crate::words::PHRASE;

/// The final edges that may be second daughters.
#[derive(Default, Debug)]
pub struct Seconds {
    /// For each position and rule, those that start there.
    lists: Vec<Vec<EdgeId>>,
    /// For each position and chunk, the rules whose lists are not empty, as their first daughters.
    rules: Vec<Daughters>,
}

impl Seconds {
    pub fn clear(&mut self, positions: usize, rules: usize, chunks: usize) {
        for (index, used) in self.rules.drain(..).enumerate() {
            used.rules(0, index % chunks).for_each(|rule| self.lists[index / chunks * rules + rule as usize].clear());
        }
        self.rules.resize(positions * chunks, Daughters::NONE);
        self.lists.resize((positions * rules).max(self.lists.len()), Vec::new());
    }
}

impl<G: Lexicalized> Chart<G> {
    #[inline]
    pub(super) fn offer_as_second(&mut self, edge: EdgeId) {
        let (start, rules, chunks) =
            (self.packed.edge(edge).start as usize, self.language().rules.len(), self.sets.len());
        for chunk in 0..chunks {
            for rule in (self.sets[chunk].seconds & self.fits_of(edge, chunk)).rules(1, chunk) {
                let list = &mut self.seconds.lists[start * rules + rule as usize];
                if list.is_empty() {
                    self.seconds.rules[start * chunks + chunk].insert(rule, 0);
                }
                list.push(edge);
            }
        }
    }

    /// Notes where the first partner is, so that [`Chart::combine_with_partners`] starts there.
    #[inline]
    pub(super) fn has_partner(&mut self, first: EdgeId) -> bool {
        let mut found = None;
        self.each_partner(first, (0, 0), |rule, position, _| {
            found = Some((rule, position));
            false
        });
        found.inspect(|&found| self.entries[first as usize].first_partner = found).is_some()
    }

    pub(super) fn combine_with_partners(&mut self, first: EdgeId) -> Result<(), Error> {
        let mut partners = std::mem::take(&mut self.partners);
        partners.clear();
        self.each_partner(first, self.entries[first as usize].first_partner, |rule, _, second| {
            partners.push((rule, second));
            true
        });
        let start = self.packed.edge(first).start;
        for &(rule, second) in &partners {
            let state = self.entries[second as usize].state;
            if state == State::Used || state == State::Dormant && self.wake(second)? {
                self.derive(Source::Rule(rule), &[first, second], (start, self.packed.edge(second).end), PHRASE)?;
            }
        }
        self.partners = partners;
        Ok(())
    }

    /// Visits each rule, position in its list, and edge there, from one rule and position on and until told to stop.
    #[inline(never)]
    fn each_partner(&self, first: EdgeId, from: (u32, u32), mut goes_on: impl FnMut(u32, u32, EdgeId) -> bool) {
        let (language, Edge { end, .. }, chunks) = (self.language(), self.packed.edge(first), self.sets.len());
        let (filter, lists) = (&language.filter, &self.seconds.lists[end as usize * language.rules.len()..]);
        let (width, types) = (filter.width(), self.types_of(first));
        for chunk in 0..chunks {
            for rule in (self.seconds.rules[end as usize * chunks + chunk] & self.fits_of(first, chunk)).rules(0, chunk)
            {
                if rule < from.0 {
                    continue;
                }
                let (pairs, skipped) = (filter.pairs_of(rule), if rule == from.0 { from.1 } else { 0 });
                for (position, &second) in (skipped..).zip(&lists[rule as usize][skipped as usize..]) {
                    let others = &self.types[second as usize * width..][..width];
                    if filter.are_consistent(pairs, types, others) && !goes_on(rule, position, second) {
                        return;
                    }
                }
            }
        }
    }

    #[inline]
    fn types_of(&self, edge: EdgeId) -> &[u16] {
        let width = self.language().filter.width();
        &self.types[edge as usize * width..][..width]
    }

    pub(super) fn may_pair(&self, rule: u32, first: EdgeId, second: EdgeId) -> bool {
        let filter = &self.language().filter;
        filter.are_consistent(filter.pairs_of(rule), self.types_of(first), self.types_of(second))
    }
}
