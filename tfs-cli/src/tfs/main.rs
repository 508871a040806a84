//! The `tfs` command.

mod ace;
mod image;
mod native;
mod profile;
mod regression;
mod source;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tfs_cli::{AceOptions, GenerateOptions, ParseOptions, RunOptions, SolveOptions, Stop, TokensOptions};
use tfs_compiler::internal::{self as compiler, Compiled, Data, Interpreter, Options};
use tfs_runtime::internal::{CodeKind, nearest};

use crate::regression::{Suite, TestOptions};
use crate::source::{Source, Tuned};

const EXAMPLES: &str = "\
Examples:
  tfs check grammar.tfs
  tfs run grammar.tfs big_a 'b(b([1]d,[1]),d)'
  tfs parse english.pl 'the dog sleeps' --why
  tfs parse erg/ace/config.tdl --json < sentences.txt
  tfs build erg/ace/config.tdl -o erg && ./erg parse --count < sentences.txt";

/// Checks, runs and compiles typed-feature-structure grammars.
#[derive(Parser)]
#[command(name = "tfs", version, after_help = format!("{EXAMPLES}\n\n{}", tfs_cli::EXIT_CODES))]
enum Command {
    /// Report every mistake in a grammar
    #[command(after_help = "Example:\n  tfs check grammar.tfs --strict")]
    Check(Source),
    /// Unify each query with a program, or apply a rule to it
    #[command(after_help = "Example:\n  echo 'b(b([1]d,[1]),d)' | tfs run grammar.tfs big_a")]
    Run {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Print the solutions of goals, by the grammar's definite clauses
    #[command(after_help = "Example:\n  tfs solve lists.pl 'append(X, Y, [a, b])'")]
    Solve {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        options: SolveOptions,
    },
    /// Parse sentences
    #[command(
        after_help = "Examples:\n  tfs parse english.pl 'the dog sleeps' --html trees.html\n  tfs parse english.pl --count < sentences.txt"
    )]
    Parse {
        #[command(flatten)]
        source: Tuned,
        #[command(flatten)]
        options: ParseOptions,
    },
    /// Generate the sentences of meanings
    #[command(after_help = "Example:\n  tfs generate english.pl 's, sem:(sleep, agent:dog)' --why")]
    Generate {
        #[command(flatten)]
        source: Tuned,
        #[command(flatten)]
        options: GenerateOptions,
    },
    /// Show the tokens of sentences, before and after token mapping
    #[command(after_help = "Example:\n  tfs tokens erg/ace/config.tdl \"It's 3 p.m.\" --path +CLASS --why")]
    Tokens {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        options: TokensOptions,
    },
    /// Parse an [incr tsdb()] test suite into a new profile, and compare it with an earlier one
    #[command(after_help = "Example:\n  tfs test erg erg/tsdb/skeletons/mrs --gold erg/tsdb/gold/mrs")]
    Test {
        #[command(flatten)]
        source: Tuned,
        #[command(flatten)]
        options: TestOptions,
    },
    /// Parse or generate with ACE's flags and output; the executable `tfs-ace` is this command
    Ace(AceOptions),
    /// Compile a grammar to a native executable; this needs Cargo
    #[command(after_help = "Example:\n  tfs build english.pl -o english && ./english parse 'the dog sleeps'")]
    Build {
        #[command(flatten)]
        source: Tuned,
        /// The executable to write
        #[arg(long, short, value_name = "EXE")]
        output: PathBuf,
    },
    /// Draw a type, an entry, a rule or a root as an AVM
    #[command(
        after_help = "Examples:\n  tfs show erg dog_n1 SYNSEM.LOCAL.CAT\n  tfs show english.pl np --unify case:nom"
    )]
    Show {
        #[command(flatten)]
        source: Source,
        /// What to draw
        name: String,
        /// Draw only the value at these features, joined by `.` or `:`; a number is a root of a rule, from 1
        path: Option<String>,
        /// Unify it with another definition, or with a description, and draw the result or tell the clash
        #[arg(long, value_name = "OTHER")]
        unify: Option<String>,
        /// Draw every node, also those of lists and those that only repeat a type's constraint
        #[arg(long)]
        full: bool,
    },
    /// Print the generated Rust
    Rust(Tuned),
    /// Print machine code in the paper's notation
    Listing {
        #[command(flatten)]
        source: Source,
        /// A query, program, rule or predicate [default: all]
        name: Option<String>,
        /// Compile as the paper does, with an instruction for each node and arc
        #[arg(long)]
        unoptimized: bool,
        /// Also show the paper's loop_start and loop_end
        #[arg(long, requires = "unoptimized")]
        loops: bool,
    },
    /// Print the heap after a query
    Heap {
        #[command(flatten)]
        source: Source,
        /// The name of a query, or a term
        query: String,
    },
    /// Print the type-unification table
    Table {
        #[command(flatten)]
        source: Source,
        /// The types to show [default: all]
        types: Vec<String>,
    },
    /// Draw the type hierarchy as DOT
    #[command(after_help = "Example:\n  tfs hierarchy english.pl head | dot -Tsvg > head.svg")]
    Hierarchy {
        #[command(flatten)]
        source: Source,
        /// Draw only the part around this type
        #[arg(value_name = "TYPE")]
        around: Option<String>,
        /// How many links above and below it
        #[arg(long, value_name = "N", default_value_t = 2, requires = "around")]
        depth: usize,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    tfs_cli::finish(execute(Command::parse()))
}

fn execute(command: Command) -> Result<(), Stop> {
    let text = match command {
        Command::Run { source, options } => return tfs_cli::run(&Interpreter(&source.compile(None)?), &options),
        Command::Solve { source, options } => return tfs_cli::solve(&Interpreter(&source.compile(None)?), &options),
        Command::Parse { source, options } => return tfs_cli::parse(&Interpreter(&source.load()?), &options),
        Command::Generate { source, options } => return tfs_cli::generate(&Interpreter(&source.load()?), &options),
        Command::Tokens { source, options } => return tfs_cli::tokens(&Interpreter(&source.load(None)?), &options),
        Command::Test { source, options } => return Suite::read(&options)?.run(&Interpreter(&source.load()?)),
        Command::Ace(options) => return ace::run(&options),
        Command::Build { source, output } => return Ok(native::build(&source.compile()?, &output)?),
        Command::Check(source) => summary(&source, &source.compile(None)?),
        Command::Show { source, name, path, unify, full } => {
            let shown = [name].into_iter().chain(unify.clone()).collect();
            let (compiled, ..) = source.compile_and_report(Options { shown, ..Options::default() })?;
            compiler::show(&compiled, path.as_deref().unwrap_or_default(), unify.as_deref(), full)?
        }
        Command::Rust(source) => compiler::generate(&source.compile()?, Data::Inline).source(),
        Command::Listing { source, name, unoptimized, loops } => {
            listings(&source.compile(unoptimized.then_some(loops))?, name.as_deref())?
        }
        Command::Heap { source, query } => {
            compiler::heap(&source.compile(None)?, &query).map_err(|error| error.to_string())?
        }
        Command::Table { source, types } => compiler::table(&source.compile(None)?, &types)?,
        Command::Hierarchy { source, around, depth } => {
            compiler::hierarchy(&source.compile(None)?, around.as_deref().map(|name| (name, depth)))?
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "tfs", &mut script);
            String::from_utf8_lossy(&script).into_owned()
        }
    };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn summary(source: &Source, compiled: &Compiled) -> String {
    let counts = [
        (compiled.types.iter().filter(|ty| ty.is_declared).count(), "types"),
        (compiled.signature.features.len() as usize, "features"),
        (compiled.named(CodeKind::Query).count(), "queries"),
        (compiled.named(CodeKind::Program).count(), "programs"),
        (compiled.signature.logic.predicates.len() as usize, "predicates"),
        (compiled.tables.rules.len(), "rules"),
        (compiled.tables.lexicon.names.len() as usize, "lexical entries"),
    ];
    let counts: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{what}: {count}")).collect();
    format!("{} is valid ({})\n", source.grammar.display(), counts.join(", "))
}

fn listings(compiled: &Compiled, name: Option<&str>) -> Result<String, String> {
    let routines = compiled.routines.iter().filter(|routine| name.is_none_or(|name| routine.name == name));
    let code = |routine: &compiler::Routine| compiler::listing(&compiled.signature, &routine.graph, &routine.code);
    let mut chosen = Vec::from_iter(routines.map(|routine| (routine.name.as_str(), code(routine))));
    let is_named = |owner: &str, name| owner.contains(&format!("`{name}`")) || owner.contains(&format!("`{name}/"));
    let clauses = compiled.clauses.listings(&compiled.signature).into_iter();
    chosen.extend(clauses.filter(|(owner, _)| name.is_none_or(|name| is_named(owner, name))));
    if let Some(name) = name.filter(|_| chosen.is_empty()) {
        let near = nearest(name, compiled.routines.iter().map(|routine| routine.name.as_str()));
        let hint = near.first().map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        return Err(format!("there is no query, program or rule `{name}`{hint}"));
    }
    let section = |(own, code): &(&str, String)| {
        if name.is_some() && chosen.len() == 1 { code.clone() } else { format!("% {own}\n{code}") }
    };
    Ok(chosen.iter().map(section).collect::<Vec<_>>().join("\n"))
}
