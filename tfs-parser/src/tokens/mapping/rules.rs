//! Mapping rules as the compiler leaves them.

use tfs_runtime::internal::{FeatureId, TypeId};

use crate::image::record;
use crate::indexes::{IndexVec, id};
use crate::tokens::regex::Regex;

id! {
    /// A rule among those of one kind of mapping.
    pub struct LatticeRuleId;
}

id! {
    /// A regular expression of the mapping rules.
    pub struct RegexId;
}

id! {
    /// A vertex as a rule sees it: the lattice's two ends, then those of each matched item, then the rule's new ones.
    pub struct Point;
}

impl Point {
    pub const FIRST: Point = Point(0);
    pub const LAST: Point = Point(1);

    pub fn start_of(matched: u32) -> Point {
        Point(2 + 2 * matched)
    }

    pub fn end_of(matched: u32) -> Point {
        Point(3 + 2 * matched)
    }
}

record! {
    pub struct LatticeRules {
        pub rules: IndexVec<LatticeRuleId, LatticeRule>,
        pub regexes: IndexVec<RegexId, Regex>,
    }
}

record! {
    pub struct LatticeRule {
        pub name: String,
        /// It unifies one item with each pattern, and gives a tuple of the outputs.
        pub code: u32,
        /// The inputs, and then the contexts. There is at least one.
        pub patterns: Vec<ItemPattern>,
        pub inputs: u32,
        /// Its first and last pattern are one structure, as in a rule that removes one of two tokens that unify.
        pub is_symmetric: bool,
        pub outputs: Vec<Output>,
        pub new_vertices: u32,
        /// The rule to go on with after a change, if that is another one.
        pub jump: Option<LatticeRuleId>,
        /// Why the outputs cannot be made. As in ACE, that is an error only once the rule matches.
        pub defect: Option<String>,
    }
}

record! {
    /// What a rule asks of an input or a context beside unifying with it.
    pub struct ItemPattern {
        /// What the unification would find out too.
        pub type_checks: Vec<TypeCheck>,
        pub texts: Vec<TextPattern>,
        /// How it stands to the items that are matched before it.
        pub orders: Vec<Order>,
    }
}

record! {
    /// The value that some slots lead to must be compatible with a type.
    pub struct TypeCheck {
        pub slots: Vec<u32>,
        pub ty: TypeId,
    }
}

record! {
    /// The value at a path must be a string that an expression matches.
    pub struct TextPattern {
        pub path: Vec<FeatureId>,
        pub regex: RegexId,
    }
}

record! {
    /// Two points are the same vertex, or unless `is_immediate`, a path leads from the first to the second.
    pub struct Order {
        pub earlier: Point,
        pub later: Point,
        pub is_immediate: bool,
    }
}

record! {
    pub struct Output {
        /// It starts at the earliest of these.
        pub starts: Vec<Point>,
        /// It ends at the latest of these.
        pub ends: Vec<Point>,
        pub templates: Vec<TextTemplate>,
    }
}

record! {
    /// A string of an output that is made from what the expressions have matched.
    pub struct TextTemplate {
        pub path: Vec<FeatureId>,
        /// Each capture, after the text that comes before it.
        pub parts: Vec<(String, Capture)>,
        pub ending: String,
    }
}

record! {
    /// A group of an expression's match.
    pub struct Capture {
        /// The position of the input or context among the rule's patterns.
        pub matched: u32,
        pub text: TextPattern,
        pub group: u32,
        pub is_lowered: bool,
        pub is_raised: bool,
    }
}
