//! Clauses as operations on variables. A disjunction or a waiting goal becomes a predicate of its own here, so that a
//! finished clause is one straight line.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{FAIL, FIRST_LABEL, FeatureId, Label, MAX_ARGUMENTS, Step, TypeId};

pub type Variable = u32;

/// A variable that no earlier operation has named is a new node.
#[derive(Clone, Debug)]
pub enum Operation {
    Type(Variable, TypeId),
    /// `value` is new.
    Arc {
        node: Variable,
        feature: FeatureId,
        value: Variable,
    },
    Unify(Variable, Variable),
    Call(Label, Vec<Variable>),
    /// The variable stands for the choice points from before this clause, which [`Operation::Cut`] leaves.
    Level(Variable),
    Cut(Variable),
    HasType(Variable, TypeId),
    Identical(Variable, Variable),
    /// The variable is new, and is the next daughter of a rule.
    Daughter(Variable),
    Wait {
        condition: u32,
        arguments: Vec<Variable>,
    },
    /// Not in a finished clause.
    Either(Vec<Vec<Operation>>),
    /// Not in a finished clause. The steps' roots and variables are variables, and bind those from `first_new` on.
    When {
        condition: Vec<Step>,
        first_new: Variable,
        body: Vec<Operation>,
    },
}

impl Operation {
    pub const FAIL: Operation = Operation::Call(FAIL, Vec::new());

    fn count_variables(&self, counts: &mut Counts) {
        let mut count = |variables: &[Variable]| variables.iter().for_each(|&own| *counts.entry(own).or_default() += 1);
        match *self {
            Self::Type(a, _) | Self::Level(a) | Self::Cut(a) | Self::HasType(a, _) | Self::Daughter(a) => count(&[a]),
            Self::Arc { node: a, value: b, .. } | Self::Unify(a, b) | Self::Identical(a, b) => count(&[a, b]),
            Self::Call(_, ref arguments) | Self::Wait { ref arguments, .. } => count(arguments),
            Self::Either(ref branches) => branches.iter().flatten().for_each(|inner| inner.count_variables(counts)),
            Self::When { ref condition, ref body, .. } => {
                count(&variables_of(condition));
                body.iter().for_each(|inner| inner.count_variables(counts));
            }
        }
    }
}

/// How often each variable occurs.
type Counts = std::collections::BTreeMap<Variable, u32>;

fn variables_of(condition: &[Step]) -> Vec<Variable> {
    let variable = |step: &Step| if let Step::Root(own) | Step::Variable(own) = *step { Some(own) } else { None };
    condition.iter().filter_map(variable).collect()
}

#[derive(Debug)]
pub struct Clause {
    pub parameters: Vec<Variable>,
    pub operations: Vec<Operation>,
}

/// Without clauses, it is an error to call.
#[derive(Debug)]
pub struct Predicate {
    pub owner: u32,
    pub clauses: Vec<Clause>,
}

#[derive(Default)]
pub struct Program {
    /// In the order of their labels.
    pub predicates: Vec<Predicate>,
    pub owners: Vec<String>,
    /// The rows of `Logic::conditions`.
    pub conditions: Vec<Vec<u32>>,
    condition_numbers: FxHashMap<Vec<u32>, u32>,
}

impl Program {
    /// A predicate without clauses yet. Messages call it `owner`.
    pub fn declare(&mut self, owner: String) -> Label {
        self.owners.push(owner);
        self.declare_for(self.owners.len() as u32 - 1)
    }

    fn declare_for(&mut self, owner: u32) -> Label {
        self.predicates.push(Predicate { owner, clauses: Vec::new() });
        FIRST_LABEL + self.predicates.len() as Label - 1
    }

    /// Fails if the clause, or a predicate that is made of a part of it, has too many arguments.
    pub fn add_clause(
        &mut self,
        predicate: Label,
        parameters: Vec<Variable>,
        operations: Vec<Operation>,
    ) -> Option<()> {
        (parameters.len() <= MAX_ARGUMENTS).then_some(())?;
        let position = (predicate - FIRST_LABEL) as usize;
        let mut counts = Counts::from_iter(parameters.iter().map(|&parameter| (parameter, 1)));
        operations.iter().for_each(|operation| operation.count_variables(&mut counts));
        let owner = self.predicates[position].owner;
        let operations = operations.into_iter().map(|operation| self.flatten(operation, owner, &counts));
        let clause = Clause { parameters, operations: operations.collect::<Option<_>>()? };
        self.predicates[position].clauses.push(clause);
        Some(())
    }

    fn flatten(&mut self, operation: Operation, owner: u32, in_clause: &Counts) -> Option<Operation> {
        let mut inside = Counts::new();
        if let Operation::Either(_) | Operation::When { .. } = operation {
            operation.count_variables(&mut inside);
        }
        let shared = inside.iter().filter(|(own, count)| in_clause[own] > **count).map(|(&own, _)| own);
        let mut arguments = Vec::from_iter(shared);
        match operation {
            Operation::Either(branches) => {
                let predicate = self.declare_for(owner);
                branches.into_iter().try_for_each(|branch| self.add_clause(predicate, arguments.clone(), branch))?;
                Some(Operation::Call(predicate, arguments))
            }
            Operation::When { condition, first_new, body } => {
                arguments.extend(variables_of(&condition));
                arguments.sort_unstable();
                arguments.dedup();
                let only_fails = body.iter().all(|own| matches!(own, Operation::Level(_) | Operation::Call(FAIL, _)))
                    && matches!(body.last(), Some(Operation::Call(..)));
                let goal = if only_fails { FAIL } else { self.declare_for(owner) };
                if !only_fails {
                    self.add_clause(goal, arguments.clone(), body)?;
                }
                (arguments.len() <= MAX_ARGUMENTS).then_some(())?;
                Some(Operation::Wait { condition: self.condition(goal, &condition, first_new, &arguments), arguments })
            }
            Operation::Call(_, ref arguments) if arguments.len() > MAX_ARGUMENTS => None,
            other => Some(other),
        }
    }

    fn condition(&mut self, goal: Label, steps: &[Step], first_new: Variable, arguments: &[Variable]) -> u32 {
        let position = |variable: Variable| arguments.partition_point(|&argument| argument < variable) as u32;
        let encoded = steps.iter().map(|&step| match step {
            Step::Root(variable) => Step::Root(position(variable)).encode(),
            Step::Variable(variable) => Step::Variable(position(variable)).encode(),
            _ => step.encode(),
        });
        let row = [goal, arguments.len() as u32, position(first_new)].into_iter().chain(encoded).collect();
        *self.condition_numbers.entry(row).or_insert_with_key(|row| {
            self.conditions.push(row.clone());
            self.conditions.len() as u32 - 1
        })
    }
}
