//! The paper's instructions as clauses use them. Half of a clause's arguments are results, so each has a short way
//! for a value that says nothing yet, and writes to the trail only what a choice point can ask back.

use super::Registers;
use crate::cell::{Addr, BOT, Cell, TypeId};
use crate::heap::Heap;

impl Registers {
    #[inline(always)]
    fn write(&self, heap: &mut Heap, addr: Addr, cell: Cell) {
        if addr < self.boundary { heap.set(addr, cell) } else { heap.initialize(addr, cell) }
    }

    /// Makes a lazy value the node that has just been built for it.
    #[inline(always)]
    pub fn bind(&self, heap: &mut Heap, lazy: Addr, node: Addr) -> Addr {
        self.write(heap, lazy, Cell::arc(node));
        node
    }

    /// `unify_value` where the arc is a lazy value of the type `general`, and the other value has one of the `run`
    /// subtypes from there on. Returns whether that was so.
    #[inline(always)]
    pub fn bind_if_general(&self, heap: &mut Heap, value: Addr, arc: Addr, general: TypeId, run: u32) -> bool {
        let ((value, other), (arc, cell)) = (heap.deref(value), heap.deref(arc));
        if value == arc {
            return true;
        }
        if cell == Cell::lazy(general) && (general == BOT || other.ty().wrapping_sub(general) < run) {
            self.write(heap, arc, Cell::arc(value));
        } else if other == Cell::BOT {
            self.write(heap, value, Cell::arc(arc));
        } else {
            return false;
        }
        true
    }

    /// The type that clauses are indexed by: that of an argument, or of the value at the end of a path from it. Each
    /// step of the path has the first type with the feature, the run of its subtypes, and the slot.
    #[inline(always)]
    pub fn key(&mut self, heap: &Heap, argument: usize, path: &[[u32; 3]]) -> TypeId {
        let (mut node, mut cell) = heap.deref(self.arguments[argument]);
        self.arguments[argument] = node;
        for &[ty, run, slot] in path {
            if !cell.is_node_among(ty, run) {
                return BOT;
            }
            (node, cell) = heap.deref(node + slot);
        }
        cell.ty()
    }
}
