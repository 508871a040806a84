//! What a lexeme's structure is made of: an entry, maybe with a token's text or a meaning in it, or a caller's description.

use tfs_runtime::internal::{Addr, Backend, Cell, Engine, Step};

use super::lexicon::Lexicon;
use crate::indexes::EntryId;
use crate::tokens::TEXT_PLACEHOLDER;

#[derive(Clone, Debug)]
pub enum Content {
    Entry,
    /// The entry is a pattern's, and takes this text.
    Text(Box<str>),
    /// The lexeme has no entry, and its `entry` means nothing.
    Description(Vec<Step>),
    /// The cells of the entry with part of a meaning unified in.
    Structure(Vec<Cell>),
}

impl Content {
    #[inline]
    pub fn build<B: Backend>(&self, engine: &mut Engine<B>, lexicon: &Lexicon, entry: EntryId) -> Option<Addr> {
        match self {
            Content::Entry => lexicon.build(engine, entry.0),
            Content::Text(text) => with_text(engine, lexicon, entry, text),
            Content::Description(steps) => satisfy(engine, steps.clone()),
            Content::Structure(cells) => Some(engine.heap.put(cells.iter().copied())),
        }
    }
}

fn with_text<B: Backend>(engine: &mut Engine<B>, lexicon: &Lexicon, entry: EntryId, text: &str) -> Option<Addr> {
    let [placeholder, text] = [TEXT_PLACEHOLDER, text].map(|it| engine.strings.intern(engine.backend.signature(), it));
    let row = lexicon.descriptions.row(entry.0);
    if lexicon.is_solved {
        let filled = |cell| if cell == Cell::lazy(placeholder) { Cell::lazy(text) } else { cell };
        return Some(engine.heap.put(row.map(Cell).map(filled)));
    }
    let filled = |step| if step == Step::Type(placeholder) { Step::Type(text) } else { step };
    satisfy(engine, row.map(Step::decode).map(filled).collect())
}

fn satisfy<B: Backend>(engine: &mut Engine<B>, steps: Vec<Step>) -> Option<Addr> {
    let root = engine.blank(1);
    engine.describe(root, steps)?;
    engine.settle(root).map(|()| root)
}
