//! Minimal Recursion Semantics: reading it off a structure, and writing it as SimpleMRS.

mod extract;
mod mrs;
mod vpm;

pub use extract::{Semantics, extract};
pub use mrs::{Argument, Constraint, Mrs, Predication, Variable};
pub use vpm::{Mapping, MappingRule, Vpm};

use tfs_runtime::internal::View;

/// The value at a path, if the structure has it.
fn at<'t>(node: View<'t>, path: &[impl AsRef<str>]) -> Option<View<'t>> {
    path.iter().try_fold(node, |node, feature| node.named(feature.as_ref()))
}
