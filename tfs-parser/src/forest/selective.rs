//! Selective unpacking: finds the best readings of a packed forest without the others.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::edges::{DerivationId, Edge};
use super::exact::{ExactEdges, Placing};
use super::hypergraph::Labelling;
use super::ranking::{Instantiator, Ranked, Ranker};
use super::roots::{Roots, Top};
use super::unpacking::unpack_all;
use crate::indexes::EdgeId;
use crate::limits::Error;
use crate::tables::Lexicalized;

struct Selector<'a, 'e, G> {
    exact: &'a mut ExactEdges<'e, G>,
    /// A tree has the same structure in every context, so each is unified once.
    instances: FxHashMap<(DerivationId, Vec<EdgeId>), Option<EdgeId>>,
}

/// The `most` best readings, best first.
pub fn unpack_best<G: Lexicalized>(
    exact: &mut ExactEdges<G>,
    tops: Vec<Top>,
    roots: &Roots,
    labelling: Labelling,
    most: usize,
) -> Result<Vec<Ranked>, Error> {
    let mut readings = Vec::new();
    if most > 0 {
        unpack_in_order(exact, tops, roots, labelling, |exact, reading| {
            exact.workspace.held_bytes += size_of_val(&reading) + size_of_val(&*reading.tree);
            readings.push(reading);
            Ok(if readings.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
    }
    Ok(readings)
}

/// Hands the readings to `visit`, best first, until it has had enough.
pub fn unpack_in_order<G: Lexicalized>(
    exact: &mut ExactEdges<G>,
    mut tops: Vec<Top>,
    roots: &Roots,
    labelling: Labelling,
    mut visit: impl FnMut(&mut ExactEdges<G>, Ranked) -> Result<ControlFlow<()>, Error>,
) -> Result<(), Error> {
    let mut descent = exact.forest.below(tops.iter().map(|top| top.edge));
    if !descent.cyclic_spans.is_empty() {
        // Only whole structures tell which trees of a cycle are readings.
        tops = unpack_all(exact, &tops, roots, &mut ())?;
        descent = exact.forest.below(tops.iter().map(|top| top.edge));
    }
    exact.forest.check_depth(&descent)?;
    let mut ranker = Ranker::new(exact.forest, &tops, &descent, labelling);
    let mut selector = Selector { exact, instances: FxHashMap::default() };
    while let Some(found) = ranker.next(&mut selector)? {
        if let Some(top) = roots.confirm(selector.exact, found.top, found.instance)? {
            let reading = ranker.tree(selector.exact.forest, found, top);
            if visit(selector.exact, reading)?.is_break() {
                break;
            }
        }
    }
    Ok(())
}

impl<G: Lexicalized> Instantiator for Selector<'_, '_, G> {
    fn instantiate(
        &mut self,
        edge: EdgeId,
        derivation: DerivationId,
        daughters: &[EdgeId],
        bytes: usize,
    ) -> Result<Option<EdgeId>, Error> {
        self.exact.workspace.budget.step()?;
        let own_bytes = 2 * self.instances.capacity() * size_of::<(DerivationId, Vec<EdgeId>, Option<EdgeId>)>();
        self.exact.check_size(bytes + own_bytes)?;
        let Edge { span, affixes, is_exact, .. } = self.exact.forest.edges[edge];
        if is_exact {
            return Ok(Some(edge));
        }
        let key = (derivation, daughters.to_vec());
        if let Some(&known) = self.instances.get(&key) {
            return Ok(known);
        }
        let source = self.exact.forest.source(derivation);
        let derived = self.exact.derive(source, daughters, Placing { span, affixes, group: None })?;
        Ok(*self.instances.entry(key).or_insert(derived.map(|derived| derived.edge)))
    }
}
