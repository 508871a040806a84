//! Each kind of mistake is a compiler error at its own token. `TRYBUILD=overwrite` writes the expected messages anew.

#[test]
fn mistakes_in_the_macro_are_compiler_errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
