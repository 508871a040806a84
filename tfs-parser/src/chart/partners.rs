//! Finds an edge's *partners*: the right neighbours that the quick check lets follow it in a binary rule.

use std::ops::{ControlFlow, Range};

use rustc_hash::FxHashMap;

use super::context::Context;
use super::edges::Edges;
use crate::forest::Status;
use crate::indexes::{EdgeId, Id, IndexVec, RuleId, Vertex};
use crate::optimizations::Optimization;
use crate::quick_check::{Daughters, Vectors, chunk_of};
use crate::tables::Lexicalized;

#[derive(Default, Debug)]
pub struct Partners {
    /// For each vertex, the final edges that start there.
    starting: IndexVec<Vertex, Vec<EdgeId>>,
    /// For each vertex and chunk, the rules in which some of those may be second, as their first daughters.
    rules: Vec<Daughters>,
    /// For a vertex and a rule, where those that may be second in it are in `lists`. Most are never asked for.
    of_rules: FxHashMap<(Vertex, RuleId), Range<usize>>,
    /// Where those of them are that suit some types of a first daughter at the rule's leading pairs.
    suiting: FxHashMap<(Vertex, RuleId, u64), Range<usize>>,
    lists: Vec<EdgeId>,
}

impl Partners {
    pub fn begin(&mut self, vertices: usize, chunks: usize) {
        self.starting.clear_each(vertices, Vec::clear);
        self.rules.clear();
        self.rules.resize(vertices * chunks, Daughters::NONE);
        self.of_rules.clear();
        self.suiting.clear();
        self.lists.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.lists) + 2 * self.suiting.len() * size_of::<(Vertex, RuleId, u64, Range<usize>)>()
    }

    /// Offers a final edge to its left neighbours.
    #[inline]
    pub fn offer<G: Lexicalized>(&mut self, context: &Context<G>, edges: &Edges, edge: EdgeId) {
        let start = edges.forest.span(edge).start;
        let chunks = &context.rule_sets.chunks;
        self.starting[start].push(edge);
        for (chunk, rules) in chunks.iter().enumerate() {
            let seconds = rules.binary & *edges.vectors.fits(edge, chunk);
            self.rules[start.index() * chunks.len() + chunk].insert_sisters(&seconds);
        }
    }

    /// Visits each partner from the edge's first rule on, until told to stop.
    #[inline(never)]
    pub fn visit<G: Lexicalized>(
        &mut self,
        context: &Context<G>,
        edges: &Edges,
        first: EdgeId,
        mut visitor: impl FnMut(RuleId, EdgeId) -> ControlFlow<RuleId>,
    ) -> ControlFlow<RuleId> {
        let end = edges.forest.span(first).end;
        let chunks = context.rule_sets.chunks.len();
        let from = edges.states[first].first_rule;
        for chunk in chunk_of(from)..chunks {
            let rules = self.rules[end.index() * chunks + chunk] & *edges.vectors.fits(first, chunk);
            for rule in rules.rules(0, chunk).filter(|&rule| rule >= from) {
                let list = self.list_for(context, edges.vectors, end, rule, first);
                let mut seconds = &self.lists[list];
                while !seconds.is_empty()
                    && let Some(position) = next_partner(context, edges.vectors, rule, first, seconds)
                {
                    if edges.states[seconds[position]].status != Status::Gone {
                        visitor(rule, seconds[position])?;
                    }
                    seconds = &seconds[position + 1..];
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Where the edges are in `lists` that may follow `first` in a rule, as far as its leading pairs tell.
    #[inline]
    fn list_for<G: Lexicalized>(
        &mut self,
        context: &Context<G>,
        vectors: &Vectors,
        at: Vertex,
        rule: RuleId,
        first: EdgeId,
    ) -> Range<usize> {
        if !context.switches.is_on(Optimization::PartnerLists) || !context.switches.is_on(Optimization::Pairs) {
            return self.list_of_rule(vectors, at, rule);
        }
        let (quick_check, types) = (&context.tables.quick_check, vectors.types(first));
        let key = (at, rule, quick_check.leading_types(rule, types));
        if let Some(list) = self.suiting.get(&key) {
            return list.clone();
        }
        let of_rule = self.list_of_rule(vectors, at, rule);
        let start = self.lists.len();
        self.lists.extend_from_within(of_rule);
        let passes = quick_check.leading_check(rule, types);
        let list = sift(&mut self.lists, start, |edge| passes(vectors.types(edge)));
        self.suiting.insert(key, list.clone());
        list
    }

    #[inline(never)]
    fn list_of_rule(&mut self, vectors: &Vectors, at: Vertex, rule: RuleId) -> Range<usize> {
        let make = || {
            let start = self.lists.len();
            self.lists.extend_from_slice(&self.starting[at]);
            sift(&mut self.lists, start, |edge| vectors.may_be(edge, rule, 1))
        };
        self.of_rules.entry((at, rule)).or_insert_with(make).clone()
    }
}

/// Whether two neighbours are consistent where a rule unifies them, as far as their vectors tell.
pub fn may_pair<G: Lexicalized>(context: &Context<G>, vectors: &Vectors, rule: RuleId, pair: [EdgeId; 2]) -> bool {
    next_partner(context, vectors, rule, pair[0], &pair[1..]).is_some()
}

/// The position of the first of some edges that may be paired with `first`.
#[inline(never)]
fn next_partner<G: Lexicalized>(
    context: &Context<G>,
    vectors: &Vectors,
    rule: RuleId,
    first: EdgeId,
    seconds: &[EdgeId],
) -> Option<usize> {
    if !context.switches.is_on(Optimization::Pairs) {
        return Some(0);
    }
    let (quick_check, first) = (&context.tables.quick_check, vectors.types(first));
    let checks_implications = context.switches.is_on(Optimization::Implications);
    for (position, &second) in seconds.iter().enumerate() {
        if context.grammar.may_pair(quick_check.neighbours(first, vectors.types(second), checks_implications), rule) {
            return Some(position);
        }
    }
    None
}

/// Keeps those of the edges from `start` on that pass a test, without a branch. Returns where they are.
#[inline(always)]
fn sift(lists: &mut Vec<EdgeId>, start: usize, passes: impl Fn(EdgeId) -> bool) -> Range<usize> {
    let list = &mut lists[start..];
    let mut count = 0;
    for index in 0..list.len() {
        let edge = list[index];
        list[count] = edge;
        count += usize::from(passes(edge));
    }
    lists.truncate(start + count);
    start..start + count
}
