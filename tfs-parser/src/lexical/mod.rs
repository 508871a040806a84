//! The second stage: from tokens to the words that the chart starts from.

mod affix_states;
mod analysis;
mod content;
mod demands;
mod gaps;
mod layout;
mod lexicon;
mod lookup;
mod morphology;
mod patterns;
mod spelling;
mod vocabulary;

pub use affix_states::{AffixState, AffixStates};
pub use content::Content;
pub use demands::TokenDemands;
pub use gaps::{check_for_unknown_words, uncovered};
pub use layout::{Dependency, WordLayout};
pub use lexicon::Lexicon;
pub use lookup::{Lexeme, Lexemes};
pub use morphology::{Irregulars, Morphology};
pub use patterns::{Pattern, Piece};
pub use spelling::{Spelling, find, overwrite_orth};
pub use vocabulary::Vocabulary;
