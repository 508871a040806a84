//! Random definite clauses, and a plain solver for them: a goal makes a list of states of each state.

use std::collections::BTreeMap;
use std::fmt;

use super::graph::{Graph, MAX_NODES};
use super::signature::type_name;
use super::{Random, Signature, Term, terms, text};

/// The tags that random terms have.
const TAGS: usize = 3;
/// Goals that one query may try. One that needs more may have no end.
const MAX_GOALS: usize = 400;

#[derive(Clone, Debug)]
enum Goal {
    True,
    Cut,
    Call(usize, Vec<Term>),
    And(Box<[Goal; 2]>),
    Or(Box<[Goal; 2]>),
    If(Box<[Goal; 3]>),
    Not(Box<Goal>),
    Unify(usize, Term),
    Identical(usize, usize),
    Differ(usize, usize),
    /// Once the first tag has the type, the second gets the term.
    When(usize, usize, usize, Term),
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Goal::True => write!(f, "true"),
            Goal::Cut => write!(f, "!"),
            Goal::Call(predicate, arguments) => write!(f, "p{predicate}({})", text(arguments)),
            Goal::And(parts) => write!(f, "({}, {})", parts[0], parts[1]),
            Goal::Or(parts) => write!(f, "({} ; {})", parts[0], parts[1]),
            Goal::If(parts) => write!(f, "({} -> {} ; {})", parts[0], parts[1], parts[2]),
            Goal::Not(goal) => write!(f, "\\+ {goal}"),
            Goal::Unify(tag, term) => write!(f, "X{tag} = {term}"),
            Goal::Identical(a, b) => write!(f, "X{a} =@ X{b}"),
            Goal::Differ(a, b) => write!(f, "X{a} = (=\\= X{b})"),
            Goal::When(tag, ty, other, term) => write!(f, "when(X{tag} = {}, X{other} = {term})", type_name(*ty)),
        }
    }
}

/// A predicate's arity, and its clauses.
type Predicate = (usize, Vec<(Vec<Term>, Goal)>);

pub struct ClauseGrammar {
    pub signature: Signature,
    predicates: Vec<Predicate>,
    extensional: Vec<usize>,
}

#[derive(Clone)]
struct State<'s> {
    graph: Graph<'s>,
    /// The nodes of the current clause's tags.
    tags: BTreeMap<usize, usize>,
    /// Each `Differ` and `When` that is still open, with its clause's tags.
    waiting: Vec<(&'s Goal, BTreeMap<usize, usize>)>,
}

/// The solutions of a goal, and whether it has cut its clause.
type Outcome<'s> = (Vec<State<'s>>, bool);

impl ClauseGrammar {
    /// With `waits`, it has inequations and goals that wait, which change how all its clauses are compiled.
    pub fn random(random: &mut Random, size: usize, count: usize, waits: bool) -> ClauseGrammar {
        let signature = Signature::random(random, size);
        let is_maximal = |&ty: &usize| signature.subtypes(ty).len() == 1;
        let extensional = signature.subtypes(0).into_iter().skip(1).filter(is_maximal).filter(|_| random.one_in(2));
        let extensional = extensional.collect();
        let predicates = (0..count).map(|_| (1 + random.below(3), Vec::new())).collect();
        let mut grammar = ClauseGrammar { signature, predicates, extensional };
        for own in 0..count {
            for _ in 0..1 + random.below(4) {
                let head = terms(random, &grammar.signature, grammar.predicates[own].0, true);
                let body = grammar.goal(random, own, 3, waits);
                grammar.predicates[own].1.push((head, body));
            }
        }
        grammar
    }

    /// The grammars that `build.rs` compiles to native code.
    pub fn native() -> impl Iterator<Item = ClauseGrammar> {
        (0..).zip([false, true]).map(|(seed, waits)| ClauseGrammar::random(&mut Random::new(seed, &[]), 5, 8, waits))
    }

    fn goal(&self, random: &mut Random, own: usize, depth: usize, waits: bool) -> Goal {
        let part = |random: &mut Random| self.goal(random, own, depth - 1, waits);
        let [a, b] = [(); 2].map(|()| random.below(TAGS));
        match random.below(if depth == 0 { 9 } else { 16 }) {
            0 => Goal::Cut,
            1 | 2 if own > 0 => {
                // A few calls are recursive.
                let callee = if random.one_in(10) { own } else { random.below(own) };
                Goal::Call(callee, terms(random, &self.signature, self.predicates[callee].0, true))
            }
            3 => Goal::Unify(a, terms(random, &self.signature, 1, true).remove(0)),
            4 => Goal::Identical(a, b),
            5 if waits => Goal::Differ(a, b),
            6 | 7 if waits => {
                let ty = random.pick(&self.signature.subtypes(0));
                Goal::When(a, ty, b, terms(random, &self.signature, 1, false).remove(0))
            }
            9..=11 => Goal::And(Box::new([part(random), part(random)])),
            12 | 13 => Goal::Or(Box::new([part(random), part(random)])),
            14 => Goal::If(Box::new([part(random), part(random), part(random)])),
            15 => Goal::Not(Box::new(part(random))),
            _ => Goal::True,
        }
    }

    pub fn text(&self) -> String {
        let extensional = Vec::from_iter(self.extensional.iter().map(|&ty| type_name(ty)));
        let mut source = format!("{}ext([{}]).\n", self.signature.text(), extensional.join(","));
        // Goals name a tag's node by a variable, which a condition can have.
        let names = String::from_iter((0..TAGS).map(|tag| format!("X{tag} = [{tag}]bot, ")));
        for (number, (_, clauses)) in self.predicates.iter().enumerate() {
            source.extend(clauses.iter().map(|(head, body)| format!("p{number}({}) if {names}{body}.\n", text(head))));
        }
        source
    }

    /// A predicate, and arguments without disjunctions.
    pub fn query(&self, random: &mut Random) -> (usize, Vec<Term>) {
        let predicate = random.below(self.predicates.len());
        (predicate, terms(random, &self.signature, self.predicates[predicate].0, false))
    }

    /// The arguments in each solution, in order, unless the search or a structure may be infinite.
    pub fn solutions(&self, predicate: usize, arguments: &[Term]) -> Option<Vec<String>> {
        let mut solver = Solver { grammar: self, goals: 0 };
        let state = State { graph: Graph::new(&self.signature), tags: BTreeMap::new(), waiting: Vec::new() };
        let (state, nodes) = state.with_nodes(arguments.len());
        let mut solutions = Vec::new();
        for state in solver.describe(&state, &nodes, arguments)? {
            solutions.extend(solver.call(predicate, &nodes, &state)?.iter().map(|state| state.graph.text(&nodes)));
        }
        Some(solutions)
    }
}

impl State<'_> {
    fn with_nodes(mut self, count: usize) -> (Self, Vec<usize>) {
        let nodes = (0..count).map(|_| self.graph.add()).collect();
        (self, nodes)
    }
}

/// Each method returns `None` if it gives up.
struct Solver<'s> {
    grammar: &'s ClauseGrammar,
    goals: usize,
}

impl<'s> Solver<'s> {
    fn call(&mut self, predicate: usize, nodes: &[usize], caller: &State<'s>) -> Option<Vec<State<'s>>> {
        let mut solutions = Vec::new();
        for (head, body) in &self.grammar.predicates[predicate].1 {
            let (mut state, tags) = caller.clone().with_nodes(TAGS);
            state.tags = tags.into_iter().enumerate().collect();
            let entered = self.describe(&state, nodes, head)?;
            let (found, has_cut) = self.solve_each(body, entered)?;
            solutions.extend(found.into_iter().map(|state| State { tags: caller.tags.clone(), ..state }));
            if has_cut {
                break;
            }
        }
        Some(solutions)
    }

    fn solve_each(&mut self, goal: &'s Goal, states: Vec<State<'s>>) -> Option<Outcome<'s>> {
        let mut solutions = Vec::new();
        for state in states {
            let (found, has_cut) = self.solve(goal, state)?;
            solutions.extend(found);
            if has_cut {
                return Some((solutions, true));
            }
        }
        Some((solutions, false))
    }

    fn solve(&mut self, goal: &'s Goal, mut state: State<'s>) -> Option<Outcome<'s>> {
        self.goals = Some(self.goals + 1).filter(|&goals| goals <= MAX_GOALS)?;
        let solutions = match goal {
            Goal::True => vec![state],
            Goal::Cut => return Some((vec![state], true)),
            Goal::Call(predicate, arguments) => {
                let (state, nodes) = state.with_nodes(arguments.len());
                let built = self.describe(&state, &nodes, arguments)?;
                built.iter().map(|state| self.call(*predicate, &nodes, state)).collect::<Option<Vec<_>>>()?.concat()
            }
            Goal::And(parts) => {
                let (states, first_cuts) = self.solve(&parts[0], state)?;
                return self.solve_each(&parts[1], states).map(|(found, has_cut)| (found, has_cut || first_cuts));
            }
            Goal::Or(parts) => {
                let (first, first_cuts) = self.solve(&parts[0], state.clone())?;
                let (second, has_cut) = if first_cuts { (Vec::new(), true) } else { self.solve(&parts[1], state)? };
                return Some(([first, second].concat(), has_cut));
            }
            Goal::If(parts) => {
                return match self.solve(&parts[0], state.clone())?.0.into_iter().next() {
                    Some(first) => self.solve(&parts[1], first),
                    None => self.solve(&parts[2], state),
                };
            }
            Goal::Not(goal) => Vec::from_iter(self.solve(goal, state.clone())?.0.is_empty().then_some(state)),
            Goal::Unify(tag, term) => self.describe(&state, &[state.tags[tag]], std::slice::from_ref(term))?,
            Goal::Identical(a, b) => {
                let holds = state.graph.are_one(state.tags[a], state.tags[b], &self.grammar.extensional, &[]);
                Vec::from_iter(holds.then_some(state))
            }
            Goal::Differ(..) | Goal::When(..) => {
                state.waiting.push((goal, state.tags.clone()));
                self.describe(&state, &[], &[])?
            }
        };
        Some((solutions, false))
    }

    /// A state for each choice of disjuncts that the nodes can satisfy.
    fn describe(&self, before: &State<'s>, nodes: &[usize], terms: &[Term]) -> Option<Vec<State<'s>>> {
        let mut states = Vec::new();
        for choice in Term::expand(terms) {
            let mut state = before.clone();
            let State { graph, tags, .. } = &mut state;
            let holds = nodes.iter().zip(&choice).try_for_each(|(&node, term)| graph.satisfy(node, term, tags));
            let holds = holds.and_then(|()| self.wake(&mut state));
            (state.graph.size() <= MAX_NODES).then_some(())?;
            states.extend(holds.map(|()| state));
        }
        Some(states)
    }

    /// Runs the waiting goals that are due. This one returns `None` if one of them fails.
    fn wake(&self, State { graph, waiting, .. }: &mut State<'s>) -> Option<()> {
        loop {
            graph.fill()?;
            let is_due = |(goal, tags): &(&Goal, BTreeMap<usize, usize>)| match goal {
                Goal::Differ(a, b) => graph.are_one(tags[a], tags[b], &self.grammar.extensional, &[]),
                Goal::When(tag, ty, ..) => self.grammar.signature.subsumes(*ty, graph.type_of(tags[tag])),
                _ => unreachable!("no other goal waits"),
            };
            let Some(due) = waiting.iter().position(is_due) else { return Some(()) };
            let (Goal::When(_, _, tag, term), mut tags) = waiting.remove(due) else { return None };
            graph.satisfy(tags[tag], term, &mut tags)?;
        }
    }
}
