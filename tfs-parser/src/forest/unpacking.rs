//! Exhaustive unpacking: runs the whole rules over all of the packed forest that leads to a sentence.
//!
//! Each packed edge gets *instances*: the exact edges that its trees give. They are again a forest, since trees with the
//! very same structure share an instance.

use std::cmp::Reverse;

use super::cycles::cut_cycles;
use super::edges::{DerivationId, Edge, Source};
use super::exact::{ExactEdges, Placing};
use super::roots::{Roots, Top};
use crate::indexes::{EdgeId, IndexVec};
use crate::limits::Error;
use crate::observer::Observer;
use crate::tables::Lexicalized;

struct Unpacker<'a, 'e, G, O> {
    exact: &'a mut ExactEdges<'e, G>,
    observer: &'a mut O,
    /// Those that the derivations of their own span have been tried on.
    instances: IndexVec<EdgeId, Vec<EdgeId>>,
    /// The instances of the current span, each with its packed edge, in the order in which they were found.
    found: Vec<(EdgeId, EdgeId)>,
    /// The instances so far of the daughters of the derivation that is being tried.
    chosen: Vec<EdgeId>,
}

/// The exact edges that are sentences. No edge below them is below itself.
pub fn unpack_all<G: Lexicalized>(
    exact: &mut ExactEdges<G>,
    candidates: &[Top],
    roots: &Roots,
    observer: &mut impl Observer,
) -> Result<Vec<Top>, Error> {
    let forest = &*exact.forest;
    let mut descent = forest.below(candidates.iter().map(|top| top.edge));
    descent.edges.sort_by_key(|&edge| (Reverse(forest.span(edge).start), forest.span(edge).end));
    let spans = Vec::from_iter(descent.edges.chunk_by(|&a, &b| forest.span(a) == forest.span(b)));
    let mut instances = IndexVec::default();
    instances.reset(forest.edges.len(), Vec::new());
    let mut unpacker = Unpacker { exact, observer, instances, found: Vec::new(), chosen: Vec::new() };
    for edges in spans {
        unpacker.unpack_span(edges)?;
        if descent.cyclic_spans.contains(&unpacker.exact.forest.span(edges[0])) {
            let instances = Vec::from_iter(unpacker.found.iter().map(|&(_, instance)| instance));
            cut_cycles(unpacker.exact.workspace, unpacker.exact.forest, &instances)?;
        }
    }
    let mut tops = Vec::new();
    for candidate in candidates {
        for &instance in &unpacker.instances[candidate.edge] {
            tops.extend(roots.confirm(unpacker.exact, *candidate, instance)?);
        }
    }
    Ok(tops)
}

impl<G: Lexicalized, O: Observer> Unpacker<'_, '_, G, O> {
    fn unpack_span(&mut self, edges: &[EdgeId]) -> Result<(), Error> {
        self.found.clear();
        // The daughter, its position, the derivation and the mother, for each daughter that is of this span too.
        let mut recursive = Vec::new();
        let mut others = Vec::new();
        for &edge in edges {
            let forest = &*self.exact.forest;
            if forest.edges[edge].is_exact {
                self.found.push((edge, edge));
                continue;
            }
            for derivation in forest.derivations(edge) {
                let daughters = forest.daughters(derivation).iter().enumerate();
                let count = recursive.len();
                let alike = daughters.filter(|&(_, &daughter)| forest.span(daughter) == forest.span(edge));
                recursive.extend(alike.map(|(position, &daughter)| (daughter, position, derivation, edge)));
                others.extend((recursive.len() == count).then_some((edge, derivation)));
            }
        }
        for (edge, derivation) in others {
            self.try_each_choice(edge, derivation, None)?;
        }
        // Such derivations may form cycles, so they are applied to each instance as it turns up.
        let mut next = 0;
        while let Some(&(packed, instance)) = self.found.get(next) {
            self.instances[packed].push(instance);
            for &(_, position, derivation, mother) in recursive.iter().filter(|&&(daughter, ..)| daughter == packed) {
                self.try_each_choice(mother, derivation, Some((position, instance)))?;
            }
            next += 1;
        }
        Ok(())
    }

    /// Tries a derivation with the chosen instances, and each choice for the daughters that follow. `latest` is an
    /// instance that is chosen first at some position.
    fn try_each_choice(
        &mut self,
        mother: EdgeId,
        derivation: DerivationId,
        latest: Option<(usize, EdgeId)>,
    ) -> Result<(), Error> {
        let Some(&daughter) = self.exact.forest.daughters(derivation).get(self.chosen.len()) else {
            return self.try_chosen(mother, self.exact.forest.source(derivation));
        };
        let count = self.instances[daughter].len();
        let is_last = |latest| self.instances[daughter].last() == Some(&latest);
        let choices = match latest {
            Some((position, _)) if position == self.chosen.len() => count - 1..count,
            Some((position, latest)) if position > self.chosen.len() && is_last(latest) => 0..count - 1,
            _ => 0..count,
        };
        for index in choices {
            self.chosen.push(self.instances[daughter][index]);
            self.try_each_choice(mother, derivation, latest)?;
            self.chosen.pop();
        }
        Ok(())
    }

    fn try_chosen(&mut self, mother: EdgeId, source: Source) -> Result<(), Error> {
        let Edge { span, affixes, .. } = self.exact.forest.edges[mother];
        let placing = Placing { span, affixes, group: Some([mother.0, 0, 0]) };
        match (self.exact.derive(source, &self.chosen, placing)?, source) {
            (Some(derived), _) if derived.is_new => self.found.push((mother, derived.edge)),
            (None, Source::Rule(rule)) => self.observer.failed(rule, &self.chosen)?,
            _ => {}
        }
        Ok(())
    }
}
