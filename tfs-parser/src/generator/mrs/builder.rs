//! Makes the chart's edges of derivations, and keeps them on the agenda until they are taken up.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Addr, Scope};

use super::accessibility::{Accessibility, Skolems};
use super::chart::{Chart, EdgeState};
use super::lookup::{Construction, Constructions};
use super::meaning::{Coverage, Meaning};
use crate::forest::{Source, Status, UNCHECKED_CHAIN};
use crate::indexes::{EdgeId, Id, Span, Vertex};
use crate::lexical::AffixState;
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

pub struct Builder<'a, G> {
    pub grammar: &'a G,
    pub workspace: &'a mut Workspace<G>,
    pub chart: &'a mut Chart,
    pub constructions: &'a Constructions,
    accessibility: Accessibility,
    /// For each coverage so far, its span and the skolems that its edges need.
    spans: FxHashMap<Coverage, (Span, Skolems)>,
    /// The waiting edges, by how many relations they cover.
    agenda: Vec<VecDeque<EdgeId>>,
}

impl<'a, G: Lexicalized> Builder<'a, G> {
    pub fn new(
        grammar: &'a G,
        workspace: &'a mut Workspace<G>,
        chart: &'a mut Chart,
        meaning: &Meaning,
        constructions: &'a Constructions,
    ) -> Self {
        let accessibility = Accessibility::new(meaning);
        let spans = FxHashMap::default();
        let agenda = vec![VecDeque::new(); meaning.relations().len() + 1];
        Builder { grammar, workspace, chart, constructions, accessibility, spans, agenda }
    }

    /// The smallest edges come first, so that most are packed before they are used.
    pub fn next_waiting(&mut self) -> Option<EdgeId> {
        let states = &self.chart.states;
        let mut popped = std::iter::from_fn(|| self.agenda.iter_mut().find_map(VecDeque::pop_front));
        popped.find(|&edge| states[edge].status == Status::Waiting)
    }

    pub fn enqueue(&mut self, edge: EdgeId) {
        let state = &mut self.chart.states[edge];
        state.status = Status::Waiting;
        self.agenda[state.coverage.count_ones() as usize].push_back(edge);
    }

    pub fn derive(
        &mut self,
        Construction { source, coverage }: Construction,
        daughters: &[EdgeId],
    ) -> Result<(), Error> {
        let tables = self.grammar.tables();
        let mark = self.workspace.engine.heap.mark();
        let Some(root) = self.build(source, daughters) else { return self.workspace.undo(mark) };
        let Chart { forest, vectors, packer, states, .. } = self.chart;
        let coverage = daughters.iter().fold(coverage, |all, &daughter| all | states[daughter].coverage);
        let count = self.spans.len();
        let size = coverage.count_ones() as usize;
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
        let tables = self.grammar.tables();
        let workspace = &mut *self.workspace;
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
