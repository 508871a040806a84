//! ALE's descriptions, macros and constraints, and TRALE's signatures.

use tfs_compiler::internal::Interpreter;
use tfs_runtime::Machine;
use tfs_tests::compile;

use crate::support::{LISTS, PAPER, answer, assert_has, compile_files, messages_of};

const PAIRS: &str = "bot sub [list, pair, v, 'New York']. pair intro [left:bot, right:bot]. v sub [x, y].";

fn read(statements: &str, query: &str) -> String {
    answer(&compile(&format!("{PAIRS} {LISTS} {statements}")), None, query)
}

#[test]
fn each_kind_of_description() {
    for (description, term) in [
        ("left:x", "pair(x,bot)"),
        ("(left:X, right:(X, v))", "pair([1]v,[1])"),
        ("(left:_, right:_)", "pair(bot,bot)"),
        ("(left:(x ; y), right:'New York')", "pair({x | y},'New York')"),
        ("(left:x, right:x ; y)", "{pair(x,x) | y}"),
        ("[x, \"a \\\"b\\\"\" | T], T", "ne_list(x,ne_list(\"a \\\"b\\\"\",[1]list)),[1]"),
        ("[left, hd] == [right]", "pair(ne_list([1]bot,list),[1])"),
        ("[] == [left]", "[1]pair([1],bot)"),
        ("pair([], (v, x)) % comment", "pair(e_list,x)"),
        ("x() /* comment */ // comment", "x"),
    ] {
        assert_eq!(read("", description), term);
    }
}

#[test]
fn a_macro_copies_its_arguments_and_keeps_its_own_variables() {
    let macros = "both(D) macro left:D, right:D. same macro @both(X). same(D) macro @same, left:D.";
    assert_eq!(read(macros, "@both(v)"), "pair(v,v)");
    assert_eq!(read(macros, "@both(@same)"), "pair(pair([1]bot,[1]),pair([2]bot,[2]))");
    assert_eq!(read(macros, "@same(x)"), "pair([1]x,[1])");
    assert_eq!(read(macros, "@both((x ; y))"), "pair({x | y},{x | y})");
}

#[test]
fn a_constraint_comes_in_when_a_type_does() {
    let compiled = compile(
        "bot sub [a, b, v]. a sub [c] intro [f:v]. b sub [c] intro [g:v]. v sub [x, y]. c cons f:X, g:X. program p = b.",
    );
    assert_eq!(answer(&compiled, Some("p"), "a(x)"), "c([1]x,[1])");
    assert_eq!(answer(&compiled, None, "(f:x, g:y)"), "nothing satisfies this: `y` clashes with `x` at f");
}

#[test]
fn a_constraint_may_be_disjunctive() {
    let differ = "pair cons (left:x, right:y ; left:y, right:x).";
    assert_eq!(read(differ, "pair"), "{pair(x,y) | pair(y,x)}");
    assert_eq!(read(differ, "[left:x, right:x]"), "ne_list(pair(x,y),ne_list(pair(y,x),e_list))");
    assert!(read(differ, "(left:X, right:X)").starts_with("nothing satisfies"));
    assert_eq!(read("v cons (x ; y).", "left:v"), "pair({x | y},bot)");
}

#[test]
fn subsumption_sees_the_disjunction_in_a_lazy_value() {
    let compiled = compile(&format!("{PAIRS} {LISTS} v cons (x ; y)."));
    let mut machine = Machine::new(Interpreter(&compiled));
    let (lazy, spelled) = (machine.read("v").unwrap(), machine.read("{y | x}").unwrap());
    assert!(machine.equal(lazy, spelled).unwrap());
}

#[test]
fn a_constraint_may_be_recursive() {
    let compiled = compile(
        "bot sub [list, x, y]. list sub [e_list, ne_list, xs]. ne_list sub [ne_xs] intro [hd:bot, tl:list].
         xs sub [e_list, ne_xs]. xs cons (e_list ; hd:x, tl:xs).",
    );
    assert_eq!(answer(&compiled, None, "(xs, [_, _])"), "ne_xs(x,ne_xs(x,e_list))");
    assert!(answer(&compiled, None, "(xs, [x, x, y | _])").starts_with("nothing satisfies"));
    assert_eq!(answer(&compiled, None, "xs"), "{e_list | ne_xs(x,xs)}");
}

#[test]
fn a_feature_of_two_types_needs_something_to_settle_it() {
    let compiled = compile(PAPER);
    assert_eq!(answer(&compiled, None, "(f3:d, f2:d)"), "b(d,d)");
    assert_eq!(answer(&compiled, None, "(f3:d, (f1:d1 ; f2:d2), a)"), "{a(d1,d1) | c(bot,d2,d1,bot)}");
    assert!(
        answer(&compiled, None, "f1:f3:d").starts_with("column 4: the feature `f3` is introduced by `a` and by `b`")
    );
}

#[test]
fn keywords_are_names_too_and_directives_are_skipped() {
    let compiled = compile(
        ":- discontiguous (sub)/2, X = 1.5, foo('.'). ?- true.
         bot sub [rule, sub, empty, macro, größe]. rule intro [cons:bot]. rule sub []. rule rule = rule ⇒ größe.
         program sub = sub. empty ---> empty. start rule.",
    );
    assert_eq!(answer(&compiled, Some("rule"), "cons:macro"), "größe");
}

#[test]
fn a_trale_signature_is_read_by_name_from_beside_the_theory_or_alone() {
    let signature = "type_hierarchy\nbot\n  a f:v % comment\n    c\n  b g:v\n\t&c h:bot\n  v\n    x\n.\n";
    for files in [
        [("theory.pl", "signature(types)."), ("types", signature)],
        [("theory.pl", "w ---> c."), ("signature", signature)],
        [("signature", signature), ("unused", "")],
    ] {
        assert_eq!(answer(&compile_files(&files).compiled.unwrap(), None, "(f:x, g:v)"), "c(x,v,bot)");
    }
    assert_has(
        &messages_of(&compile_files(&[("signature", "type_hierarchy\nbot\n  a b\n.")])),
        &["signature:3:5", "found `b`"],
    );
}
