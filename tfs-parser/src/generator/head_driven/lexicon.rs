//! The entries as pivots. One for a pattern stands for a word of each text that it can spell.

use std::borrow::Cow;

use tfs_runtime::internal::{Addr, Backend, Cell, Engine, TypeId};

use super::chart::Source;
use crate::indexes::EntryId;
use crate::limits::Error;
use crate::tables::{Lexicalized, ParserTables};
use crate::tokens::TEXT_PLACEHOLDER;
use crate::workspace::Workspace;

/// One disjunction-free alternative of an entry or an empty category.
pub struct Entry {
    id: EntryId,
    cells: Vec<Cell>,
    /// The position of its pattern among the splitter's.
    pattern: Option<usize>,
}

/// All entries and empty categories, in the grammar's order.
pub fn build<G: Lexicalized>(workspace: &mut Workspace<G>) -> Result<Vec<Entry>, Error> {
    let grammar = workspace.engine.backend.clone();
    let ParserTables { lexicon, tokens, .. } = grammar.tables();
    let placeholder = grammar.signature().strings.find(TEXT_PLACEHOLDER);
    let placeholder = placeholder.map(|string| Cell::lazy(grammar.signature().type_count() + string));
    let mut entries = Vec::new();
    for (id, name) in (0..).map(EntryId).zip(lexicon.names.iter()) {
        let pattern = tokens.splitter.patterns.iter().position(|(word, _)| word == name);
        let mark = workspace.engine.heap.mark();
        let alternatives = workspace.build_entry(id).map(|root| workspace.engine.alternatives(root));
        workspace.undo(mark)?;
        for cells in alternatives.transpose()?.unwrap_or_default() {
            // A lexical rule that respells a pattern's entry leaves a word that can take no text.
            if pattern.is_some() || placeholder.is_none_or(|placeholder| !cells.contains(&placeholder)) {
                entries.push(Entry { id, cells, pattern });
            }
        }
    }
    Ok(entries)
}

/// An entry, with its text if it is a pattern's.
pub struct Word<'t> {
    pub name: &'t str,
    pub cells: Cow<'t, [Cell]>,
    spelling: Spelling,
}

enum Spelling {
    Name,
    Token(String),
    Empty,
}

impl<'t> Word<'t> {
    pub fn source(&self) -> Source<'t> {
        let tokens = match &self.spelling {
            Spelling::Name => self.name.split_whitespace().map(str::to_owned).collect(),
            Spelling::Token(form) => vec![form.clone()],
            Spelling::Empty => Vec::new(),
        };
        Source::Entry(self.name, tokens)
    }
}

/// The words that one meaning can be said with.
pub struct Words<'t> {
    tables: &'t ParserTables,
    pub entries: &'t [Entry],
    /// The strings of the sign that is generated from.
    strings: Vec<TypeId>,
}

impl<'t> Words<'t> {
    pub fn new<'s, B: Backend>(
        engine: &Engine<B>,
        tables: &'t ParserTables,
        entries: &'t [Entry],
        signs: impl Iterator<Item = &'s Vec<Cell>>,
    ) -> Self {
        let mut strings = Vec::from_iter(signs.flatten().filter_map(|&cell| string_in(engine, cell)));
        strings.sort_unstable();
        strings.dedup();
        Words { tables, entries, strings }
    }

    pub fn name(&self, entry: &Entry) -> &'t str {
        self.tables.lexicon.names.get(entry.id.0)
    }

    /// The words that an entry stands for, where it is to unify with `pivot`.
    pub fn of<B: Backend>(
        &self,
        engine: &mut Engine<B>,
        entry: &'t Entry,
        pivot: Addr,
    ) -> Result<Vec<Word<'t>>, Error> {
        let ParserTables { lexicon, tokens, .. } = self.tables;
        let name = self.name(entry);
        let Some(pattern) = entry.pattern else {
            let spelling = if lexicon.empties.contains(&entry.id.0) { Spelling::Empty } else { Spelling::Name };
            return Ok(vec![Word { name, cells: Cow::Borrowed(&entry.cells), spelling }]);
        };
        let pattern = &tokens.splitter.patterns[pattern].1;
        let mut words = Vec::new();
        for string in self.texts(engine, entry, pivot) {
            let text = engine.strings.text(engine.signature(), string).unwrap_or_default();
            if let Some(form) = tokens.splitter.spell(pattern, text)? {
                let cells = with_text(engine, entry, string);
                words.push(Word { name, cells: Cow::Owned(cells), spelling: Spelling::Token(form) });
            }
        }
        Ok(words)
    }

    /// The strings that a pattern's entry may have as its text. If the pivot leaves that open, something above it may
    /// yet demand any string of the sign.
    pub fn texts<B: Backend>(&self, engine: &mut Engine<B>, entry: &Entry, pivot: Addr) -> Vec<TypeId> {
        let Some(any_string) = engine.signature().string_type().filter(|_| entry.pattern.is_some()) else {
            return Vec::new();
        };
        let open = with_text(engine, entry, any_string);
        let mark = engine.heap.mark();
        let root = engine.heap.put_from(&open, 0);
        let mut texts = Vec::new();
        if engine.unify(root, pivot).is_some() {
            let mut places = (root..).zip(open.iter().zip(&entry.cells)).filter(|(_, (open, own))| open != own);
            let given = places.find_map(|(place, _)| string_in(engine, engine.heap.deref(place).1));
            texts = given.map_or_else(|| self.strings.clone(), |string| vec![string]);
        }
        engine.rollback(mark);
        texts
    }
}

fn string_in<B: Backend>(engine: &Engine<B>, cell: Cell) -> Option<TypeId> {
    (cell.is_lazy() && engine.strings.contains(engine.signature(), cell.ty())).then(|| cell.ty())
}

fn with_text<B: Backend>(engine: &mut Engine<B>, entry: &Entry, text: TypeId) -> Vec<Cell> {
    let placeholder = Cell::lazy(engine.strings.intern(engine.backend.signature(), TEXT_PLACEHOLDER));
    entry.cells.iter().map(|&cell| if cell == placeholder { Cell::lazy(text) } else { cell }).collect()
}
