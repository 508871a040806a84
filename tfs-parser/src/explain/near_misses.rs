//! Finds the longest constituents of a chart, and the rules and roots that nearly took them.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;
use tfs_runtime::Clash;
use tfs_runtime::internal::{TUPLE, structure_of};

use super::explanation::{Explanation, Miss};
use crate::forest::Source;
use crate::indexes::{EdgeId, Id, RootId, RuleId, Span, Vertex};
use crate::labels::label;
use crate::stages::Stages;
use crate::tables::Lexicalized;

/// Edges of one span that are tried against a neighbour's.
const EDGES_PER_SPAN: usize = 12;
const MISSES_PER_PLACE: usize = 3;
const NAMES_PER_CONSTITUENT: usize = 5;

/// What edges are tried in.
#[derive(Clone, Copy)]
enum Subject {
    Rule(RuleId),
    Root(RootId),
}

/// Looks into a filled chart.
pub struct Examiner<'s, G>(pub &'s mut Stages<G>);

impl<G: Lexicalized> Examiner<'_, G> {
    /// `refuted` are the derivations that failed in unpacking.
    pub fn explain(&mut self, refuted: &[(RuleId, Vec<EdgeId>)]) -> Explanation {
        let mut explanation = Explanation::default();
        let spans = self.longest_spans();
        for &span in &spans {
            let edges = self.edges_over(span);
            let mut names: Vec<_> = edges.iter().map(|&edge| self.describe(edge)).collect();
            names.sort();
            names.dedup();
            names.truncate(NAMES_PER_CONSTITUENT);
            explanation.constituents.push((self.text(span), names));
            if edges.is_empty() {
                explanation.misses.extend(best(self.failed_affixes(span)));
            }
        }
        let forest = &self.0.forest;
        let width = |edges: &[EdgeId]| forest.span(edges[edges.len() - 1]).end.0 - forest.span(edges[0]).start.0;
        if let Some((rule, daughters)) = refuted.iter().min_by_key(|(_, daughters)| Reverse(width(daughters))) {
            explanation.misses.extend(self.miss(Subject::Rule(*rule), daughters));
        }
        if let [whole] = spans[..] {
            explanation.misses.extend(best(self.failed_roots(whole)));
        }
        for first in 0..spans.len().saturating_sub(1) {
            let runs = (2..=3).filter_map(|length| spans.get(first..first + length));
            explanation.misses.extend(best(runs.flat_map(|run| self.failed_rules(run)).collect()));
        }
        explanation
    }

    fn text(&self, span: Span) -> String {
        self.0.lattice.text(span.start, span.end)
    }

    /// Covers the sentence with as few constituents as possible.
    fn longest_spans(&self) -> Vec<Span> {
        let Stages { chart, forest, lattice, .. } = &*self.0;
        // For each vertex, how many pieces the rest of the sentence takes, and where the first one ends.
        let mut best = vec![(0, lattice.end); lattice.end.index() + 1];
        for start in (0..lattice.end.0).rev().map(Vertex) {
            let of_edges =
                chart.starting_at(start).iter().map(|&edge| forest.span(edge).end).filter(|&end| end > start);
            let of_tokens = lattice.tokens.iter().filter(|token| token.start == start).map(|token| token.end);
            let end = of_edges.chain(of_tokens).min_by_key(|&end| (best[end.index()].0, Reverse(end)));
            let end = end.unwrap_or(Vertex(start.0 + 1));
            best[start.index()] = (best[end.index()].0 + 1, end);
        }
        let from = |start: Vertex| (start < lattice.end).then(|| Span { start, end: best[start.index()].1 });
        std::iter::successors(from(Vertex(0)), |span| from(span.end)).collect()
    }

    fn edges_over(&self, span: Span) -> Vec<EdgeId> {
        let edges = self.0.chart.starting_at(span.start).iter().copied();
        edges.filter(|&edge| self.0.forest.span(edge) == span).take(EDGES_PER_SPAN).collect()
    }

    fn describe(&mut self, edge: EdgeId) -> String {
        let Stages { workspace, forest, lexemes, .. } = self.0;
        let tables = workspace.tables();
        let name = match forest.derivations(edge).last().map(|derivation| forest.source(derivation)) {
            Some(Source::Rule(rule)) => &tables.rules[rule].name,
            // Where roots have names, so have entries. Elsewhere an entry's name is its word.
            Some(Source::Lexeme(lexeme)) if tables.properties.has_named_roots => {
                tables.lexicon.names.get(lexemes.all[lexeme.index()].entry.0)
            }
            _ => "lexical entry",
        }
        .to_owned();
        let engine = &mut workspace.engine;
        let mark = engine.heap.mark();
        let root = forest.load(edge, &mut engine.heap);
        let label = label(engine, root);
        engine.rollback(mark);
        label.map_or(name.clone(), |label| format!("{label} ({name})"))
    }

    /// The clash of a subject with these edges, of which a missing one is blank.
    fn clash(&mut self, subject: Subject, daughters: &[Option<EdgeId>]) -> Option<Clash> {
        let Stages { workspace, forest, roots, .. } = self.0;
        let mark = workspace.engine.heap.mark();
        let tuple = workspace.engine.put_node(TUPLE, daughters.len() as u32);
        for (index, edge) in (0..).zip(daughters).filter_map(|(index, &edge)| Some((index, edge?))) {
            let root = forest.load(edge, &mut workspace.engine.heap);
            workspace.engine.advance_q(tuple, index, structure_of(&workspace.engine.heap, root));
        }
        let unified = match subject {
            Subject::Rule(rule) => workspace.execute(workspace.tables().rules[rule].code, tuple + 1).map(drop),
            Subject::Root(root) => roots.unify_plainly(workspace, root, tuple + 1),
        };
        let has_failed = unified.is_none() && workspace.engine.fault.take().is_none();
        let clash = has_failed.then(|| workspace.engine.clash(tuple));
        workspace.engine.rollback(mark);
        clash
    }

    fn miss(&mut self, subject: Subject, daughters: &[EdgeId]) -> Option<Miss> {
        let clash = self.clash(subject, &Vec::from_iter(daughters.iter().copied().map(Some)))?;
        let subject = match subject {
            Subject::Rule(rule) => format!("rule `{}`", self.0.workspace.tables().rules[rule].name),
            Subject::Root(root) => format!("root `{}`", self.0.roots.name(root)),
        };
        Some(Miss {
            subject,
            daughters: daughters.iter().map(|&edge| self.text(self.0.forest.span(edge))).collect(),
            clash,
        })
    }

    fn failed_roots(&mut self, span: Span) -> Vec<Miss> {
        let mut misses = Vec::new();
        for root in self.0.roots.ids() {
            for edge in self.edges_over(span) {
                misses.extend(self.miss(Subject::Root(root), &[edge]));
            }
        }
        misses
    }

    fn failed_affixes(&mut self, span: Span) -> Vec<Miss> {
        let Stages { forest, lexemes, .. } = &*self.0;
        let mut attempts = Vec::new();
        for (word, edge) in forest.edges.enumerate().filter(|(_, edge)| edge.span == span) {
            attempts.extend(lexemes.affix_states.moves(edge.affixes).iter().map(|&(rule, _)| (rule, word)));
        }
        attempts.into_iter().filter_map(|(rule, word)| self.miss(Subject::Rule(rule), &[word])).collect()
    }

    /// The rules that take each of the neighbours alone but not together, or failing that, all but one of them.
    fn failed_rules(&mut self, spans: &[Span]) -> Vec<Miss> {
        let mut near = Vec::new();
        let mut far = Vec::new();
        for rule in self.0.workspace.tables().rules.ids() {
            let workspace = &self.0.workspace;
            if workspace.tables().rules[rule].lists != vec![false; spans.len()]
                || workspace.budget.check_time().is_err()
            {
                continue;
            }
            let mut choices: Vec<Vec<EdgeId>> = vec![Vec::new()];
            let mut misfits = 0;
            for (position, &span) in spans.iter().enumerate() {
                let all = self.edges_over(span);
                let mut fitting = all.clone();
                fitting.retain(|&edge| {
                    let alone: Vec<_> = (0..spans.len()).map(|other| (other == position).then_some(edge)).collect();
                    self.clash(Subject::Rule(rule), &alone).is_none()
                });
                if fitting.is_empty() {
                    misfits += 1;
                    fitting = all;
                }
                choices = choices
                    .iter()
                    .flat_map(|chosen| fitting.iter().map(|&next| [chosen, &[next][..]].concat()))
                    .collect();
            }
            if misfits <= 1 {
                let misses = choices.iter().filter_map(|daughters| self.miss(Subject::Rule(rule), daughters));
                (if misfits == 0 { &mut near } else { &mut far }).extend(misses);
            }
        }
        if near.is_empty() { far } else { near }
    }
}

/// The deepest clashes, since more of the rule has matched on the way to them, and one for each rule.
fn best(mut misses: Vec<Miss>) -> Vec<Miss> {
    misses.sort_by_key(|miss| Reverse(miss.clash.path.len()));
    let mut seen = FxHashSet::default();
    misses.retain(|miss| seen.insert(miss.subject.clone()));
    misses.truncate(MISSES_PER_PLACE);
    misses
}
