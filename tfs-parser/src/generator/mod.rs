//! The generator as programs use it: from a meaning to its sentences.

mod head_driven;
mod mrs;
mod realization;

pub use mrs::{GenerationTables, RuleSemantics, SemanticIndex, Trigger};
pub use realization::Realization;

use std::fmt;

use tfs_runtime::internal::Alternatives;
use tfs_runtime::{Desc, Term};

use crate::limits::{Error, Limits};
use crate::optimizations::Optimization;
use crate::semantics::Mrs;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;
use head_driven::HeadDriven;
use mrs::ChartGenerator;

pub struct Outcome {
    pub sentences: Vec<Realization>,
    /// Why there is none, if that was asked.
    pub why: Option<String>,
}

/// Finds the sentences that say a meaning, by the grammar that parses them. Threads share a grammar and have a
/// generator each.
///
/// A DELPH-IN grammar generates from an [`Mrs`]. One in the grammar language generates from a sign, and needs a
/// `semantics` statement for this.
///
/// ```
/// tfs_macros::tfs_grammar! {
///     bot sub [order, amount, drink].
///       order intro [cups:string, drink:drink].  amount intro [value:string].  drink sub [tea, coffee].
///     semantics meaning.  meaning(Sign, Sign) if true.
///
///     token(N, number) ---> value:N.  teas ---> tea.  coffees ---> coffee.
///     order rule (cups:N, drink:D) ===> cat> value:N, cat> D.
/// }
///
/// # fn main() -> Result<(), tfs_parser::Error> {
/// let sentences = tfs_parser::Generator::new(Grammar).generate_description(r#"cups:"3""#)?;
/// assert_eq!(Vec::from_iter(sentences.iter().map(|sentence| sentence.text())), ["3 teas", "3 coffees"]);
/// # Ok(())
/// # }
/// ```
pub struct Generator<G> {
    workspace: Workspace<G>,
    limits: Limits,
    head_driven: HeadDriven,
    /// Present for a DELPH-IN grammar.
    chart: Option<ChartGenerator>,
}

impl<G> fmt::Debug for Generator<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator").field("limits", &self.limits).finish_non_exhaustive()
    }
}

impl<G: Lexicalized + Default> Default for Generator<G> {
    fn default() -> Self {
        Generator::new(G::default())
    }
}

impl<G: Lexicalized> Generator<G> {
    /// A generator with the default [`Limits`].
    pub fn new(grammar: G) -> Self {
        let workspace = Workspace::new(grammar);
        let chart = ChartGenerator::new(&workspace);
        Generator { workspace, limits: Limits::default(), head_driven: HeadDriven::default(), chart }
    }

    /// The same generator with every [`Optimization`] off. It finds the same sentences.
    pub fn reference(grammar: G) -> Self {
        let mut generator = Generator::new(grammar);
        for &optimization in Optimization::ALL {
            generator.switch(optimization, false);
        }
        generator
    }

    /// Switches one optimization on or off.
    pub fn switch(&mut self, optimization: Optimization, is_on: bool) {
        self.workspace.switches.set(optimization, is_on);
    }

    /// The limits on each meaning, to read or change.
    pub fn limits(&mut self) -> &mut Limits {
        &mut self.limits
    }

    /// Tells whether the grammar can generate at all.
    ///
    /// # Errors
    /// [`Error::Invalid`] with what it lacks.
    pub fn check(&self) -> Result<(), Error> {
        if self.chart.is_some() { Ok(()) } else { head_driven::predicates(self.workspace.tables()).map(drop) }
    }

    /// Replaces the grammar's roots by this description, or in a DELPH-IN grammar by the instances that it names.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the text is none. The roots then stay as they were.
    pub fn set_roots(&mut self, roots: &str) -> Result<(), Error> {
        match &mut self.chart {
            Some(chart) => chart.set_roots(&self.workspace.engine.backend, roots),
            None => self.head_driven.set_root(&self.workspace.engine.backend, roots),
        }
    }

    /// Whether a sentence must say all that an MRS does, as by default, or need only be consistent with it.
    pub fn set_subsumption_test(&mut self, is_on: bool) {
        if let Some(chart) = &mut self.chart {
            chart.tests_subsumption = is_on;
        }
    }

    /// All sentences that say an MRS, the best first. To have none is no error.
    ///
    /// # Errors
    /// If the grammar is not a DELPH-IN grammar, it lacks a role or a value that the MRS has, or a limit is reached.
    pub fn generate(&mut self, mrs: &Mrs) -> Result<Vec<Realization>, Error> {
        self.best(mrs, usize::MAX)
    }

    /// The `most` sentences of an MRS that the grammar's model ranks highest, found without the others.
    ///
    /// # Errors
    /// As for [`Generator::generate`].
    pub fn best(&mut self, mrs: &Mrs, most: usize) -> Result<Vec<Realization>, Error> {
        Ok(self.generate_mrs(mrs, most, false)?.sentences)
    }

    /// Why an MRS has no sentence, or `None` if it has one.
    ///
    /// # Errors
    /// As for [`Generator::generate`].
    pub fn why(&mut self, mrs: &Mrs) -> Result<Option<String>, Error> {
        Ok(self.generate_mrs(mrs, 1, true)?.why)
    }

    /// All sentences whose sign unifies with a description, the shortest first. To have none is no error.
    ///
    /// For a DELPH-IN grammar the description is an MRS in SimpleMRS, and this is [`Generator::generate`].
    ///
    /// # Errors
    /// If the description has a mistake in it, the grammar has no `semantics`, or a limit is reached.
    pub fn generate_description(&mut self, description: &str) -> Result<Vec<Realization>, Error> {
        self.best_description(description, usize::MAX)
    }

    /// [`Generator::generate_description`] for a term, such as that of a reading.
    ///
    /// # Errors
    /// If the term is of another grammar or has several roots, the grammar has no `semantics`, or a limit is reached.
    pub fn generate_term(&mut self, term: &Term<G>) -> Result<Vec<Realization>, Error> {
        Ok(self.generate_sign(|grammar| Alternatives::of_term(grammar, term), usize::MAX, false)?.sentences)
    }

    /// The first `most` sentences of a description without the others, which may have no end.
    ///
    /// # Errors
    /// As for [`Generator::generate_description`].
    pub fn best_description(&mut self, description: &str, most: usize) -> Result<Vec<Realization>, Error> {
        Ok(self.generate_text(description, most, false)?.sentences)
    }

    /// Why a description has no sentence, or `None` if it has one.
    ///
    /// # Errors
    /// As for [`Generator::generate_description`].
    pub fn why_description(&mut self, description: &str) -> Result<Option<String>, Error> {
        Ok(self.generate_text(description, 1, true)?.why)
    }

    /// The text of the first sentence that says a sign. It is the reverse of [`Parser::interpret`](crate::Parser::interpret).
    ///
    /// # Errors
    /// [`Error::Invalid`] with the explanation if there is none, and as for [`Generator::generate_description`].
    pub fn express(&mut self, sign: impl Into<Desc<G>>) -> Result<String, Error> {
        let Outcome { mut sentences, why } =
            self.generate_sign(|grammar| Alternatives::of_desc(grammar, sign.into()), 1, true)?;
        let none = || Error::Invalid(format!("no sentence\n{}", why.unwrap_or_default().trim_end()));
        sentences.pop().map(|sentence| sentence.text).ok_or_else(none)
    }

    /// The edges and the bytes of the last MRS's forest.
    #[doc(hidden)]
    pub fn forest_size(&self) -> (usize, usize) {
        self.chart.as_ref().map_or((0, 0), ChartGenerator::forest_size)
    }

    fn generate_text(&mut self, text: &str, most: usize, explains: bool) -> Result<Outcome, Error> {
        if self.chart.is_some() {
            return self.generate_mrs(&text.parse()?, most, explains);
        }
        self.generate_sign(|grammar| Alternatives::of_description(grammar, text), most, explains)
    }

    fn generate_mrs(&mut self, mrs: &Mrs, most: usize, explains: bool) -> Result<Outcome, Error> {
        let lacks_mrs = || Error::Invalid("only a DELPH-IN grammar generates from an MRS".to_owned());
        self.workspace.begin_sentence(self.limits);
        self.chart.as_mut().ok_or_else(lacks_mrs)?.generate(&mut self.workspace, mrs, most, explains)
    }

    fn generate_sign(
        &mut self,
        read: impl FnOnce(&G) -> Result<Alternatives, tfs_runtime::Error>,
        most: usize,
        explains: bool,
    ) -> Result<Outcome, Error> {
        self.workspace.begin_sentence(self.limits);
        match read(&self.workspace.engine.backend) {
            Ok(sign) => self.head_driven.generate(&mut self.workspace, &sign, most, explains),
            Err(clash @ tfs_runtime::Error::Unsatisfiable(_)) => {
                Ok(Outcome { sentences: Vec::new(), why: Some(format!("{clash}\n")) })
            }
            Err(tfs_runtime::Error::Limit(limit)) => Err(limit.into()),
            Err(mistake) => Err(Error::Invalid(mistake.to_string())),
        }
    }
}
