//! Finds the entries and rules that may express parts of a meaning, and specializes them to those parts.

use rustc_hash::FxHashMap;
use tfs_runtime::Clash;
use tfs_runtime::internal::{Addr, Cell, Step};

use super::alignment::{Aligner, Alignment, Visitor, Wanted};
use super::meaning::{Coverage, Meaning, at_path};
use super::tables::SemanticIndex;
use super::triggers;
use crate::forest::Source;
use crate::indexes::{EntryId, Id, IndexVec, LexemeId, RuleId, Vertex};
use crate::lexical::{AffixState, Content, Lexeme, Lexemes, find, overwrite_orth};
use crate::limits::Error;
use crate::semantics::CONSTANT_ROLE;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// An entry or a rule, with the relations that it expresses.
#[derive(Clone, Copy, Debug)]
pub struct Construction {
    pub source: Source,
    pub coverage: Coverage,
}

/// An entry or a rule with the right predicate, which a relation does not unify with.
pub struct Misfit {
    pub position: usize,
    pub name: String,
    pub clash: Clash,
}

#[derive(Default)]
pub struct Constructions {
    pub words: Vec<Construction>,
    pub rules: IndexVec<RuleId, Vec<Construction>>,
    pub lexemes: Lexemes,
    /// For each specialized lexeme, the one that has nothing of the meaning in it.
    pub plain: FxHashMap<LexemeId, LexemeId>,
    /// What each specialized rule says of its mother.
    pub specializations: Vec<Vec<Step>>,
    /// They are collected only if this is present.
    pub misfits: Option<Vec<Misfit>>,
}

impl Constructions {
    pub fn look_up<G: Lexicalized>(
        workspace: &mut Workspace<G>,
        meaning: &Meaning,
        explains: bool,
    ) -> Result<Self, Error> {
        let engine = &workspace.engine;
        let wanted = |relation| Wanted::new(meaning, relation, engine.signature(), &engine.strings);
        let wanted = Vec::from_iter(meaning.relations().iter().map(wanted));
        let found = Constructions { misfits: explains.then(Vec::new), ..Constructions::default() };
        let mut lookup = LookUp { workspace, meaning, wanted: &wanted, found, plain: FxHashMap::default() };
        lookup.entries()?;
        lookup.rules()?;
        lookup.generic_entries()?;
        if lookup.found.coverage() == meaning.whole() {
            for (entry, cells) in triggers::triggered(lookup.workspace, meaning)? {
                let plain = lookup.plain_lexeme(entry);
                lookup.found.add_word(plain, cells.map_or(Content::Entry, Content::Structure), 0);
            }
        }
        Ok(lookup.found)
    }

    /// The relations that something expresses.
    pub fn coverage(&self) -> Coverage {
        self.words.iter().chain(self.rules.iter().flatten()).fold(0, |all, construction| all | construction.coverage)
    }

    fn add_lexeme(&mut self, entry: EntryId, content: Content) -> LexemeId {
        let start = Vertex(0);
        let end = Vertex(0);
        let affixes = AffixState::SPELLED;
        self.lexemes.all.push(Lexeme { entry, start, end, tokens: Vec::new(), affixes, stem: None, content });
        LexemeId::new(self.lexemes.all.len() - 1)
    }

    fn add_word(&mut self, plain: LexemeId, content: Content, coverage: Coverage) {
        let lexeme = self.add_lexeme(self.lexemes.all[plain.index()].entry, content);
        self.plain.insert(lexeme, plain);
        self.words.push(Construction { source: Source::Lexeme(lexeme), coverage });
    }
}

struct LookUp<'a, G> {
    workspace: &'a mut Workspace<G>,
    meaning: &'a Meaning<'a>,
    wanted: &'a [Wanted],
    found: Constructions,
    plain: FxHashMap<EntryId, LexemeId>,
}

impl<G: Lexicalized> LookUp<'_, G> {
    fn entries(&mut self) -> Result<(), Error> {
        let index = &self.meaning.tables.index;
        for (position, wanted) in self.wanted.iter().enumerate() {
            let constant = wanted.constant.as_ref().and_then(|it| index.keys.find(&SemanticIndex::key_of_constant(it)));
            for entry in wanted.keys.iter().copied().chain(constant).flat_map(|key| index.entries.row(key)) {
                self.entry(EntryId(entry), position, None)?;
            }
        }
        Ok(())
    }

    /// They serve only the relations with a constant that nothing else expresses.
    fn generic_entries(&mut self) -> Result<(), Error> {
        let index = &self.meaning.tables.index;
        let covered = self.found.coverage();
        for (position, wanted) in self.wanted.iter().enumerate().filter(|(position, _)| covered >> position & 1 == 0) {
            let Some(constant) = &wanted.constant else { continue };
            for &entry in index.generics.iter().filter(|it| index.predicates.row(it.0).next() == wanted.own_key) {
                self.entry(entry, position, Some(constant))?;
            }
        }
        Ok(())
    }

    /// Adds an entry whose first relation is the one at `position`. A generic entry has a `constant` to spell.
    fn entry(&mut self, entry: EntryId, position: usize, constant: Option<&str>) -> Result<(), Error> {
        let Meaning { tables, .. } = self.meaning;
        let keys = Vec::from_iter(tables.index.predicates.row(entry.0));
        let aligner = Aligner { meaning: self.meaning, wanted: self.wanted, keys: &keys, first: Some(position) };
        if !aligner.is_possible() {
            return Ok(());
        }
        let mark = self.workspace.engine.heap.mark();
        let root = self.workspace.build_entry(entry);
        if let Some((root, list)) =
            root.and_then(|it| Some((it, find(&mut self.workspace.engine, it, &tables.entry_relations)?)))
        {
            let plain = match constant {
                Some(constant) => self.generic_lexeme(entry, constant, root, list),
                None => self.plain_lexeme(entry),
            };
            aligner.align(
                self.workspace,
                list,
                &mut Collector { found: &mut self.found, sign: Sign::Entry(plain), root },
            )?;
        }
        self.workspace.undo(mark)
    }

    fn plain_lexeme(&mut self, entry: EntryId) -> LexemeId {
        *self.plain.entry(entry).or_insert_with(|| self.found.add_lexeme(entry, Content::Entry))
    }

    /// Gives a generic entry its constant, in its first relation and as its spelling.
    fn generic_lexeme(&mut self, entry: EntryId, constant: &str, root: Addr, list: Addr) -> LexemeId {
        let grammar = self.workspace.engine.backend.clone();
        let engine = &mut self.workspace.engine;
        overwrite_orth(engine, &grammar.tables().lexicon.layout, constant, root);
        let layout = &self.meaning.semantics.layout;
        let list = layout.list.and_then(|feature| find(engine, list, &[feature])).unwrap_or(list);
        let path = layout.cons.zip(grammar.signature().features.find(CONSTANT_ROLE));
        if let Some(value) = path.and_then(|([first, _], role)| find(engine, list, &[first, role])) {
            let string = engine.strings.intern(grammar.signature(), constant);
            engine.heap.set(engine.heap.deref(value).0, Cell::lazy(string));
        }
        self.found.add_lexeme(entry, Content::Structure(engine.block(root)))
    }

    fn rules(&mut self) -> Result<(), Error> {
        let grammar = self.workspace.engine.backend.clone();
        let tables = self.meaning.tables;
        for (rule, semantics) in tables.rules.enumerate() {
            let is_vacuous = semantics.predicates.is_empty();
            let plain = Construction { source: Source::Rule(rule), coverage: 0 };
            self.found.rules.push(Vec::from_iter((is_vacuous && !semantics.is_ignored).then_some(plain)));
            let aligner =
                Aligner { meaning: self.meaning, wanted: self.wanted, keys: &semantics.predicates, first: None };
            if is_vacuous || semantics.is_ignored || !aligner.is_possible() {
                continue;
            }
            let compiled = &grammar.tables().rules[rule];
            let mark = self.workspace.engine.heap.mark();
            let daughters = self.workspace.engine.heap.extend(compiled.lists.iter().map(|_| Cell::BOT));
            if let Some(root) = self.workspace.execute(compiled.code, daughters)
                && let Some(list) = find(&mut self.workspace.engine, root, &tables.rule_relations)
            {
                let sign = Sign::Rule(rule, self.meaning);
                aligner.align(self.workspace, list, &mut Collector { found: &mut self.found, sign, root })?;
            }
            self.workspace.undo(mark)?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Sign<'a> {
    /// By its plain lexeme.
    Entry(LexemeId),
    Rule(RuleId, &'a Meaning<'a>),
}

/// Makes a construction of each alignment of the sign at `root`.
struct Collector<'a> {
    found: &'a mut Constructions,
    sign: Sign<'a>,
    root: Addr,
}

impl<G: Lexicalized> Visitor<G> for Collector<'_> {
    fn aligned(&mut self, workspace: &mut Workspace<G>, alignment: Alignment) -> Result<(), Error> {
        let Alignment { coverage, descriptions } = alignment;
        match self.sign {
            Sign::Entry(plain) => {
                let cells = workspace.engine.block(self.root);
                workspace.held_bytes += size_of_val(&*cells);
                self.found.add_word(plain, Content::Structure(cells), coverage);
            }
            Sign::Rule(rule, meaning) => {
                let number = u16::try_from(self.found.specializations.len());
                let number = number.map_err(|_| Error::limit(u16::MAX, "uses of rules that have relations"))?;
                let steps = specialization(workspace, meaning, self.root, descriptions);
                workspace.held_bytes += size_of_val(&*steps);
                self.found.specializations.push(steps);
                self.found.rules[rule].push(Construction { source: Source::Specialized(rule, number), coverage });
            }
        }
        workspace.check_size(self.found.words.len(), 0)
    }

    fn clashed(&mut self, workspace: &Workspace<G>, position: usize) {
        let Some(misfits) = self.found.misfits.as_mut().filter(|_| workspace.engine.fault.is_none()) else { return };
        let name = match self.sign {
            Sign::Entry(plain) => workspace.tables().lexicon.names.get(self.found.lexemes.all[plain.index()].entry.0),
            Sign::Rule(rule, _) => &workspace.tables().rules[rule].name,
        };
        misfits.push(Misfit { position, name: name.to_owned(), clash: workspace.engine.clash(self.root) });
    }
}

/// The description of a mother whose rule's relations have some descriptions.
fn specialization<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    Meaning { semantics, tables, .. }: &Meaning,
    mother: Addr,
    descriptions: &[Vec<Step>],
) -> Vec<Step> {
    let mut path = tables.rule_relations.clone();
    path.extend(semantics.layout.list);
    if find(&mut workspace.engine, mother, &path).is_none() {
        path.truncate(tables.rule_relations.len());
    }
    let [first, rest] = semantics.layout.cons.expect("the rule has a list of relations");
    let mut steps = Vec::new();
    for description in descriptions {
        at_path(&[&path[..], &[first]].concat(), &mut steps, |steps| steps.extend(description));
        path.push(rest);
    }
    steps
}
