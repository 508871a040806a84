//! The machine as programs use it: checked handles, and operations that either succeed or change nothing.

mod alternatives;
mod desc;
mod error;
mod goals;
mod handles;
mod input;
mod solutions;

pub use alternatives::Alternatives;
pub use desc::Desc;
pub use error::{Error, Failure, Mistake};
pub use handles::{Checkpoint, Structure};
pub use input::ambiguous_feature;
pub use solutions::{Predicate, Solutions};

use error::Operation;
use handles::{Handles, Resident, Saved};

use crate::cell::Addr;
use crate::engine::{Clash, Engine, Fault};
use crate::grammar::{Grammar, Name};
use crate::heap::Mark;
use crate::limit::{DEFAULT_CALLS, Limit, MAX_ALTERNATIVES, MAX_HEAP_CELLS};
use crate::term::Term;

/// A heap of feature structures, and the operations on them. Threads share a grammar and have a machine each.
///
/// Unification works in place: when it succeeds, its arguments have become the result. Memory is given back by
/// [`Machine::reset`] and [`Machine::rollback`], and is used again without a new allocation.
pub struct Machine<G> {
    engine: Engine<G>,
    structures: Handles<Resident>,
    checkpoints: Handles<Saved>,
    call_limit: u64,
}

impl<G> std::fmt::Debug for Machine<G> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Machine").field("structures", &self.structures.len()).finish_non_exhaustive()
    }
}

impl<G: Grammar + Default> Default for Machine<G> {
    fn default() -> Self {
        Machine::new(G::default())
    }
}

impl<G: Grammar> Machine<G> {
    /// An empty machine.
    pub fn new(grammar: G) -> Self {
        Machine {
            engine: Engine::new(grammar),
            structures: Handles::new(),
            checkpoints: Handles::new(),
            call_limit: DEFAULT_CALLS,
        }
    }

    /// Limits the heap, which is 256 MB by default and 1 GB at most.
    pub fn set_heap_limit(&mut self, bytes: usize) {
        self.engine.heap.limit = (bytes / 4).min(MAX_HEAP_CELLS as usize) as u32;
    }

    /// Builds one of the grammar's queries.
    ///
    /// # Errors
    /// If the heap is full.
    #[inline]
    pub fn query(&mut self, query: G::Query) -> Result<Structure, Error> {
        self.check_room()?;
        let roots = self.engine.signature().arity(query.index());
        let addr = G::execute(&mut self.engine, query.index(), 0).expect("building a query cannot fail");
        Ok(self.resident(addr, roots))
    }

    /// Unifies a structure with one of the grammar's programs, and returns it.
    ///
    /// # Errors
    /// [`Error::Failed`] if they do not unify.
    #[inline]
    pub fn run(&mut self, program: G::Program, structure: Structure) -> Result<Structure, Error> {
        self.perform(Operation::Run(program.index(), structure))
    }

    /// Unifies a structure with the body of one of the grammar's rules, and returns the head.
    ///
    /// Head and body share nodes, unless a disjunction was involved. See [`Machine::unify`] for what that means later.
    ///
    /// # Errors
    /// [`Error::Failed`] if they do not unify.
    #[inline]
    pub fn apply(&mut self, rule: G::Rule, body: Structure) -> Result<Structure, Error> {
        self.perform(Operation::Apply(rule.index(), body))
    }

    /// Unifies two structures, and returns the result, which both now are.
    ///
    /// A third structure that shares nodes with them gains what they gain, except for what depends on a disjunct.
    ///
    /// # Errors
    /// [`Error::Failed`] if they do not unify.
    #[inline]
    pub fn unify(&mut self, a: Structure, b: Structure) -> Result<Structure, Error> {
        self.perform(Operation::Unify(a, b))
    }

    /// Which path and which two types clashed. It runs a failed operation again, so ask before its arguments change.
    pub fn explain(&mut self, error: &Error) -> Option<Clash> {
        let operation = match error {
            Error::Failed(Failure(operation)) => *operation,
            Error::Unsatisfiable(clash) => return Some((**clash).clone()),
            _ => return None,
        };
        let (root, _) = self.structures.get(operation.subject().0).ok()?;
        let mark = self.engine.heap.mark();
        let failed = matches!(self.attempt(operation), Ok(None)) && self.engine.fault.take().is_none();
        let clash = failed.then(|| self.engine.clash(root));
        self.engine.rollback(mark);
        clash
    }

    /// Whether all that `general` says, `specific` says too. With disjunctions: whether each alternative of
    /// `specific` is subsumed by one of `general`.
    ///
    /// # Errors
    /// If a handle is stale, or there are too many alternatives to compare.
    pub fn subsumes(&mut self, general: Structure, specific: Structure) -> Result<bool, Error> {
        let (general, specific) = (self.structures.get(general.0)?, self.structures.get(specific.0)?);
        self.check_room()?;
        if general.1 != specific.1 {
            return Ok(false);
        }
        let holds = self.engine.subsumes(general.0, specific.0);
        if self.engine.fault.take().is_some() {
            return Err(Limit::Heap.into());
        }
        Ok(holds || self.subsumes_by_alternatives(general, specific)?)
    }

    fn subsumes_by_alternatives(&mut self, general: Resident, specific: Resident) -> Result<bool, Error> {
        let constraints_choose = !self.engine.signature().disjunctive_types.is_empty();
        let blocks = [general, specific].map(|(addr, _)| self.engine.block(addr));
        if !constraints_choose && !blocks.iter().flatten().any(|cell| cell.is_or()) {
            return Ok(false);
        }
        let (general, specific) = (self.term_at(general)?.alternatives()?, self.term_at(specific)?.alternatives()?);
        if general.len() * specific.len() > 100 * MAX_ALTERNATIVES {
            return Err(Limit::Alternatives.into());
        }
        let mark = self.engine.heap.mark();
        let [general, specific] =
            [general, specific].map(|terms| Vec::from_iter(terms.iter().map(|term| self.put(term))));
        let holds = specific.iter().all(|&b| general.iter().any(|&a| self.engine.subsumes(a, b)));
        self.engine.rollback(mark);
        self.engine.fault.take().map_or(Ok(holds), |_| Err(Limit::Heap.into()))
    }

    /// Whether two structures are the same but for the identity of their nodes.
    ///
    /// # Errors
    /// As for [`Machine::subsumes`].
    pub fn equal(&mut self, a: Structure, b: Structure) -> Result<bool, Error> {
        Ok(self.subsumes(a, b)? && self.subsumes(b, a)?)
    }

    /// An equal structure that shares no node with any other.
    ///
    /// # Errors
    /// If the handle is stale or the heap is full.
    pub fn copy(&mut self, structure: Structure) -> Result<Structure, Error> {
        let (addr, roots) = self.structures.get(structure.0)?;
        self.check_room()?;
        let block = self.engine.block(addr);
        let copy = self.engine.heap.put(block);
        Ok(self.resident(copy, roots))
    }

    /// Copies a structure off the machine, to walk it, print it or keep it.
    ///
    /// # Errors
    /// If the handle is stale, or the structure is too large to spell out.
    pub fn term(&mut self, structure: Structure) -> Result<Term<G>, Error> {
        Ok(self.term_at(self.structures.get(structure.0)?)?)
    }

    fn term_at(&mut self, (addr, roots): Resident) -> Result<Term<G>, Limit> {
        self.engine.term(addr, roots)
    }

    /// Copies a term onto the machine.
    ///
    /// # Errors
    /// If the term is of another grammar, or the heap is full.
    pub fn load(&mut self, term: &Term<G>) -> Result<Structure, Error> {
        if !std::ptr::eq(term.grammar.signature(), self.engine.signature()) {
            return Err(Error::Stale);
        }
        // A term has only the text of its `a_` atoms.
        if term.strings.has_atoms() {
            return self.read(&term.to_string());
        }
        self.check_room()?;
        let addr = self.put(term);
        Ok(self.resident(addr, term.roots))
    }

    fn put(&mut self, term: &Term<G>) -> Addr {
        if term.strings.is_empty() {
            return self.engine.heap.put(term.cells.iter().copied());
        }
        let mut cells = term.cells.clone();
        self.engine.strings.adopt(term.grammar.signature(), &term.strings, &mut cells);
        self.engine.heap.put(cells)
    }

    /// Remembers the state of all structures.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint(self.checkpoints.add((self.engine.heap.mark(), self.structures.len())))
    }

    /// Undoes everything since a checkpoint, which stays valid. Later structures and checkpoints become stale.
    ///
    /// # Errors
    /// If the checkpoint is stale.
    pub fn rollback(&mut self, checkpoint: Checkpoint) -> Result<(), Error> {
        let (mark, structures) = self.checkpoints.get(checkpoint.0)?;
        self.engine.rollback(mark);
        self.structures.truncate(structures);
        self.checkpoints.truncate(checkpoint.0.position + 1);
        Ok(())
    }

    /// Empties the machine. All its structures and checkpoints become stale.
    #[inline]
    pub fn reset(&mut self) {
        self.engine.heap.truncate(0);
        self.engine.strings.clear();
        self.structures.truncate(0);
        self.checkpoints.truncate(0);
    }

    #[inline]
    fn check_room(&self) -> Result<(), Limit> {
        if self.engine.heap.is_full() { Err(Limit::Heap) } else { Ok(()) }
    }

    #[inline]
    fn resident(&mut self, addr: Addr, roots: u32) -> Structure {
        Structure(self.structures.add((addr, roots)))
    }

    #[inline(always)]
    fn perform(&mut self, operation: Operation) -> Result<Structure, Error> {
        self.check_room()?;
        let mark = self.engine.heap.mark();
        let Some(head) = self.attempt(operation)? else {
            self.undo(mark)?;
            return Err(Error::Failed(Failure(operation)));
        };
        let structure = operation.subject();
        if self.has_constraints_with_goals() {
            let (root, _) = self.structures.get(structure.0)?;
            for root in [root].into_iter().chain(head) {
                self.meet_constraints_or_undo(root, mark, Error::Failed(Failure(operation)))?;
            }
        }
        self.commit();
        Ok(head.map_or(structure, |head| self.resident(head, 1)))
    }

    /// Leaves the heap as the operation did. `Some` is success, with the head if it was a rule.
    #[inline(always)]
    fn attempt(&mut self, operation: Operation) -> Result<Option<Option<Addr>>, Error> {
        let engine = &mut self.engine;
        let same_roots =
            |expected, found| if expected == found { Ok(()) } else { Err(Error::Roots { expected, found }) };
        match operation {
            Operation::Unify(a, b) => {
                let ((a, expected), (b, found)) = (self.structures.get(a.0)?, self.structures.get(b.0)?);
                same_roots(expected, found)?;
                Ok(engine.unify(b, a).and_then(|()| engine.settle(a)).map(|()| None))
            }
            Operation::Run(code, structure) | Operation::Apply(code, structure) => {
                let (addr, found) = self.structures.get(structure.0)?;
                same_roots(engine.signature().arity(code), found)?;
                let roots = engine.roots(addr, found);
                Ok(G::execute(engine, code, roots).and_then(|head| match operation {
                    Operation::Apply(..) if engine.has_choices() => engine.settle_apart(addr, head).map(Some),
                    Operation::Apply(..) => Some(Some(head)),
                    _ => engine.settle(addr).map(|()| None),
                }))
            }
        }
    }

    #[inline]
    fn has_constraints_with_goals(&self) -> bool {
        !self.engine.signature().logic.constraints.is_empty()
    }

    #[cold]
    fn meet_constraints_or_undo(&mut self, root: Addr, mark: Mark, failure: Error) -> Result<(), Error> {
        match self.meet_constraints(root) {
            Ok(Some(())) => Ok(()),
            unmet => {
                self.undo(mark)?;
                Err(unmet.err().unwrap_or(failure))
            }
        }
    }

    #[inline]
    fn commit(&mut self) {
        if self.checkpoints.len() == 0 {
            self.engine.heap.commit();
        }
    }

    /// Rolls a failed operation back. The error is the limit that stopped it, if one did.
    #[inline(never)]
    fn undo(&mut self, mark: Mark) -> Result<(), Limit> {
        self.engine.rollback(mark);
        match self.engine.fault.take() {
            None => Ok(()),
            Some(Fault::Limit(limit)) => Err(limit),
            Some(_) => unreachable!("only descriptions are stopped by other faults"),
        }
    }

    #[doc(hidden)]
    pub fn engine(&self) -> &Engine<G> {
        &self.engine
    }
}
