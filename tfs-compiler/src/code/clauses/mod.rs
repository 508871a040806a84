//! The instructions for definite clauses: the paper's for structures, and Warren's for control.
//!
//! Code is a set of labelled blocks. A block has no call inside it, so its registers are local to it, and a variable
//! that outlives a call is saved in the clause's frame.

mod interpreter;
mod listing;

use tfs_runtime::internal::{FIRST_LABEL, FeatureId, Label, TypeId};

use super::Register;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Instruction {
    GetArgument {
        x: Register,
        index: u32,
    },
    PutArgument {
        x: Register,
        index: u32,
    },
    /// Notes the choice points that a cut in this clause leaves.
    GetLevel {
        x: Register,
    },
    Cut {
        x: Register,
    },
    GetDaughter {
        x: Register,
    },
    PutCondition {
        condition: u32,
    },
    Allocate {
        variables: u32,
    },
    Deallocate,
    Save {
        x: Register,
        slot: u32,
    },
    Load {
        x: Register,
        slot: u32,
    },
    /// A new lazy value.
    PutType {
        x: Register,
        ty: TypeId,
    },
    /// A new node, with the most general values.
    PutStructure {
        x: Register,
        ty: TypeId,
    },
    /// Makes `value` a node of the type, and `x` its address. The `run` types from `ty` on are its subtypes.
    GetStructure {
        x: Register,
        value: Register,
        ty: TypeId,
        run: u32,
    },
    /// `general` is the type that the value has at least.
    GetType {
        x: Register,
        ty: TypeId,
        run: u32,
        general: TypeId,
    },
    /// The arc of a feature that several types introduce.
    GetFeature {
        x: Register,
        value: Register,
        feature: FeatureId,
    },
    UnifyVariable {
        x: Register,
        node: Register,
        slot: u32,
    },
    /// `general` is the type that `arc` has at least, and `run` that of its subtypes.
    UnifyValue {
        x: Register,
        arc: Register,
        general: TypeId,
        run: u32,
    },
    /// Fails unless the value has the type already.
    HasType {
        x: Register,
        ty: TypeId,
    },
    /// Fails unless the two values are one already.
    Identical {
        x: Register,
        other: Register,
    },
}

impl Instruction {
    /// The register that it sets.
    pub fn result(self) -> Option<Register> {
        use Instruction::*;
        match self {
            GetArgument { x, .. } | GetLevel { x } | GetDaughter { x } | Load { x, .. } | PutType { x, .. } => Some(x),
            PutStructure { x, .. } | GetStructure { x, .. } | GetFeature { x, .. } | UnifyVariable { x, .. } => Some(x),
            _ => None,
        }
    }

    /// The registers that it reads.
    pub fn operands(self) -> impl Iterator<Item = Register> {
        use Instruction::*;
        let operands = match self {
            PutArgument { x, .. } | Cut { x } | Save { x, .. } | GetType { x, .. } | HasType { x, .. } => {
                [Some(x), None]
            }
            GetStructure { value, .. } | GetFeature { value, .. } | UnifyVariable { node: value, .. } => {
                [Some(value), None]
            }
            UnifyValue { x, arc: other, .. } | Identical { x, other } => [Some(x), Some(other)],
            _ => [None, None],
        };
        operands.into_iter().flatten()
    }
}

/// A type that tells clauses apart.
#[derive(Clone, Debug)]
pub struct Key {
    pub argument: u32,
    /// For each feature on the way from the argument: its type, the run of that type's subtypes, and its slot.
    pub path: Vec<[u32; 3]>,
    /// From each of these types up to the next, a bit for each clause that is possible.
    pub ranges: Vec<(TypeId, u32)>,
}

/// How a block ends.
#[derive(Clone, Debug)]
pub enum Exit {
    /// Begins a predicate: goes to the first of at most 32 clauses that the keys allow.
    Try {
        owner: u32,
        arity: u32,
        keys: Vec<Key>,
        clauses: Vec<Label>,
        retry: Label,
    },
    /// Goes to the next clause that the keys allowed.
    Retry {
        arity: u32,
        clauses: Vec<Label>,
    },
    Call {
        target: Label,
        next: Label,
    },
    /// A last call, which needs no frame.
    Execute(Label),
    Proceed,
    Undefined {
        owner: u32,
    },
}

impl Exit {
    pub fn targets(&self) -> Vec<Label> {
        match self {
            Exit::Try { clauses, retry, .. } => [clauses, &[*retry][..]].concat(),
            Exit::Retry { clauses, .. } => clauses.clone(),
            &Exit::Call { target, next } => vec![target, next],
            &Exit::Execute(target) => vec![target],
            Exit::Proceed | Exit::Undefined { .. } => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    /// The entry of the predicate that it is part of.
    pub predicate: Label,
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
}

#[derive(Clone, Default, Debug)]
pub struct ClauseCode {
    /// From [`FIRST_LABEL`] on.
    pub blocks: Vec<Block>,
    /// The labels that a search can begin at, or that the solver's tables have. The rest was for the compiler.
    pub entries: Vec<Label>,
    /// One more than the highest register.
    pub registers: u32,
}

impl ClauseCode {
    pub fn block(&self, label: Label) -> &Block {
        &self.blocks[(label - FIRST_LABEL) as usize]
    }

    /// The statement that the predicate at a label belongs to.
    pub fn owner(&self, label: Label) -> u32 {
        match self.block(self.block(label).predicate).exit {
            Exit::Try { owner, .. } | Exit::Undefined { owner } => owner,
            _ => unreachable!("a predicate begins with a choice"),
        }
    }

    /// The labels that can be reached at run time, with those of one predicate together.
    pub fn live_labels(&self) -> Vec<Label> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack = self.entries.clone();
        while let Some(label) = stack.pop() {
            if label >= FIRST_LABEL && seen.insert(label) {
                stack.extend(self.block(label).exit.targets());
            }
        }
        let mut labels = Vec::from_iter(seen);
        labels.sort_by_key(|&label| (self.block(label).predicate, label));
        labels
    }
}
