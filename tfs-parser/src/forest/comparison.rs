//! Compares edges by their types at single paths, which is much less work than a subsumption test.

use rustc_hash::FxHashSet;
use tfs_runtime::internal::{Addr, BOT, Cell, Heap, Signature, TypeId};

use super::edges::Forest;
use crate::indexes::EdgeId;
use crate::quick_check::Vectors;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// Whether an old edge may subsume a new one, and whether the new one may subsume the old.
pub type Directions = (bool, bool);

pub struct Comparison<'a> {
    signature: &'a Signature,
    heap: &'a Heap,
    templates: &'a [Addr],
    forest: &'a Forest,
    vectors: &'a Vectors,
}

impl<'a> Comparison<'a> {
    #[inline]
    pub fn new<G: Lexicalized>(workspace: &'a Workspace<G>, forest: &'a Forest, vectors: &'a Vectors) -> Self {
        let Workspace { engine, templates, .. } = workspace;
        Comparison { signature: engine.signature(), heap: &engine.heap, templates, forest, vectors }
    }

    #[inline]
    pub fn vector(&self, edge: EdgeId) -> &[u16] {
        self.vectors.types(edge)
    }

    /// What is left of `directions` once two types at one path are known, unless that is nothing.
    #[inline]
    pub fn compare(&self, old: TypeId, new: TypeId, directions: Directions) -> Option<Directions> {
        if old == new {
            return Some(directions);
        }
        // A type comes after its supertypes, so only one direction is left.
        let (directions, general, specific) =
            if old < new { ((directions.0, false), old, new) } else { ((false, directions.1), new, old) };
        (directions != (false, false) && self.signature.subsumes(general, specific)).then_some(directions)
    }

    #[inline]
    pub fn compare_vectors(&self, old: EdgeId, new: EdgeId, mut directions: Directions) -> Option<Directions> {
        let (old, new) = (self.vector(old).as_chunks::<4>().0, self.vector(new).as_chunks::<4>().0);
        let word =
            |&[a, b, c, d]: &[u16; 4]| u64::from(a) | u64::from(b) << 16 | u64::from(c) << 32 | u64::from(d) << 48;
        // Most paths are equal, and are passed over four at a time.
        for (old, new) in old.iter().map(word).zip(new.iter().map(word)) {
            let mut differences = old ^ new;
            while differences != 0 {
                let shift = differences.trailing_zeros() / 16 * 16;
                directions =
                    self.compare(TypeId::from((old >> shift) as u16), TypeId::from((new >> shift) as u16), directions)?;
                differences &= !(0xFFFF << shift);
            }
        }
        Some(directions)
    }

    /// Whether an edge subsumes another, unless that takes a search. Both blocks are breadth first, so as long as they
    /// have the same shape, one place in them has the same paths.
    pub fn subsumes_by_place(&self, general: EdgeId, specific: EdgeId) -> Option<bool> {
        let [first, second] = [general, specific].map(|edge| self.forest.block(edge));
        let mut place = 0;
        while let Some(skipped) = first_difference(&first[place..], &second[place..]) {
            place += skipped;
            let (cell, other, addr) = (first[place], second[place], self.forest.base + place as Addr);
            let [value, other_value] = [first, second].map(|block| self.deref(block, addr).1);
            let is_reentrant = || cell.0 < addr || first[..place].contains(&cell);
            if value.is_or() || other_value.is_or() {
                return None;
            } else if !self.signature.subsumes(value.ty(), other_value.ty()) || cell.is_arc() && is_reentrant() {
                return Some(false);
            } else if cell.is_arc() || other.is_arc() || cell.width() != other.width() {
                return None;
            }
            place += 1;
        }
        Some(true)
    }

    /// A path at which the first edge differs from the last, or else from any other.
    pub fn telling_qc_path(&self, edges: &[EdgeId]) -> Option<u32> {
        edges[1..].iter().rev().find_map(|&old| {
            let pairs = (0..).zip(self.vector(old).iter().zip(self.vector(edges[0])));
            let mut differing = pairs.filter(|(_, (old, new))| old != new).peekable();
            let first = differing.peek()?.0;
            let apart =
                differing.find(|&(_, (&old, &new))| self.compare(old.into(), new.into(), (true, true)).is_none());
            Some(apart.map_or(first, |(qc_path, _)| qc_path))
        })
    }

    /// The slots of a shortest path at which two edges' types differ. One where neither subsumes the other is best.
    pub fn telling_path(&self, old: EdgeId, new: EdgeId) -> Option<Vec<u32>> {
        let blocks = [old, new].map(|edge| self.forest.block(edge));
        // Pairs of cells in the order of their paths' lengths, each with the pair before it and the slot between.
        let (mut pairs, mut seen) = (vec![([self.forest.base; 2], 0, 0)], FxHashSet::default());
        let (mut next, mut best) = (0, None);
        while let Some(&(addresses, ..)) = pairs.get(next) {
            let [(old, old_cell), (new, new_cell)] = [0, 1].map(|side| self.deref(blocks[side], addresses[side]));
            if self.compare(old_cell.ty(), new_cell.ty(), (true, true)).is_none() {
                best = Some(next);
                break;
            }
            best = best.or((old_cell.ty() != new_cell.ty()).then_some(next));
            if old_cell.is_node() && new_cell.is_node() && seen.insert(old) {
                let slots = 1..=old_cell.slots().min(new_cell.slots());
                pairs.extend(slots.map(|slot| ([old + slot, new + slot], next, slot)));
            }
            next += 1;
        }
        let steps = std::iter::successors(Some(best?), |&pair| Some(pairs[pair].1)).take_while(|&pair| pair != 0);
        let mut path: Vec<_> = steps.map(|pair| pairs[pair].2).collect();
        path.reverse();
        Some(path)
    }

    /// A feature has one slot in all types, so if an edge subsumes another, so does its type at any slots.
    pub fn type_at(&self, edge: EdgeId, slots: &[u32]) -> TypeId {
        let block = self.forest.block(edge);
        let enter = |addr: Addr, &slot: &u32| {
            let (node, cell) = self.deref(block, addr);
            let (node, header) =
                if cell.is_lazy() { self.deref(block, *self.templates.get(cell.ty() as usize)?) } else { (node, cell) };
            (header.is_node() && slot <= header.slots()).then_some(node + slot)
        };
        slots.iter().try_fold(self.forest.base, enter).map_or(BOT, |addr| self.deref(block, addr).1.ty())
    }

    /// Follows REF cells in a block, or below the block's addresses, in the templates.
    #[inline]
    fn deref(&self, block: &[Cell], addr: Addr) -> (Addr, Cell) {
        let Some(place) = addr.checked_sub(self.forest.base) else { return self.heap.deref(addr) };
        // No REF cell of a block leads to another.
        let cell = block[place as usize];
        if cell.is_arc() { (cell.0, block[(cell.0 - self.forest.base) as usize]) } else { (addr, cell) }
    }
}

#[inline]
fn first_difference(first: &[Cell], second: &[Cell]) -> Option<usize> {
    let chunks = first.as_chunks::<8>().0.iter().zip(second.as_chunks::<8>().0);
    let equal = 8 * chunks.take_while(|(a, b)| (0..8).fold(0, |bits, at| bits | a[at].0 ^ b[at].0) == 0).count();
    Some(equal + first[equal..].iter().zip(&second[equal..]).position(|(a, b)| a != b)?)
}
