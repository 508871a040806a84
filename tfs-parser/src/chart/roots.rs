//! Finds the edges that are sentences: they span the input, and satisfy a root if the grammar has any.

use super::Chart;
use crate::forest::EdgeId;
use crate::limits::Error;
use crate::tables::Lexicalized;

impl<G: Lexicalized> Chart<G> {
    /// Lists the results of a filled chart.
    pub(super) fn find_readings(&mut self) -> Result<(), Error> {
        let mut tops = Vec::new();
        for index in 0..self.starting[0].len() {
            let edge = self.starting[0][index];
            if self.packed.edge(edge).end == self.length() {
                tops.extend(self.find_root(edge, None, 0)?.map(|root| (edge, root)));
            }
        }
        if !self.tables().is_delphin() {
            self.results = tops;
            return Ok(());
        }
        let instances = self.verify(tops.iter().map(|&(edge, _)| edge).collect())?;
        for (top, root) in tops {
            for edge in instances.of(top) {
                // The packed edge subsumes this one, which therefore fails the same earlier roots.
                let root = self.find_root(top, Some(edge), root.unwrap_or(0))?;
                self.results.extend(root.map(|root| (edge, root)));
            }
        }
        Ok(())
    }

    /// Whether the filter lets an edge that spans the input be a sentence.
    #[inline]
    pub(super) fn may_be_sentence(&self, edge: EdgeId) -> bool {
        let roots = self.tables().roots.len();
        roots == 0 || (0..roots).any(|root| self.may_be(edge, self.tables().root_as_rule(root), 0))
    }

    /// `Some` if a packed edge, or a verified one of it, is a sentence. If the grammar has roots, it comes with the
    /// first that it satisfies from `first` on.
    fn find_root(
        &mut self,
        packed: EdgeId,
        verified: Option<EdgeId>,
        first: u32,
    ) -> Result<Option<Option<u32>>, Error> {
        let roots = self.tables().roots.len();
        for root in first as usize..roots {
            if !self.may_be(packed, self.tables().root_as_rule(root), 0) {
                continue;
            }
            let mark = self.workspace.engine.heap.mark();
            let (forest, edge) = verified.map_or((&self.packed, packed), |edge| (&self.verified, edge));
            let structure = forest.load(edge, &mut self.workspace.engine.heap);
            let satisfied = self.workspace.execute_on_copies(self.tables().roots[root].1, structure).is_some();
            self.workspace.undo(mark)?;
            if satisfied {
                return Ok(Some(Some(root as u32)));
            }
        }
        Ok((roots == 0).then_some(None))
    }
}
