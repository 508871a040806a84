//! The first stage: from the input to a lattice of tokens.
//!
//! ```text
//! text → REPP → tagger ─┬→ token structures → token mapping → lattice
//! YY ───────────────────┘
//! ```
//!
//! A grammar without token mapping has no token structures, and one without a REPP splits text by its [`Splitter`].

mod lattice;
mod leaf;
mod mapping;
mod regex;
mod repp;
mod splitter;
mod structure;
mod tagger;
mod text;
mod yy;

pub use lattice::{Lattice, Tag, Token};
pub use leaf::write_token_structure;
pub use mapping::*;
pub use regex::Regex;
pub use repp::{GroupId, Operation, Repp, Segment};
pub use splitter::{Splitter, TEXT_PLACEHOLDER, TokenPattern};
pub use structure::{ListFeatures, TokenLayout};
pub use tagger::{Tagger, encode_score, word_key};

use tfs_runtime::Grammar;

use crate::image::record;
use crate::indexes::{Id, Vertex};
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::workspace::Workspace;

record! {
    pub struct TokenTables {
        pub repp: Repp,
        /// It takes the place of the REPP, unless it is empty.
        pub splitter: Splitter,
        pub tagger: Option<Tagger>,
        /// Present if tokens have structures, which is what `token-mapping` switches on.
        pub layout: Option<TokenLayout>,
        pub token_mapping: LatticeRules,
        pub lexical_filtering: LatticeRules,
    }
}

/// What a sentence may be given as.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    Text(&'a str),
    /// A lattice of tokens in the YY format.
    Yy(&'a str),
    Given(&'a Lattice),
}

/// The whole stage.
pub fn tokenize<G: Grammar>(
    tables: &TokenTables,
    workspace: &mut Workspace<G>,
    input: Input,
) -> Result<Lattice, Error> {
    let initial = initial_tokens(tables, workspace, input)?;
    match map_tokens(tables, workspace, &initial)? {
        Some(items) => mapped_tokens(tables, workspace, &items),
        None => Ok(initial),
    }
}

/// The tokens before token mapping.
pub fn initial_tokens<G: Grammar>(
    tables: &TokenTables,
    workspace: &mut Workspace<G>,
    input: Input,
) -> Result<Lattice, Error> {
    let Workspace { budget, switches, .. } = workspace;
    let most = budget.limits.tokens;
    let check_count = |count| if count > most { Err(Error::limit(most, "tokens")) } else { Ok(()) };
    match input {
        Input::Text(text) => {
            let mut tokens = if tables.splitter.is_empty() {
                tables.repp.tokenize(text, budget, switches.is_on(Optimization::TokenCheck))?
            } else {
                tables.splitter.tokenize(text, budget)?
            };
            check_count(tokens.len())?;
            if let Some(tagger) = &tables.tagger {
                tagger.tag(&mut tokens, budget)?;
            }
            let end = Vertex::new(tokens.len());
            Ok(Lattice::new(tokens, end))
        }
        Input::Given(lattice) => Ok(lattice.clone()),
        Input::Yy(line) => {
            let lattice = yy::read(line)?;
            check_count(lattice.tokens.len())?;
            Ok(lattice)
        }
    }
}

/// Gives the tokens structures and runs the token-mapping rules on them, if the grammar has token mapping.
pub fn map_tokens<G: Grammar>(
    tables: &TokenTables,
    workspace: &mut Workspace<G>,
    initial: &Lattice,
) -> Result<Option<ItemLattice<'static>>, Error> {
    let Some(layout) = &tables.layout else { return Ok(None) };
    let mut items = ItemLattice::new(initial.end);
    for token in initial.tokens.iter() {
        items.add(token.start, token.end, layout.build(workspace, token)?);
    }
    tables.token_mapping.apply(workspace, &mut items)?;
    Ok(Some(items))
}

/// The tokens that [`map_tokens`] has left.
pub fn mapped_tokens<G: Grammar>(
    tables: &TokenTables,
    workspace: &Workspace<G>,
    items: &ItemLattice,
) -> Result<Lattice, Error> {
    let layout = tables.layout.as_ref().expect("only a grammar with token structures maps tokens");
    let numbers = items.vertex_numbers();
    let end = numbers[items.end()];
    let token = |(id, item): (ItemId, &Item)| {
        let Some(token) = layout.read(workspace, item.structure.to_vec()) else {
            let rule = item.added_by.map_or("", |addition| &tables.token_mapping.rules[addition.rule].name);
            return Err(Error::Invalid(format!("the mapping rule `{rule}` made a token whose form is no string")));
        };
        Ok(Token { id: id.0.into(), start: numbers[item.start], end: numbers[item.end], ..token })
    };
    let tokens = items.remaining().map(token).collect::<Result<_, _>>()?;
    Ok(Lattice::new(tokens, end))
}
