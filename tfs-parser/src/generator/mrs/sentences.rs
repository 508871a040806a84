//! Turns the trees that cover a meaning into sentences, if they do say it.
//!
//! In the chart a tree has the meaning unified in, which only shows that it is consistent with it. So it is built once
//! more without, and the meaning must subsume the MRS that it has then.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::Chart;
use super::lookup::Constructions;
use super::meaning::Meaning;
use super::surface::{self, Speller};
use crate::forest::{
    Edge, ExactEdges, Labelling, Placing, Ranked, Roots, Source, Top, TreeNode, unpack_all, unpack_in_order,
};
use crate::generator::Realization;
use crate::indexes::EdgeId;
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::semantics::{Mrs, Taxonomy, mismatch};
use crate::tables::Lexicalized;
use crate::tokens::Lattice;
use crate::tree::symbol;
use crate::workspace::Workspace;

/// The sentences that are told of among those that say something else.
const KEPT_REJECTIONS: usize = 3;

pub struct Realizer<'a> {
    meaning: &'a Meaning<'a>,
    constructions: &'a Constructions,
    roots: &'a Roots,
    /// The MRS as it was given, if it has to subsume those of the sentences.
    given: Option<&'a Mrs>,
    /// The edge of each derivation that has been built without the meaning.
    plain: FxHashMap<(Source, Vec<EdgeId>), Option<EdgeId>>,
    /// Trees that align their relations differently may be the same without the meaning.
    seen: FxHashSet<EdgeId>,
    pub sentences: Vec<Realization>,
    /// Some sentences that say something else, and how. They are collected only if this is present.
    pub rejections: Option<Vec<(String, String)>>,
}

impl<'a> Realizer<'a> {
    pub fn new(
        meaning: &'a Meaning,
        constructions: &'a Constructions,
        roots: &'a Roots,
        given: Option<&'a Mrs>,
    ) -> Self {
        let rejections = constructions.misfits.as_ref().map(|_| Vec::new());
        Realizer {
            meaning,
            constructions,
            roots,
            given,
            plain: FxHashMap::default(),
            seen: FxHashSet::default(),
            sentences: Vec::new(),
            rejections,
        }
    }

    /// Finds the `most` best sentences below `tops`.
    pub fn realize<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        chart: &mut Chart,
        tops: Vec<Top>,
        most: usize,
    ) -> Result<(), Error> {
        let grammar = workspace.engine.backend.clone();
        let lexemes = &self.constructions.lexemes;
        let mut exact = ExactEdges::new(workspace, &mut chart.forest, lexemes);
        exact.specializations = &self.constructions.specializations;
        // Trees that differ only in the order of their words share one structure here, so each failure is found once.
        // A cycle of rules may end only in a cyclic structure, which restricted copies do not notice.
        let is_acyclic = exact.forest.below(tops.iter().map(|top| top.edge)).cyclic_spans.is_empty();
        let restricts = is_acyclic && exact.workspace.is_on(Optimization::Packing);
        exact.restrictor = restricts.then_some(&self.meaning.tables.restrictor);
        let tops = unpack_all(&mut exact, &tops, self.roots, &mut ())?;
        exact.restrictor = None;
        let labelling = Labelling { tables: grammar.tables(), lattice: &Lattice::default(), lexemes };
        unpack_in_order(&mut exact, tops, self.roots, labelling, |exact, ranked| {
            if self.sentences.len() < most {
                self.consider(exact, ranked)?;
            }
            Ok(if self.sentences.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })
    }

    fn consider<G: Lexicalized>(&mut self, exact: &mut ExactEdges<G>, mut ranked: Ranked) -> Result<(), Error> {
        let Some(top) = self.rebuild(exact, &mut ranked.tree)?.filter(|&top| self.seen.insert(top)) else {
            return Ok(());
        };
        let workspace = &mut *exact.workspace;
        let forest = &*exact.forest;
        let Some(Top { root, .. }) =
            self.roots.first_satisfied(workspace, forest, top, |root| Some(root) >= ranked.top.root)?
        else {
            return Ok(());
        };
        let Meaning { semantics, tables, .. } = self.meaning;
        let mark = workspace.engine.heap.mark();
        let sign = forest.load(top, &mut workspace.engine.heap);
        let mrs = semantics.extract(&mut workspace.engine, sign).unwrap_or_default();
        workspace.undo(mark)?;
        let signature = workspace.engine.backend.signature();
        let taxonomy = Taxonomy { interface: tables.interface.as_ref(), signature, notation: &semantics.notation };
        let mismatch =
            self.given.map(|given| mismatch(taxonomy, given, &mrs, &mut workspace.budget)).transpose()?.flatten();
        if mismatch.is_some() && self.rejections.as_ref().is_none_or(|kept| kept.len() == KEPT_REJECTIONS) {
            return Ok(());
        }
        let mut speller = Speller { workspace, forest, constructions: self.constructions, words: Vec::new() };
        let Some(tree) = speller.tree(&mut ranked.tree.iter()) else { return Ok(()) };
        let words = speller.words;
        let text = match *tables.mapping.rules {
            [] => surface::plain_text(&words),
            _ => surface::mapped_text(workspace, forest, &tables.mapping, &words)?,
        };
        let text = surface::decompose(text, &tables.decomposed_letters);
        if let Some((mismatch, rejections)) = mismatch.zip(self.rejections.as_mut()) {
            rejections.push((text, mismatch.to_string()));
            return Ok(());
        }
        let derivation = match root {
            Some(root) => format!("({} {tree})", symbol(self.roots.name(root))),
            None => tree.to_string(),
        };
        // The factor is an estimate for the MRS, which grows with the derivation.
        workspace.held_bytes += text.len() + 8 * derivation.len();
        self.sentences.push(Realization { text, derivation, score: ranked.score, mrs: Some(mrs) });
        Ok(())
    }

    /// Gives each node of a tree its edge without the meaning. Returns that of the top.
    fn rebuild<G: Lexicalized>(
        &mut self,
        exact: &mut ExactEdges<G>,
        tree: &mut [TreeNode],
    ) -> Result<Option<EdgeId>, Error> {
        let mut finished = Vec::new();
        for node in tree.iter_mut().rev() {
            let source = match node.source {
                Source::Lexeme(lexeme) => Source::Lexeme(self.constructions.plain[&lexeme]),
                other => other.rule().map_or(other, Source::Rule),
            };
            let key = (source, Vec::from_iter(finished.drain(finished.len() - node.daughters..).rev()));
            let edge = match self.plain.get(&key) {
                Some(&known) => known,
                None => {
                    let Edge { span, affixes, .. } = exact.forest.edges[node.edge];
                    let derived = exact.derive(source, &key.1, Placing { span, affixes, group: None })?;
                    *self.plain.entry(key).or_insert(derived.map(|derived| derived.edge))
                }
            };
            let Some(edge) = edge else { return Ok(None) };
            node.edge = edge;
            finished.push(edge);
        }
        Ok(finished.pop())
    }
}
