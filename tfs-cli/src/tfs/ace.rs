//! `tfs ace`: finds out what `-g` names, and then makes an image of it or lets it answer.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use tfs_cli::{AceOptions, Stop};
use tfs_compiler::internal::{self as compiler, Interpreter, Options};

use crate::image;
use crate::source::Source;

/// How executables start: ELF, Mach-O and PE.
const EXECUTABLE_MAGICS: [&[u8]; 3] = [b"\x7fELF", b"\xcf\xfa\xed\xfe", b"MZ\x90"];

pub fn run(options: &AceOptions) -> Result<(), Stop> {
    if let Some(notice) = options.notice() {
        return Ok(io::stdout().write_all(notice.as_bytes())?);
    }
    let grammar = options.grammar.as_deref().ok_or("name a grammar with -g; `tfs-ace -h` tells more".to_owned())?;
    let source = Source { grammar: compiler::grammar_file(grammar), ..Source::default() };
    let start = image::first_bytes(&source.grammar);
    if EXECUTABLE_MAGICS.iter().any(|magic| start.starts_with(magic)) {
        return run_native(grammar);
    }
    let is_known = compiler::is_configuration(&source.grammar) || image::is_image(&source.grammar);
    if !is_known && source.grammar.exists() {
        let kinds = "a DELPH-IN grammar's config.tdl, a whole image from -G, or an executable from `tfs build`";
        return Err(format!("{} is not {kinds}", grammar.display()).into());
    }
    match &options.image {
        Some(path) => write_image(&source, path),
        None => tfs_cli::ace(&Interpreter(&source.load(Some(&[]))?), options),
    }
}

fn write_image(source: &Source, path: &Path) -> Result<(), Stop> {
    if compiler::is_configuration(path) {
        return Err(format!("an image is not written to {}; are -g and -G swapped?", path.display()).into());
    }
    let (mut compiled, outcome, _) = source.compile_and_report(Options::default())?;
    let stored = match &outcome.sources.stored {
        Some(stored) => stored.clone(),
        None => compiler::copy_files(&source.grammar, &outcome.sources)?.into(),
    };
    compiler::tune(&mut compiled, &[]);
    Ok(image::write(path, &stored, &compiled)?)
}

/// Hands the command line on, once the executable has shown that it is one that takes it.
fn run_native(path: &Path) -> Result<(), Stop> {
    let cannot_run = |why: io::Error| Stop::Message(format!("cannot run {}: {why}", path.display()));
    // A bare name would be looked for on the `PATH`.
    let executable = std::path::absolute(path).map_err(cannot_run)?;
    let reply = Command::new(&executable).arg(format!("--{}", tfs_cli::HANDSHAKE)).stdin(Stdio::null()).output();
    if reply.map_err(cannot_run)?.stdout != tfs_cli::HANDSHAKE.as_bytes() {
        let advice = "make one with `tfs build GRAMMAR -o EXE`";
        return Err(
            format!("{} is no executable from a `tfs build` that has `tfs-ace`; {advice}", path.display()).into()
        );
    }
    Err(cannot_run(tfs_cli::hand_over(Command::new(executable).args(std::env::args_os().skip(1)))))
}
