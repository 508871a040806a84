//! Grammar images: they need no other file, open in later releases, and are whole or refused.

use std::fs;

use crate::support::{Folder, assert_contains};

/// Written by the first `tfs-ace`. It is never to be written again: a new format gets a file beside it.
const FORMAT_1: &[u8] = include_bytes!("../images/toy-1.dat");
const SENTENCES: &str = "The mice chase the ponies.\nThe dog chases the mouse near the guinea pig.\nThe dogs sleeps.\n";

#[test]
fn an_image_answers_as_its_grammar_does_when_that_is_gone() {
    let folder = Folder::new();
    let expected = folder.ace("-g toy --report-labels", SENTENCES).out;
    assert_eq!(folder.ace("-g toy/ace/config.tdl -G toy.dat", "").code, Some(0));
    for gone in ["toy", "cache"] {
        fs::remove_dir_all(folder.path().join(gone)).unwrap();
    }
    assert_eq!(folder.ace("-g toy.dat --report-labels", SENTENCES).out, expected);
    assert!(!folder.path().join("cache").exists(), "the compiled part has not been used");
    assert_contains(&folder.tfs("show toy.dat mouse", "").out, &["toy.tdl:", "_mouse_n"]);
}

#[test]
fn an_image_of_another_release_is_compiled_from_its_sources() {
    let folder = Folder::new();
    fs::remove_dir_all(folder.path().join("toy")).unwrap();
    folder.write("old.dat", FORMAT_1);
    assert_eq!(folder.tfs("parse old.dat --count", SENTENCES).out, "1\n2\n0\n");
    assert_eq!(folder.ace("-g old.dat -G new.dat", "").code, Some(0));
    for image in ["old.dat", "new.dat"] {
        let output = folder.ace(&format!("-g {image} --report-labels"), SENTENCES);
        assert_contains(&output.out, &["\"_mouse_n\" LBL", "NUM: pl", "(\"S\" (\"NP\""]);
    }
}

#[test]
fn a_damaged_image_and_one_of_a_later_format_are_refused() {
    let folder = Folder::new();
    let refusal = |image: &[u8]| {
        folder.write("bad.dat", image);
        let output = folder.ace("-g bad.dat", SENTENCES);
        assert_eq!((output.code, output.out.as_str()), (Some(1), ""));
        output.err
    };
    for position in [12, 16, 100, FORMAT_1.len() / 2, FORMAT_1.len() - 1] {
        let mut flipped = FORMAT_1.to_vec();
        flipped[position] ^= 1;
        for damaged in [&flipped, &FORMAT_1[..position]] {
            assert_contains(&refusal(damaged), &["bad.dat is damaged or cut short"]);
        }
    }
    assert_contains(&refusal(&[]), &["a whole image"]);
    let mut later = [&FORMAT_1[..12], &2u32.to_le_bytes()].concat();
    later.extend(xxhash_rust::xxh3::xxh3_64(&later).to_le_bytes());
    assert_contains(&refusal(&later), &["format 2", "a later release"]);
}

#[test]
fn a_failed_compilation_leaves_the_old_image() {
    let folder = Folder::new();
    folder.write("toy.dat", FORMAT_1);
    assert_contains(&folder.ace("-g toy -G absent/toy.dat", "").err, &["cannot write absent/toy.dat"]);
    assert_contains(&folder.ace("-g toy.dat -G toy/ace/config.tdl", "").err, &["swapped"]);
    folder.write("toy/types.tdl", "broken := [");
    assert_eq!(folder.ace("-g toy -G toy.dat", "").code, Some(1));
    assert!(fs::read(folder.path().join("toy.dat")).unwrap() == FORMAT_1 && !folder.has_hidden_files());
}
