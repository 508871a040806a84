//! Compiling grammars from a `build.rs`.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::codegen::{Data, Generated, generate};
use crate::compiled::Compiled;
use crate::passes::compile_file;
use crate::{Options, facade, tuner};

/// Compiles a grammar, or each grammar in a folder, into `OUT_DIR`. See [`Builder::build`].
///
/// # Errors
/// With every mistake in every grammar, or if a file cannot be read or written.
pub fn build(path: impl AsRef<Path>) -> Result<(), Error> {
    Builder::new().build(path)
}

/// [`build`] with options.
#[derive(Clone, Default, Debug)]
#[must_use]
pub struct Builder {
    options: Options,
    sample: Option<PathBuf>,
    out_dir: Option<PathBuf>,
    is_for_facade: bool,
}

/// Why a build failed. It prints the compiler's messages, with `{:?}` too, so `main` can simply return it.
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}

impl Builder {
    /// The default options.
    pub fn new() -> Builder {
        Builder::default()
    }

    /// Also refuses what only the paper forbids: a type without a statement, and a feature that two types introduce.
    pub fn strict(mut self, strict: bool) -> Builder {
        self.options.strict = strict;
        self
    }

    /// Adds the types that make the hierarchy bounded complete, as is always done for a DELPH-IN grammar.
    pub fn complete_hierarchy(mut self, complete: bool) -> Builder {
        self.options.complete = complete;
        self
    }

    /// A file of typical sentences, one on each line, to tune the parser on. The readings stay the same.
    pub fn sample(mut self, sentences: impl Into<PathBuf>) -> Builder {
        self.sample = Some(sentences.into());
        self
    }

    /// Generates code for a crate that depends on `tfs-grammar`, in the place of `tfs-runtime` and `tfs-parser`.
    pub fn for_tfs_grammar(mut self, is_for_it: bool) -> Builder {
        self.is_for_facade = is_for_it;
        self
    }

    /// Writes to this folder instead of `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Builder {
        self.out_dir = Some(folder.into());
        self
    }

    /// Compiles `NAME.tfs` or `NAME.pl` to `NAME.rs`, and `NAME/ace/config.tdl` likewise. Given a folder, it compiles
    /// each such grammar directly in it. Cargo is told to build again when one of their files changes.
    ///
    /// # Errors
    /// With every mistake in every grammar, or if a file cannot be read or written. A grammar with mistakes keeps
    /// its old output.
    pub fn build(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let out_dir = self.out_dir.clone().or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from));
        let out_dir =
            out_dir.ok_or_else(|| Error("error: OUT_DIR is not set; outside a build.rs, call `out_dir`".to_owned()))?;
        watch(path.as_ref());
        self.sample.iter().for_each(|sample| watch(sample));
        let sample =
            self.sample.as_deref().map(read_sample).transpose().map_err(|why| Error(format!("error: {why}")))?;
        let (mut report, mut names) = (String::new(), Vec::new());
        for grammar in grammars(path.as_ref())? {
            let mut outcome = compile_file(&grammar, &self.options);
            outcome.sources.files().iter().for_each(|file| watch(&file.path));
            let name = output_name(&grammar);
            if names.contains(&name) {
                report += &format!("error: {} is the second grammar that would become {name}.rs\n", grammar.display());
                continue;
            }
            names.push(name.clone());
            let Some(mut compiled) = outcome.compiled.take() else {
                report += &outcome.report(false);
                continue;
            };
            for warning in outcome.diagnostics.sorted() {
                println!("cargo:warning={}", warning.placed_text(&outcome.sources).replace('\n', "; "));
            }
            tuner::tune(&mut compiled, sample.as_deref().unwrap_or_default());
            let mut generated = generate(&compiled, Data::Beside(&name));
            if self.is_for_facade {
                generated.items = facade::adapt(generated.items);
            }
            write(generated, &out_dir, &name)
                .map_err(|why| Error(format!("error: cannot write to {}: {why}", out_dir.display())))?;
        }
        if report.is_empty() { Ok(()) } else { Err(Error(report)) }
    }
}

fn watch(path: &Path) {
    println!("cargo:rerun-if-changed={}", path.display().to_string().replace('\n', ""));
}

fn grammars(path: &Path) -> Result<Vec<PathBuf>, Error> {
    let configuration = |folder: &Path| Some(folder.join("ace/config.tdl")).filter(|config| config.is_file());
    if !path.is_dir() || configuration(path).is_some() {
        return Ok(vec![configuration(path).unwrap_or_else(|| path.to_owned())]);
    }
    let entries = path.read_dir().map_err(|why| Error(format!("error: cannot read {}: {why}", path.display())))?;
    let is_grammar = |file: &PathBuf| file.extension().is_some_and(|extension| extension == "tfs" || extension == "pl");
    let mut found: Vec<_> = entries
        .flatten()
        .filter_map(|entry| Some(entry.path()).filter(is_grammar).or_else(|| configuration(&entry.path())))
        .collect();
    found.sort();
    if found.is_empty() { Err(Error(format!("error: there is no grammar in {}", path.display()))) } else { Ok(found) }
}

fn output_name(grammar: &Path) -> String {
    let absolute = grammar.canonicalize().unwrap_or_else(|_| grammar.to_owned());
    let folder = absolute.ancestors().nth(2).filter(|_| absolute.ends_with("ace/config.tdl")).and_then(Path::file_name);
    folder.or(grammar.file_stem()).unwrap_or_default().to_string_lossy().into_owned()
}

/// The sentences in a file.
pub fn read_sample(path: &Path) -> Result<Vec<String>, String> {
    let decoded = crate::source::read_text(path).map_err(|why| format!("cannot read {}: {why}", path.display()))?;
    Ok(decoded.text.lines().filter(|line| !line.trim().is_empty()).map(str::to_owned).collect())
}

/// Writes `NAME.rs`, and its static data beside it.
pub fn write_rust(compiled: &Compiled, folder: &Path, name: &str) -> std::io::Result<()> {
    write(generate(compiled, Data::Beside(name)), folder, name)
}

fn write(generated: Generated, folder: &Path, name: &str) -> std::io::Result<()> {
    let source = ("rs", generated.source().into_bytes());
    generated
        .images
        .into_iter()
        .chain([source])
        .try_for_each(|(extension, bytes)| std::fs::write(folder.join(format!("{name}.{extension}")), bytes))
}
