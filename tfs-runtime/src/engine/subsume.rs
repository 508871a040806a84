//! Subsumption (Definition A.10) of resident structures.

use super::{Backend, Engine};
use crate::cell::{Addr, Cell};

impl<B: Backend> Engine<B> {
    /// Whether `general` subsumes `specific`. Disjunctions are compared disjunct by disjunct, so with them a yes is
    /// certain and a no is not. No disjunction may be unresolved.
    pub fn subsumes(&mut self, general: Addr, specific: Addr) -> bool {
        let mark = self.heap.mark();
        // A node's mark is the position of its image in `addresses`.
        self.marks.begin(mark.top, mark.top + 1);
        let holds = self.find_morphism(general, specific).is_some();
        self.marks.end(self.addresses.len() as u32);
        self.addresses.clear();
        self.pairs.clear();
        if !self.opened.is_empty() {
            self.opened.clear();
        }
        self.rollback(mark);
        holds
    }

    /// Goes breadth first, since structures mostly differ near their roots.
    fn find_morphism(&mut self, general: Addr, specific: Addr) -> Option<()> {
        self.map_node(general, specific)?;
        let mut next = 0;
        while let Some(&(general, specific)) = self.pairs.get(next) {
            next += 1;
            for slot in 1..self.heap.get(general).width() + 1 {
                self.map_node(general + slot, specific + slot)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn map_node(&mut self, general: Addr, specific: Addr) -> Option<()> {
        let (general, general_cell) = self.heap.deref(general);
        let (specific, specific_cell) = self.heap.deref(specific);
        if let Some(image) = self.marks.get(general) {
            return (self.addresses[image as usize] == specific).then_some(());
        }
        self.marks.set(general, self.addresses.len() as u32);
        self.addresses.push(specific);
        if general_cell == specific_cell {
            if general_cell.is_header() {
                self.pairs.push((general, specific));
            }
            return Some(());
        }
        if general_cell.is_or() || !self.signature().subsumes(general_cell.ty(), specific_cell.ty()) {
            return None;
        }
        if general_cell.width() > 0 {
            let node = if specific_cell.is_lazy() { self.look_inside(specific, specific_cell)? } else { specific };
            self.pairs.push((general, node));
        }
        Some(())
    }

    /// Spells out a lazy value beside the original. The address of the value stays its identity.
    #[inline(never)]
    fn look_inside(&mut self, lazy: Addr, cell: Cell) -> Option<Addr> {
        if let Some(&node) = self.opened.get(&lazy) {
            return Some(node);
        }
        let node = self.instantiate(cell.ty())?;
        self.opened.insert(lazy, node);
        Some(node)
    }
}
