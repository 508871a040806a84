//! The chart's edges: each has a place in the forest, a quick-check vector and a state.

use std::ops::{Index, IndexMut};

use crate::forest::{Forest, Status, Statuses};
use crate::indexes::{EdgeId, IndexVec, RuleId, Span};
use crate::lexical::AffixState;
use crate::quick_check::Vectors;

#[derive(Clone, Copy, Debug)]
pub struct EdgeState {
    pub status: Status,
    /// How many rules of its span are below it.
    pub chain: u32,
    /// It has no partner in a rule before this one.
    pub first_rule: RuleId,
}

#[derive(Default, Debug)]
pub struct EdgeStates(IndexVec<EdgeId, EdgeState>);

impl EdgeStates {
    /// The first `earlier` edges are those of the lexical stage.
    pub fn begin(&mut self, earlier: usize) {
        self.0.reset(earlier, EdgeState { status: Status::Gone, chain: 0, first_rule: RuleId(0) });
    }
}

impl Index<EdgeId> for EdgeStates {
    type Output = EdgeState;

    #[inline(always)]
    fn index(&self, edge: EdgeId) -> &EdgeState {
        &self.0[edge]
    }
}

impl IndexMut<EdgeId> for EdgeStates {
    #[inline(always)]
    fn index_mut(&mut self, edge: EdgeId) -> &mut EdgeState {
        &mut self.0[edge]
    }
}

impl Statuses for EdgeStates {
    fn of(&mut self, edge: EdgeId) -> &mut Status {
        &mut self[edge].status
    }
}

pub struct Edges<'a> {
    pub forest: &'a mut Forest,
    pub vectors: &'a mut Vectors,
    pub states: &'a mut EdgeStates,
}

impl Edges<'_> {
    /// Adds an edge that has no vector, structure or derivation yet.
    #[inline(always)]
    pub fn add(&mut self, status: Status, span: Span, affixes: AffixState, daughters: &[EdgeId]) -> EdgeId {
        let chain = match *daughters {
            [daughter] => {
                let adds_affix = affixes != AffixState::CLOSED && affixes != self.forest.edges[daughter].affixes;
                self.states[daughter].chain + u32::from(!adds_affix)
            }
            _ => 0,
        };
        self.states.0.push(EdgeState { status, chain, first_rule: RuleId(0) });
        self.forest.add_edge(span, affixes)
    }

    /// The number that the next edge will get.
    #[inline]
    pub fn next_id(&self) -> EdgeId {
        self.states.0.next_id()
    }

    /// Removes the edges from this one on.
    #[inline]
    pub fn truncate(&mut self, first: EdgeId) {
        self.forest.edges.truncate(first);
        self.states.0.truncate(first);
    }

    /// The bytes of the vectors and states.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.states.0.len() * (self.vectors.bytes_per_edge() + size_of::<EdgeState>())
    }
}
