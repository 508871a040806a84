//! `tfs build`: makes a small crate of the generated Rust and the embedded sources, and has Cargo compile it.
//!
//! The sources and what Cargo makes of them stay in a cache, so only the first build compiles the dependencies.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs, io};

use tfs_compiler::internal::{Compiled, write_rust};

include!(concat!(env!("OUT_DIR"), "/sources.rs"));

/// Each embedded crate, and the rest of its manifest.
const CRATES: [(&str, &str); 3] = [
    ("tfs-runtime", "rustc-hash = '2'\nunicode-normalization = '0.1'"),
    (
        "tfs-parser",
        "fancy-regex = '0.21'\nrustc-hash = '2'\ntfs-runtime.path = '../tfs-runtime'\n[features]\ndefault = ['repp']\nrepp = []",
    ),
    (
        "tfs-cli",
        "clap = { version = '4', features = ['derive'] }\nencoding_rs = '0.8'\nencoding_rs_io = '0.1'\nindicatif = '0.18'\n\
         serde_json = '1'\ntfs-parser.path = '../tfs-parser'\ntfs-runtime.path = '../tfs-runtime'",
    ),
];

const EXECUTABLE_MANIFEST: &str = "\
tfs-cli.path = '../tfs-cli'
tfs-parser.path = '../tfs-parser'
tfs-runtime.path = '../tfs-runtime'
[profile.release]
panic = 'abort'
strip = true
[workspace]";

fn manifest(name: &str, rest: &str) -> String {
    format!(
        "[package]\nname = '{name}'\nversion = '{}'\nedition = '2024'\n[dependencies]\n{rest}\n",
        env!("CARGO_PKG_VERSION")
    )
}

pub fn build(compiled: &Compiled, output: &Path) -> Result<(), String> {
    let cannot_write = |path: &Path, why: io::Error| format!("cannot write {}: {why}", path.display());
    cargo(Path::new("."), &["--version"])?;
    // The draft is made first, so that a bad path is reported before the long part.
    let draft = tfs_cli::draft_of(output);
    let is_file = if output.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(()) };
    is_file
        .and_then(|()| fs::write(&draft, ""))
        .and_then(|()| fs::remove_file(&draft))
        .map_err(|why| cannot_write(output, why))?;
    let (cache, target) = (cache_folder().join(format!("{SOURCES_HASH:016x}")), cache_folder().join("target"));
    let started = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    let name = format!("grammar_{}_{:09}", std::process::id(), started.subsec_nanos());
    let package = cache.join(&name);
    let written = unpack(&cache).and_then(|()| write_package(compiled, &package, &name));
    let result =
        written.map_err(|why| cannot_write(&cache, why) + "; TFS_CACHE_DIR names another folder").and_then(|()| {
            let executable = compile(&package, &target)?;
            fs::copy(executable, &draft)
                .and_then(|_| fs::rename(&draft, output))
                .map_err(|why| cannot_write(output, why))
        });
    _ = fs::remove_file(&draft);
    _ = fs::remove_dir_all(&package);
    remove_products(&target, &name, 4);
    result
}

pub fn cache_folder() -> PathBuf {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = variable("XDG_CACHE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(env::home_dir()?.join(".cache")));
    let folder = variable("TFS_CACHE_DIR").unwrap_or_else(|| shared.unwrap_or_else(env::temp_dir).join("tfs"));
    std::path::absolute(&folder).unwrap_or(folder)
}

/// Writes the embedded crates, all at once so that builds may run side by side.
fn unpack(cache: &Path) -> io::Result<()> {
    if cache.is_dir() {
        return Ok(());
    }
    tfs_cli::tell("The first build also compiles the libraries that all later builds share.\n");
    let draft = tfs_cli::draft_of(cache);
    for (name, bytes) in SOURCES {
        let path = draft.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&draft))?;
        fs::write(path, bytes)?;
    }
    for (name, rest) in CRATES {
        fs::write(draft.join(name).join("Cargo.toml"), manifest(name, rest))?;
    }
    fs::rename(&draft, cache).or_else(|error| if cache.is_dir() { fs::remove_dir_all(&draft) } else { Err(error) })
}

fn write_package(compiled: &Compiled, package: &Path, name: &str) -> io::Result<()> {
    fs::create_dir_all(package.join("src"))?;
    fs::write(package.join("Cargo.toml"), manifest(name, EXECUTABLE_MANIFEST))?;
    for (_, lock) in SOURCES.iter().filter(|(name, _)| *name == "Cargo.lock") {
        fs::write(package.join("Cargo.lock"), lock)?;
    }
    write_rust(compiled, &package.join("src"), "grammar")?;
    let entry = if compiled.tables.has_words() { "main_with_lexicon" } else { "main_without_lexicon" };
    let main = format!(
        "#![forbid(unsafe_code)]\nmod grammar;\nfn main() -> std::process::ExitCode {{ tfs_cli::{entry}(grammar::Grammar) }}\n"
    );
    fs::write(package.join("src/main.rs"), main)
}

fn cargo(folder: &Path, arguments: &[&str]) -> Result<Output, String> {
    let program = env::var_os("CARGO").unwrap_or_else(|| "cargo".into());
    Command::new(&program).args(arguments).current_dir(folder).output().map_err(|why| {
        format!(
            "`tfs build` needs Rust's `cargo`, and cannot run `{}`: {why}\n\
             Install Rust {} or later. `tfs run` and `tfs parse` work without it.",
            program.to_string_lossy(),
            env!("CARGO_PKG_RUST_VERSION")
        )
    })
}

/// Returns the path of the executable.
fn compile(package: &Path, target: &Path) -> Result<PathBuf, String> {
    let target = target.to_string_lossy();
    let mut arguments = vec!["build", "--release", "--message-format=json-render-diagnostics", "--target-dir", &target];
    // The network is only for what installing tfs has not downloaded already.
    arguments.extend(cargo(package, &["tree", "--offline"])?.status.success().then_some("--offline"));
    let built = cargo(package, &arguments)?;
    let messages = String::from_utf8_lossy(&built.stdout);
    let executable =
        |line: &str| Some(PathBuf::from(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?));
    let executable = messages.lines().rev().find_map(executable).filter(|_| built.status.success());
    executable
        .ok_or_else(|| format!("cargo could not build the executable:\n{}", String::from_utf8_lossy(&built.stderr)))
}

/// Removes what Cargo has made for one grammar, so that the cache does not grow.
fn remove_products(folder: &Path, name: &str, depth: usize) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(name) {
            _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
        } else if depth > 1 {
            remove_products(&entry.path(), name, depth - 1);
        }
    }
}
