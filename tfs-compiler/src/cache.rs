//! Keeps compiled DELPH-IN grammars, so that an unchanged one is not compiled again.
//!
//! An entry is named by all that decides a compilation but the files' contents, and lists those files with their
//! digests. It is no stored format: only the executable that wrote it looks for it, and it may be deleted at any time.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use tfs_parser::internal::Image;
use xxhash_rust::xxh3::xxh3_128;

use crate::compiled::Compiled;
use crate::source::{Digest, Sources, is_unchanged};

/// The entries that were used longest ago go once all take more than this.
const MAX_BYTES: u64 = 1 << 30;
/// A draft that is this old belongs to no running process.
const MAX_DRAFT_AGE: Duration = Duration::from_secs(3600);

/// The place of one grammar in the cache.
pub struct CacheEntry(PathBuf);

impl CacheEntry {
    /// `options` has all that changes the compiled grammar or its warnings, beside its files.
    pub fn new(folder: &Path, grammar: &Path, options: &str) -> Option<CacheEntry> {
        let executable = std::env::current_exe().and_then(fs::metadata).ok()?;
        let version = (env!("CARGO_PKG_VERSION"), executable.len(), executable.modified().ok()?);
        let key = format!("{version:?} {:?} {grammar:?} {options}", std::env::current_dir().ok()?);
        Some(CacheEntry(folder.join(format!("{:032x}.grammar", xxh3_128(key.as_bytes())))))
    }

    /// The grammar, as far as the interpreter needs it, and its warnings, unless the entry is absent, damaged or stale.
    pub fn load(&self) -> Option<(Compiled, String)> {
        let bytes = fs::read(&self.0).ok()?;
        let (body, checksum) = bytes.split_last_chunk()?;
        if xxh3_128(body) != Digest::from_le_bytes(*checksum) {
            return None;
        }
        // The tables are used where they lie, for as long as the process runs.
        let image = &mut &*bytes.leak();
        let dependencies: Vec<(String, Option<[u8; 16]>)> = Image::read(image);
        if !dependencies.iter().all(|(path, digest)| is_unchanged(Path::new(path), digest.map(Digest::from_le_bytes))) {
            return None;
        }
        _ = File::open(&self.0).and_then(|file| file.set_modified(SystemTime::now()));
        let warnings = String::read(image);
        Some((Compiled::from_bytes(image), warnings))
    }

    /// Writes the entry whole or not at all. A cache that cannot be written only costs time, so that is no error.
    pub fn store(&self, compiled: &Compiled, sources: &Sources, warnings: &str) -> Option<()> {
        let dependency = |(path, digest): &(PathBuf, Option<Digest>)| {
            Some((path.to_str()?.to_owned(), digest.map(Digest::to_le_bytes)))
        };
        let mut image = Vec::new();
        sources.dependencies.iter().map(dependency).collect::<Option<Vec<_>>>()?.write(&mut image);
        warnings.to_owned().write(&mut image);
        image.extend(compiled.to_bytes());
        image.extend(xxh3_128(&image).to_le_bytes());

        let folder = self.0.parent()?;
        let draft = self.0.with_extension(format!("{}.draft", std::process::id()));
        let written = fs::create_dir_all(folder)
            .and_then(|()| fs::write(&draft, image))
            .and_then(|()| fs::rename(&draft, &self.0));
        _ = fs::remove_file(&draft);
        evict(folder, MAX_BYTES);
        written.ok()
    }
}

/// Removes old drafts, and the least recently used entries beyond `most` bytes.
pub fn evict(folder: &Path, most: u64) {
    let mut entries = Vec::new();
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let Ok((used, size)) = fs::metadata(&path).and_then(|file| Ok((file.modified()?, file.len()))) else {
            continue;
        };
        match path.extension().and_then(|extension| extension.to_str()) {
            Some("grammar") => entries.push((used, size, path)),
            Some("draft") if used.elapsed().is_ok_and(|age| age > MAX_DRAFT_AGE) => _ = fs::remove_file(path),
            _ => {}
        }
    }
    entries.sort_unstable();
    let mut kept = 0;
    for (_, size, path) in entries.iter().rev() {
        kept += size;
        if kept > most {
            _ = fs::remove_file(path);
        }
    }
}
