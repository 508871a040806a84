//! Explains a meaning that has no sentence: the relation that nothing covers, or what clashed.

use std::cmp::Reverse;
use std::fmt::Write;

use tfs_runtime::Clash;
use tfs_runtime::internal::{Addr, Cell, TUPLE, nearest};

use super::chart::Chart;
use super::lookup::{Constructions, Misfit};
use super::meaning::{Coverage, Meaning};
use super::surface::spelling;
use crate::forest::{Roots, Source};
use crate::indexes::{EdgeId, Id};
use crate::limits::Error;
use crate::semantics::normalize_predicate;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// The clashes that are told for one cause, and the choices of edges that are tried to find them.
const MAX_CLASHES: usize = 3;
const MAX_CHOICES: usize = 100;

pub struct Explainer<'a, G> {
    pub workspace: &'a mut Workspace<G>,
    pub meaning: &'a Meaning<'a>,
    pub constructions: &'a Constructions,
}

impl<G: Lexicalized> Explainer<'_, G> {
    /// For a meaning with relations that no entry or rule expresses.
    pub fn uncovered(&self) -> String {
        let mut text = String::new();
        let covered = self.constructions.coverage();
        for position in (0..self.meaning.relations().len()).filter(|position| covered >> position & 1 == 0) {
            let predicate = self.predicate(position);
            _ = writeln!(text, "no entry or rule covers `{predicate}`");
            let misfits = self.constructions.misfits.iter().flatten().filter(|misfit| misfit.position == position);
            for Misfit { name, clash, .. } in misfits.take(MAX_CLASHES) {
                _ = writeln!(text, "  `{name}` does not fit it: {clash}");
            }
            let keys = &self.meaning.tables.index.keys;
            let predicate = normalize_predicate(&predicate);
            if keys.find(&predicate).is_none()
                && let Some(near) = nearest(&predicate, keys.iter()).first()
            {
                _ = writeln!(text, "  did you mean `{near}`?");
            }
        }
        text
    }

    /// For a chart in which no edge covers all relations and satisfies a root.
    pub fn unfinished(&mut self, chart: &Chart, roots: &Roots) -> Result<String, Error> {
        let whole = self.meaning.whole();
        // The latest edges have had the most rules applied to them.
        let mut edges = Vec::from_iter(chart.edges());
        edges.sort_by_key(|&(edge, coverage)| Reverse((coverage.count_ones(), edge)));
        let Some(&(largest, coverage)) = edges.first() else { return Ok("no word has a part in it\n".to_owned()) };
        let mut misses = Vec::new();
        let mut text = if coverage == whole {
            for &(edge, _) in edges.iter().take_while(|&&(_, coverage)| coverage == whole).take(MAX_CHOICES) {
                for root in roots.ids() {
                    let clash =
                        self.clash(chart, &[edge], |workspace, sign| roots.unify_plainly(workspace, root, sign))?;
                    misses.extend(clash.map(|clash| (format!("the root `{}`", roots.name(root)), vec![edge], clash)));
                }
            }
            "no phrase that covers all relations satisfies a root\n".to_owned()
        } else {
            misses = self.failed_rules(chart, &edges)?;
            format!(
                "the largest phrase is `{}`, which lacks {}\n",
                self.stems(chart, largest),
                self.list(whole & !coverage)
            )
        };
        // The deeper a clash is, the more of the rule has matched on the way to it.
        misses.sort_by_key(|(.., clash)| Reverse(clash.path.len()));
        misses.dedup_by(|a, b| a.0 == b.0);
        for (subject, edges, mut clash) in misses.into_iter().take(MAX_CLASHES) {
            let phrases = Vec::from_iter(edges.into_iter().map(|edge| format!("`{}`", self.stems(chart, edge))));
            clash.root = None;
            _ = writeln!(text, "  {subject} fails on {}: {clash}", phrases.join(" and "));
        }
        Ok(text)
    }

    /// The clashes of rules on pairs of edges that would together cover more than the first of `edges` does.
    fn failed_rules(
        &mut self,
        chart: &Chart,
        edges: &[(EdgeId, Coverage)],
    ) -> Result<Vec<(String, Vec<EdgeId>, Clash)>, Error> {
        let grammar = self.workspace.engine.backend.clone();
        let most = edges[0].1.count_ones();
        let pairs = edges.iter().take(MAX_CHOICES).flat_map(|&(a, covered)| {
            let adds = move |other: Coverage| other & covered == 0 && (other | covered).count_ones() > most;
            edges.iter().filter(move |&&(_, other)| adds(other)).flat_map(move |&(b, _)| [[a, b], [b, a]])
        });
        let skolem = self.meaning.tables.skolem_feature.map(|feature| grammar.signature().features.get(feature));
        let mut misses = Vec::new();
        for pair in pairs.take(MAX_CHOICES) {
            for (id, rule) in grammar.tables().rules.enumerate().filter(|(_, rule)| rule.lists.len() == 2) {
                if self.constructions.rules[id].is_empty() {
                    continue;
                }
                let clash =
                    self.clash(chart, &pair, |workspace, roots| workspace.execute(rule.code, roots).map(drop))?;
                // That two variables differ is what the meaning says, and no fault of the grammar's.
                let clash = clash.filter(|clash| clash.path.last().map(String::as_str) != skolem);
                misses.extend(clash.map(|clash| (format!("the rule `{}`", rule.name), pair.to_vec(), clash)));
            }
        }
        Ok(misses)
    }

    fn clash(
        &mut self,
        chart: &Chart,
        edges: &[EdgeId],
        unify: impl FnOnce(&mut Workspace<G>, Addr) -> Option<()>,
    ) -> Result<Option<Clash>, Error> {
        let heap = &mut self.workspace.engine.heap;
        let mark = heap.mark();
        let roots = Vec::from_iter(edges.iter().map(|&edge| Cell::arc(chart.forest.load(edge, heap))));
        let tuple = heap.extend([Cell::node(TUPLE, edges.len() as u32)].into_iter().chain(roots));
        let has_clashed = unify(self.workspace, tuple + 1).is_none() && self.workspace.engine.fault.is_none();
        let clash = has_clashed.then(|| self.workspace.engine.clash(tuple));
        self.workspace.undo(mark).map(|()| clash)
    }

    /// The uninflected words of an edge's earliest tree.
    fn stems(&mut self, chart: &Chart, edge: EdgeId) -> String {
        let grammar = self.workspace.engine.backend.clone();
        let mut stems = Vec::new();
        let mut pending = vec![edge];
        while let Some(derivation) = pending.pop().and_then(|edge| chart.forest.derivations(edge).min()) {
            pending.extend(chart.forest.daughters(derivation).iter().rev());
            let Source::Lexeme(lexeme) = chart.forest.source(derivation) else { continue };
            let engine = &mut self.workspace.engine;
            let tables = grammar.tables();
            let mark = engine.heap.mark();
            let root = self.constructions.lexemes.all[lexeme.index()].build(engine, &tables.lexicon);
            let block = root.map(|root| engine.block(root));
            stems.extend(block.iter().flat_map(|block| spelling(engine, tables, block, 0)));
            engine.rollback(mark);
        }
        stems.join(" ")
    }

    fn list(&self, relations: Coverage) -> String {
        let positions = (0..self.meaning.relations().len()).filter(|position| relations >> position & 1 == 1);
        Vec::from_iter(positions.map(|position| format!("`{}`", self.predicate(position)))).join(", ")
    }

    fn predicate(&self, position: usize) -> String {
        let Meaning { mrs, semantics, .. } = self.meaning;
        let engine = &self.workspace.engine;
        let ty = mrs.values[mrs.bags.relations[position].predicate].ty;
        semantics.notation.predicate(engine.signature(), &engine.strings, ty).into_owned()
    }
}
