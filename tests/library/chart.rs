//! What the parser's short cuts for DELPH-IN grammars must not change, on small grammars.

use tfs_compiler::internal::Interpreter;
use tfs_parser::Parser;

use crate::support::{Tdl, assert_has, count, messages_of, trees};

const TYPES: &str = "v := *top*. x := v. y := v. z := v. box := *top* & [ A *top*, B *top* ].";
const WORDS: &str = "a := sign & [ STEM < \"a\" >, CAT x ]. b := sign & [ STEM < \"b\" >, CAT z ].";
const PAIR: &str = "pair := sign & [ CAT box, ARGS < [ CAT v ], [ CAT v ] > ].";

#[test]
fn a_cycle_of_lexical_rules_is_not_unrolled() {
    let lexical_rules = "there := sign & [ STEM #1, CAT y, ARGS < [ STEM #1, CAT x ] > ].
                         back := sign & [ STEM #1, CAT x, ARGS < [ STEM #1, CAT y ] > ].";
    let compiled = Tdl { types: TYPES, entries: WORDS, rules: PAIR, lexical_rules, ..Tdl::default() }.compile();
    assert_eq!(trees(&compiled, "a"), ["(back (there a))", "(there a)", "a"]);
    assert_eq!(["a b", "b a", "a a"].map(|sentence| count(&compiled, sentence)), [Ok(3), Ok(3), Ok(9)]);
}

#[test]
fn a_cycle_of_affixes_ends_at_their_limit() {
    let lexical_rules = "long := %suffix (a aa) sign & [ CAT y, ARGS < [ CAT x ] > ].
                         short := %suffix (aa a) sign & [ CAT x, ARGS < [ CAT y ] > ].";
    let config = "ortho-max-rules := 4.";
    let compiled = Tdl { config, types: TYPES, entries: WORDS, lexical_rules, ..Tdl::default() }.compile();
    assert_eq!(trees(&compiled, "a"), ["(short (long a))", "a"]);
    assert_eq!(trees(&compiled, "aa"), ["(long (short (long a)))", "(long a)"]);
}

#[test]
fn a_word_with_countless_derivations_is_packed() {
    let types = TYPES.to_owned() + &String::from_iter((0..=40).map(|level| format!("l{level} := v.")));
    let step = |(level, name)| {
        format!("{name}{level} := sign & [ STEM #1, CAT l{}, ARGS < [ STEM #1, CAT l{level} ] > ].", level + 1)
    };
    let lexical_rules = &String::from_iter((0..40).flat_map(|level| [(level, "p"), (level, "q")]).map(step));
    let entries = "a := sign & [ STEM < \"a\" >, CAT l0 ].";
    let compiled = Tdl { types: &types, entries, lexical_rules, ..Tdl::default() }.compile();
    assert_eq!(count(&compiled, "a"), Ok((1 << 41) - 1));
}

#[test]
fn many_homographs_are_told_apart_by_what_the_restrictor_hides() {
    let rules = "agree := sign & [ CAT v, ARGS < [ CAT.A #1 ], [ CAT.A #1 ] > ].";
    for each in [1, 16, 17, 40] {
        let entry = |index: usize| format!("a{index} := sign & [ STEM < \"a\" >, CAT.A {} ].", ["x", "y"][index % 2]);
        let entries = &String::from_iter((0..2 * each).map(entry));
        let config = "parsing-packing-restrictor := A.";
        let compiled = Tdl { config, types: TYPES, entries, rules, ..Tdl::default() }.compile();
        assert_eq!(count(&compiled, "a a"), Ok(2 * (each * each) as u128));
    }
}

#[test]
fn a_cyclic_entry_has_no_reading() {
    let entries = &format!("{WORDS} tied := sign & [ STEM < \"a\" >, CAT #1 & [ A #1 ] ].");
    let outcome = Tdl { types: TYPES, entries, ..Tdl::default() }.outcome();
    assert_has(&messages_of(&outcome), &["`tied` is cyclic"]);
    assert_eq!(trees(&outcome.compiled.unwrap(), "a"), ["a"]);
}

#[test]
fn a_reading_has_its_first_root_wherever_the_filter_keeps_the_roots() {
    let instances = "of-y := sign & [ CAT y ]. left-x := sign & [ CAT box & [ A x ] ]. of-box := sign & [ CAT box ].
                     of-x := sign & [ CAT x ].";
    // The roots follow the rules, in sets of 256.
    for idle in [0, 253, 255] {
        let idle = (0..idle).map(|index| format!("r{index} := sign & [ CAT y, ARGS < [ CAT y ] > ]."));
        let rules = &(String::from_iter(idle) + "pair := sign & [ CAT.A #1, ARGS < [ CAT #1 & v ], [ CAT v ] > ].");
        let config = "parsing-roots := of-y left-x of-box of-x.";
        let compiled = Tdl { config, types: TYPES, entries: WORDS, rules, instances, ..Tdl::default() }.compile();
        let mut parser = Parser::new(Interpreter(&compiled));
        let roots = ["a", "b", "a b", "b a"].map(|sentence| {
            let derivations = Vec::from_iter(parser.parse(sentence).unwrap().readings().map(|it| it.derivation()));
            String::from_iter(derivations.iter().filter_map(|derivation| derivation.split(' ').next()))
        });
        assert_eq!(roots, ["(of-x", "", "(left-x", "(of-box"]);
    }
}

#[test]
fn a_value_that_was_shared_with_a_deleted_daughter_is_still_there() {
    let types = format!("{TYPES} passing := sign & [ CAT #1, ARGS < [ CAT #1 & box ] > ].");
    let entries = "a := sign & [ STEM < \"a\" >, CAT.A x ]. b := sign & [ STEM < \"b\" >, CAT.A y ].";
    let rules = "top := sign & [ CAT #1, ARGS < passing & [ STEM < >, ARGS.FIRST.CAT.A #1 & x ] > ].";
    let lexical_rules = "pass := passing & [ ARGS < [ STEM < string > ] >, STEM < > ].";
    let config = "parsing-roots := of-v.";
    let instances = "of-v := sign & [ CAT v ].";
    let compiled = Tdl { config, types: &types, entries, rules, lexical_rules, instances, ..Tdl::default() }.compile();
    assert_eq!([trees(&compiled, "a"), trees(&compiled, "b")], [vec!["(top (pass a))"], vec![]]);
}
