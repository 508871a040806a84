//! Lists the trees of an acyclic forest best first, and unifies only those that may be next (Zhang, Oepen and Carroll
//! 2007; the lazy lists are Huang and Chiang's, 2005).
//!
//! Each item has a list of *hypotheses*, its best trees so far, all of which unify, and a queue of candidates for the
//! next one. A candidate's score is an upper bound, which falls when a daughter's tree fails. So a failure is found
//! once, where it happens, and no tree above it is ever tried.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::edges::{DerivationId, Descent, Forest, TreeNode};
use super::hypergraph::{DecompositionId, Hypergraph, Labelling};
use super::roots::Top;
use super::viterbi::{ItemId, Viterbi};
use crate::indexes::{EdgeId, IndexVec, id};
use crate::limits::Error;

id! {
    struct HypothesisId;
}

/// Gives trees their structures.
pub trait Instantiator {
    /// The exact edge that a derivation of `edge` makes of exact daughters, unless it fails. The ranker holds `bytes`.
    fn instantiate(
        &mut self,
        edge: EdgeId,
        derivation: DerivationId,
        daughters: &[EdgeId],
        bytes: usize,
    ) -> Result<Option<EdgeId>, Error>;
}

/// For a forest whose edges are all exact.
pub struct AlreadyExact;

impl Instantiator for AlreadyExact {
    fn instantiate(&mut self, edge: EdgeId, _: DerivationId, _: &[EdgeId], _: usize) -> Result<Option<EdgeId>, Error> {
        Ok(Some(edge))
    }
}

/// A tree, with the top of the forest that it is from.
#[derive(Clone, Debug)]
pub struct Ranked {
    pub top: Top,
    pub tree: Vec<TreeNode>,
    pub score: f64,
}

#[derive(Debug)]
struct Hypothesis {
    score: f64,
    derivation: DerivationId,
    instance: EdgeId,
    /// In `Ranker::choices`.
    daughters: Range<u32>,
}

/// An item's hypothesis of some rank, counting from 0, which it may not have found yet.
#[derive(Clone, Copy, Debug)]
struct Choice {
    item: ItemId,
    rank: u32,
}

/// Something to try, ordered by the highest score that it may have.
#[derive(Debug)]
struct Bounded<T>(f64, T);

impl<T> Ord for Bounded<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl<T> PartialOrd for Bounded<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Bounded<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Bounded<T> {}

#[derive(Debug)]
struct Candidate {
    decomposition: DecompositionId,
    local_score: f64,
    /// In `Ranker::choices`.
    daughters: Range<u32>,
}

#[derive(Default, Debug)]
struct HypothesisList {
    hypotheses: Vec<HypothesisId>,
    queue: BinaryHeap<Bounded<Candidate>>,
}

pub struct Ranker<'m> {
    viterbi: Viterbi<'m>,
    /// Only the items that a tree has been asked of have one.
    searches: FxHashMap<ItemId, HypothesisList>,
    hypotheses: IndexVec<HypothesisId, Hypothesis>,
    choices: Vec<Choice>,
    tops: BinaryHeap<Bounded<(Top, Choice)>>,
}

impl<'m> Ranker<'m> {
    /// `descent` is the part of the forest below `tops`.
    pub fn new(forest: &Forest, tops: &[Top], descent: &Descent, labelling: Labelling<'m, '_>) -> Self {
        let mut viterbi = Viterbi::new(Hypergraph::new(forest, descent, labelling), labelling.tables.model.as_ref());
        let mut queue = BinaryHeap::new();
        for &top in tops {
            for node in viterbi.graph.nodes_of(top.edge) {
                let item = viterbi.top_item(node);
                queue.push(Bounded(viterbi.items[item].best, (top, Choice { item, rank: 0 })));
            }
        }
        Ranker {
            viterbi,
            searches: FxHashMap::default(),
            hypotheses: IndexVec::default(),
            choices: Vec::new(),
            tops: queue,
        }
    }

    /// The best of the trees that are left.
    pub fn next(&mut self, instantiator: &mut impl Instantiator) -> Result<Option<Found>, Error> {
        while let Some(Bounded(bound, (top, choice))) = self.tops.pop() {
            if let Some(hypothesis) = self.found(choice).filter(|&it| self.hypotheses[it].score >= bound) {
                let next = Choice { rank: choice.rank + 1, ..choice };
                self.tops.extend(self.bound(next).map(|bound| Bounded(bound, (top, next))));
                return Ok(Some(Found { top, instance: self.hypotheses[hypothesis].instance, hypothesis }));
            }
            self.pursue(choice, bound, instantiator)?;
            self.tops.extend(self.bound(choice).map(|bound| Bounded(bound, (top, choice))));
        }
        Ok(None)
    }

    /// Spells out a tree that was found, as a reading of `top`.
    pub fn tree(&self, forest: &Forest, found: Found, top: Top) -> Ranked {
        let mut tree = Vec::new();
        let mut stack = vec![found.hypothesis];
        while let Some(hypothesis) = stack.pop() {
            let Hypothesis { derivation, instance, daughters, .. } = &self.hypotheses[hypothesis];
            tree.push(TreeNode { edge: *instance, source: forest.source(*derivation), daughters: daughters.len() });
            stack.extend(self.choices_in(daughters).iter().rev().filter_map(|&choice| self.found(choice)));
        }
        Ranked { top, tree, score: self.hypotheses[found.hypothesis].score }
    }

    fn choices_in(&self, range: &Range<u32>) -> &[Choice] {
        &self.choices[range.start as usize..range.end as usize]
    }

    fn found(&self, choice: Choice) -> Option<HypothesisId> {
        self.searches.get(&choice.item)?.hypotheses.get(choice.rank as usize).copied()
    }

    /// The highest score that a choice may have, unless its item has no such tree.
    fn bound(&self, choice: Choice) -> Option<f64> {
        let Some(search) = self.searches.get(&choice.item) else { return Some(self.viterbi.items[choice.item].best) };
        match search.hypotheses.get(choice.rank as usize) {
            Some(&hypothesis) => Some(self.hypotheses[hypothesis].score),
            None => search.queue.peek().map(|best| best.0),
        }
    }

    fn bound_of(&self, candidate: &Candidate) -> Option<f64> {
        let add = |sum, &choice: &Choice| Some(sum + self.bound(choice)?);
        self.choices_in(&candidate.daughters).iter().try_fold(candidate.local_score, add)
    }

    /// Works on a choice until it is found, or can no longer have the score `wanted`.
    fn pursue(&mut self, choice: Choice, wanted: f64, instantiator: &mut impl Instantiator) -> Result<(), Error> {
        if !self.searches.contains_key(&choice.item) {
            self.begin_search(choice.item);
        }
        while self.found(choice).is_none() && self.bound(choice).is_some_and(|bound| bound >= wanted) {
            let Bounded(bound, candidate) = self.search(choice.item).queue.pop().expect("the choice has a bound");
            self.try_candidate(choice.item, candidate, bound, instantiator)?;
        }
        Ok(())
    }

    fn search(&mut self, item: ItemId) -> &mut HypothesisList {
        self.searches.entry(item).or_default()
    }

    fn begin_search(&mut self, item: ItemId) {
        self.search(item);
        for decomposition in self.viterbi.graph.decompositions_of(self.viterbi.items[item].node) {
            let first = self.choices.len() as u32;
            for index in 0..self.viterbi.graph.daughters(decomposition).len() {
                let daughter = self.viterbi.graph.daughters(decomposition)[index];
                self.choices.push(Choice { item: self.viterbi.daughter_item(item, daughter), rank: 0 });
            }
            let local_score = self.viterbi.local_score(item, decomposition);
            self.enqueue(item, Candidate { decomposition, local_score, daughters: first..self.choices.len() as u32 });
        }
    }

    fn enqueue(&mut self, item: ItemId, candidate: Candidate) {
        if let Some(bound) = self.bound_of(&candidate) {
            self.search(item).queue.push(Bounded(bound, candidate));
        }
    }

    /// Makes a hypothesis of the item's best candidate, unless it fails, or turns out to score below `bound`.
    fn try_candidate(
        &mut self,
        item: ItemId,
        candidate: Candidate,
        bound: f64,
        instantiator: &mut impl Instantiator,
    ) -> Result<(), Error> {
        let mut instances = Vec::new();
        for index in candidate.daughters.clone() {
            let choice = self.choices[index as usize];
            if let Some(wanted) = self.bound(choice).filter(|_| self.bound_of(&candidate) >= Some(bound)) {
                self.pursue(choice, wanted, instantiator)?;
            }
            instances.extend(self.found(choice).map(|hypothesis| self.hypotheses[hypothesis].instance));
        }
        if instances.len() < candidate.daughters.len() || self.bound_of(&candidate) < Some(bound) {
            self.enqueue(item, candidate);
            return Ok(());
        }
        let edge = self.viterbi.graph.nodes[self.viterbi.items[item].node].edge;
        let derivation = self.viterbi.graph.decompositions[candidate.decomposition].derivation;
        if let Some(instance) = instantiator.instantiate(edge, derivation, &instances, self.bytes())? {
            let daughters = candidate.daughters.clone();
            let hypothesis = self.hypotheses.push(Hypothesis { score: bound, derivation, instance, daughters });
            self.search(item).hypotheses.push(hypothesis);
        }
        self.enqueue_successors(item, &candidate);
        Ok(())
    }

    /// Each successor has the next tree of one daughter. Only the last daughter whose rank is not 0, and those after
    /// it, move on, so that no choice of ranks is reached in two ways.
    fn enqueue_successors(&mut self, item: ItemId, candidate: &Candidate) {
        let count = candidate.daughters.len();
        let last_moved = self.choices_in(&candidate.daughters).iter().rposition(|choice| choice.rank > 0);
        for moved in last_moved.unwrap_or(0)..count {
            let first = self.choices.len();
            self.choices.extend_from_within(candidate.daughters.start as usize..candidate.daughters.end as usize);
            self.choices[first + moved].rank += 1;
            self.enqueue(item, Candidate { daughters: first as u32..(first + count) as u32, ..*candidate });
        }
    }

    /// A candidate has a choice or two, and stays in a queue or becomes a hypothesis.
    fn bytes(&self) -> usize {
        let per_choice = size_of::<Choice>() + size_of::<Bounded<Candidate>>() / 2;
        self.viterbi.bytes()
            + self.searches.capacity() * size_of::<(ItemId, HypothesisList)>()
            + self.choices.len() * per_choice
    }
}

/// A tree that unifies, before it is spelled out.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    pub top: Top,
    /// The exact edge of its top node.
    pub instance: EdgeId,
    hypothesis: HypothesisId,
}
