//! The machine's code: one instruction set, for the interpreter and for Rust generation alike.

pub mod clauses;
mod image;
mod interpreter;
mod listing;
mod optimize;
mod plain;
mod promotion;
mod write_mode;

pub use clauses::ClauseCode;
pub use interpreter::run;
pub use listing::listing;
pub use optimize::{optimize, run_of_subtypes};
pub use plain::plain;
pub use promotion::{optimize_promotion, promoted_slots};
pub use write_mode::{Write, add_write_mode};

use tfs_runtime::internal::{Addr, Cell, CodeKind, Signature, TUPLE, TypeId, follow};

/// Registers count from 1, as in the paper.
pub type Register = u32;

/// Where the paper has a queue or a current root, an instruction here names the node and the offset.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Instruction {
    PutNode {
        x: Register,
        ty: TypeId,
        width: u32,
    },
    PutDisj {
        x: Register,
        count: u32,
    },
    PutArc {
        node: Register,
        slot: u32,
        target: Register,
    },
    /// Many `put_node` and `put_arc` instructions at once.
    PutTemplate {
        x: Register,
        cells: Vec<Cell>,
    },
    /// If a value is lazy, puts there what the next instructions would make of it, and skips them.
    PutIfLazy {
        write: Box<Write>,
    },
    AdvanceQ {
        tuple: Register,
        index: u32,
        x: Register,
    },
    AdvanceP {
        x: Register,
        index: u32,
    },
    /// The `run` types from `ty` on are subtypes of it, and `general` is the type that the value has at least.
    GetStructure {
        x: Register,
        ty: TypeId,
        run: u32,
        general: TypeId,
    },
    /// `get_structure` where the type is known to hold.
    GetNode {
        x: Register,
        ty: TypeId,
    },
    /// `get_structure` with no argument to match.
    GetType {
        x: Register,
        ty: TypeId,
        run: u32,
        general: TypeId,
    },
    /// Gives a node back what deleting its daughters has cut off of its type's constraint.
    Restore {
        x: Register,
        ty: TypeId,
    },
    UnifyVariable {
        x: Register,
        node: Register,
        slot: u32,
    },
    UnifyValue {
        x: Register,
        node: Register,
        slot: u32,
    },
    LoopStart {
        x: Register,
        record: Register,
    },
    LoopEnd {
        record: Register,
    },
    BeginDisj {
        x: Register,
        or: Register,
        count: u32,
    },
    NextDisj {
        x: Register,
        or: Register,
        slot: u32,
    },
    EndDisj {
        x: Register,
        or: Register,
    },
}

impl Instruction {
    fn registers_mut(&mut self) -> [Option<&mut Register>; 2] {
        use Instruction::*;
        match self {
            PutNode { x, .. } | PutDisj { x, .. } | PutTemplate { x, .. } | AdvanceP { x, .. } => [Some(x), None],
            GetStructure { x, .. } | GetNode { x, .. } | GetType { x, .. } | LoopEnd { record: x } => [Some(x), None],
            Restore { x, .. } => [Some(x), None],
            PutIfLazy { .. } => unreachable!("write mode is added last"),
            UnifyVariable { x, node, .. } | UnifyValue { x, node, .. } | PutArc { node, target: x, .. } => {
                [Some(node), Some(x)]
            }
            BeginDisj { x, or, .. } | NextDisj { x, or, .. } | EndDisj { x, or } => [Some(x), Some(or)],
            AdvanceQ { tuple: other, x, .. } | LoopStart { record: other, x } => [Some(x), Some(other)],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// One more than the highest register.
    pub registers: u32,
    /// The register of the query or the head.
    pub result: Option<Register>,
}

/// A query, program or rule as one checked structure. A rule's head is its last root.
#[derive(Clone, Debug)]
pub struct Graph {
    pub kind: CodeKind,
    pub cells: Vec<Cell>,
    pub roots: u32,
}

impl Graph {
    /// How many roots the code builds or matches.
    pub fn arity(&self) -> u32 {
        self.roots - u32::from(self.kind == CodeKind::Rule)
    }

    /// The node of each root, unless a disjunction ties them.
    pub fn root_nodes(&self) -> Option<Vec<Addr>> {
        let (top, cell) = follow(&self.cells, 0);
        match self.roots {
            1 => Some(vec![top]),
            roots => (cell.ty() == TUPLE).then(|| (1..=roots).map(|slot| follow(&self.cells, top + slot).0).collect()),
        }
    }
}

/// Code under construction.
#[derive(Default)]
struct Assembler {
    instructions: Vec<Instruction>,
    registers: u32,
}

impl Assembler {
    fn register(&mut self) -> Register {
        self.registers += 1;
        self.registers
    }

    fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// For roots that a disjunction ties: gathers the resident ones, and a blank head, in a tuple to unify it with.
    fn gather_roots(&mut self, graph: &Graph) -> (Register, Option<Register>) {
        let tuple = self.register();
        self.emit(Instruction::PutNode { x: tuple, ty: TUPLE, width: graph.roots });
        for index in 0..graph.arity() {
            let x = self.register();
            self.emit(Instruction::AdvanceP { x, index });
            self.emit(Instruction::AdvanceQ { tuple, index, x });
        }
        let head = (graph.kind == CodeKind::Rule).then(|| self.register());
        self.instructions.extend(head.map(|x| Instruction::UnifyVariable { x, node: tuple, slot: graph.roots }));
        (tuple, head)
    }

    fn finish(self, result: Option<Register>) -> Code {
        Code { instructions: self.instructions, registers: self.registers + 1, result }
    }
}

/// The offsets of a node's arcs, in the order of its arguments.
pub fn slots(signature: &Signature, cell: Cell) -> Vec<u32> {
    if cell.is_node() && cell.ty() != TUPLE {
        return signature.features_of(cell.ty()).map(|feature| signature.slot(feature)).collect();
    }
    (1..=cell.width()).collect()
}
