//! What helps a grammar writer: `show`, and the warnings of `check`.

use crate::support::{Folder, assert_contains};

#[test]
fn show_draws_types_entries_and_rules_with_their_places() {
    let folder = Folder::new();
    let show = |arguments: &str| folder.tfs(&format!("show {arguments}"), "").out;
    assert_eq!(
        show("toy Guinea-Pig stem"),
        "lexical entry `guinea-pig`, toy/ace/../toy.tdl:10:1\n< \"guinea\", \"pig\" >\n"
    );
    assert_contains(&show("toy guinea-pig STEM --full"), &["FIRST: \"guinea\"", "│ │ FIRST: \"pig\""]);
    assert_contains(&show("toy noun"), &["type `noun`, ", "types.tdl:", "│ HEAD: n"]);
    assert_contains(&show("toy head-complement ARGS"), &["rule `head-complement`", "│ │ COMPS: <\n"]);
    assert_contains(&show("paper.tfs rho 3"), &["rule `rho`, paper.tfs:", "\nb\n"]);
}

#[test]
fn show_unifies_with_a_name_or_a_description() {
    let folder = Folder::new();
    let show = |arguments: &str| folder.tfs(&format!("show {arguments}"), "").out;
    assert_contains(&show("paper.tfs big_a --unify big_b"), &["unified with query `big_b`", "\nc\n"]);
    assert_contains(&show("paper.tfs b --unify f2:d2"), &["f2: d2"]);
    assert_contains(&show("toy dog --unify pony"), &["fail: ", "\"dog\"", "\"pony\""]);
}

#[test]
fn show_names_what_it_cannot_find() {
    let folder = Folder::new();
    for (arguments, message) in [
        ("toy poni", "did you mean `pony`?"),
        ("toy pony STEN", "`noun` has no feature `STEN`; did you mean `STEM`?"),
        ("paper.tfs rho 4", "expected a root from 1 to 3"),
        ("paper.tfs b --unify f3:d3", "unknown type `d3`"),
    ] {
        let output = folder.tfs(&format!("show {arguments}"), "");
        assert_eq!(output.code, Some(1));
        assert_contains(&output.err, &[message]);
    }
}

#[test]
fn check_warns_of_slips_and_of_nothing_else() {
    let folder = Folder::new();
    assert_eq!(folder.tfs("check toy", "").err, "");
    let settings = "parsing-root := root. semantics-path := SEMM. semarg-type := semag.";
    folder.write("toy/ace/config.tdl", folder.read("toy/ace/config.tdl") + settings);
    folder.write("toy/toy.tdl", folder.read("toy/toy.tdl").replacen("COMPS #rest", "COMPS #rset", 1));
    let output = folder.tfs("check toy", "");
    assert_eq!((output.code, output.err.matches("warning:").count()), (Some(0), 5), "{}", output.err);
    assert_contains(
        &output.err,
        &["did you mean `parsing-roots`?", "the feature `SEMM`", "the type `semag`", "`#rset` occurs only once"],
    );
}
