//! The back end that needs no Rust compiler, and the twin that generated code is tested against.

use tfs_parser::Lexicalized;
use tfs_parser::internal::ParserTables;
use tfs_runtime::internal::{Addr, Backend, Engine, Label, Registers, Signature};
use tfs_runtime::{Grammar, Name, Predicate};

use crate::code::{Code, run};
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
        interpret(engine, &engine.backend.0.routines[code as usize].code, roots)
    }

    fn run_clauses(engine: &mut Engine<Self>, registers: &mut Registers, label: Label) -> Label {
        engine.backend.0.clauses.interpret(engine, registers, label)
    }
}

/// Runs code with registers of its own.
#[inline]
pub fn interpret<B: Backend>(engine: &mut Engine<B>, code: &Code, roots: Addr) -> Option<Addr> {
    let mut run_with = |registers: &mut [Addr]| {
        run(engine, &code.instructions, roots, registers)?;
        Some(code.result.map_or(roots, |x| registers[x as usize]))
    };
    match code.registers as usize {
        registers if registers <= 32 => run_with(&mut [0; 32]),
        registers if registers <= STACK_REGISTERS => run_with(&mut [0; STACK_REGISTERS]),
        registers => run_with(&mut vec![0; registers]),
    }
}
