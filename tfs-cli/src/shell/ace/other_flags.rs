//! The flags of ACE that do nothing here: those that only tune it are accepted, and the others are refused by name.

use clap::error::ErrorKind;
use clap::{Arg, ArgMatches, Command};

/// A name that ends in `=` takes a value.
const ACCEPTED: &[&str] = &[
    "-p",
    "-X",
    "-s",
    "-v",
    "-i",
    "--disable-generalization",
    "--equivalence-packing",
    "--packed-edge-ids",
    "--tnt-max-tags=",
];

/// What tfs lacks, and the flags that ask for it.
const REFUSED: &[(&str, &[&str])] = &[
    ("full forests", &["-O", "--itsdb-forest"]),
    ("transfer", &["--transfer-config"]),
    ("übertagging", &["--ubertagging", "--uebertagging", "--übertagging"]),
    ("robust parsing with a PCFG", &["--pcfg"]),
    ("YY tokens that name their own rules", &["--yy-rules"]),
    ("tagging with TnT; give the tags in YY tokens", &["--tnt-model"]),
    ("a choice of models at run time; set `maxent-model` in the configuration", &["--maxent"]),
    ("switching signs off at run time", &["-L"]),
    ("the LUI; try `tfs parse --html`", &["-l", "--lui-fd", "--input-from-lui", "--show-gen-chart"]),
    ("the servers of [incr tsdb()], arbiter and LOGON", &["-t", "-m", "--generation-server"]),
    ("ACE's dumps of its own tables", &["-P", "-j", "--gen-qc"]),
    ("relations made from forms", &["-F"]),
    ("rewriting the characters of relations", &["--improve-characterization"]),
];

#[derive(Debug)]
pub struct OtherFlags;

fn flag(name: &'static str) -> Arg {
    let flag = Arg::new(name).hide(true);
    match name.strip_prefix("--") {
        Some(long) => flag.long(long.trim_end_matches('=')),
        None => flag.short(name.chars().last()),
    }
}

impl clap::Args for OtherFlags {
    fn augment_args(command: Command) -> Command {
        let accepted = ACCEPTED.iter().map(|name| flag(name).num_args(usize::from(name.ends_with('='))));
        let refused = REFUSED.iter().flat_map(|(_, names)| *names).map(|name| flag(name).num_args(0..=1));
        command.args(accepted).args(refused)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for OtherFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        for (lack, names) in REFUSED {
            if let Some(name) = names.iter().find(|name| matches.contains_id(name)) {
                return Err(clap::Error::raw(
                    ErrorKind::UnknownArgument,
                    format!("`{name}` is refused: tfs lacks {lack}"),
                ));
            }
        }
        Ok(OtherFlags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(drop)
    }
}
