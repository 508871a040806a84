//! ACE's configuration files: settings of the form `name := values.`

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Problem, Span};

use super::files::MAX_INCLUDE_DEPTH;
use super::scanner::Scanner;
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};

#[derive(Debug)]
pub struct Setting {
    pub span: Span,
    pub values: Vec<(String, Span)>,
    /// What its paths are relative to.
    folder: PathBuf,
}

#[derive(Default, Debug)]
pub struct Config {
    settings: FxHashMap<String, Setting>,
    /// The TDL files that the configuration itself includes as types.
    pub type_files: Vec<(PathBuf, Span)>,
    /// The start of the file, for what it lacks.
    pub start: Span,
    files_read: usize,
}

impl Config {
    pub fn read(text: &Text, path: &Path, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<Config> {
        let mut config = Config { start: Span { start: text.1, end: text.1 }, ..Config::default() };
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
        (text, base): &Text,
        path: &Path,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Problem> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut scanner = Scanner::new(text, *base);
        let mut in_types = false;
        while !scanner.rest().is_empty() {
            let start = scanner.position();
            if let Some(begins) =
                [true, false].into_iter().find(|&begins| scanner.eat_keyword(if begins { ":begin" } else { ":end" }))
            {
                in_types = begins;
                values(&mut scanner)?;
            } else if scanner.eat_keyword(":include") || scanner.eat_keyword("include") {
                for (name, span) in values(&mut scanner)? {
                    let path = super::files::included(folder, &name);
                    self.files_read += 1;
                    if in_types {
                        self.type_files.push((path, span));
                    } else if self.files_read > MAX_INCLUDE_DEPTH {
                        return Err(Problem::new(
                            span,
                            format!("this is past the limit of {MAX_INCLUDE_DEPTH} included configurations"),
                        ));
                    } else if let Some(text) = sources.load(&path, span, diagnostics) {
                        self.read_file(&text, &path, sources, diagnostics)?;
                    }
                }
            } else {
                let name = scanner.identifier("a setting")?.0.to_lowercase();
                let span = scanner.since(start);
                scanner.expect(":=")?;
                self.settings.insert(name, Setting { span, values: values(&mut scanner)?, folder: folder.to_owned() });
            }
        }
        Ok(())
    }

    pub fn setting(&self, name: &str) -> Option<&Setting> {
        self.settings.get(name)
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
        ["yes", "true", "enabled", "on", "1"].contains(&self.name_or(name, "no").as_str())
    }

    pub fn files(&self, name: &str) -> Vec<(PathBuf, Span)> {
        let Some(setting) = self.setting(name) else { return Vec::new() };
        setting.values.iter().map(|(value, span)| (setting.folder.join(value), *span)).collect()
    }

    pub fn load(&self, name: &str, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<(PathBuf, Text)> {
        let (path, span) = self.files(name).into_iter().next()?;
        sources.load(&path, span, diagnostics).map(|text| (path, text))
    }
}

/// Strings and bare words up to a full stop. A bare word may be a path, so only its last dot ends it.
fn values(scanner: &mut Scanner) -> Result<Vec<(String, Span)>, Problem> {
    let mut values = Vec::new();
    loop {
        let start = scanner.position();
        if let Some(text) = scanner.string()? {
            values.push((text, scanner.since(start)));
            continue;
        }
        let rest = scanner.rest();
        let word = &rest[..rest.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(rest.len())];
        if word.is_empty() || word.starts_with(":=") {
            return Err(scanner.unexpected("the `.` that ends a setting"));
        }
        let value = scanner.take(word.strip_suffix('.').unwrap_or(word).len());
        values.extend((!value.is_empty()).then(|| (value.to_owned(), scanner.since(start))));
        if value.len() < word.len() {
            scanner.take(1);
            return Ok(values);
        }
    }
}
