//! Ambiguity packing (Oepen and Carroll 2000): a new structure joins an edge that already covers it.
//!
//! In a DELPH-IN grammar an edge covers what it subsumes, and verification sorts that out. Elsewhere it covers only
//! what is equal to it, so the packed forest is exact and can be counted as it is.

use tfs_runtime::internal::{Addr, BOT, Engine, Mark, Scope, TypeId, Whole};

use super::twins::Key;
use super::{Chart, Failures};
use crate::forest::{EdgeId, Source};
use crate::language::Lexicalized;
use crate::limits::Error;
use crate::words::PHRASE;

/// From this many rules above each other on one span, restricted edges are checked for cycles too. Verification finds
/// every cycle, but a grammar may count on one to end a recursion.
const UNCHECKED_CHAIN: u32 = 4;

/// Equal structures whose blocks differ, as a lazy value does from a spelled-out one, are looked for among this many
/// of the latest edges. Missing one costs some packing and no reading.
const COMPARED_EDGES: usize = 50;

/// Whether an old edge may subsume a new one, and whether the new one may subsume the old.
type Covers = (bool, bool);

impl<G: Lexicalized> Chart<G> {
    /// Puts a result, if there is one, into the chart. All else since `mark` is undone.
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
        let chain = match *daughters {
            [daughter] => {
                let adds_affix = spelling != PHRASE && spelling != self.packed.edge(daughter).spelling;
                self.origins[daughter as usize].1 + u32::from(!adds_affix)
            }
            _ => 0,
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
    pub(super) fn is_cyclic(&mut self) -> bool {
        let Engine { heap, copier, .. } = &mut self.engine;
        let mark = heap.mark();
        let root = heap.put(self.compactor.block().iter().copied());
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

    /// Puts the compactor's block into the chart.
    fn pack(
        &mut self,
        span: (u32, u32),
        spelling: u32,
        origin: (Source, u32),
        daughters: &[EdgeId],
    ) -> Result<(), Error> {
        let block = self.compactor.block();
        self.budget.spend(block.len())?;
        let key = (!self.language().is_delphin()).then(|| Key::new([span.0, span.1], block));
        if let Some(twin) = key.and_then(|key| self.twins.find(key, block, &self.packed, &self.engine.heap)) {
            self.packed.add_derivation(twin, origin.0, daughters);
            return self.check_size();
        }
        let (mark, types, fits) = (self.engine.heap.mark(), self.types.len(), self.fits.len());
        let root = self.engine.heap.put(block.iter().copied());
        let edge = self.packed.add_edge(span, root, block.len(), spelling);
        let filter = &self.engine.backend.language().filter;
        self.types.extend(self.prober.read(&self.engine.backend, &self.engine.heap, root));
        self.prober.allow(filter, self.sets.unary.len(), &mut self.fits);
        let ty = TypeId::from(self.types[types]);
        let leaf = if self.engine.signature().joins.row(ty).len() == 1 { ty } else { BOT };
        let host = self.find_host(edge, leaf)?;
        self.packed.add_derivation(host.unwrap_or(edge), origin.0, daughters);
        if host.is_some() {
            self.packed.edges.pop();
            self.types.truncate(types);
            self.fits.truncate(fits);
            self.engine.rollback(mark);
        } else {
            self.agendas[span.1 as usize].edges.push((edge, leaf));
            self.origins.push(origin);
            key.into_iter().for_each(|key| self.twins.add(key, edge));
        }
        self.budget.check_fault(&mut self.engine.fault)?;
        self.check_size()
    }

    /// The edge that covers a new one. If there is none, the new one takes over those that it covers.
    fn find_host(&mut self, new: EdgeId, leaf: TypeId) -> Result<Option<EdgeId>, Error> {
        let end = self.packed.edge(new).end as usize;
        let by_subsumption = self.language().is_delphin();
        let mut position =
            if by_subsumption { 0 } else { self.agendas[end].edges.len().saturating_sub(COMPARED_EDGES) };
        let mut is_host = false;
        while let Some((old, (old_covers, new_covers))) = self.next_rival(new, leaf, &mut position) {
            self.budget.spend(self.compactor.block().len())?;
            let may_cover = old_covers && !is_host && (by_subsumption || new_covers && self.subsumes(new, old));
            if may_cover && self.subsumes(old, new) {
                return Ok(Some(old));
            }
            // An edge that rules have used stays as it is.
            if by_subsumption && new_covers && position > self.agendas[end].done && self.subsumes(new, old) {
                position -= 1;
                self.agendas[end].edges.remove(position);
                self.packed.move_derivations(old, new);
                is_host = true;
            }
        }
        Ok(None)
    }

    fn subsumes(&mut self, general: EdgeId, specific: EdgeId) -> bool {
        let (general, specific) = (self.packed.edge(general), self.packed.edge(specific));
        self.engine.subsumes_within(general.cells(), general.root, specific.root)
    }

    /// The next edge of the new one's span that, by their probes, may cover it or be covered by it.
    #[inline]
    fn next_rival(&self, new: EdgeId, leaf: TypeId, position: &mut usize) -> Option<(EdgeId, Covers)> {
        let (chunks, edge) = (self.sets.unary.len(), self.packed.edge(new));
        let new_fits = &self.fits[new as usize * chunks];
        let edges = &self.agendas[edge.end as usize].edges;
        while let Some(skipped) =
            edges[*position..].iter().position(|&(_, other)| other == leaf || other == BOT || leaf == BOT)
        {
            let old = edges[*position + skipped].0;
            *position += skipped + 1;
            // The more general edge may be every daughter that the other may be.
            let pairs = self.fits[old as usize * chunks].iter().zip(new_fits);
            let (only_new, only_old) =
                pairs.fold((0, 0), |(only_new, only_old), (old, new)| (only_new | new & !old, only_old | old & !new));
            if (only_new == 0 || only_old == 0) && self.packed.edge(old).spelling == edge.spelling {
                let covers = self.compare_types(self.types_of(old), self.types_of(new), (only_new == 0, only_old == 0));
                if covers != (false, false) {
                    return Some((old, covers));
                }
            }
        }
        None
    }

    fn compare_types(&self, old: &[u16], new: &[u16], mut covers: Covers) -> Covers {
        // Most probes are equal, and are passed over eight at a time.
        for (old, new) in old.as_chunks::<8>().0.iter().zip(new.as_chunks::<8>().0).filter(|(old, new)| old != new) {
            for (&old, &new) in old.iter().zip(new).filter(|(old, new)| old != new) {
                let joined = self.engine.signature().join(old.into(), new.into());
                covers = (covers.0 && joined == Some(new.into()), covers.1 && joined == Some(old.into()));
                if covers == (false, false) {
                    return covers;
                }
            }
        }
        covers
    }
}
