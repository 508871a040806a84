//! Lets the tuner and `--why` watch a parse. The observer `()` sees nothing, and costs nothing.

use crate::indexes::{EdgeId, RuleId};
use crate::limits::Error;

pub trait Observer {
    /// Whether every edge must be stored as the restrictor leaves it.
    const NEEDS_RESTRICTED_EDGES: bool = false;

    /// A rule has run on these daughters and failed. An error ends the parse.
    #[inline(always)]
    fn failed(&mut self, _rule: RuleId, _daughters: &[EdgeId]) -> Result<(), Error> {
        Ok(())
    }

    /// A forecast has given a rule's mother this vector.
    #[inline(always)]
    fn forecast(&mut self, _rule: RuleId, _vector: &[u16]) {}

    /// A rule has waited for its forecast, which has decided this.
    #[inline(always)]
    fn awaited(&mut self, _rule: RuleId, _fate: Fate) {}
}

impl Observer for () {}

/// What becomes of an edge once its vector is known.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fate {
    /// A rule or a root may take it now, so it is built.
    Needed,
    /// Only a left neighbour may call for it.
    Deferred(EdgeId),
    /// Nothing can ever use it.
    Dropped,
}
