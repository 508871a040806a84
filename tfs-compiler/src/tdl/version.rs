//! Reads what a grammar calls itself, from the Lisp file that the setting `version` names.

use super::config::Config;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

/// The string of `(defparameter *grammar-version* "…")`. It only labels profiles, so its file need not exist.
pub fn read(config: &Config, sources: &mut Sources) -> Option<String> {
    let (path, span) = config.files("version").into_iter().next()?;
    let (text, _) = sources.has_file(&path).then(|| sources.load(&path, span, &mut Diagnostics::default()))??;
    let code = Vec::from_iter(text.lines().filter(|line| !line.trim_start().starts_with(';'))).join(" ");
    let value = |rest| Some(str::trim_start(rest).strip_prefix('"')?.split_once('"')?.0.to_owned());
    code.split("*grammar-version*").skip(1).find_map(value)
}
