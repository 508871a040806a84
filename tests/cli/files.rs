//! Grammars and sentences as people save them. Each folder's name has a space and accents too.

use std::process::Command;

use crate::support::{Folder, TFS, assert_contains};

const GRAMMAR: &str = "bot sub [s, été].\nété ---> été.\nr rule s ===> cat> été, cat> été.\n";
const SENTENCES: &str = "été été\nÉté\nété été été\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

/// Each form that has only one reading.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE with CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes)),
        ("UTF-16LE without a mark", utf16(text, u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("decomposed", text.replace('é', "e\u{301}").replace('É', "E\u{301}").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("trailing spaces", text.replace('\n', " \n").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

#[test]
fn each_form_of_a_grammar_gives_the_same_result() {
    let folder = Folder::new();
    folder.write("g.tfs", GRAMMAR);
    let clean = folder.tfs("parse g.tfs --json", SENTENCES);
    assert_contains(&clean.out, &["\"readings\": 1"]);
    let more = [
        ("blank lines", GRAMMAR.replace('\n', "\n\n").into()),
        ("declared", latin1(&format!("% coding: latin-1\n{GRAMMAR}"))),
    ];
    for (form, bytes) in forms(GRAMMAR).into_iter().chain(more) {
        folder.write("g.tfs", bytes);
        assert_eq!(folder.tfs("parse g.tfs --json", SENTENCES), clean, "{form}");
    }
}

#[test]
fn each_form_of_a_delphin_grammars_files_gives_the_same_result() {
    let (folder, input) = (Folder::new(), "The mice chase the ponies.");
    let clean = folder.tfs("parse toy/ace/config.tdl --json", input);
    for name in ["toy/ace/config.tdl", "toy/toy.tdl", "toy/irregs.tab", "toy/semi.vpm", "toy/tokenizer.rpp"] {
        let text = folder.read(name);
        // In a REPP, white space is what the rules are about.
        for (form, bytes) in forms(&text).into_iter().take(if name.ends_with("rpp") { 7 } else { usize::MAX }) {
            folder.write(name, bytes);
            assert_eq!(folder.tfs("parse toy/ace/config.tdl --json", input), clean, "{name}: {form}");
        }
        folder.write(name, text);
    }
}

#[test]
fn each_form_of_the_sentences_gives_the_same_result() {
    let folder = Folder::new();
    folder.write("g.tfs", GRAMMAR);
    let counts = |options: &str, bytes: Vec<u8>| {
        let output = folder.tfs(&format!("parse g.tfs --count{options}"), bytes);
        output.out + &output.err
    };
    forms(SENTENCES).into_iter().for_each(|(form, bytes)| assert_eq!(counts("", bytes), "1\n1\n0\n", "{form}"));
    assert_eq!(counts("", SENTENCES.replace('\n', "\n\n").into()), "1\n0\n1\n0\n0\n0\n");
    assert_eq!(counts(" --encoding latin-1", latin1(SENTENCES)), "1\n1\n0\n");
    assert_contains(
        &counts("", latin1(SENTENCES)),
        &["1\n1\n0\nwarning: line 1 is not UTF-8", "Windows-1252", "--encoding"],
    );
}

#[test]
fn a_guessed_code_page_is_named_and_a_mixed_file_is_refused() {
    let folder = Folder::new();
    folder.write("g.tfs", [&latin1(GRAMMAR)[..], b"c\x9cur ---> s."].concat());
    let output = folder.tfs("parse g.tfs --count", "cœur");
    assert_eq!(output.out, "1\n");
    assert_contains(&output.err, &["g.tfs:1:13", "not UTF-8, and is read as Windows-1252"]);
    folder.write("g.tfs", [GRAMMAR.as_bytes(), &latin1("é ---> s.")].concat());
    assert_contains(&folder.tfs("check g.tfs", "").err, &["line 4 is not valid UTF-8"]);
    folder.write("g.tfs", "% coding: martian\n");
    assert_contains(&folder.tfs("check g.tfs", "").err, &["encoding `martian` is unknown"]);
}

#[test]
fn a_tdl_files_coding_comment_is_obeyed() {
    let folder = Folder::new();
    let entries = folder.read("toy/toy.tdl");
    let (before, after) = entries.split_once("\"dog\"").unwrap();
    folder.write(
        "toy/toy.tdl",
        [b";;; -*- Mode: TDL; Coding: koi8-r -*-\n", before.as_bytes(), b"\"\xcb\xcf\xd4\"", after.as_bytes()].concat(),
    );
    let config = folder.path().join("toy/ace/config.tdl");
    let output = folder.run(Command::new(TFS).arg("parse").arg(config).arg("--count"), "the Кот sleeps");
    assert_eq!(output.out + &output.err, "1\n");
}
