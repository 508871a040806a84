//! The control of a search: arguments, frames and choice points. All are in vectors, so a deep recursion needs no stack.
//!
//! A frame is known by its end. Before that lie the caller's frame, the continuation, and the saved variables.

use super::{CHECK_LIMITS, Label};
use crate::cell::Addr;
use crate::heap::{Heap, Mark};

/// Arguments of a predicate, or variables that a disjunction or a waiting goal shares with its clause.
pub const MAX_ARGUMENTS: usize = 256;

const FRAME_HEADER: u32 = 2;

#[derive(Clone, Copy, Debug)]
struct ChoicePoint {
    retry: Label,
    /// A bit for each clause that has yet to be tried.
    clauses: u32,
    frame: u32,
    continuation: Label,
    /// The end of its saved arguments, below which the stack must be kept.
    protected: u32,
    events: u32,
    mark: Mark,
}

#[derive(Debug)]
pub struct Registers {
    pub arguments: [Addr; MAX_ARGUMENTS],
    /// Where the current predicate goes on once it has succeeded.
    pub continuation: Label,
    /// How many choice points a cut in the clause that has just been entered leaves.
    pub level: u32,
    /// The operand of [`super::WAIT`].
    pub condition: u32,
    /// The answer to [`super::DAUGHTER`].
    pub daughter: Addr,
    /// Whose code last reached [`CHECK_LIMITS`] or [`super::UNDEFINED`].
    pub owner: u32,
    /// The registers of the current block, for an interpreter.
    pub locals: Vec<Addr>,
    /// Where to go on after [`CHECK_LIMITS`].
    pub(crate) interrupted: Label,
    pub(crate) fuel: u32,
    /// How many events in the record of waiting goals are valid. Backtracking lowers it.
    pub(crate) events: u32,
    /// The heap when goals were last set off. Each choice point is made at such a time.
    pub(crate) settled: Mark,
    /// All bits if every change must be on the trail, since goals are set off from there.
    pub(crate) trails_all: u32,
    /// Cells from here on are newer than every choice point, and need no trail.
    pub(super) boundary: Addr,
    frame: u32,
    protected: u32,
    stack: Vec<u32>,
    choices: Vec<ChoicePoint>,
}

impl Default for Registers {
    fn default() -> Registers {
        Registers {
            arguments: [0; MAX_ARGUMENTS],
            continuation: 0,
            level: 0,
            condition: 0,
            daughter: 0,
            owner: 0,
            locals: Vec::new(),
            interrupted: 0,
            fuel: 0,
            events: 0,
            settled: Heap::default().mark(),
            trails_all: 0,
            boundary: 0,
            frame: 0,
            protected: 0,
            stack: Vec::new(),
            choices: Vec::new(),
        }
    }
}

impl Registers {
    /// Begins a predicate, unless it returns a label to go to first.
    #[inline(always)]
    pub fn enter(&mut self, entry: Label, owner: u32) -> Option<Label> {
        if self.fuel == 0 {
            self.interrupted = entry;
            self.owner = owner;
            return Some(CHECK_LIMITS);
        }
        self.fuel -= 1;
        None
    }

    /// The end of `words` free words on the stack.
    #[inline(always)]
    fn reserve(&mut self, words: u32) -> u32 {
        let end = self.frame.max(self.protected) + words;
        if end as usize > self.stack.len() {
            self.grow(end);
        }
        end
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, end: u32) {
        self.stack.resize(end as usize + 4096, 0);
    }

    #[inline(always)]
    pub fn allocate(&mut self, variables: u32) {
        let end = self.reserve(variables + FRAME_HEADER);
        self.stack[(end - FRAME_HEADER) as usize..end as usize].copy_from_slice(&[self.continuation, self.frame]);
        self.frame = end;
    }

    #[inline(always)]
    pub fn deallocate(&mut self) {
        self.continuation = self.stack[self.frame as usize - 2];
        self.frame = self.stack[self.frame as usize - 1];
    }

    #[inline(always)]
    pub fn save(&mut self, slot: u32, value: u32) {
        self.stack[(self.frame - FRAME_HEADER - 1 - slot) as usize] = value;
    }

    #[inline(always)]
    pub fn load(&self, slot: u32) -> u32 {
        self.stack[(self.frame - FRAME_HEADER - 1 - slot) as usize]
    }

    /// `try`: returns the first of some clauses, and leaves a choice point only if there is another.
    #[inline(always)]
    pub fn try_clauses(&mut self, heap: &Heap, clauses: u32, arity: usize, retry: Label) -> u32 {
        self.level = self.choices.len() as u32;
        let others = clauses & clauses.wrapping_sub(1);
        if others != 0 {
            self.push_choice(heap, others, arity, retry);
        }
        clauses.trailing_zeros()
    }

    #[inline(always)]
    pub(crate) fn push_choice(&mut self, heap: &Heap, clauses: u32, arity: usize, retry: Label) {
        let protected = self.reserve(arity as u32);
        self.stack[protected as usize - arity..protected as usize].copy_from_slice(&self.arguments[..arity]);
        let Registers { frame, continuation, events, .. } = *self;
        self.choices.push(ChoicePoint { retry, clauses, frame, continuation, protected, events, mark: heap.mark() });
        self.protected = protected;
        self.boundary = heap.top() | self.trails_all;
    }

    /// `retry`, or for the last clause `trust`: restores the arguments, and returns the next clause.
    #[inline(always)]
    pub fn retry_clauses(&mut self, arity: usize) -> u32 {
        let level = self.choices.len() - 1;
        let choice = &mut self.choices[level];
        let end = choice.protected as usize;
        self.arguments[..arity].copy_from_slice(&self.stack[end - arity..end]);
        let clause = choice.clauses.trailing_zeros();
        choice.clauses &= choice.clauses.wrapping_sub(1);
        self.level = level as u32;
        if choice.clauses == 0 {
            self.cut(level as u32);
        }
        clause
    }

    /// Keeps the oldest `level` choice points.
    #[inline(always)]
    pub fn cut(&mut self, level: u32) {
        self.choices.truncate(level as usize);
        if let Some(choice) = self.choices.last() {
            self.protected = choice.protected;
            self.boundary = choice.mark.top | self.trails_all;
        }
    }

    /// Returns to the state of the newest choice point, and gives the label of its next alternative.
    #[inline(always)]
    pub fn backtrack(&mut self, heap: &mut Heap) -> Label {
        let choice = self.choices.last().expect("a search begins with a choice point");
        heap.rollback(choice.mark);
        self.frame = choice.frame;
        self.continuation = choice.continuation;
        self.events = choice.events;
        self.settled = choice.mark;
        choice.retry
    }

    /// The size of the stacks, in cells.
    pub(crate) fn size(&self) -> usize {
        self.frame.max(self.protected) as usize + size_of_val(&self.choices[..]) / 4
    }

    pub(crate) fn clear(&mut self) {
        self.choices.clear();
        self.frame = 0;
        self.protected = 0;
        self.events = 0;
    }
}
