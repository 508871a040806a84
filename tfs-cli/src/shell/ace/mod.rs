//! `ace`: parses and generates with ACE's flags and output, for the programs that drive ACE. `tfs-ace` comes here.

mod meanings;
mod options;
mod other_flags;
mod printing;

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::time::Duration;

use tfs_parser::{Error, Generator, Lexicalized, Parser};

pub use options::AceOptions;

use crate::Stop;
use crate::lines::{Line, Lines};
use crate::ordered::{Inputs, Worker, work_in_order};
use crate::tsdb::{Dialect, Recorder, Response, Wanted, generation, run_fields};
use meanings::Meanings;

/// Runs the command on a grammar that has been loaded, so it does not look at `-g`.
pub fn ace<G: Lexicalized + Sync>(grammar: &G, options: &AceOptions) -> Result<(), Stop> {
    if let Some(notice) = options.notice() {
        return Ok(io::stdout().write_all(notice.as_bytes())?);
    }
    crate::require_delph_in(grammar)?;
    if options.image.is_some() {
        return Err(Stop::Message("an executable has no sources to make an image of; give it to -g as it is".into()));
    }
    let dialect = Dialect::new(grammar, options.rooted_derivations, options.udx);
    if options.generates { generate(grammar, &dialect, options) } else { parse(grammar, &dialect, options) }
}

fn parse<G: Lexicalized + Sync>(grammar: &G, dialect: &Dialect, options: &AceOptions) -> Result<(), Stop> {
    let recorder = || -> Result<_, Error> {
        let mut parser = Parser::new(grammar.clone());
        *parser.limits() = options.limits();
        if let Some(roots) = &options.roots {
            parser.set_roots(roots)?;
        }
        Ok(Recorder { parser, dialect, wanted: wanted(options) })
    };
    if options.only_tokens {
        let mut recorder = recorder().map_err(|error| error.to_string())?;
        return print_tokens(&mut recorder, lines(options)?);
    }
    if options.roots.is_some() {
        recorder().map_err(|error| error.to_string())?;
    }
    serve(grammar, options, Box::new(lines(options)?), &|| {
        let mut recorder = recorder().expect("the roots have been read before");
        Box::new(move |line| recorder.respond(line))
    })
}

fn generate<G: Lexicalized + Sync>(grammar: &G, dialect: &Dialect, options: &AceOptions) -> Result<(), Stop> {
    let generator = || -> Result<_, Error> {
        let mut generator = Generator::new(grammar.clone());
        *generator.limits() = options.limits();
        generator.set_subsumption_test(!options.disable_subsumption_test);
        if let Some(roots) = &options.roots {
            generator.set_roots(roots)?;
        }
        Ok(generator)
    };
    generator().map_err(|error| error.to_string())?;
    let wanted = Wanted {
        derivation: options.tsdb_stdout || options.show_realization_trees,
        mrs: options.tsdb_stdout || options.show_realization_mrses,
        ..wanted(options)
    };
    serve(grammar, options, Box::new(Meanings(lines(options)?.peekable())), &|| {
        let mut generator = generator().expect("the roots have been read before");
        Box::new(move |line| generation::respond(&mut generator, dialect, wanted, line))
    })
}

fn wanted(options: &AceOptions) -> Wanted {
    let is_tsdb = options.tsdb_stdout;
    let has_results = is_tsdb || !options.no_results;
    let has_trees = is_tsdb || has_results && !options.no_trees;
    Wanted {
        best: options.best(),
        drops_bare_entries: true,
        reads_yy: options.reads_yy,
        max_words: options.max_words.map(NonZeroUsize::get),
        tokens: is_tsdb,
        derivation: is_tsdb || has_trees && !options.report_labels,
        tree: has_trees && options.report_labels,
        mrs: has_results,
        breaks_lines: options.breaks_lines && !is_tsdb,
        probability: is_tsdb || options.show_probability,
    }
}

fn lines(options: &AceOptions) -> Result<Lines, Stop> {
    let Some(path) = options.file.as_deref().filter(|path| path.as_os_str() != "-") else {
        return Ok(Lines::new(io::stdin(), options.encoding)?);
    };
    let lines = File::open(path).and_then(|file| Lines::new(file, options.encoding));
    lines.map_err(|why| Stop::Message(format!("cannot read {}: {why}", path.display())))
}

fn print_tokens<G: Lexicalized>(recorder: &mut Recorder<G>, lines: Lines) -> Result<(), Stop> {
    for line in lines {
        let lattice = line?.map_err(Error::Invalid).and_then(|line| recorder.tokenize(&line));
        let lattice = lattice.inspect_err(|error| crate::tell(&format!("ERROR: {error}\n"))).unwrap_or_default();
        let forms = Vec::from_iter(lattice.tokens.iter().map(|token| token.form.as_str()));
        io::stdout().write_all((forms.join(" ") + "\n\n\n").as_bytes())?;
    }
    Ok(())
}

#[derive(Default)]
struct Totals {
    inputs: usize,
    with_results: usize,
    memory: usize,
    time: Duration,
}

/// Answers each input before it waits for the next, and sums the run up.
fn serve(
    grammar: &impl Lexicalized,
    options: &AceOptions,
    inputs: Inputs<Line>,
    worker: &Worker<Line, Response>,
) -> Result<(), Stop> {
    if options.tsdb_notes || options.tsdb_stdout {
        io::stdout().write_all(printing::run_note(&run_fields(grammar)).as_bytes())?;
    }
    let mut totals = Totals::default();
    work_in_order(Some(options.jobs), inputs, worker, &mut |response: Response| {
        totals.inputs += 1;
        totals.with_results += usize::from(!response.results.is_empty());
        totals.memory += response.memory;
        totals.time += response.time;
        let notes = printing::notes(&response, options);
        io::stdout().write_all(printing::answer(response, options).as_bytes())?;
        crate::tell(&notes);
        Ok(())
    })?;
    let Totals { inputs, with_results, memory, time } = totals;
    let Some(kilobytes) = (memory >> 10).checked_div(inputs) else { return Ok(()) };
    let done = if options.generates { "generated" } else { "parsed" };
    let seconds = time.as_secs_f64();
    crate::tell(&format!("NOTE: {done} {with_results} / {inputs} sentences, avg {kilobytes}k, time {seconds:.5}s\n"));
    if with_results == 0 { Err(Stop::NoResults) } else { Ok(()) }
}
