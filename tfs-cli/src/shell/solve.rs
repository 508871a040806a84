//! `solve`: prints the solutions of each line's goal.

use std::io;

use tfs_runtime::internal::{Kind, Lexer};
use tfs_runtime::{Error, Grammar, Machine, Term};

use crate::Stop;
use crate::batch::{Answer, BatchOptions, answer_all};
use crate::run::error;

/// Without `--first`, more solutions than this are an error, since a goal may have them without end.
const MAX_SOLUTIONS: usize = 10_000;
/// The same for the bytes of one answer.
const MAX_BYTES: usize = 16 << 20;

/// The options of `solve`.
#[derive(clap::Args, Debug)]
pub struct SolveOptions {
    /// Calls of predicates, joined by commas [default: the lines of standard input]
    goals: Vec<String>,
    /// Find only the first N solutions
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    first: Option<u64>,
    /// Print only the number of solutions
    #[arg(long)]
    count: bool,
    /// The most calls of predicates in the search for one solution
    #[arg(long, value_name = "N", default_value_t = tfs_runtime::internal::DEFAULT_CALLS)]
    max_calls: u64,
    #[command(flatten)]
    batch: BatchOptions,
}

/// Runs the command.
pub fn solve<G: Grammar + Sync>(grammar: &G, options: &SolveOptions) -> Result<(), Stop> {
    if grammar.signature().logic.predicates.is_empty() {
        return Err("the grammar has no definite clauses; write one as `Head if Goal.`".to_owned().into());
    }
    answer_all(&options.batch, &options.goals, &mut io::sink(), &|| {
        let mut machine = Machine::new(grammar.clone());
        machine.set_call_limit(options.max_calls);
        Box::new(move |line| {
            machine.reset();
            match line {
                Ok(line) if line.trim().is_empty() => Answer::default(),
                Ok(line) => answer(&mut machine, &line, options).unwrap_or_else(error),
                Err(why) => error(why),
            }
        })
    })
}

fn answer<G: Grammar>(machine: &mut Machine<G>, goal: &str, options: &SolveOptions) -> Result<Answer, String> {
    let none = if options.count { "0" } else { "fail" }.to_owned();
    let solutions = match machine.solve_text(goal) {
        Ok(solutions) => solutions,
        Err(clash @ Error::Unsatisfiable(_)) => {
            return Ok(Answer { output: none, message: Some(clash.to_string()), ..Answer::default() });
        }
        Err(other) => return Err(other.to_string()),
    };
    let variables = solutions.variables().to_vec();
    let (mut texts, mut bytes) = (Vec::new(), 0);
    for solution in solutions.take(options.first.map_or(usize::MAX, |first| first as usize)) {
        let text = bindings(&variables, &solution.map_err(|error| error.to_string())?);
        bytes += text.len();
        if options.first.is_none() && (texts.len() == MAX_SOLUTIONS || bytes > MAX_BYTES) {
            let limit = format!("{MAX_SOLUTIONS} solutions or {} MB", MAX_BYTES >> 20);
            return Err(format!("`{}` is past the limit of {limit}; ask for some with --first", goal.trim()));
        }
        texts.push(if options.count { String::new() } else { text });
    }
    let output = match texts.len() {
        0 => none,
        count if options.count => count.to_string(),
        _ => texts.join(" | "),
    };
    Ok(Answer { output, ..Answer::default() })
}

/// `X = a, Y = b`. The roots are written as one term, so that their tags agree.
fn bindings<G: Grammar>(variables: &[String], solution: &Term<G>) -> String {
    let Some(first) = variables.first() else { return "true".to_owned() };
    let term = solution.to_string();
    let mut text = format!("{first} = ");
    let (mut lexer, mut names, mut depth) = (Lexer::new(&term, 0), variables[1..].iter(), 0);
    loop {
        let token = lexer.token();
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        match token.kind {
            Kind::End => return text,
            _ if depth == 0 && token.is(",") => text.extend(names.next().map(|name| format!(", {name} = "))),
            _ => text += &term[token.span.start as usize..token.span.end as usize],
        }
    }
}
