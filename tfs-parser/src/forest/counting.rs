//! Counts the trees of an acyclic forest without listing them, and finds a tree by its number.

use super::edges::{DerivationId, Forest, TreeNode};
use crate::indexes::{EdgeId, IndexVec};
use crate::limits::Error;

#[derive(Default, Debug)]
pub struct Counts {
    trees: IndexVec<EdgeId, u128>,
    /// The trees of all tops.
    pub total: u128,
}

impl Counts {
    pub fn new(forest: &Forest, tops: impl Iterator<Item = EdgeId> + Clone) -> Result<Counts, Error> {
        let too_many = || Error::limit("2^128", "readings");
        let descent = forest.below(tops.clone());
        debug_assert!(descent.cyclic_spans.is_empty(), "cycles are cut before counting");
        forest.check_depth(&descent)?;
        let mut counts = Counts::default();
        counts.trees.reset(forest.edges.len(), 0);
        for edge in descent.edges {
            let add = |sum: u128, derivation| sum.checked_add(counts.of_derivation(forest, derivation)?);
            counts.trees[edge] = forest.derivations(edge).try_fold(0, add).ok_or_else(too_many)?;
        }
        counts.total =
            { tops }.try_fold(0, |sum: u128, top| sum.checked_add(counts.trees[top])).ok_or_else(too_many)?;
        Ok(counts)
    }

    pub fn of(&self, edge: EdgeId) -> u128 {
        self.trees[edge]
    }

    fn of_derivation(&self, forest: &Forest, derivation: DerivationId) -> Option<u128> {
        forest
            .daughters(derivation)
            .iter()
            .try_fold(1, |product: u128, &daughter| product.checked_mul(self.trees[daughter]))
    }

    /// An edge's tree number `index`.
    pub fn tree(&self, forest: &Forest, edge: EdgeId, index: u128) -> Vec<TreeNode> {
        let mut tree = Vec::new();
        let mut stack = vec![(edge, index)];
        while let Some((edge, mut index)) = stack.pop() {
            let has_index = |&derivation: &DerivationId| {
                let trees = self.of_derivation(forest, derivation).expect("they have been counted");
                index.checked_sub(trees).map(|rest| index = rest).is_none()
            };
            let derivation = forest.derivations(edge).find(has_index).expect("the index is below the edge's count");
            let daughters = forest.daughters(derivation);
            tree.push(TreeNode { edge, source: forest.source(derivation), daughters: daughters.len() });
            for &daughter in daughters.iter().rev() {
                stack.push((daughter, index % self.trees[daughter]));
                index /= self.trees[daughter];
            }
        }
        tree
    }
}
