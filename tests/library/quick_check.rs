//! What the quick check rules out before a rule runs, and what it must let through.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::Limits;
use tfs_parser::internal::{EdgeId, Input, Observer, RuleId, Stages};

use crate::support::{Tdl, count};

const TYPES: &str = "v := *top*. x := v. y := v.
    xs := *list*. xs-cons := xs & *cons* & [ FIRST x, REST xs ].
    ys := *list*. ys-cons := ys & *cons* & [ FIRST y, REST ys ]. nothing := xs & ys & *null*.
    box := *top* & [ A *top*, B *top* ]. tied := box & [ A #1, B #1 ].";
const AGREE: &str = "agree := sign & [ CAT v, ARGS < [ CAT #1 ], [ CAT #1 ] > ].";

/// A grammar of words, each with the value of its `CAT`. It is tuned on each pair of them.
fn grammar(words: &[(&str, &str)], rules: &str) -> Compiled {
    let entry = |(word, value): &(&str, &str)| format!("{word} := sign & [ STEM < \"{word}\" >, CAT {value} ].");
    let entries = &String::from_iter(words.iter().map(entry));
    let sample = &Vec::from_iter(words.iter().flat_map(|(a, _)| words.iter().map(move |(b, _)| format!("{a} {b}"))));
    Tdl { types: TYPES, entries, rules, sample, ..Tdl::default() }.compile()
}

struct Failures(usize);

impl Observer for Failures {
    fn failed(&mut self, _: RuleId, _: &[EdgeId]) -> Result<(), tfs_parser::Error> {
        self.0 += 1;
        Ok(())
    }
}

/// The readings of a sentence, on which no rule may run and fail.
#[track_caller]
fn count_without_failure(compiled: &Compiled, sentence: &str) -> u128 {
    let mut stages = Stages::new(Interpreter(compiled));
    stages.workspace.begin_sentence(Limits::default());
    let mut failures = Failures(0);
    stages.fill(Input::Text(sentence), &mut failures).unwrap();
    assert_eq!(failures.0, 0, "{sentence}");
    count(compiled, sentence).unwrap()
}

#[test]
fn a_list_type_rules_out_elements_that_it_does_not_have() {
    let compiled = grammar(&[("a", "xs"), ("b", "ys"), ("c", "< x, ... >"), ("d", "< y, ... >")], AGREE);
    for (sentence, readings) in [("a c", 1), ("c a", 1), ("a d", 0), ("d a", 0), ("b c", 0), ("d b", 1)] {
        assert_eq!(count_without_failure(&compiled, sentence), readings, "{sentence}");
    }
    assert_eq!(count_without_failure(&compiled, "a b"), 1, "both lists may be empty");
}

#[test]
fn two_values_that_clash_are_never_one() {
    let words = [("a", "[ A x, B y ]"), ("b", "[ A #1 & v, B #1 ]"), ("c", "[ A x, B v ]"), ("d", "[ A v, B y ]")];
    let by_rule = grammar(&words, "tie := sign & [ CAT v, ARGS < [ CAT [ A #1, B #1 ] ], sign > ].");
    assert_eq!(["a a", "b a", "c a"].map(|sentence| count_without_failure(&by_rule, sentence)), [0, 1, 1]);
    let by_neighbour = grammar(&words, AGREE);
    let readings = ["a b", "b a", "b c", "c d", "a a"].map(|sentence| count_without_failure(&by_neighbour, sentence));
    assert_eq!(readings, [0, 0, 1, 1, 1]);
}

#[test]
fn a_forecast_knows_that_a_mother_has_one_value_twice() {
    let rules = format!("{AGREE} twice := sign & [ CAT [ A #1, B #1 ], ARGS < [ CAT #1 & x ] > ].");
    let compiled = grammar(&[("a", "[ A x, B y ]"), ("b", "[ A #1 & v, B #1 ]"), ("c", "x")], &rules);
    assert_eq!(["a b", "c b", "b c"].map(|sentence| count(&compiled, sentence)), [Ok(0), Ok(2), Ok(2)]);
}

#[test]
fn the_quick_check_does_not_count_on_what_the_restrictor_hides() {
    // So many homographs are packed, and one edge then stands for those with `x` and those with `y`.
    let entry = |index: usize| format!("a{index} := sign & [ STEM < \"a\" >, CAT.A {} ].", ["x", "y"][index % 2]);
    let others = "bx := sign & [ STEM < \"b\" >, CAT x ]. by := sign & [ STEM < \"b\" >, CAT y ].";
    let compiled = Tdl {
        config: "parsing-packing-restrictor := A.",
        types: TYPES,
        entries: &(String::from_iter((0..80).map(entry)) + others),
        lexical_rules: "show := sign & [ STEM #1, CAT #2, ARGS < [ STEM #1, CAT tied & [ B #2 & v ] ] > ].",
        rules: "agree := sign & [ CAT v, ARGS < [ CAT #1 & v ], [ CAT #1 ] > ].",
        sample: &["a b", "b b"].map(String::from),
        ..Tdl::default()
    }
    .compile();

    assert_eq!(["a b", "b a"].map(|sentence| count(&compiled, sentence)), [Ok(80), Ok(80)]);
}
