//! Runs code one instruction at a time.

use tfs_runtime::internal::{Addr, Backend, Engine};

use super::{Instruction, Write};

pub fn run<B: Backend>(
    engine: &mut Engine<B>,
    instructions: &[Instruction],
    roots: Addr,
    registers: &mut [Addr],
) -> Option<()> {
    use Instruction::*;
    let mut rest = instructions;
    while let Some(instruction) = rest.split_off_first() {
        let read = |register: u32| registers[register as usize];
        let (register, value) = match *instruction {
            PutNode { x, ty, width } => (x, engine.put_node(ty, width)),
            PutDisj { x, count } | BeginDisj { or: x, count, .. } => (x, engine.put_disj(count)),
            PutTemplate { x, ref cells } => (x, engine.put_template(cells)),
            AdvanceP { x, index } => (x, engine.advance_p(roots, index)),
            GetStructure { x, ty, run, .. } => {
                (x, engine.get_structure(ty, run, read(x), |engine, addr| engine.open(addr, ty))?)
            }
            GetNode { x, ty } => (x, engine.get_node(read(x), |engine, addr| engine.open(addr, ty))?),
            UnifyVariable { x, node, slot } | NextDisj { x, or: node, slot } => {
                (x, engine.unify_variable(read(node), slot))
            }
            LoopStart { x, record } => (record, engine.loop_start(read(x))),
            PutIfLazy { ref write } => {
                if engine.is_lazy(write.general, read(write.x)) {
                    put(engine, write, registers);
                    rest = &rest[write.length as usize..];
                }
                continue;
            }
            PutArc { node, slot, target } => {
                engine.put_arc(read(node), slot, read(target));
                continue;
            }
            AdvanceQ { tuple, index, x } => {
                engine.advance_q(read(tuple), index, read(x));
                continue;
            }
            GetType { x, ty, run, general } => {
                engine.get_type(ty, run, general, read(x))?;
                continue;
            }
            Restore { x, ty } => {
                engine.restore(ty, read(x))?;
                continue;
            }
            UnifyValue { x, node, slot } => {
                engine.unify_value(read(x), read(node) + slot)?;
                continue;
            }
            EndDisj { x, or } => {
                engine.unify_value(read(or), read(x))?;
                continue;
            }
            LoopEnd { record } => {
                engine.loop_end(read(record))?;
                continue;
            }
        };
        registers[register as usize] = value;
    }
    Some(())
}

fn put<B: Backend>(engine: &mut Engine<B>, write: &Write, registers: &mut [Addr]) {
    let node = engine.put_template(&write.cells);
    engine.heap.bind(registers[write.x as usize], node);
    for &(slot, target) in &write.arcs {
        engine.put_arc(node, slot, registers[target as usize]);
    }
    for &(x, offset) in &write.registers {
        registers[x as usize] = node + offset;
    }
}
