//! Gives each feature one slot for all types, by greedy colouring: features that meet in a type get different slots.

use fixedbitset::FixedBitSet;
use tfs_runtime::internal::{MAX_WIDTH, Problem, Words};

use super::Appropriateness;
use crate::definitions::TypeDefinition;
use crate::diagnostic::Diagnostics;

pub fn assign_slots(
    types: &[TypeDefinition],
    appropriateness: &Appropriateness,
    features: u32,
    diagnostics: &mut Diagnostics,
) -> Option<Words> {
    let mut bearers = vec![Vec::new(); features as usize];
    for (ty, row) in appropriateness.iter().enumerate() {
        row.iter().for_each(|&(feature, _)| bearers[feature as usize].push(ty));
    }
    // The features that most types have come first, which leaves few unused slots.
    let mut order: Vec<usize> = (0..bearers.len()).collect();
    order.sort_by_key(|&feature| std::cmp::Reverse(bearers[feature].len()));
    let mut used = vec![FixedBitSet::new(); types.len()];
    let mut slots = vec![0; bearers.len()];
    for feature in order {
        let mut taken = FixedBitSet::new();
        bearers[feature].iter().for_each(|&ty| taken.union_with(&used[ty]));
        let free = taken.zeroes().next().unwrap_or(taken.len());
        if free >= MAX_WIDTH as usize {
            let message = format!("this type is past the limit of {MAX_WIDTH} features");
            diagnostics.error(Problem::new(types[bearers[feature][0]].span, message));
            return None;
        }
        bearers[feature].iter().for_each(|&ty| used[ty].grow_and_insert(free));
        slots[feature] = free as u32 + 1;
    }
    Some(slots.into_iter().collect())
}
