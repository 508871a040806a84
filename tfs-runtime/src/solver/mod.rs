//! Runs a search: hands labels to the back end, and does between its turns what is the same for every grammar.
//!
//! The heap of a search has no OR cell, since each disjunction is a choice point. A search is a coroutine of its
//! caller, which gets a turn for each solution, and in a rule for each daughter.

mod conditions;
mod constraints;
mod waiting;

pub use conditions::are_identical;
pub use waiting::{has_waiting_goals, structure_of};

use std::fmt;
use std::time::Instant;

use crate::cell::{Addr, Cell, follow};
use crate::engine::{Backend, Engine, Fault};
use crate::heap::Heap;
use crate::limit::DEFAULT_CALLS;
use crate::logic::{
    CHECK_LIMITS, DAUGHTER, EXHAUSTED, FAIL, FIRST_LABEL, Label, MOTHER, RESUME, Registers, SEMANTIC_HEAD, SETTLE,
    SOLVED, UNDEFINED, WAIT,
};
use constraints::Triggers;
use waiting::Waiting;

/// Calls between two looks at the limits.
const FUEL: u32 = 1024;

/// Why the caller of a search has its turn.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Turn {
    /// The heap holds a solution.
    Solved,
    /// A rule needs its next daughter. Each candidate is tried with [`Solver::offer`].
    Daughter,
    /// A rule that generates has described its mother. It fails, unless [`Solver::proceed`] is called.
    Mother,
    /// A rule that generates has come to the place of its semantic head. It too waits for [`Solver::proceed`].
    SemanticHead,
    /// The search, or that with the last daughter offered, is over, and the heap is as it was before.
    Exhausted,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Cause {
    Calls(u64),
    Memory,
    Time,
    Undefined,
    AmbiguousFeature,
}

/// What has ended a search without an answer.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Halt {
    pub cause: Cause,
    /// The predicate or the statement that was running.
    pub goal: String,
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let goal = &self.goal;
        match self.cause {
            Cause::Calls(calls) => write!(f, "the limit of {calls} calls is reached in {goal}, which may have no end"),
            Cause::Memory => write!(f, "the memory limit is reached in {goal}, which may have no end"),
            Cause::Time => write!(f, "the time limit is reached in {goal}, which may have no end"),
            Cause::Undefined => write!(f, "{goal} is called, and is not defined"),
            Cause::AmbiguousFeature => write!(f, "{goal} names a feature of several types, and nothing tells which"),
        }
    }
}

/// `unify_value` in a search, where most unifications of two nodes fail at one of their own values. Finding that first
/// saves changing cells and changing them back.
#[inline(never)]
pub fn unify_or_fail_early<B: Backend>(engine: &mut Engine<B>, arc: Addr, value: Addr) -> Option<()> {
    let (signature, cells) = (engine.signature(), engine.heap.cells());
    let ((arc, cell), (value, other)) = (follow(cells, arc), follow(cells, value));
    let clash = |a: Cell, b: Cell| a != b && signature.join(a.ty(), b.ty()).is_none();
    let values_clash = |slot| clash(follow(cells, arc + slot).1, follow(cells, value + slot).1);
    if clash(cell, other) || cell == other && (1..cell.width() + 1).any(values_clash) {
        return None;
    }
    engine.unify(arc, value)
}

/// Puts the disjunction of some solutions on the heap, unless there is none. They are at most `MAX_WIDTH`.
pub fn put_alternatives(heap: &mut Heap, blocks: &[Vec<Cell>]) -> Option<Addr> {
    let mut seen = rustc_hash::FxHashSet::default();
    let roots = Vec::from_iter(blocks.iter().filter(|&block| seen.insert(block)).map(|block| heap.put_from(block, 0)));
    match roots[..] {
        [] => None,
        [only] => Some(only),
        _ => Some(heap.extend([Cell::or(roots.len() as u32)].into_iter().chain(roots.into_iter().map(Cell::arc)))),
    }
}

/// Goals that are due, each with its arguments.
#[derive(Default, Debug)]
struct Agenda {
    goals: Vec<(Label, usize)>,
    arguments: Vec<Addr>,
}

impl Agenda {
    fn push(&mut self, goal: Label, arguments: &[Addr]) {
        self.goals.push((goal, arguments.len()));
        self.arguments.extend_from_slice(arguments);
    }

    /// Gives each goal a frame, so that they run in order before the continuation does.
    fn schedule(&mut self, registers: &mut Registers) {
        while let Some((goal, arity)) = self.goals.pop() {
            registers.allocate(arity as u32 + 2);
            let arguments = self.arguments.drain(self.arguments.len() - arity..);
            for (slot, word) in (0..).zip([goal, arity as u32].into_iter().chain(arguments)) {
                registers.save(slot, word);
            }
            registers.continuation = RESUME;
        }
    }

    fn resume(registers: &mut Registers) -> Label {
        let goal = registers.load(0);
        for index in 0..registers.load(1) {
            registers.arguments[index as usize] = registers.load(index + 2);
        }
        registers.deallocate();
        goal
    }

    fn clear(&mut self) {
        self.goals.clear();
        self.arguments.clear();
    }
}

#[derive(Debug)]
pub struct Solver {
    pub call_limit: u64,
    pub deadline: Option<Instant>,
    calls: u64,
    label: Label,
    registers: Registers,
    agenda: Agenda,
    triggers: Triggers,
    waiting: Waiting,
}

impl Default for Solver {
    fn default() -> Solver {
        Solver {
            call_limit: DEFAULT_CALLS,
            deadline: None,
            calls: 0,
            label: FAIL,
            registers: Registers::default(),
            agenda: Agenda::default(),
            triggers: Triggers::default(),
            waiting: Waiting::default(),
        }
    }
}

impl Solver {
    /// Begins a search, which has no goal yet. Its structures come onto the heap afterwards, and the heap must be
    /// trailing. Any earlier search is given up.
    pub fn begin<B: Backend>(&mut self, engine: &Engine<B>) {
        let registers = &mut self.registers;
        registers.clear();
        registers.trails_all = if engine.signature().logic.has_triggers() { u32::MAX } else { 0 };
        registers.continuation = SOLVED;
        registers.settled = engine.heap.mark();
        registers.push_choice(&engine.heap, 0, 0, EXHAUSTED);
        self.waiting.rewind(0);
        self.agenda.clear();
        self.label = SETTLE;
        self.renew_calls();
    }

    /// Adds a goal to a search that has not run yet. It runs before those that were added earlier.
    pub fn push_goal(&mut self, goal: Label, arguments: &[Addr]) {
        self.agenda.push(goal, arguments);
        self.agenda.schedule(&mut self.registers);
    }

    /// Allows as many calls again as a new search has.
    pub fn renew_calls(&mut self) {
        self.calls = 0;
        self.registers.fuel = 0;
    }

    /// Takes in a copy of an earlier solution: it has met its constraints, and its goals wait again. It must be all
    /// that is new on the heap. Returns the structure itself.
    pub fn admit<B: Backend>(&mut self, engine: &Engine<B>, copy: Addr) -> Addr {
        self.registers.settled = engine.heap.mark();
        self.waiting.rewind(self.registers.events);
        let structure = self.waiting.unpack(&engine.heap, copy);
        self.registers.events = self.waiting.events();
        structure
    }

    /// Goes on with a rule that needs a daughter, which `load` copies onto the heap. Once that is [`Turn::Exhausted`],
    /// another can be offered.
    pub fn offer<B: Backend>(&mut self, engine: &mut Engine<B>, load: impl FnOnce(&mut Engine<B>) -> Addr) {
        self.registers.push_choice(&engine.heap, 0, 0, EXHAUSTED);
        let copy = load(engine);
        self.registers.daughter = self.admit(engine, copy);
        self.label = self.registers.continuation;
    }

    /// What the daughter that a generating rule has just asked for must unify with.
    pub fn wanted_daughter(&self) -> Addr {
        self.registers.arguments[0]
    }

    /// [`Solver::offer`] for a generating rule, which leaves it to its caller to unify the daughter with `wanted`.
    pub fn offer_as<B: Backend>(&mut self, engine: &mut Engine<B>, wanted: Addr, daughter: &[Cell]) {
        self.offer(engine, |engine| engine.heap.put_from(daughter, 0));
        self.label = engine.unify(self.registers.daughter, wanted).map_or(FAIL, |()| SETTLE);
    }

    /// Lets a rule go on from where it gave its caller a turn.
    pub fn proceed(&mut self) {
        self.label = self.registers.continuation;
    }

    /// A copy of the structure at `root` in the current solution, with the waiting goals that can still come due.
    pub fn solution<B: Backend>(&mut self, engine: &mut Engine<B>, root: Addr) -> Vec<Cell> {
        let mark = engine.heap.mark();
        self.waiting.rewind(self.registers.events);
        let packed = self.waiting.pack(engine, root);
        let block = engine.block(packed);
        engine.heap.rollback(mark);
        block
    }

    /// Runs until it is the caller's turn. After a [`Halt`], the caller rolls the heap back.
    pub fn run<B: Backend>(&mut self, engine: &mut Engine<B>) -> Result<Turn, Halt> {
        let mut label = std::mem::replace(&mut self.label, FAIL);
        let turn = loop {
            label = match label {
                FIRST_LABEL.. => B::run_clauses(engine, &mut self.registers, label),
                FAIL => self.registers.backtrack(&mut engine.heap),
                RESUME => Agenda::resume(&mut self.registers),
                SETTLE => self.settle(engine),
                WAIT => {
                    self.waiting.rewind(self.registers.events);
                    let arity = conditions::arity(engine.signature(), self.registers.condition);
                    self.waiting.add(self.registers.condition, self.registers.arguments[..arity].iter().copied());
                    self.registers.events = self.waiting.events();
                    SETTLE
                }
                CHECK_LIMITS => self.check_limits(engine)?,
                UNDEFINED => return Err(self.halt(engine, Cause::Undefined)),
                DAUGHTER => break Turn::Daughter,
                MOTHER => break Turn::Mother,
                SEMANTIC_HEAD => break Turn::SemanticHead,
                SOLVED => break Turn::Solved,
                EXHAUSTED => {
                    self.registers.retry_clauses(0);
                    break Turn::Exhausted;
                }
            };
        };
        self.check_fault(engine).map(|()| turn)
    }

    fn settle<B: Backend>(&mut self, engine: &mut Engine<B>) -> Label {
        self.waiting.rewind(self.registers.events);
        if self.registers.trails_all != 0 && self.find_due_goals(engine).is_none() {
            self.agenda.clear();
            return FAIL;
        }
        self.registers.events = self.waiting.events();
        self.agenda.schedule(&mut self.registers);
        self.registers.continuation
    }

    /// Looking at a lazy value spells it out, which is a change like any other. So this goes on until nothing changes.
    fn find_due_goals<B: Backend>(&mut self, engine: &mut Engine<B>) -> Option<()> {
        let first_new = self.registers.settled.top;
        loop {
            while engine.heap.mark() != self.registers.settled {
                let since = std::mem::replace(&mut self.registers.settled, engine.heap.mark());
                self.waiting.note_changes(&engine.heap, since);
                self.triggers.find(engine, since)?;
            }
            self.triggers.schedule(&engine.heap, first_new, &mut self.agenda);
            self.waiting.wake(engine, &mut self.agenda)?;
            if engine.heap.mark() == self.registers.settled {
                return Some(());
            }
        }
    }

    fn check_limits<B: Backend>(&mut self, engine: &mut Engine<B>) -> Result<Label, Halt> {
        self.check_fault(engine)?;
        let cause = if self.calls >= self.call_limit {
            Cause::Calls(self.call_limit)
        } else if engine.heap.top() as usize + self.registers.size() + self.waiting.size() > engine.heap.limit as usize
        {
            Cause::Memory
        } else if self.calls > 0 && self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            Cause::Time
        } else {
            self.registers.fuel = (self.call_limit - self.calls).min(FUEL.into()) as u32;
            self.calls += u64::from(self.registers.fuel);
            return Ok(self.registers.interrupted);
        };
        Err(self.halt(engine, cause))
    }

    /// A fault makes a unification fail, so no answer after it can be trusted.
    fn check_fault<B: Backend>(&self, engine: &mut Engine<B>) -> Result<(), Halt> {
        match engine.fault.take() {
            None => Ok(()),
            Some(Fault::AmbiguousFeature) => Err(self.halt(engine, Cause::AmbiguousFeature)),
            Some(_) => Err(self.halt(engine, Cause::Memory)),
        }
    }

    fn halt<B: Backend>(&self, engine: &Engine<B>, cause: Cause) -> Halt {
        Halt { cause, goal: self.current_goal(engine).to_owned() }
    }

    /// The predicate or statement that was running at the last look at the limits. If a search has taken long, that is
    /// most likely where.
    pub fn current_goal<'e, B: Backend>(&self, engine: &'e Engine<B>) -> &'e str {
        engine.signature().logic.owners.get(self.registers.owner)
    }
}
