//! What a rule's forecasts did on the tuning sentences, and what follows for them.

use std::collections::BinaryHeap;

use tfs_parser::internal::{Daughters, Forecast, QuickCheck, Test};

/// A forecast takes time too, so a rule only waits for it if it spares this share of the rule's runs.
const LEAST_SPARED: f64 = 0.35;
/// Fewer forecasts than this say too little about which tests are of no use.
const LEAST_SAMPLES: usize = 20;
const MAX_SAMPLES: usize = 400;

#[derive(Clone, Default, Debug)]
pub struct Record {
    /// The forecasts that the rule has waited for, and those of them that spared it the run.
    awaited: u32,
    spared: u32,
    made: usize,
    /// The paths of one forecast in each `1 << thinnings`.
    samples: Vec<Vec<u16>>,
    thinnings: u32,
}

impl Record {
    pub fn add_fate(&mut self, has_spared: bool) {
        self.awaited += 1;
        self.spared += u32::from(has_spared);
    }

    pub fn add_types(&mut self, types: Vec<u16>) {
        if self.samples.len() == MAX_SAMPLES {
            self.samples = self.samples.drain(..).step_by(2).collect();
            self.thinnings += 1;
        }
        if self.made.is_multiple_of(1 << self.thinnings) {
            self.samples.push(types);
        }
        self.made += 1;
    }

    pub fn tune(&self, forecast: &mut Forecast, quick_check: &QuickCheck) {
        forecast.pays &= f64::from(self.spared) >= LEAST_SPARED * f64::from(self.awaited);
        if self.samples.len() >= LEAST_SAMPLES {
            forecast.tests = self.needed_tests(forecast, quick_check);
        }
    }

    /// Greedy set cover: enough tests to rule out in the samples all that the forecast's tests do.
    fn needed_tests(&self, forecast: &Forecast, quick_check: &QuickCheck) -> Vec<Test> {
        let cases = || self.samples.iter().flat_map(|types| (0..forecast.fits.len()).map(move |chunk| (types, chunk)));
        let masks_of =
            |test| cases().map(move |(types, chunk)| quick_check.allowed_by(std::slice::from_ref(test), types, chunk));
        let mut allowed: Vec<Daughters> = cases().map(|(_, chunk)| forecast.fits[chunk]).collect();
        let worth = |test, allowed: &[Daughters]| {
            masks_of(test).zip(allowed).filter(|&(mask, &fits)| fits & mask != fits).count()
        };
        let mut waiting: BinaryHeap<_> = (0..forecast.tests.len()).map(|index| (usize::MAX, index)).collect();
        let mut needed = Vec::new();
        while let Some((_, index)) = waiting.pop() {
            let test = &forecast.tests[index];
            // A test's worth only falls, so the others need no new look while this one beats what they had.
            match worth(test, &allowed) {
                0 => {}
                now if waiting.peek().is_some_and(|&(next, _)| next > now) => waiting.push((now, index)),
                _ => {
                    allowed.iter_mut().zip(masks_of(test)).for_each(|(fits, mask)| *fits &= mask);
                    needed.push(test.clone());
                }
            }
        }
        needed
    }
}
