//! Adds the greatest-lower-bound types that make a hierarchy bounded complete.
//!
//! A type is identified with the set of its subtypes, and the sets are closed under intersection.

use rustc_hash::FxHashSet;
use tfs_runtime::internal::Span;

use super::{MAX_TYPES, descendants};
use crate::definitions::TypeDefinition;

/// A set of the original types. Subtypes are numbered close together, so only a window of the bits is kept.
#[derive(Clone, PartialEq, Eq, Hash, Default)]
struct Set {
    first_word: usize,
    words: Vec<usize>,
}

const BITS: usize = usize::BITS as usize;

impl Set {
    fn trim(&mut self) {
        self.words.truncate(self.words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        let leading = self.words.iter().take_while(|&&word| word == 0).count();
        self.words.drain(..leading);
        self.first_word += leading;
    }

    fn end_word(&self) -> usize {
        self.first_word + self.words.len()
    }

    fn window(&self, start: usize, end: usize) -> &[usize] {
        &self.words[start - self.first_word..end - self.first_word]
    }

    fn first(&self) -> usize {
        self.first_word * BITS + self.words[0].trailing_zeros() as usize
    }

    fn size(&self) -> u32 {
        self.words.iter().map(|word| word.count_ones()).sum()
    }

    fn contains(&self, member: usize) -> bool {
        self.words
            .get((member / BITS).wrapping_sub(self.first_word))
            .is_some_and(|word| word >> (member % BITS) & 1 == 1)
    }

    fn includes(&self, other: &Set) -> bool {
        self.first_word <= other.first_word
            && other.end_word() <= self.end_word()
            && self.window(other.first_word, other.end_word()).iter().zip(&other.words).all(|(a, b)| a & b == *b)
    }

    /// Leaves the intersection in `result`, and returns whether it has members.
    fn intersect(&self, other: &Set, result: &mut Set) -> bool {
        let (start, end) = (self.first_word.max(other.first_word), self.end_word().min(other.end_word()));
        if start >= end {
            return false;
        }
        let common = self.window(start, end).iter().zip(other.window(start, end)).map(|(a, b)| a & b);
        if common.clone().fold(0, |any, word| any | word) == 0 {
            return false;
        }
        result.first_word = start;
        result.words.clear();
        result.words.extend(common);
        result.trim();
        true
    }
}

/// Types must come after their supertypes, which the new ones then do not. Stops once there are too many.
pub fn complete(types: &mut Vec<TypeDefinition>) {
    let original = types.len();
    let mut sets: Vec<Set> = Vec::new();
    for bits in descendants(types) {
        let mut set = Set { first_word: 0, words: bits.as_slice().to_vec() };
        set.trim();
        sets.push(set);
    }
    close_under_intersection(types, &mut sets);
    let taken: FxHashSet<_> = types.iter().map(|ty| ty.name.clone()).collect();
    let names = (1..).map(|number| format!("glbtype{number}").into_boxed_str()).filter(|name| !taken.contains(name));
    types.extend(names.take(sets.len() - original).map(|name| TypeDefinition::new(name, Span::default())));
    if types.len() > original && types.len() <= MAX_TYPES {
        relink(types, &sets, original);
    }
}

fn close_under_intersection(types: &[TypeDefinition], sets: &mut Vec<Set>) {
    // Only a type with several subtypes, one of them below another supertype too, can be short of a join.
    let mut leads_to_merge = vec![false; types.len()];
    for (index, ty) in types.iter().enumerate().rev() {
        let leads = leads_to_merge[index] || ty.parents.len() > 1;
        ty.parents.iter().for_each(|&(parent, _)| leads_to_merge[parent] |= leads);
    }
    let generators: Vec<usize> = (0..types.len()).filter(|&ty| leads_to_merge[ty] && sets[ty].size() > 2).collect();
    let (mut added, mut common) = (FxHashSet::default(), Set::default());
    let mut queue = generators.clone();
    let mut next = 0;
    while let Some(&a) = queue.get(next).filter(|_| sets.len() <= MAX_TYPES) {
        for &b in &generators[..next.min(generators.len())] {
            let is_new = sets[a].intersect(&sets[b], &mut common)
                && common != sets[common.first()]
                && common != sets[a]
                && !added.contains(&common);
            if is_new {
                added.insert(common.clone());
                queue.push(sets.len());
                sets.push(common.clone());
            }
        }
        next += 1;
    }
}

/// Gives each new type, and each that had several supertypes, the smallest of the sets around it as its supertypes.
fn relink(types: &mut [TypeDefinition], sets: &[Set], original: usize) {
    let sizes: Vec<u32> = sets.iter().map(Set::size).collect();
    let mut by_size: Vec<usize> = (0..sets.len()).filter(|&ty| sizes[ty] > 1).collect();
    by_size.sort_by_key(|&ty| sizes[ty]);
    for (index, ty) in types.iter_mut().enumerate().filter(|(index, ty)| *index >= original || ty.parents.len() > 1) {
        let (set, member) = (&sets[index], sets[index].first());
        ty.parents.clear();
        for &other in &by_size[by_size.partition_point(|&other| sizes[other] <= sizes[index])..] {
            let is_parent = sets[other].contains(member)
                && sets[other].includes(set)
                && !ty.parents.iter().any(|&(parent, _)| sets[other].includes(&sets[parent]));
            if is_parent {
                ty.parents.push((other, ty.span));
            }
        }
    }
}
