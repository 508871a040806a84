//! Inputs that would exhaust the machine, under a cap of 1.5 GB of address space and a minute of processor time.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::{Folder, Output, TFS, assert_contains};

const LISTS: &str =
    "bot sub [list, a, b]. list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list]. program any = bot.";

fn capped(grammar: &str, arguments: &str, input: impl AsRef<[u8]>) -> Output {
    let folder = Folder::new();
    folder.write("g.tfs", grammar);
    folder.run(
        Command::new("sh").args(["-c", &format!("ulimit -v 1500000 && ulimit -t 60 && exec \"$0\" {arguments}"), TFS]),
        input,
    )
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn grammars_past_a_limit_are_refused() {
    let doubling = joined(60, " ", |level| format!("m{level} macro hd:(@m{0}), tl:hd:(@m{0}).", level + 1));
    let chain = joined(25_000, " ", |level| format!("t{level} sub [t{}].", level + 1));
    let tied = joined(40, ",", |_| "{[1]a | [1]bot | b}".to_owned()).replace("[1]a", "hd:[1]a");
    for (grammar, part) in [
        (format!("{LISTS} {doubling} m60 macro a. w ---> @m0."), "limit of 4194304 steps"),
        (format!("bot sub [t0]. {chain}"), "limit of 150000000 entries"),
        (format!("bot sub [{}].", joined(500_000, ",", |ty| format!("t{ty}"))), "limit of 30000 types"),
        (format!("{LISTS} program p = [{tied}]."), "disjunction limit"),
    ] {
        let output = capped(&grammar, "check g.tfs", "");
        assert_eq!(output.code, Some(1));
        assert_contains(&output.err, &[part]);
    }
    assert_contains(&capped("", "check /dev/zero", "").err, &["limit of 64 MB"]);
}

#[test]
fn a_query_past_a_limit_costs_its_line_only() {
    let many = format!("[{}]", ["{a|b}"; 40].join(","));
    let input = format!("a\n{}\n{many}\n{}\nb\n", "a".repeat(65 << 20), "[".repeat(30 << 20));
    let output = capped(LISTS, "run g.tfs any --expand --jobs 1", input);
    assert_eq!((output.out.as_str(), output.code), ("a\nerror\nerror\nerror\nb\n", Some(3)));
    assert_contains(
        &output.err,
        &["line 2: error: the line is past the limit of 64 MB", "line 3: error:", "line 4: error:"],
    );
}

#[test]
fn a_sentence_past_a_limit_costs_its_line_only_and_is_no_zero() {
    let growing = format!("{LISTS} w ---> a. grow ---> []. longer rule [a|T] ===> cat> (T, list).");
    let output = capped(
        &growing,
        "parse g.tfs --count --jobs 1",
        format!("w\ngrow\n{}\n{}\nw", "w ".repeat(501), "w".repeat(200_000)),
    );
    assert_eq!((output.out.as_str(), output.code), ("1\nerror\nerror\nerror\n1\n", Some(3)));
    assert_contains(
        &output.err,
        &["line 2: error: the limit of", "line 3: error: the limit of 500 tokens", "100000 bytes"],
    );
    for (flag, part) in [
        ("--max-edges 9", "9 edges"),
        ("--max-memory 1", "1 MB"),
        ("--timeout 0", "0 seconds"),
        ("--max-tokens 0", "0 tokens"),
    ] {
        assert_contains(
            &capped(&growing, &format!("parse g.tfs --json {flag}"), "grow").out,
            &["\"error\": \"the limit of", part],
        );
    }
}
