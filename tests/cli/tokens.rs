//! `tfs tokens`.

use crate::support::{Folder, assert_contains};

fn tokens(arguments: &[&str], input: &str) -> crate::support::Output {
    let config = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/grammars/mapping/ace/config.tdl");
    Folder::new().run(std::process::Command::new(crate::support::TFS).args(["tokens", config]).args(arguments), input)
}

#[test]
fn the_tables_show_each_stage_and_the_rule_that_removed_a_token() {
    let expected = "\
isn't 12
tokens:
  vertices  characters  form   tags
  0-1       <0:5>       isn't  NN 1.0
  1-2       <6:8>       12     VB 1.0
after token mapping:
  vertices  characters  form  +CLASS  made by
  0-1       <0:5>       is    class   split-negation
  1-2       <0:5>       not   class   split-negation
  2-3       <6:8>       12    number  mark-number
removed by token mapping:
  characters  form   +CLASS  removed by
  <0:5>       isn't  class   split-negation
  <6:8>       12     class   mark-number

";
    assert_eq!(tokens(&["isn't 12", "--path", "+CLASS", "--why"], "").out, expected);
}

#[test]
fn why_names_the_rule_that_removed_a_word() {
    let table = "removed words:\n  vertices  form  entry    removed by\n  0-1       dog   surname  prefer-plain-word\n";
    assert_contains(&tokens(&["dog", "--why"], "").out, &[table]);
    let object = r#""form": "dog", "entry": "surname", "rules": [], "removed_by": "prefer-plain-word"}]"#;
    assert_contains(&tokens(&["dog", "--why", "--json"], "").out, &[object]);
}

#[test]
fn json_has_a_line_for_each_lattice_also_for_a_bad_one() {
    let lines = "(1, 0\n(1, 0, 1, 1, \"7\", 0, \"null\", \"CD\" 0.5)\n";
    let output =
        tokens(&["--json", "--yy", "--path=+class", "--path=+FORM", "--path=+TAGS.FIRST", "--path=+FOR"], lines);
    let expected = concat!(
        r#"{"input": "(1, 0", "tokens": [], "mapped": [], "#,
        r#""error": "the YY lattice is not valid: expected `,` at column 6, but the line ends"}"#,
        "\n",
        r#"{"input": "(1, 0, 1, 1, \"7\", 0, \"null\", \"CD\" 0.5)", "#,
        r#""tokens": [{"start": 0, "end": 1, "from": -1, "to": -1, "form": "7", "tags": [{"tag": "CD", "probability": 0.5}]}], "#,
        r#""mapped": [{"start": 0, "end": 1, "from": -1, "to": -1, "form": "7", "values": ["number","\"7\"",null,null]}]}"#,
        "\n"
    );
    assert_eq!((output.code, output.out.as_str()), (Some(3), expected));
    assert_contains(&output.err, &["no feature `+FOR`; did you mean `+FORM`?", "line 1: the YY lattice"]);
}
