//! The ways in which an operation can end without a result.

use std::fmt;

use super::Structure;
use crate::engine::Clash;
use crate::limit::Limit;

/// Why an operation has no result. In every case its arguments are as they were.
///
/// `{:?}` prints the message too, so `main` can simply return it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The structures do not unify. [`Machine::explain`](super::Machine::explain) tells why.
    Failed(Failure),
    /// No structure satisfies a text or a [`Desc`](crate::Desc).
    Unsatisfiable(Box<Clash>),
    /// A text or a [`Desc`](crate::Desc) has a mistake in it.
    Invalid(Box<Mistake>),
    /// A structure has the wrong number of roots for the operation.
    Roots {
        /// How many the operation takes.
        expected: u32,
        /// How many the structure has.
        found: u32,
    },
    /// A handle is another machine's, or a reset or rollback has removed what it stood for.
    Stale,
    /// The operation ran into a limit.
    Limit(Limit),
    /// A search ran into a limit, or called what is not defined. The message names the goal.
    Goal(Box<String>),
}

/// A unification that failed. It only remembers the operation, so a failure that nobody looks into costs nothing.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Failure(pub(super) Operation);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Operation {
    Unify(Structure, Structure),
    Run(u32, Structure),
    Apply(u32, Structure),
}

impl Operation {
    /// The structure that the operation changes, and in which a clash has its path.
    #[inline]
    pub fn subject(self) -> Structure {
        let (Operation::Unify(subject, _) | Operation::Run(_, subject) | Operation::Apply(_, subject)) = self;
        subject
    }
}

/// What is wrong with a text, and where.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Mistake {
    /// The cause, and a way to mend it if one is known.
    pub message: String,
    /// The position in the text, in characters from 1, or 0 for a [`Desc`](crate::Desc).
    pub column: usize,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Failed(_) => write!(f, "the structures do not unify"),
            Error::Unsatisfiable(clash) => write!(f, "nothing satisfies this: {clash}"),
            Error::Invalid(mistake) if mistake.column == 0 => f.write_str(&mistake.message),
            Error::Invalid(mistake) => write!(f, "column {}: {}", mistake.column, mistake.message),
            Error::Roots { expected, found } => write!(f, "expected {expected} term(s), but there are {found}"),
            Error::Stale => write!(f, "the handle is from another machine, or from before a reset or rollback"),
            Error::Limit(limit) => limit.fmt(f),
            Error::Goal(message) => f.write_str(message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl std::error::Error for Limit {}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error::Limit(limit)
    }
}
