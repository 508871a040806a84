//! Index accessibility filtering (Carroll and Oepen 2005).
//!
//! A variable that an edge shares with a relation which it does not cover must still be within reach in its
//! structure, or that relation could never be attached. This drops a noun phrase that has left out a modifier.

use tfs_runtime::internal::{Cell, TypeId};

use super::meaning::{Coverage, Meaning};

/// A bit for each skolem that several relations share. Further ones go unchecked.
pub type Skolems = u128;

pub struct Accessibility {
    /// The bit of each type from `first` on.
    bits: Vec<Skolems>,
    first: TypeId,
    /// For each bit, the relations that have its skolem.
    users: Vec<Coverage>,
}

impl Accessibility {
    pub fn new(meaning: &Meaning) -> Accessibility {
        let skolems = || meaning.skolems.iter().flatten().copied();
        let first = skolems().min().unwrap_or(0);
        let mut users = vec![0 as Coverage; skolems().max().map_or(0, |last| last - first + 1) as usize];
        // A hole has its label's skolem, but only some grammars pass that on to the place where the label goes.
        let is_hole = |value| meaning.mrs.bags.hcons.iter().any(|constraint| constraint.left == value);
        for (position, relation) in meaning.relations().iter().enumerate() {
            let values = relation.roles.iter().map(|&(_, value)| value).chain([relation.label]);
            for skolem in values.filter(|&value| !is_hole(value)).filter_map(|value| meaning.skolems[value]) {
                users[(skolem - first) as usize] |= 1 << position;
            }
        }
        let mut accessibility = Accessibility { bits: vec![0; users.len()], first, users: Vec::new() };
        let shared = users.into_iter().enumerate().filter(|(_, users)| users.count_ones() > 1);
        for (bit, (offset, users)) in shared.take(Skolems::BITS as usize).enumerate() {
            accessibility.bits[offset] = 1 << bit;
            accessibility.users.push(users);
        }
        accessibility
    }

    /// The skolems that an edge with some coverage must have.
    pub fn needed(&self, coverage: Coverage) -> Skolems {
        let is_shared = |users: Coverage| users & coverage != 0 && users & !coverage != 0;
        self.users.iter().enumerate().fold(0, |needed, (bit, &users)| needed | Skolems::from(is_shared(users)) << bit)
    }

    /// The skolems in a restricted structure.
    pub fn accessible(&self, block: &[Cell]) -> Skolems {
        let first = Cell::lazy(self.first).0;
        block.iter().filter_map(|cell| self.bits.get(cell.0.wrapping_sub(first) as usize)).fold(0, |all, bit| all | bit)
    }
}
