//! `tfs test`: parses the items of a profile into a new one, sums the run up, and compares it with a gold profile.

mod gold;
mod isomorphism;
mod items;
mod summary;

use std::collections::HashSet;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::SystemTime;

use indicatif::{ProgressBar, ProgressStyle};
use tfs_cli::tsdb::{Dialect, Fields, Recorder, Response, Value, Wanted, run_fields};
use tfs_cli::{BatchOptions, Output, ParserOptions, Stop, work_in_order};
use tfs_parser::{Error, Lexicalized};

use crate::profile::{Draft, Profile};
use gold::Gold;
use items::Item;
use summary::Summary;

#[derive(clap::Args)]
pub struct TestOptions {
    /// An [incr tsdb()] profile or skeleton, plain or gzipped; it is only read
    profile: PathBuf,
    /// The profile to write [default: the name of PROFILE with `.new`, in the current folder]
    #[arg(long, short, value_name = "FOLDER")]
    output: Option<PathBuf>,
    /// List the items whose readings or MRSs differ from this profile's, and if there are any, exit with 4
    #[arg(long, value_name = "PROFILE")]
    gold: Option<PathBuf>,
    /// Find only the N best readings of each item
    #[arg(long, value_name = "N")]
    best: Option<NonZeroUsize>,
    #[command(flatten)]
    parser: ParserOptions,
    #[command(flatten)]
    batch: BatchOptions,
}

/// All that is read before the grammar is compiled, so that a mistake in it is told at once.
pub struct Suite<'a> {
    options: &'a TestOptions,
    source: Profile,
    items: Vec<Item>,
    gold: Option<Gold>,
}

struct Outcome<'a> {
    item: &'a Item,
    response: Response,
    change: Option<String>,
}

impl Output for Outcome<'_> {
    fn bytes(&self) -> usize {
        self.response.bytes()
    }
}

impl<'a> Suite<'a> {
    pub fn read(options: &'a TestOptions) -> Result<Suite<'a>, String> {
        let source = Profile::open(&options.profile, options.batch.encoding)?;
        let items = items::read(&source)?;
        if items.is_empty() {
            return Err(format!("{} has no items to parse", options.profile.display()));
        }
        let read_gold = |path: &PathBuf| {
            let gold = Gold::read(&Profile::open(path, options.batch.encoding)?)?;
            if gold.is_empty() { Err(format!("the gold {} has no parsed items", path.display())) } else { Ok(gold) }
        };
        Ok(Suite { options, source, items, gold: options.gold.as_ref().map(read_gold).transpose()? })
    }

    pub fn run<G: Lexicalized + Sync>(&self, grammar: &G) -> Result<(), Stop> {
        tfs_cli::require_delph_in(grammar)?;
        self.options.parser.check(grammar)?;
        let output = self.output();
        let mut draft = Draft::new(&self.source, &output)?;
        let mut run = run_fields(grammar);
        run.extend([("run-id", Value::bare(0)), ("application", Value::Text("tfs test".into())), ("start", now())]);
        let mut summary = Summary::default();
        let mut changes = Vec::new();
        self.parse_all(grammar, &mut |Outcome { item, response, change }| {
            summary.add(item.is_well_formed, response.results.len());
            summary.errors += usize::from(failure(&response).is_some());
            changes.extend(change.map(|change| (item.id, item.input.as_str(), change)));
            add_rows(&mut draft, item, response)
        })?;
        run.extend([("end", now()), ("items", Value::bare(self.items.len()))]);
        draft.add_row("run", &run)?;
        draft.finish()?;

        let ids: HashSet<_> = self.items.iter().map(|item| item.id).collect();
        let dropped = self.gold.iter().flat_map(Gold::items).filter(|(id, _)| !ids.contains(id));
        changes.extend(dropped.map(|(id, input)| (id, input, "only in the gold".to_owned())));
        let mut report = String::new();
        for (id, input, change) in &changes {
            _ = writeln!(report, "item {id}: {input}\n  {change}");
        }
        _ = write!(report, "{summary}");
        if self.gold.is_some() {
            _ = writeln!(report, "changed items   {}", changes.len());
        }
        _ = writeln!(report, "profile         {}", output.display());
        // The exit code is the verdict, also if nobody reads the report to its end.
        let printed = io::stdout().write_all(report.as_bytes());
        match (changes.len(), summary.errors) {
            (0, 0) => Ok(printed?),
            (0, _) => Err(Stop::BadLines),
            _ => Err(Stop::Changed),
        }
    }

    fn output(&self) -> PathBuf {
        let TestOptions { output, profile, .. } = self.options;
        output.clone().unwrap_or_else(|| {
            let profile = profile.canonicalize().unwrap_or_else(|_| profile.clone());
            format!("{}.new", profile.file_name().unwrap_or_default().to_string_lossy()).into()
        })
    }

    fn parse_all<'s, G: Lexicalized + Sync>(
        &'s self,
        grammar: &G,
        receive: &mut (dyn FnMut(Outcome<'s>) -> Result<(), String> + Send),
    ) -> Result<(), Stop> {
        let TestOptions { best, parser, batch, .. } = self.options;
        let wanted = Wanted { best: best.map(NonZeroUsize::get), reads_yy: parser.yy, ..Wanted::PROFILE };
        let dialect = Dialect::new(grammar, true, None);
        let style = ProgressStyle::with_template("{wide_bar} {pos} of {len} items, {eta} left");
        let progress = ProgressBar::new(self.items.len() as u64).with_style(style.expect("the template is valid"));
        let finished = work_in_order(
            batch.jobs,
            Box::new(self.items.iter().map(Ok)),
            &|| {
                let mut recorder = Recorder { parser: parser.parser(grammar), dialect: &dialect, wanted };
                let progress = &progress;
                Box::new(move |item: &'s Item| {
                    let response = recorder.respond(Ok(item.input.clone()));
                    progress.inc(1);
                    Outcome { item, change: self.gold.as_ref().and_then(|gold| gold.change(item, &response)), response }
                })
            },
            &mut |outcome: Outcome<'s>| {
                if let Some(error) = failure(&outcome.response) {
                    progress.suspend(|| tfs_cli::tell(&format!("item {}: {error}\n", outcome.item.id)));
                }
                receive(outcome).map_err(io::Error::other)
            },
        );
        progress.finish_and_clear();
        Ok(finished?)
    }
}

/// An unknown word is an answer, and no failure.
fn failure(response: &Response) -> Option<&Error> {
    response.error.as_ref().filter(|error| !matches!(error, Error::UnknownWords(_)))
}

/// Each item is parsed once, so its id is that of its parse too.
fn add_rows(draft: &mut Draft, item: &Item, response: Response) -> Result<(), String> {
    let parse_id = || ("parse-id", Value::bare(item.id));
    let mut parse: Fields = vec![parse_id(), ("run-id", Value::bare(0)), ("i-id", Value::bare(item.id))];
    parse.extend(response.findings().into_iter().chain(response.costs()));
    parse.extend(response.error.as_ref().map(|error| ("error", Value::Text(error.to_string()))));
    draft.add_row("parse", &parse)?;
    for (id, result) in response.results.into_iter().enumerate() {
        let mut fields = result.into_fields(id);
        fields.push(parse_id());
        draft.add_row("result", &fields)?;
    }
    Ok(())
}

/// In UTC, as in `24-dec-2026 05:14:28`.
fn now() -> Value {
    let date = httpdate::fmt_http_date(SystemTime::now()).to_lowercase();
    let words = Vec::from_iter(date.split(' '));
    Value::Text(format!("{} {}", words[1..4].join("-"), words[4]))
}
