//! The profile-guided tuner. It changes how fast a parse is, never its readings.

mod clashes;
mod cursor;
mod forecasts;
mod neighbours;
mod paths;
mod quick_check;
mod reading;
mod record;
mod rule_filter;
mod selection;
mod sentences;
mod training;

pub use cursor::Cursor;
pub use training::tune;
