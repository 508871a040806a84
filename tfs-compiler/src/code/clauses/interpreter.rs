//! Runs the code of clauses without a Rust compiler, as the compiler itself does for the lexicon.

use tfs_runtime::internal::{
    Addr, Backend, Cell, Engine, FAIL, FIRST_LABEL, Label, Registers, UNDEFINED, are_identical, unify_or_fail_early,
};

use super::{ClauseCode, Exit, Instruction, Key};

impl ClauseCode {
    /// [`Backend::run_clauses`].
    pub fn interpret<B: Backend>(&self, engine: &mut Engine<B>, registers: &mut Registers, mut label: Label) -> Label {
        let mut locals = std::mem::take(&mut registers.locals);
        locals.resize(self.registers as usize, 0);
        while label >= FIRST_LABEL {
            let block = self.block(label);
            let holds = block.instructions.iter().try_for_each(|step| execute(engine, registers, step, &mut locals));
            label = holds.map_or(FAIL, |()| leave(engine, registers, label, &block.exit));
            if label == FAIL {
                label = registers.backtrack(&mut engine.heap);
            }
        }
        registers.locals = locals;
        label
    }
}

#[inline(always)]
fn execute<B: Backend>(
    engine: &mut Engine<B>,
    registers: &mut Registers,
    instruction: &Instruction,
    locals: &mut [Addr],
) -> Option<()> {
    use Instruction::*;
    match *instruction {
        GetArgument { x, index } => locals[x as usize] = registers.arguments[index as usize],
        PutArgument { x, index } => registers.arguments[index as usize] = locals[x as usize],
        GetLevel { x } => locals[x as usize] = registers.level,
        Cut { x } => registers.cut(locals[x as usize]),
        GetDaughter { x } => locals[x as usize] = registers.daughter,
        PutCondition { condition } => registers.condition = condition,
        Allocate { variables } => registers.allocate(variables),
        Deallocate => registers.deallocate(),
        Save { x, slot } => registers.save(slot, locals[x as usize]),
        Load { x, slot } => locals[x as usize] = registers.load(slot),
        PutType { x, ty } => locals[x as usize] = engine.heap.push(Cell::lazy(ty)),
        PutStructure { x, ty } => locals[x as usize] = engine.instantiate(ty)?,
        GetStructure { x, value, ty, run } => {
            let open = |engine: &mut Engine<B>, addr| engine.open(addr, ty);
            locals[x as usize] = engine.get_structure(ty, run, locals[value as usize], open)?;
        }
        GetType { x, ty, run, general } => engine.get_type(ty, run, general, locals[x as usize])?,
        GetFeature { x, value, feature } => locals[x as usize] = engine.enter(locals[value as usize], feature)?,
        UnifyVariable { x, node, slot } => locals[x as usize] = engine.unify_variable(locals[node as usize], slot),
        UnifyValue { x, arc, general, run } => {
            let (value, arc) = (locals[x as usize], locals[arc as usize]);
            if !registers.bind_if_general(&mut engine.heap, value, arc, general, run) {
                unify_or_fail_early(engine, arc, value)?;
            }
        }
        HasType { x, ty } => {
            engine.signature().subsumes(ty, engine.heap.deref(locals[x as usize]).1.ty()).then_some(())?
        }
        Identical { x, other } => are_identical(engine, locals[x as usize], locals[other as usize]).then_some(())?,
    }
    Some(())
}

#[inline(always)]
fn leave<B: Backend>(engine: &Engine<B>, registers: &mut Registers, label: Label, exit: &Exit) -> Label {
    match *exit {
        Exit::Try { owner, arity, ref keys, ref clauses, retry } => {
            if let Some(interruption) = registers.enter(label, owner) {
                return interruption;
            }
            let mut possible = u32::MAX >> (32 - clauses.len());
            for Key { argument, path, ranges } in keys {
                if possible.count_ones() > 1 {
                    let ty = registers.key(&engine.heap, *argument as usize, path);
                    possible &= ranges[ranges.partition_point(|&(first, _)| first <= ty) - 1].1;
                }
            }
            let first = registers.try_clauses(&engine.heap, possible, arity as usize, retry);
            clauses.get(first as usize).copied().unwrap_or(FAIL)
        }
        Exit::Retry { arity, ref clauses } => clauses[registers.retry_clauses(arity as usize) as usize],
        Exit::Call { target, next } => {
            registers.continuation = next;
            target
        }
        Exit::Execute(target) => target,
        Exit::Proceed => registers.continuation,
        Exit::Undefined { owner } => {
            registers.owner = owner;
            UNDEFINED
        }
    }
}
