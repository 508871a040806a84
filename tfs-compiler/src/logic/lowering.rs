//! Turns one statement's descriptions and goals into operations, in the order in which ALE runs them.

use tfs_runtime::internal::{
    Atoms, Description, Effect, Form, FormId, MAX_DISJUNCTION_DEPTH, Problem, Resolver, Signature, Span, Step,
};

use super::predicates::Predicates;
use super::program::{Operation, Variable};
use crate::clauses::{Clause, Goal};
use crate::definitions::Definitions;

pub struct Lowering<'a, 'd> {
    pub resolver: Resolver<'a>,
    pub signature: &'a Signature,
    pub definitions: &'d Definitions,
    pub predicates: &'a mut Predicates<'d>,
    pub operations: Vec<Operation>,
    /// How many steps the descriptions had.
    pub steps: usize,
    pub problems: Vec<Problem>,
}

impl Lowering<'_, '_> {
    pub fn variable(&mut self) -> Variable {
        self.resolver.fresh_variable()
    }

    /// The operations that `lower` adds, apart from the others.
    fn apart(&mut self, lower: impl FnOnce(&mut Self)) -> Vec<Operation> {
        let outer = std::mem::take(&mut self.operations);
        lower(self);
        std::mem::replace(&mut self.operations, outer)
    }

    /// Returns the clause's parameters.
    pub fn clause(&mut self, Clause { head, body, .. }: &Clause) -> Vec<Variable> {
        let level = self.level();
        let parameters = head.arguments.iter().map(|&argument| self.node(argument)).collect();
        self.goal(body, level);
        parameters
    }

    /// What a cut in the current clause or branch goes back to. It must be the first operation there.
    pub fn level(&mut self) -> Variable {
        let level = self.variable();
        self.operations.push(Operation::Level(level));
        level
    }

    /// A new variable whose node satisfies a description.
    pub fn node(&mut self, form: FormId) -> Variable {
        let node = self.variable();
        self.describe(node, form);
        node
    }

    fn resolve(&mut self, form: FormId) -> Description {
        let description = self.resolver.part(form);
        self.steps += description.steps.len();
        // Steps that a mistake has cut short may lack their ends.
        if self.resolver.has_problems() { Description::default() } else { description }
    }

    pub fn describe(&mut self, node: Variable, form: FormId) {
        let description = self.resolve(form);
        self.run(node, &description, 0..description.steps.len(), 0);
    }

    fn run(&mut self, mut node: Variable, description: &Description, mut range: std::ops::Range<usize>, depth: u32) {
        let mut path = Vec::new();
        while let Some(position) = range.next() {
            let span = description.spans[position];
            match description.steps[position] {
                Step::Type(ty) => self.operations.push(Operation::Type(node, ty)),
                Step::Variable(variable) => self.operations.push(Operation::Unify(node, variable)),
                Step::Enter(feature) => {
                    let value = self.variable();
                    self.operations.push(Operation::Arc { node, feature, value });
                    path.push(std::mem::replace(&mut node, value));
                }
                Step::Leave => node = path.pop().expect("each Leave follows an Enter"),
                Step::Or(_) if depth == MAX_DISJUNCTION_DEPTH => return self.problems.push(too_deep(span)),
                Step::Or(length) => {
                    let end = range.start + length as usize;
                    let mut branches = Vec::new();
                    while let Some(&Step::Disjunct(length)) = description.steps[..end].get(range.start) {
                        let disjunct = range.start + 1..range.start + 1 + length as usize;
                        range.start = disjunct.end;
                        branches.push(self.apart(|this| this.run(node, description, disjunct, depth + 1)));
                    }
                    self.operations.push(Operation::Either(branches));
                }
                Step::Effect(effect) => match &description.effects[effect as usize] {
                    &Effect::Focus(variable) => path.push(std::mem::replace(&mut node, variable)),
                    Effect::Apply(name, arguments) => {
                        let call = self.predicates.apply(name, span, arguments, node);
                        self.operations.push(call);
                    }
                    &Effect::Differ(other) => {
                        let condition = vec![Step::Root(node), Step::Variable(other), Step::Leave];
                        let first_new = self.resolver.variable_count();
                        self.operations.push(Operation::When { condition, first_new, body: vec![Operation::FAIL] });
                    }
                },
                Step::Variables(_) | Step::Root(_) | Step::Disjunct(_) => unreachable!("a part has one root"),
            }
        }
    }

    /// A goal whose cuts reach no further than itself.
    pub fn opaque(&mut self, goal: &Goal) {
        let operations = self.apart(|this| {
            let level = this.level();
            this.goal(goal, level);
        });
        if goal.cuts() {
            self.operations.push(Operation::Either(vec![operations]));
        } else {
            self.operations.extend(operations);
        }
    }

    fn goal(&mut self, goal: &Goal, level: Variable) {
        let operation = match goal {
            Goal::Call(literal) => {
                let arguments = literal.arguments.iter().map(|&argument| self.node(argument)).collect();
                Operation::Call(self.predicates.called(literal), arguments)
            }
            Goal::All(goals) => return goals.iter().for_each(|goal| self.goal(goal, level)),
            Goal::Any(goals) if goals.is_empty() => Operation::FAIL,
            Goal::Any(goals) => {
                Operation::Either(goals.iter().map(|goal| self.apart(|this| this.goal(goal, level))).collect())
            }
            Goal::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                let first = self.apart(|this| {
                    let own = this.level();
                    this.opaque(condition);
                    this.operations.push(Operation::Cut(own));
                    this.goal(then, level);
                });
                Operation::Either(vec![first, self.apart(|this| this.goal(otherwise, level))])
            }
            Goal::Cut => Operation::Cut(level),
            Goal::Opaque(goal) => return self.opaque(goal),
            &Goal::Unify(a, b) => {
                let node = self.node(a);
                return self.describe(node, b);
            }
            &Goal::Identical(a, b) => Operation::Identical(self.node(a), self.node(b)),
            &Goal::IsBound(term) => {
                let node = self.node(term);
                let atoms = Atoms::of(self.signature).expect("a grammar with Prolog goals has atoms");
                Operation::Either([atoms.constant, atoms.compound].map(|ty| vec![Operation::HasType(node, ty)]).into())
            }
            Goal::When(span, parts) => {
                let first_new = self.resolver.variable_count();
                let mut condition = Vec::new();
                self.condition(&parts[0], *span, &mut condition);
                Operation::When { condition, first_new, body: self.apart(|this| this.opaque(&parts[1])) }
            }
        };
        self.operations.push(operation);
    }

    /// `then` waits until `node` is known to satisfy a description.
    pub fn when(&mut self, node: Variable, form: FormId, then: impl FnOnce(&mut Self)) {
        let first_new = self.resolver.variable_count();
        let condition = [vec![Step::Root(node)], self.test(form), vec![Step::Leave]].concat();
        let body = self.apart(then);
        self.operations.push(Operation::When { condition, first_new, body });
    }

    fn test(&mut self, form: FormId) -> Vec<Step> {
        let Description { steps, spans, .. } = self.resolve(form);
        // The ends of the disjunctions that a step is inside.
        let mut ends = Vec::new();
        for (position, (&step, &span)) in steps.iter().zip(&spans).enumerate() {
            ends.retain(|&end| end >= position);
            let problem = match step {
                Step::Effect(_) => Problem::new(span, "a condition cannot have a function or an inequation in it"),
                Step::Or(_) if ends.len() == MAX_DISJUNCTION_DEPTH as usize => too_deep(span),
                Step::Or(length) => {
                    ends.push(position + length as usize);
                    continue;
                }
                _ => continue,
            };
            self.problems.push(problem);
            return Vec::new();
        }
        steps
    }

    fn condition(&mut self, goal: &Goal, span: Span, steps: &mut Vec<Step>) {
        match *goal {
            Goal::All(ref goals) => goals.iter().for_each(|goal| self.condition(goal, span, steps)),
            Goal::Any(ref goals) => {
                let or = steps.len();
                steps.push(Step::Or(0));
                for goal in goals {
                    let disjunct = steps.len();
                    steps.push(Step::Disjunct(0));
                    self.condition(goal, span, steps);
                    steps[disjunct] = Step::Disjunct((steps.len() - disjunct - 1) as u32);
                }
                steps[or] = Step::Or((steps.len() - or - 1) as u32);
            }
            Goal::Unify(left, right) | Goal::Identical(left, right)
                if matches!(self.definitions.syntax.form(left), Form::Variable(_)) =>
            {
                let [Step::Variable(node)] = self.test(left)[..] else { return };
                steps.push(Step::Root(node));
                steps.extend(self.test(right));
                steps.push(Step::Leave);
            }
            _ => self.problems.push(
                Problem::new(span, "this is no condition that a goal can wait for")
                    .help("a condition is `Variable = Description`, or conditions that `,` and `;` join"),
            ),
        }
    }
}

fn too_deep(span: Span) -> Problem {
    Problem::new(span, format!("this is past the limit of {MAX_DISJUNCTION_DEPTH} levels of disjunctions"))
}
