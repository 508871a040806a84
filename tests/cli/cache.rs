//! The cache of compiled grammars: it is used only while it is right.

use std::fs;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use crate::support::{Folder, assert_contains};

const COUNT: &str = "parse toy/ace/config.tdl --count";

fn entries(folder: &Folder) -> Vec<PathBuf> {
    fs::read_dir(folder.path().join("cache/grammars")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// An entry is replaced by a new file, so a second name for the old one tells whether that has happened.
#[cfg(unix)]
#[test]
fn an_unchanged_grammar_is_not_compiled_again_and_keeps_its_warnings() {
    use std::os::unix::fs::MetadataExt;
    let folder = Folder::new();
    folder.write("toy/ace/config.tdl", folder.read("toy/ace/config.tdl") + "spanning-only-rules := absent.");
    let first = folder.tfs("parse toy/ace/config.tdl --json", "The mice chase the ponies.");
    assert_contains(&first.err, &["unknown rule `absent`"]);
    fs::hard_link(&entries(&folder)[0], folder.path().join("old")).unwrap();
    assert_eq!(folder.tfs("parse toy/ace/config.tdl --json", "The mice chase the ponies."), first);
    assert_eq!(fs::metadata(folder.path().join("old")).unwrap().nlink(), 2);
}

#[test]
fn a_changed_file_is_seen_and_so_is_one_that_was_absent() {
    let folder = Folder::new();
    let text = folder.read("toy/toy.tdl") + ":begin :instance :status lex-entry. :include \"more\". :end :instance.";
    let counts = || folder.tfs(COUNT, "the dog sleeps\nthe fox sleeps\nthe cat sleeps").out;
    folder.write("toy/toy.tdl", &text);
    assert_eq!(counts(), "1\n0\n0\n");
    folder.write("toy/toy.tdl", text.replace("\"dog\"", "\"fox\""));
    assert_eq!(counts(), "0\n1\n0\n");
    folder.write("toy/more.tdl", "cat := noun & [ STEM < \"cat\" > ].");
    assert_eq!(counts(), "0\n1\n1\n");
}

#[test]
fn a_damaged_entry_is_rebuilt_also_by_processes_that_race() {
    let folder = Folder::new();
    folder.tfs(COUNT, "");
    let entry = entries(&folder).remove(0);
    let whole = fs::read(&entry).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for damaged in [&whole[..whole.len() / 2], &flipped, &[]] {
        fs::write(&entry, damaged).unwrap();
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| assert_eq!(folder.tfs(COUNT, "the dog sleeps").out, "1\n"));
            }
        });
        assert!(fs::read(&entry).unwrap() == whole && entries(&folder).len() == 1);
    }
}

#[test]
fn the_entries_that_were_used_longest_ago_go_first() {
    let folder = Folder::new();
    let names = ["new.grammar", "old.grammar", "older.grammar", "left.1.draft", "other.txt"];
    for (hours, name) in (0..).zip(names) {
        folder.write(name, [0; 100]);
        let file = fs::File::options().write(true).open(folder.path().join(name)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(3600 * hours)).unwrap();
    }
    tfs_compiler::internal::evict(folder.path(), 250);
    assert_eq!(names.map(|name| folder.path().join(name).exists()), [true, true, false, false, true]);
}
