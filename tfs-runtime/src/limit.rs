//! The bounds that keep bad input from exhausting memory, stack or patience.

use std::fmt;

/// Cells on one heap, unless the machine is told otherwise.
pub const DEFAULT_HEAP_CELLS: u32 = 1 << 26;
/// Half of what a moved cell can address, since the limit is checked between steps and not at each cell.
pub const MAX_HEAP_CELLS: u32 = 1 << 28;
/// Slots of a node, roots of a structure, or disjuncts of an OR cell.
pub const MAX_WIDTH: u32 = 4096;
/// Disjunctions inside each other, or tied to each other.
pub const MAX_DISJUNCTION_DEPTH: u32 = 100;
/// Cells visited to resolve the disjunctions of one operation.
pub const MAX_DISJUNCTION_WORK: u64 = 100_000_000;
/// Disjunction-free alternatives of one term.
pub const MAX_ALTERNATIVES: usize = 100_000;
/// Cells of a term with every argument spelled out, or of all its alternatives.
pub const MAX_TERM_CELLS: usize = 1 << 24;
/// Bytes of one query, one line of input or one file.
pub const MAX_TEXT_BYTES: usize = 64 << 20;
/// Open brackets in a text.
pub const MAX_NESTING: usize = 500_000;
/// Names, tags and brackets in one statement or query.
pub const MAX_OPERANDS: usize = 2_000_000;
/// Macro calls inside each other.
pub const MAX_MACRO_DEPTH: u32 = 200;
/// Steps in one description, once its macros are expanded.
pub const MAX_DESCRIPTION_STEPS: usize = 1 << 22;
/// Brackets and operators inside each other, in a goal or a Prolog term.
pub const MAX_GOAL_DEPTH: u32 = 200;
/// Calls of predicates in the search for one solution, unless the machine is told otherwise.
pub const DEFAULT_CALLS: u64 = 100_000_000;

/// A bound that an operation ran into. Its arguments are as they were.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Limit {
    /// The heap is full.
    Heap,
    /// Disjunctions that depend on each other have too many alternatives.
    Disjunction,
    /// A term has too many disjunction-free alternatives to list.
    Alternatives,
    /// A term is too large to spell out.
    TermSize,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Limit::Heap => write!(f, "the heap limit is reached; a recursive constraint may be expanding without end"),
            Limit::Disjunction => write!(
                f,
                "a disjunction limit is reached: {MAX_WIDTH} alternatives, {MAX_DISJUNCTION_DEPTH} levels or \
                 {MAX_DISJUNCTION_WORK} steps"
            ),
            Limit::Alternatives => write!(f, "the term is past the limit of {MAX_ALTERNATIVES} alternatives"),
            Limit::TermSize => write!(f, "spelled out, the term is past the limit of {MAX_TERM_CELLS} cells"),
        }
    }
}
