//! The laws of unification on random signatures, in the interpreter.

use tfs_compiler::internal::{Interpreter, Options};
use tfs_tests::compile_with;
use tfs_tests::laws::Laws;
use tfs_tests::model::{Grammar, Random};

fn check(options: &Options, law: impl Fn(&mut Laws<Interpreter>, &mut Random) -> Option<bool>) {
    let mut successes = 0;
    for seed in 0..60 {
        let random = &mut Random::new(seed, &[]);
        let model = Grammar::random(random, 3 + seed as usize % 8, 8);
        let compiled = compile_with(&model.text(), options);
        let mut laws = Laws::new(Interpreter(&compiled), &model);
        successes += (0..60).filter(|_| law(&mut laws, random) == Some(true)).count();
    }
    assert!(successes > 600, "only {successes} of 3600 cases unified");
}

macro_rules! laws {
    ($($law:ident),*) => {$(
        #[test]
        fn $law() {
            check(&Options::default(), |laws, random| laws.$law(random));
        }
    )*};
}

laws!(
    programs_follow_the_definitions,
    unification_is_commutative,
    unification_is_associative,
    unification_is_idempotent,
    a_result_is_subsumed_by_both_arguments,
    rollback_restores_the_arguments,
    a_printed_term_reads_back
);

#[test]
fn the_papers_own_code_follows_the_definitions() {
    for loops in [false, true] {
        let options = Options { unoptimized: Some(loops), ..Options::default() };
        check(&options, |laws, random| laws.programs_follow_the_definitions(random));
    }
}
