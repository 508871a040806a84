//! Gives predicates their labels as calls name them, and reports the calls of those that no clause defines.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Label, Problem, Span, nearest};

use super::program::{Operation, Program, Variable};
use crate::clauses::{Clause, Literal, Namespace};
use crate::definitions::Definitions;
use crate::diagnostic::Diagnostics;

const BUILT_INS: &str = "the built-in ones are `append`, `member`, `memberchk`, `select`, `reverse`, `=..`, `=`, \
                         `\\=`, `==`, `\\==`, `var`, `nonvar` and Prolog's control";

type Name = (Namespace, Box<str>, usize);

fn name_of(literal: &Literal) -> Name {
    (literal.namespace, literal.name.clone(), literal.arguments.len())
}

pub struct Predicates<'d> {
    pub program: Program,
    /// `name/arity` of the predicates that can be called from outside, which have the first labels.
    pub public: Vec<String>,
    definitions: &'d Definitions,
    labels: FxHashMap<Name, Label>,
    /// The clauses of the predicates that nothing has called yet.
    uncalled: FxHashMap<Name, Vec<&'d Clause>>,
    /// The predicates that are called, and whose clauses have yet to be compiled.
    pub pending: Vec<(Label, Vec<&'d Clause>)>,
    undefined_calls: Vec<(Name, Span)>,
    undefined: rustc_hash::FxHashSet<Label>,
}

impl<'d> Predicates<'d> {
    pub fn new(definitions: &'d Definitions) -> Self {
        let mut predicates = Predicates {
            program: Program::default(),
            public: Vec::new(),
            definitions,
            labels: FxHashMap::default(),
            uncalled: FxHashMap::default(),
            pending: Vec::new(),
            undefined_calls: Vec::new(),
            undefined: Default::default(),
        };
        for clause in &definitions.clauses.clauses {
            let name = name_of(&clause.head);
            if name.0 == Namespace::Relation && !predicates.labels.contains_key(&name) {
                predicates.public.push(format!("{}/{}", name.1, name.2));
                predicates.label(&name);
            }
            predicates.uncalled.entry(name).or_default().push(clause);
        }
        predicates
    }

    fn label(&mut self, name: &Name) -> Label {
        *self.labels.entry(name.clone()).or_insert_with(|| self.program.declare(describe(name)))
    }

    fn call(&mut self, name: Name, span: Span) -> Label {
        let is_new = !self.labels.contains_key(&name);
        let label = self.label(&name);
        if let Some(clauses) = self.uncalled.remove(&name) {
            self.pending.push((label, clauses));
        } else if is_new || self.undefined.contains(&label) {
            self.undefined.insert(label);
            self.undefined_calls.push((name, span));
        }
        label
    }

    pub fn called(&mut self, literal: &Literal) -> Label {
        self.call(name_of(literal), literal.span)
    }

    /// The label of a predicate that `if` defines.
    pub fn relation(&mut self, name: &str, arity: usize, span: Span) -> Label {
        self.call((Namespace::Relation, name.into(), arity), span)
    }

    /// The call of a function, which is a relation if TRALE's `fun` has declared it.
    pub fn apply(&mut self, function: &str, span: Span, arguments: &[Variable], result: Variable) -> Operation {
        let position = self.definitions.clauses.functions[&(function.into(), arguments.len())];
        let arguments = [&arguments[..position], &[result], &arguments[position..]].concat();
        let mut name = (Namespace::Function, function.into(), arguments.len());
        if !self.labels.contains_key(&name) && !self.uncalled.contains_key(&name) {
            name.0 = Namespace::Relation;
        }
        Operation::Call(self.call(name, span), arguments)
    }

    /// Makes pending what only a goal from outside can call, and the functions that are not used.
    pub fn call_the_rest(&mut self) {
        for clause in
            self.definitions.clauses.clauses.iter().filter(|clause| clause.head.namespace != Namespace::Prolog)
        {
            self.called(&clause.head);
        }
    }

    /// ALE lets a call of an undefined predicate be, until it is reached. But if the grammar proper `needs` a built-in
    /// of Prolog's that is missing here, it cannot work.
    pub fn report_undefined(&mut self, needs: bool, diagnostics: &mut Diagnostics) {
        for (name, span) in self.undefined_calls.drain(..) {
            let is_prolog = name.0 == Namespace::Prolog;
            let own = format!("{}/{}", name.1, name.2);
            let help = match nearest(&own, self.public.iter().map(String::as_str)).first() {
                _ if is_prolog => BUILT_INS.to_owned(),
                Some(near) => format!("did you mean `{near}`?"),
                None => "define it with `Head if Goal`".to_owned(),
            };
            let problem = Problem::new(span, format!("{} is not defined", describe(&name))).help(help);
            diagnostics.report(!self.definitions.is_tolerant || is_prolog && needs, problem);
        }
    }
}

fn describe((namespace, name, arity): &Name) -> String {
    match namespace {
        Namespace::Relation => format!("the predicate `{name}/{arity}`"),
        Namespace::Function => format!("the function `{name}/{}`", arity - 1),
        Namespace::Prolog => format!("the Prolog predicate `{name}/{arity}`"),
    }
}
