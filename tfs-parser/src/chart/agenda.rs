//! The edges that start at the current vertex and have yet to be tried in rules, and those that have been.

use std::collections::VecDeque;

use crate::indexes::{EdgeId, IndexVec, Vertex};

#[derive(Default, Debug)]
pub struct Agenda {
    /// For each end. Shorter edges go first, so that a span's edges are mostly packed before any of them is used.
    waiting: IndexVec<Vertex, VecDeque<EdgeId>>,
    /// For each start, the edges that lack no affix and have been tried as first daughters.
    pub finished: IndexVec<Vertex, Vec<EdgeId>>,
}

impl Agenda {
    pub fn begin(&mut self, vertices: usize) {
        self.waiting.clear_each(vertices, VecDeque::clear);
        self.finished.clear_each(vertices, Vec::clear);
    }

    #[inline]
    pub fn push(&mut self, edge: EdgeId, end: Vertex) {
        self.waiting[end].push_back(edge);
    }

    #[inline]
    pub fn pop(&mut self, end: Vertex) -> Option<EdgeId> {
        self.waiting[end].pop_front()
    }
}
