//! Warren's write mode: where a value is lazy, code need not match what it says of it, and puts that there at once.
//!
//! The code is run on the most general input. Wherever it opens a lazy value, the cells that it makes until it leaves
//! that value are the same for every input that is as lazy there, so they are kept as a template.

use std::ops::Range;

use rustc_hash::FxHashSet;
use tfs_runtime::internal::{Addr, Backend, Cell, Engine, TypeId};

use super::{Code, Instruction, Register, run};

/// What is left of a larger part gets templates of its own.
const MAX_CELLS: u32 = 80;

/// What the next instructions make of a value that is lazy.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Write {
    pub x: Register,
    /// The type that the lazy value must have.
    pub general: TypeId,
    /// The value's node comes first.
    pub cells: Vec<Cell>,
    /// The offsets of the cells that are arcs to values which have been matched before.
    pub arcs: Vec<(u32, Register)>,
    /// The registers that those instructions set for later ones, each with its offset.
    pub registers: Vec<(Register, u32)>,
    /// How many instructions it stands for. A `put_if_lazy` among them stands for no later ones.
    pub length: u32,
}

/// Leaves `engine`'s heap as it was. If that heap fills up, the code stays as it is, which gives the same results.
pub fn add_write_mode<B: Backend>(engine: &mut Engine<B>, code: &mut Code, arity: u32) {
    let mark = engine.heap.mark();
    let mut last_uses = vec![0; code.registers as usize];
    for (position, mut instruction) in code.instructions.iter().cloned().enumerate() {
        instruction.registers_mut().into_iter().flatten().for_each(|x| last_uses[*x as usize] = position);
    }
    if let Some(result) = code.result {
        last_uses[result as usize] = usize::MAX;
    }
    let mut evaluator = Evaluator {
        roots: engine.heap.extend((0..arity).map(|_| Cell::BOT)),
        engine,
        instructions: &code.instructions,
        last_uses,
        registers: vec![0; code.registers as usize],
        output: Vec::new(),
    };
    if evaluator.rewrite(0..code.instructions.len()).is_some() {
        code.instructions = evaluator.output;
    }
    engine.fault = None;
    engine.rollback(mark);
}

struct Evaluator<'a, B> {
    /// Holds the most general input, as the instructions so far have left it.
    engine: &'a mut Engine<B>,
    roots: Addr,
    instructions: &'a [Instruction],
    /// For each register, the position of the last instruction that names it.
    last_uses: Vec<usize>,
    registers: Vec<Addr>,
    output: Vec<Instruction>,
}

/// A template in the making.
struct Draft {
    /// Its first cell.
    base: Addr,
    /// The registers that point into it.
    own: FxHashSet<Register>,
    /// The lazy cells that are to become arcs to other registers' values.
    arcs: Vec<(Addr, Cell, Register)>,
}

impl<B: Backend> Evaluator<'_, B> {
    fn rewrite(&mut self, mut rest: Range<usize>) -> Option<()> {
        while !rest.is_empty() {
            let (first, at) = (rest.start, self.output.len());
            let write = self.evaluate(rest.clone());
            self.step(first)?;
            self.engine.drop_choices();
            self.output.push(self.instructions[first].clone());
            rest.start += write.as_ref().map_or(1, |write| write.length as usize);
            if let Some(write) = write {
                self.rewrite(first + 1..rest.start)?;
                let length = (self.output.len() - at) as u32;
                self.output.insert(at, Instruction::PutIfLazy { write: Box::new(Write { length, ..write }) });
            }
        }
        Some(())
    }

    fn step(&mut self, position: usize) -> Option<()> {
        run(self.engine, &self.instructions[position..=position], self.roots, &mut self.registers)
    }

    /// The write mode for as many of some instructions as can have one, if the first of them opens a lazy value.
    fn evaluate(&mut self, positions: Range<usize>) -> Option<Write> {
        let (Instruction::GetStructure { x, .. } | Instruction::GetNode { x, .. }) = self.instructions[positions.start]
        else {
            return None;
        };
        let value = self.registers[x as usize];
        let lazy = Some(self.engine.heap.get(value)).filter(|cell| cell.is_lazy())?;
        let start = self.engine.heap.mark();
        let mut draft = Draft { base: start.top, own: [x].into_iter().collect(), arcs: Vec::new() };
        let length = positions.clone().take_while(|&position| self.extend(&mut draft, position)).count();
        let write = (length > 0).then(|| self.finish(x, lazy.ty(), &draft, positions.start..positions.start + length));
        self.engine.rollback(start);
        self.registers[x as usize] = value;
        write
    }

    /// Lets an instruction work on the template. Returns false, with nothing changed, if what it does depends on more.
    fn extend(&mut self, draft: &mut Draft, position: usize) -> bool {
        use Instruction::*;
        let is_own = |x| draft.own.contains(&x);
        let x = match self.instructions[position] {
            GetStructure { x, .. } | GetNode { x, .. } | GetType { x, .. } if is_own(x) => x,
            UnifyVariable { x, node, .. } if is_own(node) => x,
            UnifyValue { x, node, .. } if is_own(node) && is_own(x) => x,
            UnifyValue { x, node, slot } if is_own(node) => {
                let (arc, cell) = self.engine.heap.deref(self.registers[node as usize] + slot);
                let known = self.engine.heap.deref(self.registers[x as usize]).1.ty();
                let adds_nothing = cell.is_lazy() && self.engine.signature().subsumes(cell.ty(), known);
                let is_free = adds_nothing && draft.arcs.iter().all(|&(other, ..)| other != arc);
                draft.arcs.extend(is_free.then_some((arc, cell, x)));
                return is_free;
            }
            _ => return false,
        };
        let (mark, old) = (self.engine.heap.mark(), self.registers[x as usize]);
        let fits = self.step(position).is_some()
            && !self.engine.has_choices()
            && self.engine.heap.top() - draft.base <= MAX_CELLS
            && draft.arcs.iter().all(|&(arc, cell, _)| self.engine.heap.get(arc) == cell);
        if fits {
            draft.own.insert(x);
        } else {
            self.engine.rollback(mark);
            self.registers[x as usize] = old;
        }
        fits
    }

    fn finish(&self, x: Register, general: TypeId, draft: &Draft, positions: Range<usize>) -> Write {
        let cells = &self.engine.heap.cells()[draft.base as usize..];
        let lives_on = |x: &&Register| self.last_uses[**x as usize] >= positions.end;
        let offset = |&x: &Register| (x, self.registers[x as usize] - draft.base);
        let mut registers = Vec::from_iter(draft.own.iter().filter(lives_on).map(offset));
        registers.sort_unstable();
        Write {
            x,
            general,
            cells: cells.iter().map(|cell| cell.moved(draft.base.wrapping_neg())).collect(),
            arcs: draft.arcs.iter().map(|&(arc, _, target)| (arc - draft.base, target)).collect(),
            registers,
            length: positions.len() as u32,
        }
    }
}
