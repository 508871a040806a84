//! Packs the variants of a word under their generalization.
//!
//! A *variant* is what a lexical rule makes of a finished word if it passes on the word's category and meaning, as a rule
//! for punctuation does. No variant subsumes another, so each would otherwise have a copy of every phrase above it.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::Addr;

use super::chart::Chart;
use super::tables::RuleSemantics;
use crate::forest::{Source, Status};
use crate::indexes::{EdgeId, IndexVec, RuleId};
use crate::limits::Error;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// The chart must have all words and no phrase. A word is finished if it may be a daughter of a `phrasal` rule.
pub fn pack<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    chart: &mut Chart,
    rules: &IndexVec<RuleId, RuleSemantics>,
    phrasal: &[RuleId],
) -> Result<(), Error> {
    let mut families = Vec::<Vec<EdgeId>>::new();
    let mut family_of = FxHashMap::default();
    let is_finished = |edge| phrasal.iter().any(|&rule| (0..2).any(|place| chart.vectors.may_be(edge, rule, place)));
    for (word, _) in chart.edges().filter(|&(word, _)| is_finished(word)) {
        let inherited = chart.forest.derivations(word).find_map(|derivation| match chart.forest.source(derivation) {
            Source::Rule(rule) if rules[rule].passes_on_local => family_of.get(&chart.forest.daughters(derivation)[0]),
            _ => None,
        });
        let family = inherited.copied().unwrap_or(families.len());
        families.resize(families.len().max(family + 1), Vec::new());
        families[family].push(word);
        family_of.insert(word, family);
    }
    families.iter().filter(|family| family.len() > 1).try_for_each(|family| replace(workspace, chart, family))
}

/// The variants keep their derivations too, since some are the daughters of others.
fn replace<G: Lexicalized>(workspace: &mut Workspace<G>, chart: &mut Chart, variants: &[EdgeId]) -> Result<(), Error> {
    let mark = workspace.engine.heap.mark();
    let Some(root) = generalization(workspace, chart, variants) else { return workspace.undo(mark) };
    let Chart { forest, vectors, states, .. } = chart;
    let word = &forest.edges[variants[0]];
    let edge = forest.add_edge(word.span, word.affixes);
    states.push(states[variants[0]]);
    workspace.read_vector(root, None, vectors.places(edge));
    workspace.compactor.copy(&mut workspace.engine.heap, root, mark.top, |_| 0);
    forest.set_block(edge, workspace.compactor.block());
    for &variant in variants {
        states[variant].status = Status::Gone;
        for derivation in Vec::from_iter(forest.derivations(variant)) {
            let daughters = forest.daughters(derivation).to_vec();
            forest.add_derivation(edge, forest.source(derivation), &daughters);
        }
    }
    workspace.undo(mark)
}

fn generalization<G: Lexicalized>(workspace: &mut Workspace<G>, chart: &mut Chart, edges: &[EdgeId]) -> Option<Addr> {
    let engine = &mut workspace.engine;
    let first = chart.forest.load(edges[0], &mut engine.heap);
    edges[1..].iter().try_fold(first, |general, &edge| {
        let next = chart.forest.load(edge, &mut engine.heap);
        chart.generalizer.generalize(engine, [general, next])
    })
}
