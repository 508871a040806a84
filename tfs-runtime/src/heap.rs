//! The cells of all resident structures, and the trail that undoes changes to them.
//!
//! Chains of REF cells always end: a cell is bound only to a different, dereferenced cell.

use crate::cell::{Addr, Cell};
use crate::limit::DEFAULT_HEAP_CELLS;

/// A state of the heap to return to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Mark {
    pub top: Addr,
    trail: u32,
}

#[derive(Debug)]
pub struct Heap {
    cells: Vec<Cell>,
    /// Each overwritten cell's address and old content.
    trail: Vec<(Addr, Cell)>,
    /// Without it, a rollback only drops cells. That does for work on cells that are all newer than the mark.
    pub is_trailing: bool,
    pub limit: u32,
}

/// The heap for a loop that adds no cell, and so can keep the cells' place in registers.
pub struct Writer<'h> {
    cells: &'h mut [Cell],
    trail: Option<&'h mut Vec<(Addr, Cell)>>,
}

impl Writer<'_> {
    #[inline]
    pub fn deref(&self, addr: Addr) -> (Addr, Cell) {
        crate::cell::follow(self.cells, addr)
    }

    #[inline]
    pub fn set(&mut self, addr: Addr, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[addr as usize], cell);
        if let Some(trail) = &mut self.trail {
            record(trail, addr, old);
        }
    }
}

/// `push`, with the whole of the rare case out of line. No value then has to outlive a call, so a short function that
/// ends in a write saves no registers.
#[inline(always)]
fn record(trail: &mut Vec<(Addr, Cell)>, addr: Addr, old: Cell) {
    #[cold]
    #[inline(never)]
    fn grow_and_push(trail: &mut Vec<(Addr, Cell)>, addr: Addr, old: Cell) {
        trail.push((addr, old));
    }
    if trail.len() == trail.capacity() { grow_and_push(trail, addr, old) } else { trail.push((addr, old)) }
}

impl Default for Heap {
    fn default() -> Heap {
        Heap { cells: Vec::new(), trail: Vec::new(), is_trailing: true, limit: DEFAULT_HEAP_CELLS }
    }
}

impl Heap {
    #[inline]
    pub fn top(&self) -> Addr {
        self.cells.len() as Addr
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.top() > self.limit
    }

    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    #[inline]
    pub(crate) fn cells_mut(&mut self) -> &mut [Cell] {
        &mut self.cells
    }

    #[inline]
    pub fn get(&self, addr: Addr) -> Cell {
        self.cells[addr as usize]
    }

    /// The paper's `deref`, and the cell that it ends at.
    #[inline]
    pub fn deref(&self, addr: Addr) -> (Addr, Cell) {
        crate::cell::follow(&self.cells, addr)
    }

    /// Overwrites a cell so that a rollback restores it.
    #[inline(always)]
    pub fn set(&mut self, addr: Addr, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[addr as usize], cell);
        if self.is_trailing {
            record(&mut self.trail, addr, old);
        }
    }

    #[inline]
    pub fn writer(&mut self) -> Writer<'_> {
        Writer { cells: &mut self.cells, trail: self.is_trailing.then_some(&mut self.trail) }
    }

    #[inline(always)]
    pub fn bind(&mut self, addr: Addr, target: Addr) {
        self.set(addr, Cell::arc(target));
    }

    /// Fills in a cell that is newer than every mark.
    #[inline]
    pub fn initialize(&mut self, addr: Addr, cell: Cell) {
        self.cells[addr as usize] = cell;
    }

    #[inline]
    pub fn push(&mut self, cell: Cell) -> Addr {
        self.cells.push(cell);
        self.top() - 1
    }

    /// Appends cells whose arcs are heap addresses already.
    #[inline]
    pub fn extend(&mut self, cells: impl IntoIterator<Item = Cell>) -> Addr {
        let start = self.top();
        self.cells.extend(cells);
        start
    }

    /// [`Heap::extend`] as a few stores, whatever else the optimizer decides to inline.
    #[inline(always)]
    pub(crate) fn extend_by_array<const N: usize>(&mut self, cells: [Cell; N]) -> Addr {
        let start = self.top();
        self.cells.extend_from_slice(&cells);
        start
    }

    /// Appends a block whose arcs count from its first cell.
    #[inline]
    pub fn put(&mut self, block: impl IntoIterator<Item = Cell>) -> Addr {
        let start = self.top();
        self.extend(block.into_iter().map(|cell| cell.moved(start)))
    }

    /// Appends a block whose arcs count from `base`, which is not above the top.
    #[inline]
    pub fn put_from(&mut self, block: &[Cell], base: Addr) -> Addr {
        let start = self.top();
        if start == base {
            self.cells.extend_from_slice(block);
        } else {
            self.cells.extend(block.iter().map(|cell| cell.moved(start - base)));
        }
        start
    }

    /// Appends a header and blank slots.
    #[inline]
    pub fn put_header(&mut self, header: Cell) -> Addr {
        let start = self.push(header);
        self.cells.resize(self.cells.len() + header.width() as usize, Cell::BOT);
        start
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { top: self.top(), trail: self.trail.len() as u32 }
    }

    #[inline]
    pub fn rollback(&mut self, mark: Mark) {
        let cells = &mut self.cells[..];
        self.trail[mark.trail as usize..].iter().rev().for_each(|&(addr, old)| cells[addr as usize] = old);
        self.trail.truncate(mark.trail as usize);
        self.cells.truncate(mark.top as usize);
    }

    /// The cells from before `mark` that have been overwritten since, each with its content before that write.
    pub fn changes_since(&self, mark: Mark) -> impl Iterator<Item = (Addr, Cell)> + '_ {
        self.trail[mark.trail as usize..].iter().copied().filter(move |&(addr, _)| addr < mark.top)
    }

    /// Makes all changes permanent. No earlier mark may be used again.
    #[inline]
    pub fn commit(&mut self) {
        self.trail.clear();
    }

    /// Drops the cells from `top` on, and the trail. No earlier cell may refer to them.
    #[inline]
    pub fn truncate(&mut self, top: Addr) {
        self.cells.truncate(top as usize);
        self.trail.clear();
    }
}
