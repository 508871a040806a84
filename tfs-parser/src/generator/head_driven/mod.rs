//! Semantic-head-driven generation (Shieber, van Noord, Pereira and Moore 1990), for the grammar language.
//!
//! A *goal* is a sign to find words for. A *pivot* has the goal's meaning: it is an entry, an empty category, or the
//! mother of a rule without a semantic head, whose daughters are goals in turn. From the pivot, *chain rules* climb
//! through their semantic heads up to the goal, and their other daughters are goals too.
//!
//! ALE searches depth first. Here each goal is solved once and kept in a chart, so left recursion ends, and the
//! sentences are taken from a packed forest.

mod chart;
mod lexicon;
mod search;
mod spelling;
mod unpacking;
mod why;

use tfs_runtime::internal::{Alternatives, Solver};

use super::Outcome;
use crate::forest::read_root;
use crate::limits::Error;
use crate::tables::{HeadDrivenTables, Lexicalized, ParserTables};
use crate::workspace::Workspace;
use chart::Chart;
use lexicon::{Entry, Words};
use search::Search;

/// With this many edges, a search for the first few sentences begins to look whether it has enough of them.
const FIRST_LOOK: usize = 2000;

const NO_SEMANTICS: &str = "the grammar names no predicate from a sign to its meaning; add as in `semantics meaning. \
                            meaning(sem:S, S) if true.`, or with `meaning(Sign, Sign)` if the whole sign is the meaning";

/// What is kept from one meaning to the next.
#[derive(Default)]
pub struct HeadDriven {
    entries: Option<Vec<Entry>>,
    look_ahead: Box<Solver>,
    /// What stands in for the grammar's `start`.
    root: Option<Alternatives>,
}

pub fn predicates(tables: &ParserTables) -> Result<&HeadDrivenTables, Error> {
    if tables.semantics.is_some() {
        return Err(Error::Invalid("a DELPH-IN grammar generates from an MRS, and not from a sign".to_owned()));
    }
    tables.head_driven.as_ref().ok_or_else(|| Error::Invalid(NO_SEMANTICS.to_owned()))
}

impl HeadDriven {
    pub fn set_root<G: Lexicalized>(&mut self, grammar: &G, text: &str) -> Result<(), Error> {
        let is_own = grammar.tables().roots.iter().any(|root| root.name == text.trim());
        self.root = if is_own { None } else { Some(read_root(grammar, text)?) };
        Ok(())
    }

    /// The first `most` sentences of a sign, once the workspace has begun a sentence.
    pub fn generate<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        sign: &Alternatives,
        most: usize,
        explains: bool,
    ) -> Result<Outcome, Error> {
        let grammar = workspace.engine.backend.clone();
        let tables = grammar.tables();
        let predicates = predicates(tables)?;
        let entries = match &mut self.entries {
            Some(entries) => entries,
            unbuilt => unbuilt.insert(lexicon::build(workspace)?),
        };
        let signs = sign.adopted_by(&mut workspace.engine);
        let roots = self.root.as_ref().map(|root| root.adopted_by(&mut workspace.engine));
        let words = Words::new(&workspace.engine, tables, entries, signs.iter().chain(roots.iter().flatten()));
        let mut search =
            Search { workspace, look_ahead: &mut self.look_ahead, predicates, words, chart: Chart::new(predicates) };
        for sign in &signs {
            match &roots {
                None => search.add_sentence_goals(sign, None)?,
                Some(roots) => roots.iter().try_for_each(|root| search.add_sentence_goals(sign, Some(root)))?,
            }
        }
        let mut edges = if most == usize::MAX { usize::MAX } else { FIRST_LOOK };
        let sentences = loop {
            let is_complete = search.run_up_to(edges);
            if most == usize::MAX {
                is_complete.clone()?;
            }
            let sentences = unpacking::first_sentences(search.workspace, &search.chart, most)?;
            if sentences.len() == most || is_complete? {
                break sentences;
            }
            edges *= 2;
        };
        let why = (explains && sentences.is_empty())
            .then(|| why::explain(&mut search, &signs[0], roots.as_ref().map(|roots| &roots[0][..])));
        Ok(Outcome { sentences, why: why.transpose()? })
    }
}
