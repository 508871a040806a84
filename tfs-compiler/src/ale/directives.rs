//! The Prolog directives that bear on a grammar. All others are for ALE's user interface, and are passed over.

use tfs_runtime::internal::{CLAUSE_PRIORITY, Form, FormId, Operators, Parser, Problem, Span, Syntax, prolog_term};

use super::kinds::skip_statement;
use super::prolog::parts;
use crate::definitions::Named;

const LOADERS: [&str; 5] = ["consult", "reconsult", "ensure_loaded", "compile", "include"];

#[derive(Default)]
pub struct Directive {
    pub files: Vec<Named>,
    pub lexical_rule_depth: Option<u32>,
    pub chain_length: Option<(u32, Span)>,
    pub completes_hierarchy: bool,
    /// Where it loads a file under a condition, which is not evaluated.
    pub conditional_load: Option<Span>,
}

/// Reads a directive, and declares its operators.
pub fn read_directive(parser: &mut Parser) -> Result<Directive, Problem> {
    if parser.advance().text == "?" {
        parser.advance();
    }
    let mut directive = Directive::default();
    // The forms are of no use afterwards, and names in them must not become strings of the grammar.
    let grammar = std::mem::take(parser.syntax);
    let term = prolog_term(parser, CLAUSE_PRIORITY).ok();
    let syntax = std::mem::replace(parser.syntax, grammar);
    skip_statement(parser);
    term.map_or(Ok(()), |term| directive.obey(&syntax, term, &mut parser.operators))?;
    Ok(directive)
}

impl Directive {
    fn obey(&mut self, syntax: &Syntax, goal: FormId, operators: &mut Operators) -> Result<(), Problem> {
        let Some((name, arguments)) = parts(syntax, goal) else {
            self.load(syntax, goal);
            return Ok(());
        };
        let text = |form| parts(syntax, form).map(|(text, _)| text).unwrap_or_default();
        let number = |form, what| {
            text(form)
                .parse()
                .map_err(|_| Problem::new(syntax.span(form), format!("the {what} must be a whole number")))
        };
        match (&*name, &arguments[..]) {
            (",", &[first, second]) => {
                self.obey(syntax, first, operators)?;
                self.obey(syntax, second, operators)?;
            }
            (";" | "->", &[first, second]) => {
                let mut branches = Directive::default();
                for branch in [first, second] {
                    branches.obey(syntax, branch, &mut Operators::default())?;
                }
                let load = branches.files.first().map(|file| file.span).or(branches.conditional_load);
                self.conditional_load = self.conditional_load.or(load);
            }
            ("complete_hierarchy", _) => self.completes_hierarchy = true,
            ("lex_rule_depth", &[depth]) => self.lexical_rule_depth = Some(number(depth, "depth")?),
            ("chain_length", &[length]) => self.chain_length = Some((number(length, "length")?, syntax.span(length))),
            ("op", &[priority, pattern, names]) => {
                // A mistaken declaration shows where its operator is used.
                for name in elements(syntax, names) {
                    text(priority)
                        .parse()
                        .ok()
                        .and_then(|priority| operators.declare(priority, &text(pattern), &text(name)));
                }
            }
            (loader, &[files]) if LOADERS.contains(&loader) => self.load(syntax, files),
            _ => {}
        }
        Ok(())
    }

    fn load(&mut self, syntax: &Syntax, files: FormId) {
        let named = |file| Some(Named { name: path(syntax, file)?, span: syntax.span(file) });
        self.files.extend(elements(syntax, files).into_iter().filter_map(named));
    }
}

/// The elements of a list, or else the term itself.
fn elements(syntax: &Syntax, term: FormId) -> Vec<FormId> {
    if let Form::List(elements, _) = syntax.form(term) { elements.clone() } else { vec![term] }
}

/// A name, or names that `/` joins. `library(lists)` and its like are Prolog's own files.
fn path(syntax: &Syntax, term: FormId) -> Option<Box<str>> {
    let mut names = Vec::new();
    let mut rest = Some(term);
    while let Some(mut last) = rest.take() {
        if let Form::Term(slash, parts) = syntax.form(last)
            && let (&[before, after], "/") = (&parts[..], &**slash)
        {
            rest = Some(before);
            last = after;
        }
        let (Form::Type(name) | Form::Text(name)) = syntax.form(last) else { return None };
        names.push(&**name);
    }
    names.reverse();
    Some(names.join("/").into())
}
