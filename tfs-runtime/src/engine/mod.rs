//! The abstract machine proper. It works on bare addresses and leaves rollback to its callers.
//!
//! An operation returns `None` when it fails. If `fault` is set then, it was stopped and has no answer.

mod clash;
mod description;
mod disjunction;
mod dominators;
mod instructions;
mod lifting;
mod merge;
mod subsume;
mod unify;

pub use clash::Clash;
pub use description::Step;

use rustc_hash::FxHashMap;

use crate::cell::{Addr, Cell, TypeId};
use crate::copy::{Copier, Whole};
use crate::heap::{Heap, Mark};
use crate::limit::Limit;
use crate::logic::{Label, Registers};
use crate::marks::Marks;
use crate::signature::Signature;
use crate::strings::Strings;
use disjunction::Choice;
use merge::Run;

/// What a back end adds to the engine: generated code, or an interpreter.
pub trait Backend: Sized {
    fn signature(&self) -> &Signature;

    /// The paper's `unify_type`: makes the node, of type `found`, at least of type `wanted`. Returns where it is now.
    #[inline]
    fn unify_type(engine: &mut Engine<Self>, wanted: TypeId, found: TypeId, node: Addr) -> Option<Addr> {
        engine.unify_type_by_table(wanted, found, node)
    }

    /// Runs a piece of code on the roots in the cells from `roots` on. Returns what it builds: a query, or a head.
    fn execute(engine: &mut Engine<Self>, code: u32, roots: Addr) -> Option<Addr>;

    /// Runs the code of clauses from a label on, until it comes to one that is not its own. Returns that label.
    fn run_clauses(_: &mut Engine<Self>, _: &mut Registers, _: Label) -> Label {
        unreachable!("a grammar without clauses has no labels")
    }
}

/// Why an operation was stopped.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fault {
    Limit(Limit),
    /// A description named a feature that several types introduce, and none of them was given.
    AmbiguousFeature,
    /// The compiler has yet to make this type's template.
    MissingTemplate(TypeId),
}

/// What `unify_type` has been called for.
#[derive(Clone, Default, Debug)]
pub struct Census {
    pub calls: u64,
    /// How often it has had to unify a template in, for each class of the node's type and of the join.
    pub by_template: FxHashMap<[TypeId; 2], u64>,
}

#[derive(Debug)]
pub struct Engine<B> {
    pub backend: B,
    pub heap: Heap,
    pub copier: Copier,
    pub strings: Strings,
    pub fault: Option<Fault>,
    /// Set by the tuner, and by the benchmarks.
    pub census: Option<Census>,
    /// Where the last failure happened, and between which types.
    failure: (Addr, TypeId, TypeId),
    /// The other node, if the failure was between two.
    failure_partner: Addr,
    /// How many steps of a unification are under way. The outermost one finishes what is pending.
    depth: u32,
    pending: Vec<Run>,
    /// The paper's disjunction stack: the disjunctions that the current operation has met and not resolved.
    choices: Vec<Choice>,
    disjunction_work: u64,
    /// The descriptions of the current operation, which `choices` may point into.
    steps: Vec<Step>,
    failed_step: u32,
    marks: Marks,
    pairs: Vec<(Addr, Addr, u32)>,
    /// The lazy values that a subsumption test has spelled out, and where.
    opened: FxHashMap<Addr, Addr>,
    addresses: Vec<Addr>,
}

impl<B: Backend> Engine<B> {
    pub fn new(backend: B) -> Self {
        Engine {
            backend,
            heap: Heap::default(),
            copier: Copier::default(),
            strings: Strings::default(),
            fault: None,
            census: None,
            failure: (0, 0, 0),
            failure_partner: 0,
            depth: 0,
            pending: Vec::new(),
            choices: Vec::new(),
            disjunction_work: 0,
            steps: Vec::new(),
            failed_step: 0,
            marks: Marks::default(),
            pairs: Vec::new(),
            opened: FxHashMap::default(),
            addresses: Vec::new(),
        }
    }

    #[inline]
    pub fn signature(&self) -> &Signature {
        self.backend.signature()
    }

    /// Ends an operation, failed or not, and returns the heap to `mark`.
    #[inline]
    pub fn rollback(&mut self, mark: Mark) {
        self.heap.rollback(mark);
        self.choices.clear();
        self.steps.clear();
    }

    /// Forgets the open choices, which leaves their nodes more general than they are.
    pub fn drop_choices(&mut self) {
        self.choices.clear();
    }

    /// The structure at `root` as a block whose arcs count from 0.
    pub fn block(&mut self, root: Addr) -> Vec<Cell> {
        let mut block = Vec::new();
        self.copier.copy(&self.heap, root, &Whole, 0, &mut block);
        block
    }

    #[cold]
    fn stop<T>(&mut self, fault: Fault) -> Option<T> {
        self.fault = Some(fault);
        None
    }
}
