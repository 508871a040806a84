//! The parser's copy. It goes breadth first and overwrites each cell that it has copied with its new place, so it needs
//! neither a stack nor marks. It learns of cycles only by extra work.

use std::ops::Range;

use crate::cell::{Addr, Cell};
use crate::heap::Heap;

/// Passes of the test for cycles before it gives up.
const MAX_PASSES: usize = 8;

#[derive(Default, Debug)]
pub struct Compactor {
    /// The copy, and room to spare.
    cells: Vec<Cell>,
    length: usize,
    saved: Vec<Cell>,
    /// The places of the two ends of each arc between nodes that have slots, if they were asked for.
    arcs: Vec<(u32, u32)>,
    levels: Vec<u32>,
}

impl Compactor {
    /// The last copy. Its arcs count from 0.
    #[inline]
    pub fn block(&self) -> &[Cell] {
        &self.cells[..self.length]
    }

    /// Copies the structure at `root`, which must lie in the `kept` ranges and in cells from `scratch` on. The latter
    /// are left in no state to be read. `blanked` gives a bit for each slot of a header that the copy leaves blank.
    /// With `ARCS`, [`Compactor::is_surely_acyclic`] may follow.
    #[inline]
    pub fn copy<const ARCS: bool>(
        &mut self,
        heap: &mut Heap,
        root: Addr,
        (kept, scratch): (impl Iterator<Item = Range<Addr>> + Clone, Addr),
        blanked: impl Fn(Cell) -> u32,
    ) {
        let source = heap.cells_mut();
        let kept = kept.map(|range| range.start as usize..range.end as usize);
        self.saved.clear();
        kept.clone().for_each(|range| self.saved.extend_from_slice(&source[range]));
        let most = self.saved.len() + source.len() - scratch as usize + 1;
        if self.cells.len() < most {
            self.cells.resize(most, Cell::BOT);
        }
        self.evacuate::<ARCS>(source, root, blanked);
        let mut saved = &self.saved[..];
        for range in kept {
            let own = saved.split_off(..range.len()).expect("each range was saved");
            source[range].copy_from_slice(own);
        }
    }

    #[inline(never)]
    fn evacuate<const ARCS: bool>(&mut self, source: &mut [Cell], root: Addr, blanked: impl Fn(Cell) -> u32) {
        let cells = &mut self.cells[..];
        let (root, header) = crate::cell::follow(source, root);
        self.arcs.clear();
        // The copy is its own queue: until a node's turn, its first slot holds its address on the heap.
        (cells[0], cells[1], source[root as usize]) = (header, Cell(root), Cell::moved_to(0));
        let (mut next, mut end) = (0, header.width() as usize + 1);
        while next < end && end > 1 {
            let (place, header, node) = (next, cells[next], cells[next + 1].0 as usize);
            next += header.slots() as usize + 1;
            let blanks = blanked(header);
            for (slot, to) in (node + 1..).zip(place + 1..next) {
                let (mut value, mut cell) = (slot, source[slot]);
                if blanks != 0 && blanks.unbounded_shr((to - place - 1) as u32) & 1 != 0 {
                    cells[to] = Cell::BOT;
                    continue;
                }
                while cell.is_arc() {
                    (value, cell) = (cell.0 as usize, source[cell.0 as usize]);
                }
                cells[to] = if let Some(target) = cell.new_place() {
                    if ARCS && cells[target as usize].is_header() {
                        self.arcs.push((place as u32, target));
                    }
                    Cell::arc(target)
                } else if cell.is_lazy() || cell.slots() == 0 {
                    source[value] = Cell::moved_to(to as Addr);
                    cell
                } else {
                    let target = end as Addr;
                    (cells[end], cells[end + 1], source[value]) = (cell, Cell(value as Addr), Cell::moved_to(target));
                    end += cell.slots() as usize + 1;
                    if ARCS {
                        self.arcs.push((place as u32, target));
                    }
                    Cell::arc(target)
                };
            }
        }
        self.length = end;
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
