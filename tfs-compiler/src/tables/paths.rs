//! Paths that a grammar's settings give by name.

use tfs_runtime::internal::{FeatureId, Signature};

/// The features of a path, unless the grammar lacks one of them.
pub fn path(signature: &Signature, names: &[impl AsRef<str>]) -> Option<Vec<FeatureId>> {
    names.iter().map(|name| signature.features.find(name.as_ref())).collect()
}
