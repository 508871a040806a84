//! The machine that the stages unify on, and the budget that they share.
//!
//! The heap is idle between operations: it then ends at [`Workspace::base`]. A stage keeps its structures off the heap,
//! as *blocks* whose arcs count from there, and loads copies of them to work on.

use tfs_runtime::internal::{Addr, Backend, Cell, Compactor, Engine, MAX_HEAP_CELLS, Mark, Solver, Turn, Whole};

use crate::limits::{Budget, Error, Limits};
use crate::optimizations::{Optimization, Switches};
use crate::quick_check::VectorReader;

pub struct Workspace<G> {
    pub engine: Engine<G>,
    pub compactor: Compactor,
    pub solver: Box<Solver>,
    pub budget: Budget,
    pub switches: Switches,
    /// The top of the idle heap.
    pub base: Addr,
    /// For each type, where its template is on the idle heap.
    pub templates: Vec<Addr>,
    pub reader: VectorReader,
    /// The bytes that earlier stages hold of this sentence.
    pub held_bytes: usize,
}

impl<G: Backend + Clone> Workspace<G> {
    pub fn new(grammar: G) -> Self {
        let mut engine = Engine::new(grammar.clone());
        let signature = grammar.signature();
        let put_template = |ty| engine.heap.put(signature.cells_of(signature.template(ty)));
        let templates = (0..signature.type_count()).map(put_template).collect();
        Workspace {
            base: engine.heap.top(),
            engine,
            compactor: Compactor::default(),
            solver: Box::default(),
            budget: Budget::start(Limits::default()),
            switches: Switches::default(),
            templates,
            reader: VectorReader::default(),
            held_bytes: 0,
        }
    }

    #[inline(always)]
    pub fn is_on(&self, optimization: Optimization) -> bool {
        self.switches.is_on(optimization)
    }

    /// Forgets the last sentence's strings, and starts the clock.
    pub fn begin_sentence(&mut self, limits: Limits) {
        self.budget = Budget::start(limits);
        self.engine.heap.truncate(self.base);
        self.engine.strings.clear();
        self.held_bytes = 0;
        self.limit_heap(0);
    }

    /// Checks the limits on the sentence's edges, and on its memory with the `bytes` of the current stage.
    #[inline]
    pub fn check_size(&mut self, edges: usize, bytes: usize) -> Result<(), Error> {
        self.limit_heap(self.held_bytes + bytes);
        self.budget.check_size(edges, self.held_bytes + bytes)
    }

    /// The heap may have half of the memory that `bytes` leave, since the compactor may need as much again.
    #[inline]
    fn limit_heap(&mut self, bytes: usize) {
        let room = self.budget.limits.memory.saturating_sub(bytes) / (2 * size_of::<Cell>());
        self.engine.heap.limit = (self.base as usize + room).min(MAX_HEAP_CELLS as usize) as u32;
    }

    /// Runs a piece of code, and resolves the disjunctions of what it gives.
    #[inline]
    pub fn execute(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        let result = G::execute(&mut self.engine, code, roots)?;
        self.engine.settle(result).map(|()| result)
    }

    /// [`Workspace::execute`] on structures that have no disjunction and are dropped afterwards, so need no trail.
    #[inline]
    pub fn execute_without_trail(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        self.engine.heap.is_trailing = false;
        let result = self.execute(code, roots);
        self.engine.heap.is_trailing = true;
        result
    }

    /// Begins a search of the solver's. Returns the heap to go back to after it.
    pub fn begin_search(&mut self) -> Mark {
        self.solver.deadline = self.budget.deadline();
        self.solver.begin(&self.engine);
        self.engine.heap.mark()
    }

    /// Lets the search go on until it needs its caller.
    pub fn search(&mut self) -> Result<Turn, Error> {
        self.budget.spend(1000)?;
        self.solver.run(&mut self.engine).map_err(Error::halted)
    }

    /// Whether the compactor's block has a cycle.
    #[cold]
    pub fn block_has_cycle(&mut self) -> bool {
        let Engine { heap, copier, .. } = &mut self.engine;
        let mark = heap.mark();
        let root = heap.put_from(self.compactor.block(), self.base);
        let is_acyclic = copier.copy(heap, root, &Whole, 0, &mut Vec::new());
        heap.rollback(mark);
        !is_acyclic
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
