//! Generalization, the dual of unification: the structure that has just what two others have in common.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Addr, BOT, Backend, Cell, Engine, Signature, TypeId};

#[derive(Default, Debug)]
pub struct Generalizer {
    /// A cache, since finding a common supertype takes a search through the hierarchy.
    common_supertypes: FxHashMap<[TypeId; 2], TypeId>,
    /// For each pair of values, their generalization.
    results: FxHashMap<[Addr; 2], Addr>,
}

impl Generalizer {
    /// Builds the generalization of two structures without disjunction. It fails only if the machine is stopped.
    pub fn generalize<B: Backend>(&mut self, engine: &mut Engine<B>, roots: [Addr; 2]) -> Option<Addr> {
        self.results.clear();
        let root = engine.heap.push(Cell::BOT);
        let mut pending = vec![(roots, root)];
        while let Some((values, slot)) = pending.pop() {
            let [(a, first), (b, second)] = values.map(|value| engine.heap.deref(value));
            let ty = self.common_supertype(engine.signature(), [first.ty(), second.ty()]);
            // A lazy value has nothing but its type's constraint, which the other value satisfies too.
            let is_lazy = engine.signature().is_string(ty)
                || [first, second].contains(&Cell::lazy(ty))
                || engine.signature().features_of(ty).len() == 0;
            let nodes = if is_lazy { [a, b] } else { [engine.open(a, ty)?, engine.open(b, ty)?] };
            let result = *self.results.entry(nodes).or_insert_with(|| {
                if is_lazy {
                    return engine.heap.push(Cell::lazy(ty));
                }
                let signature = engine.backend.signature();
                let slots = signature.features_of(ty).map(|feature| signature.slot(feature));
                let width = slots.clone().max().unwrap_or(0);
                let node = engine.heap.extend([Cell::node(ty, width)].into_iter().chain((0..width).map(|_| Cell::BOT)));
                pending.extend(slots.map(|slot| (nodes.map(|node| node + slot), node + slot)));
                node
            });
            engine.heap.initialize(slot, Cell::arc(result));
        }
        Some(root)
    }

    /// The most specific one, which is the last since a type comes after its supertypes.
    fn common_supertype(&mut self, signature: &Signature, types: [TypeId; 2]) -> TypeId {
        if types[0] == types[1] {
            return types[0];
        }
        let types @ [a, b] = types.map(|ty| signature.declared_type(ty));
        let is_above_both = |&ty: &TypeId| signature.subsumes(ty, a) && signature.subsumes(ty, b);
        *self.common_supertypes.entry(types).or_insert_with(|| (0..=a.min(b)).rfind(is_above_both).unwrap_or(BOT))
    }
}
