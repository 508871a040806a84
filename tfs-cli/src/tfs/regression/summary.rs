//! The figures of a run, as [incr tsdb()] names them.

use std::fmt;

#[derive(Default)]
pub struct Summary {
    well_formed: Share,
    ill_formed: Share,
    readings: usize,
    /// The items that were malformed or ran into a limit.
    pub errors: usize,
}

#[derive(Default)]
struct Share {
    parsed: usize,
    all: usize,
}

impl Summary {
    pub fn add(&mut self, is_well_formed: bool, readings: usize) {
        let share = if is_well_formed { &mut self.well_formed } else { &mut self.ill_formed };
        share.all += 1;
        share.parsed += usize::from(readings > 0);
        self.readings += readings;
    }
}

impl Share {
    fn describe(&self, kind: &str) -> String {
        let Share { parsed, all } = *self;
        if all == 0 {
            return format!("no {kind} items");
        }
        format!("{:.1}% ({parsed} of {all} {kind} items)", 100.0 * parsed as f64 / all as f64)
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "coverage        {}", self.well_formed.describe("well-formed"))?;
        writeln!(f, "overgeneration  {}", self.ill_formed.describe("ill-formed"))?;
        let parsed = self.well_formed.parsed + self.ill_formed.parsed;
        if parsed > 0 {
            writeln!(f, "ambiguity       {:.2} readings for each parsed item", self.readings as f64 / parsed as f64)?;
        }
        if self.errors > 0 {
            writeln!(f, "errors          {}", self.errors)?;
        }
        Ok(())
    }
}
