//! Picks the tests that would have shown the most failures.

use std::collections::{BTreeMap, BTreeSet};

use super::clashes::Test;
use super::paths::Paths;

/// Each comparison takes the room of a path.
const MAX_COMPARISONS: usize = 50;

/// A new path costs time for every edge, so it must explain this share of a round's failures.
const LEAST_SHARE: f64 = 0.003;

/// What the quick check is to look at.
#[derive(Default, Debug)]
pub struct Selection {
    /// The paths with all their prefixes, in order.
    pub paths: BTreeSet<u32>,
    /// The paths whose types are checked against what rules demand.
    pub tested: BTreeSet<u32>,
    /// Paths that are compared. They are features of one node, since below two lazy values one address would stand for
    /// two nodes.
    pub compared: Vec<[u32; 2]>,
    /// The tests of two daughters, the most telling first.
    pub of_neighbours: Vec<Test>,
}

impl Selection {
    /// The paths that some test looks at.
    pub fn used_paths(&self) -> BTreeSet<u32> {
        let of_neighbours = self.of_neighbours.iter().flat_map(|test| test.paths());
        self.tested.iter().chain(self.compared.as_flattened()).copied().chain(of_neighbours).collect()
    }

    pub fn number_of_comparison(&self, ends: [u32; 2]) -> u8 {
        1 + self.compared.iter().position(|&other| other == ends).expect("it has been selected") as u8
    }

    fn add(&mut self, test: Test) {
        let compared = match &test {
            Test::Path(path) => {
                self.tested.insert(*path);
                return;
            }
            Test::Comparison(ends) => std::slice::from_ref(ends),
            Test::Comparisons(ends) => ends,
            Test::Pair(_) | Test::Implied(_) => &[],
        };
        if self.compared.len() + compared.len() > MAX_COMPARISONS {
            return;
        }
        for ends in compared {
            if !self.compared.contains(ends) {
                self.compared.push(*ends);
            }
        }
        if !matches!(test, Test::Comparison(_)) && !self.of_neighbours.contains(&test) {
            self.of_neighbours.push(test);
        }
    }
}

/// Greedy set cover: takes the test that shows the most failures for the paths that it adds, again and again.
pub fn select(failures: &[Vec<Test>], paths: &Paths, selection: &mut Selection, most_qc_paths: usize) {
    let mut shown_by: BTreeMap<Test, Vec<usize>> = BTreeMap::new();
    for (failure, tests) in failures.iter().enumerate() {
        tests.iter().for_each(|&test| shown_by.entry(test).or_default().push(failure));
    }
    let mut is_shown = vec![false; failures.len()];
    loop {
        let new_qc_paths = |test: Test| {
            let is_new = |prefix: &u32| !selection.paths.contains(prefix);
            BTreeSet::from_iter(test.paths().into_iter().flat_map(|end| paths.prefixes(end).take_while(is_new)))
        };
        let mut best: Option<(f64, Test)> = None;
        shown_by.retain(|&test, shown| {
            shown.retain(|&failure| !is_shown[failure]);
            let added = new_qc_paths(test).len();
            let pays = shown.len() as f64 >= LEAST_SHARE * (added * failures.len()) as f64;
            // A path serves all rules, and is checked for a whole set of them at once.
            let worth = shown.len() as f64 / (added as f64 + 1.0)
                * if matches!(test, Test::Path(_) | Test::Comparison(_)) { 2.0 } else { 1.0 };
            if pays
                && !shown.is_empty()
                && selection.paths.len() + added <= most_qc_paths
                && best.is_none_or(|(most, _)| worth > most)
            {
                best = Some((worth, test));
            }
            !shown.is_empty()
        });
        let Some((_, test)) = best else { return };
        let added = new_qc_paths(test);
        selection.paths.extend(added);
        selection.add(test);
        shown_by[&test].iter().for_each(|&failure| is_shown[failure] = true);
    }
}
