//! Numbers the paths that tuning meets.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::FeatureId;

/// Paths, as a tree: each but the first, which is empty, extends an earlier one by a feature.
#[derive(Clone, Debug)]
pub struct Paths {
    steps: Vec<(u32, FeatureId)>,
    numbers: FxHashMap<(u32, FeatureId), u32>,
}

impl Default for Paths {
    fn default() -> Paths {
        Paths { steps: vec![(0, 0)], numbers: FxHashMap::default() }
    }
}

impl Paths {
    pub fn extend(&mut self, path: u32, feature: FeatureId) -> u32 {
        *self.numbers.entry((path, feature)).or_insert_with(|| {
            self.steps.push((path, feature));
            self.steps.len() as u32 - 1
        })
    }

    /// A path without its last feature, and that feature.
    pub fn last_step(&self, path: u32) -> (u32, FeatureId) {
        self.steps[path as usize]
    }

    pub fn features(&self, path: u32) -> Vec<FeatureId> {
        let mut features: Vec<_> = self.prefixes(path).map(|prefix| self.steps[prefix as usize].1).collect();
        features.reverse();
        features
    }

    /// A path and its prefixes, without the empty one.
    pub fn prefixes(&self, path: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(path), |&path| Some(self.steps[path as usize].0)).take_while(|&path| path != 0)
    }
}
