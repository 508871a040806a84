//! Takes trees out of the chart, the shortest first, by Knuth's generalization of Dijkstra's algorithm. The chart may
//! have cycles, and so trees without end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::{Chart, Derivation, SENTENCES, Source};
use super::spelling::{Node, NodeId, realize};
use crate::generator::realization::Realization;
use crate::indexes::{EdgeId, IndexVec};
use crate::limits::{Error, MAX_TREE_DEPTH};
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// About the bytes that are held for each tree of an edge.
const BYTES_OF_A_TREE: usize = 300;

/// A derivation with one tree chosen for each daughter. Of two with as many tokens, the earlier derivation comes first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    tokens: usize,
    derivation: usize,
    edge: EdgeId,
    /// For each daughter, the position of its tree.
    ranks: Vec<usize>,
    /// Successors raise a rank from this daughter on, so that no two make the same candidate.
    first_open: usize,
}

struct Found {
    node: NodeId,
    /// The edges in the tree that have all of its tokens. As in a parse, none of them may be above itself.
    spanning: Vec<EdgeId>,
}

#[derive(Default)]
struct Trees {
    found: Vec<Found>,
    /// The candidates that need this edge's next tree.
    waiting: Vec<Candidate>,
}

struct Unpacker<'c, 't> {
    chart: &'c Chart<'t>,
    /// For each edge that is part of a sentence.
    trees: FxHashMap<EdgeId, Trees>,
    candidates: BinaryHeap<Reverse<Candidate>>,
    nodes: IndexVec<NodeId, Node<'c>>,
    /// Hash-consing: disjuncts and solutions may give an edge one tree several times, and it counts once.
    node_numbers: FxHashMap<(&'c Source<'t>, Vec<NodeId>), NodeId>,
    seen: FxHashSet<(EdgeId, NodeId)>,
}

/// The first `most` sentences that the chart has so far.
pub fn first_sentences<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    chart: &Chart,
    most: usize,
) -> Result<Vec<Realization>, Error> {
    let too_many = |error| match error {
        Error::Limit(message) => Error::Limit(format!("{message}; the sentences may have no end, so ask for the best")),
        other => other,
    };
    let mut unpacker = Unpacker::new(chart);
    let mut bytes = chart.bytes();
    while unpacker.trees[&SENTENCES].found.len() < most {
        let Some(Reverse(candidate)) = unpacker.candidates.pop() else { break };
        if candidate.tokens > workspace.budget.limits.tokens {
            return Err(too_many(Error::limit(workspace.budget.limits.tokens, "tokens")));
        }
        if unpacker.trees[&candidate.edge].found.len() < most {
            unpacker.take(candidate)?;
        }
        workspace.budget.step()?;
        bytes = chart.bytes() + (unpacker.seen.len() + unpacker.candidates.len()) * BYTES_OF_A_TREE;
        workspace.check_size(unpacker.nodes.len(), bytes).map_err(too_many)?;
    }
    let grammar = workspace.engine.backend.clone();
    let mut sentences = Vec::new();
    for found in &unpacker.trees[&SENTENCES].found {
        let sentence = realize(&unpacker.nodes, found.node, &grammar.tables().tokens.splitter, &mut workspace.budget)?;
        bytes += sentence.text.len() + sentence.derivation.len();
        workspace.check_size(0, bytes).map_err(too_many)?;
        sentences.push(sentence);
    }
    Ok(sentences)
}

impl<'c, 't> Unpacker<'c, 't> {
    fn new(chart: &'c Chart<'t>) -> Self {
        let mut unpacker = Unpacker {
            chart,
            trees: FxHashMap::from_iter([(SENTENCES, Trees::default())]),
            candidates: BinaryHeap::new(),
            nodes: IndexVec::default(),
            node_numbers: FxHashMap::default(),
            seen: FxHashSet::default(),
        };
        let mut stack = vec![SENTENCES];
        while let Some(edge) = stack.pop() {
            for (derivation, Derivation { daughters, .. }) in chart.edges[edge].derivations.iter().enumerate() {
                for &daughter in daughters {
                    unpacker.trees.entry(daughter).or_insert_with(|| {
                        stack.push(daughter);
                        Trees::default()
                    });
                }
                unpacker.schedule(Candidate {
                    tokens: 0,
                    derivation,
                    edge,
                    ranks: vec![0; daughters.len()],
                    first_open: 0,
                });
            }
        }
        unpacker
    }

    fn derivation(&self, candidate: &Candidate) -> &'c Derivation<'t> {
        &self.chart.edges[candidate.edge].derivations[candidate.derivation]
    }

    fn trees_of(&mut self, edge: EdgeId) -> &mut Trees {
        self.trees.entry(edge).or_default()
    }

    /// Counts a candidate's tokens, or lets it wait for a daughter's tree.
    fn schedule(&mut self, mut candidate: Candidate) {
        let Derivation { source, daughters } = self.derivation(&candidate);
        candidate.tokens = source.tokens().len();
        for (position, &daughter) in daughters.iter().enumerate() {
            let Some(found) = self.trees[&daughter].found.get(candidate.ranks[position]) else {
                return self.trees_of(daughter).waiting.push(candidate);
            };
            candidate.tokens += self.nodes[found.node].tokens;
        }
        self.candidates.push(Reverse(candidate));
    }

    /// Gives an edge the tree of a candidate, and schedules what follows from that.
    fn take(&mut self, candidate: Candidate) -> Result<(), Error> {
        if let Some(found) = self.build(&candidate)?.filter(|found| self.seen.insert((candidate.edge, found.node))) {
            let trees = self.trees_of(candidate.edge);
            trees.found.push(found);
            for waiting in std::mem::take(&mut trees.waiting) {
                self.schedule(waiting);
            }
        }
        for position in candidate.first_open..candidate.ranks.len() {
            let mut successor = Candidate { first_open: position, ..candidate.clone() };
            successor.ranks[position] += 1;
            self.schedule(successor);
        }
        Ok(())
    }

    /// The tree of a candidate, unless it goes round a cycle that adds no token.
    fn build(&mut self, candidate: &Candidate) -> Result<Option<Found>, Error> {
        let Candidate { tokens, edge, .. } = *candidate;
        let Derivation { source, daughters } = self.derivation(candidate);
        let mut spanning = Vec::new();
        let mut below = Vec::new();
        for (daughter, &rank) in daughters.iter().zip(&candidate.ranks) {
            let found = &self.trees[daughter].found[rank];
            if self.nodes[found.node].tokens == tokens {
                spanning.extend(&found.spanning);
            }
            below.push(found.node);
        }
        if spanning.contains(&edge) {
            return Ok(None);
        }
        spanning.push(edge);
        spanning.sort_unstable();
        spanning.dedup();
        let (Source::Entry(name, _) | Source::Rule(name)) = source else {
            return Ok(Some(Found { node: below[0], spanning }));
        };
        let depth = 1 + below.iter().map(|&node| self.nodes[node].depth).max().unwrap_or(0);
        if depth > MAX_TREE_DEPTH {
            return Err(Error::too_deep());
        }
        let node = *self.node_numbers.entry((source, below)).or_insert_with_key(|(_, below)| {
            self.nodes.push(Node { name, forms: source.tokens(), daughters: below.clone(), tokens, depth })
        });
        Ok(Some(Found { node, spanning }))
    }
}
