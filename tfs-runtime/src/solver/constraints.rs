//! Finds the constraints with goals that unification has set off, from the trail, so that the unifier knows nothing
//! of them. A node runs those of its type that none of the older nodes that it was made from has run.

use super::Agenda;
use crate::cell::{Addr, TypeId};
use crate::engine::{Backend, Engine};
use crate::heap::Mark;

#[derive(Default, Debug)]
pub(super) struct Triggers {
    /// A node with constraints, and a cell that has become part of it with the type that the cell had, if it is old.
    origins: Vec<(Addr, Addr, Option<TypeId>)>,
    /// The lazy values whose constraints lie inside them.
    closed: Vec<Addr>,
}

impl Triggers {
    /// Adds what has come due since a mark to the agenda. Fails only if the heap fills up.
    pub fn find<B: Backend>(&mut self, engine: &mut Engine<B>, since: Mark, agenda: &mut Agenda) -> Option<()> {
        let (logic, heap) = (&engine.signature().logic, &engine.heap);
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
            // A node that has not changed has run all of its constraints.
            if origins.iter().all(|&(_, addr, _)| addr != node) {
                continue;
            }
            let old = origins.iter().filter_map(|&(_, _, old)| old);
            for constraint in logic.constraints.row(heap.get(node).ty()) {
                if !old.clone().any(|old| logic.constraints.row(old).any(|other| other == constraint)) {
                    agenda.push(constraint, &[node]);
                }
            }
        }
        self.origins.clear();
        self.closed.drain(..).try_for_each(|lazy| engine.open(lazy, engine.heap.deref(lazy).1.ty()).map(drop))
    }
}
