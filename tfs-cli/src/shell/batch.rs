//! Answers lines on several threads as they come, and writes the answers in the order of the lines.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};

use crate::Stop;
use crate::lines::{self, Line, Lines};

/// Bytes of answers that may wait for a slow line before the other threads do, which keeps memory bounded.
const MAX_WAITING_BYTES: usize = 16 << 20;
const MAX_JOBS: usize = 1024;
const STACK_BYTES: usize = 8 << 20;

#[derive(clap::Args, Debug)]
pub struct BatchOptions {
    /// Threads [default: all cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The encoding of standard input [default: UTF-8, or what its first bytes show]
    #[arg(long, value_name = "NAME", value_parser = lines::encoding)]
    encoding: Option<&'static encoding_rs::Encoding>,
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

impl Answer {
    fn bytes(&self) -> usize {
        size_of::<Answer>() + self.output.len() + self.page.len()
    }
}

/// Makes one thread's function from a line to its answer.
pub type Worker<'a> = dyn Fn() -> Box<dyn FnMut(Line) -> Answer + 'a> + Sync + 'a;

type Input<'a> = std::iter::Enumerate<Box<dyn Iterator<Item = io::Result<Line>> + Send + 'a>>;

struct Output<'a> {
    /// The number of the line whose answer is written next.
    next: usize,
    waiting: BTreeMap<usize, Answer>,
    waiting_bytes: usize,
    page: &'a mut (dyn Write + Send),
    progress: ProgressBar,
    has_bad_lines: bool,
    failure: Option<Stop>,
}

impl Output<'_> {
    fn deliver(&mut self, index: usize, answer: Answer) -> io::Result<()> {
        self.waiting_bytes += answer.bytes();
        self.waiting.insert(index, answer);
        let mut ready = String::new();
        while let Some(answer) = self.waiting.remove(&self.next) {
            self.next += 1;
            self.waiting_bytes -= answer.bytes();
            self.has_bad_lines |= answer.is_error;
            if let Some(message) = &answer.message {
                self.progress.suspend(|| crate::tell(&format!("line {}: {}\n", self.next, message.trim_end())));
            }
            self.page.write_all(answer.page.as_bytes())?;
            ready.extend([&answer.output, "\n"]);
        }
        io::stdout().write_all(ready.as_bytes())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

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
    let mut jobs =
        options.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(MAX_JOBS);
    let (input, progress): (Box<dyn Iterator<Item = _> + Send>, _) = if arguments.is_empty() {
        (Box::new(Lines::new(options.encoding)?.fuse()), progress_bar())
    } else {
        jobs = jobs.min(arguments.len());
        (Box::new(arguments.iter().map(|argument| Ok(Ok(argument.clone())))), ProgressBar::hidden())
    };
    let input = Mutex::new(input.enumerate());
    let output = Output {
        next: 0,
        waiting: BTreeMap::new(),
        waiting_bytes: 0,
        page,
        progress,
        has_bad_lines: false,
        failure: None,
    };
    let (output, room) = (Mutex::new(output), Condvar::new());
    std::thread::scope(|scope| {
        let spawn = |_| {
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || work(&input, &output, &room, worker))
        };
        // As many threads as the system allows do the work, and this one only if it allows none.
        if (0..jobs).map(spawn).take_while(Result::is_ok).count() == 0 {
            work(&input, &output, &room, worker);
        }
    });
    let output = output.into_inner().unwrap_or_else(PoisonError::into_inner);
    output.progress.finish_and_clear();
    output.failure.or(output.has_bad_lines.then_some(Stop::BadLines)).map_or(Ok(()), Err)
}

fn work(input: &Mutex<Input>, output: &Mutex<Output>, room: &Condvar, worker: &Worker) {
    let mut answer = worker();
    loop {
        let Some((index, line)) = lock(input).next() else { return };
        let length = line.as_ref().map_or(0, |line| line.as_ref().map_or(0, String::len) + 1);
        let answer = line.map(&mut answer);
        let mut output = lock(output);
        if let Err(error) = answer.and_then(|answer| output.deliver(index, answer)) {
            output.failure.get_or_insert(error.into());
        }
        if !output.progress.is_hidden() {
            output.progress.inc(length as u64);
            output.progress.set_message(output.next.to_string());
        }
        room.notify_all();
        let is_full = |output: &mut Output| output.waiting_bytes > MAX_WAITING_BYTES && output.failure.is_none();
        if room.wait_while(output, is_full).unwrap_or_else(PoisonError::into_inner).failure.is_some() {
            return;
        }
    }
}
