//! What a DELPH-IN grammar's configuration says about its words and its MRSs, by name. A path is a list of features.

use super::Instance;

pub type Path = Vec<String>;

#[derive(Default, Debug)]
pub struct WordSettings {
    /// Where an entry takes its list of tokens, and the last of them.
    pub tokens_path: Path,
    pub last_token_path: Path,
    /// The types that the end of a list may have, of which the first that exists counts.
    pub null_types: [String; 2],
    pub generics_overwrite_orth: bool,
    /// A word that has the first path needs one with a consistent type at the second.
    pub dependencies: Vec<[Path; 2]>,
    pub checks_dependencies_first: bool,
}

#[derive(Default, Debug)]
pub struct MrsSettings {
    pub content_path: Path,
    pub hook_path: Path,
    pub relations_path: Path,
    pub hcons_path: Path,
    pub icons: Option<IconsSettings>,
    pub variable_type: String,
    pub handle_sort: String,
    pub skolem_feature: String,
    pub deleted_roles: Vec<String>,
    pub has_characters: bool,
    pub invents_top: bool,
    /// The relation between an invented top and the local top, if there is one.
    pub top_relation: Option<String>,
    pub normalizes_predicates: bool,
    pub bridges_qeq: bool,
    pub vpm: Option<VpmText>,
    /// A reading that unifies with it needs no idiom rule. Without it, none does.
    pub non_idiom_root: Option<Instance>,
    /// What ACE's names for added types depend on: its partitions of the hierarchy, and the number that it starts at.
    pub partitions: Vec<Vec<Box<str>>>,
    pub first_glb_number: usize,
}

#[derive(Debug)]
pub struct IconsSettings {
    pub path: Path,
    /// The names that the two features may have, of which the first that exists counts.
    pub left: [String; 2],
    pub right: [String; 2],
}

/// A variable property mapping as it is written.
#[derive(Clone, Default, Debug)]
pub struct VpmText {
    pub sorts: Vec<VpmLine>,
    pub sections: Vec<VpmSection>,
}

#[derive(Clone, Debug)]
pub struct VpmSection {
    pub paths: Vec<Path>,
    pub properties: Vec<String>,
    pub lines: Vec<VpmLine>,
}

/// A value is a name, `*` for any, `!` for none, or `[t]` for none on a variable of that type.
#[derive(Clone, Debug)]
pub struct VpmLine {
    pub internal: Vec<String>,
    pub external: Vec<String>,
    pub applies_forward: bool,
    pub applies_backward: bool,
    /// Whether a value must be the type itself, and no subtype.
    pub is_exact: bool,
}

#[derive(Default, Debug)]
pub struct GenerationSettings {
    pub entry_relations_path: Vec<String>,
    pub rule_relations_path: Vec<String>,
    pub roots: Vec<String>,
    /// The entries that may stand for a relation with any constant.
    pub generics: Vec<super::Named>,
    /// The entries and rules that are never generated.
    pub ignored: rustc_hash::FxHashSet<String>,
    pub interface: Option<tfs_parser::internal::SemanticInterface>,
    /// Each with the positions of the output relations that are copies.
    pub fixups: Vec<(Instance, Vec<u32>)>,
    pub decomposed_letters: String,
}

impl GenerationSettings {
    pub fn is_generic(&self, entry: &str) -> bool {
        self.generics.iter().any(|generic| *generic.name == *entry)
    }
}
