//! The parser as programs use it.

use std::fmt;

use tfs_runtime::Term;
use tfs_runtime::internal::Census;

use crate::explain::{self, ChartView, Explanation};
use crate::forest::Roots;
use crate::given::{Token, lattice_of};
use crate::limits::{Error, Limits};
use crate::optimizations::Optimization;
use crate::readings::Parse;
use crate::rejection::Rejection;
use crate::stages::Stages;
use crate::tables::Lexicalized;
use crate::tokens::{Input, Lattice};

/// Readings whose terms [`Parser::interpret`] compares.
const MAX_COMPARED_READINGS: u128 = 1000;

/// A chart parser for one grammar. Threads share a grammar and have a parser each, which reuses its memory.
pub struct Parser<G> {
    stages: Stages<G>,
    limits: Limits,
    reads_yy: bool,
}

impl<G> fmt::Debug for Parser<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<G: Lexicalized + Default> Default for Parser<G> {
    fn default() -> Self {
        Parser::new(G::default())
    }
}

impl<G: Lexicalized> Parser<G> {
    /// A parser with the default [`Limits`].
    pub fn new(grammar: G) -> Self {
        Parser { stages: Stages::new(grammar), limits: Limits::default(), reads_yy: false }
    }

    /// The same parser with every [`Optimization`] off. It finds the same readings, far more slowly.
    pub fn reference(grammar: G) -> Self {
        let mut parser = Parser::new(grammar);
        for &optimization in Optimization::ALL {
            parser.switch(optimization, false);
        }
        parser
    }

    /// Switches one optimization on or off.
    pub fn switch(&mut self, optimization: Optimization, is_on: bool) {
        self.stages.workspace.switches.set(optimization, is_on);
    }

    /// The limits on each sentence, to read or change.
    pub fn limits(&mut self) -> &mut Limits {
        &mut self.limits
    }

    /// Replaces the grammar's roots by the instances with these names, or else by this description.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the text is neither. The roots then stay as they were.
    pub fn set_roots(&mut self, roots: &str) -> Result<(), Error> {
        self.stages.roots = Roots::read(&self.stages.workspace.engine.backend, roots)?;
        Ok(())
    }

    /// Takes each sentence as a lattice of tokens in DELPH-IN's YY notation, or again as plain text.
    pub fn read_yy(&mut self, reads_yy: bool) {
        self.reads_yy = reads_yy;
    }

    /// Finds all readings of a sentence. One that the grammar rejects has none, which is no error.
    ///
    /// # Errors
    /// If a word is unknown, or a limit is reached.
    pub fn parse(&mut self, sentence: &str) -> Result<Parse<'_, G>, Error> {
        let input = self.begin(sentence);
        self.find_all(input)
    }

    /// [`Parser::parse`] for a sentence that is split into tokens already.
    ///
    /// # Errors
    /// If a word is unknown, nothing satisfies a token's description, or a limit is reached.
    pub fn parse_tokens(&mut self, tokens: impl IntoIterator<Item = Token<G>>) -> Result<Parse<'_, G>, Error> {
        let lattice = self.begin_with(tokens)?;
        self.find_all(Input::Given(&lattice))
    }

    /// The one term that a text stands for. Several readings are fine if they all have that term.
    ///
    /// # Errors
    /// If the text has no reading, with the explanation. If its readings differ, or are more than 1,000.
    pub fn interpret(&mut self, text: &str) -> Result<Term<G>, Rejection> {
        match self.parse(text) {
            Ok(parse) if parse.count() > MAX_COMPARED_READINGS => return Err(Rejection::Ambiguous(parse.count())),
            Ok(parse) => {
                let mut terms = parse.readings().map(|reading| reading.term());
                if let Some(first) = terms.next().transpose()? {
                    let other = terms.find(|other| other.as_ref() != Ok(&first)).transpose()?;
                    return other.map_or(Ok(first), |_| Err(Rejection::Ambiguous(parse.count())));
                }
            }
            Err(Error::UnknownWords(_)) => {}
            Err(error) => return Err(error.into()),
        }
        Err(Rejection::NoReading(Box::new(self.why(text)?.unwrap_or_default())))
    }

    /// Finds the `most` best readings without the others, which may be far too many to count. If the grammar has no
    /// model, all are equally good.
    ///
    /// # Errors
    /// If a word is unknown, or a limit is reached.
    pub fn best(&mut self, sentence: &str, most: usize) -> Result<Parse<'_, G>, Error> {
        let input = self.begin(sentence);
        let candidates = self.stages.fill(input, &mut ())?;
        let readings = self.stages.unpack_best(candidates.clone(), most)?;
        let candidates = (readings.len() == most).then_some(candidates);
        Ok(Parse::of_best(&mut self.stages, readings, candidates))
    }

    /// Why a sentence has no reading, or `None` if it has one.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn why(&mut self, sentence: &str) -> Result<Option<Explanation>, Error> {
        let input = self.begin(sentence);
        explain::explain(&mut self.stages, input)
    }

    /// [`Parser::why`] for a sentence that is split into tokens already.
    ///
    /// # Errors
    /// If nothing satisfies a token's description, or a limit is reached.
    pub fn why_tokens(&mut self, tokens: impl IntoIterator<Item = Token<G>>) -> Result<Option<Explanation>, Error> {
        let lattice = self.begin_with(tokens)?;
        explain::explain(&mut self.stages, Input::Given(&lattice))
    }

    #[doc(hidden)]
    pub fn chart(&mut self, sentence: &str, most_edges: usize) -> Result<ChartView<G>, Error> {
        let input = self.begin(sentence);
        explain::chart(&mut self.stages, input, most_edges)
    }

    #[doc(hidden)]
    pub fn census(&mut self) -> &mut Option<Census> {
        &mut self.stages.workspace.engine.census
    }

    #[doc(hidden)]
    pub fn stages(&mut self) -> &mut Stages<G> {
        &mut self.stages
    }

    fn find_all(&mut self, input: Input) -> Result<Parse<'_, G>, Error> {
        let candidates = self.stages.fill(input, &mut ())?;
        let tops = self.stages.unpack_all(&candidates, &mut ())?;
        Parse::of_all(&mut self.stages, tops)
    }

    fn begin_with(&mut self, tokens: impl IntoIterator<Item = Token<G>>) -> Result<Lattice, Error> {
        self.stages.workspace.begin_sentence(self.limits);
        lattice_of(&mut self.stages.workspace, tokens)
    }

    fn begin<'s>(&mut self, sentence: &'s str) -> Input<'s> {
        self.stages.workspace.begin_sentence(self.limits);
        if self.reads_yy { Input::Yy(sentence) } else { Input::Text(sentence) }
    }
}
