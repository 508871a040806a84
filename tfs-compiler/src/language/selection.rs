//! Picks the tests that would have shown the most failures.

use std::collections::BTreeMap;

use super::clashes::{Implied, Test};
use super::filter::{Paths, Selection};

/// Each pair of probes that is kept apart takes the room of a probe.
const MAX_APART: usize = 50;
/// A new probe costs time for every edge, so it must explain this share of a round's failures.
const LEAST_SHARE: f64 = 0.003;

/// Greedy set cover: takes the test that shows the most failures for the probes that it adds, again and again.
pub fn select(failures: &[Vec<Test>], paths: &Paths, selection: &mut Selection, most_probes: usize) {
    let mut shown_by: BTreeMap<Test, Vec<usize>> = BTreeMap::new();
    for (failure, tests) in failures.iter().enumerate() {
        tests.iter().for_each(|&test| shown_by.entry(test).or_default().push(failure));
    }
    let mut is_shown = vec![false; failures.len()];
    loop {
        let new_probes = |test: Test| {
            let ends = match test {
                Test::Path(path) => [path, 0],
                Test::Apart(ends) | Test::Pair(ends) | Test::Implied(Implied { paths: ends, .. }) => ends,
            };
            ends.into_iter().flat_map(|end| paths.prefixes(end).take_while(|prefix| !selection.paths.contains(prefix)))
        };
        let mut best: Option<(f64, Test)> = None;
        shown_by.retain(|&test, shown| {
            shown.retain(|&failure| !is_shown[failure]);
            let added = new_probes(test).count();
            let pays = shown.len() as f64 >= LEAST_SHARE * (added * failures.len()) as f64;
            // A path serves all rules, and is checked for a whole set of them at once.
            let worth = shown.len() as f64 / (added as f64 + 1.0)
                * if matches!(test, Test::Pair(_) | Test::Implied(_)) { 1.0 } else { 2.0 };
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
            Test::Implied(implied) if !selection.implied.contains(&implied) => selection.implied.push(implied),
            Test::Apart(ends) if !selection.apart.contains(&ends) && selection.apart.len() < MAX_APART => {
                selection.apart.push(ends)
            }
            _ => {}
        }
        shown_by[&test].iter().for_each(|&failure| is_shown[failure] = true);
    }
}
