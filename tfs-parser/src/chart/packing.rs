//! Ambiguity packing (Oepen and Carroll 2000): a new structure joins an edge that already covers it.
//!
//! In a DELPH-IN grammar an edge covers what it subsumes, and verification sorts that out. Elsewhere it covers only
//! what is equal to it, so the packed forest is exact and can be counted as it is.

use tfs_runtime::internal::{Addr, TypeId};

use super::Chart;
use crate::forest::{EdgeId, Source};
use crate::language::Lexicalized;
use crate::limits::Error;

impl<G: Lexicalized> Chart<G> {
    /// Puts the structure in `block`, whose arcs count from the top of the heap, into the chart.
    pub(super) fn pack(
        &mut self,
        span: (u32, u32),
        spelling: u32,
        source: Source,
        daughters: &[EdgeId],
    ) -> Result<(), Error> {
        let mark = self.engine.heap.mark();
        let root = self.engine.heap.extend(self.block.iter().copied());
        let edge = self.packed.add_edge(span, root, self.block.len() as u32, spelling);
        let (backend, types) = (&self.engine.backend, self.types.len());
        backend.language().filter.read(
            backend.signature(),
            self.engine.heap.cells(),
            root,
            &mut self.cursors,
            &mut self.types,
        );
        let (end, by_subsumption) = (span.1 as usize, self.language().is_delphin());
        let mut position = 0;
        let mut hosts_others = false;
        while let Some(&old) = self.agendas[end].edges.get(position) {
            position += 1;
            if self.packed.edge(old).spelling != spelling {
                continue;
            }
            self.budget.step()?;
            // An edge that rules have used stays as it is.
            let may_replace = by_subsumption && position > self.agendas[end].done;
            let (old_covers, new_covers) =
                self.compare_types(self.types_of(old), self.types_of(edge), may_replace || !by_subsumption);
            let old_root = self.packed.edge(old).root;
            if old_covers && !hosts_others && self.covers(old_root, root, by_subsumption, new_covers) {
                self.packed.edges.pop();
                self.types.truncate(types);
                self.engine.rollback(mark);
                self.packed.add_derivation(old, source, daughters);
                return self.check_size();
            }
            if may_replace && new_covers && self.engine.subsumes(root, old_root) {
                position -= 1;
                self.agendas[end].edges.remove(position);
                self.packed.move_derivations(old, edge);
                hosts_others = true;
            }
        }
        self.packed.add_derivation(edge, source, daughters);
        self.agendas[end].edges.push(edge);
        self.add_fits(types, source);
        self.budget.check_fault(&mut self.engine.fault)?;
        self.check_size()
    }

    fn covers(&mut self, old: Addr, new: Addr, by_subsumption: bool, new_may_cover: bool) -> bool {
        (by_subsumption || new_may_cover && self.engine.subsumes(new, old)) && self.engine.subsumes(old, new)
    }

    /// Whether the probes leave it open that the old edge subsumes the new one, and the reverse if that is asked.
    #[inline]
    fn compare_types(&self, old: &[TypeId], new: &[TypeId], mut new_covers: bool) -> (bool, bool) {
        let mut old_covers = true;
        for (&old, &new) in old.iter().zip(new).filter(|(old, new)| old != new) {
            let joined = self.engine.signature().join(old, new);
            old_covers &= joined == Some(new);
            new_covers &= joined == Some(old);
            if !old_covers && !new_covers {
                break;
            }
        }
        (old_covers, new_covers)
    }

    /// Works out which daughters the last edge, whose types start at `types`, may be.
    fn add_fits(&mut self, types: usize, source: Source) {
        let (backend, words, start) = (&self.engine.backend, 2 * self.sets.unary.len(), self.fits.len());
        let filter = &backend.language().filter;
        match source {
            Source::Rule(rule) if !filter.feeds.is_empty() => {
                self.fits.extend(&filter.feeds[rule as usize * words..][..words])
            }
            _ => self.fits.resize(start + words, u64::MAX),
        }
        filter.narrow(backend.signature(), &self.types[types..], &mut self.fits[start..]);
    }
}
