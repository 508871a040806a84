//! ACE's configuration files: settings of the form `name := values.`

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Problem, Span};

use super::files::{Environment, MAX_INCLUDE_DEPTH, included};
use super::scanner::Scanner;
use super::settings;
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};

#[derive(Debug)]
pub struct Setting {
    pub span: Span,
    pub values: Vec<(String, Span)>,
    /// What its paths are relative to.
    folder: PathBuf,
}

/// Definitions that stand in the configuration itself: from a `:begin` in a text to its `:end`.
#[derive(Debug)]
pub struct Passage {
    pub text: Text,
    pub start: u32,
    pub folder: PathBuf,
}

#[derive(Default, Debug)]
pub struct Config {
    settings: FxHashMap<String, Setting>,
    pub passages: Vec<Passage>,
    /// The start of the file, for what it lacks.
    pub start: Span,
    /// The folder of the file.
    pub folder: PathBuf,
    files_read: usize,
}

impl Config {
    pub fn read(text: &Text, path: &Path, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<Config> {
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        let mut config = Config { start: Span { start: text.1, end: text.1 }, folder, ..Config::default() };
        let read = config.read_file(text, path, sources, diagnostics);
        if read.is_ok() && config.setting("grammar-top").is_some_and(|top| !top.values.is_empty()) {
            return Some(config);
        }
        let problem = read.err().unwrap_or_else(|| Problem::new(config.start, "the setting `grammar-top` is missing"));
        diagnostics
            .error(problem.help("a DELPH-IN grammar is named by its ACE configuration, usually `ace/config.tdl`"));
        None
    }

    fn read_file(
        &mut self,
        text: &Text,
        path: &Path,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Problem> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut scanner = Scanner::new(&text.0, text.1);
        while !scanner.rest().is_empty() {
            let start = scanner.position();
            if scanner.eat_keyword(":begin") {
                if matches!(Environment::read(&mut scanner)?, Environment::Type | Environment::Instance(_)) {
                    self.passages.push(Passage { text: text.clone(), start, folder: folder.to_owned() });
                    skip_environment(&mut scanner);
                }
            } else if scanner.eat_keyword(":end") {
                Environment::read(&mut scanner)?;
            } else if scanner.eat_keyword(":include") || scanner.eat_keyword("include") {
                for (name, span) in values(&mut scanner, start)?.unwrap_or_default() {
                    self.include(&included(folder, &name, sources), span, sources, diagnostics)?;
                }
            } else if let Some((name, span, is_addendum)) = scanner.head() {
                if let Some(values) = values(&mut scanner, start)? {
                    self.set(name, Setting { span, values, folder: folder.to_owned() }, is_addendum);
                }
            } else {
                scanner.pass_over("a setting")?;
            }
        }
        for warning in scanner.warnings {
            diagnostics.warning(warning);
        }
        Ok(())
    }

    fn set(&mut self, name: &str, setting: Setting, is_addendum: bool) {
        let name = name.to_lowercase();
        match self.settings.get_mut(&name).filter(|_| is_addendum) {
            Some(earlier) => earlier.values.extend(setting.values),
            None => _ = self.settings.insert(name, setting),
        }
    }

    fn include(
        &mut self,
        path: &Path,
        span: Span,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Problem> {
        self.files_read += 1;
        if self.files_read > MAX_INCLUDE_DEPTH {
            let message = format!("this is past the limit of {MAX_INCLUDE_DEPTH} included configurations");
            return Err(Problem::new(span, message));
        }
        match load_if_present(path, span, sources, diagnostics) {
            Some(text) => self.read_file(&text, path, sources, diagnostics),
            None => Ok(()),
        }
    }

    pub fn setting(&self, name: &str) -> Option<&Setting> {
        debug_assert!(settings::is_known(name), "`{name}` is missing from the table of settings");
        self.settings.get(name)
    }

    /// Each setting that is not in the table of settings.
    pub fn unknown_settings(&self) -> impl Iterator<Item = (&str, Span)> {
        let unknown = self.settings.iter().filter(|(name, _)| !settings::is_known(name));
        unknown.map(|(name, setting)| (name.as_str(), setting.span))
    }

    /// Names of types or instances.
    pub fn names(&self, name: &str) -> Vec<(String, Span)> {
        let values = self.setting(name).into_iter().flat_map(|setting| &setting.values);
        values.map(|(value, span)| (value.trim_start_matches('$').to_lowercase(), *span)).collect()
    }

    pub fn name_or(&self, name: &str, default: &str) -> String {
        self.names(name).into_iter().next().map_or_else(|| default.to_owned(), |(value, _)| value)
    }

    /// A path, or a set of features.
    pub fn features_or(&self, name: &str, default: &str) -> Vec<String> {
        let values = self
            .setting(name)
            .map(|setting| Vec::from_iter(setting.values.iter().map(|(value, _)| value.as_str())).join(" "));
        values
            .as_deref()
            .unwrap_or(default)
            .split([' ', '.'])
            .filter(|part| !part.is_empty())
            .map(str::to_uppercase)
            .collect()
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.is_on_or(name, false)
    }

    pub fn is_on_or(&self, name: &str, default: bool) -> bool {
        let Some(setting) = self.setting(name) else { return default };
        let is_yes = |value: &str| ["yes", "true", "t", "enabled", "on", "1"].contains(&value.to_lowercase().as_str());
        matches!(&setting.values[..], [(value, _)] if is_yes(value))
    }

    pub fn files(&self, name: &str) -> Vec<(PathBuf, Span)> {
        let Some(setting) = self.setting(name) else { return Vec::new() };
        setting.values.iter().map(|(value, span)| (setting.folder.join(value), *span)).collect()
    }

    /// Each value of each setting, as a path.
    pub fn all_files(&self) -> impl Iterator<Item = PathBuf> {
        self.settings.values().flat_map(|setting| setting.values.iter().map(|(value, _)| setting.folder.join(value)))
    }

    pub fn load(&self, name: &str, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<(PathBuf, Text)> {
        let (path, span) = self.files(name).into_iter().next()?;
        sources.load(&path, span, diagnostics).map(|text| (path, text))
    }
}

/// Reads a file. One that is not there costs a warning, since ACE goes on without it.
pub fn load_if_present(path: &Path, span: Span, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<Text> {
    if !sources.has_file(path) {
        diagnostics.warning(Problem::new(span, format!("there is no file {}, so it is left out", path.display())));
        return None;
    }
    sources.load(path, span, diagnostics)
}

/// Goes past the `:end` of the environment that has just begun.
fn skip_environment(scanner: &mut Scanner) {
    // The reader of definitions warns of this text.
    let warnings = scanner.warnings.len();
    let mut depth = 1;
    while depth > 0 && !scanner.rest().is_empty() {
        depth += i32::from(scanner.eat_keyword(":begin")) - i32::from(scanner.eat_keyword(":end"));
        while !scanner.skip_statement() {}
    }
    scanner.warnings.truncate(warnings);
}

/// Strings and bare words up to a full stop. A bare word may be a path, so only its last dot ends it.
/// There are none if the file ends first, since ACE drops such a setting.
fn values(scanner: &mut Scanner, setting_start: u32) -> Result<Option<Vec<(String, Span)>>, Problem> {
    let mut values = Vec::new();
    loop {
        let start = scanner.position();
        if let Some(text) = scanner.string()? {
            values.push((text, scanner.since(start)));
            continue;
        }
        let rest = scanner.rest();
        let word = &rest[..rest.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(rest.len())];
        if word.is_empty() {
            let problem =
                Problem::new(scanner.since(setting_start), "this setting has no full stop, so it is left out");
            scanner.warnings.push(problem);
            return Ok(None);
        }
        if word.starts_with(":=") {
            let message = "this setting lacks its full stop, so as in ACE the next one counts as part of its value";
            scanner.warnings.push(Problem::new(scanner.since(setting_start), message));
        }
        let value = scanner.take(word.strip_suffix('.').unwrap_or(word).len());
        values.extend((!value.is_empty()).then(|| (value.to_owned(), scanner.since(start))));
        if value.len() < word.len() {
            scanner.take(1);
            return Ok(Some(values));
        }
    }
}
