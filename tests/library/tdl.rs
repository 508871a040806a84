//! TDL's constructs, the checks on them, and parsing with DELPH-IN's conventions.

use tfs_compiler::internal::Interpreter;
use tfs_parser::Parser;

use crate::support::{Tdl, answer, assert_has, compile_files, count, messages_of, trees};

const ATOMS: &str = "v := *top*. x := v. y := v. box := *top* & [ A *top*, B *top* ].";

/// The most general structure of the type `t`.
fn expanded(definition: &str) -> String {
    answer(&Tdl { types: &format!("{ATOMS} {definition}"), ..Tdl::default() }.compile(), None, "t").replace('\'', "")
}

#[test]
fn each_kind_of_term() {
    for (definition, term) in [
        ("t := box & [ A #same & x, B #SAME ].", "t([1]x,[1])"),
        ("T := BOX & [ a.b X ].", "t(box(*top*,x),*top*)"),
        ("t := [ A [ ] ] & box.", "t(*top*,*top*)"),
        (r#"t := box & "Old." [ A x ] & "Older.". t :+ "More." [ B y ]. t :+ "Last."."#, "t(x,y)"),
        ("t := #| a #| b |# c |# box & [ , A x,, B y, ].", "t(x,y)"),
        ("; #|\n; old := box.\n; |# ^#|$\nt := box.", "t(*top*,*top*)"),
        ("a%2/(b)=! := v. t := box & [ A a%2/(b)=! ].", "t(a%2/(b)=!,*top*)"),
        ("t := box, status: old. t : + [ A < ! x ! > ].", "t(*diff-list*([1]*list*,*cons*(x,[1])),*top*)"),
        ("t :< box.", "t(*top*,*top*)"),
        (r#"t := box & [ A "Say \"hi\"", B 'symbol ]."#, r#"t("Say \"hi\"","SYMBOL")"#),
        (r"t := box & [ A ^[a-z]+\$.*$ ].", "t(string,*top*)"),
        ("t := box & [ A < >, B < ... > ].", "t(*null*,*list*)"),
        ("t := box & [ A < x, y >, B < x, ... > ].", "t(*cons*(x,*cons*(y,*null*)),*cons*(x,*list*))"),
        ("t := box & [ A < x . #rest >, B #rest ].", "t(*cons*(x,[1]*list*),[1])"),
        ("t := box & [ A <! !>, B <! x !> ].", "t(*diff-list*([1]*list*,[1]),*diff-list*([2]*list*,*cons*(x,[2])))"),
        ("t := #| a. |# box ; b.\n & [ A #| c |# . B x ].", "t(box(*top*,x),*top*)"),
        (r#"t := """one""" box & """ "two". """ [ A x ] """three"""."#, "t(x,*top*)"),
        (r#"t :+ [ B #1 & #1 ]. t := box & [ A #1 & x & #1 ]. t :+ v. t :+ """More."""."#, "t(x,*top*)"),
    ] {
        assert_eq!(expanded(definition), term, "{definition}");
    }
}

#[test]
fn a_greatest_lower_bound_has_the_constraints_of_all_above_it() {
    let types =
        "v := *top*. x := v. a := *top* & [ F v ]. b := *top* & [ G x ]. c := a & b. d := a & b & [ F #1, G #1 ].";
    let compiled = Tdl { types, ..Tdl::default() }.compile();
    assert_eq!(
        [answer(&compiled, None, "(a, b)"), answer(&compiled, None, "(a, b, d)")],
        ["glbtype1(v,x)", "d([1]x,[1])"]
    );
}

#[test]
fn a_redefinition_wins_with_a_warning() {
    let outcome =
        Tdl { types: &format!("{ATOMS}\nt := box & [ A x ].\nt := box & [ A y ]."), ..Tdl::default() }.outcome();
    assert_has(&messages_of(&outcome), &["types.tdl:3:1: `t` is defined again", "types.tdl:2:1: it replaces this one"]);
    assert_eq!(answer(&outcome.compiled.unwrap(), None, "t"), "t(y,'*top*')");
}

#[test]
fn an_inconsistent_type_or_rule_names_the_path_and_both_definitions() {
    let types = format!("{ATOMS}\nleft := sign & [ CAT.A x ].\nright := sign & [ CAT.A y ].");
    let messages = Tdl { types: &format!("{types}\nboth := left & right.\nbelow := both."), ..Tdl::default() }.errors();
    assert_eq!(messages.len(), 1, "a subtype does not repeat it: {messages:?}");
    assert_has(
        &messages,
        &["types.tdl:4:1: nothing satisfies the type `both`", "at CAT:A", "types.tdl:2:24", "types.tdl:3:25"],
    );
    let messages = Tdl { types: &types, rules: "r := left &\n [ ARGS < sign >, CAT.A y ].", ..Tdl::default() }.errors();
    assert_has(&messages, &["rules.tdl:2:25: nothing satisfies the rule `r`", "at CAT:A", "types.tdl:2:24", "`left`"]);
}

#[test]
fn an_inconsistent_entry_is_a_warning_and_costs_only_itself() {
    let entries = "bad := sign & [ STEM < \"a\" >, CAT x & y ].\ntypo := sgin.\nmute := sign.\ngood := sign & [ STEM < \"a\" > ].";
    let outcome = Tdl { types: ATOMS, entries, ..Tdl::default() }.outcome();
    let messages = messages_of(&outcome);
    assert_has(&messages, &["entries.tdl:1:", "nothing satisfies the lexical entry `bad`"]);
    assert_has(&messages, &["entries.tdl:2:9", "did you mean `sign`?"]);
    assert_has(&messages, &["entries.tdl:3:1", "has no word"]);
    assert_eq!(trees(&outcome.compiled.unwrap(), "a"), ["good"]);
}

#[test]
fn mistakes_have_their_places() {
    for (types, parts) in [
        ("t := bxo.", &["types.tdl:2:6", "unknown type `bxo`"][..]),
        ("t :+ box.", &["types.tdl:2:1", "no `t` to add to"]),
        ("t := box & [ A v /x ].", &["types.tdl:2:18", "the LKB's defaults (`/`)"]),
        ("t := .", &["types.tdl:2:1", "is empty"]),
        ("t u := box.", &["types.tdl:2:3", "expected `:=` or `:+`"]),
        ("t := box & [ A.C x ].", &["types.tdl:2:16", "unknown feature `C`"]),
        ("t := box & [ A #1 & [ B #1 ] ].", &["the type `t` is cyclic"]),
        ("t := *top* & [ F [ F x ] ].", &["expands without end"]),
        ("t := u. u := t.", &["subtype cycle"]),
        ("t := box & [ A x.\nu := box & [ A < x y > ].", &["types.tdl:3:20", "expected `,`, `.` or `>`, found `y`"]),
        ("t := box & [ A \"open ].", &["types.tdl:2:16", "no closing `\"`"]),
        (":include \"types\".", &["includes itself"]),
    ] {
        assert_has(&Tdl { types: &format!("{ATOMS}\n{types}"), ..Tdl::default() }.errors(), parts);
    }
    assert_has(&Tdl { rules: "r := sign.", ..Tdl::default() }.errors(), &["rules.tdl:1:1", "has 0 daughters"]);
    assert_has(
        &Tdl { config: "parsing-roots := rot.", ..Tdl::default() }.errors(),
        &["config.tdl:2:18", "did you mean `root`?"],
    );
}

#[test]
fn sloppy_text_is_passed_over_with_a_warning() {
    for (text, parts) in [
        ("u := *top* & [ A x ].", &["types.tdl:3:16", "`A` is introduced by both"][..]),
        ("#| open\nt := v.", &["types.tdl:3:1", "no closing `|#`"]),
        ("|# t := v. #|", &["types.tdl:3:1", "closes no comment"]),
        ("; #|\nt := v.\n; |#", &["types.tdl:3:3", "behind `;`"]),
        (":include \"absent\".", &["types.tdl:3:1", "no file", "absent.tdl"]),
        (":begin :type. :end :instance.", &["types.tdl:3:15", "no matching `:begin`"]),
        (":begin :type.", &["top.tdl:2:13", "never closed"]),
        (":leval (print 1).", &["types.tdl:3:1", "passed over"]),
        (".", &["types.tdl:3:1", "not a definition"]),
        ("left over ].", &["types.tdl:3:1", "not a definition"]),
        ("t := v", &["types.tdl:3:1", "the file ends inside `t`"]),
        ("u := box & [ A < x, > ].", &["types.tdl:3:21", "ends in a comma"]),
    ] {
        let outcome = Tdl { types: &format!("{ATOMS}\nt := sign.\n{text}"), ..Tdl::default() }.outcome();
        let messages = messages_of(&outcome);
        assert_has(&messages, parts);
        assert_eq!(messages.len(), 1, "{messages:?}");
        assert_eq!(answer(&outcome.compiled.unwrap(), None, "t").replace('\'', ""), "t(*list*,*top*,*list*)");
    }
}

#[test]
fn a_sloppy_configuration_loads_with_a_warning() {
    for (config, part) in [
        ("orth-path := CAT", "has no full stop"),
        ("version := none\north-path := CAT.", "lacks its full stop"),
        ("parsing-roots := rot root.", "did you mean `root`?"),
        (":include \"absent\".", "no file"),
        ("irregular-forms := absent.tab.", "no file"),
    ] {
        let outcome = Tdl { config, types: ATOMS, entries: TWO_WORDS, ..Tdl::default() }.outcome();
        assert_has(&messages_of(&outcome), &["config.tdl:2:", part]);
        assert_eq!(count(&outcome.compiled.unwrap(), "a"), Ok(1), "{config}");
    }
}

#[test]
fn a_configuration_may_hold_settings_types_and_instances() {
    let compiled = Tdl {
        config: ":begin :config. :include \"more\". :end :config.
                 :begin :type. :include \"extra\". narrow := sign & [ CAT.A x ]. :end :type.
                 :begin :instance. paths := nonsense. :end :instance. quickcheck-instance := paths.
                 übertag-generic-map-path := ../absent.cfg.",
        types: "",
        entries: TWO_WORDS,
        files: &[("more.tdl", "parsing-roots := narrow."), ("extra.tdl", ATOMS)],
        ..Tdl::default()
    }
    .compile();
    assert_eq!([count(&compiled, "a"), count(&compiled, "b")], [Ok(1), Ok(0)]);
}

#[test]
fn an_addendum_belongs_to_the_last_definition_in_its_own_environment() {
    let types = format!("{ATOMS} t := box. t :+ [ A x ]. t := box & [ A y ].");
    let outcome = Tdl { types: &types, ..Tdl::default() }.outcome();
    assert_eq!(answer(&outcome.compiled.unwrap(), None, "t"), "t(y,'*top*')");
    let rules = "a := sign & [ CAT x, ARGS < sign > ]. a :+ [ ARGS < [ CAT.A y ] > ].";
    let compiled = Tdl { types: ATOMS, entries: TWO_WORDS, rules, ..Tdl::default() }.compile();
    assert_eq!([trees(&compiled, "a"), trees(&compiled, "b")], [vec!["a"], vec!["(a b)", "b"]]);
}

#[test]
fn the_list_types_have_plain_names_unless_the_grammar_has_stars() {
    let top = "list := *top*. null := list. cons := list & [ FIRST *top*, REST list ]. t := *top* & [ A < > ].";
    let outcome = compile_files(&[("config.tdl", "grammar-top := top.tdl."), ("top.tdl", top)]);
    assert_eq!(answer(&outcome.compiled.unwrap(), None, "t"), "t(null)");
    assert_eq!(expanded("null := v. t := box & [ A < >, B null ]."), "t(*null*,null)");
}

const TWO_WORDS: &str =
    "a := sign & [ STEM < \"a\" >, CAT box & [ A x ] ]. b := sign & [ STEM < \"b\" >, CAT box & [ A y ] ].";

#[test]
fn a_sentence_must_satisfy_a_root_and_counts_once() {
    let instances = "only-x := sign & [ CAT.A x ]. also-x := sign & [ CAT.A x ].";
    let compiled = Tdl {
        config: "parsing-roots := only-x also-x.",
        types: ATOMS,
        entries: TWO_WORDS,
        instances,
        ..Tdl::default()
    }
    .compile();
    assert_eq!(count(&compiled, "b"), Ok(0));
    let derivations: Vec<_> =
        Parser::new(Interpreter(&compiled)).parse("A").unwrap().readings().map(|it| it.derivation()).collect();
    assert_eq!(derivations, ["(only-x (1 a 0 0 1 (\"A\")))"]);
}

#[test]
fn a_root_asks_nothing_of_a_feature_that_the_sign_lacks() {
    let entries = &format!("{TWO_WORDS} c := sign & [ STEM < \"c\" >, CAT x ].");
    let instances = "only-x := sign & [ CAT.A x ]. same := sign & [ CAT [ A #1, B #1 & y ] ].";
    let compiled =
        Tdl { config: "parsing-roots := only-x.", types: ATOMS, entries, instances, ..Tdl::default() }.compile();
    let mut parser = Parser::new(Interpreter(&compiled));
    assert_eq!(["a", "b", "c"].map(|word| parser.parse(word).unwrap().count()), [1, 0, 1]);
    parser.set_roots("same").unwrap();
    assert_eq!(["a", "b", "c"].map(|word| parser.parse(word).unwrap().count()), [0, 1, 1]);
}

#[test]
fn daughters_are_deleted_and_a_spanning_rule_applies_only_to_the_whole() {
    let rules = "pair := sign & [ CAT box, ARGS < [ CAT box ], [ CAT box, ARGS < > ] > ].";
    let grammar = Tdl { types: ATOMS, entries: TWO_WORDS, rules, ..Tdl::default() };
    assert_eq!(count(&grammar.compile(), "a a a"), Ok(2));
    assert_eq!(count(&Tdl { config: "deleted-daughters := .", ..grammar }.compile(), "a a a"), Ok(1));
    let spanning = Tdl { config: "spanning-only-rules := pair.", ..grammar }.compile();
    assert_eq!([count(&spanning, "a a"), count(&spanning, "a a a")], [Ok(1), Ok(0)]);
}

#[test]
fn unpacking_checks_what_the_restrictor_hid() {
    let entries = format!("{TWO_WORDS} c := sign & [ STEM < \"a\" >, CAT box & [ A y ] ].");
    let rules = "agree := sign & [ CAT v, ARGS < [ CAT.A #1 ], [ CAT.A #1 ] > ].";
    let compiled = Tdl {
        config: "parsing-packing-restrictor := A STEM.",
        types: ATOMS,
        entries: &entries,
        rules,
        ..Tdl::default()
    }
    .compile();
    assert_eq!(trees(&compiled, "a a"), ["(agree a a)", "(agree c c)"]);
    assert_eq!(trees(&compiled, "a b"), ["(agree c b)"]);
    let compiled =
        Tdl { config: "parsing-packing-restrictor := A.", types: ATOMS, entries: TWO_WORDS, rules, ..Tdl::default() }
            .compile();
    let why = Parser::new(Interpreter(&compiled)).why("a b").unwrap().unwrap().to_string();
    assert!(why.contains("rule `agree` on [a] [b]: `x` clashes with `y` at CAT:A"), "{why}");
}

#[test]
fn a_cyclic_result_fails() {
    let entries = "tied := sign & [ STEM < \"t\" >, CAT [ A #1, B #1 ] ]. free := sign & [ STEM < \"f\" >, CAT box ].";
    let rules = "r := sign & [ CAT < #1 >, ARGS < [ CAT [ A #1, B.A #1 ] ] > ].";
    let compiled = Tdl { types: ATOMS, entries, rules, ..Tdl::default() }.compile();
    assert_eq!(
        (trees(&compiled, "t"), trees(&compiled, "f")),
        (vec!["tied".into()], vec!["(r free)".into(), "free".into()])
    );
}

#[test]
fn a_unary_cycle_ends() {
    let rules = "same := sign & [ STEM #1, CAT #2, ARGS < [ STEM #1, CAT #2 ] > ].";
    let found = trees(&Tdl { types: ATOMS, entries: TWO_WORDS, rules, ..Tdl::default() }.compile(), "a");
    assert_eq!(found, ["(same a)", "a"]);
}

#[test]
fn an_unknown_feature_at_the_top_of_an_entry_is_passed_over() {
    let outcome = Tdl { types: ATOMS, entries: "a := sign & [ STEM < \"a\" >, CATS x ].", ..Tdl::default() }.outcome();
    assert_has(&messages_of(&outcome), &["entries.tdl:1:29", "unknown feature `CATS`, which is passed over", "`CAT`"]);
    assert_eq!(trees(&outcome.compiled.unwrap(), "a"), ["a"]);
}
