//! The tables that look-up reads.

use super::lexicon::Lexicon;
use super::morphology::Morphology;
use crate::properties::Properties;

#[derive(Clone, Copy)]
pub struct Vocabulary<'t> {
    pub lexicon: &'t Lexicon,
    pub morphology: &'t Morphology,
    pub properties: &'t Properties,
    /// Whether tokens, dependencies or filters may remove words after look-up.
    pub removes_words: bool,
}
