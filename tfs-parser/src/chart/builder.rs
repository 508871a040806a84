//! Makes an edge of a derivation: runs its rule, unless that can wait, and stores or packs the result.

use tfs_runtime::internal::{Addr, Engine, Mark, Scope};

use super::agenda::Agenda;
use super::context::Context;
use super::edges::Edges;
use super::look_ahead::LookAhead;
use super::partners::{Partners, may_pair};
use crate::forest::{Edge, Packer, Source, Status, UNCHECKED_CHAIN};
use crate::indexes::{EdgeId, Id, RuleId, Span, Vertex};
use crate::lexical::AffixState;
use crate::limits::Error;
use crate::observer::{Fate, Observer};
use crate::optimizations::Optimization;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// Deferred edges are not packed, so a very ambiguous sentence must not have them without end.
const MAX_DEFERRED: usize = 50_000;
/// The most cells of a loose word, and the most loose words at one vertex. Beyond these, packing pays.
const MAX_LOOSE_CELLS: u32 = 1000;
const MAX_LOOSE_WORDS: u8 = 32;

pub struct Builder<'a, G, O> {
    pub context: &'a Context<'a, G>,
    pub workspace: &'a mut Workspace<G>,
    pub edges: Edges<'a>,
    pub agenda: &'a mut Agenda,
    pub partners: &'a mut Partners,
    packer: &'a mut Packer,
    observer: &'a mut O,
    /// For each vertex, how many loose words start there.
    loose_words: Vec<u8>,
    /// Room for the rules and partners that an edge is being tried with.
    pub pairs: Vec<(RuleId, EdgeId)>,
}

/// A derivation, and where its mother goes.
#[derive(Clone, Copy)]
pub struct Task<'d> {
    pub source: Source,
    pub daughters: &'d [EdgeId],
    pub span: Span,
    pub affixes: AffixState,
}

impl<'a, G: Lexicalized, O: Observer> Builder<'a, G, O> {
    pub fn new(
        context: &'a Context<'a, G>,
        workspace: &'a mut Workspace<G>,
        edges: Edges<'a>,
        agenda: &'a mut Agenda,
        partners: &'a mut Partners,
        packer: &'a mut Packer,
        observer: &'a mut O,
    ) -> Self {
        let has_loose_words =
            context.packs_by_subsumption && workspace.is_on(Optimization::LooseWords) && !O::NEEDS_RESTRICTED_EDGES;
        let loose_words = vec![if has_loose_words { 0 } else { MAX_LOOSE_WORDS }; context.sentence.end.index() + 1];
        Builder { context, workspace, edges, agenda, partners, packer, observer, loose_words, pairs: Vec::new() }
    }

    /// Puts the mother of a derivation, if it has one, into the chart.
    pub fn derive(
        &mut self,
        source: Source,
        daughters: &[EdgeId],
        span: Span,
        affixes: AffixState,
    ) -> Result<(), Error> {
        if source.rule().is_some_and(|rule| self.context.bars(rule, span)) {
            return Ok(());
        }
        let task = Task { source, daughters, span, affixes };
        let mut first_rule = RuleId(0);
        if let Some(rule) = source.rule()
            && let Some(forecast) = self.context.forecast_of(rule).filter(|forecast| forecast.pays && self.may_defer())
        {
            let edge = self.look_ahead().add_forecast(rule, forecast, daughters, span, affixes);
            let fate = self.decide(edge, task);
            self.observer.awaited(rule, fate);
            if fate != Fate::Needed {
                self.workspace.budget.step()?;
                return self.check_size();
            }
            first_rule = self.edges.states[edge].first_rule;
            self.edges.truncate(edge);
        }
        let mark = self.workspace.engine.heap.mark();
        let mother = self.build(source, daughters);
        self.add(task, mother, mark, first_rule)
    }

    /// Puts a mother, if there is one, into the chart. It must lie in the cells since `mark`, which are dropped. It has
    /// no partner in a rule before `first_rule`.
    pub fn add(&mut self, task: Task, mother: Option<Addr>, mark: Mark, first_rule: RuleId) -> Result<(), Error> {
        let Some(root) = mother else {
            self.workspace.undo(mark)?;
            return task.source.rule().map_or(Ok(()), |rule| self.observer.failed(rule, task.daughters));
        };
        let edge = self.edges.add(Status::Deferred, task.span, task.affixes, task.daughters);
        self.edges.states[edge].first_rule = first_rule;
        self.workspace.read_vector(root, task.source.rule(), self.edges.vectors.places(edge));
        if self.may_defer() && self.decide(edge, task) != Fate::Needed {
            self.workspace.undo(mark)?;
            return self.check_size();
        }
        self.keep(edge, task, root, mark)
    }

    /// Whether the forecast rules out a derivation at the start of the input, where no left neighbour can call for it.
    pub fn leads_nowhere(&mut self, rule: RuleId, daughters: &[EdgeId], span: Span) -> bool {
        let Some(forecast) = self.context.forecast_of(rule).filter(|_| span.start == Vertex(0)) else { return false };
        let edge = self.look_ahead().add_forecast(rule, forecast, daughters, span, AffixState::CLOSED);
        let fate = self.look_ahead().decide(edge, Source::Rule(rule), daughters);
        self.edges.truncate(edge);
        fate != Fate::Needed
    }

    /// Builds a deferred edge, for a rule and first daughter that call for it or else for a mother. Returns whether it
    /// is an edge of its own now, and still called for.
    #[inline(never)]
    pub fn wake(&mut self, edge: EdgeId, caller: Option<(RuleId, EdgeId)>) -> Result<bool, Error> {
        let status = self.edges.states[edge].status;
        if !matches!(status, Status::Deferred | Status::Forecast) {
            return Ok(status == Status::Used);
        }
        let forest = &*self.edges.forest;
        let derivation = forest.derivations(edge).next().expect("a deferred edge has one derivation");
        let source = forest.source(derivation);
        let mut buffer = [edge; 2];
        let daughters = &mut buffer[..forest.daughters(derivation).len()];
        daughters.copy_from_slice(forest.daughters(derivation));
        self.edges.states[edge].status = Status::Gone;
        // If another edge stands for the daughter, a mother of that edge stands for this one.
        if let [daughter] = *daughters
            && !self.wake(daughter, None)?
        {
            return Ok(false);
        }
        let mark = self.workspace.engine.heap.mark();
        let Some(root) = self.build(source, daughters) else { return self.workspace.undo(mark).map(|()| false) };
        if status == Status::Forecast {
            self.workspace.read_vector(root, source.rule(), self.edges.vectors.places(edge));
            let vectors = &*self.edges.vectors;
            let suits =
                |(rule, first)| vectors.may_be(edge, rule, 1) && may_pair(self.context, vectors, rule, [first, edge]);
            if !caller.is_none_or(suits) {
                self.edges.states[edge].status = Status::Deferred;
                return self.workspace.undo(mark).map(|()| false);
            }
        }
        match self.store(edge, source, root, mark)? {
            Some(host) if host == edge => self.edges.states[edge].status = Status::Used,
            Some(host) => self.edges.forest.move_derivations(edge, host),
            None => {}
        }
        self.check_size()?;
        Ok(self.edges.states[edge].status == Status::Used)
    }

    /// The bytes of the chart, beside those of the forest.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.edges.bytes() + self.partners.bytes() + self.packer.bytes()
    }

    #[inline]
    fn check_size(&mut self) -> Result<(), Error> {
        self.workspace.check_size(self.edges.forest.blocks, self.bytes() + self.edges.forest.bytes())
    }

    #[inline]
    fn may_defer(&self) -> bool {
        self.context.defers && self.edges.forest.edges.len() - self.edges.forest.blocks < MAX_DEFERRED
    }

    #[inline(always)]
    fn look_ahead(&mut self) -> LookAhead<'_, 'a, G, O> {
        LookAhead { context: self.context, edges: &mut self.edges, partners: self.partners, observer: self.observer }
    }

    /// Decides on the latest edge, and puts what is deferred on the agenda, to be offered to left neighbours.
    #[inline]
    fn decide(&mut self, edge: EdgeId, task: Task) -> Fate {
        let fate = self.look_ahead().decide(edge, task.source, task.daughters);
        if fate != Fate::Needed {
            for deferred in edge.0..self.edges.next_id().0 {
                self.agenda.push(EdgeId(deferred), task.span.end);
            }
        }
        fate
    }

    #[inline]
    fn build(&mut self, source: Source, daughters: &[EdgeId]) -> Option<Addr> {
        match source {
            Source::Lexeme(lexeme) => self.context.sentence.lexemes.all[lexeme.index()]
                .build(&mut self.workspace.engine, &self.context.tables.lexicon),
            Source::Empty(entry) => self.workspace.build_entry(entry),
            Source::Rule(rule) | Source::Specialized(rule, _) => {
                let roots = self.edges.forest.load_all(daughters, &mut self.workspace.engine.heap);
                self.workspace.execute_on_copies(self.context.code_of(rule), roots)
            }
        }
    }

    /// Stores the latest edge and puts it on the agenda, or gives its derivation to an edge that stands for it.
    #[inline]
    fn keep(&mut self, edge: EdgeId, task: Task, root: Addr, mark: Mark) -> Result<(), Error> {
        let host = self.store(edge, task.source, root, mark)?;
        if let Some(host) = host {
            self.edges.forest.add_derivation(host, task.source, task.daughters);
        }
        if host == Some(edge) {
            self.edges.states[edge].status = Status::Waiting;
            self.agenda.push(edge, task.span.end);
        } else {
            self.edges.truncate(edge);
        }
        self.check_size()
    }

    /// Stores an edge's structure. Returns the edge that stands for it now, or nothing if it is cyclic.
    fn store(&mut self, edge: EdgeId, source: Source, root: Addr, mark: Mark) -> Result<Option<EdgeId>, Error> {
        let Context { tables, packs_by_subsumption, .. } = *self.context;
        let Edge { span, affixes, .. } = self.edges.forest.edges[edge];
        let may_have_cycle = packs_by_subsumption && self.edges.states[edge].chain < UNCHECKED_CHAIN;
        let Workspace { engine: Engine { heap, .. }, compactor, .. } = self.workspace;
        let loose_words = &mut self.loose_words[span.start.index()];
        if affixes != AffixState::CLOSED
            && may_have_cycle
            && *loose_words < MAX_LOOSE_WORDS
            && heap.top() - mark.top <= MAX_LOOSE_CELLS
        {
            // Words are small and seldom pack, so this one stays as it lies on the heap. An entry is then whole.
            *loose_words += 1;
            self.edges.forest.set_loose_block(edge, heap, root);
            self.edges.forest.edges[edge].is_exact = source.rule().is_none();
            return self.workspace.undo(mark).map(|()| Some(edge));
        }
        if packs_by_subsumption {
            compactor.copy(heap, root, mark.top, |header| tables.restrictor.blanked(header));
        } else {
            compactor.copy(heap, root, mark.top, |_| 0);
        }
        self.workspace.undo(mark)?;
        if tables.properties.forbids_cycles && !may_have_cycle && self.workspace.block_has_cycle() {
            return Ok(None);
        }
        self.packer.pack(self.workspace, self.edges.forest, self.edges.vectors, self.edges.states, edge).map(Some)
    }
}
