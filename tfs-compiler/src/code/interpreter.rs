//! The back end that needs no Rust compiler, and the twin that generated code is tested against.

use tfs_parser::Lexicalized;
use tfs_parser::internal::ParserTables;
use tfs_runtime::internal::{Addr, Backend, Engine, Label, Registers, Signature};
use tfs_runtime::{Grammar, Name, Predicate};

use super::{Code, Instruction};
use crate::compiled::Compiled;

/// Code with no more registers than this keeps them on the stack.
const STACK_REGISTERS: usize = 256;

#[derive(Clone, Copy)]
pub struct Interpreter<'g>(pub &'g Compiled);

/// A type, a feature or a piece of code, by its number in the signature.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Index(pub u32);

impl Name for Index {
    fn index(self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Index(index)
    }
}

impl Predicate<Interpreter<'_>> for Index {}

impl Grammar for Interpreter<'_> {
    type Type = Index;
    type Feature = Index;
    type Query = Index;
    type Program = Index;
    type Rule = Index;
}

impl Lexicalized for Interpreter<'_> {
    fn tables(&self) -> &ParserTables {
        &self.0.tables
    }
}

impl Backend for Interpreter<'_> {
    #[inline]
    fn signature(&self) -> &Signature {
        &self.0.signature
    }

    fn execute(engine: &mut Engine<Self>, code: u32, roots: Addr) -> Option<Addr> {
        let code = &engine.backend.0.routines[code as usize].code;
        match code.registers as usize {
            registers if registers <= 32 => run(engine, code, roots, &mut [0; 32]),
            registers if registers <= STACK_REGISTERS => run(engine, code, roots, &mut [0; STACK_REGISTERS]),
            registers => run(engine, code, roots, &mut vec![0; registers]),
        }
    }

    fn run_clauses(engine: &mut Engine<Self>, registers: &mut Registers, label: Label) -> Label {
        engine.backend.0.clauses.interpret(engine, registers, label)
    }
}

pub fn run<B: Backend>(engine: &mut Engine<B>, code: &Code, roots: Addr, registers: &mut [Addr]) -> Option<Addr> {
    use Instruction::*;
    for instruction in &code.instructions {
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
    Some(code.result.map_or(roots, |x| registers[x as usize]))
}
