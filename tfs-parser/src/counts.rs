//! Counts the trees in a forest without listing them, and finds a tree by its number.
//!
//! A cycle of derivations would give trees without end. Only those count in which no edge is below itself.

use std::ops::Range;

use crate::forest::{EdgeId, Forest, Source};
use crate::limits::{Budget, Error, MAX_TREE_DEPTH};

/// An edge with the derivations that are open to it below its ancestors.
#[derive(Debug)]
pub struct Counted {
    pub edge: EdgeId,
    pub trees: u128,
    height: usize,
    last_choice: Option<usize>,
}

/// One of a node's derivations.
#[derive(Debug)]
struct Choice {
    source: Source,
    /// Its daughters' nodes, in `Counts::daughters`.
    daughters: Range<usize>,
    trees: u128,
    previous: Option<usize>,
}

#[derive(Default, Debug)]
pub struct Counts {
    nodes: Vec<Counted>,
    choices: Vec<Choice>,
    daughters: Vec<usize>,
    /// For each edge, its node where no ancestor is in the way, and whether none ever can be.
    known: Vec<Option<(usize, bool)>>,
    on_path: Vec<bool>,
}

pub fn too_many() -> Error {
    Error::limit("2^128", "readings")
}

impl Counts {
    pub fn new(forest: &Forest) -> Counts {
        Counts { known: vec![None; forest.edges.len()], on_path: vec![false; forest.edges.len()], ..Counts::default() }
    }

    pub fn node(&self, node: usize) -> &Counted {
        &self.nodes[node]
    }

    /// Counts the trees of an edge, and returns its node.
    pub fn count(&mut self, forest: &Forest, edge: EdgeId, budget: &mut Budget) -> Result<usize, Error> {
        Ok(self.visit(forest, edge, true, 0, budget)?.0)
    }

    /// The node, and whether it is free of cycles. A cycle stays within one span, so `is_top` of its span is enough
    /// for an edge to have no ancestor in the way.
    fn visit(
        &mut self,
        forest: &Forest,
        edge: EdgeId,
        is_top: bool,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<(usize, bool), Error> {
        if let Some(known) = self.known[edge as usize].filter(|&(_, acyclic)| acyclic || is_top) {
            return Ok(known);
        }
        budget.step()?;
        budget.check_size(self.nodes.len(), 0)?;
        let span = |edge| (forest.edge(edge).start, forest.edge(edge).end);
        let mut counted = Counted { edge, trees: 0, height: 1, last_choice: None };
        let mut acyclic = true;
        self.on_path[edge as usize] = true;
        for derivation in forest.derivations(edge) {
            if forest.daughters(derivation).iter().any(|&daughter| self.on_path[daughter as usize]) {
                acyclic = false;
                continue;
            }
            let (daughters, mut trees) =
                (self.daughters.len()..self.daughters.len() + forest.daughters(derivation).len(), 1u128);
            self.daughters.resize(daughters.end, 0);
            for (place, &daughter) in daughters.clone().zip(forest.daughters(derivation)) {
                if depth >= MAX_TREE_DEPTH {
                    return Err(Error::limit(MAX_TREE_DEPTH, "levels in a tree"));
                }
                let is_smaller = span(daughter) != span(edge);
                let (node, is_acyclic) = self.visit(forest, daughter, is_smaller, depth + 1, budget)?;
                acyclic &= is_acyclic || is_smaller;
                trees = trees.checked_mul(self.nodes[node].trees).ok_or_else(too_many)?;
                counted.height = counted.height.max(self.nodes[node].height + 1);
                self.daughters[place] = node;
            }
            counted.trees = counted.trees.checked_add(trees).ok_or_else(too_many)?;
            let previous = counted.last_choice.replace(self.choices.len());
            self.choices.push(Choice { source: derivation.source, daughters, trees, previous });
        }
        self.on_path[edge as usize] = false;
        if counted.height > MAX_TREE_DEPTH {
            return Err(Error::limit(MAX_TREE_DEPTH, "levels in a tree"));
        }
        self.nodes.push(counted);
        let result = (self.nodes.len() - 1, acyclic);
        if acyclic || is_top {
            self.known[edge as usize] = Some(result);
        }
        Ok(result)
    }

    /// The top of a node's tree number `index`: its source, and each daughter with the number of its own tree.
    pub fn choose(&self, node: usize, mut index: u128) -> (Source, Vec<(usize, u128)>) {
        let choices = std::iter::successors(self.nodes[node].last_choice, |&choice| self.choices[choice].previous);
        for Choice { source, daughters, trees, .. } in choices.map(|choice| &self.choices[choice]) {
            if index >= *trees {
                index -= trees;
                continue;
            }
            let pick = |&daughter: &usize| {
                let own = index % self.nodes[daughter].trees;
                index /= self.nodes[daughter].trees;
                (daughter, own)
            };
            return (*source, self.daughters[daughters.clone()].iter().map(pick).collect());
        }
        unreachable!("the index is below the node's number of trees")
    }
}
