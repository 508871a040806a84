//! Compiles the grammar that `TFS_BENCH_CASES` names, which must be called `cases.tfs`.

fn main() -> Result<(), tfs_compiler::Error> {
    println!("cargo:rerun-if-env-changed=TFS_BENCH_CASES");
    let grammar =
        std::env::var("TFS_BENCH_CASES").unwrap_or_else(|_| format!("{}/lilfes/cases.tfs", env!("CARGO_MANIFEST_DIR")));
    println!("cargo:rustc-env=TFS_BENCH_CASES={grammar}");
    tfs_compiler::build(grammar)
}
