//! Explains a sentence that has no reading: what was found, and what kept it from being joined.

use std::cmp::Reverse;
use std::fmt;

use tfs_runtime::Clash;
use tfs_runtime::internal::{TUPLE, nearest};

use crate::chart::Chart;
use crate::forest::{Edge, EdgeId, Forest, Source};
use crate::labels::label;
use crate::tables::Lexicalized;

/// Edges of one span that are tried against a neighbour's.
const EDGES_PER_SPAN: usize = 12;
const MISSES_PER_PLACE: usize = 3;

/// Why a sentence has no reading. It displays as a few lines for a grammar writer.
#[derive(Clone, PartialEq, Eq, Default, Debug)]
pub struct Explanation {
    /// Each with its near spellings.
    unknown: Vec<(String, Vec<String>)>,
    /// The text of each longest constituent, and what it may be.
    constituents: Vec<(String, Vec<String>)>,
    misses: Vec<Miss>,
}

#[derive(Clone, PartialEq, Eq, Debug)]
struct Miss {
    /// As in "rule `name`".
    subject: String,
    daughters: Vec<String>,
    clash: Clash,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (word, near) in &self.unknown {
            let hint =
                if near.is_empty() { String::new() } else { format!("; did you mean `{}`?", near.join("` or `")) };
            writeln!(f, "unknown word `{word}`{hint}")?;
        }
        if !self.constituents.is_empty() {
            writeln!(f, "longest constituents:")?;
        }
        for (text, names) in &self.constituents {
            writeln!(
                f,
                "  [{text}] {}",
                if names.is_empty() { "no complete word".to_owned() } else { names.join(", ") }
            )?;
        }
        if !self.misses.is_empty() {
            writeln!(f, "near misses:")?;
        } else if self.constituents.len() > 1 {
            writeln!(f, "no rule takes two of these neighbours as its daughters")?;
        }
        for Miss { subject, daughters, clash } in &self.misses {
            let mut place = clash.clone();
            let daughter =
                place.root.take().filter(|_| daughters.len() > 1).map(|root| format!(" of [{}]", daughters[root]));
            writeln!(f, "  {subject} on [{}]: {place}{}", daughters.join("] ["), daughter.unwrap_or_default())?;
        }
        Ok(())
    }
}

pub fn unknown_words<G: Lexicalized>(chart: &Chart<G>, words: &[String]) -> Explanation {
    let near =
        |word: &String| nearest(word, chart.tables().lexicon.words.iter()).into_iter().map(str::to_owned).collect();
    Explanation { unknown: words.iter().map(|word| (word.clone(), near(word))).collect(), ..Explanation::default() }
}

pub fn no_reading<G: Lexicalized>(chart: &mut Chart<G>) -> Explanation {
    let mut explanation = Explanation::default();
    let spans = longest_spans(chart);
    for &span in &spans {
        let edges = edges_over(chart, span);
        let mut names: Vec<_> = edges.iter().map(|&edge| describe(chart, edge)).collect();
        names.sort();
        names.dedup();
        names.truncate(5);
        explanation.constituents.push((chart.sentence.text(span.0, span.1), names));
        if edges.is_empty() {
            explanation.misses.extend(best(failed_affixes(chart, span)));
        }
    }
    if let Some((rule, daughters)) = chart.last_refuted.clone() {
        let daughters: Vec<_> = daughters.iter().map(|&edge| Daughter::Verified(edge)).collect();
        explanation.misses.extend(try_rule(chart, rule, &daughters));
    }
    if let [whole] = spans[..] {
        explanation.misses.extend(best(failed_roots(chart, whole)));
    }
    for neighbours in spans.windows(2) {
        let mut misses = failed_rules(chart, neighbours);
        misses.extend(
            spans.windows(3).filter(|three| three[..2] == *neighbours).flat_map(|three| failed_rules(chart, three)),
        );
        explanation.misses.extend(best(misses));
    }
    explanation
}

type Span = (u32, u32);

/// An edge, and the forest that it is in.
#[derive(Clone, Copy)]
enum Daughter {
    Packed(EdgeId),
    Verified(EdgeId),
}

impl Daughter {
    fn among<'f>(self, packed: &'f Forest, verified: &'f Forest) -> (&'f Forest, EdgeId) {
        match self {
            Daughter::Packed(edge) => (packed, edge),
            Daughter::Verified(edge) => (verified, edge),
        }
    }
}

/// Covers the sentence with as few constituents as possible.
fn longest_spans<G: Lexicalized>(chart: &Chart<G>) -> Vec<Span> {
    let length = chart.length();
    // For each position, how many pieces the rest of the sentence takes, and where the first one ends.
    let mut best = vec![(0, length); length as usize + 1];
    for start in (0..length).rev() {
        let ends =
            chart.starting[start as usize].iter().map(|&edge| chart.packed.edge(edge).end).filter(|&end| end > start);
        let end =
            ends.chain([start + 1]).min_by_key(|&end| (best[end as usize].0, Reverse(end))).expect("there is one");
        best[start as usize] = (best[end as usize].0 + 1, end);
    }
    let starts =
        std::iter::successors(Some(0), |&start| Some(best[start as usize].1)).take_while(|&start| start < length);
    starts.map(|start| (start, best[start as usize].1)).collect()
}

fn edges_over<G: Lexicalized>(chart: &Chart<G>, (start, end): Span) -> Vec<EdgeId> {
    let edges = chart.starting[start as usize].iter().copied().filter(|&edge| chart.packed.edge(edge).end == end);
    edges.take(EDGES_PER_SPAN).collect()
}

fn describe<G: Lexicalized>(chart: &mut Chart<G>, edge: EdgeId) -> String {
    let name = match chart.packed.derivations(edge).last().map(|derivation| derivation.source) {
        Some(Source::Rule(rule)) => chart.tables().rules[rule as usize].name.clone(),
        Some(Source::Entry(entry)) if chart.tables().is_delphin() => chart.tables().lexicon.names.get(entry).to_owned(),
        _ => "lexical entry".to_owned(),
    };
    let (mark, root) = (chart.workspace.engine.heap.mark(), chart.packed.load(edge, &mut chart.workspace.engine.heap));
    let label = label(&mut chart.workspace.engine, root);
    chart.workspace.engine.rollback(mark);
    label.map_or(name.clone(), |label| format!("{label} ({name})"))
}

/// The deepest clashes, since more of the rule has matched on the way to them, and one for each rule.
fn best(mut misses: Vec<Miss>) -> Vec<Miss> {
    misses.sort_by_key(|miss| Reverse(miss.clash.path.len()));
    let mut seen = rustc_hash::FxHashSet::default();
    misses.retain(|miss| seen.insert(miss.subject.clone()));
    misses.truncate(MISSES_PER_PLACE);
    misses
}

/// The clash of some code with these edges, of which a missing one is blank.
fn clash<G: Lexicalized>(chart: &mut Chart<G>, code: u32, daughters: &[Option<Daughter>]) -> Option<Clash> {
    let mark = chart.workspace.engine.heap.mark();
    let tuple = chart.workspace.engine.put_node(TUPLE, daughters.len() as u32);
    for (index, daughter) in (0..).zip(daughters).filter_map(|(index, daughter)| Some((index, (*daughter)?))) {
        let (forest, edge) = daughter.among(&chart.packed, &chart.verified);
        let root = forest.load(edge, &mut chart.workspace.engine.heap);
        chart.workspace.engine.advance_q(tuple, index, root);
    }
    let failed = chart.workspace.execute(code, tuple + 1).is_none() && chart.workspace.engine.fault.take().is_none();
    let clash = failed.then(|| chart.workspace.engine.clash(tuple));
    chart.workspace.engine.rollback(mark);
    clash
}

fn miss<G: Lexicalized>(chart: &mut Chart<G>, subject: String, code: u32, daughters: &[Daughter]) -> Option<Miss> {
    let clash = clash(chart, code, &Vec::from_iter(daughters.iter().copied().map(Some)))?;
    let text = |daughter: &Daughter| {
        let (forest, edge) = daughter.among(&chart.packed, &chart.verified);
        chart.sentence.text(forest.edge(edge).start, forest.edge(edge).end)
    };
    Some(Miss { subject, daughters: daughters.iter().map(text).collect(), clash })
}

fn try_rule<G: Lexicalized>(chart: &mut Chart<G>, rule: u32, daughters: &[Daughter]) -> Option<Miss> {
    let rule = &chart.tables().rules[rule as usize];
    miss(chart, format!("rule `{}`", rule.name), rule.code, daughters)
}

fn failed_roots<G: Lexicalized>(chart: &mut Chart<G>, span: Span) -> Vec<Miss> {
    let mut misses = Vec::new();
    for (name, code) in chart.tables().roots.clone() {
        for edge in edges_over(chart, span) {
            misses.extend(miss(chart, format!("root `{name}`"), code, &[Daughter::Packed(edge)]));
        }
    }
    misses
}

fn failed_affixes<G: Lexicalized>(chart: &mut Chart<G>, span: Span) -> Vec<Miss> {
    let mut misses = Vec::new();
    for (word, Edge { start, end, spelling, .. }) in (0..).zip(chart.packed.edges.clone()) {
        for (rule, _) in chart.sentence.moves(spelling).to_vec().into_iter().filter(|_| (start, end) == span) {
            misses.extend(try_rule(chart, rule.0, &[Daughter::Packed(word)]));
        }
    }
    misses
}

/// The rules that take each of the neighbours alone but not together, or failing that, all but one of them.
fn failed_rules<G: Lexicalized>(chart: &mut Chart<G>, spans: &[Span]) -> Vec<Miss> {
    let (mut near, mut far) = (Vec::new(), Vec::new());
    for (index, rule) in (0..).zip(chart.tables().rules.clone()) {
        if rule.lists != vec![false; spans.len()] || chart.workspace.budget.check_time().is_err() {
            continue;
        }
        let mut choices: Vec<Vec<Daughter>> = vec![Vec::new()];
        let mut misfits = 0;
        for (position, &span) in spans.iter().enumerate() {
            let all: Vec<_> = edges_over(chart, span).into_iter().map(Daughter::Packed).collect();
            let mut fitting = all.clone();
            fitting.retain(|edge| {
                let alone: Vec<_> = (0..spans.len()).map(|other| (other == position).then_some(*edge)).collect();
                clash(chart, rule.code, &alone).is_none()
            });
            if fitting.is_empty() {
                misfits += 1;
                fitting = all;
            }
            choices =
                choices.iter().flat_map(|chosen| fitting.iter().map(|&next| [chosen, &[next][..]].concat())).collect();
        }
        if misfits <= 1 {
            let misses = choices.iter().filter_map(|daughters| try_rule(chart, index, daughters));
            (if misfits == 0 { &mut near } else { &mut far }).extend(misses);
        }
    }
    if near.is_empty() { far } else { near }
}
