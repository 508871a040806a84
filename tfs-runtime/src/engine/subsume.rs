//! Subsumption (Definition A.10) of resident structures.

use super::{Backend, Engine};
use crate::cell::{Addr, Cell};

impl<B: Backend> Engine<B> {
    /// Whether `general` subsumes `specific`. Disjunctions are compared disjunct by disjunct, so with them a yes is
    /// certain and a no is not. No disjunction may be unresolved.
    pub fn subsumes(&mut self, general: Addr, specific: Addr) -> bool {
        let mark = self.heap.mark();
        let mut images = 0;
        self.marks.begin(mark.top, self.heap.limit.max(mark.top) * 2);
        let holds = self.find_morphism(general, specific, &mut images).is_some();
        self.marks.end(images + 1);
        self.pairs.clear();
        self.opened.clear();
        self.rollback(mark);
        holds
    }

    fn find_morphism(&mut self, general: Addr, specific: Addr, last_image: &mut Addr) -> Option<()> {
        self.map_node(general, specific, last_image)?;
        while let Some((general, specific)) = self.pairs.pop() {
            for slot in 1..self.heap.get(general).width() + 1 {
                self.map_node(general + slot, specific + slot, last_image)?;
            }
        }
        Some(())
    }

    #[inline(always)]
    fn map_node(&mut self, general: Addr, specific: Addr, last_image: &mut Addr) -> Option<()> {
        let (general, general_cell) = self.heap.deref(general);
        let (specific, specific_cell) = self.heap.deref(specific);
        if let Some(image) = self.marks.get(general) {
            return (image == specific).then_some(());
        }
        self.marks.set(general, specific);
        *last_image = specific.max(*last_image);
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
