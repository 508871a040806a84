//! The machine that the stages unify on, and the budget that they share.
//!
//! The heap is idle between operations: it then ends at [`Workspace::base`]. A stage keeps its structures off the heap,
//! as *blocks* whose arcs count from there, and loads copies of them to work on.

use tfs_runtime::internal::{Addr, Compactor, Engine, Mark};

use crate::limits::{Budget, Error, Limits};
use crate::optimizations::Switches;
use crate::tables::{Lexicalized, ParserTables};

pub struct Workspace<G> {
    pub engine: Engine<G>,
    pub compactor: Compactor,
    pub budget: Budget,
    pub switches: Switches,
    /// The top of the idle heap.
    pub base: Addr,
}

impl<G: Lexicalized> Workspace<G> {
    pub fn new(grammar: G) -> Self {
        Workspace {
            engine: Engine::new(grammar),
            compactor: Compactor::default(),
            budget: Budget::start(Limits::default()),
            switches: Switches::default(),
            base: 0,
        }
    }

    #[inline]
    pub fn tables(&self) -> &ParserTables {
        self.engine.backend.tables()
    }

    /// Forgets the last sentence's strings, and starts the clock.
    pub fn begin_sentence(&mut self, limits: Limits) {
        self.budget = Budget::start(limits);
        self.engine.heap.truncate(self.base);
        self.engine.strings.clear();
    }

    /// Runs a piece of code, and resolves the disjunctions of what it gives.
    #[inline]
    pub fn execute(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        let result = G::execute(&mut self.engine, code, roots)?;
        self.engine.settle(result).map(|()| result)
    }

    /// [`Workspace::execute`] on structures that are dropped afterwards. Only disjunction needs a trail then.
    #[inline]
    pub fn execute_on_copies(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        self.engine.heap.is_trailing = !self.tables().properties.lacks_disjunction;
        let result = self.execute(code, roots);
        self.engine.heap.is_trailing = true;
        result
    }

    /// Ends an operation: returns the heap to `mark`, counts the work, and reports what stopped the machine.
    #[inline]
    pub fn undo(&mut self, mark: Mark) -> Result<(), Error> {
        let built = self.engine.heap.top() - mark.top;
        self.engine.rollback(mark);
        self.budget.check_fault(&mut self.engine.fault)?;
        self.budget.spend(100 + built as usize / 4)
    }
}
