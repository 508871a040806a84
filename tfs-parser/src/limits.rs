//! What a sentence may cost, and the errors that end its parse.

use std::fmt;
use std::time::{Duration, Instant};

use tfs_runtime::Limit;
use tfs_runtime::internal::{Cause, Fault, Halt};

/// Bytes of a sentence, before and after tokenizing.
pub const MAX_SENTENCE_BYTES: usize = 100_000;
/// Daughters of one edge.
pub const MAX_DAUGHTERS: usize = 100;
/// Levels of a tree.
pub const MAX_TREE_DEPTH: usize = 2000;

/// The limits on one sentence. Running into one is an error, never a count of 0.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Tokens. The default is 500.
    pub tokens: usize,
    /// Edges in the chart, together with those that unpacking it makes. The default is 500,000.
    pub edges: usize,
    /// Bytes of all that the parser holds of the sentence. The default is 512 MB.
    pub memory: usize,
    /// The default is a minute.
    pub time: Duration,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { tokens: 500, edges: 500_000, memory: 512 << 20, time: Duration::from_secs(60) }
    }
}

/// Why a sentence has no answer. One that the grammar rejects has an answer: no readings.
///
/// `{:?}` prints the message too, so `main` can simply return it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// No entry in the lexicon covers these tokens. [`Parser::why`](crate::Parser::why) tells where they are.
    UnknownWords(Vec<String>),
    /// A limit was reached, which the text names.
    Limit(String),
    /// The input or a setting has a mistake in it, which the text names.
    Invalid(String),
}

impl Error {
    #[cold]
    pub(crate) fn limit(bound: impl fmt::Display, unit: &str) -> Error {
        Error::Limit(format!("the limit of {bound} {unit} is reached"))
    }

    #[cold]
    pub(crate) fn halted(halt: Halt) -> Error {
        let is_mistake = matches!(halt.cause, Cause::Undefined | Cause::AmbiguousFeature);
        if is_mistake { Error::Invalid(halt.to_string()) } else { Error::Limit(halt.to_string()) }
    }

    #[cold]
    pub(crate) fn too_deep() -> Error {
        Error::limit(MAX_TREE_DEPTH, "levels in a tree")
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::UnknownWords(words) if words.len() == 1 => write!(f, "unknown word `{}`", words[0]),
            Error::UnknownWords(words) => write!(f, "unknown words `{}`", words.join("`, `")),
            Error::Limit(message) | Error::Invalid(message) => f.write_str(message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error::Limit(limit.to_string())
    }
}

/// The limits as they run down during one sentence.
#[derive(Debug)]
pub struct Budget {
    pub limits: Limits,
    started: Instant,
    /// About the number of cells that have been visited.
    pub work: u64,
    pub most_work: u64,
    next_check: u64,
}

impl Budget {
    pub fn start(limits: Limits) -> Budget {
        Budget { limits, started: Instant::now(), work: 0, most_work: u64::MAX, next_check: 0 }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.started.checked_add(self.limits.time)
    }

    /// Counts a small piece of work.
    #[inline]
    pub fn step(&mut self) -> Result<(), Error> {
        self.spend(100)
    }

    /// Counts work on some cells, and now and then looks at the clock.
    #[inline]
    pub fn spend(&mut self, cells: usize) -> Result<(), Error> {
        self.work += cells as u64;
        if self.work < self.next_check {
            return Ok(());
        }
        self.next_check = self.work + 50_000;
        if self.work > self.most_work { Err(Error::limit(self.most_work, "steps")) } else { self.check_time() }
    }

    #[cold]
    pub fn check_time(&self) -> Result<(), Error> {
        if self.started.elapsed() > self.limits.time {
            return Err(Error::limit(self.limits.time.as_secs_f64(), "seconds"));
        }
        Ok(())
    }

    #[inline]
    pub fn check_size(&self, edges: usize, bytes: usize) -> Result<(), Error> {
        if edges > self.limits.edges {
            return Err(Error::limit(self.limits.edges, "edges"));
        }
        if bytes > self.limits.memory { Err(self.out_of_memory()) } else { Ok(()) }
    }

    fn out_of_memory(&self) -> Error {
        Error::limit(self.limits.memory as f64 / f64::from(1 << 20), "MB of memory")
    }

    /// Turns what stopped the machine, if anything did, into an error.
    #[inline]
    pub fn check_fault(&self, fault: &mut Option<Fault>) -> Result<(), Error> {
        match fault.take() {
            None => Ok(()),
            Some(Fault::Limit(Limit::Heap)) => Err(self.out_of_memory()),
            Some(Fault::Limit(limit)) => Err(limit.into()),
            Some(_) => unreachable!("the compiler has run every description"),
        }
    }
}
