//! The solutions of a goal, found one at a time.

use super::Error;
use crate::cell::{Addr, Cell, TUPLE};
use crate::engine::Engine;
use crate::grammar::{Grammar, Name};
use crate::heap::Mark;
use crate::logic::Label;
use crate::solver::{Solver, Turn};
use crate::term::Term;

/// A predicate of a grammar with definite clauses: a variant of the generated enum `Predicate`.
pub trait Predicate<G>: Name {}

/// Calls, and the structure whose roots are their arguments in order.
pub(super) struct Goal {
    /// The label and the arity of each call.
    pub calls: Vec<(Label, u32)>,
    /// The structure's disjunction-free alternatives.
    pub alternatives: Vec<Vec<Cell>>,
    pub roots: u32,
    /// The roots that a solution shows.
    pub shown: std::ops::Range<u32>,
    pub variables: Vec<String>,
}

/// The solutions of a goal, in Prolog's order. Each is searched for when it is asked for, so there may be any number.
///
/// An error is the last item. The machine is as it was before, once this is dropped.
pub struct Solutions<'m, G: Grammar> {
    engine: &'m mut Engine<G>,
    solver: Box<Solver>,
    goal: Goal,
    /// The first root of the alternative that is being searched.
    roots: Option<Addr>,
    mark: Mark,
}

impl<'m, G: Grammar> Solutions<'m, G> {
    pub(super) fn new(engine: &'m mut Engine<G>, mut goal: Goal, call_limit: u64) -> Self {
        let mut solver = Box::new(Solver::default());
        solver.call_limit = call_limit;
        goal.alternatives.reverse();
        Solutions { mark: engine.heap.mark(), engine, solver, goal, roots: None }
    }

    /// For a goal that was given as text, the names of its variables, which are the roots of each solution.
    pub fn variables(&self) -> &[String] {
        &self.goal.variables
    }

    fn begin(&mut self, alternative: Vec<Cell>) -> Addr {
        self.solver.begin(self.engine);
        let structure = self.engine.heap.put(alternative);
        let roots = self.engine.roots(structure, self.goal.roots);
        let mut end = roots + self.goal.calls.iter().map(|&(_, arity)| arity).sum::<u32>();
        for &(label, arity) in self.goal.calls.iter().rev() {
            self.solver.push_goal(label, &Vec::from_iter(end - arity..end));
            end -= arity;
        }
        roots
    }

    /// Finds the next solution, and leaves it on the heap. Returns its structure.
    pub(super) fn advance(&mut self) -> Result<Option<Addr>, Error> {
        self.solver.renew_calls();
        loop {
            let roots = match self.roots.take() {
                Some(roots) => roots,
                None => match self.goal.alternatives.pop() {
                    Some(alternative) => self.begin(alternative),
                    None => return Ok(None),
                },
            };
            let turn = self.solver.run(self.engine).inspect_err(|_| self.goal.alternatives.clear());
            if turn.map_err(|halt| Error::Goal(halt.to_string().into()))? == Turn::Solved {
                self.roots = Some(roots);
                return Ok(Some(self.shown(roots)));
            }
        }
    }

    fn shown(&mut self, roots: Addr) -> Addr {
        let arcs = self.goal.shown.clone().map(|root| Cell::arc(roots + root));
        let header = match arcs.len() as u32 {
            0 => Some(Cell::BOT),
            1 => None,
            count => Some(Cell::node(TUPLE, count)),
        };
        self.engine.heap.extend(header.into_iter().chain(arcs))
    }

    pub(super) fn next_block(&mut self) -> Result<Option<Vec<Cell>>, Error> {
        Ok(self.advance()?.map(|solution| self.engine.block(solution)))
    }
}

impl<G: Grammar> Iterator for Solutions<'_, G> {
    type Item = Result<Term<G>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let solution = self.advance().transpose()?;
        Some(solution.and_then(|solution| Ok(self.engine.term(solution, self.goal.shown.len().max(1) as u32)?)))
    }
}

impl<G: Grammar> Drop for Solutions<'_, G> {
    fn drop(&mut self) {
        self.engine.rollback(self.mark);
    }
}

impl<G: Grammar> std::fmt::Debug for Solutions<'_, G> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solutions").field("variables", &self.variables()).finish_non_exhaustive()
    }
}
