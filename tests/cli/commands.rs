//! What each command prints, and how it ends.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::support::{Folder, TFS, assert_contains};

#[test]
fn check_shows_each_error_with_its_place_and_no_color_in_a_pipe() {
    let folder = Folder::new();
    let valid = folder.tfs("check paper.tfs", "");
    assert_eq!((valid.code, valid.err.as_str()), (Some(0), ""));
    folder.write("bad.tfs", "bot sub [größe].\nprogram p = (größe, gröse).\nprogram q = x.");
    let invalid = folder.tfs("check bad.tfs", "");
    assert_contains(&invalid.err, &["bad.tfs:2:21", "did you mean `größe`?", "bad.tfs:3:13"]);
    assert!(invalid.code == Some(1) && invalid.out.is_empty() && !invalid.err.contains('\x1b'));
    assert_contains(&folder.tfs("check absent.tfs", "").err, &["cannot read absent.tfs"]);
    assert_eq!([folder.tfs("check paper.tfs --strict", "").code, folder.tfs("check", "").code], [Some(1), Some(2)]);
}

#[test]
fn run_answers_every_line_with_one_line() {
    let output = Folder::new().tfs("run paper.tfs big_a", "b(b([1]d,[1]),d)\n\nd\na(\nbot,bot\na(bot,d2)\nbot");
    assert_eq!(output.out, "c([1]d1,b([2]d,[2]),[1],bot)\n\nfail\nerror\nerror\nfail\na([1]d1,[1])\n");
    assert_contains(
        &output.err,
        &["line 4: error: column 2", "line 5: error: expected 1 term(s)", "line 6: nothing satisfies"],
    );
    assert_eq!(output.code, Some(3));
}

#[test]
fn solve_answers_every_line_with_one_line() {
    let folder = Folder::new();
    folder.write("n.tfs", "bot sub [z, s]. s intro [p:bot]. n(z) if true. n(p:N) if n(N). same(X, X) if true.");
    let goals = "same(A, p:B), same(B, (z ; s))\n\nn(p:z)\nsame(z, s)\nm(z)\nn(p:p:z), same(z,";
    let output = folder.tfs("solve n.tfs", goals);
    assert_eq!(output.out, "A = s([1]z), B = [1] | A = s([1]s(bot)), B = [1]\n\ntrue\nfail\nerror\nerror\n");
    assert_contains(&output.err, &["line 5: error: column 1: unknown predicate `m/1`", "line 6: error"]);
    assert_eq!(output.code, Some(3));
    assert_eq!(folder.tfs("solve n.tfs --first 2 n(N)", "").out, "N = z | N = s(z)\n");
    assert_eq!(folder.tfs("solve n.tfs --count same(_,(z;s))", "").out, "2\n");
    assert_contains(&folder.tfs("solve n.tfs n(_)", "").err, &["`n(_)` is past the limit of 10000 solutions"]);
    assert_contains(&folder.tfs("solve n.tfs --max-calls 2 n(p:p:z)", "").err, &["2 calls", "`n/1`"]);
    assert_contains(&folder.tfs("listing n.tfs n", "").out, &["by A1", "execute l"]);
    assert_contains(&folder.tfs("solve paper.tfs", "").err, &["no definite clauses"]);
}

#[test]
fn run_expands_explains_and_suggests() {
    let folder = Folder::new();
    assert_eq!(folder.tfs("run paper.tfs either --expand", "bot").out, "a(b(bot,d),d1) | a(a(bot,d1),d1)\n");
    assert_eq!(folder.tfs("run paper.tfs big_a --why a(d2,d1)", "").err, "line 1: `d1` clashes with `d2` at f1\n");
    assert_contains(&folder.tfs("run paper.tfs eihter", "").err, &["did you mean `either`?"]);
    assert_contains(&folder.tfs("parse paper.tfs", "").err, &["no lexicon"]);
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn parse_gives_json_and_counts() {
    let (folder, input) = (Folder::new(), "she sleeps\n\nher sleeps\nshe snores\n");
    let output = folder.tfs("parse english.tfs --json", input);
    let derivation = r#"(1 sentence 0 0 2 (2 she 0 0 1 ("she")) (3 verb_phrase 0 1 2 (4 sleeps 0 1 2 ("sleeps"))))"#;
    assert_eq!(
        json_lines(&output.out),
        [
            json!({"input": "she sleeps", "readings": 1, "results": [{"derivation": derivation, "term": "s(\"sleep\")", "score": 0.0}]}),
            json!({"input": "", "readings": 0, "results": []}),
            json!({"input": "her sleeps", "readings": 0, "results": []}),
            json!({"input": "she snores", "readings": 0, "results": [], "error": "unknown word `snores`"}),
        ]
    );
    assert_eq!((output.code, folder.tfs("parse english.tfs --count", input).out.as_str()), (Some(0), "1\n0\n0\n0\n"));
    let toy = json_lines(&folder.tfs("parse toy/ace/config.tdl --json --why", "The mice sleep.\nThe mice sleeps.").out);
    assert_contains(toy[0]["results"][0]["mrs"].as_str().unwrap(), &["\"_mouse_n\" LBL:"]);
    assert_contains(toy[1]["why"].as_str().unwrap(), &["at SEM:HOOK:INDEX:NUM of [The mice]"]);
}

#[test]
fn json_says_when_it_lists_fewer_results_than_there_are() {
    let (folder, sentence) = (Folder::new(), format!("she sleeps{}", " in the park".repeat(10)));
    let lines = ["", " --results 2"]
        .map(|option| json_lines(&folder.tfs(&format!("parse english.tfs --json{option}"), &sentence).out).remove(0));
    let shapes = lines
        .map(|line| (line["readings"].as_u64(), line["results"].as_array().map(Vec::len), line["error"].is_string()));
    assert_eq!(shapes, [(Some(16796), Some(10_000), true), (Some(16796), Some(2), false)]);
}

#[test]
fn threads_keep_the_order_of_the_input() {
    let (folder, lengths) = (Folder::new(), (0..300).map(|line| line * 7 % 12));
    let input: String = lengths.map(|length| format!("she sleeps{}\n", " in the park".repeat(length))).collect();
    let (one, many) = (
        folder.tfs("parse english.tfs --count --jobs 1", &input),
        folder.tfs("parse english.tfs --count --jobs 5", &input),
    );
    assert!(one == many && one.out.starts_with("1\n429\n2\n4862\n") && one.out.lines().count() == 300);
}

#[test]
fn answers_stream_and_a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let mut command = Command::new(TFS);
    command.args(["parse", "english.tfs", "--count"]).current_dir(folder.path());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stdin, mut answer) = (child.stdin.take().unwrap(), String::new());
    writeln!(stdin, "she sleeps").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    while writeln!(stdin, "she sleeps").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((answer.as_str(), output.status.code(), output.stderr), ("1\n", Some(0), Vec::new()));
}

#[test]
fn a_hostile_word_stays_text_in_html_dot_and_json() {
    let (folder, word) = (Folder::new(), "</script><b>");
    folder.write("g.tfs", format!("bot sub ['{word}\"&lt;\\\\']. '{word}\"&lt;\\\\' intro ['{word}':string]. '{word}' ---> '{word}':\"{word}\"."));
    let line = json_lines(&folder.tfs("parse g.tfs --json --html page.html", word).out).remove(0);
    assert_eq!((&line["input"], &line["readings"]), (&json!(word), &json!(1)));
    let page = folder.read("page.html");
    assert_eq!(
        (page.matches("<script").count(), page.matches("</script").count(), page.contains("<b>")),
        (2, 2, false)
    );
    let data = page.split("<script type=\"application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    assert_eq!(json_lines(data)[0][0]["readings"][0]["nodes"][0]["text"], json!(word));
    assert!(!page.contains("innerHTML") && !page.contains("http"));
    assert_contains(
        &folder.tfs("hierarchy g.tfs", "").out,
        &[r#"[label="</script><b>\"&amp;lt;\\\n· </script><b>"];"#],
    );
}

#[test]
fn the_hierarchy_can_be_cut_down_to_one_types_surroundings() {
    let dot = Folder::new().tfs("hierarchy paper.tfs c --depth 1", "").out;
    let labels: Vec<_> = dot.split("label=\"").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!((labels, dot.matches("->").count()), (vec!["a", "b", "c"], 2));
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::new();
    assert_contains(&folder.tfs("--help", "").out, &["Examples:", "Exit codes:"]);
    assert_eq!(folder.tfs("--version", "").out, format!("tfs {}\n", env!("CARGO_PKG_VERSION")));
    assert_contains(&folder.tfs("completions bash", "").out, &["--max-edges"]);
    assert_contains(&folder.tfs("rust paper.tfs", "").out, &["fn program_big_a", "fn unify_type"]);
}

#[test]
fn a_failed_build_says_why_and_leaves_the_old_output() {
    let folder = Folder::new();
    folder.write("old", "old");
    folder.write("bad.tfs", "program p = x.");
    assert_eq!(folder.tfs("build bad.tfs -o old", "").code, Some(1));
    let without_cargo =
        folder.run(Command::new(TFS).args(["build", "paper.tfs", "-o", "old"]).env("PATH", "").env_remove("CARGO"), "");
    assert_contains(&without_cargo.err, &["needs Rust's `cargo`"]);
    assert_contains(&folder.tfs("build paper.tfs -o absent/new", "").err, &["cannot write absent/new"]);
    assert_eq!((without_cargo.code, folder.read("old").as_str()), (Some(1), "old"));
}

/// `script` gives the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_color_unless_no_color_is_set_and_a_progress_bar() {
    let folder = Folder::new();
    let on_terminal = |command: &str, no_color: &str| {
        let mut script = Command::new("script");
        script.args(["-qec", &format!("\"$TFS\" {command}"), "/dev/null"]);
        folder.run(script.env("TFS", TFS).env("TERM", "xterm").env("NO_COLOR", no_color), "").out
    };
    for command in ["check paper.tfs --strict", "parse english.tfs 'she sleeps'"] {
        assert!(on_terminal(command, "").contains('\x1b') && !on_terminal(command, "1").contains('\x1b'), "{command}");
    }
    folder.write("many.txt", "she sleeps\n".repeat(100));
    assert_contains(&on_terminal("parse english.tfs --count < many.txt > counts.txt", ""), &["%,", "left"]);
    assert_contains(&on_terminal("test toy toy/tsdb/skeleton", ""), &["of 9 items", "left"]);
}
