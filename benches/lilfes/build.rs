//! Compiles the grammars that `TFS_BENCH_CASES` and `TFS_BENCH_CLAUSES` name, which must be called `cases.tfs` and
//! `clauses.tfs`. The first is also compiled without write mode.

use std::path::Path;

use tfs_compiler::internal::{Options, compile_file, write_rust};

fn grammar(variable: &str, name: &str) -> String {
    println!("cargo:rerun-if-env-changed={variable}");
    let own = format!("{}/lilfes/{name}.tfs", env!("CARGO_MANIFEST_DIR"));
    let grammar = std::env::var(variable).unwrap_or(own);
    println!("cargo:rustc-env={variable}={grammar}");
    grammar
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let cases = grammar("TFS_BENCH_CASES", "cases");
    tfs_compiler::build(&cases)?;
    tfs_compiler::build(grammar("TFS_BENCH_CLAUSES", "clauses"))?;
    let options = Options { without_write_mode: true, ..Options::default() };
    let compiled = compile_file(Path::new(&cases), &options).compiled.expect("it has just been built");
    Ok(write_rust(&compiled, Path::new(&std::env::var("OUT_DIR")?), "read_mode")?)
}
