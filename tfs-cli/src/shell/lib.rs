//! The commands of `tfs` that work with a compiled grammar, which the executables that `tfs build` makes have too.
//!
//! This library serves those executables and is no stable interface. To use a grammar from Rust, see `tfs-macros`.
//!
//! ```
//! let status = tfs_cli::finish(Err(tfs_cli::Stop::Message("no such rule".to_owned())));
//! assert_eq!(status, std::process::ExitCode::from(1));
//! ```

mod ace;
mod batch;
mod drawing;
mod generate;
mod html;
mod lines;
mod ordered;
mod parse;
mod report;
mod run;
mod search;
mod solve;
mod tokens;
#[doc(hidden)]
pub mod tsdb;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::{CommandFactory, FromArgMatches};
use tfs_parser::Lexicalized;
use tfs_runtime::Grammar;

#[doc(hidden)]
pub use {
    generate::GenerateOptions, generate::generate, parse::ParseOptions, parse::parse, run::RunOptions, run::run,
    solve::SolveOptions, solve::solve, tokens::TokensOptions, tokens::tokens,
};

#[doc(hidden)]
pub use {
    ace::{AceOptions, ace},
    batch::BatchOptions,
    lines::Lines,
    ordered::{Output, work_in_order},
    parse::ParserOptions,
};

/// With this as its flag, a native executable prints it. So `tfs-ace` tells one from any other program.
#[doc(hidden)]
pub const HANDSHAKE: &str = "is-native-grammar";

/// The end of each `--help`.
#[doc(hidden)]
pub const EXIT_CODES: &str = "\
Exit codes:
  0  done; `fail`, no readings and an unknown word are answers
  1  the grammar is not valid, or the command could not do its work
  2  the command line is not valid
  3  some input line was in error or ran into a limit; all others were answered
  4  `tfs test` has found items that differ from the gold";

/// Why a command did not end well.
#[doc(hidden)]
#[derive(Debug)]
pub enum Stop {
    /// What went wrong, or nothing if that has been said.
    Message(String),
    /// Some lines were in error.
    BadLines,
    /// A profile differs from its gold.
    Changed,
    /// No input to `tfs-ace` had a result.
    NoResults,
    /// Nobody reads the output any more.
    PipeClosed,
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        if error.kind() == io::ErrorKind::BrokenPipe { Stop::PipeClosed } else { Stop::Message(error.to_string()) }
    }
}

impl From<String> for Stop {
    fn from(message: String) -> Stop {
        Stop::Message(message)
    }
}

/// Writes to standard error, which may be closed.
#[doc(hidden)]
pub fn tell(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Whether to color what goes to a stream.
#[doc(hidden)]
pub fn use_color(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

/// A name beside `path` to write to, so that a failure leaves the old file.
#[doc(hidden)]
pub fn draft_of(path: &Path) -> PathBuf {
    path.with_file_name(format!(
        ".{}.{}.part",
        path.file_name().unwrap_or_default().to_string_lossy(),
        std::process::id()
    ))
}

/// Lets another program take the place of this one. It returns only if that cannot be started.
#[doc(hidden)]
pub fn hand_over(command: &mut Command) -> io::Error {
    #[cfg(unix)]
    return std::os::unix::process::CommandExt::exec(command);
    #[cfg(not(unix))]
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    }
}

/// Fails for a grammar whose readings have no MRS.
#[doc(hidden)]
pub fn require_delph_in(grammar: &impl Lexicalized) -> Result<(), Stop> {
    grammar
        .tables()
        .semantics
        .as_ref()
        .map(drop)
        .ok_or_else(|| Stop::Message("this command needs a DELPH-IN grammar".into()))
}

/// Reports how a command ended.
#[doc(hidden)]
pub fn finish(result: Result<(), Stop>) -> ExitCode {
    ExitCode::from(match result {
        Ok(()) | Err(Stop::PipeClosed) => 0,
        Err(Stop::BadLines) => 3,
        Err(Stop::Changed) => 4,
        Err(Stop::NoResults) => 255,
        Err(Stop::Message(message)) => {
            tell(&if message.is_empty() { message } else { format!("error: {message}\n") });
            1
        }
    })
}

/// A grammar compiled to native code by tfs.
#[derive(clap::Parser)]
#[command(version, after_help = EXIT_CODES)]
enum NativeCommand {
    /// Unify each line of standard input with a program, or apply a rule to it
    Run(RunOptions),
    /// Print the solutions of goals
    Solve(SolveOptions),
    #[command(flatten)]
    Lexical(LexicalCommand),
    #[command(hide = true, long_flag = HANDSHAKE)]
    Handshake,
}

/// The commands that need a lexicon.
#[derive(clap::Subcommand)]
enum LexicalCommand {
    /// Parse sentences
    Parse(ParseOptions),
    /// Generate the sentences of meanings
    Generate(GenerateOptions),
    /// Show the tokens of sentences, before and after token mapping
    Tokens(TokensOptions),
    /// Parse or generate with ACE's flags and output, as `tfs-ace` does
    Ace(AceOptions),
}

/// The `main` of a native executable.
#[doc(hidden)]
pub fn main_with_lexicon<G: Lexicalized + Sync>(grammar: G) -> ExitCode {
    native_main(&grammar, &|command| match command {
        LexicalCommand::Parse(options) => parse(&grammar, &options),
        LexicalCommand::Generate(options) => generate(&grammar, &options),
        LexicalCommand::Tokens(options) => tokens(&grammar, &options),
        LexicalCommand::Ace(options) => ace(&grammar, &options),
    })
}

/// The `main` of a native executable whose grammar has no lexicon.
#[doc(hidden)]
pub fn main_without_lexicon<G: Grammar + Sync>(grammar: G) -> ExitCode {
    native_main(&grammar, &|_| Err(parse::no_lexicon()))
}

fn native_main<G: Grammar + Sync>(grammar: &G, run_lexical: &dyn Fn(LexicalCommand) -> Result<(), Stop>) -> ExitCode {
    let matches = NativeCommand::command().name("tfs").get_matches();
    finish(match NativeCommand::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()) {
        NativeCommand::Run(options) => run(grammar, &options),
        NativeCommand::Solve(options) => solve(grammar, &options),
        NativeCommand::Lexical(command) => run_lexical(command),
        NativeCommand::Handshake => io::stdout().write_all(HANDSHAKE.as_bytes()).map_err(Stop::from),
    })
}
