//! The statements that need a search, as the front end has read them: clauses, lexical rules and constraints with goals.

use tfs_runtime::internal::{FormId, Functions, Span};

/// Predicates of one name and arity are different ones in each of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Namespace {
    /// ALE's `if`.
    Relation,
    /// ALE's `+++>`, with the result as the last argument.
    Function,
    /// Plain Prolog, on `a_` atoms.
    Prolog,
}

/// A call, or the head of a clause.
#[derive(Clone, Debug)]
pub struct Literal {
    pub namespace: Namespace,
    pub name: Box<str>,
    pub span: Span,
    pub arguments: Vec<FormId>,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Call(Literal),
    All(Vec<Goal>),
    Any(Vec<Goal>),
    /// A condition, what follows its first solution, and what follows if it has none.
    If(Box<[Goal; 3]>),
    Cut,
    /// A goal whose cuts reach no further than itself.
    Opaque(Box<Goal>),
    Unify(FormId, FormId),
    Identical(FormId, FormId),
    /// Prolog's `nonvar`.
    IsBound(FormId),
    /// A condition, and the goal that waits for it.
    When(Span, Box<[Goal; 2]>),
}

impl Goal {
    pub const TRUE: Goal = Goal::All(Vec::new());
    pub const FAIL: Goal = Goal::Any(Vec::new());

    pub fn negated(self) -> Goal {
        Goal::If(Box::new([self, Goal::FAIL, Goal::TRUE]))
    }

    /// Whether it has a cut that reaches its clause.
    pub fn cuts(&self) -> bool {
        match self {
            Goal::Cut => true,
            Goal::All(goals) | Goal::Any(goals) => goals.iter().any(Goal::cuts),
            Goal::If(parts) => parts[1..].iter().any(Goal::cuts),
            _ => false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Clause {
    pub head: Literal,
    pub body: Goal,
    /// From `(Clause) :- type(Variable)`: there is a clause for each type, whose name the variable stands for.
    pub type_variable: Option<Box<str>>,
}

/// `Antecedent *> Consequent goal Goal`, or the same with a type and `cons`.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub antecedent: FormId,
    pub consequent: FormId,
    pub goal: Goal,
    /// It is ALE's `cons` with a goal, which may see what has not been said yet. So it runs at once, and not merely
    /// before the next goal.
    pub is_prompt: bool,
}

#[derive(Clone, Debug)]
pub struct LexicalRule {
    pub name: Box<str>,
    pub span: Span,
    pub input: FormId,
    pub goal: Goal,
    pub output: FormId,
    /// From the list of a word's letters to that of the new word's.
    pub morphs: Clause,
}

/// A `goal>` or a `sem_goal>`.
#[derive(Clone, Debug)]
pub struct RuleGoal {
    /// How many of the rule's daughters are before it.
    pub position: usize,
    /// Whether it is a `sem_goal>`.
    pub is_semantic: bool,
    pub goal: Goal,
}

#[derive(Default, Debug)]
pub struct Clauses {
    pub clauses: Vec<Clause>,
    /// Those of `+++>` and of `fun`.
    pub functions: Functions,
    pub constraints: Vec<Constraint>,
    pub lexical_rules: Vec<LexicalRule>,
    pub lexical_rule_depth: Option<u32>,
    /// The predicate from a sign to its meaning. A grammar generates only if it names one.
    pub semantics: Option<(Box<str>, Span)>,
    pub chain_length: Option<u32>,
    /// TRALE's `forall Word ---> Sign do Goal`, as clauses on a word and its sign.
    pub entry_conditions: Vec<Clause>,
    /// The goals of lexical entries, by the forms of their descriptions.
    pub entry_goals: rustc_hash::FxHashMap<FormId, Goal>,
    pub extensional: Vec<(Box<str>, Span)>,
    /// The name of each type, for [`Clause::type_variable`].
    pub type_names: Vec<FormId>,
    /// Whether anything in the grammar needs the solver.
    pub are_used: bool,
}
