//! The lexicon as static data. An entry is its description, which is run when a sentence calls for it.

use std::borrow::Cow;

use tfs_runtime::internal::{Addr, Backend, Cell, Engine, Names, Rows, Step, Words};

use super::demands::TokenDemands;
use super::layout::WordLayout;
use crate::image::record;
use crate::indexes::EntryId;

record! {
    pub struct Lexicon {
        /// Every word of every entry.
        pub words: Names,
        /// For each word, the entries that end in it.
        pub entries: Rows,
        /// For each entry, its name.
        pub names: Names,
        /// For each entry, the words before its last.
        pub leading: Rows,
        /// For each entry, its encoded steps.
        pub descriptions: Rows,
        /// For each entry of a TDL grammar, the type of its structure.
        pub types: Words,
        /// The compiler has solved each entry's goals, so that its row has the cells of a structure instead.
        pub is_solved: bool,
        /// The entries that have no words.
        pub empties: Vec<u32>,
        /// The entries that may stand for any token.
        pub generics: Vec<EntryId>,
        pub demands: TokenDemands,
        pub layout: WordLayout,
    }
}

impl Lexicon {
    /// The form under which a token is looked up. Where case matters, a token falls back on its lower-case forms.
    pub fn key<'t>(&self, token: &'t str, ignore_case: bool) -> Cow<'t, str> {
        if !ignore_case {
            if self.words.find(token).is_some() {
                return token.into();
            }
            let mut rest = token.chars();
            let uncapitalized: String = rest.next().into_iter().flat_map(char::to_lowercase).chain(rest).collect();
            if self.words.find(&uncapitalized).is_some() {
                return uncapitalized.into();
            }
        }
        Lexicon::fold(token).into()
    }

    /// Lower case, letter by letter, so that a stem folds alike with and without its affixes.
    pub fn fold(text: &str) -> String {
        if text.is_ascii() {
            return text.to_ascii_lowercase();
        }
        text.chars().flat_map(char::to_lowercase).map(|c| if c == 'ς' { 'σ' } else { c }).collect()
    }

    /// Builds an entry. It fails only if the machine is stopped.
    pub fn build<B: Backend>(&self, engine: &mut Engine<B>, entry: u32) -> Option<Addr> {
        if self.is_solved {
            return Some(engine.heap.put(self.descriptions.row(entry).map(Cell)));
        }
        let root = engine.blank(1);
        engine.describe(root, self.descriptions.row(entry).map(Step::decode))?;
        engine.settle(root).map(|()| root)
    }
}
