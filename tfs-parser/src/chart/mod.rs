//! The all-paths chart parser. It works from the last token to the first, so that all edges to the right of a new
//! edge are final: rules are tried with the new edge first, and no active edge is ever stored.

mod combine;
mod packing;
mod sequences;
mod twins;
mod verify;

use tfs_runtime::internal::{Addr, Compactor, Engine, MAX_HEAP_CELLS, Mark, TypeId};

use crate::filter::Daughters;
use crate::forest::{EdgeId, Forest, Source};
use crate::language::{Language, Lexicalized};
use crate::limits::{Budget, Error, Limits};
use crate::probes::Prober;
use crate::words::Sentence;
use combine::RuleSets;

/// A cell, and as much again for the heap's spare room and for copies.
const BYTES_PER_CELL: usize = 8;

/// The edges that start at the current position and share an end.
#[derive(Clone, Default, Debug)]
struct Agenda {
    /// Each with its type, or `BOT` if that has subtypes: edges of two such types cannot cover each other.
    edges: Vec<(EdgeId, TypeId)>,
    /// How many of them have been tried in rules.
    done: usize,
}

/// Rules and their daughters that passed the filter and failed. The parse stops when there are enough.
#[derive(Debug)]
pub struct Failures {
    pub found: Vec<(u32, Vec<EdgeId>)>,
    pub enough: usize,
    /// Bounds the parse as time would, but the same on every machine.
    pub most_work: u64,
}

pub struct Chart<G> {
    pub engine: Engine<G>,
    pub sentence: Sentence,
    pub budget: Budget,
    /// For a DELPH-IN grammar, edges here are restricted, and their derivations are only candidates.
    pub packed: Forest,
    pub verified: Forest,
    /// The edges that are readings, in the final forest, each with the root that it satisfies.
    pub results: Vec<(EdgeId, Option<u32>)>,
    /// For each position, the final edges that start there and are spelled completely.
    pub starting: Vec<Vec<EdgeId>>,
    /// Set by the compiler, to learn from.
    pub failures: Option<Failures>,
    /// The widest rule application that failed in verification, with daughters in `verified`.
    pub last_refuted: Option<(u32, Vec<EdgeId>)>,
    sets: RuleSets,
    /// For each end position.
    agendas: Vec<Agenda>,
    /// For each position and rule, the final edges that start there and may be the rule's second daughter.
    seconds: Vec<Vec<EdgeId>>,
    /// For each edge, the types at the filter's probes.
    types: Vec<u16>,
    /// For each edge, the daughters that its probes let it be.
    fits: Vec<Daughters>,
    /// For each edge, the rule that made its structure, and how many rules of its span are below that.
    origins: Vec<(Source, u32)>,
    /// The verified edges of a DELPH-IN grammar, and the packed ones of any other.
    twins: twins::Twins,
    prober: Prober,
    compactor: Compactor,
    /// Where the templates end on the heap, and the edges start.
    floor: Addr,
}

impl<G: Lexicalized> Chart<G> {
    pub fn new(grammar: G) -> Self {
        let mut engine = Engine::new(grammar.clone());
        Chart {
            sets: RuleSets::new(grammar.language()),
            prober: Prober::new(grammar.signature(), &mut engine.heap),
            floor: engine.heap.top(),
            engine,
            sentence: Sentence::default(),
            budget: Budget::start(Limits::default()),
            packed: Forest::default(),
            verified: Forest::default(),
            results: Vec::new(),
            starting: Vec::new(),
            failures: None,
            last_refuted: None,
            agendas: Vec::new(),
            seconds: Vec::new(),
            types: Vec::new(),
            fits: Vec::new(),
            origins: Vec::new(),
            twins: twins::Twins::default(),
            compactor: Compactor::default(),
        }
    }

    #[inline]
    pub fn language(&self) -> &Language {
        self.engine.backend.language()
    }

    /// The forest that `results` are in.
    pub fn forest(&self) -> &Forest {
        if self.language().is_delphin() { &self.verified } else { &self.packed }
    }

    #[inline]
    pub fn length(&self) -> u32 {
        self.sentence.tokens.len() as u32
    }

    pub fn parse(&mut self, text: &str, limits: Limits) -> Result<(), Error> {
        self.fill(text, limits)?;
        let spanning = self.starting[0].iter().copied().filter(|&edge| self.packed.edge(edge).end == self.length());
        let mut spanning: Vec<EdgeId> = spanning.collect();
        if self.language().is_delphin() {
            spanning = self.verify(spanning)?;
        }
        for edge in spanning {
            let root = self.forest().edge(edge).root;
            if let Some(satisfied) = self.find_root(root)? {
                self.results.push((edge, satisfied));
            }
        }
        Ok(())
    }

    /// Fills the packed forest.
    pub fn fill(&mut self, text: &str, limits: Limits) -> Result<(), Error> {
        self.clear(limits);
        self.sentence.read(self.engine.backend.language(), text, &self.budget)?;
        let positions = self.length() as usize + 1;
        self.starting.resize(positions.max(self.starting.len()), Vec::new());
        self.agendas.resize(positions.max(self.agendas.len()), Agenda::default());
        self.seconds.resize((positions * self.language().rules.len()).max(self.seconds.len()), Vec::new());
        let mut candidates = self.sentence.candidates.len();
        for start in (0..=self.length()).rev() {
            for agenda in &mut self.agendas[start as usize..positions] {
                agenda.edges.clear();
                agenda.done = 0;
            }
            self.starting[start as usize].clear();
            let rules = self.language().rules.len();
            self.seconds[start as usize * rules..][..rules].iter_mut().for_each(Vec::clear);
            while let Some(&word) = self.sentence.candidates[..candidates].last().filter(|word| word.start == start) {
                self.add_entry(word.entry, (start, word.end), word.spelling)?;
                candidates -= 1;
            }
            self.add_empties(start)?;
            for end in start as usize..positions {
                while let Some(&(edge, _)) = self.agendas[end].edges.get(self.agendas[end].done) {
                    self.agendas[end].done += 1;
                    self.combine(edge)?;
                }
            }
        }
        Ok(())
    }

    fn clear(&mut self, limits: Limits) {
        self.budget = Budget::start(limits);
        self.budget.most_work = self.failures.as_ref().map_or(u64::MAX, |failures| failures.most_work);
        self.engine.heap.truncate(self.floor);
        self.engine.heap.limit =
            (limits.memory / BYTES_PER_CELL + self.floor as usize).min(MAX_HEAP_CELLS as usize) as u32;
        self.packed.clear();
        self.verified.clear();
        self.results.clear();
        self.types.clear();
        self.fits.clear();
        self.origins.clear();
        self.twins.clear();
        self.last_refuted = None;
    }

    fn add_entry(&mut self, entry: u32, span: (u32, u32), spelling: u32) -> Result<(), Error> {
        let (grammar, mark) = (self.engine.backend.clone(), self.engine.heap.mark());
        let root = grammar.language().lexicon.build(&mut self.engine, entry);
        self.add(root, mark, span, spelling, Source::Entry(entry), &[])
    }

    /// Runs a rule, or a root, and resolves the disjunctions of what it gives.
    #[inline]
    pub fn execute(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        let result = G::execute(&mut self.engine, code, roots)?;
        self.engine.settle(result).map(|()| result)
    }

    #[inline]
    fn undo(&mut self, mark: Mark) -> Result<(), Error> {
        let built = self.engine.heap.top() - mark.top;
        self.engine.rollback(mark);
        let spent = self.budget.spend(100 + built as usize);
        self.budget.check_fault(&mut self.engine.fault).and(spent)
    }

    #[inline]
    fn check_size(&self) -> Result<(), Error> {
        let structures = (self.engine.heap.top() - self.floor) as usize * BYTES_PER_CELL;
        let tables = size_of_val(&self.types[..]) + size_of_val(&self.fits[..]);
        let bytes = structures + tables + self.packed.bytes() + self.verified.bytes();
        self.budget.check_size(self.packed.edges.len() + self.verified.edges.len(), bytes)
    }

    /// `Some` if the structure is a sentence, with the first root that it satisfies if the grammar has roots.
    fn find_root(&mut self, structure: Addr) -> Result<Option<Option<u32>>, Error> {
        let roots = self.language().roots.len();
        for index in 0..roots {
            let mark = self.engine.heap.mark();
            let satisfied = self.execute(self.language().roots[index].1, structure).is_some();
            self.undo(mark)?;
            if satisfied {
                return Ok(Some(Some(index as u32)));
            }
        }
        Ok((roots == 0).then_some(None))
    }
}
