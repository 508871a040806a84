//! The parser's copy. It goes breadth first, which needs no stack and makes it faster than the depth-first copy, but
//! it learns of cycles only by extra work.

use std::cell::Cell as Shared;

use crate::cell::{Addr, Cell};
use crate::copy::Scope;
use crate::heap::Heap;
use crate::marks::Marks;

/// Passes of the test for cycles before it gives up.
const MAX_PASSES: usize = 8;

#[derive(Default, Debug)]
pub struct Compactor {
    marks: Marks,
    /// The copy, and room to spare.
    cells: Vec<Cell>,
    length: usize,
    /// The places of the two ends of each arc between nodes that have slots, if they were asked for.
    arcs: Vec<(u32, u32)>,
    levels: Vec<u32>,
}

impl Compactor {
    /// The last copy.
    #[inline]
    pub fn block(&self) -> &[Cell] {
        &self.cells[..self.length]
    }

    /// Copies the structure at `root`, its arcs counting from `base`. With `ARCS`, [`Compactor::is_surely_acyclic`] may follow.
    #[inline(never)]
    pub fn copy<const ARCS: bool>(&mut self, heap: &Heap, root: Addr, scope: &impl Scope, base: Addr) {
        while self.try_copy::<ARCS>(heap, root, scope, base).is_none() {
            self.cells.resize((2 * self.cells.len()).max(1024), Cell::BOT);
        }
    }

    /// Gives up when the buffers are full.
    #[inline(always)]
    fn try_copy<const ARCS: bool>(&mut self, heap: &Heap, root: Addr, scope: &impl Scope, base: Addr) -> Option<()> {
        self.marks.begin(heap.top(), heap.top() + 1);
        let source = heap.cells();
        let (marks, floor) = self.marks.raw(source.len());
        // Shared slices let a node's own slots be walked without bounds checks while its arcs lead anywhere.
        let (marks, cells) =
            (Shared::from_mut(marks).as_slice_of_cells(), Shared::from_mut(&mut self.cells[..]).as_slice_of_cells());
        let (root, header) = heap.deref(root);
        // The copy is its own queue: until a node's turn, its first cell holds its address on the heap.
        cells.first()?.set(Cell(root));
        marks[root as usize].set(floor);
        self.arcs.clear();
        // Places in the copy are counted as marks, from `floor`.
        let (mut place, mut end, to_arc) = (floor, floor + header.width() + 1, base.wrapping_sub(floor));
        while place < end {
            let first = (place - floor) as usize;
            let node = cells.get(first)?.get().0 as usize;
            let header = source[node];
            let width = header.width() as usize;
            cells[first].set(header);
            let slots = source[node + 1..][..width]
                .iter()
                .zip(&marks[node + 1..][..width])
                .zip(cells[first + 1..].get(..width)?);
            let blanked = scope.blanked(header);
            for (slot, ((&(mut cell), mut mark), out)) in (1..).zip(slots) {
                if blanked != 0 && slot <= 32 && blanked >> (slot - 1) & 1 != 0 {
                    out.set(Cell::BOT);
                    continue;
                }
                let mut value = node as Addr + slot;
                while cell.is_arc() {
                    (value, mark, cell) = (cell.0, &marks[cell.0 as usize], source[cell.0 as usize]);
                }
                if mark.get() < floor {
                    if !cell.is_header() {
                        mark.set(place + slot);
                        out.set(cell);
                        continue;
                    }
                    cells.get((end - floor) as usize)?.set(Cell(value));
                    mark.set(end);
                    end += cell.slots() + 1;
                }
                if ARCS && cell.is_header() {
                    self.arcs.push((first as u32, mark.get() - floor));
                }
                out.set(Cell::arc(mark.get().wrapping_add(to_arc)));
            }
            place += width as u32 + 1;
        }
        self.length = (end - floor) as usize;
        self.marks.end(end - floor);
        Some(())
    }

    /// Whether the copy has no cycle. It pushes each node below those that point to it, until none moves. That takes
    /// a few passes, or never ends, so after some more it gives up.
    pub fn is_surely_acyclic(&mut self) -> bool {
        self.levels.clear();
        self.levels.resize(self.length, 0);
        for _ in 0..MAX_PASSES {
            let mut moved_back = false;
            for &(from, to) in &self.arcs {
                let (wanted, level) = (self.levels[from as usize] + 1, &mut self.levels[to as usize]);
                // Arcs are in the order of their origins, so only a move of an earlier node needs another pass.
                moved_back |= (wanted > *level) & (to <= from);
                *level = wanted.max(*level);
            }
            if !moved_back {
                return true;
            }
        }
        false
    }
}
