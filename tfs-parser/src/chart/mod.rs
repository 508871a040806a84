//! The all-paths chart parser. It works from the last token to the first, so that all edges to the right of a new
//! edge are final: rules are tried with the new edge first, and no active edge is ever stored.

mod packing;
mod sequences;
mod twins;
mod verify;

use tfs_runtime::internal::{Addr, Cell, Compactor, Engine, MAX_HEAP_CELLS, Mark, Scope, TypeId, Whole};

use crate::filter::{Daughters, chunks, locate};
use crate::forest::{Edge, EdgeId, Forest, Source};
use crate::language::{Language, Lexicalized};
use crate::limits::{Budget, Error, Limits};
use crate::probes::Prober;
use crate::words::{PHRASE, Sentence};

/// From this many rules above each other on one span, restricted edges are checked for cycles too. Verification finds
/// every cycle, but a grammar may count on one to end a recursion.
const UNCHECKED_CHAIN: u32 = 4;

/// A cell, and its marks for copying and for subsumption.
const BYTES_PER_CELL: usize = 12;

/// The rules by how they are tried, each as its first daughter.
#[derive(Debug)]
struct RuleSets {
    unary: Vec<Daughters>,
    binary: Vec<Daughters>,
    /// Lexical rules that leave the spelling as it is.
    lexical: Vec<Daughters>,
    /// The rules that need a search over sequences of edges.
    general: Vec<u32>,
    has_empty_edges: bool,
}

impl RuleSets {
    fn new(language: &Language) -> RuleSets {
        let none = vec![[0; 8]; chunks(language.rules.len())];
        let mut sets = RuleSets {
            unary: none.clone(),
            binary: none.clone(),
            lexical: none,
            general: Vec::new(),
            has_empty_edges: language.has_empty_edges(),
        };
        for (index, rule) in (0..).zip(&language.rules).filter(|(_, rule)| !rule.affixing) {
            let set = match rule.lists[..] {
                [false] if rule.lexical => &mut sets.lexical,
                [false] => &mut sets.unary,
                [false, false] if !sets.has_empty_edges => &mut sets.binary,
                _ => {
                    sets.general.push(index);
                    continue;
                }
            };
            let (chunk, word, bit) = locate(index, 0);
            set[chunk][word] |= bit;
        }
        sets
    }
}

/// The rules of a chunk that are in `set`, and whose first or second daughter is in `fits`.
#[inline]
fn rules_in(set: Daughters, fits: Daughters, daughter: usize, chunk: usize) -> impl Iterator<Item = u32> {
    let mut words: [u64; 4] = std::array::from_fn(|word| set[word] & fits[4 * daughter + word]);
    let mut word = 0;
    std::iter::from_fn(move || {
        while *words.get(word)? == 0 {
            word += 1;
        }
        let rule = (chunk * 256 + word * 64) as u32 + words[word].trailing_zeros();
        words[word] &= words[word] - 1;
        Some(rule)
    })
}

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
    /// The widest such failure in verification, with daughters in `verified`.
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

    /// Tries an edge, which is final from now on, in every rule.
    fn combine(&mut self, edge: EdgeId) -> Result<(), Error> {
        let (chunks, rules) = (self.sets.unary.len(), self.language().rules.len());
        let Edge { start, end, spelling, .. } = self.packed.edge(edge);
        if spelling != PHRASE {
            self.combine_word(edge, (start, end), spelling)?;
        }
        if !self.sentence.spellings.is_complete(spelling) {
            return Ok(());
        }
        self.starting[start as usize].push(edge);
        for chunk in 0..chunks {
            let fits = self.fits_of(edge, chunk);
            for rule in rules_in(self.sets.unary[chunk], fits, 0, chunk) {
                self.derive(rule, &[edge], (start, end), PHRASE)?;
            }
            for rule in rules_in(self.sets.binary[chunk], fits, 1, chunk) {
                self.seconds[start as usize * rules + rule as usize].push(edge);
            }
            for rule in rules_in(self.sets.binary[chunk], fits, 0, chunk) {
                let mut next = 0;
                while let Some(second) = self.next_partner(rule, edge, end as usize * rules + rule as usize, &mut next)
                {
                    self.derive(rule, &[edge, second], (start, self.packed.edge(second).end), PHRASE)?;
                }
            }
        }
        self.budget.step()?;
        (0..self.sets.general.len()).try_for_each(|index| self.search(self.sets.general[index], start, Some(edge)))
    }

    fn combine_word(&mut self, edge: EdgeId, span: (u32, u32), spelling: u32) -> Result<(), Error> {
        for index in 0..self.sentence.spellings.moves(spelling).len() {
            let (rule, next) = self.sentence.spellings.moves(spelling)[index];
            if self.may_be(edge, rule, 0) {
                self.derive(rule, &[edge], span, next)?;
            }
        }
        let chunks = self.sets.lexical.len();
        (0..chunks).try_for_each(|chunk| {
            let mut rules = rules_in(self.sets.lexical[chunk], self.fits_of(edge, chunk), 0, chunk);
            rules.try_for_each(|rule| self.derive(rule, &[edge], span, spelling))
        })
    }

    /// The next edge of a list in `seconds` that the filter lets follow `first` in a rule.
    #[inline]
    fn next_partner(&self, rule: u32, first: EdgeId, list: usize, next: &mut usize) -> Option<EdgeId> {
        let candidates = &self.seconds[list][*next..];
        let position = candidates.iter().position(|&second| self.may_pair(rule, first, second))?;
        *next += position + 1;
        Some(candidates[position])
    }

    /// Whether the filter lets an edge be a rule's daughter, counting from 0.
    #[inline]
    fn may_be(&self, edge: EdgeId, rule: u32, daughter: usize) -> bool {
        let (chunk, word, bit) = locate(rule, daughter);
        daughter > 1 || self.fits_of(edge, chunk)[word] & bit != 0
    }

    /// The daughters that an edge may be, by its probes and by the rule that made it.
    #[inline(always)]
    fn fits_of(&self, edge: EdgeId, chunk: usize) -> Daughters {
        let fits = &self.fits[edge as usize * self.sets.unary.len() + chunk];
        let feeds = match self.origins[edge as usize].0 {
            Source::Rule(rule) => self.language().rules[rule as usize].feeds.get(chunk),
            Source::Entry(_) => None,
        };
        let feeds = feeds.unwrap_or(&[u64::MAX; 8]);
        std::array::from_fn(|word| fits[word] & feeds[word])
    }

    #[inline]
    fn types_of(&self, edge: EdgeId) -> &[u16] {
        let width = self.language().filter.width();
        &self.types[edge as usize * width..][..width]
    }

    #[inline(always)]
    fn may_pair(&self, rule: u32, first: EdgeId, second: EdgeId) -> bool {
        let (signature, first, second) = (self.engine.signature(), self.types_of(first), self.types_of(second));
        let pairs = self.language().filter.pairs_of(rule);
        pairs.iter().all(|&(a, b)| signature.join(first[a as usize].into(), second[b as usize].into()).is_some())
    }

    #[inline]
    fn is_barred(&self, rule: u32, span: (u32, u32)) -> bool {
        self.language().rules[rule as usize].spanning && span != (0, self.length())
    }

    /// Applies a rule that has one edge for each daughter.
    fn derive(&mut self, rule: u32, daughters: &[EdgeId], span: (u32, u32), spelling: u32) -> Result<(), Error> {
        if self.is_barred(rule, span) {
            return Ok(());
        }
        let mark = self.engine.heap.mark();
        let roots = self.engine.heap.extend(daughters.iter().map(|&edge| Cell::arc(self.packed.edge(edge).root)));
        let mother = self.execute(self.language().rules[rule as usize].restricted_code, roots);
        self.add(mother, mark, span, spelling, Source::Rule(rule), daughters)
    }

    /// Runs a rule, or a root, and resolves the disjunctions of what it gives.
    #[inline]
    pub fn execute(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        let result = G::execute(&mut self.engine, code, roots)?;
        self.engine.settle(result).map(|()| result)
    }

    /// Puts a result, if there is one, into the chart. All else since `mark` is undone.
    fn add(
        &mut self,
        result: Option<Addr>,
        mark: Mark,
        span: (u32, u32),
        spelling: u32,
        source: Source,
        daughters: &[EdgeId],
    ) -> Result<(), Error> {
        let Some(root) = result else {
            self.undo(mark)?;
            return self.note_failure(source, daughters);
        };
        let chain = if let &[daughter] = daughters {
            self.origins[daughter as usize].1
                + u32::from(spelling == PHRASE || self.packed.edge(daughter).spelling == spelling)
        } else {
            0
        };
        let Engine { backend, heap, .. } = &mut self.engine;
        let kept = (daughters.iter().map(|&daughter| self.packed.edge(daughter).cells()), mark.top);
        let restrictor = &backend.language().restrictor;
        self.compactor.copy::<false>(heap, root, kept, |header| restrictor.blanked(header));
        self.undo(mark)?;
        let is_cyclic = chain >= UNCHECKED_CHAIN && self.language().is_delphin() && self.is_cyclic();
        if is_cyclic { Ok(()) } else { self.pack(span, spelling, (source, chain), daughters) }
    }

    /// Whether the compactor's block has a cycle.
    #[cold]
    fn is_cyclic(&mut self) -> bool {
        let Engine { heap, copier, .. } = &mut self.engine;
        let mark = heap.mark();
        let root = heap.put(self.compactor.block().iter().copied());
        let is_acyclic = copier.copy(heap, root, &Whole, 0, &mut Vec::new());
        heap.rollback(mark);
        !is_acyclic
    }

    #[inline]
    fn undo(&mut self, mark: Mark) -> Result<(), Error> {
        let built = self.engine.heap.top() - mark.top;
        self.engine.rollback(mark);
        let spent = self.budget.spend(100 + built as usize);
        self.budget.check_fault(&mut self.engine.fault).and(spent)
    }

    #[inline]
    fn note_failure(&mut self, source: Source, daughters: &[EdgeId]) -> Result<(), Error> {
        let (Some(Failures { found, enough, .. }), Source::Rule(rule)) = (&mut self.failures, source) else {
            return Ok(());
        };
        found.push((rule, daughters.to_vec()));
        if found.len() < *enough { Ok(()) } else { Err(Error::limit(enough, "failures")) }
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
