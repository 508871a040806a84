//! One error for all that this crate does, so that `?` works throughout a program.

use std::fmt;

use crate::names::UnknownName;

/// Any error of this crate. `{:?}` prints the message too, so `main` can simply return it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A grammar that was to be loaded is not valid. The text has every mistake, with its place.
    Grammar(String),
    /// A grammar has no such name.
    Name(UnknownName),
    /// An operation of a [`Machine`](crate::Machine) has no result.
    Machine(tfs_runtime::Error),
    /// A sentence has no answer.
    Parse(tfs_parser::Error),
    /// A text does not have exactly one meaning.
    Rejected(tfs_parser::Rejection),
    /// A term and a Rust value do not fit.
    #[cfg(feature = "serde")]
    Value(crate::values::ValueError),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause: &dyn fmt::Display = match self {
            Error::Grammar(report) => report,
            Error::Name(error) => error,
            Error::Machine(error) => error,
            Error::Parse(error) => error,
            Error::Rejected(error) => error,
            #[cfg(feature = "serde")]
            Error::Value(error) => error,
        };
        cause.fmt(f)
    }
}

/// Makes an error of a type that has `Display`, which is also what `{:?}` prints.
macro_rules! readable_error {
    ($error:ty) => {
        impl std::fmt::Debug for $error {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }

        impl std::error::Error for $error {}
    };
}

readable_error!(Error);
readable_error!(UnknownName);
#[cfg(feature = "serde")]
readable_error!(crate::values::ValueError);

macro_rules! cause {
    ($variant:ident, $error:ty) => {
        impl From<$error> for Error {
            fn from(error: $error) -> Error {
                Error::$variant(error.into())
            }
        }
    };
}

cause!(Name, UnknownName);
cause!(Machine, tfs_runtime::Error);
cause!(Machine, tfs_runtime::Limit);
cause!(Parse, tfs_parser::Error);
cause!(Rejected, tfs_parser::Rejection);
#[cfg(feature = "serde")]
cause!(Value, crate::values::ValueError);
