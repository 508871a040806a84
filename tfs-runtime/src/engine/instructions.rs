//! The instructions of the paper's Appendix B, as generated code and the interpreter call them.
//!
//! A register is an address. Arcs are at constant offsets, so `unify_variable` and `advance_p` are additions, and
//! the paper's queue is not needed.

use super::{Backend, Engine};
use crate::cell::{Addr, Cell, TUPLE, TypeId};

impl<B: Backend> Engine<B> {
    /// `put_node`, with blank arcs.
    #[inline]
    pub fn put_node(&mut self, ty: TypeId, width: u32) -> Addr {
        if width == 0 { self.heap.push(Cell::lazy(ty)) } else { self.heap.put_header(Cell::node(ty, width)) }
    }

    /// `put_disj`, with blank disjuncts. It is also `begin_disj`.
    #[inline]
    pub fn put_disj(&mut self, count: u32) -> Addr {
        self.heap.put_header(Cell::or(count))
    }

    /// `put_arc`.
    #[inline]
    pub fn put_arc(&mut self, node: Addr, slot: u32, target: Addr) {
        self.heap.initialize(node + slot, Cell::arc(target));
    }

    /// A few `put_node` and `put_arc` instructions as straight-line stores.
    #[inline(always)]
    pub fn put_nodes<const N: usize>(&mut self, block: [Cell; N]) -> Addr {
        let start = self.heap.top();
        let mut moved = block;
        // A loop over the array is unrolled, which leaves one constant or one sum for each cell.
        for cell in &mut moved {
            *cell = cell.moved(start);
        }
        self.heap.extend_by_array(moved)
    }

    /// Many `put_node` and `put_arc` instructions as one copy.
    #[inline(never)]
    pub fn put_template(&mut self, block: &[Cell]) -> Addr {
        self.heap.put(block.iter().copied())
    }

    /// [`Engine::put_template`] from static bytes.
    #[inline(never)]
    pub fn put_image(&mut self, block: &[u8]) -> Addr {
        self.heap.put(block.as_chunks().0.iter().map(|&word| Cell(u32::from_le_bytes(word))))
    }

    /// The test of `put_if_lazy`: whether a register's own cell is the most general structure of a type.
    #[inline]
    pub fn is_lazy(&self, ty: TypeId, register: Addr) -> bool {
        self.heap.get(register) == Cell::lazy(ty)
    }

    /// `advance_q`: makes `root` the root number `index` of the tuple under construction.
    #[inline]
    pub fn advance_q(&mut self, tuple: Addr, index: u32, root: Addr) {
        self.put_arc(tuple, index + 1, root);
    }

    /// `advance_p`.
    #[inline]
    pub fn advance_p(&self, roots: Addr, index: u32) -> Addr {
        roots + index
    }

    /// `get_structure`. The `run` types from `ty` on are all its subtypes, which makes the common case one test.
    /// `open` is [`Engine::open`] for this type.
    #[inline(always)]
    pub fn get_structure(
        &mut self,
        ty: TypeId,
        run: u32,
        register: Addr,
        open: impl FnOnce(&mut Self, Addr) -> Option<Addr>,
    ) -> Option<Addr> {
        let cell = self.heap.get(register);
        let node = if cell.is_arc() { cell.0 } else { register };
        Some(if self.heap.get(node).is_node_among(ty, run) { node } else { open(self, node)? })
    }

    /// `get_structure` where earlier instructions imply the type, so that any node will do.
    #[inline(always)]
    pub fn get_node(&mut self, register: Addr, open: impl FnOnce(&mut Self, Addr) -> Option<Addr>) -> Option<Addr> {
        let cell = self.heap.get(register);
        let node = if cell.is_arc() { cell.0 } else { register };
        Some(if self.heap.get(node).is_node() { node } else { open(self, node)? })
    }

    /// [`Engine::open`] for a type whose template is known, and has no choice.
    #[inline(always)]
    pub fn open_as<const N: usize>(&mut self, addr: Addr, template: [Cell; N]) -> Option<Addr> {
        let (cell, ty) = (self.heap.get(addr), template[0].ty());
        let is_general = cell.is_lazy() && cell.ty() <= ty && self.signature().subsumes_declared(cell.ty(), ty);
        if !is_general {
            return self.open(addr, ty);
        }
        let node = self.put_nodes(template);
        self.heap.bind(addr, node);
        Some(node)
    }

    /// `get_structure` for a term with nothing to match in its arguments, which can stay lazy. `general` is the
    /// supertype that the value has if the query says nothing of it.
    #[inline(always)]
    pub fn get_type(&mut self, ty: TypeId, run: u32, general: TypeId, register: Addr) -> Option<()> {
        let cell = self.heap.get(register);
        if cell == Cell::lazy(general) {
            self.heap.set(register, Cell::lazy(ty));
        } else if cell.0.wrapping_sub(Cell::lazy(ty).0) >= run {
            self.get_type_apart(ty, run, register)?;
        }
        Some(())
    }

    /// The rest of [`Engine::get_type`], where most values turn out to have the type already.
    #[inline(never)]
    fn get_type_apart(&mut self, ty: TypeId, run: u32, register: Addr) -> Option<()> {
        let (addr, cell) = self.heap.deref(register);
        let holds =
            cell.0.wrapping_sub(Cell::lazy(ty).0) < run || ty <= Cell::MAX_NODE_TYPE && cell.is_node_among(ty, run);
        if holds { Some(()) } else { self.constrain_cell(addr, cell, ty) }
    }

    /// `restore`: unifies a value with the whole constraint of a type, which a node with deleted features lacks a part
    /// of. If that changes the value's type, it is the new type's constraint.
    #[inline(never)]
    pub fn restore(&mut self, ty: TypeId, register: Addr) -> Option<()> {
        let (node, cell) = self.heap.deref(register);
        let joined = self.join(ty, cell.ty(), node)?;
        let constraint = self.instantiate(if joined == cell.ty() && cell.is_node() { ty } else { joined })?;
        self.unify(constraint, node)
    }

    /// `unify_variable`. It is also `next_disj`, with an OR cell for the node.
    #[inline]
    pub fn unify_variable(&self, node: Addr, slot: u32) -> Addr {
        node + slot
    }

    /// `unify_value`. It is also `end_disj`, with the OR cell for the register.
    #[inline(never)]
    pub fn unify_value(&mut self, register: Addr, arc: Addr) -> Option<()> {
        self.unify(register, arc)
    }

    /// The first of the `count` cells that hold the roots of the structure at `addr`.
    #[inline]
    pub fn roots(&mut self, addr: Addr, count: u32) -> Addr {
        if count == 1 {
            return addr;
        }
        let (mut tuple, cell) = self.heap.deref(addr);
        if !cell.is_node() {
            self.reopen(tuple);
            let blank = self.put_node(TUPLE, count);
            self.heap.bind(tuple, blank);
            tuple = blank;
        }
        tuple + 1
    }
}
