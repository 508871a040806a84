//! Plain Prolog, as `prolog(Goal)` and the `when` of `morphs` call it. It becomes clauses on `a_` atoms.
//!
//! A grammar's files hold much Prolog that is for ALE's user interface, so a clause is read only once a goal names it.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_runtime::internal::{
    CLAUSE_PRIORITY, Form, FormId, Kind, Operators, Parser, Problem, Span, Syntax, prolog_term,
};

use super::kinds::skip_statement;
use crate::clauses::{Clause, Goal, Literal, Namespace};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

const LIBRARY: &str = include_str!("library.pl");

#[derive(Default)]
pub struct PrologCode {
    /// The places of the grammar's clauses, by their names.
    texts: FxHashMap<Box<str>, Vec<Span>>,
    /// The clauses of strict files, which are errors unless a goal names them.
    strict: Vec<(Box<str>, Problem)>,
    called: FxHashSet<Box<str>>,
    unread: Vec<Box<str>>,
    pub is_used: bool,
}

impl PrologCode {
    /// Notes a clause. `if_unused` is what to say if no goal needs it.
    pub fn add(&mut self, name: &str, span: Span, if_unused: Option<Problem>) {
        self.texts.entry(name.into()).or_default().push(span);
        self.strict.extend(if_unused.map(|problem| (name.into(), problem)));
    }

    pub fn call(&mut self, syntax: &mut Syntax, name: &str, span: Span, arguments: &[FormId]) -> Goal {
        if self.called.insert(name.into()) {
            self.unread.push(name.into());
        }
        self.is_used = true;
        Goal::Call(literal(syntax, name, span, arguments))
    }

    pub fn goal(&mut self, syntax: &mut Syntax, term: FormId) -> Result<Goal, Problem> {
        self.is_used = true;
        let span = syntax.span(term);
        let (name, arguments) = parts(syntax, term).ok_or_else(|| {
            Problem::new(span, "a Prolog goal must have a name").help("a goal in a variable cannot be called")
        })?;
        let branches = |form| parts(syntax, form).filter(|(name, parts)| &**name == "->" && parts.len() == 2);
        Ok(match (&*name, &arguments[..]) {
            ("true", []) => Goal::TRUE,
            ("fail" | "false", []) => Goal::FAIL,
            ("!", []) => Goal::Cut,
            (",", &[a, b]) => Goal::All(vec![self.goal(syntax, a)?, self.goal(syntax, b)?]),
            (";", &[a, b]) => match (branches(a), self.goal(syntax, b)?) {
                (Some((_, parts)), otherwise) => self.branches(syntax, [parts[0], parts[1]], otherwise)?,
                (None, second) => Goal::Any(vec![self.goal(syntax, a)?, second]),
            },
            ("->", &[a, b]) => self.branches(syntax, [a, b], Goal::FAIL)?,
            ("\\+" | "not", &[a]) => self.goal(syntax, a)?.negated(),
            ("=", &[a, b]) => Goal::Unify(atom(syntax, a), atom(syntax, b)),
            ("\\=", &[a, b]) => Goal::Unify(atom(syntax, a), atom(syntax, b)).negated(),
            ("==", &[a, b]) => Goal::Identical(atom(syntax, a), atom(syntax, b)),
            ("\\==", &[a, b]) => Goal::Identical(atom(syntax, a), atom(syntax, b)).negated(),
            ("nonvar", &[a]) => Goal::IsBound(atom(syntax, a)),
            ("var", &[a]) => Goal::IsBound(atom(syntax, a)).negated(),
            _ => self.call(syntax, &name, span, &arguments),
        })
    }

    fn branches(&mut self, syntax: &mut Syntax, parts: [FormId; 2], otherwise: Goal) -> Result<Goal, Problem> {
        Ok(Goal::If(Box::new([self.goal(syntax, parts[0])?, self.goal(syntax, parts[1])?, otherwise])))
    }

    /// Reads the clauses that goals can reach. The grammar's own predicates hide those of the library.
    pub fn finish(
        mut self,
        syntax: &mut Syntax,
        operators: &Operators,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Clause> {
        let library = if self.unread.is_empty() { Vec::new() } else { library(sources) };
        let mut clauses = Vec::new();
        while let Some(name) = self.unread.pop() {
            let mut own_arities = FxHashSet::default();
            let own = self.texts.remove(&name).unwrap_or_default().into_iter().map(|span| (span, true));
            let given = library.iter().filter(|(known, _)| *known == name).map(|&(_, span)| (span, false));
            for (span, is_own) in own.chain(given) {
                let mut parser = Parser::new(sources.text(span), span.start, syntax);
                parser.operators = if is_own { operators.clone() } else { Operators::default() };
                let Ok(clause) = self.clause(&mut parser).map_err(|problem| diagnostics.error(problem)) else {
                    continue;
                };
                let arity = clause.head.arguments.len();
                own_arities.extend(is_own.then_some(arity));
                if is_own || !own_arities.contains(&arity) {
                    clauses.push(clause);
                }
            }
        }
        for (_, problem) in self.strict.into_iter().filter(|(name, _)| !self.called.contains(name)) {
            diagnostics.error(problem);
        }
        clauses
    }

    fn clause(&mut self, parser: &mut Parser) -> Result<Clause, Problem> {
        let term = prolog_term(parser, CLAUSE_PRIORITY)?;
        if parser.next.kind != Kind::End {
            return Err(parser.unexpected("an operator or the end of the Prolog clause"));
        }
        let syntax = &mut *parser.syntax;
        let (head, body) = match parts(syntax, term) {
            Some((name, parts)) if &*name == ":-" && parts.len() == 2 => (parts[0], self.goal(syntax, parts[1])?),
            _ => (term, Goal::TRUE),
        };
        let span = syntax.span(head);
        let (name, arguments) = parts(syntax, head)
            .filter(|(name, _)| &**name != "-->")
            .ok_or_else(|| Problem::new(span, "a Prolog clause must have the form `Head` or `Head :- Body`"))?;
        Ok(Clause { head: literal(syntax, &name, span, &arguments), body, type_variable: None })
    }
}

/// Whether the next statement is a term of Prolog's operators alone.
pub fn is_prolog_term(parser: &Parser) -> bool {
    let mut syntax = Syntax::default();
    let mut trial = Parser::new(parser.rest(), parser.next.span.start, &mut syntax);
    trial.operators = parser.operators.clone();
    prolog_term(&mut trial, CLAUSE_PRIORITY).is_ok() && trial.next.is(".")
}

/// The name and the place of each clause of the library.
fn library(sources: &mut Sources) -> Vec<(Box<str>, Span)> {
    let (text, base) = sources.add(Path::new("(Prolog library)"), LIBRARY, false);
    let mut syntax = Syntax::default();
    let mut parser = Parser::new(&text, base, &mut syntax);
    let mut clauses = Vec::new();
    while parser.next.kind != Kind::End {
        let first = parser.advance();
        skip_statement(&mut parser);
        clauses.push((first.text.into(), first.span.to(parser.last)));
        parser.advance();
    }
    clauses
}

/// The name and the arguments of a constant or a compound.
pub fn parts(syntax: &Syntax, term: FormId) -> Option<(Box<str>, Vec<FormId>)> {
    match syntax.form(term) {
        Form::Type(name) => Some((name.clone(), Vec::new())),
        Form::Term(name, arguments) => Some((name.clone(), arguments.clone())),
        _ => None,
    }
}

/// The description of a Prolog term. A bare variable may stand for any structure.
pub fn atom(syntax: &mut Syntax, term: FormId) -> FormId {
    if let Form::Variable(_) = syntax.form(term) { term } else { syntax.add(Form::Atom(term), syntax.span(term)) }
}

pub fn literal(syntax: &mut Syntax, name: &str, span: Span, arguments: &[FormId]) -> Literal {
    let arguments = arguments.iter().map(|&argument| atom(syntax, argument)).collect();
    Literal { namespace: Namespace::Prolog, name: name.into(), span, arguments }
}
