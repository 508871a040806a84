//! Where a DELPH-IN grammar's words have their spelling and their tokens, and what they ask of each other.

use tfs_runtime::internal::FeatureId;

use crate::image::record;
use crate::tokens::ListFeatures;

record! {
    /// A word that has the first path stays only if some word has a consistent type at the second.
    pub struct Dependency {
        pub need: Vec<FeatureId>,
        /// `None` is a path that the grammar lacks.
        pub supply: Option<Vec<FeatureId>>,
    }
}

record! {
    /// What the grammar has no features for is `None`.
    pub struct WordLayout {
        pub lists: Option<ListFeatures>,
        pub orth: Option<Vec<FeatureId>>,
        /// Where an entry takes the list of its tokens, and the last of them.
        pub tokens: Option<Vec<FeatureId>>,
        pub last_token: Option<Vec<FeatureId>>,
        /// Whether a generic entry gets the stem that it stands for as its spelling.
        pub generics_overwrite_orth: bool,
        pub dependencies: Vec<Dependency>,
        /// Whether the dependencies hold between entries, and not between finished words.
        pub checks_dependencies_first: bool,
    }
}
