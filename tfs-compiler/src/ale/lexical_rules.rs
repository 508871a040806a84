//! Reads a lexical rule, and makes a Prolog clause of its `morphs`, from one list of letters to another.

use tfs_runtime::internal::{ARGUMENT_PRIORITY, Commas, Form, FormId, Parser, Problem, Span, Syntax, prolog_term};

use super::goals::read_goal;
use super::prolog::{PrologCode, atom, literal, parts};
use crate::clauses::{Clause, Goal, LexicalRule};

/// Patterns in one rule. Each is the else-branch of the one before.
const MAX_PATTERNS: usize = 10_000;

/// `name lex_rule Input **> Output if Goal morphs Patterns`, where `if Goal` may be missing.
pub fn read_lexical_rule(parser: &mut Parser, prolog: &mut PrologCode) -> Result<LexicalRule, Problem> {
    let (name, span) = parser.name("the rule's name")?;
    parser.advance();
    let input = parser.description(Commas::Conjoin)?;
    parser.expect("**>")?;
    let output = parser.description(Commas::Conjoin)?;
    let goal = if parser.eat_word("if") { read_goal(parser, prolog)? } else { Goal::TRUE };
    if !parser.eat_word("morphs") {
        return Err(parser.unexpected("`morphs`").help("`morphs X becomes X` leaves the word as it is"));
    }
    // No variable of the grammar has a space in its name.
    let words = ["old word", "new word"].map(|name| parser.syntax.add(Form::Variable(name.into()), span));
    let mut patterns = Vec::new();
    while patterns.is_empty() || parser.eat(",") {
        if patterns.len() == MAX_PATTERNS {
            return Err(Problem::new(parser.next.span, format!("this is past the limit of {MAX_PATTERNS} patterns")));
        }
        patterns.push(read_pattern(parser, prolog, words)?);
    }
    // The first pattern that matches wins with its first match. As in ALE, the last gives all its matches.
    let last = patterns.len() - 1;
    let commit = |(position, [matches, spells]): (usize, [Goal; 2])| {
        Goal::All(vec![matches, if position < last { Goal::Cut } else { Goal::TRUE }, spells])
    };
    let body = Goal::Any(patterns.into_iter().enumerate().map(commit).collect());
    let morphs = Clause { head: literal(parser.syntax, &name, span, &words), body, type_variable: None };
    Ok(LexicalRule { name, span, input, goal, output, morphs })
}

/// The goal that matches the old word, and the one that spells the new.
fn read_pattern(parser: &mut Parser, prolog: &mut PrologCode, [old, new]: [FormId; 2]) -> Result<[Goal; 2], Problem> {
    let before = prolog_term(parser, ARGUMENT_PRIORITY)?;
    if !parser.eat_word("becomes") {
        return Err(parser.unexpected("`becomes`"));
    }
    let after = prolog_term(parser, ARGUMENT_PRIORITY)?;
    let mut matches = vec![concatenation(parser.syntax, prolog, before, old)?];
    if parser.eat_word("when") {
        let condition = prolog_term(parser, ARGUMENT_PRIORITY)?;
        matches.push(Goal::Opaque(Box::new(prolog.goal(parser.syntax, condition)?)));
    }
    Ok([Goal::All(matches), concatenation(parser.syntax, prolog, after, new)?])
}

/// The goal that the pieces of a pattern make up `word`.
fn concatenation(syntax: &mut Syntax, prolog: &mut PrologCode, pattern: FormId, word: FormId) -> Result<Goal, Problem> {
    let span = syntax.span(pattern);
    match parts(syntax, pattern) {
        Some((name, pieces)) if &*name == "," && pieces.len() == 2 => {
            let rest = syntax.add(Form::Variable("_".into()), span);
            let front = letters(syntax, pieces[0], span)?;
            let split = prolog.call(syntax, "$append", span, &[front, rest, word]);
            Ok(Goal::All(vec![split, concatenation(syntax, prolog, pieces[1], rest)?]))
        }
        _ => {
            let last = letters(syntax, pattern, span)?;
            Ok(Goal::Unify(word, atom(syntax, last)))
        }
    }
}

fn letters(syntax: &mut Syntax, piece: FormId, span: Span) -> Result<FormId, Problem> {
    match syntax.form(piece).clone() {
        Form::Variable(_) | Form::List(..) => Ok(piece),
        Form::Type(text) | Form::Text(text) => {
            let letters = text.chars().map(|letter| syntax.add(Form::Type(letter.to_string().into()), span)).collect();
            Ok(syntax.add(Form::List(letters, None), span))
        }
        _ => Err(Problem::new(syntax.span(piece), "a piece of a pattern is a variable, a name or a list of letters")),
    }
}
