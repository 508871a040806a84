//! Runs `tfs` in a scratch folder that has the example grammars.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub const TFS: &str = env!("CARGO_BIN_EXE_tfs");
pub const TFS_ACE: &str = env!("CARGO_BIN_EXE_tfs-ace");

pub struct Folder(tempfile::TempDir);

#[derive(PartialEq, Debug)]
pub struct Output {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target)
        } else {
            _ = std::fs::copy(entry.path(), target).unwrap()
        }
    }
}

impl Folder {
    pub fn new() -> Folder {
        let folder = tempfile::Builder::new().prefix("grammaires d'été ").tempdir().unwrap();
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/grammars"), folder.path());
        Folder(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn run(&self, command: &mut Command, input: impl AsRef<[u8]>) -> Output {
        let pipes = command
            .current_dir(self.path())
            .env("TFS_CACHE_DIR", self.path().join("cache"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = pipes.spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Output { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The arguments are separated by spaces.
    pub fn tfs(&self, arguments: &str, input: impl AsRef<[u8]>) -> Output {
        self.run(Command::new(TFS).args(arguments.split(' ')), input)
    }

    /// The same for `tfs-ace`.
    pub fn ace(&self, arguments: &str, input: impl AsRef<[u8]>) -> Output {
        self.run(Command::new(TFS_ACE).args(arguments.split(' ')), input)
    }

    /// Whether a draft has been left behind.
    pub fn has_hidden_files(&self) -> bool {
        self.path().read_dir().unwrap().any(|entry| entry.unwrap().file_name().to_string_lossy().starts_with('.'))
    }
}

#[track_caller]
pub fn assert_contains(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "not all of {parts:?} in:\n{text}");
}
