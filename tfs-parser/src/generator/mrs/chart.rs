//! The generator's chart (Kay 1996; Carroll and Oepen 2005). An edge covers relations, and any two that share none are
//! neighbours.
//!
//! In the forest, an edge's span starts at the number of relations that it lacks, and ends at the number of its coverage.

use tfs_runtime::internal::Addr;

use super::meaning::Coverage;
use crate::forest::{Forest, Generalizer, Packer, Status, Statuses};
use crate::indexes::{EdgeId, IndexVec};
use crate::quick_check::Vectors;
use crate::tables::ParserTables;

#[derive(Clone, Copy, Debug)]
pub struct EdgeState {
    pub coverage: Coverage,
    pub status: Status,
    /// How many rules above each other have added nothing to its coverage.
    pub chain: u32,
}

impl Statuses for IndexVec<EdgeId, EdgeState> {
    fn of(&mut self, edge: EdgeId) -> &mut Status {
        &mut self[edge].status
    }
}

/// What lasts from one meaning to the next, to save allocating it.
pub struct Chart {
    pub forest: Forest,
    pub vectors: Vectors,
    pub packer: Packer,
    pub generalizer: Generalizer,
    pub states: IndexVec<EdgeId, EdgeState>,
}

impl Chart {
    pub fn new(tables: &ParserTables, base: Addr) -> Chart {
        let vectors = Vectors::new(tables.quick_check.width(), tables.chunks());
        Chart {
            forest: Forest::new(base),
            vectors,
            packer: Packer::default(),
            generalizer: Generalizer::default(),
            states: IndexVec::default(),
        }
    }

    pub fn clear(&mut self) {
        self.forest.clear();
        self.states.clear();
        self.packer.begin(true);
    }

    /// The edges that no other stands for, with their coverage.
    pub fn edges(&self) -> impl Iterator<Item = (EdgeId, Coverage)> + Clone {
        self.states.enumerate().filter(|(_, state)| state.status == Status::Used).map(|(edge, it)| (edge, it.coverage))
    }

    /// An estimate of the memory in use, without the forest. The factor allows for the lists of candidates that hold an edge.
    pub fn bytes(&self) -> usize {
        self.states.len() * (self.vectors.bytes_per_edge() + 10 * size_of::<EdgeState>()) + self.packer.bytes()
    }
}
