//! Picks the filter's paths from the failures in sample sentences. Paths change how fast a parse is, never its result.
//!
//! Without a sample, the sentences are words drawn from the lexicon by a fixed rule, so a build is repeatable.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_parser::Limits;
use tfs_parser::internal::{Chart, Filter, MAX_PROBE_DEPTH, Observations, Restrictor};
use tfs_runtime::internal::{Cell, Scope, Signature, Step, TypeId};

use super::cursor::Cursor;
use super::filter::{self, Paths, Selection, rule_graph};
use super::{feeding, forecasts};
use crate::code::Interpreter;
use crate::compiled::Compiled;

/// Each round finds the failures that the filter of the rounds before lets through.
const ROUNDS: usize = 5;
/// Failures that are looked into in each round, for each hundred entries in the lexicon, and at most.
const FAILURES_PER_HUNDRED_ENTRIES: usize = 150;
const MAX_FAILURES: usize = 3000;
const FAILURES_PER_SENTENCE: usize = 60;
const MAX_PROBES: usize = 150;
/// Each pair of probes that is kept apart takes the room of a probe.
const MAX_APART: usize = 50;
/// A probe may be a path to a shared node, and then a path from there.
const MAX_PATH_LENGTH: usize = MAX_PROBE_DEPTH / 2;
/// A new probe costs time for every edge, so it must explain this share of a round's failures.
const LEAST_SHARE: f64 = 0.003;

/// A forecast takes time too, so a rule only waits for it if it spares this share of the rule's runs.
const LEAST_SPARED: f64 = 0.45;
/// The work for one sentence, and in a round for each failure that is wanted.
const WORK: u64 = 1_500_000;
const WORK_PER_FAILURE: u64 = 10_000;
/// Pairs of types that get a `unify_type` function of their own.
const MAX_PROMOTIONS: usize = 500;

/// How often each pair of arguments of `unify_type` has changed a node's type.
type Promotions = FxHashMap<[TypeId; 2], u32>;

/// What would have shown a failure in advance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
enum Test {
    /// A daughter's type at this path clashes with the rule's.
    Path(u32),
    /// A daughter has one value at these paths, and the rule has two that clash.
    Apart([u32; 2]),
    /// The rule unifies these paths of its first two daughters, and their types clash.
    Pair([u32; 2]),
}

pub fn tune(compiled: &mut Compiled, sample: &[String]) {
    if !compiled.language.has_words() {
        return;
    }
    let (mut paths, mut selection, mut promotions) = (Paths::default(), Selection::default(), Promotions::default());
    let invented = if sample.is_empty() { invent_sentences(compiled) } else { Vec::new() };
    let sentences = if sample.is_empty() { &invented } else { sample };
    let mut next = sentences.iter().cycle();
    let wanted =
        (compiled.language.lexicon.names.len() as usize * FAILURES_PER_HUNDRED_ENTRIES / 100).clamp(200, MAX_FAILURES);
    for round in 0..ROUNDS {
        let failures = observe(compiled, next.by_ref().take(sentences.len()), wanted, &mut paths, &mut promotions);
        select(&failures, &paths, &mut selection, MAX_PROBES * (round + 2) / (ROUNDS + 1));
        let built = filter::build(compiled, &paths, &selection);
        let Filter { consistent, stride, .. } = std::mem::take(&mut compiled.language.filter);
        let is_due = stride == 0 && !selection.pairs.is_empty();
        let (consistent, stride) = if is_due { filter::consistency(&compiled.signature) } else { (consistent, stride) };
        compiled.language.filter = Filter { consistent, stride, ..built };
        if round == 0 {
            let feeds = feeding::feeds(compiled);
            compiled.language.rules.iter_mut().zip(feeds).for_each(|(rule, feeds)| rule.feeds = feeds);
        }
    }
    if compiled.language.is_delphin() {
        let forecasts = forecasts::forecasts(compiled);
        compiled.language.rules.iter_mut().zip(forecasts).for_each(|(rule, forecast)| rule.forecast = forecast);
        let counts = count_forecasts(compiled, next.take(sentences.len()), wanted);
        for (rule, [made, spared]) in compiled.language.rules.iter_mut().zip(counts) {
            rule.forecast.pays &= spared as f64 >= LEAST_SPARED * made as f64;
        }
    }
    let mut promotions = Vec::from_iter(promotions);
    promotions.sort_unstable_by_key(|&(pair, count)| (Reverse(count), pair));
    compiled.common_promotions = promotions.into_iter().take(MAX_PROMOTIONS).map(|(pair, _)| pair).collect();
}

/// Strings of words in which each lexical type is about as common as its share of the lexicon's square root. Like
/// real text, they then have far more function words than the lexicon does.
fn invent_sentences(compiled: &Compiled) -> Vec<String> {
    let lexicon = &compiled.language.lexicon;
    let mut by_type: BTreeMap<u32, Vec<&str>> = BTreeMap::new();
    for (word, text) in (0..).zip(lexicon.words.iter()) {
        for entry in lexicon.entries.row(word).filter(|&entry| lexicon.leading.row(entry).len() == 0) {
            let is_type = |step: &u32| matches!(Step::decode(*step), Step::Type(_));
            by_type.entry(lexicon.descriptions.row(entry).find(is_type).unwrap_or(0)).or_default().push(text);
        }
    }
    let urn: Vec<_> = by_type.values().flat_map(|words| std::iter::repeat_n(words, words.len().isqrt())).collect();
    let mut state = 0x9E37_79B9_7F4A_7C15_u64;
    let mut random = |below: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % below
    };
    let mut word = || {
        let words = urn[random(urn.len())];
        words[random(words.len())]
    };
    let count = (urn.len() * 2).min(1000);
    (0..count).map(|_| Vec::from_iter((0..6).map(|_| word())).join(" ")).collect()
}

fn parse(chart: &mut Chart<Interpreter>, sentence: &str) -> Observations {
    let mut limits = Limits::default();
    (limits.memory, limits.tokens, limits.time) = (16 << 20, 30, std::time::Duration::MAX);
    let enough = 20 * FAILURES_PER_SENTENCE;
    chart.observations = Some(Observations { enough, most_work: WORK, ..Observations::default() });
    // A sentence that runs into a limit has shown something all the same.
    _ = chart.fill(sentence, limits);
    chart.observations.take().unwrap_or_default()
}

/// For each rule, how many forecasts were made before it ran, and how many of them spared it the run.
fn count_forecasts<'s>(
    compiled: &Compiled,
    sentences: impl Iterator<Item = &'s String>,
    wanted: usize,
) -> Vec<[u32; 2]> {
    let (mut chart, mut counts, mut work) =
        (Chart::new(Interpreter(compiled)), vec![[0; 2]; compiled.language.rules.len()], 0);
    for sentence in sentences {
        for (rule, fate) in parse(&mut chart, sentence).forecasts {
            let [made, spared] = &mut counts[rule as usize];
            (*made, *spared) = (*made + 1, *spared + u32::from(chart.has_spared(fate)));
        }
        work += chart.budget.work;
        if work >= wanted as u64 * WORK_PER_FAILURE / 2 {
            break;
        }
    }
    counts
}

/// For each of about `wanted` failures, the tests that would have shown it.
fn observe<'s>(
    compiled: &Compiled,
    sentences: impl Iterator<Item = &'s String>,
    wanted: usize,
    paths: &mut Paths,
    promotions: &mut Promotions,
) -> Vec<Vec<Test>> {
    let mut chart = Chart::new(Interpreter(compiled));
    chart.engine.promotions = Some(std::mem::take(promotions));
    let (mut found, mut links, mut work) = (Vec::new(), FxHashMap::default(), 0);
    for sentence in sentences {
        let failures = parse(&mut chart, sentence).failures;
        work += chart.budget.work;
        for (rule, daughters) in failures.iter().step_by(failures.len() / FAILURES_PER_SENTENCE + 1) {
            let Some((graph, roots)) = rule_graph(compiled, *rule as usize) else { continue };
            let daughters = &daughters[..filter::filtered_daughters(compiled, *rule as usize)];
            chart.engine.heap.truncate(chart.packed.base);
            let loaded = chart.packed.load_all(daughters, &mut chart.engine.heap);
            let cells = chart.engine.heap.cells();
            let edges: Vec<_> = (loaded..).take(daughters.len()).map(|root| Cursor::at(cells, root)).collect();
            let mut walker = Walker {
                signature: &compiled.signature,
                restrictor: &compiled.language.restrictor,
                paths,
                seen: FxHashSet::default(),
            };
            let mut tests = Vec::new();
            for (&edge, &root) in edges.iter().zip(&roots) {
                let start = [(Cursor::at(&graph.cells, root), 0), (edge, 0)];
                walker.clashes([&graph.cells, cells], start, true, &mut tests);
            }
            if let [first, second] = edges[..] {
                for link in
                    links.entry(*rule).or_insert_with(|| walker.links(&graph.cells, [roots[0], roots[1]])).iter()
                {
                    if let (Some(a), Some(b)) =
                        (walker.follow(cells, first, &link[0]), walker.follow(cells, second, &link[1]))
                    {
                        walker.clashes([cells, cells], [a, b], false, &mut tests);
                    }
                }
            }
            found.push(tests);
        }
        if found.len() >= wanted || work >= wanted as u64 * WORK_PER_FAILURE {
            break;
        }
    }
    *promotions = chart.engine.promotions.unwrap_or_default();
    found
}

/// A position, and the number of the path to it.
type Place = (Cursor, u32);

struct Walker<'a> {
    signature: &'a Signature,
    restrictor: &'a Restrictor,
    paths: &'a mut Paths,
    seen: FxHashSet<(Cursor, Cursor)>,
}

impl Walker<'_> {
    /// Walks two structures side by side, shortest paths first, and reports the paths at which their types clash.
    /// The first may be a rule's daughter.
    fn clashes(&mut self, cells: [&[Cell]; 2], start: [Place; 2], is_rule: bool, tests: &mut Vec<Test>) {
        let signature = self.signature;
        self.seen.clear();
        let mut siblings: Vec<(Cursor, Cursor, u32)> = Vec::new();
        let mut queue = VecDeque::from([(start, 0)]);
        while let Some(([(a, path_a), (b, path_b)], length)) = queue.pop_front() {
            if signature.join(a.cell.ty(), b.cell.ty()).is_none() {
                tests.push(if is_rule { Test::Path(path_b) } else { Test::Pair([path_a, path_b]) });
            }
            if a.cell.is_lazy() && b.cell.is_lazy() || length == MAX_PATH_LENGTH {
                continue;
            }
            siblings.clear();
            // Probes are read before an edge is restricted, so they must not see what it is to go without.
            let hidden = self.restrictor.blanked(Cell::node(signature.declared_type(b.cell.ty()), 0));
            let is_visible = |&feature: &u32| hidden.unbounded_shr(signature.slot(feature) - 1) & 1 == 0;
            for feature in signature.features_of(b.cell.ty()).filter(is_visible) {
                let inner_a =
                    if is_rule { a.demand(signature, cells[0], feature) } else { a.get(signature, cells[0], feature) };
                let Some(inner_a) = inner_a else { continue };
                let inner_b = b.enter(signature, cells[1], signature.slot(feature));
                for &(wanted, _, other) in siblings.iter().filter(|&&(_, found, _)| is_rule && found == inner_b) {
                    if signature.join(wanted.cell.ty(), inner_a.cell.ty()).is_none() {
                        tests.push(Test::Apart([other, feature].map(|feature| self.paths.extend(path_b, feature))));
                    }
                }
                siblings.push((inner_a, inner_b, feature));
                let may_clash = inner_a.cell != Cell::BOT && (inner_a.cell != inner_b.cell || inner_a.cell.is_node());
                if may_clash && self.seen.insert((inner_a, inner_b)) {
                    let next =
                        [(inner_a, self.paths.extend(path_a, feature)), (inner_b, self.paths.extend(path_b, feature))];
                    queue.push_back((next, length + 1));
                }
            }
        }
    }

    fn follow(&mut self, cells: &[Cell], start: Cursor, features: &[u32]) -> Option<Place> {
        features.iter().try_fold((start, 0), |(cursor, path), &feature| {
            Some((cursor.get(self.signature, cells, feature)?, self.paths.extend(path, feature)))
        })
    }

    /// The first nodes that a rule's second daughter shares with its first, as their shortest paths in the two.
    fn links(&self, cells: &[Cell], roots: [u32; 2]) -> Vec<[Vec<u32>; 2]> {
        let in_first: FxHashMap<_, _> = self.shortest_paths(cells, roots[0], |_| true).into_iter().collect();
        let in_second = self.shortest_paths(cells, roots[1], |node| !in_first.contains_key(&node));
        in_second.into_iter().filter_map(|(node, path)| Some([in_first.get(&node)?.clone(), path])).collect()
    }

    fn shortest_paths(&self, cells: &[Cell], root: u32, enters: impl Fn(u32) -> bool) -> Vec<(u32, Vec<u32>)> {
        let (mut found, mut seen, mut next) = (vec![(root, Vec::new())], FxHashSet::from_iter([root]), 0);
        while let Some((node, path)) = found.get(next).cloned() {
            next += 1;
            if !cells[node as usize].is_node() || !enters(node) || path.len() == MAX_PATH_LENGTH {
                continue;
            }
            for feature in self.signature.features_of(cells[node as usize].ty()) {
                let child = tfs_runtime::internal::follow(cells, node + self.signature.slot(feature)).0;
                if seen.insert(child) {
                    found.push((child, [&path[..], &[feature]].concat()));
                }
            }
        }
        found
    }
}

/// Greedy set cover: takes the test that shows the most failures for the probes that it adds, again and again.
fn select(failures: &[Vec<Test>], paths: &Paths, selection: &mut Selection, most_probes: usize) {
    let mut shown_by: BTreeMap<Test, Vec<usize>> = BTreeMap::new();
    for (failure, tests) in failures.iter().enumerate() {
        tests.iter().for_each(|&test| shown_by.entry(test).or_default().push(failure));
    }
    let mut is_shown = vec![false; failures.len()];
    loop {
        let new_probes = |test: Test| {
            let ends = match test {
                Test::Path(path) => [path, 0],
                Test::Apart(ends) | Test::Pair(ends) => ends,
            };
            ends.into_iter().flat_map(|end| paths.prefixes(end).take_while(|prefix| !selection.paths.contains(prefix)))
        };
        let mut best: Option<(f64, Test)> = None;
        shown_by.retain(|&test, shown| {
            shown.retain(|&failure| !is_shown[failure]);
            let added = new_probes(test).count();
            let pays = shown.len() as f64 >= LEAST_SHARE * (added * failures.len()) as f64;
            // A path serves all rules, and is checked for a whole set of them at once.
            let worth =
                shown.len() as f64 / (added as f64 + 1.0) * if matches!(test, Test::Pair(_)) { 1.0 } else { 2.0 };
            if pays
                && !shown.is_empty()
                && selection.paths.len() + added <= most_probes
                && best.is_none_or(|(most, _)| worth > most)
            {
                best = Some((worth, test));
            }
            !shown.is_empty()
        });
        let Some((_, test)) = best else { return };
        let added: Vec<u32> = new_probes(test).collect();
        selection.paths.extend(added);
        match test {
            Test::Path(path) => _ = selection.tested.insert(path),
            Test::Pair(ends) if !selection.pairs.contains(&ends) => selection.pairs.push(ends),
            Test::Apart(ends) if !selection.apart.contains(&ends) && selection.apart.len() < MAX_APART => {
                selection.apart.push(ends)
            }
            _ => {}
        }
        shown_by[&test].iter().for_each(|&failure| is_shown[failure] = true);
    }
}
