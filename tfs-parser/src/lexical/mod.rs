//! The second stage: from tokens to the words that the chart starts from.

mod affix_states;
mod analysis;
mod gaps;
mod lexicon;
mod lookup;
mod morphology;
mod patterns;

pub use affix_states::{AffixState, AffixStates};
pub use lexicon::Lexicon;
pub use lookup::{Lexeme, Lexemes};
pub use morphology::{Irregulars, Morphology};
pub use patterns::{Pattern, Piece};
