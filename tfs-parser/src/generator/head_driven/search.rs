//! Carries out the tasks of the agenda. Each is one search of the solver's, on a copy of a goal or an edge.

use tfs_runtime::internal::{Addr, Cell, DAUGHTER, Solver, TUPLE, Turn};

use super::chart::{Chart, Derivation, GoalId, Role, Source, Step, Task};
use super::lexicon::Words;
use crate::indexes::{EdgeId, RuleId};
use crate::limits::{Error, MAX_DAUGHTERS, MAX_TREE_DEPTH};
use crate::tables::{HeadDrivenTables, Lexicalized};
use crate::workspace::Workspace;

pub struct Search<'a, 't, G> {
    pub workspace: &'a mut Workspace<G>,
    /// A second solver, which looks for a chain while a rule's own search stands still.
    pub look_ahead: &'a mut Solver,
    pub predicates: &'t HeadDrivenTables,
    pub words: Words<'t>,
    pub chart: Chart<'t>,
}

/// The structure of an edge in a chain, on the heap.
#[derive(Clone, Copy)]
pub struct Link {
    tuple: Addr,
    pub sign: Addr,
    pub goal: Addr,
}

impl Link {
    fn at(tuple: Addr) -> Link {
        Link { tuple, sign: tuple + 1, goal: tuple + 2 }
    }
}

impl<'t, G: Lexicalized> Search<'_, 't, G> {
    /// Makes a goal of each way in which a sign meets its constraints and `root`, or else the grammar's `start`.
    pub fn add_sentence_goals(&mut self, sign: &[Cell], root: Option<&[Cell]>) -> Result<(), Error> {
        self.in_search(|this| {
            let Workspace { engine, solver, .. } = this.workspace;
            let sign = engine.heap.put_from(sign, 0);
            if let Some(root) = root {
                let root = engine.heap.put_from(root, 0);
                if engine.unify(root, sign).is_none() {
                    return Ok(());
                }
            } else if let Some(start) = this.predicates.start {
                solver.push_goal(start, &[sign]);
            }
            while this.workspace.search()? == Turn::Solved {
                let sign = this.solution(sign);
                this.chart.goal(&sign, 0);
                this.check_size()?;
            }
            Ok(())
        })
    }

    /// Works until the agenda is empty, which it then reports, or until the chart has a size.
    pub fn run_up_to(&mut self, size: usize) -> Result<bool, Error> {
        while self.chart.size() < size {
            let Some(task) = self.chart.agenda.pop_front() else { return Ok(true) };
            self.in_search(|this| this.perform(&task)).map_err(|error| self.blame(task.step, error))?;
        }
        Ok(false)
    }

    /// Adds the rule that was running, or that has asked for the goal, to the message of a limit.
    fn blame(&self, step: Step, error: Error) -> Error {
        let asking = self.chart.goals[self.chart.goal_of(step)].consumers.first().map(|task| task.step);
        match (error, self.chart.rule_of(step).or_else(|| self.chart.rule_of(asking?))) {
            (Error::Limit(message), Some(rule)) if message.ends_with("is reached") => Error::Limit(format!(
                "{message} in the rule `{rule}`, which may have no end: the meaning may be too vague, or a daughter may \
                 need `sem_head>`"
            )),
            (error, _) => error,
        }
    }

    pub fn in_search<T>(&mut self, search: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let mark = self.workspace.begin_search();
        let result = search(self);
        self.workspace.undo(mark).and(result)
    }

    fn perform(&mut self, task: &Task) -> Result<(), Error> {
        match task.step {
            Step::Scan(goal) => self.scan(goal),
            Step::Expand(goal, rule) => {
                let link = self.link_to(goal);
                self.workspace.solver.push_goal(self.predicates.rules[rule].clause, &[link.sign]);
                self.share_meaning(link);
                self.apply(task, rule, link, 0)
            }
            Step::Climb(head, rule) => {
                let Role::Chain(length) = self.chart.edges[head].role else { unreachable!("an answer does not climb") };
                let below = self.load(head);
                let link = self.link(below.goal);
                self.workspace.solver.push_goal(self.predicates.rules[rule].clause, &[link.sign, below.sign]);
                self.apply(task, rule, link, length + 1)
            }
            Step::Finish(edge) => self.finish(edge),
        }
    }

    fn admit(&mut self, block: &[Cell]) -> Addr {
        let Workspace { engine, solver, .. } = self.workspace;
        let copy = engine.heap.put_from(block, 0);
        let structure = solver.admit(engine, copy);
        engine.heap.deref(structure).0
    }

    fn load(&mut self, edge: EdgeId) -> Link {
        Link::at(self.admit(&self.chart.edges[edge].structure.clone()))
    }

    /// A link whose sign says nothing yet. It has a slot to spare, since a pair would be taken for a structure with
    /// waiting goals.
    fn link(&mut self, goal: Addr) -> Link {
        Link::at(self.workspace.engine.heap.extend([Cell::node(TUPLE, 3), Cell::BOT, Cell::arc(goal), Cell::BOT]))
    }

    pub fn link_to(&mut self, goal: GoalId) -> Link {
        let goal = self.admit(&self.chart.goals[goal].sign.clone());
        self.link(goal)
    }

    /// Lets the search begin by giving a pivot the meaning of its goal.
    pub fn share_meaning(&mut self, Link { sign, goal, .. }: Link) {
        let meaning = self.workspace.engine.blank(1);
        self.workspace.solver.push_goal(self.predicates.semantics, &[sign, meaning]);
        self.workspace.solver.push_goal(self.predicates.semantics, &[goal, meaning]);
    }

    fn scan(&mut self, goal: GoalId) -> Result<(), Error> {
        let link = self.link_to(goal);
        self.workspace.solver.push_goal(DAUGHTER, &[]);
        self.share_meaning(link);
        while self.workspace.search()? == Turn::Daughter {
            for entry in self.words.entries {
                for word in self.words.of(&mut self.workspace.engine, entry, link.sign)? {
                    self.workspace.solver.offer_as(&mut self.workspace.engine, link.sign, &word.cells);
                    while self.workspace.search()? == Turn::Solved {
                        if self.may_reach_goal(link, 0)? {
                            let derivation = Derivation { source: word.source(), daughters: Vec::new() };
                            self.add(goal, Role::Chain(0), link.tuple, derivation)?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Runs a rule on the task's answers. It then either waits for a further goal, or has made an edge that is `length`
    /// chain rules above its pivot.
    fn apply(&mut self, task: &Task, rule: RuleId, link: Link, length: usize) -> Result<(), Error> {
        let mut offered = 0;
        let mut head_position = 0;
        loop {
            match self.workspace.search()? {
                Turn::Exhausted if offered == 0 => return Ok(()),
                Turn::Exhausted => offered -= 1,
                Turn::Mother => {
                    if self.may_reach_goal(link, length)? {
                        self.workspace.solver.proceed();
                    }
                }
                Turn::SemanticHead => {
                    head_position = offered;
                    self.workspace.solver.proceed();
                }
                Turn::Daughter => offered += usize::from(self.offer_daughter(task, offered)?),
                // A task with fewer answers has found this solution.
                Turn::Solved if offered < task.answers.len() => {}
                Turn::Solved => {
                    let mut daughters = task.answers.clone();
                    if let Step::Climb(head, _) = task.step {
                        daughters.insert(head_position, head);
                    }
                    let derivation = Derivation { source: Source::Rule(&self.predicates.rules[rule].name), daughters };
                    self.add(self.chart.goal_of(task.step), Role::Chain(length), link.tuple, derivation)?;
                }
            }
        }
    }

    /// Gives a rule the task's answer at a position, and tells whether it has. Past its last answer the task waits.
    fn offer_daughter(&mut self, task: &Task, position: usize) -> Result<bool, Error> {
        let wanted = self.workspace.solver.wanted_daughter();
        let sign = self.solution(wanted);
        if let Some(&answer) = task.answers.get(position) {
            let answer = &self.chart.edges[answer];
            // Another solution of the rule's goals may want another daughter.
            let is_wanted = *self.chart.goals[answer.goal].sign == *sign;
            if is_wanted {
                self.workspace.solver.offer_as(&mut self.workspace.engine, wanted, &answer.structure);
            }
            return Ok(is_wanted);
        }
        let depth = self.chart.goals[self.chart.goal_of(task.step)].depth + 1;
        if position == MAX_DAUGHTERS {
            return Err(Error::limit(MAX_DAUGHTERS, "daughters"));
        }
        if depth > MAX_TREE_DEPTH {
            return Err(Error::too_deep());
        }
        let goal = self.chart.goal(&sign, depth);
        self.chart.wait_for(goal, task);
        self.check_size().map(|()| false)
    }

    fn finish(&mut self, edge: EdgeId) -> Result<(), Error> {
        let link = self.load(edge);
        if self.workspace.engine.unify(link.sign, link.goal).is_none() {
            return Ok(());
        }
        while self.workspace.search()? == Turn::Solved {
            let derivation = Derivation { source: Source::Daughter, daughters: vec![edge] };
            self.add(self.chart.edges[edge].goal, Role::Answer, link.goal, derivation)?;
        }
        Ok(())
    }

    /// Whether the chain rules that are left after `length` of them may lead from a sign to its goal. Without this
    /// test, a vague meaning would have every rule expanded.
    fn may_reach_goal(&mut self, link: Link, length: usize) -> Result<bool, Error> {
        let Workspace { engine, budget, .. } = self.workspace;
        let chains = &self.predicates.chains;
        let mark = engine.heap.mark();
        self.look_ahead.deadline = budget.deadline();
        self.look_ahead.begin(engine);
        self.look_ahead.push_goal(chains[chains.len() - 1 - length], &[link.sign, link.goal]);
        let turn = self.look_ahead.run(engine);
        engine.rollback(mark);
        Ok(turn.map_err(Error::halted)? == Turn::Solved)
    }

    fn solution(&mut self, root: Addr) -> Vec<Cell> {
        self.workspace.solver.solution(&mut self.workspace.engine, root)
    }

    fn add(&mut self, goal: GoalId, role: Role, root: Addr, derivation: Derivation<'t>) -> Result<(), Error> {
        let structure = self.solution(root);
        let edge = self.chart.add(goal, role, structure, derivation);
        let most_tokens = self.workspace.budget.limits.tokens;
        if self.chart.edges[edge].tokens > most_tokens {
            return Err(Error::limit(most_tokens, "tokens"));
        }
        self.check_size()
    }

    fn check_size(&mut self) -> Result<(), Error> {
        self.workspace.check_size(self.chart.size(), self.chart.bytes())
    }
}
