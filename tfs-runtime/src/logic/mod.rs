//! What the machine has beyond the paper's, to run definite clauses: labels, tables, and the registers and stacks of
//! Warren's machine. [`crate::solver`] drives them.

mod instructions;
mod registers;

pub use registers::{MAX_ARGUMENTS, Registers};

use crate::table::{Names, Rows, Words};

/// A place in the code of clauses. Those below [`FIRST_LABEL`] are the solver's own.
pub type Label = u32;

/// Goes back to the newest choice point.
pub const FAIL: Label = 0;
/// Backtracking has reached the start of a search.
pub const EXHAUSTED: Label = 1;
/// The goal of a search has succeeded.
pub const SOLVED: Label = 2;
/// Calls the goal that the current frame holds.
pub const RESUME: Label = 3;
/// Calls the constraints and waiting goals that the latest unifications have set off.
pub const SETTLE: Label = 4;
/// Lets a goal on the arguments wait for the condition in its register.
pub const WAIT: Label = 5;
/// Asks the chart for a rule's next daughter. In generation, the argument is what the daughter must unify with.
pub const DAUGHTER: Label = 6;
/// The calls that may go by without a look at the limits are used up.
pub const CHECK_LIMITS: Label = 7;
/// The predicate in the owner register has no definition.
pub const UNDEFINED: Label = 8;
/// Tells the generator that a rule has described its mother.
pub const MOTHER: Label = 9;
/// Tells the generator that a rule's semantic head comes next among its daughters.
pub const SEMANTIC_HEAD: Label = 10;
/// The entry of the first predicate. Those of the others follow in order.
pub const FIRST_LABEL: Label = 11;

/// What the solver knows of a grammar. All of it is empty for a grammar without goals.
#[derive(Clone, Default, Debug)]
pub struct Logic {
    /// The grammar's own predicates as `name/arity`. They are the first.
    pub predicates: Names,
    /// The predicates and other statements that code belongs to, as messages name them.
    pub owners: Names,
    /// For each type, the constraints that a node runs on getting it, each as the type that has it and a label. Empty
    /// if no type has any.
    pub constraints: Rows,
    /// For each type, 1 if its most general structure has a value with such constraints.
    pub hides_constraints: Words,
    /// What goals wait for: the goal's label, its number of arguments, how many of these the condition does not bind,
    /// and the condition's steps, in which a root or a variable is an argument.
    pub conditions: Rows,
    /// For each type, 1 if it is extensional.
    pub extensional: Words,
}

impl Logic {
    pub const fn read(image: &mut &'static [u8]) -> Logic {
        Logic {
            predicates: Names::read(image),
            owners: Names::read(image),
            constraints: Rows::read(image),
            conditions: Rows::read(image),
            hides_constraints: Words::read(image),
            extensional: Words::read(image),
        }
    }

    pub fn write(&self, image: &mut Vec<u8>) {
        self.predicates.write(image);
        self.owners.write(image);
        self.constraints.write(image);
        self.conditions.write(image);
        self.hides_constraints.write(image);
        self.extensional.write(image);
    }

    /// Whether a unification can set off a goal.
    pub fn has_triggers(&self) -> bool {
        !self.constraints.is_empty() || !self.conditions.is_empty()
    }
}
