//! The lattice that mapping rules rewrite, with the history of its items.

use std::borrow::Cow;

use tfs_runtime::internal::Cell;

use super::rules::LatticeRuleId;
use crate::indexes::{Id, IndexVec, Vertex, id};

id! {
    /// An item of a lattice that is mapped. An older one has a lower number.
    pub struct ItemId;
}

/// A structure between two vertices.
#[derive(Clone, Debug)]
pub struct Item<'a> {
    pub start: Vertex,
    pub end: Vertex,
    pub structure: Cow<'a, [Cell]>,
    pub added_by: Option<Addition>,
    pub removed_by: Option<LatticeRuleId>,
}

/// How a rule came to add an item.
#[derive(Clone, Copy, Debug)]
pub struct Addition {
    pub rule: LatticeRuleId,
    /// The rule's first input, or if it has none, its first context.
    pub source: ItemId,
}

#[derive(Debug)]
pub struct ItemLattice<'a> {
    items: IndexVec<ItemId, Item<'a>>,
    /// The items that are not removed, by their starts, oldest first.
    leaving: IndexVec<Vertex, Vec<ItemId>>,
    end: Vertex,
    /// For each vertex, a bit for each that a path leads to. A row is empty until it is asked for.
    reachable: IndexVec<Vertex, Vec<u64>>,
    /// Bytes of the items that rules have added, and of `reachable`.
    bytes: usize,
}

impl<'a> ItemLattice<'a> {
    /// A lattice with the vertices from 0 to `end`, and no items.
    pub fn new(end: Vertex) -> Self {
        let leaving = (0..=end.0).map(|_| Vec::new()).collect();
        ItemLattice { items: IndexVec::default(), leaving, end, reachable: IndexVec::default(), bytes: 0 }
    }

    pub fn add(&mut self, start: Vertex, end: Vertex, structure: impl Into<Cow<'a, [Cell]>>) -> ItemId {
        self.insert(Item { start, end, structure: structure.into(), added_by: None, removed_by: None })
    }

    /// All items that the lattice has ever had.
    pub fn items(&self) -> &IndexVec<ItemId, Item<'a>> {
        &self.items
    }

    /// The items that no rule has removed, oldest first.
    pub fn remaining(&self) -> impl Iterator<Item = (ItemId, &Item<'a>)> {
        self.items.enumerate().filter(|(_, item)| item.removed_by.is_none())
    }

    pub fn end(&self) -> Vertex {
        self.end
    }

    /// New numbers from 0 on for the two ends and the vertices of the remaining items, so that each item ends at a
    /// higher one than it starts at.
    pub fn vertex_numbers(&self) -> IndexVec<Vertex, Vertex> {
        let mut is_used: IndexVec<Vertex, bool> = self.leaving.iter().map(|items| !items.is_empty()).collect();
        for &item in self.leaving.iter().flatten() {
            is_used[self.items[item].end] = true;
        }
        let inner = (1..self.end.0).rev().chain(self.end.0 + 1..self.leaving.len() as u32).map(Vertex);
        let roots = [self.end].into_iter().chain(inner.filter(|&vertex| is_used[vertex])).chain([Vertex(0)]);
        // A depth-first search finishes a vertex after all that follow it.
        let mut finished = Vec::new();
        let mut is_seen: IndexVec<Vertex, bool> = self.leaving.iter().map(|_| false).collect();
        let mut stack: Vec<(Vertex, bool)> = roots.rev().map(|root| (root, false)).collect();
        while let Some((vertex, is_finished)) = stack.pop() {
            if is_finished {
                finished.push(vertex);
            } else if !std::mem::replace(&mut is_seen[vertex], true) {
                stack.push((vertex, true));
                stack.extend(self.leaving[vertex].iter().rev().map(|&item| (self.items[item].end, false)));
            }
        }
        let mut numbers: IndexVec<Vertex, Vertex> = self.leaving.iter().map(|_| Vertex(0)).collect();
        for (number, vertex) in finished.into_iter().rev().enumerate() {
            numbers[vertex] = Vertex::new(number);
        }
        numbers
    }

    pub(super) fn insert(&mut self, item: Item<'a>) -> ItemId {
        self.forget_paths_unless_spanned(item.start, item.end);
        if item.added_by.is_some() {
            self.bytes += size_of::<Item>() + size_of_val(&*item.structure);
        }
        self.leaving[item.start].push(self.items.next_id());
        self.items.push(item)
    }

    pub(super) fn remove(&mut self, id: ItemId, rule: LatticeRuleId) {
        let Item { start, end, .. } = self.items[id];
        self.items[id].removed_by = Some(rule);
        self.leaving[start].retain(|&other| other != id);
        self.forget_paths_unless_spanned(start, end);
    }

    pub(super) fn add_vertex(&mut self) -> Vertex {
        self.forget_paths();
        self.leaving.push(Vec::new())
    }

    pub(super) fn is_removed(&self, id: ItemId) -> bool {
        self.items[id].removed_by.is_some()
    }

    /// The remaining items between two vertices, oldest first.
    pub(super) fn spanning(&self, start: Vertex, end: Vertex) -> impl Iterator<Item = ItemId> {
        self.leaving[start].iter().copied().filter(move |&item| self.items[item].end == end)
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether the vertices are the same, or a path of remaining items leads from the first to the second.
    #[inline]
    pub(super) fn reaches(&mut self, from: Vertex, to: Vertex) -> bool {
        if from == to {
            return true;
        }
        if self.reachable.get(from).is_none_or(Vec::is_empty) {
            self.find_paths(from);
        }
        self.reachable[from][to.index() / 64] >> (to.0 % 64) & 1 != 0
    }

    fn find_paths(&mut self, from: Vertex) {
        if self.reachable.is_empty() {
            self.reachable.reset(self.leaving.len(), Vec::new());
        }
        let mut row = vec![0u64; self.leaving.len().div_ceil(64)];
        let mut stack = vec![from];
        while let Some(vertex) = stack.pop() {
            for end in self.leaving[vertex].iter().map(|&item| self.items[item].end) {
                let (word, bit) = (&mut row[end.index() / 64], 1 << (end.0 % 64));
                if *word & bit == 0 {
                    *word |= bit;
                    stack.push(end);
                }
            }
        }
        self.bytes += size_of_val(&*row);
        self.reachable[from] = row;
    }

    fn forget_paths_unless_spanned(&mut self, start: Vertex, end: Vertex) {
        if !self.reachable.is_empty() && self.spanning(start, end).next().is_none() {
            self.forget_paths();
        }
    }

    fn forget_paths(&mut self) {
        self.bytes -= self.reachable.iter().map(|row| size_of_val(&**row)).sum::<usize>();
        self.reachable.clear();
    }
}
