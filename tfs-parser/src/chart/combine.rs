//! Tries an edge in the rules that the filter lets it into: alone, or as the first of two daughters.

use super::sentence::PHRASE;
use super::{Chart, State};
use crate::daughters::{Daughters, chunk_of};
use crate::forest::{Edge, EdgeId, Source};
use crate::limits::Error;
use crate::tables::{Lexicalized, ParserTables};

/// The rules of one chunk by how they are tried, each as its first daughter.
#[derive(Clone, Debug)]
pub struct RuleSets {
    pub unary: Daughters,
    /// Lexical rules that leave the spelling as it is.
    pub lexical: Daughters,
    /// The binary rules, as their second daughters.
    pub seconds: Daughters,
}

/// The sets of each chunk, and the rules that need a search over sequences of edges.
pub fn sort_rules(tables: &ParserTables) -> (Vec<RuleSets>, Vec<u32>) {
    let none = Daughters::NONE;
    let mut chunks = vec![RuleSets { unary: none, lexical: none, seconds: none }; tables.chunks()];
    let (mut general, has_empty_edges) = (Vec::new(), tables.has_empty_edges());
    for (index, rule) in (0..).zip(&tables.rules).filter(|(_, rule)| !rule.affixing) {
        let sets = &mut chunks[chunk_of(index)];
        match rule.lists[..] {
            [false] if rule.lexical => sets.lexical.insert(index, 0),
            [false] => sets.unary.insert(index, 0),
            [false, false] if !has_empty_edges => sets.seconds.insert(index, 1),
            _ => general.push(index),
        }
    }
    (chunks, general)
}

impl<G: Lexicalized> Chart<G> {
    /// Tries an edge, which is final from now on, in every rule.
    pub(super) fn combine(&mut self, edge: EdgeId) -> Result<(), Error> {
        let Edge { start, end, spelling, .. } = self.packed.edge(edge);
        match self.entries[edge as usize].state {
            State::Waiting => self.entries[edge as usize].state = State::Used,
            State::Dormant | State::Forecast => {
                if self.sentence.is_complete(spelling) {
                    self.offer_as_second(edge);
                }
                return Ok(());
            }
            State::Used | State::Gone => return Ok(()),
        }
        if spelling != PHRASE {
            self.combine_word(edge, (start, end), spelling)?;
        }
        if !self.sentence.is_complete(spelling) {
            return Ok(());
        }
        self.starting[start as usize].push(edge);
        self.offer_as_second(edge);
        for chunk in 0..self.sets.len() {
            for rule in (self.sets[chunk].unary & self.fits_of(edge, chunk)).rules(0, chunk) {
                self.derive(Source::Rule(rule), &[edge], (start, end), PHRASE)?;
            }
        }
        self.combine_with_partners(edge)?;
        self.workspace.budget.step()?;
        (0..self.general.len()).try_for_each(|index| self.search(self.general[index], start, Some(edge)))
    }

    fn combine_word(&mut self, edge: EdgeId, span: (u32, u32), spelling: u32) -> Result<(), Error> {
        for index in 0..self.sentence.moves(spelling).len() {
            let (rule, next) = self.sentence.moves(spelling)[index];
            let (rule, next) = (rule.0, next.0);
            if self.may_be(edge, rule, 0) {
                self.derive(Source::Rule(rule), &[edge], span, next)?;
            }
        }
        (0..self.sets.len()).try_for_each(|chunk| {
            let mut rules = (self.sets[chunk].lexical & self.fits_of(edge, chunk)).rules(0, chunk);
            rules.try_for_each(|rule| self.derive(Source::Rule(rule), &[edge], span, spelling))
        })
    }

    #[inline]
    pub(super) fn fits_any(&self, edge: EdgeId, set: impl Fn(&RuleSets) -> Daughters) -> bool {
        self.sets.iter().enumerate().any(|(chunk, sets)| !(set(sets) & self.fits_of(edge, chunk)).is_empty())
    }

    /// Whether the filter lets an edge be a rule's daughter, counting from 0.
    #[inline]
    pub(super) fn may_be(&self, edge: EdgeId, rule: u32, daughter: usize) -> bool {
        daughter > 1 || self.findings.fits(edge, chunk_of(rule)).contains(rule, daughter)
    }

    #[inline(always)]
    pub(super) fn fits_of(&self, edge: EdgeId, chunk: usize) -> Daughters {
        *self.findings.fits(edge, chunk)
    }

    #[inline]
    pub(super) fn is_barred(&self, rule: u32, span: (u32, u32)) -> bool {
        self.tables().rules[rule as usize].spanning && span != (0, self.length())
    }
}
