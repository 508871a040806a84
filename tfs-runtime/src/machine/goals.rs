//! Goals that are made at run time: a predicate on a structure, or a text.

use super::input::{parse_text, resolve_text};
use super::solutions::{Goal, Predicate, Solutions};
use super::{Error, Machine, Structure};
use crate::cell::{Addr, Cell};
use crate::grammar::Grammar;
use crate::limit::{Limit, MAX_WIDTH};
use crate::logic::{FIRST_LABEL, Label};
use crate::signature::Signature;
use crate::solver::put_alternatives;
use crate::syntax::{Form, FormId, Kind, Parser, Problem, Span, Syntax};

impl<G: Grammar> Machine<G> {
    /// Limits the calls of predicates in the search for each solution, which are 100 million by default.
    pub fn set_call_limit(&mut self, calls: u64) {
        self.call_limit = calls;
    }

    /// The solutions of a predicate on the roots of a structure. Each has the arguments as its roots, and the structure
    /// itself stays as it is.
    ///
    /// # Errors
    /// If the handle is stale, or the structure has the wrong number of roots.
    pub fn solve(&mut self, predicate: impl Predicate<G>, arguments: Structure) -> Result<Solutions<'_, G>, Error> {
        let (addr, found) = self.structures.get(arguments.0)?;
        let expected = arity(self.engine.signature().logic.predicates.get(predicate.index()));
        // No structure is without roots, so a predicate without arguments takes any.
        if expected != found && expected > 0 {
            return Err(Error::Roots { expected, found });
        }
        let calls = vec![(FIRST_LABEL + predicate.index(), expected)];
        let alternatives = self.alternatives_at(addr)?;
        let goal = Goal { calls, alternatives, roots: found, shown: 0..found, variables: Vec::new() };
        Ok(Solutions::new(&mut self.engine, goal, self.call_limit))
    }

    /// The solutions of calls that commas join, as in `append(X, Y, [a, b]), member(a, X)`. Each has the variables as
    /// its roots, but for those that start with `_`. Without variables, a solution is `bot`.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a mistake in the text, and [`Error::Unsatisfiable`] if the arguments clash.
    pub fn solve_text(&mut self, text: &str) -> Result<Solutions<'_, G>, Error> {
        let mut syntax = Syntax::default();
        let signature = self.engine.backend.signature();
        let (calls, mut roots) = parse_text(text, &mut syntax, |parser| read_calls(signature, parser))?;
        let first = roots.len() as u32;
        let mut variables = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for (id, (form, _)) in (0..).zip(syntax.forms()) {
            if let Form::Variable(name) = form
                && !name.starts_with('_')
                && seen.insert(name)
            {
                variables.push(name.to_string());
                roots.push(id);
            }
        }
        let shown = first..roots.len() as u32;
        if roots.is_empty() {
            roots.push(syntax.add(Form::Variable("_".into()), Span::default()));
        }
        let count = roots.len() as u32;
        let form = syntax.combine(roots, Form::Roots);
        let description = resolve_text(signature, &mut self.engine.strings, text, syntax, form)?;
        let mark = self.engine.heap.mark();
        let root = self.describe_text(text, &description, count)?;
        let alternatives = self.alternatives_at(root);
        self.engine.rollback(mark);
        let goal = Goal { calls, alternatives: alternatives?, roots: count, shown, variables };
        Ok(Solutions::new(&mut self.engine, goal, self.call_limit))
    }

    fn alternatives_at(&mut self, root: Addr) -> Result<Vec<Vec<Cell>>, Limit> {
        self.check_room()?;
        self.engine.alternatives(root)
    }

    /// Makes a result meet the constraints that only the solver can run. It becomes the disjunction of their solutions.
    #[cold]
    pub(super) fn meet_constraints(&mut self, root: Addr) -> Result<Option<()>, Error> {
        let alternatives = self.alternatives_at(root)?;
        let goal = Goal { calls: Vec::new(), alternatives, roots: 1, shown: 0..1, variables: Vec::new() };
        let mut solutions = Solutions::new(&mut self.engine, goal, self.call_limit);
        let mut blocks = Vec::new();
        while let Some(block) = solutions.next_block()? {
            if blocks.len() == MAX_WIDTH as usize {
                return Err(Limit::Disjunction.into());
            }
            blocks.push(block);
        }
        drop(solutions);
        let or = put_alternatives(&mut self.engine.heap, &blocks);
        Ok(or.and_then(|or| self.engine.unify(or, root)).and_then(|()| self.engine.settle(root)))
    }
}

fn arity(predicate: &str) -> u32 {
    predicate.rsplit('/').next().and_then(|arity| arity.parse().ok()).expect("a predicate is named with its arity")
}

/// The label and the arity of each call, and all their arguments.
type Calls = (Vec<(Label, u32)>, Vec<FormId>);

fn read_calls(signature: &Signature, parser: &mut Parser) -> Result<Calls, Problem> {
    let (mut calls, mut roots) = (Vec::new(), Vec::new());
    while calls.is_empty() || parser.eat(",") {
        let (name, span, arguments) = parser.call("a predicate")?;
        let (name, known) = (format!("{name}/{}", arguments.len()), &signature.logic.predicates);
        let predicate = known.find(&name).ok_or_else(|| Problem::unknown(span, "predicate", &name, known.iter()))?;
        calls.push((FIRST_LABEL + predicate, arguments.len() as u32));
        roots.extend(arguments);
    }
    parser.eat(".");
    if parser.next.kind == Kind::End {
        Ok((calls, roots))
    } else {
        Err(parser.unexpected("`,` or the end of the goal"))
    }
}
