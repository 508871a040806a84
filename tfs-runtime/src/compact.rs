//! The parser's copy. It goes breadth first with almost no branch that depends on the cells, which makes it several
//! times as fast as the depth-first copy, but it learns of cycles only by extra work.

use std::hint::select_unpredictable as select;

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
    /// Each node that has slots: its address on the heap and its place in the copy.
    nodes: Vec<(Addr, u32)>,
    /// The places of the two ends of each arc between such nodes, if they were asked for.
    arcs: Vec<(u32, u32)>,
    arc_count: usize,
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
            let room = (2 * self.cells.len()).max(1024);
            self.cells.resize(room, Cell::BOT);
            self.nodes.resize(room, (0, 0));
            self.arcs.resize(room, (0, 0));
        }
    }

    /// Gives up when the buffers are full.
    #[inline(always)]
    fn try_copy<const ARCS: bool>(&mut self, heap: &Heap, root: Addr, scope: &impl Scope, base: Addr) -> Option<()> {
        let room = self.cells.len();
        let (cells, nodes, arcs) = (&mut self.cells[..room], &mut self.nodes[..room], &mut self.arcs[..room]);
        let source = heap.cells();
        self.marks.begin(heap.top(), heap.top() + 1);
        let (marks, floor) = self.marks.raw(source.len());
        let (root, header) = heap.deref(root);
        *nodes.first_mut()? = (root, 0);
        marks[root as usize] = floor;
        let (mut next, mut found, mut arc_count, mut end) = (0, 1, 0, header.width() + 1);
        while next < found {
            let (node, place) = nodes[next];
            next += 1;
            let header = source[node as usize];
            *cells.get_mut(place as usize)? = header;
            let mut blanked = scope.blanked(header);
            for slot in 1..header.width() + 1 {
                let is_blank = blanked & 1 != 0;
                blanked >>= 1;
                let to = place + slot;
                if is_blank {
                    *cells.get_mut(to as usize)? = Cell::BOT;
                    continue;
                }
                let (mut value, mut cell) = (node + slot, source[(node + slot) as usize]);
                for _ in 0..2 {
                    value = select(cell.is_arc(), cell.0, value);
                    cell = source[value as usize];
                }
                while cell.is_arc() {
                    (value, cell) = (cell.0, source[cell.0 as usize]);
                }
                let mark = marks[value as usize];
                let (is_new, has_slots) = (mark < floor, cell.is_header());
                let target = select(is_new, select(has_slots, end, to), mark.wrapping_sub(floor));
                marks[value as usize] = floor + target;
                *cells.get_mut(to as usize)? = select(target == to, cell, Cell::arc(base + target));
                *nodes.get_mut(found)? = (value, end);
                found += usize::from(is_new & has_slots);
                end += select(is_new & has_slots, cell.slots() + 1, 0);
                if ARCS {
                    *arcs.get_mut(arc_count)? = (place, target);
                    arc_count += usize::from(has_slots);
                }
            }
        }
        self.marks.end(end);
        (self.length, self.arc_count) = (end as usize, arc_count);
        Some(())
    }

    /// Whether the copy has no cycle. It pushes each node below those that point to it, until none moves. That takes
    /// a few passes, or never ends, so after some more it gives up.
    pub fn is_surely_acyclic(&mut self) -> bool {
        self.levels.clear();
        self.levels.resize(self.length, 0);
        for _ in 0..MAX_PASSES {
            let mut moved_back = false;
            for &(from, to) in &self.arcs[..self.arc_count] {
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
