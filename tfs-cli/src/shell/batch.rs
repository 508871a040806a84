//! Answers the lines of standard input, with their messages and a progress bar.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;

use indicatif::{ProgressBar, ProgressStyle};

use crate::Stop;
use crate::lines::{self, Line, Lines};
use crate::ordered::{self, Inputs, Output, work_in_order};

/// The options of every command that has many inputs.
#[derive(clap::Args, Debug)]
pub struct BatchOptions {
    /// Threads [default: all cores]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// The encoding of the input [default: UTF-8, or what its first bytes show]
    #[arg(long, value_name = "NAME", value_parser = lines::encoding)]
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

#[derive(Default)]
pub struct Answer {
    /// For standard output, without its last line end.
    pub output: String,
    /// For standard error.
    pub message: Option<String>,
    pub is_error: bool,
    /// For the HTML page.
    pub page: String,
}

impl Output for Answer {
    fn bytes(&self) -> usize {
        self.output.len() + self.page.len()
    }
}

/// Makes one thread's function from a line to its answer.
pub type Worker<'a> = ordered::Worker<'a, Line, Answer>;

/// A bar on a terminal that is neither where the lines come from nor where the answers go.
fn progress_bar() -> ProgressBar {
    if !io::stderr().is_terminal() || io::stdin().is_terminal() || io::stdout().is_terminal() {
        return ProgressBar::hidden();
    }
    let size = std::fs::metadata("/dev/stdin").ok().filter(|file| file.is_file()).map(|file| file.len());
    let (bar, template) = match size {
        Some(size) => (ProgressBar::new(size), "{wide_bar} {percent}%, {msg} lines, {eta} left"),
        None => (ProgressBar::new_spinner(), "{spinner} {msg} lines in {elapsed}"),
    };
    bar.with_style(ProgressStyle::with_template(template).expect("both templates are valid"))
}

/// Answers `arguments`, or if there are none, the lines of standard input.
pub fn answer_all(
    options: &BatchOptions,
    arguments: &[String],
    page: &mut (dyn Write + Send),
    worker: &Worker,
) -> Result<(), Stop> {
    let progress = if arguments.is_empty() { progress_bar() } else { ProgressBar::hidden() };
    let advance = |line: &io::Result<Line>| {
        if let Ok(Ok(line)) = line {
            progress.inc(line.len() as u64 + 1);
        }
    };
    let lines: Inputs<Line> = if arguments.is_empty() {
        Box::new(Lines::new(io::stdin(), options.encoding)?.inspect(advance))
    } else {
        Box::new(arguments.iter().map(|argument| Ok(Ok(argument.clone()))))
    };
    let mut count = 0;
    let mut has_bad_lines = false;
    let written = work_in_order(options.jobs, lines, worker, &mut |answer: Answer| {
        count += 1;
        has_bad_lines |= answer.is_error;
        if let Some(message) = &answer.message {
            progress.suspend(|| crate::tell(&format!("line {count}: {}\n", message.trim_end())));
        }
        if !progress.is_hidden() {
            progress.set_message(count.to_string());
        }
        page.write_all(answer.page.as_bytes())?;
        io::stdout().write_all((answer.output + "\n").as_bytes())
    });
    progress.finish_and_clear();
    written?;
    if has_bad_lines { Err(Stop::BadLines) } else { Ok(()) }
}
