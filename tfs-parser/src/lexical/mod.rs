//! The second stage: from tokens to the words that the chart starts from.

mod affix_states;
mod lexicon;
mod lookup;
mod morphology;

pub use affix_states::{AffixState, AffixStates};
pub use lexicon::Lexicon;
pub use lookup::{Lexeme, Lexemes};
pub use morphology::{Irregulars, Morphology, Pattern, Piece};
