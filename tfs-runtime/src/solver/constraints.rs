//! Finds the constraints with goals that unification has set off, from the trail, so that the unifier knows nothing
//! of them. A node runs those of its type that none of the older nodes that it was made from has run.

use rustc_hash::FxHashSet;

use super::Agenda;
use crate::cell::{Addr, TypeId};
use crate::engine::{Backend, Engine};
use crate::heap::{Heap, Mark};
use crate::logic::Label;

#[derive(Default, Debug)]
pub(super) struct Triggers {
    /// A node with constraints, and a cell that has become part of it with the type that the cell had, if it is old.
    origins: Vec<(Addr, Addr, Option<TypeId>)>,
    /// The lazy values whose constraints lie inside them.
    closed: Vec<Addr>,
    due: Vec<(Addr, Label)>,
    visited: FxHashSet<Addr>,
}

impl Triggers {
    /// Notes what has come due since a mark. Fails only if the heap fills up.
    pub fn find<B: Backend>(&mut self, engine: &mut Engine<B>, since: Mark) -> Option<()> {
        let (signature, heap) = (engine.signature(), &engine.heap);
        let logic = &signature.logic;
        if logic.constraints.is_empty() {
            return Some(());
        }
        let changed = heap.changes_since(since).map(|(addr, old)| (addr, Some(old.ty())));
        let added = (since.top..heap.top()).filter(|&addr| !heap.get(addr).is_arc()).map(|addr| (addr, None));
        for (addr, old) in changed.chain(added) {
            let (node, cell) = heap.deref(addr);
            if cell.ty() >= logic.constraints.len() {
                continue;
            }
            if logic.constraints.row(cell.ty()).len() > 0 {
                self.origins.push((node, addr, old));
            }
            if cell.is_lazy() && logic.hides_constraints.get(cell.ty()) != 0 {
                self.closed.push(node);
            }
        }
        // The sort is stable, so each cell keeps its oldest type.
        self.origins.sort_by_key(|&(node, addr, _)| (node, addr));
        self.origins.dedup_by_key(|&mut (_, addr, _)| addr);
        for origins in self.origins.chunk_by(|a, b| a.0 == b.0) {
            let node = origins[0].0;
            let ty = heap.get(node).ty();
            let old = origins.iter().filter_map(|&(_, _, old)| old);
            // A node that has not changed, or had its type already, has run all of its constraints.
            if origins.iter().all(|&(_, addr, _)| addr != node) || old.clone().any(|old| old == ty) {
                continue;
            }
            let mut row = logic.constraints.row(ty);
            while let (Some(owner), Some(constraint)) = (row.next(), row.next()) {
                if !old.clone().any(|old| signature.subsumes(owner, old)) {
                    self.due.push((node, constraint));
                }
            }
        }
        self.origins.clear();
        let opened =
            self.closed.drain(..).try_for_each(|lazy| engine.open(lazy, engine.heap.deref(lazy).1.ty()).map(drop));
        opened.or_else(|| {
            self.due.clear();
            None
        })
    }

    /// Adds what is due to the agenda. As in ALE, a node's new values meet their constraints before it meets its own.
    pub fn schedule(&mut self, heap: &Heap, first_new: Addr, agenda: &mut Agenda) {
        self.due.iter_mut().for_each(|(node, _)| *node = heap.deref(*node).0);
        self.due.sort_by_key(|&(node, _)| node);
        let due = &self.due[..];
        let due_for = |node| due[due.partition_point(|own| own.0 < node)..].iter().take_while(move |own| own.0 == node);
        let has_several = due.first().map(|own| own.0) != due.last().map(|own| own.0);
        // Each node, and whether its values have been seen to.
        let mut stack = Vec::from_iter(due.iter().rev().map(|&(node, _)| (node, false)));
        while let Some((node, is_ready)) = stack.pop() {
            if is_ready {
                due_for(node).for_each(|&(_, constraint)| agenda.push(constraint, &[node]));
            } else if (node >= first_new || due_for(node).next().is_some()) && self.visited.insert(node) {
                stack.push((node, true));
                let arcs = (node + 1..=node + heap.get(node).width()).rev().filter(|_| has_several);
                stack.extend(arcs.map(|arc| (heap.deref(arc).0, false)));
            }
        }
        if !self.due.is_empty() {
            self.due.clear();
            self.visited.clear();
        }
    }
}
