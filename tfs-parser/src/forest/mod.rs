//! The packed forest, and the ways from it to readings.
//!
//! The chart packs edges that subsume each other once they are restricted, so such a forest only has candidates for
//! readings. *Exhaustive unpacking* runs the whole rules over all of it, and adds *exact* edges that can be counted.
//! *Selective unpacking* runs them only on the trees that the model ranks highest.

mod candidates;
mod comparison;
mod counting;
mod cycles;
mod edges;
mod exact;
mod generalization;
mod hash_consing;
mod hypergraph;
mod packing;
mod ranking;
mod roots;
mod scores;
mod searched_roots;
mod selective;
mod unpacking;
mod viterbi;

pub use counting::Counts;
pub use cycles::cut_cycles;
pub use edges::{Edge, Forest, Source, TreeNode};
pub use exact::{ExactEdges, Placing};
pub use generalization::Generalizer;
pub use hypergraph::Labelling;
pub use packing::{Packer, Status, Statuses, UNCHECKED_CHAIN};
pub use ranking::{AlreadyExact, Ranked, Ranker};
pub use roots::{Roots, Top};
pub use scores::{log_add, log_partition, node_scores};
pub use searched_roots::read_root;
pub use selective::{unpack_best, unpack_in_order};
pub use unpacking::unpack_all;
