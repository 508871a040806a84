//! Indexes a predicate's clauses by the types that their heads ask of their arguments, and of values inside them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{BOT, FeatureId, Signature, TypeId};

use super::program::{Clause, Operation};
use crate::code::clauses::Key;
use crate::code::run_of_subtypes;

/// A choice point has a bit for each clause. With more clauses, the last bit stands for all the rest.
pub const MAX_CHOICES: usize = 32;
const MAX_KEYS: usize = 4;
const MAX_PATH: usize = 6;

/// An argument, and the features that lead on from it.
type Place = (u32, Vec<FeatureId>);

/// The types that a clause asks for before it does anything else.
fn demands(signature: &Signature, clause: &Clause) -> BTreeMap<Place, TypeId> {
    let mut places: FxHashMap<_, Place> =
        (0..).zip(&clause.parameters).map(|(at, &own)| (own, (at, Vec::new()))).collect();
    let mut demands = BTreeMap::new();
    for operation in &clause.operations {
        let (node, ty) = match *operation {
            Operation::Type(node, ty) => (node, ty),
            Operation::Arc { node, feature, value } => {
                let Some(ty) = only_introducer(signature, feature) else { continue };
                if let Some((argument, path)) = places.get(&node).filter(|(_, path)| path.len() < MAX_PATH) {
                    places.insert(value, (*argument, [path, &[feature][..]].concat()));
                }
                (node, ty)
            }
            Operation::Unify(a, b) => {
                if let Some(place) = places.get(&a).or(places.get(&b)).cloned() {
                    [a, b].into_iter().for_each(|own| _ = places.entry(own).or_insert(place.clone()));
                }
                continue;
            }
            Operation::Level(_) => continue,
            _ => break,
        };
        if let Some(place) = places.get(&node) {
            let known = demands.entry(place.clone()).or_insert(BOT);
            *known = signature.join(*known, ty).unwrap_or(ty);
        }
    }
    demands
}

pub fn only_introducer(signature: &Signature, feature: FeatureId) -> Option<TypeId> {
    let mut introducers = signature.introducers.row(feature);
    introducers.next().filter(|_| introducers.len() == 0)
}

/// The keys of each group of clauses. A group but the last has [`MAX_CHOICES`] - 1 clauses, and goes on to the next.
pub fn keys(signature: &Signature, clauses: &[Clause]) -> Vec<Vec<Key>> {
    let groups = clauses.len().saturating_sub(1).div_ceil(MAX_CHOICES - 1).max(1);
    let mut keys = vec![Vec::new(); groups];
    if clauses.len() < 2 {
        return keys;
    }
    let demands = Vec::from_iter(clauses.iter().map(|clause| demands(signature, clause)));
    let mut types: BTreeMap<&Place, Vec<TypeId>> = BTreeMap::new();
    for (place, &ty) in demands.iter().flatten() {
        types.entry(place).or_default().push(ty);
    }
    // The places where two clauses exclude each other come first. Of the others, only an argument is cheap enough.
    let excludes = |types: &[TypeId]| types.windows(2).any(|pair| signature.join(pair[0], pair[1]).is_none());
    let mut places = Vec::from_iter(types.iter().map(|(&place, types)| (!excludes(types), place.1.len(), place)));
    places.retain(|&(is_weak, depth, _)| !is_weak || depth == 0);
    places.sort();
    for (_, _, place @ (argument, features)) in places.into_iter().take(MAX_KEYS) {
        let step = |&feature: &FeatureId| {
            let ty = only_introducer(signature, feature).expect("a path has only such features");
            [ty, run_of_subtypes(signature, ty), signature.slot(feature)]
        };
        let types = Vec::from_iter(demands.iter().map(|own| own.get(place).copied().unwrap_or(BOT)));
        for (keys, ranges) in keys.iter_mut().zip(ranges(signature, &types, groups)) {
            keys.push(Key { argument: *argument, path: features.iter().map(step).collect(), ranges });
        }
    }
    keys
}

/// For each group, the clauses that are consistent with each type, where `types` has what each clause asks for.
fn ranges(signature: &Signature, types: &[TypeId], groups: usize) -> Vec<Vec<(TypeId, u32)>> {
    let declared = signature.type_count();
    // The last stands for the strings that the grammar lacks.
    let count = declared + signature.string_type().map_or(0, |_| signature.strings.len() + 1);
    let mut later = vec![false; count as usize];
    let mut all = Vec::new();
    for group in (0..groups).rev() {
        let start = group * (MAX_CHOICES - 1);
        let own = if group + 1 == groups { &types[start..] } else { &types[start..start + MAX_CHOICES - 1] };
        let mut masks = Vec::from_iter(later.iter().map(|&is_possible| u32::from(is_possible) << (MAX_CHOICES - 1)));
        for (bit, &ty) in own.iter().enumerate() {
            let others = (0..if signature.is_string(ty) { declared } else { count }).chain([ty]);
            for other in others.filter(|&other| signature.join(ty, other).is_some()) {
                masks[other as usize] |= 1 << bit;
            }
        }
        later = masks.iter().map(|&mask| mask != 0).collect();
        let mut ranges = Vec::from_iter((0..).zip(masks));
        ranges.dedup_by_key(|&mut (_, mask)| mask);
        all.push(ranges);
    }
    all.reverse();
    all
}
