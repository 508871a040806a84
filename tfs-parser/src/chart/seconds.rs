//! Lists the final edges of each position by the rules whose second daughters they may be.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::findings::Findings;
use crate::daughters::{Daughters, chunk_of};
use crate::filter::Filter;
use crate::forest::EdgeId;

#[derive(Default, Debug)]
pub struct Seconds {
    /// For each position, those that start there.
    pub starting: Vec<Vec<EdgeId>>,
    /// For each position and chunk, the rules that they may be in, as their first daughters.
    pub rules: Vec<Daughters>,
    /// For a position and a rule, where those that may be in the rule are in `lists`. Most are never asked for.
    of_rules: FxHashMap<[u32; 2], Range<usize>>,
    /// Where those of them are that suit some types of a first daughter at the rule's leading pairs.
    suiting: FxHashMap<([u32; 2], u64), Range<usize>>,
    pub lists: Vec<EdgeId>,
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

    /// Where the edges of a position and rule are in `lists` that pass the leading pairs with a first daughter's types.
    #[inline]
    pub fn suiting(&mut self, position: u32, rule: u32, filter: &Filter, first: &[u16], of: &Findings) -> Range<usize> {
        let key = ([position, rule], filter.leading_types(rule, first));
        self.suiting.get(&key).cloned().unwrap_or_else(|| {
            let list = self.list(position, rule, filter, first, of);
            self.suiting.insert(key, list.clone());
            list
        })
    }

    #[inline(never)]
    fn list(&mut self, position: u32, rule: u32, filter: &Filter, first: &[u16], of: &Findings) -> Range<usize> {
        let lists = &mut self.lists;
        let of_rule = self.of_rules.entry([position, rule]).or_insert_with(|| {
            let start = lists.len();
            lists.extend_from_slice(&self.starting[position as usize]);
            sift(lists, start, |edge| of.fits(edge, chunk_of(rule)).contains(rule, 1))
        });
        let (start, passes) = (lists.len(), filter.leading_check(rule, first));
        lists.extend_from_within(of_rule.clone());
        sift(lists, start, |edge| passes(of.types(edge)))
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
