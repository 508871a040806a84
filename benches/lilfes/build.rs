//! Compiles the grammars that `TFS_BENCH_CASES` and `TFS_BENCH_CLAUSES` name, which must be called `cases.tfs` and
//! `clauses.tfs`.

fn main() -> Result<(), tfs_compiler::Error> {
    for (variable, name) in [("TFS_BENCH_CASES", "cases"), ("TFS_BENCH_CLAUSES", "clauses")] {
        println!("cargo:rerun-if-env-changed={variable}");
        let own = format!("{}/lilfes/{name}.tfs", env!("CARGO_MANIFEST_DIR"));
        let grammar = std::env::var(variable).unwrap_or(own);
        println!("cargo:rustc-env={variable}={grammar}");
        tfs_compiler::build(grammar)?;
    }
    Ok(())
}
