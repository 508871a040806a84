//! Copies of the files of a DELPH-IN grammar, from which it can be compiled when its folder is gone.
//!
//! The compiler reads them from memory, so their paths are only names, and nothing is ever written to one.

use std::collections::BTreeMap;
use std::path::{Component, Path};

/// A grammar's files, under the paths that they had when they were copied.
#[derive(Clone, Default, Debug)]
pub struct StoredFiles {
    /// The name of the configuration.
    pub configuration: String,
    pub files: BTreeMap<String, Vec<u8>>,
}

impl StoredFiles {
    pub fn get(&self, path: &Path) -> Option<&[u8]> {
        self.files.get(&stored_name(path)).map(Vec::as_slice)
    }
}

/// A path with `/` between its parts, without `.`, and with `..` only at its start.
pub fn stored_name(path: &Path) -> String {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    let text = |part: &Component| match part {
        Component::RootDir => String::new(),
        _ => part.as_os_str().to_string_lossy().into_owned(),
    };
    Vec::from_iter(parts.iter().map(text)).join("/")
}
