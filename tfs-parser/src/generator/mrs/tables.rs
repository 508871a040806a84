//! What generating from an MRS needs of a grammar beyond the parser's tables.

use tfs_runtime::internal::{FeatureId, Names, Rows, TypeId, Words};

use crate::image::record;
use crate::indexes::{EntryId, IndexVec, RuleId};
use crate::semantics::{InverseVpm, MrsRule, SemanticInterface, ValueId};
use crate::tables::Restrictor;
use crate::tokens::LatticeRules;

record! {
    /// Finds entries by what they say.
    pub struct SemanticIndex {
        /// The normalized predicates, and the constants after a `"`.
        pub keys: Names,
        /// For each key, the entries whose first relation has it: as its constant, or else as its predicate.
        pub entries: Rows,
        /// For each entry, the keys of its relations' predicates.
        pub predicates: Rows,
        /// The keys that are types, which have relatives in a grammar without a SEM-I.
        pub types: Vec<(u32, TypeId)>,
        /// The entries that may stand for a relation with any constant.
        pub generics: Vec<EntryId>,
    }
}

impl SemanticIndex {
    pub fn key_of_constant(constant: &str) -> String {
        format!("\"{constant}")
    }
}

record! {
    pub struct RuleSemantics {
        /// The keys of the predicates of the relations that it adds.
        pub predicates: Vec<u32>,
        pub is_ignored: bool,
        /// Whether its mother has the very node that holds its only daughter's semantics, as `LOCAL` does.
        pub passes_on_local: bool,
    }
}

record! {
    /// Lets an entry without relations into the chart, where its rule matches.
    pub struct Trigger {
        pub rule: MrsRule,
        pub entry: EntryId,
        /// The cells of a tuple, if the rule constrains the entry: what it says of it, and each of `variables`.
        pub constraint: Words,
        pub variables: Vec<ValueId>,
    }
}

record! {
    pub struct GenerationTables {
        pub inverse_vpm: InverseVpm,
        pub interface: Option<SemanticInterface>,
        pub fixups: Vec<MrsRule>,
        /// Where a variable has the constant that tells it from the others, as in `INSTLOC`.
        pub skolem_feature: Option<FeatureId>,
        /// The lists of the relations of an entry, and of those that a rule adds.
        pub entry_relations: Vec<FeatureId>,
        pub rule_relations: Vec<FeatureId>,
        /// Hides the lists of relations and handle constraints, whose order is all that tells many trees apart.
        pub restrictor: Restrictor,
        pub index: SemanticIndex,
        pub rules: IndexVec<RuleId, RuleSemantics>,
        /// They are normalized as predicates are.
        pub strings_of_types_and_rules: Names,
        pub triggers: Vec<Trigger>,
        /// The names of the roots. With none, those for parsing serve.
        pub roots: Vec<String>,
        /// The post-generation mapping.
        pub mapping: LatticeRules,
        /// The letters that the grammar's files write as a base and its accents, and so do its sentences.
        pub decomposed_letters: String,
    }
}
