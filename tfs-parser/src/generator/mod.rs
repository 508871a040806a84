//! The generator as programs use it: from a meaning to its sentences.

mod head_driven;
mod realization;

pub use realization::Realization;

use std::fmt;

use tfs_runtime::internal::Alternatives;
use tfs_runtime::{Desc, Term};

use crate::limits::{Error, Limits};
use crate::optimizations::Optimization;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;
use head_driven::{HeadDriven, Outcome};

/// Finds the sentences that say a meaning, by the grammar that parses them. Threads share a grammar and have a
/// generator each.
///
/// A grammar in the grammar language needs a `semantics` statement for this.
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
        Generator { workspace: Workspace::new(grammar), limits: Limits::default(), head_driven: HeadDriven::default() }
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
        head_driven::predicates(self.workspace.tables()).map(drop)
    }

    /// Replaces the grammar's roots by this description.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the text is none. The roots then stay as they were.
    pub fn set_roots(&mut self, roots: &str) -> Result<(), Error> {
        self.head_driven.set_root(&self.workspace.engine.backend, roots)
    }

    /// All sentences whose sign unifies with a description, the shortest first. To have none is no error.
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
        Ok(self.generate_sign(|grammar| Alternatives::of_description(grammar, description), most, false)?.sentences)
    }

    /// Why a description has no sentence, or `None` if it has one.
    ///
    /// # Errors
    /// As for [`Generator::generate_description`].
    pub fn why_description(&mut self, description: &str) -> Result<Option<String>, Error> {
        Ok(self.generate_sign(|grammar| Alternatives::of_description(grammar, description), 1, true)?.why)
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
