//! Unpacks the part of the forest that leads to a sentence, with whole structures, so that what packing hid is checked.
//!
//! The result is again a forest. Derivations of one edge that give the very same structure stay packed in it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Addr, Mark};

use super::Chart;
use super::twins::Key;
use crate::forest::{Edge, EdgeId, Forest, Source};
use crate::language::Lexicalized;
use crate::limits::Error;

#[derive(Default)]
struct Instances {
    /// For each packed edge, its verified edges.
    of: FxHashMap<EdgeId, Vec<EdgeId>>,
    /// For each verified edge, its packed edge.
    origins: Vec<EdgeId>,
}

impl<G: Lexicalized> Chart<G> {
    /// The verified edges for those of `spanning` that may be sentences.
    pub(super) fn verify(&mut self, spanning: Vec<EdgeId>) -> Result<Vec<EdgeId>, Error> {
        let mut tops = Vec::new();
        for edge in spanning {
            tops.extend(self.find_root(self.packed.edge(edge).root)?.map(|_| edge));
        }
        let packed = std::mem::take(&mut self.packed);
        let mut instances = Instances::default();
        let span = |edge: &EdgeId| (Reverse(packed.edge(*edge).start), packed.edge(*edge).end);
        let mut useful = reachable(&packed, &tops);
        useful.sort_by_key(span);
        let result = useful
            .chunk_by(|a, b| span(a) == span(b))
            .try_for_each(|edges| self.verify_span(&packed, edges, &mut instances));
        self.packed = packed;
        result.map(|()| tops.iter().filter_map(|top| instances.of.remove(top)).flatten().collect())
    }

    fn verify_span(&mut self, packed: &Forest, edges: &[EdgeId], instances: &mut Instances) -> Result<(), Error> {
        let grammar = self.engine.backend.clone();
        let mut next = self.verified.edges.len();
        let mut unary = Vec::new();
        for &edge in edges {
            for derivation in packed.derivations(edge) {
                match (derivation.source, packed.daughters(derivation)) {
                    (Source::Entry(entry), _) => {
                        let mark = self.engine.heap.mark();
                        let root = grammar.language().lexicon.build(&mut self.engine, entry);
                        self.add_instance((edge, packed.edge(edge)), root, mark, derivation.source, &[], instances)?;
                    }
                    (Source::Rule(rule), &[daughter]) => unary.push((daughter, rule, edge)),
                    (Source::Rule(rule), daughters) => {
                        self.verify_all((edge, packed.edge(edge)), rule, daughters, &mut Vec::new(), instances)?;
                    }
                }
            }
        }
        // Unary derivations may form cycles, so they are applied to each verified edge as it turns up.
        while let Some(&origin) = instances.origins.get(next) {
            for &(_, rule, edge) in unary.iter().filter(|&&(daughter, ..)| daughter == origin) {
                self.verify_all((edge, packed.edge(edge)), rule, &[], &mut vec![next as EdgeId], instances)?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Applies a rule to `chosen` and each choice of verified edges for the packed `daughters` that follow.
    fn verify_all(
        &mut self,
        mother: (EdgeId, Edge),
        rule: u32,
        daughters: &[EdgeId],
        chosen: &mut Vec<EdgeId>,
        instances: &mut Instances,
    ) -> Result<(), Error> {
        if let Some((daughter, later)) = daughters.split_first() {
            for index in 0..instances.of.get(daughter).map_or(0, Vec::len) {
                chosen.push(instances.of[daughter][index]);
                self.verify_all(mother, rule, later, chosen, instances)?;
                chosen.pop();
            }
            return Ok(());
        }
        let mark = self.engine.heap.mark();
        let roots = self.verified.copy_structures(chosen, &mut self.engine.heap);
        let root = self.execute_on_copies(self.language().rules[rule as usize].code, roots);
        if root.is_none()
            && self.last_refuted.as_ref().is_none_or(|(_, known)| self.width_of(known) < self.width_of(chosen))
        {
            self.last_refuted = Some((rule, chosen.clone()));
        }
        self.add_instance(mother, root, mark, Source::Rule(rule), chosen, instances)
    }

    fn width_of(&self, daughters: &[EdgeId]) -> u32 {
        self.verified.edge(daughters[daughters.len() - 1]).end - self.verified.edge(daughters[0]).start
    }

    fn add_instance(
        &mut self,
        (origin, packed): (EdgeId, Edge),
        root: Option<Addr>,
        mark: Mark,
        source: Source,
        daughters: &[EdgeId],
        instances: &mut Instances,
    ) -> Result<(), Error> {
        let heap = &mut self.engine.heap;
        let is_acyclic = root.is_some_and(|root| self.compactor.copy_if_acyclic(heap, root, mark.top));
        self.undo(mark)?;
        if !is_acyclic {
            return Ok(());
        }
        let block = self.compactor.block();
        let key = Key::new([origin, 0], block);
        let edge = self.twins.find(key, block, &self.verified, &self.engine.heap).unwrap_or_else(|| {
            let root = self.engine.heap.put(block.iter().copied());
            let edge = self.verified.add_edge((packed.start, packed.end), packed.spelling);
            self.verified.set_structure(edge, root, block.len());
            self.twins.add(key, edge);
            instances.of.entry(origin).or_default().push(edge);
            instances.origins.push(origin);
            edge
        });
        self.verified.add_derivation(edge, source, daughters);
        self.check_size()
    }
}

fn reachable(forest: &Forest, tops: &[EdgeId]) -> Vec<EdgeId> {
    let mut seen = vec![false; forest.edges.len()];
    let (mut found, mut stack) = (Vec::new(), tops.to_vec());
    while let Some(edge) = stack.pop() {
        if !std::mem::replace(&mut seen[edge as usize], true) {
            found.push(edge);
            forest.derivations(edge).for_each(|derivation| stack.extend(forest.daughters(derivation)));
        }
    }
    found
}
