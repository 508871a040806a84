//! `tfs-ace`: ACE's flags, and its two protocols down to the empty lines. tests/pydelphin drives it through PyDelphin.

use std::process::Command;

use crate::support::{Folder, TFS, TFS_ACE, assert_contains};

const AMBIGUOUS: &str = "The dog chases the mouse near the pony.";

#[test]
fn the_plain_protocol_has_a_line_for_each_reading_and_two_empty_ones_after_each_input() {
    let output = Folder::new().ace("-g toy", format!("{AMBIGUOUS}\nThe cat sleeps.\n"));
    let lines = Vec::from_iter(output.out.lines());
    assert_eq!(lines[0], format!("SENT: {AMBIGUOUS}"));
    for reading in &lines[1..3] {
        let (mrs, derivation) = reading.split_once(" ; ").unwrap();
        assert!(mrs.starts_with("[ LTOP: h0") && derivation.contains(" specifier-head 0.000000 0 8 ("));
    }
    assert_eq!(lines[3..], ["", "", "SKIP: The cat sleeps.", "", ""]);
    assert_contains(
        &output.err,
        &["NOTE: 2 readings", "do not span position 1 `cat'!", "NOTE: parsed 1 / 2 sentences"],
    );
    assert_eq!(output.code, Some(0));
}

#[test]
fn the_tsdb_protocol_has_one_line_for_each_input() {
    let output = Folder::new().ace("-g toy --tsdb-stdout --report-labels", format!("{AMBIGUOUS}\nThe \"cat\\\n"));
    let lines = Vec::from_iter(output.out.lines());
    assert!(lines[0].starts_with("NOTE: tsdb run: (:application . \"answer\")"));
    assert_contains(lines[1], &["(:readings . 2)", "(:result-id . 1)", "(:tree . \"(\\\"S\\\"", "(:probability . 0.5"]);
    assert_contains(lines[4], &[r#"\"\\\"cat\\\\\""#, "(:results . ())", "(:error . \"post-reduction lexical gap\")"]);
    assert_eq!((lines.len(), [lines[2], lines[3], lines[5], lines[6]]), (7, [""; 4]));
}

#[test]
fn flags_have_getopts_syntax_and_may_repeat() {
    let folder = Folder::new();
    let out = |flags: &str| folder.ace(&format!("-g toy {flags}"), AMBIGUOUS).out;
    let best = out("-1Tq");
    assert!(best.starts_with("[ LTOP") && !best.contains(" ; ") && best.lines().count() == 3, "{best}");
    assert_eq!(out("-n 5 -n1 -T -T -q --timeout=50 --timeout 60 -p -X --disable-generalization"), best);
    assert_eq!(out("-R"), "");
    assert_eq!(out("-E"), "The dog chases the mouse near the pony\n\n\n");
    assert_contains(&out("--rooted-derivations --udx"), &["(root (1 specifier-head 0.0", "dog@noun"]);
    assert_contains(&out("--udx=all"), &["specifier-head@binary"]);
    assert_contains(&out("--report-labels"), &[" ;  (\"S\" (\"NP\""]);
    assert_contains(&out("--max-words 7 --tsdb-notes"), &["SKIP: ", "(:error . \"too many words\")"]);
    folder.write("in.txt", AMBIGUOUS);
    assert_eq!(folder.ace("-g toy in.txt -1Tq", "").out, best);
}

#[test]
fn a_malformed_lattice_costs_its_line_only() {
    let lattice = r#"(1, 0, 1, 1, "the", 0, "null") (2, 1, 2, 1, "mice", 0, "null") (3, 2, 3, 1, "sleep", 0, "null")"#;
    let output = Folder::new().ace("-g toy -y", format!("(1, 0\n{lattice}\n"));
    assert_contains(&output.out, &["SKIP: (yy mode)\n\n\nSENT: (yy mode)\n[ LTOP"]);
    assert_contains(&output.err, &["ERROR: "]);
}

#[test]
fn the_generator_reads_the_parsers_output_and_a_malformed_mrs_costs_no_other() {
    let folder = Folder::new();
    for flags in ["-1", "-1T", "-1Tf"] {
        let mrs = folder.ace(&format!("-g toy {flags}"), "The mice sleep.\n").out;
        let output = folder.ace("-g toy -e", format!("[ LTOP: h0 [\n{mrs}{}", mrs.replace("_sleep_v", "_nap_v")));
        assert_eq!((output.out.as_str(), output.code), ("\nThe mice sleep\n\n\n", Some(0)));
        assert_contains(&output.err, &["illformed input MRS", "covers `_nap_v`", "generated 1 / 3 sentences"]);
    }
}

#[test]
fn the_generator_has_both_protocols() {
    let folder = Folder::new();
    let meanings = folder.ace("-g toy -Tq", "The mice sleep.\n").out + "[ ]]\n";
    let plain = folder.ace("-g toy -e --tsdb-notes --show-realization-trees --show-realization-mrses", &meanings).out;
    let starts = ["NOTE: tsdb run", "The mice sleep", "DTREE =  (", "MRS = [ LTOP", "NOTE: tsdb parse", "", "NOTE", ""];
    assert!(plain.lines().count() == 8 && plain.lines().zip(starts).all(|(line, it)| line.starts_with(it)), "{plain}");
    let tsdb = folder.ace("-g toy -e --tsdb-stdout", &meanings).out;
    let lines = Vec::from_iter(tsdb.lines());
    assert_contains(lines[1], &["(:surface . \"The mice sleep\")", "(:derivation . ", "(:mrs . ", "(:score . "]);
    assert_contains(lines[3], &["(:results . ())", "(:error . \"illformed input MRS"]);
}

#[test]
fn the_version_and_the_exit_codes_are_aces() {
    let folder = Folder::new();
    assert!(folder.ace("-V", "").out.starts_with("ACE version 0.9.34\n"));
    assert_eq!(folder.ace("-g toy", "The dogs sleeps.\n").code, Some(255));
    assert_eq!(folder.ace("-g toy", "").code, Some(0));
}

#[test]
fn what_tfs_lacks_is_refused_by_name() {
    let folder = Folder::new();
    for (flag, lack) in
        [("--itsdb-forest", "full forests"), ("-O", "full forests"), ("--ubertagging=0.1", "übertagging")]
    {
        let output = folder.ace(&format!("-g toy {flag}"), AMBIGUOUS);
        assert_contains(&output.err, &[flag.split('=').next().unwrap(), lack]);
        assert_eq!((output.code, output.out.as_str()), (Some(2), ""));
    }
    folder.write("toy/ace/config.tdl", folder.read("toy/ace/config.tdl") + "transfer := yes.");
    assert_contains(&folder.ace("-g toy", "").err, &["tfs lacks transfer"]);
}

#[test]
fn what_is_no_grammar_gets_advice() {
    let folder = Folder::new();
    folder.write("ace.dat", "frozen grammar file\0\0\0");
    for (grammar, advice) in [
        ("ace.dat", "tfs-ace -g GRAMMAR/ace/config.tdl -G"),
        ("english.tfs", "is not a DELPH-IN grammar's config.tdl"),
        ("absent.dat", "absent.dat"),
        (TFS, "make one with `tfs build"),
    ] {
        let output = folder.run(Command::new(TFS_ACE).args(["-g", grammar]), "");
        assert_contains(&output.err, &[advice]);
        assert_eq!(output.code, Some(1));
    }
}
