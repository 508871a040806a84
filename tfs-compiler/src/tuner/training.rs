//! Tunes the parser on some sentences: its filter, its forecasts, and the pairs of types that get code of their own.
//! That changes how fast a parse is, never its readings.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use tfs_parser::Limits;
use tfs_parser::internal::{Chart, Filter, Observations, ParserTables};
use tfs_runtime::internal::TypeId;

use super::clashes::{self, Links, Test};
use super::paths::Paths;
use super::record::Record;
use super::selection::{Selection, select};
use super::{feeding, filter, forecasts, neighbours, sentences};
use crate::code::Interpreter;
use crate::compiled::Compiled;

/// Each round finds the failures that the filter of the rounds before lets through.
const ROUNDS: usize = 5;
/// Failures that are looked into in each round, for each hundred entries in the lexicon, and at most.
const FAILURES_PER_HUNDRED_ENTRIES: usize = 30;
const MAX_FAILURES: usize = 3000;
const FAILURES_PER_SENTENCE: usize = 20;
/// A parse is stopped after this many failures.
const ENOUGH_FAILURES: usize = 400;
const MAX_PROBES: usize = 190;
/// The most work for one sentence, and in a round for each failure that is wanted.
const WORK: u64 = 1_500_000;
const WORK_PER_FAILURE: u64 = 10_000;
/// Pairs of types that get a `unify_type` function of their own.
const MAX_PROMOTIONS: usize = 500;

/// How often each pair of arguments of `unify_type` has changed a node's type.
type Promotions = FxHashMap<[TypeId; 2], u32>;

/// Tunes on a sample, or without one on sentences that it invents.
pub fn tune(compiled: &mut Compiled, sample: &[String]) {
    if !compiled.tables.has_words() {
        return;
    }
    let (mut paths, mut selection, mut promotions) = (Paths::default(), Selection::default(), Promotions::default());
    let invented = if sample.is_empty() { sentences::invent(compiled) } else { Vec::new() };
    let sentences = if sample.is_empty() { &invented } else { sample };
    let mut next = sentences.iter().cycle();
    let wanted =
        (compiled.tables.lexicon.names.len() as usize * FAILURES_PER_HUNDRED_ENTRIES / 100).clamp(200, MAX_FAILURES);
    for round in 0..ROUNDS {
        let failures = observe(compiled, next.by_ref().take(sentences.len()), wanted, &mut paths, &mut promotions);
        select(&failures, &paths, &mut selection, MAX_PROBES * (round + 2) / (ROUNDS + 1));
        let built = filter::build(compiled, &paths, &selection);
        let Filter { consistent, stride, .. } = std::mem::take(&mut compiled.tables.filter);
        let is_due = stride == 0 && !selection.of_neighbours.is_empty();
        let (consistent, stride) =
            if is_due { neighbours::consistency(&compiled.signature) } else { (consistent, stride) };
        compiled.tables.filter = Filter { consistent, stride, ..built };
        if round == 0 {
            let feeds = feeding::feeds(compiled);
            compiled.tables.rules.iter_mut().zip(feeds).for_each(|(rule, feeds)| rule.feeds = feeds);
        }
    }
    if compiled.tables.is_delphin() {
        let forecasts = forecasts::forecasts(compiled);
        compiled.tables.rules.iter_mut().zip(forecasts).for_each(|(rule, forecast)| rule.forecast = forecast);
        let records = observe_forecasts(compiled, next.take(sentences.len()), wanted);
        let ParserTables { rules, filter, .. } = &mut compiled.tables;
        for (rule, record) in rules.iter_mut().zip(records) {
            record.tune(&mut rule.forecast, filter);
        }
    }
    let mut promotions = Vec::from_iter(promotions);
    promotions.sort_unstable_by_key(|&(pair, count)| (Reverse(count), pair));
    compiled.common_promotions = promotions.into_iter().take(MAX_PROMOTIONS).map(|(pair, _)| pair).collect();
}

fn parse(chart: &mut Chart<Interpreter>, sentence: &str, wanted: usize) -> Observations {
    let mut limits = Limits::default();
    (limits.memory, limits.tokens, limits.time) = (16 << 20, 30, std::time::Duration::MAX);
    // One sentence must not take a small grammar far beyond the work of its round.
    let most_work = WORK.min(wanted as u64 * WORK_PER_FAILURE / 8);
    chart.observations = Some(Observations { enough: ENOUGH_FAILURES, most_work, ..Observations::default() });
    // A sentence that runs into a limit has shown something all the same.
    _ = chart.fill(sentence, limits);
    chart.observations.take().unwrap_or_default()
}

/// What became of each rule's forecasts.
fn observe_forecasts<'s>(
    compiled: &Compiled,
    sentences: impl Iterator<Item = &'s String>,
    wanted: usize,
) -> Vec<Record> {
    let (mut chart, mut records, mut work) =
        (Chart::new(Interpreter(compiled)), vec![Record::default(); compiled.tables.rules.len()], 0);
    for sentence in sentences {
        let Observations { forecasts, forecast_types, .. } = parse(&mut chart, sentence, wanted);
        forecasts.into_iter().for_each(|(rule, fate)| records[rule as usize].add_fate(chart.has_spared(fate)));
        forecast_types.into_iter().for_each(|(rule, types)| records[rule as usize].add_types(types));
        work += chart.workspace.budget.work;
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
    promotions: &mut Promotions,
) -> Vec<Vec<Test>> {
    let mut chart = Chart::new(Interpreter(compiled));
    chart.workspace.engine.promotions = Some(std::mem::take(promotions));
    let (mut found, mut links, mut work) = (Vec::new(), Links::default(), 0);
    for sentence in sentences {
        let failures = parse(&mut chart, sentence, wanted).failures;
        work += chart.workspace.budget.work;
        for (rule, daughters) in failures.iter().step_by(failures.len() / FAILURES_PER_SENTENCE + 1) {
            chart.workspace.engine.heap.truncate(chart.packed.base);
            let filtered = daughters.iter().take(filter::filtered_daughters(compiled, *rule as usize));
            let roots: Vec<_> =
                filtered.map(|&edge| chart.packed.load(edge, &mut chart.workspace.engine.heap)).collect();
            found.extend(clashes::tests(
                compiled,
                *rule,
                chart.workspace.engine.heap.cells(),
                &roots,
                paths,
                &mut links,
            ));
        }
        if found.len() >= wanted || work >= wanted as u64 * WORK_PER_FAILURE {
            break;
        }
    }
    *promotions = chart.workspace.engine.promotions.unwrap_or_default();
    found
}
