//! The inner loop of unification: the arcs of nodes that have been bound to each other.
//!
//! It works off a list instead of recursing, so any structure fits a small stack. It settles each pair of values that
//! needs no new cell, and hands the others to [`Engine::unify`].

use super::{Backend, Engine};
use crate::cell::{Addr, Cell};

/// Two runs of `count` cells that have yet to be unified, pair by pair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    from: Addr,
    into: Addr,
    count: u32,
}

impl Run {
    /// The arcs of `from`, whose STR cell was `header`, and those of `into`, which has all its features.
    #[inline]
    fn arcs(header: Cell, from: Addr, into: Addr) -> Run {
        Run { from: from + 1, into: into + 1, count: header.slots() }
    }
}

impl<B: Backend> Engine<B> {
    /// Unifies the arcs of two nodes: now, or inside another unification, before that one ends.
    #[inline]
    pub(super) fn merge_arcs(&mut self, header: Cell, from: Addr, into: Addr) -> Option<()> {
        self.pending.push(Run::arcs(header, from, into));
        if self.depth == 0 { self.finish_pending() } else { Some(()) }
    }

    #[inline(never)]
    pub(super) fn finish_pending(&mut self) -> Option<()> {
        self.depth = 1;
        let mut result = Some(());
        while let Some((a, b)) = self.next_hard_pair() {
            result = self.unify(a, b);
            if result.is_none() {
                self.pending.clear();
                break;
            }
        }
        self.depth = 0;
        result
    }

    /// Works until nothing is pending, or until two values clash, need a new type's constraint or are strings or
    /// disjunctions.
    #[inline]
    fn next_hard_pair(&mut self) -> Option<(Addr, Addr)> {
        let (signature, mut cells, pending) = (self.backend.signature(), self.heap.writer(), &mut self.pending);
        while let Some(Run { from, into, count }) = pending.pop() {
            for offset in 0..count {
                let ((mut a, mut cell_a), (mut b, cell_b)) = (cells.deref(from + offset), cells.deref(into + offset));
                if a == b {
                    continue;
                }
                if cell_a != Cell::BOT && (cell_a != cell_b || cell_a.is_or()) {
                    let (type_a, type_b) = (cell_a.type_unless_or(), cell_b.type_unless_or());
                    match signature.join_declared(type_a, type_b) {
                        Some(joined) if joined == type_b && (cell_a.is_lazy() || cell_b.is_node()) => {}
                        Some(joined) if joined == type_a && (cell_b.is_lazy() || cell_a.is_node()) => {
                            (a, cell_a, b) = (b, cell_b, a);
                        }
                        Some(joined) if cell_a.is_lazy() && cell_b.is_lazy() => cells.set(b, Cell::lazy(joined)),
                        _ => {
                            let done = offset + 1;
                            pending.push(Run { from: from + done, into: into + done, count: count - done });
                            return Some((a, b));
                        }
                    }
                }
                cells.set(a, Cell::arc(b));
                if cell_a.is_header() {
                    pending.push(Run::arcs(cell_a, a, b));
                }
            }
        }
        None
    }
}
