//! ACE's command line.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

use tfs_parser::Limits;

use super::other_flags::OtherFlags;
use crate::tsdb::Udx;

/// ACE's default for unpacking, which is the higher of its two limits.
const DEFAULT_MEGABYTES: usize = 1500;

const NOTES: &str = "\
Examples:
  tfs-ace -g erg/ace/config.tdl -G erg.dat
  tfs-ace -g erg.dat -1 sentences.txt
  tfs-ace -g erg.dat -1T < sentences.txt | tfs-ace -g erg.dat -e

Flags that only tune ACE are accepted. As in ACE, the exit code is 255 if there was input and none had a result.";

/// The options of `tfs-ace`.
#[derive(clap::Args, Debug)]
#[command(args_override_self = true, infer_long_args = true, after_help = NOTES)]
#[command(override_usage = "tfs-ace -g GRAMMAR [OPTIONS] [FILE]")]
pub struct AceOptions {
    /// The inputs [default: standard input]
    pub(super) file: Option<PathBuf>,
    /// A config.tdl, an image from -G, or an executable from `tfs build`
    #[arg(short, value_name = "GRAMMAR")]
    pub grammar: Option<PathBuf>,
    /// Compile the grammar to this image
    #[arg(short = 'G', value_name = "IMAGE")]
    pub image: Option<PathBuf>,
    /// Generate from MRSs
    #[arg(short = 'e')]
    pub(super) generates: bool,
    /// Find only the N best results
    #[arg(short = 'n', value_name = "N", overrides_with = "only_best")]
    best: Option<NonZeroUsize>,
    /// Find only the best result
    #[arg(short = '1')]
    only_best: bool,
    /// Replace the grammar's roots by these, with spaces between them
    #[arg(short, value_name = "ROOTS")]
    pub(super) roots: Option<String>,
    /// Read each line as a lattice of YY tokens
    #[arg(short = 'y')]
    pub(super) reads_yy: bool,
    /// Print only the tokens
    #[arg(short = 'E', conflicts_with = "generates")]
    pub(super) only_tokens: bool,
    /// Print no derivations
    #[arg(short = 'T')]
    pub(super) no_trees: bool,
    /// Print no results
    #[arg(short = 'R')]
    pub(super) no_results: bool,
    /// Print no `SENT:` lines
    #[arg(short)]
    pub(super) quiet: bool,
    /// Put each relation of an MRS on a line of its own
    #[arg(short = 'f')]
    pub(super) breaks_lines: bool,
    /// Put each derivation below the name of its root
    #[arg(long)]
    pub(super) rooted_derivations: bool,
    /// Add types to the names in derivations
    #[arg(long, value_name = "NODES", num_args = 0..=1, require_equals = true, default_missing_value = "entries")]
    #[arg(ignore_case = true)]
    pub(super) udx: Option<Udx>,
    /// Print labelled trees
    #[arg(long)]
    pub(super) report_labels: bool,
    /// Print the probability of each reading
    #[arg(long)]
    pub(super) show_probability: bool,
    /// Print the derivation of each generated sentence
    #[arg(long)]
    pub(super) show_realization_trees: bool,
    /// Print the MRS of each generated sentence
    #[arg(long)]
    pub(super) show_realization_mrses: bool,
    /// Generate the sentences that are consistent with an MRS, even if they say less
    #[arg(long)]
    pub(super) disable_subsumption_test: bool,
    /// Print notes on the run and on each input for [incr tsdb()]
    #[arg(long)]
    pub(super) tsdb_notes: bool,
    /// Print each answer as one line of Lisp for [incr tsdb()]
    #[arg(long)]
    pub(super) tsdb_stdout: bool,
    /// Limit on the time for an input [default: none]
    #[arg(long, value_name = "SECONDS")]
    timeout: Option<NonZeroU64>,
    /// Limit on the words of a sentence
    #[arg(long, value_name = "N")]
    pub(super) max_words: Option<NonZeroUsize>,
    /// Limit on the memory for an input; the higher of this and the next counts [default: 1500]
    #[arg(long, value_name = "MB")]
    max_chart_megabytes: Option<NonZeroUsize>,
    /// Limit on the memory for an input
    #[arg(long, value_name = "MB")]
    max_unpack_megabytes: Option<NonZeroUsize>,
    /// Threads, which ACE does not have
    #[arg(long, value_name = "N", default_value = "1")]
    pub(super) jobs: NonZeroUsize,
    /// The encoding of the inputs [default: UTF-8, or what their first bytes show]
    #[arg(long, value_name = "NAME", value_parser = crate::lines::encoding)]
    pub(super) encoding: Option<&'static encoding_rs::Encoding>,
    /// Print the version of ACE that this stands in for
    #[arg(short = 'V')]
    prints_version: bool,
    /// Print the licence
    #[arg(long)]
    license_info: bool,
    #[command(flatten)]
    other_flags: OtherFlags,
}

impl AceOptions {
    /// All that there is to print, if that needs no grammar. PyDelphin chooses its protocol by the version of ACE.
    pub fn notice(&self) -> Option<String> {
        let own = concat!("tfs ", env!("CARGO_PKG_VERSION"));
        if self.prints_version {
            return Some(format!("ACE version 0.9.34\nas answered by {own}\n"));
        }
        self.license_info.then(|| format!("{own} is licensed under MIT or Apache-2.0, at your option.\n"))
    }

    pub(super) fn best(&self) -> Option<usize> {
        self.best.map(NonZeroUsize::get).or(self.only_best.then_some(1))
    }

    /// As in ACE, only memory is limited unless the user asks for more.
    pub(super) fn limits(&self) -> Limits {
        let megabytes = self.max_chart_megabytes.max(self.max_unpack_megabytes);
        let mut limits = Limits::default();
        limits.edges = usize::MAX;
        limits.memory = megabytes.map_or(DEFAULT_MEGABYTES, NonZeroUsize::get).saturating_mul(1 << 20);
        limits.time = self.timeout.map_or(Duration::MAX, |seconds| Duration::from_secs(seconds.get()));
        limits.tokens = limits.tokens.max(self.max_words.map_or(0, NonZeroUsize::get));
        limits
    }
}
