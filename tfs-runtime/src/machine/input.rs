//! Queries that are made at run time, from text or from Rust values.

use super::{Desc, Error, Machine, Mistake, Structure};
use crate::cell::Addr;
use crate::engine::{Fault, Step};
use crate::grammar::Grammar;
use crate::signature::Signature;
use crate::strings::Strings;
use crate::syntax::{Description, FormId, Macros, Parser, Problem, Resolver, Span, Syntax};

/// Said of a feature that several types introduce, where nothing tells which is meant.
pub fn ambiguous_feature(signature: &Signature, step: Step) -> String {
    let Step::Enter(feature) = step else { unreachable!("only a feature can be ambiguous") };
    let types: Vec<_> = signature.introducers.row(feature).map(|ty| signature.types.get(ty)).collect();
    let name = signature.features.get(feature);
    format!("the feature `{name}` is introduced by `{}`, so name the type that is meant", types.join("` and by `"))
}

impl<G: Grammar> Machine<G> {
    /// Builds a query from its text: terms or descriptions, separated by commas.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a mistake in the text, and [`Error::Unsatisfiable`] if its parts clash.
    pub fn read(&mut self, text: &str) -> Result<Structure, Error> {
        let mut syntax = Syntax::default();
        let (query, roots) = parse_text(text, &mut syntax, |parser| parser.query())?;
        let description = resolve_text(self.engine.backend.signature(), &mut self.engine.strings, text, syntax, query)?;
        self.satisfy(&description.steps, roots, &|step| column(text, description.spans[step]))
    }

    /// Builds the most general structure that satisfies a description.
    ///
    /// # Errors
    /// [`Error::Unsatisfiable`] if its parts clash.
    pub fn build(&mut self, desc: impl Into<Desc<G>>) -> Result<Structure, Error> {
        let steps = desc.into().steps(self.engine.backend.signature(), &mut self.engine.strings);
        self.satisfy(&steps.map_err(|message| invalid(message, 0))?, 1, &|_| 0)
    }

    /// Builds a multi-rooted structure, such as the body of a rule. Tags reach across its roots.
    ///
    /// # Errors
    /// As for [`Machine::build`], and if there is no root.
    pub fn build_roots(&mut self, roots: impl IntoIterator<Item = Desc<G>>) -> Result<Structure, Error> {
        let (desc, count) = Desc::roots(roots.into_iter().collect()).map_err(|message| invalid(message, 0))?;
        let steps = desc.steps(self.engine.backend.signature(), &mut self.engine.strings);
        self.satisfy(&steps.map_err(|message| invalid(message, 0))?, count, &|_| 0)
    }

    fn satisfy(&mut self, steps: &[Step], roots: u32, column: &dyn Fn(usize) -> usize) -> Result<Structure, Error> {
        let mark = self.engine.heap.mark();
        let root = self.describe(steps, roots, column)?;
        if self.has_constraints_with_goals() {
            let failure = invalid("nothing satisfies this: its constraints have no solution".to_owned(), 0);
            self.meet_constraints_or_undo(root, mark, failure)?;
        }
        self.commit();
        Ok(self.resident(root, roots))
    }

    pub(super) fn describe_text(&mut self, text: &str, description: &Description, roots: u32) -> Result<Addr, Error> {
        self.describe(&description.steps, roots, &|step| column(text, description.spans[step]))
    }

    fn describe(&mut self, steps: &[Step], roots: u32, column: &dyn Fn(usize) -> usize) -> Result<Addr, Error> {
        self.check_room()?;
        let engine = &mut self.engine;
        let mark = engine.heap.mark();
        let root = engine.blank(roots);
        if engine.describe(root, steps.iter().copied()).and_then(|()| engine.settle(root)).is_some() {
            return Ok(root);
        }
        let error = match engine.fault.take() {
            Some(Fault::Limit(limit)) => limit.into(),
            Some(_) => {
                let step = engine.failed_step();
                invalid(ambiguous_feature(engine.signature(), steps[step]), column(step))
            }
            None => Error::Unsatisfiable(Box::new(engine.clash(root))),
        };
        engine.rollback(mark);
        Err(error)
    }
}

fn invalid(message: String, column: usize) -> Error {
    Error::Invalid(Box::new(Mistake { message, column }))
}

fn column(text: &str, span: Span) -> usize {
    text.get(..span.start as usize).map_or(1, |before| before.chars().count() + 1)
}

fn mistake(text: &str, problem: Problem) -> Error {
    let help = problem.help.map(|help| format!("; {help}")).unwrap_or_default();
    invalid(problem.message + &help, column(text, problem.span))
}

pub(super) fn parse_text<T>(
    text: &str,
    syntax: &mut Syntax,
    parse: impl FnOnce(&mut Parser) -> Result<T, Problem>,
) -> Result<T, Error> {
    if text.len() > crate::limit::MAX_TEXT_BYTES {
        return Err(invalid("the text is past the limit of 64 MB".to_owned(), 1));
    }
    parse(&mut Parser::new(text, 0, syntax)).map_err(|problem| mistake(text, problem))
}

pub(super) fn resolve_text(
    signature: &Signature,
    strings: &mut Strings,
    text: &str,
    mut syntax: Syntax,
    form: FormId,
) -> Result<Description, Error> {
    let mut macros = Macros::default();
    for definition in signature.macros.iter().filter(|_| text.contains('@')) {
        // A place in a macro is past the end of the text, and is reported as its start. A macro that needs the
        // grammar's own Prolog operators cannot be read here, and is unknown.
        if let Ok((name, body)) = Parser::new(definition, text.len() as u32 + 1, &mut syntax).macro_definition() {
            macros.entry(name).or_default().push(body);
        }
    }
    let description = Resolver::new(signature, &syntax, &macros, strings).resolve(form);
    description.map_err(|mut problems| mistake(text, problems.swap_remove(0)))
}
