//! Copies a structure off the heap into a compact block, depth first, so that equal structures give equal blocks.

use crate::cell::{Addr, Cell};
use crate::heap::Heap;
use crate::marks::Marks;

/// Decides what a copy leaves out.
pub trait Scope {
    /// Whether the node is copied. If not, the copy refers to the original.
    #[inline]
    fn contains(&self, _node: Addr) -> bool {
        true
    }

    /// A bit for each of the node's first 32 slots that the copy leaves blank.
    #[inline]
    fn blanked(&self, _header: Cell) -> u32 {
        0
    }
}

/// All of a structure.
pub struct Whole;

impl Scope for Whole {}

/// A node being copied: the next slot on the heap and in the block, and the block's header.
#[derive(Clone, Copy, Debug)]
struct Frame {
    from: Addr,
    to: u32,
    end: u32,
    header: u32,
    blanked: u32,
}

#[derive(Default, Debug)]
pub struct Copier {
    marks: Marks,
    stack: Vec<Frame>,
}

impl Copier {
    /// Replaces `block` with the structure at `root`, its arcs counting from `base`. Returns whether it is acyclic.
    pub fn copy(&mut self, heap: &Heap, root: Addr, scope: &impl Scope, base: Addr, block: &mut Vec<Cell>) -> bool {
        block.clear();
        let (root, cell) = heap.deref(root);
        if !scope.contains(root) {
            block.push(Cell::arc(root));
            return true;
        }
        if cell.is_lazy() {
            block.push(cell);
            return true;
        }
        let Copier { marks, stack } = self;
        marks.begin(heap.top(), heap.top() + 1);
        let mut acyclic = true;
        let enter = |node: Addr, header: Cell, marks: &mut Marks, block: &mut Vec<Cell>| {
            let at = block.len() as u32;
            marks.set(node, at);
            block.push(header.toggle_open());
            block.resize(block.len() + header.width() as usize, Cell::BOT);
            Frame { from: node + 1, to: at + 1, end: block.len() as u32, header: at, blanked: scope.blanked(header) }
        };
        let mut frame = enter(root, cell, marks, block);
        loop {
            while frame.to < frame.end {
                let Frame { from, to, blanked, .. } = frame;
                (frame.from, frame.to, frame.blanked) = (from + 1, to + 1, blanked >> 1);
                if blanked & 1 != 0 {
                    continue;
                }
                let (node, cell) = heap.deref(from);
                block[to as usize] = if !scope.contains(node) {
                    Cell::arc(node)
                } else if let Some(copied) = marks.get(node) {
                    acyclic &= !block[copied as usize].is_open();
                    Cell::arc(base + copied)
                } else if cell.is_lazy() {
                    marks.set(node, to);
                    cell
                } else {
                    stack.push(frame);
                    frame = enter(node, cell, marks, block);
                    Cell::arc(base + frame.header)
                };
            }
            block[frame.header as usize] = block[frame.header as usize].toggle_open();
            match stack.pop() {
                Some(parent) => frame = parent,
                None => break,
            }
        }
        marks.end(block.len() as u32);
        acyclic
    }
}
