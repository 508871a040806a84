//! `tfs generate` with a grammar in the grammar language.

use serde_json::{Value, json};

use crate::support::{Folder, assert_contains};

#[test]
fn each_meaning_gets_a_line_and_a_bad_one_costs_no_other() {
    let meanings = "n, sem:crow\nn, sem:(\n\ns\nnp, sem:(crow, num:pl)\n";
    let output = Folder::new().tfs("generate birds.tfs --json --why --max-edges 2000", meanings);
    let lines = Vec::from_iter(output.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    let crow = json!([{"text": "crow", "derivation": "(1 crow 0 0 1 (\"crow\"))"}]);
    assert_eq!(lines[0], json!({"input": "n, sem:crow", "results": crow}));
    assert_contains(lines[1]["error"].as_str().unwrap(), &["column 8"]);
    assert_eq!(lines[2], json!({"input": "", "results": []}));
    assert_contains(lines[3]["error"].as_str().unwrap(), &["limit of 2000 edges"]);
    assert_contains(lines[4]["why"].as_str().unwrap(), &["nothing covers", "`crow`"]);
    assert_eq!((lines.len(), output.code), (5, Some(3)));
}

#[test]
fn threads_keep_the_order_of_the_meanings() {
    let folder = Folder::new();
    let meanings = "sem:(follow, agent:wren)\nn, sem:crow\ns\n".repeat(10);
    let one = folder.tfs("generate birds.tfs --best 2 --jobs 1", &meanings);
    assert_contains(&one.out, &["n, sem:crow: 1 sentence\n  crow\n", "s: 2 sentences\n"]);
    assert_eq!(folder.tfs("generate birds.tfs --best 2 --jobs 3", &meanings), one);
}

#[test]
fn a_grammar_that_cannot_generate_says_so_once() {
    let folder = Folder::new();
    for (arguments, part) in [
        ("generate english.tfs", "semantics meaning."),
        ("generate paper.tfs", "no lexicon"),
        ("generate birds.tfs --root nonsense", "nonsense"),
    ] {
        let output = folder.tfs(arguments, "bot\nbot\n");
        assert_contains(&output.err, &[part]);
        assert_eq!((output.code, output.out.as_str()), (Some(1), ""));
    }
}
