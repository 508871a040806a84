//! What a grammar says of how it is parsed, whichever front end has read it.

use crate::image::record;

record! {
    /// How a grammar's formalism wants it parsed. The grammar language has none of these but the last.
    pub struct Properties {
        /// Words are looked up without regard to case.
        pub folds_case: bool,
        /// Lexical rules tell words from phrases.
        pub has_lexical_rules: bool,
        /// A structure with a cycle fails.
        pub forbids_cycles: bool,
        /// No structure has a disjunction, so unification needs no trail and subsumption is exact.
        pub lacks_disjunction: bool,
        /// Edges are restricted and packed by subsumption, so unpacking has to unify again.
        pub packs_by_subsumption: bool,
        /// A root only tests a sentence, and is named above its derivation. Otherwise it adds to the sentence's term.
        pub has_named_roots: bool,
        /// Rules and roots are run as clauses, and an edge may have goals that wait.
        pub runs_goals: bool,
    }
}

impl Properties {
    pub const DELPH_IN: Properties = Properties {
        folds_case: true,
        has_lexical_rules: true,
        forbids_cycles: true,
        lacks_disjunction: true,
        packs_by_subsumption: true,
        has_named_roots: true,
        runs_goals: false,
    };
}
