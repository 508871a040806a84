//! Subsumption (Definition A.10) of resident structures.

use std::mem::take;
use std::ops::Range;

use super::{Backend, Engine};
use crate::cell::{Addr, Cell};
use crate::marks::Marks;

impl<B: Backend> Engine<B> {
    /// Whether `general` subsumes `specific`. Disjunctions are compared disjunct by disjunct, so with them a yes is
    /// certain and a no is not. No disjunction may be unresolved.
    pub fn subsumes(&mut self, general: Addr, specific: Addr) -> bool {
        self.subsumes_within(0..self.heap.top(), general, specific)
    }

    /// Like [`Engine::subsumes`], where all of `general` lies in a range, so that few marks are needed.
    pub fn subsumes_within(&mut self, range: Range<Addr>, general: Addr, specific: Addr) -> bool {
        let (mark, size) = (self.heap.mark(), range.end - range.start);
        let (mut marks, mut pairs, mut images) =
            (take(&mut self.marks), take(&mut self.pairs), take(&mut self.addresses));
        marks.begin(size, size + 1);
        pairs.push((general, specific, 1));
        let holds = self.find_morphism(range.start, &mut marks, &mut pairs, &mut images).is_some();
        marks.end(images.len() as u32);
        pairs.clear();
        images.clear();
        (self.marks, self.pairs, self.addresses) = (marks, pairs, images);
        if !self.opened.is_empty() {
            self.opened.clear();
        }
        self.rollback(mark);
        holds
    }

    /// Goes breadth first, since structures mostly differ near their roots. `pairs` are runs of cells to compare, and
    /// a node's mark is the position of its image in `images`.
    #[inline]
    fn find_morphism(
        &mut self,
        start: Addr,
        marks: &mut Marks,
        pairs: &mut Vec<(Addr, Addr, u32)>,
        images: &mut Vec<Addr>,
    ) -> Option<()> {
        let mut next = 0;
        while let Some(&(first_general, first_specific, count)) = pairs.get(next) {
            next += 1;
            for offset in 0..count {
                let (general, general_cell) = self.heap.deref(first_general + offset);
                let (specific, specific_cell) = self.heap.deref(first_specific + offset);
                if let Some(image) = marks.get(general - start) {
                    (images[image as usize] == specific).then_some(())?;
                    continue;
                }
                marks.set(general - start, images.len() as u32);
                images.push(specific);
                let mut node = specific;
                if general_cell != specific_cell {
                    (!general_cell.is_or() && self.signature().subsumes(general_cell.ty(), specific_cell.ty()))
                        .then_some(())?;
                    if general_cell.width() > 0 && specific_cell.is_lazy() {
                        node = self.look_inside(specific, specific_cell)?;
                    }
                }
                if general_cell.is_header() {
                    pairs.push((general + 1, node + 1, general_cell.slots()));
                }
            }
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
