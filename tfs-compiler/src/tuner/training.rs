//! Tunes the parser on some sentences: its quick check, its forecasts, and the pairs of types that get code of their own.
//! That changes how fast a parse is, never its readings.

use std::cmp::Reverse;

use tfs_parser::internal::{EdgeId, Fate, IndexVec, Input, Observer, ParserTables, QuickCheck, RuleId, Stages};
use tfs_parser::{Error, Limits};
use tfs_runtime::internal::Census;

use super::clashes::{self, Links, Test};
use super::paths::Paths;
use super::record::Record;
use super::selection::{Selection, select};
use super::{forecasts, neighbours, quick_check, rule_filter, sentences};
use crate::compiled::Compiled;
use crate::interpreter::Interpreter;

/// Each round finds the failures that the quick check of the rounds before lets through.
const ROUNDS: usize = 5;
/// Failures that are looked into in each round, for each hundred entries in the lexicon, and at most.
const FAILURES_PER_HUNDRED_ENTRIES: usize = 30;
const MAX_FAILURES: usize = 3000;
const FAILURES_PER_SENTENCE: usize = 20;
/// A parse is stopped after this many failures.
const ENOUGH_FAILURES: usize = 400;
const MAX_QC_PATHS: usize = 190;
/// The most work for one sentence, and in a round for each failure that is wanted.
const WORK: u64 = 1_500_000;
const WORK_PER_FAILURE: u64 = 10_000;
/// Pairs of types that get a `unify_type` function of their own.
const MAX_PROMOTIONS: usize = 3000;

/// Tunes on a sample, or without one on sentences that it invents.
pub fn tune(compiled: &mut Compiled, sample: &[String]) {
    // The quick check knows nothing of goals.
    if !compiled.tables.has_words() || compiled.tables.properties.runs_goals {
        return;
    }
    let (mut paths, mut selection, mut census) = (Paths::default(), Selection::default(), Census::default());
    let invented = if sample.is_empty() { sentences::invent(compiled) } else { Vec::new() };
    let sentences = if sample.is_empty() { &invented } else { sample };
    let mut next = sentences.iter().cycle();
    let wanted =
        (compiled.tables.lexicon.names.len() as usize * FAILURES_PER_HUNDRED_ENTRIES / 100).clamp(200, MAX_FAILURES);
    for round in 0..ROUNDS {
        let failures = observe(compiled, next.by_ref().take(sentences.len()), wanted, &mut paths, &mut census);
        select(&failures, &paths, &mut selection, MAX_QC_PATHS * (round + 2) / (ROUNDS + 1));
        let built = quick_check::build(compiled, &paths, &selection);
        let QuickCheck { consistent, stride, .. } = std::mem::take(&mut compiled.tables.quick_check);
        let is_due = stride == 0 && !selection.of_neighbours.is_empty();
        let (consistent, stride) =
            if is_due { neighbours::consistency(&compiled.signature) } else { (consistent, stride) };
        compiled.tables.quick_check = QuickCheck { consistent, stride, ..built };
        if round == 0 {
            let feeds = rule_filter::build(compiled);
            compiled.tables.rules.iter_mut().zip(feeds).for_each(|(rule, feeds)| rule.feeds = feeds);
        }
    }
    if compiled.tables.properties.packs_by_subsumption {
        let forecasts = forecasts::forecasts(compiled);
        compiled.tables.rules.iter_mut().zip(forecasts).for_each(|(rule, forecast)| rule.forecast = forecast);
        let records = observe_forecasts(compiled, next.take(sentences.len()), wanted);
        let ParserTables { rules, quick_check, .. } = &mut compiled.tables;
        for (rule, record) in rules.iter_mut().zip(records.iter()) {
            record.tune(&mut rule.forecast, quick_check);
        }
    }
    let mut promotions = Vec::from_iter(census.by_template);
    promotions.sort_unstable_by_key(|&(pair, count)| (Reverse(count), pair));
    compiled.common_promotions = promotions.into_iter().take(MAX_PROMOTIONS).map(|(pair, _)| pair).collect();
}

/// What a parse has shown.
#[derive(Default)]
struct Observations {
    /// Rules and their daughters that passed the quick check and failed.
    failures: Vec<(RuleId, Vec<EdgeId>)>,
    fates: Vec<(RuleId, Fate)>,
    forecasts: Vec<(RuleId, Vec<u16>)>,
}

impl Observer for Observations {
    /// A path that tells only below a hidden feature must not be chosen.
    const NEEDS_RESTRICTED_EDGES: bool = true;

    fn failed(&mut self, rule: RuleId, daughters: &[EdgeId]) -> Result<(), Error> {
        self.failures.push((rule, daughters.to_vec()));
        if self.failures.len() < ENOUGH_FAILURES { Ok(()) } else { Err(Error::Limit("enough failures".to_owned())) }
    }

    fn forecast(&mut self, rule: RuleId, vector: &[u16]) {
        self.forecasts.push((rule, vector.to_vec()));
    }

    fn awaited(&mut self, rule: RuleId, fate: Fate) {
        self.fates.push((rule, fate));
    }
}

fn parse(stages: &mut Stages<Interpreter>, sentence: &str, wanted: usize) -> Observations {
    let mut limits = Limits::default();
    limits.memory = 16 << 20;
    limits.tokens = 30;
    limits.time = std::time::Duration::MAX;
    stages.workspace.begin_sentence(limits);
    // One sentence must not take a small grammar far beyond the work of its round.
    stages.workspace.budget.most_work = WORK.min(wanted as u64 * WORK_PER_FAILURE / 8);
    let mut observations = Observations::default();
    // A sentence that runs into a limit has shown something all the same.
    _ = stages.fill(Input::Text(sentence), &mut observations);
    observations
}

/// What became of each rule's forecasts.
fn observe_forecasts<'s>(
    compiled: &Compiled,
    sentences: impl Iterator<Item = &'s String>,
    wanted: usize,
) -> IndexVec<RuleId, Record> {
    let mut stages = Stages::new(Interpreter(compiled));
    let mut records: IndexVec<_, _> = compiled.tables.rules.ids().map(|_| Record::default()).collect();
    let mut work = 0;
    for sentence in sentences {
        let Observations { fates, forecasts, .. } = parse(&mut stages, sentence, wanted);
        for (rule, fate) in fates {
            records[rule].add_fate(match fate {
                Fate::Needed => false,
                Fate::Deferred(edge) => stages.chart.has_spared(edge),
                Fate::Dropped => true,
            });
        }
        for (rule, types) in forecasts {
            records[rule].add_types(types);
        }
        work += stages.workspace.budget.work;
        if work >= wanted as u64 * WORK_PER_FAILURE / 2 {
            break;
        }
    }
    records
}

/// For each of about `wanted` failures, the tests that would have shown it.
fn observe<'s>(
    compiled: &Compiled,
    sentences: impl Iterator<Item = &'s String>,
    wanted: usize,
    paths: &mut Paths,
    census: &mut Census,
) -> Vec<Vec<Test>> {
    let mut stages = Stages::new(Interpreter(compiled));
    stages.workspace.engine.census = Some(std::mem::take(census));
    let mut found = Vec::new();
    let mut links = Links::default();
    let mut work = 0;
    for sentence in sentences {
        let failures = parse(&mut stages, sentence, wanted).failures;
        work += stages.workspace.budget.work;
        for (rule, daughters) in failures.iter().step_by(failures.len() / FAILURES_PER_SENTENCE + 1) {
            let heap = &mut stages.workspace.engine.heap;
            heap.truncate(stages.forest.base);
            let checked = daughters.iter().take(quick_check::checked_daughters(compiled, *rule));
            let roots: Vec<_> = checked.map(|&edge| stages.forest.load(edge, heap)).collect();
            found.extend(clashes::tests(compiled, *rule, heap.cells(), &roots, paths, &mut links));
        }
        if found.len() >= wanted || work >= wanted as u64 * WORK_PER_FAILURE {
            break;
        }
    }
    *census = stages.workspace.engine.census.unwrap_or_default();
    found
}
