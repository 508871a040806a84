//! AVMs as linguists write them.

use crate::{load, term};

const GRAMMAR: &str = "
    bot sub [list, sign, case, 'New York', queue].
    sign sub [noun] intro [phon:list, 'CASE':case].
    noun intro [args:list].
    case sub [nom, acc].
    queue intro ['LIST':list, 'LAST':list].";

fn avm(text: &str) -> String {
    term(&load(GRAMMAR), text).avm().to_string()
}

#[test]
fn features_are_in_the_order_of_their_definition_and_without_quotes() {
    assert_eq!(
        avm("(args:[], 'CASE':nom, phon:['New York', \"a\"])"),
        "noun\n│ phon: < New York, \"a\" >\n│ CASE: nom\n│ args: < >"
    );
}

#[test]
fn what_repeats_a_constraint_is_folded_away_but_sharing_is_not() {
    assert_eq!(avm("noun"), "noun");
    assert_eq!(avm("(noun, 'CASE':acc)"), "noun\n│ CASE: acc");
    assert_eq!(avm("(phon:X, args:X)"), "noun\n│ phon: [1] list\n│ args: [1]");
    assert_eq!(avm("[(sign, 'CASE':X), X]"), "<\n│ sign\n│ │ CASE: [1] case\n│ [1]\n>");
}

#[test]
fn lists_may_be_open_shared_cyclic_or_difference_lists() {
    assert_eq!(avm("[nom|_]"), "< nom, ... >");
    assert_eq!(avm("(X, [nom, acc|X])"), "[1] < nom, acc . [1] >");
    assert_eq!(avm("('LIST':[nom, acc|T], 'LAST':T)"), "<! nom, acc !>");
    assert_eq!(avm("('LIST':T, 'LAST':T)"), "<! !>");
    assert_eq!(avm("('LIST':(X, [nom|X]))"), "queue\n│ LIST: [1] < nom . [1] >");
    assert_eq!(avm("{nom | 'New York'}"), "{ nom | New York }");
}
