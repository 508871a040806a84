//! `tfs test`, on the toy grammar's skeleton and on the profile that ACE has made of it.

use std::fs;
use std::io::Write;

use flate2::write::GzEncoder;

use crate::support::{Folder, assert_contains};

const TEST: &str = "test toy toy/tsdb/skeleton";
const WITH_GOLD: &str = "test toy toy/tsdb/skeleton --gold toy/tsdb/gold";
const ITEMS: &str = "toy/tsdb/skeleton/item";
const FIGURES: &str = "\
coverage        83.3% (5 of 6 well-formed items)
overgeneration  0.0% (0 of 3 ill-formed items)
ambiguity       2.00 readings for each parsed item
";

fn replace(folder: &Folder, file: &str, old: &str, new: &str) {
    let text = folder.read(file);
    assert!(text.contains(old), "{file} lacks {old}");
    folder.write(file, text.replace(old, new));
}

#[test]
fn the_toy_grammar_agrees_with_ace_and_with_its_own_last_run() {
    let folder = Folder::new();
    let report = format!("{FIGURES}changed items   0\nprofile         skeleton.new\n");
    for command in [WITH_GOLD, &format!("{TEST} --gold skeleton.new")] {
        let output = folder.tfs(command, "");
        assert_eq!((output.code, &output.out, output.err.as_str()), (Some(0), &report, ""));
    }
    assert_eq!(folder.read("skeleton.new/item"), folder.read(ITEMS));
    assert_eq!(
        ["run", "parse", "result"].map(|it| folder.read(&format!("skeleton.new/{it}")).lines().count()),
        [1, 9, 10]
    );
    assert!(!folder.has_hidden_files());
}

#[test]
fn each_kind_of_change_is_listed_and_fails_the_run() {
    let folder = Folder::new();
    replace(&folder, "toy/toy.tdl", "_guinea+pig_n", "_cavy_n");
    replace(&folder, "toy/toy.tdl", "HEAD v, SPR.FIRST.SEM.HOOK.INDEX.NUM sg", "HEAD v");
    replace(&folder, ITEMS, "20@The mice", "21@The mice");
    replace(&folder, ITEMS, "The cat", "The rat");
    let output = folder.tfs(WITH_GOLD, "");
    let changes = [
        "item 30: The guinea pigs sleep.\n  MRSs: 1 lost, 1 new\n",
        "item 70: The dogs sleeps.\n  readings 0 -> 1; MRSs: 0 lost, 1 new\n",
        "item 21: The mice chase the ponies.\n  not in the gold\n",
        "item 20: The mice chase the ponies.\n  only in the gold\n",
        "the gold has another sentence: The cat sleeps.",
        "overgeneration  33.3% (1 of 3",
        "changed items   6\n",
    ];
    assert_contains(&output.out, &changes);
    assert_eq!(output.code, Some(4));
}

#[test]
fn properties_and_arguments_of_an_mrs_count_and_its_spelling_does_not() {
    for (old, new, code) in [
        ("x4", "x44", 0),
        ("\"_dog_n\"<-1:-1>", "_DOG_n_rel<4:7>", 0),
        ("NUM: pl", "NUM: sg", 4),
        ("ARG1: x4 ARG2: x8", "ARG2: x4 ARG1: x8", 4),
        ("h5 qeq h7", "h6 qeq h7", 4),
        ("RELS: <", "RELS: ", 4),
    ] {
        let folder = Folder::new();
        replace(&folder, "toy/tsdb/gold/result", old, new);
        assert_eq!(folder.tfs(WITH_GOLD, "").code, Some(code), "{new}");
    }
}

#[test]
fn a_treebank_may_keep_only_some_results() {
    let folder = Folder::new();
    let results = folder.read("toy/tsdb/gold/result");
    let kept = results.lines().filter(|row| row.split('@').nth(1) == Some("0"));
    folder.write("toy/tsdb/gold/result", String::from_iter(kept.flat_map(|row| [row, "\n"])));
    assert_eq!(folder.tfs(WITH_GOLD, "").code, Some(0));
}

#[test]
fn tables_may_be_gzipped_or_saved_on_windows_and_have_escapes() {
    let folder = Folder::new();
    let items = format!("\u{feff}{}\n110@The \\s \\\\ sleeps.@2\n", folder.read(ITEMS)).replace('\n', "\r\n");
    for (table, text) in [(ITEMS, items), ("toy/tsdb/gold/result", folder.read("toy/tsdb/gold/result"))] {
        let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        folder.write(&format!("{table}.gz"), encoder.finish().unwrap());
        fs::remove_file(folder.path().join(table)).unwrap();
    }
    let output = folder.tfs(WITH_GOLD, "");
    assert!(output.code == Some(0) && output.out.starts_with(FIGURES), "{output:?}");
    assert!(folder.read("skeleton.new/item").ends_with("@2\n110@The \\s \\\\ sleeps.@2\n"));

    let whole = fs::read(folder.path().join("toy/tsdb/gold/result.gz")).unwrap();
    folder.write("toy/tsdb/gold/result.gz", &whole[..whole.len() - 20]);
    assert_contains(&folder.tfs(WITH_GOLD, "").err, &["cannot read", "result.gz"]);
}

#[test]
fn an_item_past_a_limit_has_its_row_and_the_others_are_parsed() {
    let folder = Folder::new();
    let output = folder.tfs(&format!("{TEST} --max-tokens 10"), "");
    assert_eq!((output.code, output.err.as_str()), (Some(3), "item 50: the limit of 10 tokens is reached\n"));
    assert_contains(&output.out, &["(4 of 6 well-formed items)", "errors          1\n"]);
    assert_contains(&folder.read("skeleton.new/parse"), &["@the limit of 10 tokens is reached\n60@"]);
}

#[test]
fn a_mistake_in_a_profile_is_told_with_its_place_and_leaves_the_last_run() {
    for (file, old, new, message) in [
        ("item", "30@The", "30@@The", "item:3: the row has 4 fields, and `relations` names 3"),
        ("item", "30@", "3o@", "item:3: `i-id` is `3o`, which is no integer"),
        ("item", "30@", "20@", "item:3: an earlier item has the id 20 too"),
        ("item", "guinea pigs", "guinea\\pigs", "item:3: `i-input` has a backslash"),
        ("relations", "i-input :string", "i-input", "relations:3: expected a table"),
        ("relations", "i-input", "i-text", "has no column `i-input`"),
        ("relations", "result:", "../result:", "`../result` cannot be the name of a table"),
        ("relations", "result:", "results:", "names no table `result`"),
    ] {
        let folder = Folder::new();
        folder.tfs(TEST, "");
        let last = folder.read("skeleton.new/parse");
        replace(&folder, &format!("toy/tsdb/skeleton/{file}"), old, new);
        let output = folder.tfs(TEST, "");
        assert_contains(&output.err, &[message]);
        assert!(output.code == Some(1) && folder.read("skeleton.new/parse") == last && !folder.has_hidden_files());
    }
    let folder = Folder::new();
    assert_contains(&folder.tfs("test toy toy", "").err, &["toy is no [incr tsdb()] profile"]);
    assert_contains(&folder.tfs(&format!("{TEST} --gold toy/tsdb/skeleton"), "").err, &["has no parsed items"]);
    assert_contains(&folder.tfs("test english.tfs toy/tsdb/skeleton", "").err, &["needs a DELPH-IN grammar"]);
}

#[test]
fn only_an_untouched_run_is_replaced() {
    let folder = Folder::new();
    folder.tfs(TEST, "");
    folder.write("skeleton.new/decision", "10@1");
    for output in ["skeleton.new", "toy/tsdb/gold", "toy", "english.tfs"] {
        assert_contains(&folder.tfs(&format!("{TEST} -o {output}"), "").err, &[output, "exists, and is not"]);
    }
    assert_eq!(folder.read("skeleton.new/decision"), "10@1");
}
