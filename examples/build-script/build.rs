//! Compiles each grammar in `grammars/` to Rust.

fn main() -> Result<(), tfs_compiler::Error> {
    tfs_compiler::build("grammars")
}
