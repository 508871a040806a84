//! Pins the generated code. After a change that is meant, run the tests with `INSTA_UPDATE=always`.

use tfs_compiler::internal::{Data, generate};
use tfs_tests::compile;

/// The code from `unify_type` on, without the enums and constants before it.
fn code(grammar: &str) -> String {
    let source = generate(&compile(grammar), Data::Beside("grammar")).source();
    source[source.find("    impl Backend for Grammar").unwrap()..].to_owned()
}

const AGREEMENT: &str = "
    bot sub [clause, agr].
    agr sub [sg, pl].
    clause sub [finite, plural] intro [subject:agr, verb:agr].
    finite sub [finite_plural] intro [tense:bot].
    plural sub [finite_plural] intro [subject:pl].
    finite cons subject:X, verb:X.
    rule agree = (finite, verb:[1]agr) => [1].";

#[test]
fn unify_type_matches_on_the_pairs_of_a_small_signature() {
    insta::assert_snapshot!(code(AGREEMENT));
}

#[test]
fn unify_type_matches_on_the_classes_of_a_large_one() {
    let atoms = Vec::from_iter((0..40).map(|atom| format!("a{atom}"))).join(",");
    insta::assert_snapshot!(code(&format!("{AGREEMENT} sg sub [{atoms}].")));
}
