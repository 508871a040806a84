//! The tokens of a sentence, as the arcs of a lattice.

use std::ops::Range;

use tfs_runtime::internal::{Cell, Step};

use crate::indexes::{IndexVec, TokenId, Vertex};

/// A part of speech that a token may have.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Tag {
    pub name: String,
    /// A decimal number, as the grammar's rules see it.
    pub probability: String,
}

#[derive(Clone, Default, Debug)]
pub struct Token {
    /// Its position in a text, or the number that YY gives it. After token mapping, its number among all that were made.
    pub id: i64,
    pub start: Vertex,
    pub end: Vertex,
    /// The characters of the input that it stands for.
    pub characters: Range<usize>,
    /// Whether neither YY nor the mapping rules gave it characters. Their range is then empty.
    pub lacks_characters: bool,
    pub form: String,
    /// Token mapping moves these into the structure.
    pub tags: Vec<Tag>,
    /// Its structure as a block, root first, whose arcs count from the workspace's base. It is empty in a grammar without token mapping.
    pub structure: Vec<Cell>,
    /// What a caller has said of it, in the place of a lexical entry.
    pub description: Option<Vec<Step>>,
}

impl Token {
    /// Its characters as YY has them, where -1 says that there are none.
    pub fn span(&self) -> [i64; 2] {
        if self.lacks_characters { [-1, -1] } else { [self.characters.start as i64, self.characters.end as i64] }
    }
}

/// Every token lies on a path from vertex 0 to `end`, unless token mapping has removed all others from some stretch.
#[derive(Clone, Default, Debug)]
pub struct Lattice {
    /// In the order of their starts.
    pub tokens: IndexVec<TokenId, Token>,
    pub end: Vertex,
}

impl Lattice {
    pub fn new(mut tokens: Vec<Token>, end: Vertex) -> Lattice {
        tokens.sort_by_key(|token| token.start);
        Lattice { tokens: tokens.into_iter().collect(), end }
    }

    /// The characters of the tokens between two vertices.
    pub fn characters(&self, start: Vertex, end: Vertex) -> Range<usize> {
        let spans = self.tokens.iter().filter(|token| start <= token.start && token.end <= end);
        let spans = spans.map(|token| token.characters.clone());
        spans.reduce(|all, next| all.start.min(next.start)..all.end.max(next.end)).unwrap_or_default()
    }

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
