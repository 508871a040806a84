//! Chart dependencies: a word that asks for another, as a verb does for its particle, goes if the sentence has none.

use tfs_runtime::internal::{Signature, TypeId};

use super::{Removal, Removals};
use crate::block::BlockValue;
use crate::forest::Forest;
use crate::indexes::EdgeId;
use crate::lexical::Dependency;

/// Goes through the words once, as ACE does, so a word that has been removed supplies nothing to those after it.
pub fn reduce(
    signature: &Signature,
    dependencies: &[Dependency],
    forest: &Forest,
    words: &mut Vec<EdgeId>,
    removals: &mut Removals,
) {
    let root = |word| BlockValue::root(signature, forest.block(word), forest.base);
    let supplied = |word, dependency: &Dependency| root(word).at(dependency.supply.as_ref()?).map(BlockValue::ty);
    // For each dependency, once a word has needed it, the types that words supply and how many words supply each.
    let mut supplies: Vec<Option<Vec<(TypeId, usize)>>> = vec![None; dependencies.len()];
    let mut position = 0;
    while let Some(&word) = words.get(position) {
        let is_unmet = |(dependency, supplies): (&Dependency, &mut Option<_>)| {
            let Some(needed) = root(word).at(&dependency.need) else { return false };
            let supplies =
                supplies.get_or_insert_with(|| tally(words.iter().filter_map(|&word| supplied(word, dependency))));
            !supplies.iter().any(|&(ty, count)| count > 0 && signature.join(ty, needed.ty()).is_some())
        };
        let Some(unmet) = dependencies.iter().zip(&mut supplies).position(is_unmet) else {
            position += 1;
            continue;
        };
        for (dependency, supplies) in dependencies.iter().zip(&mut supplies) {
            let ty = supplied(word, dependency);
            if let Some((_, count)) = supplies.iter_mut().flatten().find(|(other, _)| Some(*other) == ty) {
                *count -= 1;
            }
        }
        removals.push(Removal::Dependency(words.remove(position), unmet));
    }
}

fn tally(types: impl Iterator<Item = TypeId>) -> Vec<(TypeId, usize)> {
    let mut types = Vec::from_iter(types);
    types.sort_unstable();
    types.chunk_by(|a, b| a == b).map(|same| (same[0], same.len())).collect()
}
