//! `parse`: counts, lists or draws the readings of each sentence.

use std::io;
use std::path::PathBuf;

use tfs_parser::{Error, Lexicalized, Parser};

use crate::batch::{Answer, BatchOptions, answer_all};
use crate::lines::Line;
use crate::report::{Format, Layout, Report};
use crate::search::SearchOptions;
use crate::{Stop, html};

/// The options of `parse`.
#[derive(clap::Args, Debug)]
pub struct ParseOptions {
    /// Sentences, each in quotes [default: the lines of standard input]
    sentences: Vec<String>,
    /// Print one line of JSON for each sentence
    #[arg(long, conflicts_with = "count")]
    json: bool,
    /// Print only the exact number of readings
    #[arg(long)]
    count: bool,
    /// Find only the N best readings, without the others
    #[arg(long, value_name = "N", conflicts_with = "count")]
    best: Option<usize>,
    /// Give one result for each disjunction-free alternative of a reading
    #[arg(long)]
    expand: bool,
    /// How many readings to show [default: 10, or 10000 with --json]
    #[arg(long, short = 'n', value_name = "N")]
    results: Option<usize>,
    /// Also draw the whole sign for a DELPH-IN grammar, and not only its MRS
    #[arg(long)]
    avm: bool,
    /// For a sentence with no reading, tell what was found and what clashed
    #[arg(long)]
    why: bool,
    /// Also write a page with the trees, their AVMs and MRSs, and the chart
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// For each sentence, tell how many calls of `unify_type` there were, and how many had no code of their own
    #[arg(long, hide = true)]
    census: bool,
    #[command(flatten)]
    parser: ParserOptions,
    #[command(flatten)]
    batch: BatchOptions,
}

/// The options that set a parser up.
#[derive(clap::Args, Debug)]
pub struct ParserOptions {
    /// Read each sentence as a lattice of YY tokens
    #[arg(long)]
    pub yy: bool,
    #[command(flatten)]
    search: SearchOptions,
}

pub fn no_lexicon() -> Stop {
    Stop::Message("the grammar has no lexicon to parse with; add entries such as `word ---> Description.`".to_owned())
}

/// Runs the command.
pub fn parse<G: Lexicalized + Sync>(grammar: &G, options: &ParseOptions) -> Result<(), Stop> {
    if !grammar.tables().has_words() {
        return Err(no_lexicon());
    }
    options.parser.check(grammar)?;
    let layout = Layout {
        format: if options.json {
            Format::Json
        } else if options.count {
            Format::Count
        } else {
            Format::Drawing
        },
        results: options.results.or(options.best),
        has_mrs: grammar.tables().semantics.is_some(),
        has_page: options.html.is_some(),
        expands: options.expand,
        draws_sign: options.avm,
        color: crate::use_color(&io::stdout()),
    };
    html::with_page(options.html.as_deref(), &|page| {
        answer_all(&options.batch, &options.sentences, page, &|| {
            let mut parser = options.parser.parser(grammar);
            Box::new(move |line| answer(&mut parser, &line, options, layout))
        })
    })
}

impl ParserOptions {
    /// Fails if the roots are not the grammar's.
    pub fn check<G: Lexicalized>(&self, grammar: &G) -> Result<(), Stop> {
        if self.search.root.is_some() {
            self.try_parser(grammar).map_err(|error| error.to_string())?;
        }
        Ok(())
    }

    /// A parser for a grammar that has passed [`ParserOptions::check`].
    pub fn parser<G: Lexicalized>(&self, grammar: &G) -> Parser<G> {
        self.try_parser(grammar).expect("the roots have been read before")
    }

    fn try_parser<G: Lexicalized>(&self, grammar: &G) -> Result<Parser<G>, Error> {
        let mut parser = Parser::new(grammar.clone());
        for &optimization in self.search.switched_off() {
            parser.switch(optimization, false);
        }
        parser.read_yy(self.yy);
        self.search.set_limits(parser.limits());
        if let Some(roots) = &self.search.root {
            parser.set_roots(roots)?;
        }
        Ok(parser)
    }
}

fn answer<G: Lexicalized>(parser: &mut Parser<G>, line: &Line, options: &ParseOptions, layout: Layout) -> Answer {
    let sentence = match line {
        Ok(sentence) => sentence,
        Err(why) => return Report::new::<G>("", Err(Error::Invalid(why.clone())), layout).answer(),
    };
    *parser.census() = options.census.then(Default::default);
    let parse = match options.best {
        Some(most) => parser.best(sentence, most),
        None => parser.parse(sentence),
    };
    let mut report = Report::new(sentence, parse, layout);
    let shows_readings = layout.format == Format::Drawing || layout.has_page;
    if shows_readings
        && options.best.is_none()
        && report.is_uncounted()
        && let Ok(best) = parser.best(sentence, layout.drawn_readings())
    {
        report.show_instead(&best);
    }
    if options.why && report.lacks_readings() {
        report.why = parser.why(sentence).ok().flatten().map(|explanation| explanation.to_string());
    }
    if layout.has_page && !report.is_stopped() {
        report.trees.add_chart(parser, sentence);
    }
    let mut answer = report.answer();
    if let Some(census) = parser.census() {
        answer.message = Some(format!(
            "unify_type: {} calls, {} by template",
            census.calls,
            census.by_template.values().sum::<u64>()
        ));
    }
    answer
}
