//! The search of [`super::sequences`] for a grammar with goals. A rule is then a clause, which the solver runs in its
//! written order, and which asks for each daughter when it comes to it. Each solution is a mother.

use tfs_runtime::internal::{Addr, Cell, Turn};

use super::builder::{Builder, Task};
use crate::forest::Source;
use crate::indexes::{EdgeId, RuleId, Span, Vertex};
use crate::lexical::AffixState;
use crate::limits::{Error, MAX_DAUGHTERS};
use crate::observer::Observer;
use crate::tables::Lexicalized;

/// A mother, off the heap. She cannot enter the chart while the search goes on, since that takes her cells apart.
struct Solution {
    daughters: Vec<EdgeId>,
    end: Vertex,
    mother: Vec<Cell>,
}

struct ClauseRun<'b, 'a, G, O> {
    builder: &'b mut Builder<'a, G, O>,
    mother: Addr,
    start: Vertex,
    /// The edge that the daughters must have among them. Without one, there must be no daughter at all.
    newest: Option<EdgeId>,
    daughters: Vec<EdgeId>,
    solutions: Vec<Solution>,
    bytes: usize,
}

/// Tries a rule on the sequences from `start` that have the `newest` edge.
pub fn search<G: Lexicalized, O: Observer>(
    builder: &mut Builder<G, O>,
    rule: RuleId,
    start: Vertex,
    newest: Option<EdgeId>,
) -> Result<(), Error> {
    let definition = &builder.context.tables.rules[rule];
    if newest.is_none() && definition.lists.contains(&false) {
        return Ok(());
    }
    let mark = builder.workspace.begin_search();
    let mother = builder.workspace.engine.blank(1);
    builder.workspace.solver.push_goal(definition.clause, &[mother]);
    let mut search =
        ClauseRun { builder, mother, start, newest, daughters: Vec::new(), solutions: Vec::new(), bytes: 0 };
    let explored = search.explore(start);
    let solutions = search.solutions;
    builder.workspace.undo(mark).and(explored)?;
    for Solution { daughters, end, mother } in solutions {
        let span = Span { start, end };
        let task = Task { source: Source::Rule(rule), daughters: &daughters, span, affixes: AffixState::CLOSED };
        let mother = builder.workspace.engine.heap.put(mother);
        builder.add(task, Some(mother), mark, RuleId(0))?;
    }
    Ok(())
}

impl<G: Lexicalized, O: Observer> ClauseRun<'_, '_, G, O> {
    /// Runs the rule on the daughters so far, which end at `position`, until it has no more ways to go on.
    fn explore(&mut self, position: Vertex) -> Result<(), Error> {
        let has_newest = self.newest.is_none_or(|newest| self.daughters.contains(&newest));
        loop {
            match self.builder.workspace.search()? {
                Turn::Exhausted => return Ok(()),
                Turn::Solved if has_newest => self.keep(position)?,
                Turn::Daughter if self.newest.is_some() => self.offer_daughters(position, has_newest)?,
                _ => {}
            }
        }
    }

    fn offer_daughters(&mut self, position: Vertex, has_newest: bool) -> Result<(), Error> {
        for index in 0..self.builder.agenda.finished[position].len() {
            let Builder { workspace, edges, agenda, .. } = self.builder;
            let edge = agenda.finished[position][index];
            let end = edges.forest.span(edge).end;
            if end > self.start && !has_newest && Some(edge) != self.newest {
                continue;
            }
            if self.daughters.len() == MAX_DAUGHTERS {
                return Err(Error::limit(MAX_DAUGHTERS, "daughters"));
            }
            workspace.solver.offer(&mut workspace.engine, |engine| edges.forest.load(edge, &mut engine.heap));
            self.daughters.push(edge);
            self.explore(end)?;
            self.daughters.pop();
        }
        Ok(())
    }

    fn keep(&mut self, end: Vertex) -> Result<(), Error> {
        let held = self.builder.bytes() + self.builder.edges.forest.bytes();
        let Builder { workspace, edges, .. } = self.builder;
        let mother = workspace.solver.solution(&mut workspace.engine, self.mother);
        self.bytes += size_of_val(&mother[..]) + size_of::<Solution>();
        self.solutions.push(Solution { daughters: self.daughters.clone(), end, mother });
        workspace.check_size(edges.forest.blocks + self.solutions.len(), held + self.bytes).map_err(|error| {
            let goal = workspace.solver.current_goal(&workspace.engine);
            Error::Limit(format!("{error} in {goal}, which may have solutions without end"))
        })
    }
}
