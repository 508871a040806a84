//! Ambiguity packing (Oepen and Carroll 2000): a new structure joins an edge that stands for it already.
//!
//! Where edges are packed by subsumption, unpacking sorts that out. Elsewhere an edge stands only for what is equal to
//! it, so the packed forest is exact and can be counted as it is.

use super::candidates::CandidateTrees;
use super::comparison::{Comparison, Directions};
use super::edges::{Edge, Forest};
use super::hash_consing::{BlockKey, KnownBlocks};
use crate::indexes::EdgeId;
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::quick_check::Vectors;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// Equal structures whose blocks differ, as a lazy value does from a spelled-out one, are looked for among this many
/// of the latest edges that look alike. Missing one costs some packing and no reading.
const COMPARED_EDGES: usize = 50;

/// From this many rules above each other on one span, restricted edges are checked for cycles too. Unpacking finds
/// every cycle, but a grammar may count on one to end a recursion.
pub const UNCHECKED_CHAIN: u32 = 4;

#[derive(Default, Debug)]
pub struct Packer {
    by_subsumption: bool,
    known: KnownBlocks,
    trees: CandidateTrees,
    candidates: Vec<(EdgeId, Directions)>,
}

/// Where an edge stands on the agenda. Only the parser defers edges.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Status {
    /// It has a structure, and has yet to be tried in rules.
    Waiting,
    /// It has a structure, and rules may have used it.
    Used,
    /// It has a vector and a derivation, and no structure until a left neighbour calls for it.
    Deferred,
    /// It is deferred, and its rule has not run yet.
    Forecast,
    /// Its rule has failed, or another edge stands for it.
    Gone,
}

/// The status of each edge of a chart, which packing reads and changes.
pub trait Statuses {
    fn of(&mut self, edge: EdgeId) -> &mut Status;
}

impl Packer {
    pub fn begin(&mut self, by_subsumption: bool) {
        self.by_subsumption = by_subsumption;
        self.known.clear();
        self.trees.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.known.bytes() + self.trees.bytes()
    }

    /// Returns the edge that stands for the compactor's block: an old one, or else `new`, which gets the block.
    pub fn pack<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        forest: &mut Forest,
        vectors: &Vectors,
        statuses: &mut impl Statuses,
        new: EdgeId,
    ) -> Result<EdgeId, Error> {
        let block = workspace.compactor.block();
        workspace.budget.spend(block.len())?;
        let Edge { span, affixes, .. } = forest.edges[new];
        let key = (!self.by_subsumption).then(|| BlockKey::new([span.start.0, span.end.0, affixes.0], block));
        if let Some(equal) = key.and_then(|key| self.known.find(key, block, forest)) {
            return Ok(equal);
        }
        forest.set_block(new, block);
        forest.edges[new].is_exact = !self.by_subsumption;
        let tree = self.trees.tree_of(&forest.edges[new]);
        let most = if self.by_subsumption { usize::MAX } else { COMPARED_EDGES };
        self.candidates.clear();
        self.trees.find(tree, new, most, &Comparison::new(workspace, forest, vectors), &mut self.candidates);
        let host = self.find_host(workspace, forest, vectors, statuses, new)?;
        workspace.budget.check_fault(&mut workspace.engine.fault)?;
        if host != new {
            forest.drop_block(new);
            return Ok(host);
        }
        let may_split = workspace.is_on(Optimization::CandidateTrees);
        self.trees.insert(tree, new, may_split, &Comparison::new(workspace, forest, vectors));
        if let Some(key) = key {
            self.known.add(key, new);
        }
        Ok(new)
    }

    /// The candidate that stands for a new edge. If there is none, the new one takes over those that it subsumes.
    fn find_host<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        forest: &mut Forest,
        vectors: &Vectors,
        statuses: &mut impl Statuses,
        new: EdgeId,
    ) -> Result<EdgeId, Error> {
        let mut is_host = false;
        for &(old, (may_subsume, may_be_subsumed)) in &self.candidates {
            let status = statuses.of(old);
            if *status == Status::Gone {
                continue;
            }
            workspace.budget.spend(forest.block(new).len())?;
            let mut subsumes = |general, specific| subsumes(workspace, forest, vectors, general, specific);
            let may_host = may_subsume && !is_host && (self.by_subsumption || may_be_subsumed && subsumes(new, old));
            if may_host && subsumes(old, new) {
                return Ok(old);
            }
            if self.by_subsumption && may_be_subsumed && *status == Status::Waiting && subsumes(new, old) {
                *status = Status::Gone;
                forest.move_derivations(old, new);
                is_host = true;
            }
        }
        Ok(new)
    }
}

fn subsumes<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &Forest,
    vectors: &Vectors,
    general: EdgeId,
    specific: EdgeId,
) -> bool {
    if workspace.is_on(Optimization::FlatSubsumption)
        && let Some(holds) = Comparison::new(workspace, forest, vectors).subsumes_by_place(general, specific)
    {
        return holds;
    }
    let engine = &mut workspace.engine;
    let mark = engine.heap.mark();
    let [general, specific] = [general, specific].map(|edge| forest.load(edge, &mut engine.heap));
    let holds = engine.subsumes_within(general..specific, general, specific);
    engine.rollback(mark);
    holds
}
