//! The numbers that ACE gives the types that complete a hierarchy. Such a type can be a predicate, and MRSs that are
//! to equal ACE's must then call it what ACE does: `g(0)`, `g(1)` and so on, in the order in which ACE finds them.
//!
//! ACE cuts the hierarchy into partitions that no other type inherits into, as the LKB does. In each it joins all pairs
//! of types that have subtypes, and then, round by round, all pairs of the types that the last round has added.

use fixedbitset::FixedBitSet;
use tfs_runtime::internal::{Signature, Span, TypeId};

use super::{MAX_TYPES, children, completion, descendants, order, parents};
use crate::definitions::TypeDefinition;
use crate::diagnostic::Diagnostics;

/// The names of the types that have subtypes in each partition, in ACE's order. `types` are as the grammar defines them.
pub fn partitions(types: &[TypeDefinition]) -> Vec<Vec<Box<str>>> {
    let Some(types) = parents_first(types) else { return Vec::new() };
    let below = descendants(&types);
    let children = children(&parents(&types));
    let mut is_taken = FixedBitSet::with_capacity(types.len());
    let mut partitions = Vec::new();
    for top in postorder(0..1, types.len(), |ty| children[ty].iter().map(|&child| child as usize).collect()) {
        let members = || below[top].ones().filter(|&ty| !is_taken.contains(ty));
        let is_inside = |ty: usize| {
            types[ty].parents.len() == 1 || types[ty].parents.iter().all(|&(parent, _)| below[top].contains(parent))
        };
        if !children[top].is_empty() && members().all(is_inside) {
            partitions
                .push(members().filter(|&ty| !children[ty].is_empty()).map(|ty| types[ty].name.clone()).collect());
            is_taken.union_with(&below[top]);
        }
    }
    partitions
}

/// The types in their own order, but each after its parents. There are none if the hierarchy is not sound.
fn parents_first(types: &[TypeDefinition]) -> Option<Vec<TypeDefinition>> {
    if types.len() > MAX_TYPES {
        return None;
    }
    let order =
        postorder(0..types.len(), types.len(), |ty| types[ty].parents.iter().map(|&(parent, _)| parent).collect());
    let mut numbers = vec![0; types.len()];
    for (number, &ty) in order.iter().enumerate() {
        numbers[ty] = number;
    }
    let renumbered = |&ty: &usize| {
        let parents: Vec<_> = types[ty].parents.iter().map(|&(parent, span)| (numbers[parent], span)).collect();
        let is_sound = parents.iter().all(|&(parent, _)| parent < numbers[ty]);
        is_sound.then(|| TypeDefinition { parents, ..TypeDefinition::new(types[ty].name.clone(), Span::default()) })
    };
    order.iter().map(renumbered).collect()
}

/// The nodes that some roots lead to, each after those that it leads to.
fn postorder(
    roots: impl DoubleEndedIterator<Item = usize>,
    count: usize,
    next: impl Fn(usize) -> Vec<usize>,
) -> Vec<usize> {
    let mut is_seen = vec![false; count];
    let mut stack: Vec<_> = roots.rev().map(|root| (root, false)).collect();
    let mut order = Vec::new();
    while let Some((node, is_finished)) = stack.pop() {
        if is_finished {
            order.push(node);
        } else if !std::mem::replace(&mut is_seen[node], true) {
            stack.push((node, true));
            stack.extend(next(node).into_iter().rev().map(|other| (other, false)));
        }
    }
    order
}

/// How many types it takes to complete a hierarchy.
pub fn count_added(mut types: Vec<TypeDefinition>) -> usize {
    if types.len() > MAX_TYPES {
        return 0;
    }
    order::connect(&mut types, &mut Diagnostics::default());
    let mut types = order::sort(types);
    let defined = types.len();
    completion::complete(&mut types);
    types.len() - defined
}

/// The added types of a signature in the order in which ACE finds them. `types` are in the signature's order.
pub fn in_order_of_discovery(
    signature: &Signature,
    types: &[TypeDefinition],
    partitions: &[Vec<Box<str>>],
) -> Vec<TypeId> {
    let mut is_new: Vec<_> = types.iter().map(|ty| ty.span == Span::default() && ty.parents.len() > 1).collect();
    let mut found = Vec::new();
    for partition in partitions {
        let mut round: Vec<_> = partition.iter().filter_map(|name| signature.types.find(name)).collect();
        while !round.is_empty() {
            let earlier = found.len();
            for (position, &a) in round.iter().enumerate() {
                let joins = round[..position].iter().filter_map(|&b| signature.join(a, b));
                found.extend(joins.filter(|&joined| std::mem::take(&mut is_new[joined as usize])));
            }
            round = found[earlier..].to_vec();
        }
    }
    found
}
