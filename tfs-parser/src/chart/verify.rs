//! Unpacks the part of the forest that leads to a sentence, with whole structures, so that what packing hid is checked.
//!
//! The result is again a forest. Derivations of one edge that give the very same structure stay packed in it.

use std::cmp::Reverse;

use tfs_runtime::internal::Mark;

use super::Chart;
use super::twins::Key;
use crate::forest::{Edge, EdgeId, Forest, Source};
use crate::limits::Error;
use crate::tables::Lexicalized;

const NONE: EdgeId = EdgeId::MAX;

/// The verified edges of each packed edge, as a list in the order in which they were found.
pub struct Instances {
    /// For each packed edge, its first and last verified edge.
    ends: Vec<[EdgeId; 2]>,
    /// For each verified edge, its packed edge, and the next verified edge of that.
    links: Vec<(EdgeId, EdgeId)>,
}

impl Instances {
    fn add(&mut self, origin: EdgeId, edge: EdgeId) {
        match &mut self.ends[origin as usize] {
            ends @ [NONE, _] => *ends = [edge; 2],
            [_, last] => self.links[std::mem::replace(last, edge) as usize].1 = edge,
        }
        self.links.push((origin, NONE));
    }

    pub fn of(&self, origin: EdgeId) -> impl Iterator<Item = EdgeId> + '_ {
        std::iter::successors(self.first(origin), |&edge| self.after(edge))
    }

    fn first(&self, origin: EdgeId) -> Option<EdgeId> {
        Some(self.ends[origin as usize][0]).filter(|&edge| edge != NONE)
    }

    fn after(&self, edge: EdgeId) -> Option<EdgeId> {
        Some(self.links[edge as usize].1).filter(|&edge| edge != NONE)
    }
}

struct Unpacking<'f> {
    packed: &'f Forest,
    instances: Instances,
    /// The verified daughters so far of the derivation that is being tried.
    chosen: Vec<EdgeId>,
    /// The daughter, rule and mother of each unary derivation of the current span.
    unary: Vec<(EdgeId, u32, EdgeId)>,
}

impl<G: Lexicalized> Chart<G> {
    /// Verifies some packed edges and all that are below them.
    pub(super) fn verify(&mut self, tops: Vec<EdgeId>) -> Result<Instances, Error> {
        let packed = std::mem::take(&mut self.packed);
        let instances = Instances { ends: vec![[NONE; 2]; packed.edges.len()], links: Vec::new() };
        let mut unpacking = Unpacking { packed: &packed, instances, chosen: Vec::new(), unary: Vec::new() };
        let span = |edge: &EdgeId| (Reverse(packed.edge(*edge).start), packed.edge(*edge).end);
        let mut useful = reachable(&packed, tops);
        useful.sort_by_key(span);
        let result =
            useful.chunk_by(|a, b| span(a) == span(b)).try_for_each(|edges| self.verify_span(edges, &mut unpacking));
        let instances = unpacking.instances;
        self.packed = packed;
        result.map(|()| instances)
    }

    fn verify_span(&mut self, edges: &[EdgeId], unpacking: &mut Unpacking) -> Result<(), Error> {
        let (packed, mut next) = (unpacking.packed, self.verified.edges.len());
        unpacking.unary.clear();
        for &edge in edges {
            for derivation in packed.derivations(edge) {
                match (derivation.source, packed.daughters(derivation)) {
                    (Source::Rule(rule), &[daughter]) => unpacking.unary.push((daughter, rule, edge)),
                    (entry @ Source::Entry(_), _) if self.entries[edge as usize].is_loose => {
                        // It is whole, and the compiler has refused entries with a cycle.
                        let copy = self.verified.add_copy(packed, edge);
                        self.verified.add_derivation(copy, entry, &[]);
                        unpacking.instances.add(edge, copy);
                        self.check_size()?;
                    }
                    (source, daughters) => self.verify_all(edge, source, daughters, unpacking)?,
                }
            }
        }
        // Unary derivations may form cycles, so they are applied to each verified edge as it turns up.
        while let Some(&(origin, _)) = unpacking.instances.links.get(next) {
            unpacking.chosen.push(next as EdgeId);
            for index in 0..unpacking.unary.len() {
                let (daughter, rule, edge) = unpacking.unary[index];
                if daughter == origin {
                    self.verify_one(edge, Source::Rule(rule), unpacking)?;
                }
            }
            unpacking.chosen.pop();
            next += 1;
        }
        Ok(())
    }

    /// Tries a derivation with the chosen edges, and each choice of verified edges for the packed ones that follow.
    fn verify_all(
        &mut self,
        mother: EdgeId,
        source: Source,
        daughters: &[EdgeId],
        unpacking: &mut Unpacking,
    ) -> Result<(), Error> {
        let Some((&daughter, later)) = daughters.split_first() else {
            return self.verify_one(mother, source, unpacking);
        };
        let mut next = unpacking.instances.first(daughter);
        while let Some(instance) = next {
            unpacking.chosen.push(instance);
            self.verify_all(mother, source, later, unpacking)?;
            unpacking.chosen.pop();
            next = unpacking.instances.after(instance);
        }
        Ok(())
    }

    fn verify_one(&mut self, mother: EdgeId, source: Source, unpacking: &mut Unpacking) -> Result<(), Error> {
        let mark = self.workspace.engine.heap.mark();
        let is_valid = self.build_whole(source, &unpacking.chosen, mark);
        self.workspace.undo(mark)?;
        if !is_valid {
            return Ok(());
        }
        let (block, Edge { start, end, spelling, .. }) =
            (self.workspace.compactor.block(), unpacking.packed.edge(mother));
        let key = Key::new([mother, 0], block);
        let edge = self.twins.find(key, block, &self.verified).unwrap_or_else(|| {
            let edge = self.verified.add_edge((start, end), spelling);
            self.verified.set_block(edge, block);
            self.twins.add(key, edge);
            unpacking.instances.add(mother, edge);
            edge
        });
        self.verified.add_derivation(edge, source, &unpacking.chosen);
        self.check_size()
    }

    /// Leaves the result in the compactor, unless the derivation fails or gives a cycle.
    fn build_whole(&mut self, source: Source, daughters: &[EdgeId], mark: Mark) -> bool {
        let root = match source {
            Source::Entry(entry) => self.build_entry(entry),
            Source::Rule(rule) => {
                let roots = self.verified.load_all(daughters, &mut self.workspace.engine.heap);
                let root = self.workspace.execute_on_copies(self.tables().rules[rule as usize].code, roots);
                let is_wider = |(_, known): &(u32, Vec<_>)| self.width_of(known) < self.width_of(daughters);
                if root.is_none() && self.last_refuted.as_ref().is_none_or(is_wider) {
                    self.last_refuted = Some((rule, daughters.to_vec()));
                }
                root
            }
        };
        root.is_some_and(|root| {
            self.workspace.compactor.copy_if_acyclic(&mut self.workspace.engine.heap, root, mark.top)
        })
    }

    fn width_of(&self, daughters: &[EdgeId]) -> u32 {
        self.verified.edge(daughters[daughters.len() - 1]).end - self.verified.edge(daughters[0]).start
    }
}

fn reachable(forest: &Forest, tops: Vec<EdgeId>) -> Vec<EdgeId> {
    let mut seen = vec![false; forest.edges.len()];
    let (mut found, mut stack) = (Vec::new(), tops);
    while let Some(edge) = stack.pop() {
        if !std::mem::replace(&mut seen[edge as usize], true) {
            found.push(edge);
            forest.derivations(edge).for_each(|derivation| stack.extend(forest.daughters(derivation)));
        }
    }
    found
}
