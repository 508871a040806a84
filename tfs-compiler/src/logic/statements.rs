//! Makes a predicate of each statement that the solver runs: clauses, constraints, rules, entries and lexical rules.

use tfs_runtime::internal::{Form, Label, MAX_ARGUMENTS, Problem, Span, Strings, TypeId};

use super::constraints::type_of;
use super::lowering::Lowering;
use super::predicates::Predicates;
use super::program::{Operation, Variable};
use crate::clauses::{Clause, Constraint, LexicalRule};
use crate::definitions::{Instance, Statement};
use crate::diagnostic::Diagnostics;
use crate::workbench::Workbench;

pub struct Compiler<'a, 'd> {
    pub bench: &'a Workbench<'d>,
    pub predicates: Predicates<'d>,
    pub diagnostics: &'a mut Diagnostics,
}

impl<'d> Compiler<'_, 'd> {
    /// Adds the clause that `lower` makes, which returns its parameters.
    pub fn add_clause(
        &mut self,
        predicate: Label,
        span: Span,
        lower: impl FnOnce(&mut Lowering<'_, 'd>) -> Vec<Variable>,
    ) {
        if self.diagnostics.is_full() {
            return;
        }
        let (definitions, signature) = (self.bench.definitions, self.bench.engine.signature());
        let mut strings = Strings::default();
        let mut lowering = Lowering {
            resolver: definitions.resolver(signature, &mut strings),
            signature,
            definitions,
            predicates: &mut self.predicates,
            operations: Vec::new(),
            steps: 0,
            problems: Vec::new(),
        };
        let parameters = lower(&mut lowering);
        let Lowering { resolver, operations, steps, mut problems, .. } = lowering;
        problems.extend(resolver.finish().err().into_iter().flatten());
        if self.predicates.program.add_clause(predicate, parameters, operations).is_none() {
            let message = format!("this is past the limit of {MAX_ARGUMENTS} arguments, or variables of a disjunction");
            problems.push(Problem::new(span, message));
        }
        self.bench.count_steps(steps, span, self.diagnostics);
        problems.into_iter().for_each(|problem| _ = self.diagnostics.error(problem));
    }

    pub fn predicate(
        &mut self,
        owner: String,
        span: Span,
        lower: impl FnOnce(&mut Lowering<'_, 'd>) -> Vec<Variable>,
    ) -> Label {
        let label = self.predicates.program.declare(owner);
        self.add_clause(label, span, lower);
        label
    }

    /// Compiles the predicates that have been called, and those that they call.
    pub fn called_predicates(&mut self) {
        let type_names = &self.bench.definitions.clauses.type_names;
        while let Some((label, clauses)) = self.predicates.pending.pop() {
            for clause in clauses {
                let Some(variable) = &clause.type_variable else {
                    self.add_clause(label, clause.head.span, |lowering| lowering.clause(clause));
                    continue;
                };
                for &name in type_names {
                    self.add_clause(label, clause.head.span, |lowering| {
                        lowering.resolver.substitute(variable, name);
                        lowering.clause(clause)
                    });
                }
            }
        }
    }

    /// A predicate on a node of the type that is returned with it.
    pub fn constraint(&mut self, constraint: &Constraint) -> Option<(TypeId, Label)> {
        let (definitions, signature) = (self.bench.definitions, self.bench.engine.signature());
        let &Constraint { antecedent, consequent, ref goal, .. } = constraint;
        let is_type = matches!(definitions.syntax.form(antecedent), Form::Type(_));
        let is_error = !(is_type && definitions.is_tolerant);
        let ty = type_of(definitions, signature, constraint)
            .map_err(|problems| problems.into_iter().for_each(|problem| _ = self.diagnostics.report(is_error, problem)))
            .ok()?;
        let owner = format!("a constraint on `{}`", signature.types.get(ty));
        let label = self.predicate(owner, definitions.syntax.span(antecedent), |lowering| {
            let node = lowering.variable();
            let enforce = |lowering: &mut Lowering| {
                lowering.describe(node, consequent);
                lowering.opaque(goal);
            };
            if is_type {
                enforce(lowering)
            } else {
                lowering.when(node, antecedent, enforce)
            }
            vec![node]
        });
        Some((ty, label))
    }

    /// A predicate on the mother, who is described last.
    pub fn rule(&mut self, rule: &Statement) -> Label {
        let Statement { name, roots, lists, goals, .. } = rule;
        let owner = format!("the rule `{}`", name.name);
        let list = self.list_of_daughters(rule, |element, daughter| {
            vec![Operation::Daughter(daughter), Operation::Unify(element, daughter)]
        });
        self.predicate(owner, name.span, |lowering| {
            let mut node = 0;
            for (position, &form) in roots.iter().enumerate() {
                for own in goals.iter().filter(|own| own.position == position) {
                    lowering.opaque(&own.goal);
                }
                node = lowering.variable();
                let is_list = lists.get(position).copied();
                lowering.operations.extend((is_list == Some(false)).then_some(Operation::Daughter(node)));
                lowering.describe(node, form);
                if let (Some(list), Some(true)) = (list, is_list) {
                    lowering.operations.push(Operation::Call(list, vec![node]));
                }
            }
            vec![node]
        })
    }

    /// The predicate of a rule's `cats>`, if it has one. `find` makes a daughter of an element, and has a variable to
    /// spare. In a rule with goals, a list whose end is open fails, as in ALE.
    pub fn list_of_daughters(
        &mut self,
        rule: &Statement,
        find: fn(Variable, Variable) -> Vec<Operation>,
    ) -> Option<Label> {
        if !rule.lists.contains(&true) {
            return None;
        }
        let must_be_closed = !rule.goals.is_empty();
        let signature = self.bench.engine.signature();
        let (head, tail) = (signature.features.find("hd")?, signature.features.find("tl")?);
        let (empty, non_empty) = (signature.types.find("e_list")?, signature.introducers.row(head).next()?);
        let program = &mut self.predicates.program;
        let label = program.declare(format!("the rule `{}`", rule.name.name));
        let [list, first, rest, daughter] = [0, 1, 2, 3];
        let has = |ty| if must_be_closed { Operation::HasType(list, ty) } else { Operation::Type(list, ty) };
        program.add_clause(label, vec![list], vec![has(empty)])?;
        let mut operations = vec![
            has(non_empty),
            Operation::Arc { node: list, feature: head, value: first },
            Operation::Arc { node: list, feature: tail, value: rest },
        ];
        operations.extend(find(first, daughter));
        operations.push(Operation::Call(label, vec![rest]));
        program.add_clause(label, vec![list], operations)?;
        Some(label)
    }

    /// A predicate on the structure of an entry, an empty category or a root.
    pub fn instance(&mut self, kind: &str, Instance { name, form }: &Instance) -> Label {
        let goal = self.bench.definitions.clauses.entry_goals.get(form);
        self.predicate(format!("{kind} `{}`", name.name), name.span, |lowering| {
            let node = lowering.node(*form);
            goal.into_iter().for_each(|goal| lowering.opaque(goal));
            vec![node]
        })
    }

    /// The predicate from the input to the output, and the one from the old word to the new.
    pub fn lexical_rule(&mut self, rule: &LexicalRule) -> [Label; 2] {
        let structures = self.predicate(format!("the lexical rule `{}`", rule.name), rule.span, |lowering| {
            let input = lowering.node(rule.input);
            lowering.opaque(&rule.goal);
            vec![input, lowering.node(rule.output)]
        });
        [structures, self.named_clause("the `morphs` of", &rule.morphs)]
    }

    pub fn named_clause(&mut self, kind: &str, clause: &Clause) -> Label {
        self.predicate(format!("{kind} `{}`", clause.head.name), clause.head.span, |lowering| lowering.clause(clause))
    }
}
