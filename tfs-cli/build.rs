//! Embeds the sources that a native executable is made of, so that `tfs build` needs no checkout and no published crate.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn collect(folder: &Path, name: &str, files: &mut Vec<(String, PathBuf)>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{name}/{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() { collect(&entry.path(), &name, files)? } else { files.push((name, entry.path())) }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut files = Vec::new();
    for (name, folder) in [
        ("tfs-runtime/src", Path::new(tfs_runtime::internal::MANIFEST_DIR).join("src")),
        ("tfs-parser/src", Path::new(tfs_parser::internal::MANIFEST_DIR).join("src")),
        ("tfs-cli/src", own.join("src/shell")),
    ] {
        println!("cargo:rerun-if-changed={}", folder.display());
        collect(&folder, name, &mut files)?;
    }
    // A packaged crate has its own lock file, and a checkout has the workspace's.
    let lock = own.ancestors().take(2).map(|folder| folder.join("Cargo.lock")).find(|lock| lock.is_file());
    files.extend(lock.map(|lock| ("Cargo.lock".to_owned(), lock)));
    files.sort();
    let (mut code, mut hasher) = (String::from("const SOURCES: &[(&str, &[u8])] = &[\n"), DefaultHasher::new());
    for (name, path) in files {
        println!("cargo:rerun-if-changed={}", path.display());
        (&name, fs::read(&path)?).hash(&mut hasher);
        _ = writeln!(code, "    ({name:?}, include_bytes!({path:?})),");
    }
    _ = writeln!(code, "];\nconst SOURCES_HASH: u64 = {};", hasher.finish());
    fs::write(Path::new(&env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR")).join("sources.rs"), code)
}
