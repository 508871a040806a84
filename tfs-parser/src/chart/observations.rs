//! What the compiler learns from a parse, to tune the parser.

use crate::forest::EdgeId;

#[derive(Default, Debug)]
pub struct Observations {
    /// Rules and their daughters that passed the filter and failed. The parse stops when there are enough.
    pub failures: Vec<(u32, Vec<EdgeId>)>,
    pub enough: usize,
    /// Bounds the parse as time would, but the same on every machine.
    pub most_work: u64,
    /// Each rule whose mother was forecast before it ran, and what became of that.
    pub forecasts: Vec<(u32, Fate)>,
    /// The rule and the probes of every forecast.
    pub forecast_types: Vec<(u32, Vec<u16>)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Fate {
    Built,
    Dropped,
    PutOff(EdgeId),
}
