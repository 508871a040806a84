//! Makes an edge of what a rule or an entry has built.
//!
//! Most results are of no use to their right neighbours, and many never meet a left one that they suit. Such a result
//! is dropped, or left *dormant*: it keeps its probes and its derivation, and is built again if a rule calls for it.

use tfs_runtime::internal::{Addr, Engine, Mark, Scope, Whole};

use super::{Chart, Entry, Failures, State};
use crate::forest::{EdgeId, Source};
use crate::language::Lexicalized;
use crate::limits::Error;
use crate::words::PHRASE;

/// From this many rules above each other on one span, restricted edges are checked for cycles too. Verification finds
/// every cycle, but a grammar may count on one to end a recursion.
const UNCHECKED_CHAIN: u32 = 4;

/// Dormant edges are not packed, so a very ambiguous sentence must not have them without end.
const MAX_DORMANT: usize = 50_000;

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
        let mark = self.engine.heap.mark();
        let result = self.build(source, daughters);
        self.add(result, mark, span, spelling, source, daughters)
    }

    #[inline]
    fn build(&mut self, source: Source, daughters: &[EdgeId]) -> Option<Addr> {
        match source {
            Source::Entry(entry) => self.build_entry(entry),
            Source::Rule(rule) => {
                let roots = self.packed.load_all(daughters, &mut self.engine.heap);
                self.execute_on_copies(self.language().rules[rule as usize].restricted_code, roots)
            }
        }
    }

    pub(super) fn build_entry(&mut self, entry: u32) -> Option<Addr> {
        self.engine.backend.clone().language().lexicon.build(&mut self.engine, entry)
    }

    /// Puts a result, if there is one, into the chart. It must lie in the cells since `mark`, which are dropped.
    pub(super) fn add(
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
        let edge = self.add_probed(root, span, spelling, source, daughters);
        let host = if !self.allows_dormancy() || self.has_use(edge) {
            self.store(edge, root, mark)?
        } else {
            self.undo(mark)?;
            self.may_follow(edge).then(|| {
                self.entries[edge as usize].state = State::Dormant;
                self.dormant += 1;
                edge
            })
        };
        host.into_iter().for_each(|host| self.packed.add_derivation(host, source, daughters));
        if host == Some(edge) {
            self.agendas[span.1 as usize].push(edge);
        } else {
            self.remove_last_edge();
        }
        self.check_size()
    }

    /// Only binary rules wake edges. Outside DELPH-IN grammars, edges are small and packing is a look-up.
    #[inline]
    fn allows_dormancy(&self) -> bool {
        !self.is_eager && self.general.is_empty() && self.language().is_delphin() && self.dormant < MAX_DORMANT
    }

    /// Builds a dormant edge again. Returns whether it is an edge of its own now.
    #[inline(never)]
    pub(super) fn wake(&mut self, edge: EdgeId) -> Result<bool, Error> {
        let derivation = self.packed.derivations(edge).next().expect("a dormant edge has one derivation");
        let (mut daughters, count) = ([0; 2], self.packed.daughters(derivation).len());
        daughters[..count].copy_from_slice(self.packed.daughters(derivation));
        let mark = self.engine.heap.mark();
        let host = match self.build(derivation.source, &daughters[..count]) {
            Some(root) => self.store(edge, root, mark)?,
            None => self.undo(mark).map(|()| None)?,
        };
        if host == Some(edge) {
            self.entries[edge as usize].state = State::Used;
            self.dormant -= 1;
        } else {
            self.entries[edge as usize].state = State::Packed;
            host.into_iter().for_each(|host| self.packed.move_derivations(edge, host));
        }
        self.check_size().map(|()| host == Some(edge))
    }

    /// Adds an edge that has the probes of the structure at `root`, and neither a structure nor a derivation yet.
    #[inline]
    fn add_probed(
        &mut self,
        root: Addr,
        span: (u32, u32),
        spelling: u32,
        source: Source,
        daughters: &[EdgeId],
    ) -> EdgeId {
        let chain = match *daughters {
            [daughter] => {
                let adds_affix = spelling != PHRASE && spelling != self.packed.edge(daughter).spelling;
                self.entries[daughter as usize].chain + u32::from(!adds_affix)
            }
            _ => 0,
        };
        let (language, first_chunk) = (self.engine.backend.language(), self.fits.len());
        self.types.extend(self.prober.read(&self.engine.backend, &self.engine.heap, root, &mut self.fits));
        if let Source::Rule(rule) = source {
            for (fits, feeds) in self.fits[first_chunk..].iter_mut().zip(&language.rules[rule as usize].feeds) {
                *fits &= *feeds;
            }
        }
        self.entries.push(Entry { state: State::Waiting, chain, first_partner: (0, 0) });
        self.packed.add_edge(span, spelling)
    }

    #[inline]
    fn remove_last_edge(&mut self) {
        self.packed.edges.pop();
        self.entries.pop();
        self.types.truncate(self.entries.len() * self.language().filter.width());
        self.fits.truncate(self.entries.len() * self.sets.len());
    }

    /// Restricts and packs an edge's structure. Returns the edge that has it now, or nothing if it is cyclic.
    fn store(&mut self, edge: EdgeId, root: Addr, mark: Mark) -> Result<Option<EdgeId>, Error> {
        let Engine { backend, heap, .. } = &mut self.engine;
        let restrictor = &backend.language().restrictor;
        self.compactor.copy(heap, root, mark.top, |header| restrictor.blanked(header));
        self.undo(mark)?;
        if self.entries[edge as usize].chain >= UNCHECKED_CHAIN && self.language().is_delphin() && self.is_cyclic() {
            return Ok(None);
        }
        Ok(Some(self.pack(edge)?.unwrap_or(edge)))
    }

    /// Whether the compactor's block has a cycle.
    #[cold]
    fn is_cyclic(&mut self) -> bool {
        let Engine { heap, copier, .. } = &mut self.engine;
        let mark = heap.mark();
        let root = heap.put_from(self.compactor.block(), self.packed.base);
        let is_acyclic = copier.copy(heap, root, &Whole, 0, &mut Vec::new());
        heap.rollback(mark);
        !is_acyclic
    }

    #[inline]
    fn note_failure(&mut self, source: Source, daughters: &[EdgeId]) -> Result<(), Error> {
        let (Some(Failures { found, enough, .. }), Source::Rule(rule)) = (&mut self.failures, source) else {
            return Ok(());
        };
        found.push((rule, daughters.to_vec()));
        if found.len() < *enough { Ok(()) } else { Err(Error::limit(enough, "failures")) }
    }
}
