//! Tokens that a caller brings.

use std::ops::Range;

use tfs_runtime::internal::{Engine, Fault, Step, ambiguous_feature, composed};
use tfs_runtime::{Desc, Grammar};

use crate::indexes::{Id, Vertex};
use crate::limits::{Error, MAX_SENTENCE_BYTES};
use crate::tables::Lexicalized;
use crate::tokens::{self, Lattice};
use crate::workspace::Workspace;

/// A token from a tokenizer of your own, for [`Parser::parse_tokens`](crate::Parser::parse_tokens).
#[derive(Clone, Debug)]
#[must_use]
pub struct Token<G> {
    form: String,
    characters: Range<usize>,
    description: Option<Desc<G>>,
}

impl<G: Grammar> Token<G> {
    /// A token that is looked up by its form. Trees and explanations give its span back as it is.
    pub fn new(form: impl Into<String>, characters: Range<usize>) -> Self {
        Token { form: form.into(), characters, description: None }
    }

    /// The same token with a structure of its own, so that it is not looked up. A DELPH-IN grammar takes none.
    pub fn described(self, description: impl Into<Desc<G>>) -> Self {
        Token { description: Some(description.into()), ..self }
    }
}

/// The tokens one after the other, once the workspace has begun a sentence.
pub fn lattice_of<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    given: impl IntoIterator<Item = Token<G>>,
) -> Result<Lattice, Error> {
    let mut all = Vec::new();
    for (position, Token { form, characters, description }) in given.into_iter().enumerate() {
        if position == workspace.budget.limits.tokens {
            return Err(Error::limit(position, "tokens"));
        }
        if form.len() > MAX_SENTENCE_BYTES {
            return Err(Error::limit(MAX_SENTENCE_BYTES, "bytes in a token"));
        }
        let steps = description.map(|description| checked_steps(workspace, description)).transpose();
        all.push(tokens::Token {
            id: position as i64,
            start: Vertex::new(position),
            end: Vertex::new(position + 1),
            characters,
            description: steps.map_err(|why| Error::Invalid(format!("in the description of `{form}`, {why}")))?,
            form: composed(&form).into_owned(),
            ..tokens::Token::default()
        });
    }
    let end = Vertex::new(all.len());
    Ok(Lattice::new(all, end))
}

fn checked_steps<G: Lexicalized>(workspace: &mut Workspace<G>, description: Desc<G>) -> Result<Vec<Step>, String> {
    if workspace.engine.backend.tables().properties.has_lexical_rules {
        return Err("a DELPH-IN grammar takes only a form".to_owned());
    }
    let Engine { backend, strings, .. } = &mut workspace.engine;
    let steps = description.steps(backend.signature(), strings)?;
    let engine = &mut workspace.engine;
    let mark = engine.heap.mark();
    let root = engine.blank(1);
    let satisfied = engine.describe(root, steps.iter().copied()).and_then(|()| engine.settle(root));
    let checked = match (satisfied, engine.fault.take()) {
        (_, Some(Fault::Limit(limit))) => Err(limit.to_string()),
        (_, Some(_)) => Err(ambiguous_feature(engine.signature(), steps[engine.failed_step()])),
        (None, None) => Err(engine.clash(root).to_string()),
        (Some(()), None) => Ok(steps),
    };
    engine.rollback(mark);
    checked
}
