//! Errors and warnings, collected so that a grammar writer sees them all at once.

use tfs_runtime::internal::{Problem, Span};

/// More than this many of a kind are counted but not shown.
pub const MAX_SHOWN: usize = 1000;

#[derive(Clone, PartialEq, Debug)]
pub struct Diagnostic {
    pub is_error: bool,
    pub problem: Problem,
    /// Other places that are involved.
    pub notes: Vec<(Span, String)>,
}

impl Diagnostic {
    pub fn note(&mut self, span: Span, text: impl Into<String>) -> &mut Self {
        self.notes.push((span, text.into()));
        self
    }
}

#[derive(Default, Debug)]
pub struct Diagnostics {
    all: Vec<Diagnostic>,
    errors: usize,
}

impl Diagnostics {
    pub fn error(&mut self, problem: Problem) -> &mut Diagnostic {
        self.report(true, problem)
    }

    pub fn warning(&mut self, problem: Problem) -> &mut Diagnostic {
        self.report(false, problem)
    }

    pub fn report(&mut self, is_error: bool, problem: Problem) -> &mut Diagnostic {
        let is_error = is_error || problem.is_costly;
        self.errors += if problem.is_costly { MAX_SHOWN } else { usize::from(is_error) };
        self.all.push(Diagnostic { is_error, problem, notes: Vec::new() });
        self.all.last_mut().expect("it was just pushed")
    }

    pub fn add_as_warnings(&mut self, others: Diagnostics) {
        self.all.extend(others.all.into_iter().map(|other| Diagnostic { is_error: false, ..other }));
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether there are more errors than anyone will read, or a costly one, so that a pass may stop looking.
    pub fn is_full(&self) -> bool {
        self.errors >= MAX_SHOWN
    }

    /// The warnings and then the errors, each in the order of the text, and each once.
    pub fn sorted(&self) -> Vec<&Diagnostic> {
        let mut sorted: Vec<_> = self.all.iter().collect();
        sorted.sort_by_key(|diagnostic| (diagnostic.is_error, diagnostic.problem.span, &diagnostic.problem.message));
        sorted.dedup_by(|a, b| a.problem == b.problem);
        sorted
    }
}
