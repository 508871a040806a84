//! The tokens and lexemes of the sentence that is being parsed.

use crate::indexes::{RuleId, Vertex};
use crate::lexical::{AffixState, Lexemes};
use crate::tokens::Lattice;

pub const PHRASE: u32 = AffixState::CLOSED.0;

#[derive(Default, Debug)]
pub struct Sentence {
    pub lattice: Lattice,
    pub lexemes: Lexemes,
}

impl Sentence {
    pub fn text(&self, start: u32, end: u32) -> String {
        self.lattice.text(Vertex(start), Vertex(end))
    }

    pub fn is_complete(&self, state: u32) -> bool {
        self.lexemes.affix_states.is_complete(AffixState(state))
    }

    pub fn moves(&self, state: u32) -> &[(RuleId, AffixState)] {
        self.lexemes.affix_states.moves(AffixState(state))
    }
}
