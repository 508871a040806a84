//! Makes an edge of what a rule or an entry builds.

use tfs_runtime::internal::{Addr, Engine, Mark, Scope, Whole};

use super::sentence::PHRASE;
use super::{Chart, Entry, Observations, State};
use crate::forest::{Edge, EdgeId, Source};
use crate::limits::Error;
use crate::tables::Lexicalized;

/// From this many rules above each other on one span, restricted edges are checked for cycles too. Verification finds
/// every cycle, but a grammar may count on one to end a recursion.
const UNCHECKED_CHAIN: u32 = 4;

/// Where a result goes in the chart.
pub struct Placing {
    pub span: (u32, u32),
    pub spelling: u32,
    /// It has no partner in a rule before this one.
    pub first_rule: u32,
}

impl<G: Lexicalized> Chart<G> {
    /// Builds a derivation and puts its result, if there is one, into the chart.
    pub(super) fn derive(
        &mut self,
        source: Source,
        daughters: &[EdgeId],
        span: (u32, u32),
        spelling: u32,
    ) -> Result<(), Error> {
        if matches!(source, Source::Rule(rule) if self.is_barred(rule, span)) {
            return Ok(());
        }
        if let Some(edge) = self.add_known_word(State::Waiting, source, daughters, span, spelling) {
            return self.derive_known_word(edge, source, daughters);
        }
        let mut first_rule = 0;
        if let Source::Rule(rule) = source
            && self.tables().rules[rule as usize].forecast.pays
            && self.allows_dormancy()
        {
            let Some(first) = self.look_ahead(rule, daughters, span, spelling) else {
                return self.workspace.budget.step().and_then(|()| self.check_size());
            };
            first_rule = first;
        }
        let mark = self.workspace.engine.heap.mark();
        let result = self.build(source, daughters);
        self.add(result, mark, Placing { span, spelling, first_rule }, source, daughters)
    }

    #[inline]
    pub(super) fn build(&mut self, source: Source, daughters: &[EdgeId]) -> Option<Addr> {
        match source {
            Source::Entry(entry) => self.build_entry(entry),
            Source::Rule(rule) => {
                let roots = self.packed.load_all(daughters, &mut self.workspace.engine.heap);
                self.workspace.execute_on_copies(self.tables().rules[rule as usize].restricted_code, roots)
            }
        }
    }

    pub(super) fn build_entry(&mut self, entry: u32) -> Option<Addr> {
        self.workspace.engine.backend.clone().tables().lexicon.build(&mut self.workspace.engine, entry)
    }

    /// Puts a result, if there is one, into the chart. It must lie in the cells since `mark`, which are dropped.
    pub(super) fn add(
        &mut self,
        result: Option<Addr>,
        mark: Mark,
        Placing { span, spelling, first_rule }: Placing,
        source: Source,
        daughters: &[EdgeId],
    ) -> Result<(), Error> {
        let Some(root) = result else {
            self.workspace.undo(mark)?;
            return self.note_failure(source, daughters);
        };
        let edge = self.add_entry(State::Waiting, span, spelling, daughters);
        self.read_probes(edge, root, source);
        self.entries[edge as usize].first_rule = first_rule;
        if self.allows_dormancy() && self.puts_off(edge, source, daughters) {
            return self.workspace.undo(mark).and_then(|()| self.check_size());
        }
        self.keep(edge, root, mark, source, daughters)
    }

    /// Stores the latest edge and puts it on the agenda, or gives its derivation to an edge that covers it.
    #[inline]
    pub(super) fn keep(
        &mut self,
        edge: EdgeId,
        root: Addr,
        mark: Mark,
        source: Source,
        daughters: &[EdgeId],
    ) -> Result<(), Error> {
        let host = self.store(edge, root, mark)?;
        host.into_iter().for_each(|host| self.packed.add_derivation(host, source, daughters));
        if host == Some(edge) {
            self.agendas[self.packed.edge(edge).end as usize].push(edge);
        } else {
            self.truncate(edge);
        }
        self.check_size()
    }

    /// Gives an edge the findings of the structure at `root`.
    #[inline]
    pub(super) fn read_probes(&mut self, edge: EdgeId, root: Addr, source: Source) {
        let (types, fits, _) = self.findings.places(edge);
        self.prober.read(&self.workspace.engine.backend, &self.workspace.engine.heap, root, types, fits);
        if let Source::Rule(rule) = source {
            let feeds = &self.workspace.engine.backend.tables().rules[rule as usize].feeds;
            fits.iter_mut().zip(feeds).for_each(|(fits, &feeds)| *fits &= feeds);
        }
    }

    /// Adds an edge that has no findings, structure or derivation yet.
    #[inline(always)]
    pub(super) fn add_entry(&mut self, state: State, span: (u32, u32), spelling: u32, daughters: &[EdgeId]) -> EdgeId {
        let chain = match *daughters {
            [daughter] => {
                let adds_affix = spelling != PHRASE && spelling != self.packed.edge(daughter).spelling;
                self.entries[daughter as usize].chain + u32::from(!adds_affix)
            }
            _ => 0,
        };
        self.entries.push(Entry { state, chain, first_rule: 0, is_loose: false, lexeme: None });
        self.packed.add_edge(span, spelling)
    }

    /// Removes the edges from this one on.
    #[inline]
    pub(super) fn truncate(&mut self, edge: EdgeId) {
        self.packed.edges.truncate(edge as usize);
        self.entries.truncate(edge as usize);
    }

    /// Stores an edge's structure, loose or packed. Returns the edge that has it now, or nothing if it is cyclic.
    pub(super) fn store(&mut self, edge: EdgeId, root: Addr, mark: Mark) -> Result<Option<EdgeId>, Error> {
        let Edge { start, spelling, .. } = self.packed.edge(edge);
        let is_unchecked = self.entries[edge as usize].chain < UNCHECKED_CHAIN;
        if spelling != PHRASE
            && is_unchecked
            && self.loose_words.admit(start, self.workspace.engine.heap.top() - mark.top)
        {
            self.entries[edge as usize].is_loose = true;
            self.packed.set_loose_block(edge, &self.workspace.engine.heap, root);
            return self.workspace.undo(mark).map(|()| Some(edge));
        }
        let Engine { backend, heap, .. } = &mut self.workspace.engine;
        let restrictor = &backend.tables().restrictor;
        self.workspace.compactor.copy(heap, root, mark.top, |header| restrictor.blanked(header));
        self.workspace.undo(mark)?;
        if !is_unchecked && self.tables().is_delphin() && self.is_cyclic() {
            return Ok(None);
        }
        Ok(Some(self.pack(edge)?.unwrap_or(edge)))
    }

    /// Whether the compactor's block has a cycle.
    #[cold]
    fn is_cyclic(&mut self) -> bool {
        let Engine { heap, copier, .. } = &mut self.workspace.engine;
        let mark = heap.mark();
        let root = heap.put_from(self.workspace.compactor.block(), self.packed.base);
        let is_acyclic = copier.copy(heap, root, &Whole, 0, &mut Vec::new());
        heap.rollback(mark);
        !is_acyclic
    }

    #[inline]
    fn note_failure(&mut self, source: Source, daughters: &[EdgeId]) -> Result<(), Error> {
        let (Some(Observations { failures, enough, .. }), Source::Rule(rule)) = (&mut self.observations, source) else {
            return Ok(());
        };
        failures.push((rule, daughters.to_vec()));
        if failures.len() < *enough { Ok(()) } else { Err(Error::limit(enough, "failures")) }
    }
}
