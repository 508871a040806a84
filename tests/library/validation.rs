//! Mistakes in a grammar. `compile_errors` has each kind once more, with its span in the macro.

use std::path::Path;

use tfs_compiler::internal::{Options, compile_text};
use tfs_tests::compile;

use crate::support::{PAPER, answer, assert_has, errors, messages_of};

#[test]
fn all_errors_come_at_once_each_with_its_place() {
    let messages = errors(
        "bot sub [a, b, v].\na sub [x, y] intro [f:vv].\nb sub [x, y].\nlost sub [].\n\
         program p = a(v, v).\nprogram q = (a, v).\nprogram r = a(.\nquery p = [1].",
    );
    let places: Vec<_> = messages.iter().map(|message| message.split(": ").next().unwrap()).collect();
    assert_eq!(
        places,
        ["2:23", "3:1", "4:1", "5:13", "6:17", "7:15", "8:7", "8:11"].map(|place| format!("g.tfs:{place}"))
    );
}

#[test]
fn the_running_example_is_valid_unless_the_check_is_strict() {
    assert_eq!(messages_of(&compile_text(PAPER, Path::new("g.tfs"), &Options::default())), [""; 0]);
    let strict = messages_of(&compile_text(PAPER, Path::new("g.tfs"), &Options { strict: true, ..Options::default() }));
    assert_has(&strict, &["`e` has no statement"]);
    assert_has(&strict, &["`f3` is introduced by both `a` and `b`"]);
}

#[test]
fn a_hierarchy_is_completed_on_request() {
    let text = "bot sub [a, b]. a sub [x, y] intro [f:bot]. b sub [x, y].";
    assert_has(&errors(text), &["`a` and `b` have the rival joins `x` and `y`"]);
    assert_eq!(answer(&compile(&format!(":- complete_hierarchy. {text}")), None, "(a, b)"), "glbtype1(bot)");
}

#[test]
fn completion_gives_every_consistent_set_of_types_a_join() {
    // Each upper type is above all lower types but one, so every proper subset of them has a join of its own.
    let lower = |skipped| {
        (0..6).filter(|&other| other != skipped).map(|other| format!("l{other}")).collect::<Vec<_>>().join(",")
    };
    let statements: String = (0..6).map(|upper| format!("u{upper} sub [{}]. ", lower(upper))).collect();
    let compiled = compile(&format!(":- complete_hierarchy. bot sub [u0,u1,u2,u3,u4,u5]. {statements}"));
    assert_eq!(compiled.signature.types.iter().filter(|name| name.starts_with("glbtype")).count(), 15 + 20 + 15);
    assert_eq!(answer(&compiled, None, "(u0, u1, u3, u4, u5)"), "l2");
}

#[test]
fn mistakes_in_macros_constraints_and_text() {
    for (statements, parts) in [
        ("m macro a. m macro v.", &["`m` is defined twice"][..]),
        ("m(X) macro X. w ---> @m.", &["`m` takes 1 argument(s), but has 0", "`m(X)`"]),
        ("noun macro a. w ---> @nuon.", &["unknown macro `nuon`", "did you mean `noun`?"]),
        ("a cons f:x. a cons f:y.", &["nothing satisfies the type `a`: `y` clashes with `x` at f"]),
        ("aa cons f:x.", &["unknown type `aa`"]),
        ("bot cons a.", &["`bot` cannot have a constraint"]),
        ("w ---> f:(x ; y), f:a.", &["nothing satisfies the lexical entry `w`"]),
        ("w ---> [a].", &["unknown feature `hd`", "list notation needs"]),
        ("r rule a ===> cats> X.", &["`cats>` needs the types of lists"]),
        ("x sub [Foo].", &["found `Foo`", "write 'Foo' in quotes"]),
        ("w ---> 'a.", &["quote is not closed"]),
        ("/* w ---> a.", &["no closing `*/`"]),
        ("w ---> a", &["the text ends"]),
    ] {
        assert_has(
            &errors(&format!("bot sub [a, v]. a intro [f:bot]. v sub [x, y].\n{statements}")),
            &[&["g.tfs:2:"], parts].concat(),
        );
    }
}
