//! Rules out most rule applications before any unification (Kiefer, Krieger, Carroll and Malouf 1999).
//!
//! The types at a few *quick-check paths* are read once from each edge, as its *vector*. Tables turn a vector into one
//! bit for each daughter of each rule that the edge may be. The *rule filter* clears the bits of the daughters that no
//! mother of the edge's rule can be. Two neighbours must also be consistent at the pairs of paths that a rule unifies.

mod daughters;
mod forecast;
mod pairs;
mod reading;
mod tables;
mod vectors;

pub use daughters::{CHUNK_RULES, Daughters, chunk_of};
pub use forecast::Forecast;
pub use pairs::{CONSISTENT_SIDE, Neighbours};
pub use reading::{VectorReader, VectorReading};
pub use tables::{Implication, MAX_QC_PATH_LENGTH, QcPath, QuickCheck, Test, UNNUMBERED, comparison};
pub use vectors::Vectors;
