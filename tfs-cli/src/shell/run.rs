//! `run`: unifies each line with a program, or applies a rule to it.

use std::io;

use tfs_runtime::internal::{CodeKind, Signature, nearest};
use tfs_runtime::{Error, Grammar, Machine, Name};

use crate::Stop;
use crate::batch::{Answer, BatchOptions, answer_all};

/// The options of `run`.
#[derive(clap::Args, Debug)]
pub struct RunOptions {
    /// The program or rule
    name: String,
    /// Queries [default: the lines of standard input]
    queries: Vec<String>,
    /// Print the distinct disjunction-free alternatives, joined by ` | `
    #[arg(long)]
    expand: bool,
    /// Print attribute-value matrices, on several lines
    #[arg(long)]
    avm: bool,
    /// For each `fail`, tell which path and which two types clashed
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    batch: BatchOptions,
}

/// Runs the command.
pub fn run<G: Grammar + Sync>(grammar: &G, options: &RunOptions) -> Result<(), Stop> {
    let code = find(grammar.signature(), &options.name)?;
    answer_all(&options.batch, &options.queries, &mut io::sink(), &|| {
        let mut machine = Machine::new(grammar.clone());
        Box::new(move |line| {
            machine.reset();
            let result = match line {
                Ok(line) if line.trim().is_empty() => return Answer::default(),
                Ok(line) => unify(&mut machine, code, &line, options),
                Err(why) => return error(why),
            };
            let fail = |message| Answer { output: "fail".to_owned(), message, ..Answer::default() };
            match result {
                Ok(output) => Answer { output, ..Answer::default() },
                Err(failure @ Error::Failed(_)) if options.why => {
                    fail(machine.explain(&failure).map(|clash| clash.to_string()))
                }
                Err(Error::Failed(_)) => fail(None),
                Err(query @ Error::Unsatisfiable(_)) => fail(Some(query.to_string())),
                Err(other) => error(other.to_string()),
            }
        })
    })
}

pub(crate) fn error(message: String) -> Answer {
    Answer {
        output: "error".to_owned(),
        message: Some(format!("error: {message}")),
        is_error: true,
        ..Answer::default()
    }
}

fn find(signature: &Signature, name: &str) -> Result<u32, String> {
    let callable =
        || (0..).zip(signature.code_names.iter()).filter(|&(code, _)| signature.code_shape(code).0 != CodeKind::Query);
    callable().find(|&(_, known)| known == tfs_runtime::internal::composed(name)).map(|(code, _)| code).ok_or_else(
        || {
            let names = || callable().map(|(_, name)| name);
            let hint = match nearest(name, names()).first() {
                Some(near) => format!("did you mean `{near}`?"),
                None if names().next().is_none() => "the grammar has none".to_owned(),
                None => format!("there are {}", names().take(20).collect::<Vec<_>>().join(", ")),
            };
            format!("there is no program or rule `{name}`; {hint}")
        },
    )
}

fn unify<G: Grammar>(machine: &mut Machine<G>, code: u32, query: &str, options: &RunOptions) -> Result<String, Error> {
    let query = machine.read(query)?;
    let result = match machine.engine().signature().code_shape(code).0 {
        CodeKind::Rule => machine.apply(G::Rule::from_index(code), query)?,
        _ => machine.run(G::Program::from_index(code), query)?,
    };
    let term = machine.term(result)?;
    let terms = if options.expand { term.alternatives()? } else { vec![term] };
    let texts: Vec<_> =
        terms.iter().map(|term| if options.avm { term.avm().to_string() } else { term.to_string() }).collect();
    Ok(texts.join(if options.avm { "\n|\n" } else { " | " }))
}
