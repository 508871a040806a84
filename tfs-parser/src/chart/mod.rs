//! The all-paths chart parser. It works from the last token to the first, so that all edges to the right of a new
//! edge are final: rules are tried with the new edge first, and no active edge is ever stored.

mod packing;
mod sequences;
mod verify;

use tfs_runtime::internal::{Addr, Cell, Engine, MAX_HEAP_CELLS, Mark, TypeId, Whole};

use crate::filter::{Cursor, mask_words};
use crate::forest::{Edge, EdgeId, Forest, Source};
use crate::language::{Language, Lexicalized};
use crate::limits::{Budget, Error, Limits};
use crate::words::{PHRASE, Sentence};

/// The rules by how they are tried, a bit for each.
#[derive(Debug)]
struct RuleSets {
    unary: Vec<u64>,
    binary: Vec<u64>,
    /// Lexical rules that leave the spelling as it is.
    lexical: Vec<u64>,
    /// The rules that need a search over sequences of edges.
    general: Vec<u32>,
}

impl RuleSets {
    fn new(language: &Language) -> RuleSets {
        let none = vec![0; mask_words(language.rules.len()) / 2];
        let mut sets = RuleSets { unary: none.clone(), binary: none.clone(), lexical: none, general: Vec::new() };
        for (index, rule) in language.rules.iter().enumerate().filter(|(_, rule)| !rule.affixing) {
            let set = match rule.lists[..] {
                [false] if rule.lexical => &mut sets.lexical,
                [false] => &mut sets.unary,
                [false, false] if language.lexicon.empties.is_empty() => &mut sets.binary,
                _ => {
                    sets.general.push(index as u32);
                    continue;
                }
            };
            set[index / 64] |= 1 << (index % 64);
        }
        sets
    }
}

/// The edges that start at the current position and share an end.
#[derive(Clone, Default, Debug)]
struct Agenda {
    edges: Vec<EdgeId>,
    /// How many of them have been tried in rules.
    done: usize,
}

/// The positions of the ones in a word.
#[inline]
fn bits(mut word: u64, first: usize) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| (first * 64) as u32 + word.trailing_zeros());
        word &= word.wrapping_sub(1);
        bit
    })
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
    /// If set, collects each rule and its daughters that passed the filter and failed.
    pub failures: Option<Vec<(u32, Vec<EdgeId>)>>,
    /// The widest such failure in verification, with daughters in `verified`.
    pub last_refuted: Option<(u32, Vec<EdgeId>)>,
    sets: RuleSets,
    /// For each end position.
    agendas: Vec<Agenda>,
    /// For each position and rule, the final edges that start there and may be the rule's second daughter.
    seconds: Vec<Vec<EdgeId>>,
    /// For each edge, the types at the filter's probes.
    types: Vec<TypeId>,
    /// For each edge, the set of daughters that it may be.
    fits: Vec<u64>,
    cursors: Vec<Cursor>,
    block: Vec<Cell>,
}

impl<G: Lexicalized> Chart<G> {
    pub fn new(grammar: G) -> Self {
        Chart {
            sets: RuleSets::new(grammar.language()),
            engine: Engine::new(grammar),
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
            cursors: Vec::new(),
            block: Vec::new(),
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
                while let Some(&edge) = self.agendas[end].edges.get(self.agendas[end].done) {
                    self.agendas[end].done += 1;
                    self.combine(edge)?;
                }
            }
        }
        Ok(())
    }

    fn clear(&mut self, limits: Limits) {
        self.budget = Budget::start(limits);
        self.engine.heap.clear();
        self.engine.heap.limit = (limits.memory / size_of::<Cell>()).min(MAX_HEAP_CELLS as usize) as u32;
        self.packed.clear();
        self.verified.clear();
        self.results.clear();
        self.types.clear();
        self.fits.clear();
        self.last_refuted = None;
    }

    fn add_entry(&mut self, entry: u32, span: (u32, u32), spelling: u32) -> Result<(), Error> {
        let (grammar, mark) = (self.engine.backend.clone(), self.engine.heap.mark());
        let root = grammar.language().lexicon.build(&mut self.engine, entry);
        if self.copy_out(root, mark, true)? {
            self.pack(span, spelling, Source::Entry(entry), &[])?;
        }
        Ok(())
    }

    /// Tries an edge, which is final from now on, in every rule.
    fn combine(&mut self, edge: EdgeId) -> Result<(), Error> {
        let (words, rules) = (self.sets.unary.len(), self.language().rules.len());
        let fits = edge as usize * 2 * words;
        let Edge { start, end, spelling, .. } = self.packed.edge(edge);
        if spelling != PHRASE {
            for index in 0..self.sentence.spellings.moves(spelling).len() {
                let (rule, next) = self.sentence.spellings.moves(spelling)[index];
                if self.may_be(edge, rule, 0) {
                    self.derive(rule, &[edge], (start, end), next)?;
                }
            }
            for word in 0..words {
                for rule in bits(self.fits[fits + word] & self.sets.lexical[word], word) {
                    self.derive(rule, &[edge], (start, end), spelling)?;
                }
            }
        }
        if !self.sentence.spellings.is_complete(spelling) {
            return Ok(());
        }
        self.starting[start as usize].push(edge);
        for word in 0..words {
            for rule in bits(self.fits[fits + word] & self.sets.unary[word], word) {
                self.derive(rule, &[edge], (start, end), PHRASE)?;
            }
            for rule in bits(self.fits[fits + words + word] & self.sets.binary[word], word) {
                self.seconds[start as usize * rules + rule as usize].push(edge);
            }
            for rule in bits(self.fits[fits + word] & self.sets.binary[word], word) {
                let neighbours = end as usize * rules + rule as usize;
                for index in 0..self.seconds[neighbours].len() {
                    let second = self.seconds[neighbours][index];
                    if self.may_pair(rule, edge, second) {
                        self.derive(rule, &[edge, second], (start, self.packed.edge(second).end), PHRASE)?;
                    }
                }
            }
        }
        self.budget.step()?;
        (0..self.sets.general.len()).try_for_each(|index| self.search(self.sets.general[index], start, Some(edge)))
    }

    /// Whether the filter lets an edge be a rule's daughter, counting from 0.
    #[inline]
    fn may_be(&self, edge: EdgeId, rule: u32, daughter: usize) -> bool {
        let words = self.sets.unary.len();
        daughter > 1 || self.fits[(edge as usize * 2 + daughter) * words + rule as usize / 64] >> (rule % 64) & 1 == 1
    }

    #[inline]
    fn types_of(&self, edge: EdgeId) -> &[TypeId] {
        let width = self.language().filter.width();
        &self.types[edge as usize * width..][..width]
    }

    #[inline]
    fn may_pair(&self, rule: u32, first: EdgeId, second: EdgeId) -> bool {
        self.language().filter.allows_pair(self.engine.signature(), rule, self.types_of(first), self.types_of(second))
    }

    /// Applies a rule that has one edge for each daughter.
    fn derive(&mut self, rule: u32, daughters: &[EdgeId], span: (u32, u32), spelling: u32) -> Result<(), Error> {
        if self.language().rules[rule as usize].spanning && span != (0, self.length()) {
            return Ok(());
        }
        let mark = self.engine.heap.mark();
        let roots = self.engine.heap.extend(daughters.iter().map(|&edge| Cell::arc(self.packed.edge(edge).root)));
        let code = self.language().rules[rule as usize].restricted_code;
        let mother = self.execute(code, roots);
        if self.copy_out(mother, mark, true)? {
            return self.pack(span, spelling, Source::Rule(rule), daughters);
        }
        if let Some(failures) = &mut self.failures {
            failures.push((rule, daughters.to_vec()));
        }
        Ok(())
    }

    /// Runs a rule, or a root, and resolves the disjunctions of what it gives.
    #[inline]
    pub fn execute(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        let result = G::execute(&mut self.engine, code, roots)?;
        self.engine.settle(result).map(|()| result)
    }

    /// Leaves a result, if there is one that may be an edge, in `block`, and returns the heap to `mark`.
    fn copy_out(&mut self, result: Option<Addr>, mark: Mark, restricted: bool) -> Result<bool, Error> {
        let Engine { backend, heap, copier, .. } = &mut self.engine;
        let language = backend.language();
        let is_edge = result.is_some_and(|root| {
            let acyclic = match restricted {
                true => copier.copy(heap, root, &language.restrictor, mark.top, &mut self.block),
                false => copier.copy(heap, root, &Whole, 0, &mut self.block),
            };
            acyclic || !language.is_delphin()
        });
        self.engine.rollback(mark);
        self.budget.check_fault(&mut self.engine.fault)?;
        self.budget.step().map(|()| is_edge)
    }

    #[inline]
    fn check_size(&self) -> Result<(), Error> {
        let tables = size_of_val(&self.types[..]) + size_of_val(&self.fits[..]);
        let bytes = size_of_val(self.engine.heap.cells()) + self.packed.bytes() + self.verified.bytes() + tables;
        self.budget.check_size(self.packed.edges.len() + self.verified.edges.len(), bytes)
    }

    /// `Some` if the structure is a sentence, with the first root that it satisfies if the grammar has roots.
    fn find_root(&mut self, structure: Addr) -> Result<Option<Option<u32>>, Error> {
        let roots = self.language().roots.len();
        for index in 0..roots {
            let mark = self.engine.heap.mark();
            let satisfied = self.execute(self.language().roots[index].1, structure).is_some();
            self.engine.rollback(mark);
            self.budget.check_fault(&mut self.engine.fault)?;
            if satisfied {
                return Ok(Some(Some(index as u32)));
            }
        }
        Ok((roots == 0).then_some(None))
    }
}
