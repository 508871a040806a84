//! Finds the right neighbours that the filter lets follow an edge in a binary rule.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::findings::Findings;
use super::{Chart, State};
use crate::daughters::{Daughters, chunk_of};
use crate::filter::Filter;
use crate::forest::{EdgeId, Source};
use crate::language::Lexicalized;
use crate::limits::Error;
use crate::words::PHRASE;

/// The final edges that may be second daughters.
#[derive(Default, Debug)]
pub struct Seconds {
    /// For each position, those that start there.
    starting: Vec<Vec<EdgeId>>,
    /// For each position and chunk, the rules that they may be in, as their first daughters.
    rules: Vec<Daughters>,
    /// For a position and a rule, where those that may be in the rule are in `lists`. Most are never asked for.
    of_rules: FxHashMap<[u32; 2], Range<usize>>,
    /// Where those of them are that suit some types of a first daughter at the rule's leading pairs.
    suiting: FxHashMap<([u32; 2], u64), Range<usize>>,
    lists: Vec<EdgeId>,
}

impl Seconds {
    pub fn clear(&mut self, positions: usize, chunks: usize) {
        self.starting.iter_mut().take(positions).for_each(Vec::clear);
        self.starting.resize(positions.max(self.starting.len()), Vec::new());
        self.rules.clear();
        self.rules.resize(positions * chunks, Daughters::NONE);
        self.of_rules.clear();
        self.suiting.clear();
        self.lists.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.lists[..])
    }

    /// Lists the edges of a position and rule that pass the leading pairs with a first daughter's types.
    #[inline(never)]
    fn list(
        &mut self,
        [position, rule]: [u32; 2],
        leading: u64,
        filter: &Filter,
        first: &[u16],
        of: &Findings,
    ) -> Range<usize> {
        let lists = &mut self.lists;
        let of_rule = self.of_rules.entry([position, rule]).or_insert_with(|| {
            let start = lists.len();
            lists.extend_from_slice(&self.starting[position as usize]);
            sift(lists, start, |edge| of.fits(edge, chunk_of(rule)).contains(rule, 1))
        });
        let (start, passes) = (lists.len(), filter.leading_check(rule, first));
        lists.extend_from_within(of_rule.clone());
        let range = sift(lists, start, |edge| passes(of.types(edge)));
        self.suiting.insert(([position, rule], leading), range.clone());
        range
    }
}

/// Keeps those of the edges from `start` on that pass a test, without a branch. Returns where they are.
#[inline(always)]
fn sift(lists: &mut Vec<EdgeId>, start: usize, passes: impl Fn(EdgeId) -> bool) -> Range<usize> {
    let (list, mut count) = (&mut lists[start..], 0);
    for index in 0..list.len() {
        let edge = list[index];
        list[count] = edge;
        count += usize::from(passes(edge));
    }
    lists.truncate(start + count);
    start..start + count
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
        let (filter, types, from) = (
            &self.engine.backend.language().filter,
            self.findings.types(first),
            self.entries[first as usize].first_rule,
        );
        for chunk in chunk_of(from)..chunks {
            let rules =
                (self.seconds.rules[end as usize * chunks + chunk] & self.fits_of(first, chunk)).rules(0, chunk);
            for rule in rules.filter(|&rule| rule >= from) {
                let (list, leading) = ([end, rule], filter.leading_types(rule, types));
                let listed = self.seconds.suiting.get(&(list, leading)).cloned();
                let seconds = listed.unwrap_or_else(|| self.seconds.list(list, leading, filter, types, &self.findings));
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
        let (filter, first) = (&self.language().filter, self.findings.types(first));
        for (position, &second) in seconds.iter().enumerate() {
            if self.engine.backend.may_pair(filter.neighbours(first, self.findings.types(second)), rule) {
                return Some(position);
            }
        }
        None
    }
}
