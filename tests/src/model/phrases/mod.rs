//! Random TDL grammars that have what real ones have, and a naive parser that gives their readings by the definitions.

mod grammar;
mod parser;
mod structure;
mod types;

pub use grammar::PhraseGrammar;
pub use parser::{NaiveReading, parse};
pub use structure::{Printable, print};

/// Paths such as `D.E`, each with a type, a string in quotes, or a tag such as `#x`.
type Description = Vec<(String, &'static str)>;

/// Reads `A x, D.E #y`. The path `.` is the empty one.
fn description(text: &'static str) -> Description {
    let pair =
        |pair: &'static str| pair.split_once(' ').map(|(path, value)| (path.trim_matches('.').to_owned(), value));
    text.split(", ").filter_map(pair).collect()
}
