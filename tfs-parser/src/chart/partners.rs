//! Finds the right neighbours that the filter lets follow an edge in a binary rule.

use super::sentence::PHRASE;
use super::{Chart, State};
use crate::daughters::chunk_of;
use crate::forest::{EdgeId, Source};
use crate::limits::Error;
use crate::tables::Lexicalized;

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

    /// Notes the first rule that has one, so that the next search starts there.
    #[inline]
    pub(super) fn has_partner(&mut self, first: EdgeId) -> bool {
        let mut found = u32::MAX;
        self.each_partner(first, |rule, _| {
            found = rule;
            false
        });
        self.entries[first as usize].first_rule = found;
        found != u32::MAX
    }

    pub(super) fn combine_with_partners(&mut self, first: EdgeId) -> Result<(), Error> {
        let mut partners = std::mem::take(&mut self.partners);
        partners.clear();
        self.each_partner(first, |rule, second| {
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

    /// Visits each partner from the edge's first rule on, until told to stop.
    #[inline(never)]
    fn each_partner(&mut self, first: EdgeId, mut goes_on: impl FnMut(u32, EdgeId) -> bool) {
        let (end, chunks) = (self.packed.edge(first).end, self.sets.len());
        let (filter, types) = (&self.workspace.engine.backend.tables().filter, self.findings.types(first));
        let from = self.entries[first as usize].first_rule;
        for chunk in chunk_of(from)..chunks {
            let rules =
                (self.seconds.rules[end as usize * chunks + chunk] & self.fits_of(first, chunk)).rules(0, chunk);
            for rule in rules.filter(|&rule| rule >= from) {
                let seconds = self.seconds.suiting(end, rule, filter, types, &self.findings);
                let mut seconds = &self.seconds.lists[seconds];
                while !seconds.is_empty()
                    && let Some(position) = self.next_partner(rule, first, seconds)
                {
                    let second = seconds[position];
                    if self.entries[second as usize].state != State::Gone && !goes_on(rule, second) {
                        return;
                    }
                    seconds = &seconds[position + 1..];
                }
            }
        }
    }

    pub(super) fn may_pair(&self, rule: u32, first: EdgeId, second: EdgeId) -> bool {
        self.next_partner(rule, first, &[second]).is_some()
    }

    /// The position of the first of some edges that passes the filter as a rule's second daughter.
    #[inline(never)]
    fn next_partner(&self, rule: u32, first: EdgeId, seconds: &[EdgeId]) -> Option<usize> {
        let (filter, first) = (&self.tables().filter, self.findings.types(first));
        for (position, &second) in seconds.iter().enumerate() {
            if self.workspace.engine.backend.may_pair(filter.neighbours(first, self.findings.types(second)), rule) {
                return Some(position);
            }
        }
        None
    }
}
