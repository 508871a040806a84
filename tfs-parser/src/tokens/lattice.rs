//! The tokens of a sentence, as the arcs of a lattice.

use std::ops::Range;

use tfs_runtime::internal::Cell;

use crate::indexes::{IndexVec, TokenId, Vertex};

#[derive(Clone, Default, Debug)]
pub struct Token {
    pub start: Vertex,
    pub end: Vertex,
    /// The characters of the input that it stands for.
    pub characters: Range<usize>,
    pub form: String,
    /// Its structure as a block, root first. It is empty in a grammar without token mapping.
    pub structure: Vec<Cell>,
}

/// Every token lies on a path from vertex 0 to `end`.
#[derive(Clone, Default, Debug)]
pub struct Lattice {
    /// In the order of their starts.
    pub tokens: IndexVec<TokenId, Token>,
    pub end: Vertex,
}

impl Lattice {
    /// The forms on one path between two vertices, with spaces between them.
    pub fn text(&self, start: Vertex, end: Vertex) -> String {
        let mut forms = Vec::new();
        let mut position = start;
        for token in self.tokens.iter().filter(|token| token.end <= end) {
            if token.start == position {
                forms.push(token.form.as_str());
                position = token.end;
            }
        }
        forms.join(" ")
    }
}
