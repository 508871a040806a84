//! The tables that look-up reads.

use super::lexicon::Lexicon;
use super::morphology::Morphology;
use crate::properties::Properties;
use crate::tokens::Splitter;

#[derive(Clone, Copy)]
pub struct Vocabulary<'t> {
    pub lexicon: &'t Lexicon,
    pub morphology: &'t Morphology,
    pub splitter: &'t Splitter,
    pub properties: &'t Properties,
    /// Whether tokens, dependencies or filters may remove words after look-up.
    pub removes_words: bool,
}
