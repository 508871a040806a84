//! Finds the longest constituents of a chart, and the rules and roots that nearly took them.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashSet;
use tfs_runtime::Clash;
use tfs_runtime::internal::structure_of;

use super::explanation::{Constituent, Explanation, NearMiss, Phrase};
use crate::daughters::{Grouping, groupings, put_daughters};
use crate::forest::Source;
use crate::indexes::{EdgeId, Id, RootId, RuleId, Span, Vertex};
use crate::labels::label;
use crate::stages::Stages;
use crate::tables::Lexicalized;

/// Edges of one span that are tried against a neighbour's.
const EDGES_PER_SPAN: usize = 12;
/// Sequences of edges that one rule is tried on in one place.
const CHOICES_PER_RULE: usize = 2000;
/// Neighbours that a `cats>` list is tried on.
const LONGEST_LIST: usize = 4;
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
            explanation.constituents.push(Constituent { phrase: self.phrase(span), names });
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
            explanation.misses.extend(best(self.failed_rules(&spans)));
        }
        let width = |lists: &[bool]| lists.iter().map(|&is_list| if is_list { LONGEST_LIST } else { 1 }).sum();
        let longest = self.0.workspace.tables().rules.iter().map(|rule| width(&rule.lists)).max().unwrap_or(0);
        for first in 0..spans.len().saturating_sub(1) {
            let runs = (2..=longest).filter_map(|length| spans.get(first..first + length));
            explanation.misses.extend(best(runs.flat_map(|run| self.failed_rules(run)).collect()));
        }
        explanation
    }

    fn phrase(&self, Span { start, end }: Span) -> Phrase {
        Phrase { text: self.0.lattice.text(start, end), characters: self.0.lattice.characters(start, end) }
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

    fn lists(&self, subject: Subject) -> Vec<bool> {
        match subject {
            Subject::Rule(rule) => self.0.workspace.tables().rules[rule].lists.clone(),
            Subject::Root(_) => vec![false],
        }
    }

    /// The clash of a subject with these edges, of which a missing one is blank.
    fn clash(&mut self, subject: Subject, grouping: &Grouping, edges: &[Option<EdgeId>]) -> Option<Clash> {
        let lists = self.lists(subject);
        let Stages { workspace, forest, roots, .. } = self.0;
        let engine = &mut workspace.engine;
        let mark = engine.heap.mark();
        let load = |&edge: &Option<EdgeId>| {
            let Some(edge) = edge else { return engine.blank(1) };
            let root = forest.load(edge, &mut engine.heap);
            structure_of(&engine.heap, root)
        };
        let structures = Vec::from_iter(edges.iter().map(load));
        let clash = put_daughters(engine, &lists, grouping, &structures).and_then(|tuple| {
            let unified = match subject {
                Subject::Rule(rule) => workspace.execute(workspace.tables().rules[rule].code, tuple + 1).map(drop),
                Subject::Root(root) => roots.unify_plainly(workspace, root, tuple + 1),
            };
            (unified.is_none() && workspace.engine.fault.is_none()).then(|| workspace.engine.clash(tuple))
        });
        workspace.engine.fault = None;
        workspace.engine.rollback(mark);
        clash
    }

    fn grouped_miss(&mut self, subject: Subject, grouping: &Grouping, edges: &[EdgeId]) -> Option<NearMiss> {
        let clash = self.clash(subject, grouping, &Vec::from_iter(edges.iter().copied().map(Some)))?;
        let name = match subject {
            Subject::Rule(rule) => self.0.workspace.tables().rules[rule].name.clone(),
            Subject::Root(root) => self.0.roots.name(root).to_owned(),
        };
        let phrase = |group: &Range<usize>| {
            let spans = edges[group.clone()].iter().map(|&edge| self.0.forest.span(edge));
            let whole = spans.reduce(|all, next| Span { end: next.end, ..all });
            self.phrase(whole.unwrap_or(Span { start: Vertex(0), end: Vertex(0) }))
        };
        let daughters = grouping.iter().map(phrase).collect();
        Some(NearMiss { name, is_root: matches!(subject, Subject::Root(_)), daughters, clash })
    }

    fn miss(&mut self, subject: Subject, edges: &[EdgeId]) -> Option<NearMiss> {
        let grouping = groupings(&self.lists(subject), edges.len()).into_iter().next()?;
        self.grouped_miss(subject, &grouping, edges)
    }

    fn failed_roots(&mut self, span: Span) -> Vec<NearMiss> {
        let mut misses = Vec::new();
        for root in self.0.roots.ids() {
            for edge in self.edges_over(span) {
                misses.extend(self.miss(Subject::Root(root), &[edge]));
            }
        }
        misses
    }

    fn failed_affixes(&mut self, span: Span) -> Vec<NearMiss> {
        let Stages { forest, lexemes, .. } = &*self.0;
        let mut attempts = Vec::new();
        for (word, edge) in forest.edges.enumerate().filter(|(_, edge)| edge.span == span) {
            attempts.extend(lexemes.affix_states.moves(edge.affixes).iter().map(|&(rule, _)| (rule, word)));
        }
        attempts.into_iter().filter_map(|(rule, word)| self.miss(Subject::Rule(rule), &[word])).collect()
    }

    /// The rules that take each of the neighbours alone but not together, or failing that, all but one of them.
    fn failed_rules(&mut self, spans: &[Span]) -> Vec<NearMiss> {
        let mut near = Vec::new();
        let mut far = Vec::new();
        for rule in self.0.workspace.tables().rules.ids() {
            let workspace = &self.0.workspace;
            let definition = &workspace.tables().rules[rule];
            if definition.lexical || workspace.budget.check_time().is_err() {
                continue;
            }
            for grouping in groupings(&definition.lists, spans.len()) {
                let subject = Subject::Rule(rule);
                let Some((choices, all_fit)) = self.choices(subject, &grouping, spans) else { continue };
                let misses = choices.iter().filter_map(|edges| self.grouped_miss(subject, &grouping, edges));
                (if all_fit { &mut near } else { &mut far }).extend(misses);
            }
        }
        if near.is_empty() { far } else { near }
    }

    /// Sequences of edges over the spans, each of which fits alone, and whether that holds of all spans. There are none
    /// if it fails for two.
    fn choices(&mut self, subject: Subject, grouping: &Grouping, spans: &[Span]) -> Option<(Vec<Vec<EdgeId>>, bool)> {
        let mut choices: Vec<Vec<EdgeId>> = vec![Vec::new()];
        let mut all_fit = true;
        for (position, &span) in spans.iter().enumerate() {
            let all = self.edges_over(span);
            let mut fitting = all.clone();
            fitting.retain(|&edge| {
                let alone: Vec<_> = (0..spans.len()).map(|other| (other == position).then_some(edge)).collect();
                self.clash(subject, grouping, &alone).is_none()
            });
            if fitting.is_empty() {
                if !std::mem::take(&mut all_fit) {
                    return None;
                }
                fitting = all;
            }
            let longer = choices.iter().flat_map(|chosen| fitting.iter().map(|&next| [chosen, &[next][..]].concat()));
            choices = longer.take(CHOICES_PER_RULE).collect();
        }
        Some((choices, all_fit))
    }
}

/// The deepest clashes, since more of the rule has matched on the way to them, and one for each rule.
fn best(mut misses: Vec<NearMiss>) -> Vec<NearMiss> {
    misses.sort_by_key(|miss| Reverse(miss.clash.path.len()));
    let mut seen = FxHashSet::default();
    misses.retain(|miss| seen.insert((miss.name.clone(), miss.is_root)));
    misses.truncate(MISSES_PER_PLACE);
    misses
}
