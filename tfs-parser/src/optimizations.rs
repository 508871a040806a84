//! The optimizations of the parser and the generator. Switching one off changes the time, and never the results.

use std::fmt;

macro_rules! optimizations {
    ($($(#[$meta:meta])* $variant:ident = $name:literal,)*) => {
        /// One way in which the parser or the generator saves work. It displays as its name on the command line.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[non_exhaustive]
        pub enum Optimization {
            $($(#[$meta])* $variant,)*
        }

        impl Optimization {
            /// All of them.
            pub const ALL: &[Optimization] = &[$(Optimization::$variant,)*];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Optimization::$variant => $name,)*
                }
            }
        }
    };
}

optimizations! {
    /// Tries a rule on an edge only if some mother of the edge's own rule can be its daughter.
    RuleFilter = "rule-filter",
    /// Tries a rule on an edge only if the types at the quick-check paths suit it.
    QuickCheck = "quick-check",
    /// Lets the quick check see whether two features of a node have one value, or two that clash.
    Comparisons = "comparisons",
    /// Checks two neighbours at the pairs of quick-check paths that a rule unifies.
    Pairs = "pairs",
    /// Checks a neighbour against what the other's type demands of features that it lacks.
    Implications = "implications",
    /// Lets first daughters with the same types at a rule's leading pairs share a list of partners.
    PartnerLists = "partner-lists",
    /// Stores an edge only once a neighbour calls for it.
    Deferral = "deferral",
    /// Predicts a mother's quick-check vector, so that its rule may never have to run.
    Forecasts = "forecasts",
    /// Leaves lexical rules to the chart, which can defer them, where nothing filters words.
    LateLexicalRules = "late-lexical-rules",
    /// Stores small words as they lie on the heap.
    LooseWords = "loose-words",
    /// Restricts edges and packs them by subsumption. Without it only equal edges are packed.
    Packing = "packing",
    /// Sorts the edges of a span by their types, to find the candidates for packing.
    CandidateTrees = "candidate-trees",
    /// Decides subsumption between blocks of one shape cell by cell.
    FlatSubsumption = "flat-subsumption",
    /// Tests a token against the types and literals of a rewriting rule, a mapping rule or an entry before that runs.
    TokenCheck = "token-check",
    /// In generation, drops an edge that has sealed off a variable which a relation outside it needs.
    Accessibility = "accessibility",
    /// In generation, packs a word and its variants with punctuation under their generalization.
    Variants = "variants",
    /// In generation, drops an entry that leaves open a predicate or a constant which nothing else can fill in.
    UnderspecifiedEntries = "underspecified-entries",
}

impl fmt::Display for Optimization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The optimizations that are switched off. By default none is.
#[derive(Clone, Copy, Default, Debug)]
pub struct Switches {
    off: u32,
}

impl Switches {
    pub fn set(&mut self, optimization: Optimization, is_on: bool) {
        self.off = self.off & !(1 << optimization as u32) | u32::from(!is_on) << optimization as u32;
    }

    #[inline(always)]
    pub fn is_on(self, optimization: Optimization) -> bool {
        self.off >> optimization as u32 & 1 == 0
    }
}
