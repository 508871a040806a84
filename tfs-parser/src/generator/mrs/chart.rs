//! The generator's chart (Kay 1996; Carroll and Oepen 2005). An edge covers relations, and any two that share none are
//! neighbours.
//!
//! Edges are taken up from the smallest coverage to the largest, so that most are packed before they are used. In the
//! forest, an edge's span starts at the number of relations that it lacks, and ends at the number of its coverage.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Addr, Scope};

use super::accessibility::{Accessibility, Skolems};
use super::lookup::{Construction, Constructions};
use super::meaning::{Coverage, Meaning};
use crate::forest::{Forest, Packer, Source, UNCHECKED_CHAIN, Usage};
use crate::indexes::{EdgeId, Id, IndexVec, RuleId, Span, Vertex};
use crate::lexical::AffixState;
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::quick_check::Vectors;
use crate::tables::{Lexicalized, ParserTables};
use crate::workspace::Workspace;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Status {
    Waiting,
    Used,
    /// Another edge has taken its derivations.
    Gone,
}

#[derive(Clone, Copy, Debug)]
struct EdgeState {
    coverage: Coverage,
    status: Status,
    /// How many rules above each other have added nothing to its coverage.
    chain: u32,
}

impl Usage for IndexVec<EdgeId, EdgeState> {
    fn is_gone(&self, edge: EdgeId) -> bool {
        self[edge].status == Status::Gone
    }

    fn is_unused(&self, edge: EdgeId) -> bool {
        self[edge].status == Status::Waiting
    }

    fn remove(&mut self, edge: EdgeId) {
        self[edge].status = Status::Gone;
    }
}

/// What lasts from one meaning to the next, to save allocating it.
pub struct Chart {
    pub forest: Forest,
    pub vectors: Vectors,
    packer: Packer,
    states: IndexVec<EdgeId, EdgeState>,
}

impl Chart {
    pub fn new(tables: &ParserTables, base: Addr) -> Chart {
        let vectors = Vectors::new(tables.quick_check.width(), tables.chunks());
        Chart { forest: Forest::new(base), vectors, packer: Packer::default(), states: IndexVec::default() }
    }

    /// Derives all edges of a meaning.
    pub fn fill<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        meaning: &Meaning,
        constructions: &Constructions,
    ) -> Result<(), Error> {
        self.forest.clear();
        self.states.clear();
        self.packer.begin(true);
        let grammar = workspace.engine.backend.clone();
        let mut builder = Builder {
            accessibility: Accessibility::new(meaning),
            agenda: vec![VecDeque::new(); meaning.relations().len() + 1],
            spans: FxHashMap::default(),
            grammar: &grammar,
            chart: self,
            workspace,
            constructions,
        };
        for &word in &constructions.words {
            builder.derive(word, &[])?;
        }
        let lists = grammar.tables().rules.iter().map(|rule| vec![Vec::new(); rule.lists.len()]);
        let mut scheduler = Scheduler { builder, candidates: lists.collect(), chosen: Vec::new() };
        for size in 0..=meaning.relations().len() {
            while let Some(edge) = scheduler.builder.agenda[size].pop_front() {
                scheduler.take_up(edge)?;
            }
        }
        workspace.held_bytes += self.bytes();
        Ok(())
    }

    /// The edges that no other stands for, with their coverage.
    pub fn edges(&self) -> impl Iterator<Item = (EdgeId, Coverage)> + Clone {
        self.states.enumerate().filter(|(_, state)| state.status == Status::Used).map(|(edge, it)| (edge, it.coverage))
    }

    /// Those beside the forest's. An edge is on some lists of candidates too.
    fn bytes(&self) -> usize {
        self.states.len() * (self.vectors.bytes_per_edge() + 10 * size_of::<EdgeState>()) + self.packer.bytes()
    }
}

/// Makes edges of derivations.
struct Builder<'a, G> {
    grammar: &'a G,
    workspace: &'a mut Workspace<G>,
    chart: &'a mut Chart,
    constructions: &'a Constructions,
    accessibility: Accessibility,
    /// For each coverage so far, its span and the skolems that its edges need.
    spans: FxHashMap<Coverage, (Span, Skolems)>,
    /// The waiting edges, by how many relations they cover.
    agenda: Vec<VecDeque<EdgeId>>,
}

impl<G: Lexicalized> Builder<'_, G> {
    fn derive(&mut self, Construction { source, coverage }: Construction, daughters: &[EdgeId]) -> Result<(), Error> {
        let (tables, mark) = (self.grammar.tables(), self.workspace.engine.heap.mark());
        let Some(root) = self.build(source, daughters) else { return self.workspace.undo(mark) };
        let Chart { forest, vectors, packer, states } = self.chart;
        let coverage = daughters.iter().fold(coverage, |all, &daughter| all | states[daughter].coverage);
        let (count, size) = (self.spans.len(), coverage.count_ones() as usize);
        let (span, needed) = *self.spans.entry(coverage).or_insert_with(|| {
            let span = Span { start: Vertex::new(self.agenda.len() - 1 - size), end: Vertex::new(count) };
            (span, self.accessibility.needed(coverage))
        });
        let same = daughters.iter().map(|&daughter| states[daughter]).filter(|state| state.coverage == coverage);
        let chain = same.map(|state| state.chain + 1).max().unwrap_or(0);
        let workspace = &mut *self.workspace;
        workspace.read_vector(root, source.rule(), vectors.places(states.next_id()));
        let restricts = workspace.is_on(Optimization::Packing);
        let blanked = |header| if restricts { tables.restrictor.blanked(header) } else { 0 };
        workspace.compactor.copy(&mut workspace.engine.heap, root, mark.top, blanked);
        workspace.undo(mark)?;
        let filters = workspace.is_on(Optimization::Accessibility);
        if filters && needed & !self.accessibility.accessible(workspace.compactor.block()) != 0
            || chain >= UNCHECKED_CHAIN && workspace.block_has_cycle()
        {
            return Ok(());
        }
        let is_word = source.rule().is_none_or(|rule| tables.rules[rule].lexical);
        let edge = forest.add_edge(span, if is_word { AffixState::SPELLED } else { AffixState::CLOSED });
        states.push(EdgeState { coverage, status: Status::Waiting, chain });
        let host = packer.pack(workspace, forest, vectors, states, edge)?;
        forest.add_derivation(host, source, daughters);
        if host == edge {
            self.agenda[size].push_back(edge);
        } else {
            forest.edges.truncate(edge);
            states.truncate(edge);
        }
        workspace.check_size(self.chart.forest.blocks, self.chart.bytes() + self.chart.forest.bytes())
    }

    fn build(&mut self, source: Source, daughters: &[EdgeId]) -> Option<Addr> {
        let (tables, workspace) = (self.grammar.tables(), &mut *self.workspace);
        if let Source::Lexeme(lexeme) = source {
            return self.constructions.lexemes.all[lexeme.index()].build(&mut workspace.engine, &tables.lexicon);
        }
        let rule = &tables.rules[source.rule()?];
        let roots = self.chart.forest.load_all(daughters, &mut workspace.engine.heap);
        if let Source::Specialized(_, number) = source {
            // The restrictor hides the rule's relations, so this takes the whole rule.
            let mother = workspace.execute_on_copies(rule.code, roots)?;
            let steps = self.constructions.specializations[usize::from(number)].iter().copied();
            return workspace.engine.describe(mother, steps).map(|()| mother);
        }
        let code = if workspace.is_on(Optimization::Packing) { rule.restricted_code } else { rule.code };
        workspace.execute_on_copies(code, roots)
    }
}

/// Tries each rule on each choice of edges once: when the last of them is taken up.
struct Scheduler<'a, G> {
    builder: Builder<'a, G>,
    /// For each daughter of each rule, the used edges that the quick check lets it be.
    candidates: IndexVec<RuleId, Vec<Vec<(EdgeId, Coverage)>>>,
    chosen: Vec<EdgeId>,
}

/// A rule, and the daughter of it that the latest edge is tried as.
#[derive(Clone, Copy)]
struct Task {
    rule: RuleId,
    position: usize,
    edge: EdgeId,
}

impl<G: Lexicalized> Scheduler<'_, G> {
    fn take_up(&mut self, edge: EdgeId) -> Result<(), Error> {
        let (grammar, constructions, chart) =
            (self.builder.grammar, self.builder.constructions, &mut *self.builder.chart);
        if chart.states.is_gone(edge) {
            return Ok(());
        }
        chart.states[edge].status = Status::Used;
        let (coverage, is_word) = (chart.states[edge].coverage, chart.forest.edges[edge].affixes != AffixState::CLOSED);
        for (rule, compiled) in grammar.tables().rules.enumerate() {
            let is_open = constructions.rules[rule].iter().any(|construction| construction.coverage & coverage == 0);
            if !is_open || compiled.lexical && !is_word {
                continue;
            }
            for position in 0..compiled.lists.len() {
                if self.builder.chart.vectors.may_be(edge, rule, position) {
                    self.choose(Task { rule, position, edge }, coverage)?;
                    self.candidates[rule][position].push((edge, coverage));
                }
            }
        }
        Ok(())
    }

    /// Chooses the daughters that follow the chosen ones, none of which may cover any of `covered`.
    fn choose(&mut self, task: Task, covered: Coverage) -> Result<(), Error> {
        let position = self.chosen.len();
        if position == self.candidates[task.rule].len() {
            let constructions = self.builder.constructions.rules[task.rule].iter();
            let mut open = constructions.filter(|construction| construction.coverage & covered == 0);
            return open.try_for_each(|&construction| self.builder.derive(construction, &self.chosen));
        }
        if position == task.position {
            return self.choose_after(task, task.edge, covered);
        }
        let count = self.candidates[task.rule][position].len();
        self.builder.workspace.budget.spend(count)?;
        for index in 0..count {
            let (edge, coverage) = self.candidates[task.rule][position][index];
            if coverage & covered == 0 {
                self.choose_after(task, edge, covered | coverage)?;
            }
        }
        Ok(())
    }

    fn choose_after(&mut self, task: Task, edge: EdgeId, covered: Coverage) -> Result<(), Error> {
        if let [first] = *self.chosen
            && !self.may_pair(task.rule, first, edge)
        {
            return Ok(());
        }
        self.chosen.push(edge);
        let result = self.choose(task, covered);
        self.chosen.pop();
        result
    }

    fn may_pair(&self, rule: RuleId, first: EdgeId, second: EdgeId) -> bool {
        let Builder { grammar, workspace, chart, .. } = &self.builder;
        let [first, second] = [first, second].map(|edge| chart.vectors.types(edge));
        let neighbours =
            grammar.tables().quick_check.neighbours(first, second, workspace.is_on(Optimization::Implications));
        !workspace.is_on(Optimization::Pairs) || grammar.may_pair(neighbours, rule)
    }
}
