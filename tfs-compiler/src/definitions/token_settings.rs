//! What a DELPH-IN grammar says about its tokens, before its types and features have numbers.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Repp, Tagger};
use tfs_runtime::internal::Span;

/// A path that a setting names.
#[derive(Clone, Default, Debug)]
pub struct PathSetting {
    pub features: Vec<String>,
    pub span: Span,
}

/// The type of tokens and the paths of their parts.
#[derive(Debug)]
pub struct LayoutSettings {
    pub ty: (String, Span),
    pub form: PathSetting,
    pub from: Option<PathSetting>,
    pub to: Option<PathSetting>,
    pub id: Option<PathSetting>,
    pub tags: Option<PathSetting>,
    pub probabilities: Option<PathSetting>,
    /// The names that the type of the empty list may have.
    pub null_types: Vec<String>,
}

/// Where a mapping rule has its parts.
#[derive(Default, Debug)]
pub struct MappingPaths {
    pub input: Vec<String>,
    pub context: Vec<String>,
    pub output: Vec<String>,
    pub position: Vec<String>,
}

#[derive(Default, Debug)]
pub struct TokenSettings {
    pub repp: Repp,
    pub tagger: Option<Tagger>,
    /// Present if `token-mapping` is switched on.
    pub layout: Option<LayoutSettings>,
    pub mapping_paths: MappingPaths,
    /// The regular expressions of the TDL files, without `^` and `$`, by the positions where they start. Their forms
    /// are the type `string`.
    pub expressions: FxHashMap<u32, String>,
}
