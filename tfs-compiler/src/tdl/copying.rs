//! Copies all the files of a grammar: those that the compiler has read, and those that a later release may want to.

use std::path::{Path, PathBuf};

use tfs_runtime::internal::Span;
use xxhash_rust::xxh3::xxh3_128;

use super::config::Config;
use super::files::included;
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, read_bytes};
use crate::stored::{StoredFiles, stored_name};

/// `sources` are those from which the grammar has just been compiled.
pub fn copy_files(configuration: &Path, sources: &Sources) -> Result<StoredFiles, String> {
    let mut stored = StoredFiles { configuration: stored_name(configuration), ..StoredFiles::default() };
    for (path, digest) in &sources.dependencies {
        let Some(digest) = digest else { continue };
        let bytes = read_bytes(path).map_err(|why| format!("cannot read {}: {why}", path.display()))?;
        if xxh3_128(&bytes) != *digest {
            return Err(format!("{} has changed while the grammar was compiled", path.display()));
        }
        if stored.get(path).is_some_and(|namesake| namesake != bytes) {
            return Err(format!("by a symbolic link, {} is not {}", path.display(), stored_name(path)));
        }
        stored.files.insert(stored_name(path), bytes);
    }
    let mut pending = named_by_settings(configuration);
    while let Some(path) = pending.pop() {
        if stored.get(&path).is_none()
            && path.is_file()
            && let Ok(bytes) = read_bytes(&path)
        {
            pending.extend(includes(&path, &String::from_utf8_lossy(&bytes)));
            stored.files.insert(stored_name(&path), bytes);
        }
    }
    Ok(stored)
}

/// Each value of each setting, as if it were a path.
fn named_by_settings(configuration: &Path) -> Vec<PathBuf> {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let text = sources.load(configuration, Span::default(), &mut diagnostics);
    let config = text.and_then(|text| Config::read(&text, configuration, &mut sources, &mut diagnostics));
    config.map(|config| config.all_files().collect()).unwrap_or_default()
}

/// The files that a text of unknown syntax seems to include.
fn includes(path: &Path, text: &str) -> Vec<PathBuf> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let name_at = |rest| Some(str::trim_start(rest).strip_prefix('"')?.split_once('"')?.0);
    let names = text.split(":include").skip(1).filter_map(name_at);
    names.map(|name| included(folder, name, &mut Sources::default())).collect()
}
