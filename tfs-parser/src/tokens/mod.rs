//! The first stage: from the input to a lattice of tokens.

mod lattice;
mod regex;
mod repp;

pub use lattice::{Lattice, Token};
pub use regex::Regex;
pub use repp::{Repp, Rewrite};

use crate::image::record;
use crate::indexes::Vertex;
use crate::limits::Error;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

record! {
    pub struct TokenTables {
        pub repp: Repp,
    }
}

/// What a sentence may be given as.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    Text(&'a str),
}

/// The stage, with the memory that it reuses.
#[derive(Default, Debug)]
pub struct Tokenizer {}

impl Tokenizer {
    pub fn tokenize<G: Lexicalized>(&mut self, workspace: &mut Workspace<G>, input: Input) -> Result<Lattice, Error> {
        let Input::Text(text) = input;
        let forms = workspace.tables().tokens.repp.tokenize(text, &workspace.budget)?;
        if forms.len() > workspace.budget.limits.tokens {
            return Err(Error::limit(workspace.budget.limits.tokens, "tokens"));
        }
        let end = Vertex(forms.len() as u32);
        let token = |(start, form)| Token { start: Vertex(start), end: Vertex(start + 1), form, ..Token::default() };
        Ok(Lattice { tokens: (0..).zip(forms).map(token).collect(), end })
    }
}
