//! Lays out predicates as blocks: gives clauses their frames, and predicates their choices.

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_runtime::internal::{FAIL, FIRST_LABEL, Label, Signature};

use super::indexing::{MAX_CHOICES, keys};
use super::program::{Predicate, Program};
use super::selection::{Stretch, Triggers, select};
use crate::code::clauses::{Block, Exit, Instruction};
use crate::code::{ClauseCode, Register};

pub fn assemble(signature: &Signature, triggers: Triggers, program: &Program) -> ClauseCode {
    let entry = |(predicate, &Predicate { owner, .. })| Block {
        predicate,
        instructions: Vec::new(),
        exit: Exit::Undefined { owner },
    };
    let blocks = (FIRST_LABEL..).zip(&program.predicates).map(entry).collect();
    let mut assembler = Assembler { code: ClauseCode { blocks, ..ClauseCode::default() }, predicate: FIRST_LABEL };
    for (label, predicate) in (FIRST_LABEL..).zip(&program.predicates).filter(|(_, own)| !own.clauses.is_empty()) {
        assembler.predicate = label;
        assembler.add_predicate(signature, triggers, predicate);
    }
    assembler.code
}

struct Assembler {
    code: ClauseCode,
    predicate: Label,
}

impl Assembler {
    fn next_label(&self) -> Label {
        FIRST_LABEL + self.code.blocks.len() as Label
    }

    fn add(&mut self, instructions: Vec<Instruction>, exit: Exit) -> Label {
        self.code.blocks.push(Block { predicate: self.predicate, instructions, exit });
        self.next_label() - 1
    }

    fn add_predicate(&mut self, signature: &Signature, triggers: Triggers, Predicate { owner, clauses }: &Predicate) {
        let arity = clauses[0].parameters.len() as u32;
        let mut labels = Vec::new();
        for clause in clauses {
            let (stretches, registers) = select(signature, triggers, clause);
            self.code.registers = self.code.registers.max(registers);
            labels.push(self.add_clause(stretches));
        }
        for (group, keys) in keys(signature, clauses).into_iter().enumerate().rev() {
            let clauses = labels.split_off(group * (MAX_CHOICES - 1));
            let retry = match clauses.len() {
                1 => FAIL,
                _ => self.add(Vec::new(), Exit::Retry { arity, clauses: clauses.clone() }),
            };
            let exit = Exit::Try { owner: *owner, arity, keys, clauses, retry };
            if group == 0 {
                self.code.blocks[(self.predicate - FIRST_LABEL) as usize].exit = exit;
            } else {
                labels.push(self.add(Vec::new(), exit));
            }
        }
    }

    /// A clause has a frame from its first call to its last, so one that only ends in a call has none.
    fn add_clause(&mut self, mut stretches: Vec<Stretch>) -> Label {
        let slots = remove_unused(&mut stretches);
        let (first, last) = (self.next_label(), stretches.len() - 1);
        for (position, Stretch { instructions: own, call }) in stretches.into_iter().enumerate() {
            let mut instructions = Vec::new();
            let mut at_hand = FxHashSet::default();
            let mut saves = Vec::new();
            for instruction in own {
                let missing = instruction.operands().filter(|&x| at_hand.insert(x));
                instructions.extend(missing.map(|x| Instruction::Load { x, slot: slots[&x] }));
                instructions.push(instruction);
                if let Some(x) = instruction.result() {
                    at_hand.insert(x);
                    saves.extend(slots.get(&x).map(|&slot| Instruction::Save { x, slot }));
                }
            }
            if position < last {
                instructions.extend((position == 0).then_some(Instruction::Allocate { variables: slots.len() as u32 }));
                instructions.append(&mut saves);
            } else if last > 0 && call != Some(FAIL) {
                instructions.push(Instruction::Deallocate);
            }
            let exit = match call {
                Some(target) if position < last => Exit::Call { target, next: self.next_label() + 1 },
                Some(target) => Exit::Execute(target),
                None => Exit::Proceed,
            };
            self.add(instructions, exit);
        }
        first
    }
}

/// Drops the reads whose results nothing uses. Returns a slot for each register that is used after a call.
fn remove_unused(stretches: &mut [Stretch]) -> FxHashMap<Register, u32> {
    use Instruction::{GetArgument, GetLevel, UnifyVariable};
    // The last stretch that uses each register.
    let mut uses = FxHashMap::default();
    let mut slots = FxHashMap::default();
    for (position, stretch) in stretches.iter_mut().enumerate().rev() {
        stretch.instructions.reverse();
        stretch.instructions.retain(|&instruction| {
            let last_use = instruction.result().and_then(|x| Some((x, *uses.get(&x)?)));
            if last_use.is_none() && matches!(instruction, GetArgument { .. } | GetLevel { .. } | UnifyVariable { .. })
            {
                return false;
            }
            if let Some((x, _)) = last_use.filter(|&(_, last)| last > position) {
                slots.insert(x, slots.len() as u32);
            }
            instruction.operands().for_each(|x| _ = uses.entry(x).or_insert(position));
            true
        });
        stretch.instructions.reverse();
    }
    slots
}
