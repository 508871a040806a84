//! The fuzzers' checks on a few fixed inputs, and on every way to cut some valid ones short.

use tfs_tests::fuzzing;

use crate::support::{BIRDS, ENGLISH};

#[test]
fn a_text_that_is_cut_short_is_reported_or_works() {
    let prefixes =
        |text: &'static str, step| (0..=text.len()).step_by(step).map(move |length| &text.as_bytes()[..length]);
    prefixes(ENGLISH, 37).for_each(fuzzing::grammar);
    prefixes(BIRDS, 61).for_each(fuzzing::grammar);
    prefixes("(0) [1 (2) ^ u p n v] 1.5 {1} [0 1]\n[1 n \"a\"] -2e3\n", 1).for_each(fuzzing::model);
    prefixes(include_str!("../../examples/grammars/toy/types.tdl"), 37).for_each(fuzzing::tdl);
    prefixes(":[ ]+\n#1\n!([^ ])(?=[]?])\t\\1 \n#\n>1\n>module\n\x0Cà cat?]", 1).for_each(fuzzing::repp);
    prefixes(include_str!("../grammars/dogs.mrs"), 1).for_each(fuzzing::mrs);
    fuzzing::mrs(include_bytes!("../grammars/meanings.mrs"));
    prefixes("[1]a({b([2]d,[2]) | [1]},d1), (l:X ; @m(\"é\")), [hd]==[tl,hd] | p,[],X", 1).for_each(fuzzing::term);
}

#[test]
fn random_choices_agree_with_the_definitions() {
    (0..40u8).for_each(|length| fuzzing::unify(&Vec::from_iter(0..length)));
}
