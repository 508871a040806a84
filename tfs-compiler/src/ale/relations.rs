//! Reads the statements that define relations: clauses, functions, and TRALE's `fun` and `forall`.

use tfs_runtime::internal::{Commas, Form, Kind, Parser, Problem};

use super::goals::{read_goal, read_literal};
use super::prolog::{PrologCode, literal};
use crate::clauses::{Clause, Clauses, Goal, Namespace};
use crate::diagnostic::Diagnostics;

/// `Head if Goal`.
pub fn read_clause(parser: &mut Parser, prolog: &mut PrologCode) -> Result<Clause, Problem> {
    let head = read_literal(parser, Namespace::Relation, "a predicate")?;
    parser.expect_word("if")?;
    Ok(Clause { head, body: read_goal(parser, prolog)?, type_variable: None })
}

/// `(Head if Goal) :- type(Variable)`.
pub fn read_clause_for_each_type(parser: &mut Parser, prolog: &mut PrologCode) -> Result<Clause, Problem> {
    parser.advance();
    let clause = read_clause(parser, prolog)?;
    parser.expect(")")?;
    parser.expect(":-")?;
    let (name, span, arguments) = parser.call("a Prolog goal")?;
    match (&*name, &Vec::from_iter(arguments.iter().map(|&argument| parser.syntax.form(argument)))[..]) {
        ("type", [Form::Variable(variable)]) => Ok(Clause { type_variable: Some(variable.clone()), ..clause }),
        _ => Err(Problem::new(span, format!("`{name}/{}` cannot make clauses", arguments.len()))
            .help("the only Prolog goal that can is `type(Variable)`")),
    }
}

/// `name(Arguments) +++> Result`.
pub fn read_function(parser: &mut Parser, clauses: &mut Clauses) -> Result<(), Problem> {
    let mut head = read_literal(parser, Namespace::Function, "a function")?;
    parser.advance();
    let arity = head.arguments.len();
    head.arguments.push(parser.description(Commas::Conjoin)?);
    clauses.functions.insert((head.name.clone(), arity), arity);
    clauses.clauses.push(Clause { head, body: Goal::TRUE, type_variable: None });
    Ok(())
}

/// `fun name(+, +, -)`, where `-` marks the result.
pub fn read_function_declaration(parser: &mut Parser, clauses: &mut Clauses) -> Result<(), Problem> {
    parser.advance();
    let (name, span) = parser.name("a predicate")?;
    parser.expect("(")?;
    let mut are_results = Vec::new();
    while are_results.is_empty() || parser.eat(",") {
        if !["+", "-"].contains(&&*parser.next.text) {
            return Err(parser.unexpected("`+` or `-`"));
        }
        are_results.push(parser.advance().text == "-");
    }
    parser.expect(")")?;
    let results = Vec::from_iter((0..are_results.len()).filter(|&position| are_results[position]));
    let [result] = results[..] else {
        return Err(Problem::new(span, "a function has one result").help("mark exactly one argument with `-`"));
    };
    clauses.functions.insert((name, are_results.len() - 1), result);
    Ok(())
}

/// `name forall Word ---> Sign do Goal`.
pub fn read_for_all(parser: &mut Parser, prolog: &mut PrologCode) -> Result<Clause, Problem> {
    let (name, span) = parser.name("a name")?;
    parser.advance();
    if !parser.ahead().token().is("--->") {
        return Err(Problem::new(parser.next.span, "`forall` ranges only over lexical entries")
            .help("write `name forall Word ---> Sign do Goal`, and put a rule's goals into the rule"));
    }
    let word = parser.advance();
    let form = if word.kind == Kind::Variable { Form::Variable } else { Form::Type };
    let word = parser.syntax.add(form(word.text.into()), word.span);
    parser.advance();
    let mut head = literal(parser.syntax, &name, span, &[word]);
    head.arguments.push(parser.description(Commas::Conjoin)?);
    parser.expect_word("do")?;
    Ok(Clause { head, body: read_goal(parser, prolog)?, type_variable: None })
}

/// Drops a `semantics` statement whose predicate has no clause. As in ALE, the grammar still parses.
pub fn check_semantics(Clauses { semantics, clauses, .. }: &mut Clauses, diagnostics: &mut Diagnostics) {
    let is_defined = |name: &str| {
        let mut heads = clauses.iter().map(|clause| &clause.head);
        heads.any(|head| head.namespace == Namespace::Relation && *head.name == *name && head.arguments.len() == 2)
    };
    if let Some((name, span)) = semantics.take_if(|(name, _)| !is_defined(name)) {
        let message = format!("the predicate `{name}/2` is not defined, so the grammar cannot generate");
        diagnostics.warning(Problem::new(span, message).help(format!("write as in `{name}(sem:S, S) if true.`")));
    }
}
