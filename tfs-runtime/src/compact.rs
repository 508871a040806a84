//! The parser's copies. They overwrite each cell that they have copied with its new place, so they need no marks, and
//! leave the original in no state to be read.

use crate::cell::{Addr, Cell, follow};
use crate::heap::Heap;

#[derive(Default, Debug)]
pub struct Compactor {
    /// The copy, and room to spare.
    cells: Vec<Cell>,
    length: usize,
    stack: Vec<Frame>,
}

/// A node that a depth-first copy is inside: its place in the copy, and its next slot on the heap and in the copy.
#[derive(Clone, Copy, Debug)]
struct Frame {
    place: u32,
    from: Addr,
    to: u32,
}

/// A cell of the original. A node's slots are borrowed while other cells are overwritten.
type Slot = std::cell::Cell<Cell>;

/// What a slot leads to.
enum Value {
    /// A value without slots, which the slot now holds.
    Leaf(Cell),
    /// A value that is at this place in the copy.
    Copied(Addr),
    /// A node that has yet to be copied, and its address.
    Node(Cell, Addr),
}

/// Reads a slot of `source`, which is to be at `to` in the copy. A new node is promised the place `end`.
#[inline(always)]
fn take<'s>(source: &'s [Slot], mut slot: &'s Slot, from: usize, to: usize, end: usize) -> Value {
    let (mut addr, mut cell) = (from, slot.get());
    while !cell.is_lazy() {
        if cell.is_header() {
            if let Some(place) = cell.new_place() {
                return Value::Copied(place);
            }
            if cell.slots() == 0 {
                break;
            }
            slot.set(Cell::moved_to(end as Addr));
            return Value::Node(cell, addr as Addr);
        }
        addr = cell.0 as usize;
        slot = &source[addr];
        cell = slot.get();
    }
    slot.set(Cell::moved_to(to as Addr));
    Value::Leaf(cell)
}

impl Compactor {
    /// The last copy. Its arcs count from where the original's cells started, so that it can take their place.
    #[inline]
    pub fn block(&self) -> &[Cell] {
        &self.cells[..self.length]
    }

    /// Makes room for a structure within the cells from `scratch` on, and copies its root's cell.
    #[inline]
    fn begin(&mut self, heap: &mut Heap, root: Addr, scratch: Addr) -> (Cell, Addr) {
        let most = (heap.top() - scratch) as usize + 1;
        if self.cells.len() < most {
            self.cells.resize(most, Cell::BOT);
        }
        let (root, header) = follow(heap.cells(), root);
        heap.initialize(root, Cell::moved_to(scratch));
        (self.cells[0], self.length) = (header, header.width() as usize + 1);
        (header, root)
    }

    /// Copies the structure at `root`, which lies in the cells from `scratch` on, breadth first. `blanked` gives a bit
    /// for each slot of a header that the copy leaves blank.
    #[inline(never)]
    pub fn copy(&mut self, heap: &mut Heap, root: Addr, scratch: Addr, blanked: impl Fn(Cell) -> u32) {
        let (_, root) = self.begin(heap, root, scratch);
        if self.length == 1 {
            return;
        }
        let source = std::cell::Cell::from_mut(heap.cells_mut()).as_slice_of_cells();
        let cells = std::cell::Cell::from_mut(&mut self.cells[..]).as_slice_of_cells();
        // A node that waits for its turn has its address on the heap in its first slot.
        cells[1].set(Cell(root));
        let (base, mut place, mut end) = (scratch as usize, 0, self.length);
        while place < end {
            let (node, header) = (cells[place + 1].get(), cells[place].get());
            let (from, to, width) = (node.0 as usize + 1, place + 1, header.slots() as usize);
            let (own, slots) = (&cells[to..to + width], &source[from..from + width]);
            let mut copy_slot =
                |slot: usize| match take(source, &slots[slot], from + slot, base + to + slot, base + end) {
                    Value::Leaf(cell) => cell,
                    Value::Copied(target) => Cell::arc(target),
                    Value::Node(header, node) => {
                        let target = (base + end) as Addr;
                        cells[end + 1].set(Cell(node));
                        cells[end].set(header);
                        end += header.slots() as usize + 1;
                        Cell::arc(target)
                    }
                };
            match blanked(header) {
                0 => (0..width).for_each(|slot| own[slot].set(copy_slot(slot))),
                blanks => (0..width).for_each(|slot| {
                    let is_blank = blanks.unbounded_shr(slot as u32) & 1 != 0;
                    own[slot].set(if is_blank { Cell::BOT } else { copy_slot(slot) });
                }),
            }
            place = to + width;
        }
        self.length = end;
    }

    /// Like [`Compactor::copy`], but whole and depth first. It gives up, and says so, if the structure has a cycle.
    #[inline(never)]
    pub fn copy_if_acyclic(&mut self, heap: &mut Heap, root: Addr, scratch: Addr) -> bool {
        let (header, root) = self.begin(heap, root, scratch);
        if self.length == 1 {
            return true;
        }
        let source = std::cell::Cell::from_mut(heap.cells_mut()).as_slice_of_cells();
        let (cells, stack) = (&mut self.cells[..], &mut self.stack);
        stack.clear();
        cells[0] = header.toggle_open();
        let (mut place, mut from, mut to, mut end) = (0, root as usize + 1, 1, self.length);
        let (base, mut last) = (scratch as usize, end - 1);
        loop {
            while to <= last {
                let (slot, value) = (to, take(source, &source[from], from, base + to, base + end));
                (from, to) = (from + 1, to + 1);
                cells[slot] = match value {
                    Value::Leaf(cell) => cell,
                    Value::Copied(target) if cells[target as usize - base].is_open() => return false,
                    Value::Copied(target) => Cell::arc(target),
                    Value::Node(header, node) => {
                        stack.push(Frame { place: place as u32, from: from as Addr, to: to as u32 });
                        (place, from, to, last) = (end, node as usize + 1, end + 1, end + header.slots() as usize);
                        (cells[place], end) = (header.toggle_open(), last + 1);
                        Cell::arc((base + place) as Addr)
                    }
                };
            }
            cells[place] = cells[place].toggle_open();
            let Some(frame) = stack.pop() else { break };
            (place, from, to) = (frame.place as usize, frame.from as usize, frame.to as usize);
            last = place + cells[place].slots() as usize;
        }
        self.length = end;
        true
    }
}
