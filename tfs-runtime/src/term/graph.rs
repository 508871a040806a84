//! A structure off the heap with every argument spelled out, which is what gets printed and walked.

use rustc_hash::FxHashSet;

use crate::cell::{Addr, Cell, TypeId, follow};
use crate::copy::{Copier, Whole};
use crate::heap::Heap;
use crate::limit::{Limit, MAX_ALTERNATIVES, MAX_TERM_CELLS};
use crate::signature::Signature;

/// Replaces each lazy value in a block by its template. One inside its own template stays lazy, as it has no end.
pub fn spell_out(signature: &Signature, mut cells: Vec<Cell>) -> Result<Vec<Cell>, Limit> {
    /// Cells to look through, the type whose template they are, and how many templates they are inside.
    type Stretch = (usize, usize, Option<TypeId>, usize);
    let mut stretches: Vec<Stretch> = vec![(0, cells.len(), None, 0)];
    let (mut path, mut on_path) = (Vec::new(), FxHashSet::default());
    while let Some((start, end, template_of, depth)) = stretches.pop() {
        path.drain(depth..).for_each(|ty| _ = on_path.remove(&ty));
        path.extend(template_of);
        on_path.extend(template_of);
        for at in start..end {
            let ty = cells[at].ty();
            if cells[at].is_node() && cells[at].width() == 0 {
                // Atoms get one form, so that equal structures give equal blocks.
                cells[at] = Cell::lazy(ty);
                continue;
            }
            if !cells[at].is_lazy() || signature.is_atomic(ty) || on_path.contains(&ty) {
                continue;
            }
            let (template, base) = (signature.template(ty), cells.len());
            if base + template.length as usize > MAX_TERM_CELLS {
                return Err(Limit::TermSize);
            }
            cells.extend(signature.cells_of(template).map(|cell| cell.moved(base as Addr)));
            let root = base + template.choice as usize;
            cells[at] = Cell::arc((root + usize::from(cells[root] == Cell::or(1))) as Addr);
            stretches.push((root, cells.len(), Some(ty), path.len()));
        }
    }
    Ok(cells)
}

/// Whether a disjunction can be reached from `root`.
pub fn has_disjunction(cells: &[Cell], root: Addr) -> bool {
    cells.iter().any(|cell| cell.is_or()) && first_disjunction(cells, root).is_some()
}

fn first_disjunction(cells: &[Cell], root: Addr) -> Option<Addr> {
    let mut seen = vec![false; cells.len()];
    let mut stack = vec![root];
    while let Some(addr) = stack.pop() {
        let (node, cell) = follow(cells, addr);
        if cell.is_or() {
            return Some(node);
        }
        if !std::mem::replace(&mut seen[node as usize], true) {
            stack.extend((node + 1..=node + cell.width()).rev());
        }
    }
    None
}

/// The distinct disjunction-free alternatives of a spelled-out structure.
pub fn alternatives(cells: &[Cell], root: Addr) -> Result<Vec<Vec<Cell>>, Limit> {
    let (mut heap, mut copier) = (Heap::default(), Copier::default());
    heap.put(cells.iter().copied());
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let (mut tried, mut size, mut work) = (0, 0, 0);
    // Each open OR cell, the last disjunct taken, and the heap before it.
    let mut open = Vec::new();
    loop {
        work += cells.len();
        if work > 64 * MAX_TERM_CELLS {
            return Err(Limit::TermSize);
        }
        if let Some(or) = first_disjunction(heap.cells(), root) {
            open.push((or, 0, heap.mark()));
        } else {
            let mut block = Vec::new();
            copier.copy(&heap, root, &Whole, 0, &mut block);
            (tried, size) = (tried + 1, size + block.len());
            if tried > MAX_ALTERNATIVES || size > MAX_TERM_CELLS {
                return Err(if tried > MAX_ALTERNATIVES { Limit::Alternatives } else { Limit::TermSize });
            }
            if seen.insert(block.clone()) {
                found.push(block);
            }
        }
        loop {
            let Some((or, taken, mark)) = open.pop() else { return Ok(found) };
            heap.rollback(mark);
            if taken < heap.get(or).width() {
                let arc = or + taken + 1;
                heap.set(or, if heap.deref(arc).0 == or { Cell::BOT } else { Cell::arc(arc) });
                open.push((or, taken + 1, mark));
                break;
            }
        }
    }
}
