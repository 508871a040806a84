//! The goals, the edges that have been found for them, and the agenda. It is Earley deduction, in which an active edge
//! is a [`Task`]: no structure is stored for it, since its rule runs again on the daughters so far.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tfs_runtime::internal::Cell;

use crate::indexes::{EdgeId, IndexVec, RuleId, id};
use crate::tables::HeadDrivenTables;

id! {
    /// A goal of the chart.
    pub struct GoalId;
}

/// The edge whose derivations are the sentences.
pub const SENTENCES: EdgeId = EdgeId(0);

/// A structure with its waiting goals, whose arcs count from 0.
pub type Block = Rc<[Cell]>;

pub struct Goal {
    pub sign: Block,
    /// How many goals were above it when it was first asked for. The goal of a sentence has none.
    pub depth: usize,
    /// The edges that satisfy it.
    pub answers: Vec<EdgeId>,
    /// The rules that need it as their next daughter.
    pub consumers: Vec<Task>,
}

/// What an edge is for its goal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// It is so many chain rules above its pivot. Its structure has its own sign and the goal's, which share nodes.
    Chain(usize),
    /// Its structure is an instance of the goal.
    Answer,
}

pub struct Edge<'t> {
    pub goal: GoalId,
    pub role: Role,
    pub structure: Block,
    /// The tokens of its first derivation.
    pub tokens: usize,
    pub derivations: Vec<Derivation<'t>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Source<'t> {
    /// An entry by its name, with its tokens. An empty category has none.
    Entry(&'t str, Vec<String>),
    Rule(&'t str),
    /// The edge has the trees of its only daughter.
    Daughter,
}

impl Source<'_> {
    pub fn tokens(&self) -> &[String] {
        if let Source::Entry(_, tokens) = self { tokens } else { &[] }
    }
}

pub struct Derivation<'t> {
    pub source: Source<'t>,
    pub daughters: Vec<EdgeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// Tries the entries as pivots.
    Scan(GoalId),
    /// Tries a rule's mother as a pivot.
    Expand(GoalId, RuleId),
    /// Tries an edge as a chain rule's semantic head.
    Climb(EdgeId, RuleId),
    /// Unifies an edge with its goal.
    Finish(EdgeId),
}

#[derive(Clone, PartialEq, Eq)]
pub struct Task {
    pub step: Step,
    /// The answers to the first goals that the step's rule asks for.
    pub answers: Vec<EdgeId>,
}

impl Task {
    fn with(&self, answer: EdgeId) -> Task {
        Task { step: self.step, answers: [&self.answers[..], &[answer]].concat() }
    }
}

pub struct Chart<'t> {
    predicates: &'t HeadDrivenTables,
    pub goals: IndexVec<GoalId, Goal>,
    pub edges: IndexVec<EdgeId, Edge<'t>>,
    /// First in, first out, so that no endless part of the search keeps the others from their turn.
    pub agenda: VecDeque<Task>,
    goal_numbers: FxHashMap<Block, GoalId>,
    edge_numbers: FxHashMap<(GoalId, Role, Block), EdgeId>,
    /// About the memory of all but the agenda.
    stored_bytes: usize,
}

impl<'t> Chart<'t> {
    pub fn new(predicates: &'t HeadDrivenTables) -> Self {
        let sentences =
            Edge { goal: GoalId(0), role: Role::Answer, structure: Rc::new([]), tokens: 0, derivations: Vec::new() };
        Chart {
            predicates,
            goals: IndexVec::default(),
            edges: [sentences].into_iter().collect(),
            agenda: VecDeque::new(),
            goal_numbers: FxHashMap::default(),
            edge_numbers: FxHashMap::default(),
            stored_bytes: 0,
        }
    }

    /// What counts against the limit on edges.
    pub fn size(&self) -> usize {
        self.goals.len() + self.edges.len()
    }

    pub fn bytes(&self) -> usize {
        self.stored_bytes + self.agenda.len() * 2 * size_of::<Task>()
    }

    pub fn goal_of(&self, step: Step) -> GoalId {
        match step {
            Step::Scan(goal) | Step::Expand(goal, _) => goal,
            Step::Climb(edge, _) | Step::Finish(edge) => self.edges[edge].goal,
        }
    }

    pub fn rule_of(&self, step: Step) -> Option<&'t str> {
        let (Step::Expand(_, rule) | Step::Climb(_, rule)) = step else { return None };
        Some(&self.predicates.rules[rule].name)
    }

    /// The goal for a sign. A new one gets its tasks.
    pub fn goal(&mut self, sign: &[Cell], depth: usize) -> GoalId {
        if let Some(&goal) = self.goal_numbers.get(sign) {
            return goal;
        }
        let sign = Block::from(sign);
        self.stored_bytes += size_of_val(&*sign) + 2 * size_of::<Goal>();
        let goal = self.goals.push(Goal { sign: sign.clone(), depth, answers: Vec::new(), consumers: Vec::new() });
        self.goal_numbers.insert(sign, goal);
        self.schedule([Step::Scan(goal)]);
        self.schedule(self.rules(false).map(|rule| Step::Expand(goal, rule)));
        goal
    }

    /// Lets a task go on with each answer that a goal has or gets.
    pub fn wait_for(&mut self, goal: GoalId, task: &Task) {
        let Goal { answers, consumers, .. } = &mut self.goals[goal];
        // A task runs once, but several solutions of its rule may come to the same goal.
        if consumers.last() != Some(task) {
            self.agenda.extend(answers.iter().map(|&answer| task.with(answer)));
            self.stored_bytes += size_of::<Task>() + size_of_val(&task.answers[..]);
            consumers.push(task.clone());
        }
    }

    /// Adds a derivation to the edge with this structure. A new edge gets its tasks.
    pub fn add(&mut self, goal: GoalId, role: Role, structure: Vec<Cell>, derivation: Derivation<'t>) -> EdgeId {
        let structure = Block::from(structure);
        let new = self.edges.next_id();
        let edge = *self.edge_numbers.entry((goal, role, structure.clone())).or_insert(new);
        if edge == new {
            let below = derivation.daughters.iter().map(|&daughter| self.edges[daughter].tokens);
            let tokens = derivation.source.tokens().len() + below.sum::<usize>();
            self.stored_bytes += size_of_val(&*structure) + 2 * size_of::<Edge>();
            self.edges.push(Edge { goal, role, structure, tokens, derivations: Vec::new() });
            self.schedule_uses(edge);
        }
        self.stored_bytes += 2 * size_of::<Derivation>() + size_of_val(&derivation.daughters[..]);
        self.edges[edge].derivations.push(derivation);
        edge
    }

    fn schedule_uses(&mut self, edge: EdgeId) {
        let Edge { goal, role, .. } = self.edges[edge];
        if let Role::Chain(length) = role {
            self.schedule([Step::Finish(edge)]);
            if length + 1 < self.predicates.chains.len() {
                self.schedule(self.rules(true).map(|rule| Step::Climb(edge, rule)));
            }
            return;
        }
        let Goal { depth, answers, consumers, .. } = &mut self.goals[goal];
        answers.push(edge);
        self.agenda.extend(consumers.iter().map(|task| task.with(edge)));
        if *depth == 0 {
            self.edges[SENTENCES].derivations.push(Derivation { source: Source::Daughter, daughters: vec![edge] });
        }
    }

    fn rules(&self, are_chain_rules: bool) -> impl Iterator<Item = RuleId> + use<'t> {
        let rules = &self.predicates.rules;
        rules.ids().filter(move |&rule| rules[rule].is_chain_rule == are_chain_rules)
    }

    fn schedule(&mut self, steps: impl IntoIterator<Item = Step>) {
        self.agenda.extend(steps.into_iter().map(|step| Task { step, answers: Vec::new() }));
    }
}
