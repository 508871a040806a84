//! Compiles the change of a node's type to a subtype: what the subtype's constraint says beyond the old type's.

use tfs_runtime::internal::{BOT, Backend, Cell, Engine, Signature, TypeId};

use super::optimize::{run_of_subtypes, with_optimizer};
use super::{Code, Instruction};

/// For each slot of the type `joined`, what a node of the type `found` gets there, if it lacks the slot.
pub fn promoted_slots(signature: &Signature, found: TypeId, joined: TypeId) -> Vec<Option<Cell>> {
    let [found, joined] = [found, joined].map(|ty| Vec::from_iter(signature.cells_of(signature.template(ty))));
    let fresh = |cell: Cell| if cell.is_lazy() { cell } else { Cell::BOT };
    (1..=joined[0].width()).map(|slot| (slot > found[0].width()).then(|| fresh(joined[slot as usize]))).collect()
}

/// What the constraint of `joined` adds to a node that was of the type `found`, as a program. Its root is that node,
/// with its new type and its [`promoted_slots`]. There is none if a disjunction or a deleted feature has a part
/// in it.
pub fn optimize_promotion<B: Backend>(engine: &mut Engine<B>, found: TypeId, joined: TypeId) -> Option<Code> {
    let signature = engine.signature();
    if signature.is_string(joined) || signature.disjunctive_types.iter().any(|ty| ty == found || ty == joined) {
        return None;
    }
    let template = Vec::from_iter(signature.cells_of(signature.template(joined)));
    let slots = promoted_slots(signature, found, joined);
    let mut code = with_optimizer(engine, &template, |optimizer| {
        let old = optimizer.input.instantiate(found)?;
        let cells = (old + 1..).zip(slots).map(|(arc, fresh)| fresh.unwrap_or(Cell::arc(arc)));
        let node = optimizer.input.heap.extend([Cell::node(joined, template[0].width())].into_iter().chain(cells));
        optimizer.input.heap.bind(old, node);
        let x = optimizer.code.register();
        optimizer.code.emit(Instruction::AdvanceP { x, index: 0 });
        optimizer.match_root(0, x, node)?;
        optimizer.match_postponed().map(|()| None)
    })?;
    if code.instructions.iter().any(|instruction| matches!(instruction, Instruction::Restore { .. })) {
        return None;
    }
    // It runs inside a unification, where a node may have yet to get what its parent's type implies.
    code.instructions.retain(|instruction| !matches!(instruction, Instruction::GetNode { x: 1, .. }));
    for instruction in &mut code.instructions {
        if let Instruction::GetNode { x, ty } = *instruction {
            let run = run_of_subtypes(engine.signature(), ty);
            *instruction = Instruction::GetStructure { x, ty, run, general: BOT };
        }
    }
    Some(code)
}
