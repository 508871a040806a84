//! A caller's structure in the form that a search begins with.

use super::input::{parse_text, resolve_text};
use super::{Desc, Error, Machine, Structure};
use crate::cell::Cell;
use crate::engine::{Backend, Engine};
use crate::grammar::Grammar;
use crate::strings::Strings;
use crate::syntax::{Commas, FormId, Kind, Parser, Problem, Syntax};
use crate::term::Term;

/// The disjunction-free alternatives of a structure with one root.
#[derive(Debug)]
pub struct Alternatives {
    /// A block for each, whose arcs count from 0.
    pub blocks: Vec<Vec<Cell>>,
    /// Those of their strings that the grammar lacks.
    pub strings: Strings,
}

impl Alternatives {
    /// Reads a query. No goal runs.
    pub fn of_query<G: Grammar>(grammar: &G, text: &str) -> Result<Alternatives, Error> {
        Alternatives::read(grammar, text, |parser| parser.query())
    }

    /// Reads a description, in which a comma is a conjunction. No goal runs.
    pub fn of_description<G: Grammar>(grammar: &G, text: &str) -> Result<Alternatives, Error> {
        Alternatives::read(grammar, text, |parser| {
            let form = parser.description(Commas::Conjoin)?;
            parser.eat(".");
            if parser.next.kind != Kind::End {
                return Err(parser.unexpected("`,` or the end of the description"));
            }
            Ok((form, 1))
        })
    }

    /// Takes a term of the same grammar.
    pub fn of_term<G: Grammar>(grammar: &G, term: &Term<G>) -> Result<Alternatives, Error> {
        Alternatives::made_by(grammar, |machine| machine.load(term))
    }

    /// Builds the most general structure that satisfies a description.
    pub fn of_desc<G: Grammar>(grammar: &G, desc: Desc<G>) -> Result<Alternatives, Error> {
        Alternatives::made_by(grammar, |machine| machine.build(desc))
    }

    /// The blocks, with their strings numbered as an engine numbers them.
    pub fn adopted_by<B: Backend>(&self, engine: &mut Engine<B>) -> Vec<Vec<Cell>> {
        let mut blocks = self.blocks.clone();
        for block in &mut blocks {
            engine.strings.adopt(engine.backend.signature(), &self.strings, block);
        }
        blocks
    }

    fn read<G: Grammar>(
        grammar: &G,
        text: &str,
        parse: fn(&mut Parser) -> Result<(FormId, u32), Problem>,
    ) -> Result<Alternatives, Error> {
        let mut syntax = Syntax::default();
        let (form, roots) = parse_text(text, &mut syntax, parse)?;
        Alternatives::made_by(grammar, |machine| {
            let description = resolve_text(grammar.signature(), &mut machine.engine.strings, text, syntax, form)?;
            let root = machine.describe_text(text, &description, roots)?;
            Ok(machine.resident(root, roots))
        })
    }

    fn made_by<G: Grammar>(
        grammar: &G,
        make: impl FnOnce(&mut Machine<G>) -> Result<Structure, Error>,
    ) -> Result<Alternatives, Error> {
        let mut machine = Machine::new(grammar.clone());
        let structure = make(&mut machine)?;
        let (root, found) = machine.structures.get(structure.0)?;
        if found > 1 {
            return Err(Error::Roots { expected: 1, found });
        }
        Ok(Alternatives { blocks: machine.engine.alternatives(root)?, strings: machine.engine.strings })
    }
}
