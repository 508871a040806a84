//! The all-paths chart parser. It works from the last token to the first, so that all edges to the right of a new
//! edge are final: rules are tried with the new edge first, and no active edge is ever stored.

mod combine;
mod dormancy;
mod edges;
mod findings;
mod known_words;
mod loose;
mod observations;
mod packing;
mod partners;
mod rivals;
mod roots;
mod seconds;
mod sentence;
mod sequences;
mod structures;
mod twins;
mod verify;

use tfs_runtime::internal::{Addr, MAX_HEAP_CELLS};

use crate::forest::{BYTES_PER_CELL, EdgeId, Forest, Source};
use crate::lexical::Lexemes;
use crate::limits::{Error, Limits};
use crate::probes::Prober;
use crate::tables::{Lexicalized, ParserTables};
use crate::tokens::{Input, Tokenizer};
use crate::workspace::Workspace;
use combine::RuleSets;
use findings::Findings;
use loose::LooseWords;
use observations::Fate;
pub use observations::Observations;
use rivals::{Covers, Rivals};
use seconds::Seconds;
use sentence::Sentence;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum State {
    /// It has a structure, and has yet to be tried in rules.
    Waiting,
    /// It has a structure, and rules may have used it.
    Used,
    /// It has no structure until a left neighbour calls for it.
    Dormant,
    /// It is dormant, and its rule has not run yet.
    Forecast,
    /// Its rule has failed, or another edge covers it.
    Gone,
}

/// What the chart knows of an edge beyond the forest.
#[derive(Clone, Copy, Debug)]
struct Entry {
    state: State,
    /// How many rules of its span are below it.
    chain: u32,
    /// It has no partner in a rule before this one.
    first_rule: u32,
    /// It is neither restricted nor compacted, and has one derivation.
    is_loose: bool,
    /// The lexical entry that it is, if the word table has that.
    lexeme: Option<u32>,
}

pub struct Chart<G> {
    pub workspace: Workspace<G>,
    pub sentence: Sentence,
    /// For a DELPH-IN grammar, edges here are restricted, and their derivations are only candidates.
    pub packed: Forest,
    pub verified: Forest,
    /// The edges that are readings, in the final forest, each with the root that it satisfies.
    pub results: Vec<(EdgeId, Option<u32>)>,
    /// For each position, the final edges that start there and are spelled completely.
    pub starting: Vec<Vec<EdgeId>>,
    /// Set by the compiler, to learn from.
    pub observations: Option<Observations>,
    /// The widest rule application that failed in verification, with daughters in `verified`.
    pub last_refuted: Option<(u32, Vec<EdgeId>)>,
    /// Whether every edge gets its structure, also one that no rule calls for.
    pub is_eager: bool,
    /// For each chunk of rules.
    sets: Vec<RuleSets>,
    /// The rules that need a search over sequences of edges.
    general: Vec<u32>,
    has_empty_edges: bool,
    /// For each end position, the edges that start at the current one.
    agendas: Vec<Vec<EdgeId>>,
    seconds: Seconds,
    /// The rules and second daughters that the current edge is being tried with.
    partners: Vec<(u32, EdgeId)>,
    findings: Findings,
    entries: Vec<Entry>,
    /// The edges that have never had a structure of their own.
    dormant: usize,
    loose_words: LooseWords,
    rivals: Rivals,
    found_rivals: Vec<(EdgeId, Covers)>,
    /// The verified edges of a DELPH-IN grammar, and the packed ones of any other.
    twins: twins::Twins,
    prober: Prober,
}

impl<G: Lexicalized> Chart<G> {
    pub fn new(grammar: G) -> Self {
        let mut workspace = Workspace::new(grammar.clone());
        let prober = Prober::new(grammar.signature(), &mut workspace.engine.heap);
        let base = workspace.engine.heap.top();
        workspace.base = base;
        let (sets, general) = combine::sort_rules(grammar.tables());
        Chart {
            sets,
            general,
            has_empty_edges: grammar.tables().has_empty_edges(),
            prober,
            workspace,
            sentence: Sentence::default(),
            packed: Forest::new(base),
            verified: Forest::new(base),
            results: Vec::new(),
            starting: Vec::new(),
            observations: None,
            last_refuted: None,
            agendas: Vec::new(),
            seconds: Seconds::default(),
            partners: Vec::new(),
            findings: Findings::new(grammar.tables()),
            entries: Vec::new(),
            dormant: 0,
            loose_words: LooseWords::default(),
            rivals: Rivals::default(),
            found_rivals: Vec::new(),
            is_eager: false,
            twins: twins::Twins::default(),
        }
    }

    #[inline]
    pub fn tables(&self) -> &ParserTables {
        self.workspace.engine.backend.tables()
    }

    /// The forest that `results` are in.
    pub fn forest(&self) -> &Forest {
        if self.tables().is_delphin() { &self.verified } else { &self.packed }
    }

    #[inline]
    pub fn length(&self) -> u32 {
        self.sentence.lattice.end.0
    }

    pub fn parse(&mut self, text: &str, limits: Limits) -> Result<(), Error> {
        self.fill(text, limits)?;
        self.find_readings()
    }

    /// Fills the packed forest.
    pub fn fill(&mut self, text: &str, limits: Limits) -> Result<(), Error> {
        self.clear(limits);
        self.sentence.lattice = Tokenizer::default().tokenize(&mut self.workspace, Input::Text(text))?;
        self.sentence.lexemes = Lexemes::look_up(self.workspace.tables(), &self.sentence.lattice)?;
        // Tuning must not see what the restrictor hides.
        self.fill_positions(self.observations.is_none())?;
        if self.loose_words.may_hide_cycle {
            self.clear_edges();
            self.fill_positions(false)?;
        }
        Ok(())
    }

    /// Stops early if loose words may hide a cycle.
    fn fill_positions(&mut self, with_loose_words: bool) -> Result<(), Error> {
        let positions = self.length() as usize + 1;
        self.starting.resize(positions.max(self.starting.len()), Vec::new());
        self.agendas.resize(positions.max(self.agendas.len()), Vec::new());
        self.loose_words.clear(if with_loose_words { positions } else { 0 });
        self.seconds.clear(positions, self.sets.len());
        let mut candidates = self.sentence.lexemes.all.len();
        for start in (0..=self.length()).rev() {
            self.agendas[start as usize..positions].iter_mut().for_each(Vec::clear);
            self.starting[start as usize].clear();
            while let Some(word) = self.sentence.lexemes.all[..candidates].last().filter(|word| word.start.0 == start) {
                self.derive(Source::Entry(word.entry.0), &[], (start, word.end.0), word.affixes.0)?;
                candidates -= 1;
            }
            self.add_empties(start)?;
            for end in start as usize..positions {
                let mut done = 0;
                while let Some(&edge) = self.agendas[end].get(done) {
                    done += 1;
                    self.combine(edge)?;
                    if self.loose_words.may_hide_cycle {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    fn clear(&mut self, limits: Limits) {
        self.workspace.begin_sentence(limits);
        self.workspace.budget.most_work =
            self.observations.as_ref().map_or(u64::MAX, |observations| observations.most_work);
        self.clear_edges();
    }

    fn clear_edges(&mut self) {
        self.workspace.engine.heap.truncate(self.packed.base);
        self.limit_heap(0);
        self.packed.clear();
        self.verified.clear();
        self.results.clear();
        self.entries.clear();
        self.dormant = 0;
        self.rivals.clear();
        self.twins.clear();
        self.last_refuted = None;
    }

    #[inline]
    fn check_size(&mut self) -> Result<(), Error> {
        let tables = self.entries.len() * self.findings.bytes_per_edge() + self.seconds.bytes();
        let bytes = tables + self.packed.bytes() + self.verified.bytes();
        self.limit_heap(bytes);
        self.workspace.budget.check_size(self.entries.len() - self.dormant + self.verified.edges.len(), bytes)
    }

    /// The heap may have the memory that the chart's `bytes` leave.
    #[inline]
    fn limit_heap(&mut self, bytes: usize) {
        let room = self.workspace.budget.limits.memory.saturating_sub(bytes) / BYTES_PER_CELL;
        self.workspace.engine.heap.limit = (self.verified.base as usize + room).min(MAX_HEAP_CELLS as usize) as u32;
    }

    /// Puts a copy of the structure of an edge of the final forest on the heap.
    pub fn load(&mut self, edge: EdgeId) -> Addr {
        let forest = if self.tables().is_delphin() { &self.verified } else { &self.packed };
        forest.load(edge, &mut self.workspace.engine.heap)
    }
}
