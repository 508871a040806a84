//! `tfs-ace` is `tfs ace`, for the programs that take the path of one executable in the place of ACE's.

use std::env;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let name = format!("tfs{}", env::consts::EXE_SUFFIX);
    let beside = env::current_exe().and_then(std::fs::canonicalize).map(|own| own.with_file_name(&name));
    let tfs = beside.ok().filter(|tfs| tfs.is_file()).unwrap_or_else(|| name.into());
    let why = tfs_cli::hand_over(Command::new(tfs).arg("ace").args(env::args_os().skip(1)));
    tfs_cli::finish(Err(
        format!("tfs-ace needs `tfs` in its own folder or on the PATH, and cannot run it: {why}").into()
    ))
}
