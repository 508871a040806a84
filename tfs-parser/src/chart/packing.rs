//! Ambiguity packing (Oepen and Carroll 2000): a new structure joins an edge that already covers it.
//!
//! In a DELPH-IN grammar an edge covers what it subsumes, and verification sorts that out. Elsewhere it covers only
//! what is equal to it, so the packed forest is exact and can be counted as it is.

use super::rivals::Covers;
use super::sentence::PHRASE;
use super::structures::Structures;
use super::twins::Key;
use super::{Chart, State};
use crate::forest::{Edge, EdgeId};
use crate::limits::Error;
use crate::tables::Lexicalized;

/// Equal structures whose blocks differ, as a lazy value does from a spelled-out one, are looked for among this many
/// of the latest edges that look alike. Missing one costs some packing and no reading.
const COMPARED_EDGES: usize = 50;

impl<G: Lexicalized> Chart<G> {
    /// Gives an edge the compactor's block, or returns the edge that covers that block.
    pub(super) fn pack(&mut self, edge: EdgeId) -> Result<Option<EdgeId>, Error> {
        let (block, span) = (self.workspace.compactor.block(), self.packed.edge(edge));
        self.workspace.budget.spend(block.len())?;
        let key = (!self.tables().is_delphin()).then(|| Key::new([span.start, span.end], block));
        if let Some(twin) = key.and_then(|key| self.twins.find(key, block, &self.packed)) {
            return Ok(Some(twin));
        }
        self.packed.set_block(edge, block);
        let tree = self.rivals.tree_of(edge, &self.packed);
        let mut rivals = std::mem::take(&mut self.found_rivals);
        let most = if key.is_some() { COMPARED_EDGES } else { usize::MAX };
        let structures = Structures::new(&self.workspace.engine, &self.prober, &self.packed, &self.findings);
        self.rivals.find(tree, edge, most, &structures, &mut rivals);
        let host = self.find_host(edge, &rivals);
        rivals.clear();
        self.found_rivals = rivals;
        self.workspace.budget.check_fault(&mut self.workspace.engine.fault)?;
        if let Ok(None) = host {
            self.rivals.insert(
                tree,
                edge,
                &Structures::new(&self.workspace.engine, &self.prober, &self.packed, &self.findings),
            );
            key.into_iter().for_each(|key| self.twins.add(key, edge));
        } else {
            self.packed.drop_block(edge);
        }
        host
    }

    /// The edge that covers a new one. If there is none, the new one takes over those that it covers.
    fn find_host(&mut self, new: EdgeId, rivals: &[(EdgeId, Covers)]) -> Result<Option<EdgeId>, Error> {
        let by_subsumption = self.tables().is_delphin();
        let mut is_host = false;
        for &(old, (old_covers, new_covers)) in rivals {
            let state = self.entries[old as usize].state;
            if state == State::Gone {
                continue;
            }
            self.workspace.budget.spend(self.workspace.compactor.block().len())?;
            let may_cover = old_covers && !is_host && (by_subsumption || new_covers && self.subsumes(new, old));
            if may_cover && self.subsumes(old, new) {
                self.note_packing(old);
                return Ok(Some(old));
            }
            // An edge that rules have used stays as it is.
            if by_subsumption && new_covers && state == State::Waiting && self.subsumes(new, old) {
                self.entries[old as usize].state = State::Gone;
                self.packed.move_derivations(old, new);
                self.note_packing(old);
                is_host = true;
            }
        }
        Ok(None)
    }

    fn note_packing(&mut self, edge: EdgeId) {
        let Edge { start, spelling, .. } = self.packed.edge(edge);
        if spelling != PHRASE {
            self.loose_words.note_packing(start);
        }
    }

    fn subsumes(&mut self, general: EdgeId, specific: EdgeId) -> bool {
        let structures = Structures::new(&self.workspace.engine, &self.prober, &self.packed, &self.findings);
        structures.subsumes_by_place(general, specific).unwrap_or_else(|| {
            let mark = self.workspace.engine.heap.mark();
            let [general, specific] =
                [general, specific].map(|edge| self.packed.load(edge, &mut self.workspace.engine.heap));
            let holds = self.workspace.engine.subsumes_within(general..specific, general, specific);
            self.workspace.engine.rollback(mark);
            holds
        })
    }
}
