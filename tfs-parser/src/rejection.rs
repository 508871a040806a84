//! Why a text does not have exactly one meaning.

use std::fmt;
use std::ops::Range;

use crate::explain::Explanation;
use crate::limits::Error;

/// Why [`Parser::interpret`](crate::Parser::interpret) has no term. `{:?}` prints the message too.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rejection {
    /// A word is unknown, or the grammar rejects the text.
    NoReading(Box<Explanation>),
    /// The text has this many readings, and they are not known to have the same term.
    Ambiguous(u128),
    /// A limit was reached, or the input is malformed.
    Stopped(Error),
}

impl Rejection {
    /// The characters of the text to point at. See [`Explanation::characters`].
    pub fn characters(&self) -> Option<Range<usize>> {
        if let Rejection::NoReading(explanation) = self { explanation.characters() } else { None }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Rejection::NoReading(explanation) => write!(f, "no reading\n{}", explanation.to_string().trim_end()),
            Rejection::Ambiguous(readings) => write!(f, "the text is ambiguous, with {readings} readings"),
            Rejection::Stopped(error) => write!(f, "{error}"),
        }
    }
}

impl fmt::Debug for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Rejection {}

impl From<Error> for Rejection {
    fn from(error: Error) -> Rejection {
        Rejection::Stopped(error)
    }
}
