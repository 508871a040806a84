//! From text to words in a DELPH-IN grammar: REPP, affixes, irregular forms and entries of several words.

use tfs_parser::Error;

use crate::support::{Tdl, assert_has, count, messages_of, trees};

const STAGES: &str = "stage := *top*. stem := stage. inner := stage. outer := stage.
    first := sign & [ CAT inner, ARGS < [ CAT stem ] > ]. second := sign & [ CAT outer, ARGS < [ CAT inner ] > ].";

fn entries(stems: &[&str]) -> String {
    stems
        .iter()
        .map(|stem| {
            format!(
                "{} := sign & [ CAT stem, STEM < \"{}\" > ].\n",
                stem.replace(' ', "_"),
                stem.replace(' ', "\", \"")
            )
        })
        .collect()
}

#[track_caller]
fn check(grammar: Tdl, stems: &[&str], cases: &[(&str, &str)]) {
    let compiled = Tdl { types: STAGES, entries: &entries(stems), ..grammar }.compile();
    for (word, expected) in cases {
        let found = count(&compiled, word).map_or_else(|_| "unknown".to_owned(), |_| trees(&compiled, word).join(" "));
        assert_eq!(found, *expected, "{word}");
    }
}

#[test]
fn letter_sets_bind_and_wild_cards_do_not() {
    let lexical_rules = r"
        past := %suffix (* ed) (e ed) (!v!c !v!c!ced) first.
        odd := %prefix (?v ?v?v-) first.
        signs := %suffix (* \!;\)) first.
        %(letter-set (!c bgpt)) %(letter-set (!v aeiou)) %(wild-card (?v aei))";
    let cases = [
        ("walked", "(past walk)"),
        ("baked", "(past bake)"),
        ("stopped", "(past stop)"),
        ("stopted", "unknown"),
        ("ei-t", "(odd at)"),
        ("walk!;)", "(signs walk)"),
    ];
    check(Tdl { lexical_rules, ..Tdl::default() }, &["walk", "bake", "stop", "at"], &cases);
}

#[test]
fn rules_chain_in_the_order_of_their_affixes_whatever_the_case() {
    let lexical_rules =
        "a := %suffix (* -A) first. b := %suffix (* -b) second. c := %prefix (* Ü) second. silent := first.";
    let cases = [
        ("x-a-B", "(b (a x))"),
        ("X-b-a", ""),
        ("üx-a", "(c (a x))"),
        ("x-b", "(b (silent x))"),
        ("x", "(silent x) x"),
    ];
    check(Tdl { lexical_rules, ..Tdl::default() }, &["X"], &cases);
}

#[test]
fn a_tree_that_two_spellings_give_counts_once() {
    let lexical_rules = "a := %suffix (* s) (* es) first. b := %suffix (* x) (s esx) second.";
    check(Tdl { lexical_rules, ..Tdl::default() }, &["w"], &[("wesx", "(b (a w))")]);
}

#[test]
fn an_irregular_form_blocks_the_regular_one() {
    let grammar = Tdl {
        config: "irregular-forms := irregs.tab.",
        lexical_rules: "plural := %suffix (* s) first. own := %suffix (* 's) second.",
        files: &[("irregs.tab", "\"\n; comment\nMice PLURAL mouse\nsheep PLURAL sheep\n\"")],
        ..Tdl::default()
    };
    check(
        grammar,
        &["mouse", "sheep"],
        &[("mice's", "(own (plural mouse))"), ("mouses", "unknown"), ("sheep", "(plural sheep) sheep")],
    );
    let outcome = Tdl { types: STAGES, files: &[("irregs.tab", "a b\nwent PAST go")], ..grammar }.outcome();
    assert_has(&messages_of(&outcome), &["irregs.tab:1:1", "left out"]);
    assert_has(&messages_of(&outcome), &["irregs.tab:2:1", "`PAST` is no lexical rule"]);
}

#[test]
fn an_entry_of_several_words_inflects_on_its_last() {
    let cases = [("Ice creams", "(plural ice_cream)"), ("ices cream", "unknown"), ("cream", "unknown")];
    check(Tdl { lexical_rules: "plural := %suffix (* s) first.", ..Tdl::default() }, &["ice cream"], &cases);
}

#[test]
fn an_entry_of_several_words_takes_prefixes_on_its_first_after_the_suffixes() {
    let lexical_rules = "past := %suffix (* ed) first. again := %prefix (* re) second. early := %prefix (* pre) first.";
    let cases = [
        ("reset it uped", "(again (past set_it_up))"),
        ("preset it up", "(early set_it_up)"),
        ("set it preup", "unknown"),
        ("set preit up", "unknown"),
    ];
    check(Tdl { lexical_rules, ..Tdl::default() }, &["set it up"], &cases);
}

#[test]
fn a_rule_with_only_irregular_forms_leaves_other_stems_as_they_are() {
    let grammar = Tdl {
        config: "irregular-forms := a.tab b.tab. irregular-form-rule-suffix := _rule.",
        lexical_rules: "past_rule := first.",
        files: &[("a.tab", "went PAST go"), ("b.tab", "ran PAST run")],
        ..Tdl::default()
    };
    let cases = [("went", "(past_rule go)"), ("ran", "(past_rule run)"), ("go", "go"), ("put", "(past_rule put) put")];
    check(grammar, &["go", "put", "run"], &cases);
}

#[test]
fn affixes_that_delete_letters_are_undone_only_where_they_can_feed_each_other() {
    let rules = "abcdefgh".chars().map(|c| format!("drop-{c} := %suffix ({c} *) first. "));
    let lexical_rules = &(String::from_iter(rules)
        + "silent := second. last := %suffix (* s) sign & [ CAT *null*, ARGS < [ CAT outer ] > ].");
    let cases = [("sofs", "(last (silent (drop-a sofa)))"), ("zzz", "unknown")];
    check(Tdl { config: "ortho-max-rules := 50.", lexical_rules, ..Tdl::default() }, &["sofa"], &cases);
}

#[test]
fn a_rule_that_feeds_itself_neither_hides_an_unknown_word_nor_repeats_without_a_change() {
    let lexical_rules = "more := %suffix (* s) (e *) sign & [ ARGS < sign > ].";
    let compiled = Tdl { types: STAGES, entries: &entries(&["w"]), lexical_rules, ..Tdl::default() }.compile();
    assert_eq!(count(&compiled, "z"), Err(Error::UnknownWords(vec!["z".to_owned()])));
    let lexical_rules = "same := %suffix (* *) sign & [ ARGS < sign > ].";
    check(Tdl { lexical_rules, ..Tdl::default() }, &["w"], &[("w", "(same w) w")]);
}

#[test]
fn patterns_are_read_as_ace_reads_them() {
    let lexical_rules = "%(letter-set (!p )(]))\n%suffix (!p !p?x)\nask := first.";
    check(Tdl { lexical_rules, ..Tdl::default() }, &["w"], &[("w?x", "unknown")]);
    let entries = "smiley := sign & [ CAT stem, STEM < \":)\" > ].";
    assert_eq!(
        trees(&Tdl { types: STAGES, entries, lexical_rules, ..Tdl::default() }.compile(), ":)?x"),
        ["(ask smiley)"]
    );
}

#[test]
fn a_lexical_rule_takes_no_phrase() {
    let grammar = Tdl { lexical_rules: "lexical := second.", rules: "phrasal := first.", ..Tdl::default() };
    check(grammar, &["w"], &[("w", "(phrasal w) w")]);
}

#[test]
fn an_undefined_letter_set_is_an_error() {
    let messages = Tdl { types: STAGES, lexical_rules: "r := %suffix (!c !cs) first.", ..Tdl::default() }.errors();
    assert_has(&messages, &["lexical.tdl:1:14", "unknown letter-set `!c`"]);
}

/// With no lexicon, every token is an unknown word.
fn tokens(files: &[(&str, &str)], text: &str) -> Vec<String> {
    let config = "preprocessor := \"main.rpp\". preprocessor-modules := on.rpp.";
    match count(&Tdl { config, files, ..Tdl::default() }.compile(), text) {
        Err(Error::UnknownWords(tokens)) => tokens,
        other => panic!("{other:?}"),
    }
}

#[test]
fn repp_rewrites_includes_repeats_and_calls_active_modules() {
    let main = "@version 1\n; comment\n:[ /]+\n<more.rpp\n>on\n>off\n#1\n!([^ ])([][)?]) \t\\1 \\2 \n#\n!$\t \n>1\n";
    let files =
        [("main.rpp", main), ("more.rpp", "!(?<=\\w)n't\t\t not"), ("on.rpp", "!&amp;\t&"), ("off.rpp", "!a\tb")];
    assert_eq!(tokens(&files, "isn't a/b &amp; (c?)]"), ["is", "not", "a", "b", "&", "(c", "?", ")", "]"]);
}

#[test]
fn mistakes_in_a_repp_have_their_lines() {
    for (line, part) in [
        ("!(a\tb", "not valid"),
        ("!no tab", "a tab must stand"),
        (">7", "no group `#7`"),
        ("#1", "never closed"),
        ("#", "no open group"),
    ] {
        let files = [("main.rpp", &*format!(": \n{line}"))];
        assert_has(
            &Tdl { config: "preprocessor := \"main.rpp\".", files: &files, ..Tdl::default() }.errors(),
            &["main.rpp:2:1", part],
        );
    }
}
