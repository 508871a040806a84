//! Unification of resident structures (Figure 18), and the steps that `unify_type` functions are made of.
//!
//! Every node satisfies its type's constraint, so only a change of type brings a constraint in. A node is bound
//! before its arcs are unified, which ends cycles. An OR cell is set aside as a choice and resolved afterwards.

use super::{Backend, Engine, Fault};
use crate::cell::{Addr, BOT, Cell, TypeId};
use crate::limit::Limit;

/// How many values below each other `unify_type` narrows by recursion.
const MAX_RECURSION: u32 = 128;

/// A generated function that gives a node a subtype and its constraint, and returns where the node is then.
type Promotion<B> = fn(&mut Engine<B>, TypeId, Addr) -> Option<Addr>;

impl<B: Backend> Engine<B> {
    /// The join of two types, or the paper's `fail` at `node`.
    #[inline]
    pub fn join(&mut self, a: TypeId, b: TypeId, node: Addr) -> Option<TypeId> {
        self.signature().join(a, b).or_else(|| self.fail(a, b, node))
    }

    /// Notes that two types clashed at `node`.
    #[inline]
    pub fn fail<T>(&mut self, a: TypeId, b: TypeId, node: Addr) -> Option<T> {
        self.failure = (node, a, b);
        None
    }

    /// Unifies two structures. Where neither says more than the other, `b` stays as it is.
    #[inline]
    pub fn unify(&mut self, a: Addr, b: Addr) -> Option<()> {
        let (a, cell_a) = self.heap.deref(a);
        let (b, cell_b) = self.heap.deref(b);
        if a == b {
            return Some(());
        }
        if cell_a == Cell::BOT || cell_a == cell_b && cell_a.is_lazy() {
            self.heap.bind(a, b);
            return Some(());
        }
        self.unify_cells(a, cell_a, b, cell_b)
    }

    #[inline(never)]
    fn unify_cells(&mut self, a: Addr, cell_a: Cell, b: Addr, cell_b: Cell) -> Option<()> {
        if cell_a == cell_b && cell_a.is_node() {
            return self.merge(cell_a, a, b);
        }
        if cell_a.is_or() || cell_b.is_or() {
            return self.unify_disjunction(a, b);
        }
        let (type_a, type_b) = (cell_a.ty(), cell_b.ty());
        let Some(joined) = self.signature().join(type_a, type_b) else {
            self.failure_partner = a;
            return self.fail(type_a, type_b, b);
        };
        match (cell_a.is_lazy(), cell_b.is_lazy()) {
            (true, _) if joined == type_b => self.heap.bind(a, b),
            (_, true) if joined == type_a => self.heap.bind(b, a),
            (true, true) => {
                self.heap.set(b, Cell::lazy(joined));
                self.heap.bind(a, b);
            }
            (true, false) => {
                self.heap.bind(a, b);
                self.promote(joined, type_b, b)?;
            }
            (false, true) => {
                self.heap.bind(b, a);
                self.promote(joined, type_a, a)?;
            }
            (false, false) if joined == type_b => self.merge(cell_a, a, b)?,
            (false, false) if joined == type_a => self.merge(cell_b, b, a)?,
            (false, false) => {
                // Promotion may reach `a` through a reentrancy, so both are looked up again.
                self.promote(joined, type_b, b)?;
                self.unify(a, b)?;
            }
        }
        Some(())
    }

    /// Unifies the structure at `addr` with the most general one of a type, which stays lazy if it can.
    #[inline]
    pub fn constrain(&mut self, addr: Addr, ty: TypeId) -> Option<()> {
        let (addr, cell) = self.heap.deref(addr);
        self.constrain_cell(addr, cell, ty)
    }

    #[inline(never)]
    pub(super) fn constrain_cell(&mut self, addr: Addr, cell: Cell, ty: TypeId) -> Option<()> {
        if cell.is_lazy() {
            let joined = self.join(ty, cell.ty(), addr)?;
            if joined != cell.ty() {
                self.heap.set(addr, Cell::lazy(joined));
            }
        } else if cell.is_node() {
            if !self.signature().subsumes_declared(ty, cell.ty()) {
                self.promote(ty, cell.ty(), addr)?;
            }
        } else if !self.all_disjuncts_have(addr, ty) {
            self.reopen(addr);
            self.heap.set(addr, Cell::lazy(ty));
        }
        Some(())
    }

    /// Like [`Engine::constrain`], but leaves an STR cell, and returns its address. The type must not be a string.
    #[inline(never)]
    pub fn open(&mut self, addr: Addr, ty: TypeId) -> Option<Addr> {
        let (addr, cell) = self.heap.deref(addr);
        if !cell.is_node() {
            return self.spell_out(addr, cell, ty);
        }
        // Half of the nodes have the type already, and `unify_type` would take longer to find that out.
        if self.signature().subsumes_declared(ty, cell.ty()) { Some(addr) } else { self.promote(ty, cell.ty(), addr) }
    }

    /// [`Engine::open`] for a lazy value or a disjunction.
    #[inline(never)]
    fn spell_out(&mut self, addr: Addr, cell: Cell, ty: TypeId) -> Option<Addr> {
        if cell.is_or() {
            self.reopen(addr);
        }
        let joined = self.join(ty, cell.ty(), addr)?;
        let node = self.instantiate(joined)?;
        self.heap.bind(addr, node);
        Some(node)
    }

    #[inline]
    fn promote(&mut self, wanted: TypeId, found: TypeId, node: Addr) -> Option<Addr> {
        if let Some(census) = &mut self.census {
            census.calls += 1;
        }
        if self.depth >= MAX_RECURSION {
            return self.promote_without_recursion(wanted, found, node);
        }
        B::unify_type(self, wanted, found, node)
    }

    /// Specialized functions narrow values by recursion, while a template's arcs can be queued.
    #[cold]
    #[inline(never)]
    fn promote_without_recursion(&mut self, wanted: TypeId, found: TypeId, node: Addr) -> Option<Addr> {
        self.unify_type_by_table(wanted, found, node)
    }

    /// The general case of [`Backend::unify_type`].
    #[inline(never)]
    pub fn unify_type_by_table(&mut self, wanted: TypeId, found: TypeId, node: Addr) -> Option<Addr> {
        let joined = self.join(wanted, found, node)?;
        if joined == found {
            return Some(node);
        }

        self.unify_constraint(joined, found, node)
    }

    /// [`Backend::unify_type`] for a large signature. `function` knows those for the classes of `found` and the join.
    #[inline(always)]
    pub fn unify_type_by_classes(
        &mut self,
        wanted: TypeId,
        found: TypeId,
        node: Addr,
        function: impl FnOnce(TypeId, TypeId) -> Option<Promotion<B>>,
    ) -> Option<Addr> {
        if let Some(joined) = self.signature().join_declared(wanted, found) {
            let (old, new) = (self.signature().template(found).class, self.signature().template(joined).class);
            if joined == found {
                return Some(node);
            } else if old == new {
                return Some(self.retype(node, joined));
            } else if let Some(function) = function(old, new) {
                return function(self, joined, node);
            }
        }
        self.unify_type_by_table(wanted, found, node)
    }

    /// Builds the most general structure of a type, one level deep.
    #[inline]
    pub fn instantiate(&mut self, ty: TypeId) -> Option<Addr> {
        let signature = self.backend.signature();
        let template = signature.template(ty);
        if template.length == 0 {
            return self.stop(Fault::MissingTemplate(ty));
        }
        if self.heap.is_full() {
            return self.stop(Fault::Limit(Limit::Heap));
        }
        let node = self.heap.put(signature.cells_of(template));
        if template.choice != 0 {
            self.choose_among(node, node + template.choice);
        }
        Some(node)
    }

    /// Gives a node of type `found` the subtype `joined` and its constraint.
    #[inline(never)]
    pub fn unify_constraint(&mut self, joined: TypeId, found: TypeId, node: Addr) -> Option<Addr> {
        if self.signature().is_string(joined) {
            self.heap.set(node, Cell::lazy(joined));
            return Some(node);
        }
        let classes = [found, joined].map(|ty| self.signature().template(ty).class);
        if classes[0] == classes[1] {
            return Some(self.retype(node, joined));
        }
        if let Some(census) = &mut self.census {
            *census.by_template.entry(classes).or_default() += 1;
        }
        let header = self.heap.get(node);
        let promoted = self.instantiate(joined)?;
        self.heap.bind(node, promoted);
        // The template's arcs are bound to the old ones, so values that gain nothing stay untouched.
        self.merge_arcs(header, promoted, node)?;
        Some(promoted)
    }

    /// Figure 17: the new type has nothing to add, so only the STR cell changes.
    #[inline]
    pub fn retype(&mut self, node: Addr, ty: TypeId) -> Addr {
        self.heap.set(node, self.heap.get(node).with_type(ty));
        node
    }

    /// Figure 16: replaces a node by a new one, whose arcs are heap addresses.
    #[inline(always)]
    pub fn replace_node<const N: usize>(&mut self, node: Addr, cells: [Cell; N]) -> Addr {
        let promoted = self.heap.extend_by_array(cells);
        self.heap.bind(node, promoted);
        promoted
    }

    /// Narrows the value of an arc to what the node's new type demands.
    #[inline]
    pub fn narrow(&mut self, arc: Addr, ty: TypeId) -> Option<()> {
        self.nested(|engine| engine.constrain(arc, ty))
    }

    /// Runs a step of `unify_type`. The outermost step finishes the arcs that inner ones leave pending.
    #[inline(always)]
    pub fn nested(&mut self, step: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        if self.depth > 0 || self.pending.is_empty() {
            return result;
        }
        if result.is_none() {
            self.pending.clear();
        }
        result.and_then(|()| self.finish_pending())
    }

    #[inline]
    fn merge(&mut self, header: Cell, from: Addr, into: Addr) -> Option<()> {
        self.heap.bind(from, into);
        self.merge_arcs(header, from, into)
    }

    #[cold]
    fn unify_disjunction(&mut self, a: Addr, b: Addr) -> Option<()> {
        for (lazy, or) in [(a, b), (b, a)] {
            let cell = self.heap.get(lazy);
            // A disjunct that is the lazy value itself has its type only for as long as the value is not bound.
            let is_disjunct = || (1..=self.heap.get(or).width()).any(|slot| self.heap.deref(or + slot).0 == lazy);
            if cell.is_lazy() && self.all_disjuncts_have(or, cell.ty()) && !is_disjunct() {
                self.heap.bind(lazy, or);
                return Some(());
            }
        }
        for addr in [a, b] {
            if self.heap.get(addr).is_or() {
                self.reopen(addr);
            }
        }
        self.unify(a, b)
    }

    fn all_disjuncts_have(&self, or: Addr, ty: TypeId) -> bool {
        let mut disjuncts = or + 1..=or + self.heap.get(or).width();
        ty == BOT || disjuncts.all(|arc| self.signature().subsumes(ty, self.heap.deref(arc).1.ty()))
    }
}
