//! Reads TDL files: environments, includes, and definitions in the order in which they come.

use std::path::{Path, PathBuf};

use tfs_runtime::internal::{FormId, Problem, Span, Syntax};

use super::affixes::{self, Affix, LetterSets};
use super::config::Config;
use super::scanner::Scanner;
use super::terms::{ListTypes, Terms};
use crate::definitions::Named;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

/// Files inside each other, for TDL, REPP and configurations alike.
pub const MAX_INCLUDE_DEPTH: usize = 50;
/// Files in all, since a few that each include the next twice would be read without end.
pub const MAX_FILES: usize = 10_000;

/// What a definition defines.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Environment {
    Type,
    /// With its status, which may be empty.
    Instance(String),
}

pub struct Definition {
    pub name: Named,
    pub environment: Environment,
    pub is_addendum: bool,
    pub conjuncts: Vec<FormId>,
    pub affixes: Vec<Affix>,
    pub documentation: String,
}

#[derive(Default)]
pub struct Grammar {
    pub syntax: Syntax,
    pub definitions: Vec<Definition>,
    pub letter_sets: LetterSets,
}

struct Loader<'a> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    lists: ListTypes,
    grammar: Grammar,
    environments: Vec<(Environment, Span)>,
    /// The files that are being read, and all that have been, by their canonical paths.
    open: Vec<PathBuf>,
    read: Vec<PathBuf>,
}

pub fn load(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Grammar {
    let lists = ListTypes {
        list: config.name_or("list-type", "*list*"),
        cons: config.name_or("cons-type", "*cons*"),
        null: config.name_or("null-type", "*null*"),
        diff_list: config.name_or("diff-list-type", "*diff-list*"),
    };
    let mut loader = Loader {
        sources,
        diagnostics,
        lists,
        grammar: Grammar::default(),
        environments: Vec::new(),
        open: Vec::new(),
        read: Vec::new(),
    };
    config.files("grammar-top").iter().for_each(|(path, span)| loader.file(path, *span));
    for (_, span) in std::mem::take(&mut loader.environments) {
        loader.diagnostics.error(
            Problem::new(span, "this environment is never closed").help("add `:end :type.` or `:end :instance.`"),
        );
    }
    // These serve generation and display, so they need not exist, and the grammar may have included them already.
    let types = config.type_files.iter().cloned().map(|file| (file, Environment::Type));
    let labels = config.files("parse-node-labels").into_iter().map(|file| (file, Environment::Instance(String::new())));
    for ((path, span), environment) in types.chain(labels) {
        if path.canonicalize().is_ok_and(|canonical| !loader.read.contains(&canonical)) {
            loader.environments = vec![(environment, span)];
            loader.file(&path, span);
        }
    }
    loader.grammar
}

/// The file that an `:include` names.
pub fn included(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.extension().is_some_and(|extension| extension == "tdl" || exact.is_file()) {
        exact
    } else {
        folder.join(format!("{name}.tdl"))
    }
}

/// The lines of a text, each with its place.
pub fn lines(text: &str, base: u32) -> impl Iterator<Item = (&str, Span)> {
    text.split('\n').scan(base, |start, line| {
        let span = Span { start: *start, end: *start + line.len() as u32 };
        *start = span.end + 1;
        Some((line, span))
    })
}

impl Loader<'_> {
    fn file(&mut self, path: &Path, named_at: Span) {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let refusal = if self.open.contains(&canonical) {
            Some(format!("{} includes itself", path.display()))
        } else {
            (self.open.len() >= MAX_INCLUDE_DEPTH || self.read.len() >= MAX_FILES).then(|| {
                format!("this is past the limit of {MAX_INCLUDE_DEPTH} levels of includes, or of {MAX_FILES} files")
            })
        };
        if let Some(message) = refusal {
            self.diagnostics.error(Problem::new(named_at, message));
            return;
        }
        let Some((text, base)) = self.sources.load(path, named_at, self.diagnostics) else { return };
        self.open.push(canonical.clone());
        self.read.push(canonical);
        let mut scanner = Scanner::new(&text, base);
        while !scanner.rest().is_empty() && !self.diagnostics.is_full() {
            let start = scanner.position();
            if let Err(problem) = self.statement(&mut scanner, path.parent().unwrap_or(Path::new(""))) {
                self.diagnostics.error(problem);
                scanner.recover(start);
            }
        }
        self.open.pop();
    }

    fn statement(&mut self, scanner: &mut Scanner, folder: &Path) -> Result<(), Problem> {
        let start = scanner.position();
        if scanner.eat_keyword(":begin") {
            let environment = environment(scanner)?;
            self.environments.push((environment, scanner.since(start)));
        } else if scanner.eat_keyword(":end") {
            let is_type = environment(scanner)? == Environment::Type;
            if self.environments.pop_if(|(open, _)| (*open == Environment::Type) == is_type).is_none() {
                return Err(Problem::new(scanner.since(start), "this `:end` has no matching `:begin`"));
            }
        } else if scanner.eat_keyword(":include") {
            let name = scanner.string()?.ok_or_else(|| scanner.unexpected("a file name in double quotes"))?;
            scanner.expect(".")?;
            self.file(&included(folder, &name), scanner.since(start));
        } else if scanner.eat("%(") {
            affixes::letter_set(scanner, &mut self.grammar.letter_sets)?;
        } else {
            self.definition(scanner)?;
        }
        Ok(())
    }

    fn definition(&mut self, scanner: &mut Scanner) -> Result<(), Problem> {
        let (name, span) = scanner.identifier("a definition")?;
        let is_addendum = scanner.eat(":+");
        if !is_addendum && !scanner.eat(":=") && !scanner.eat(":<") {
            return Err(scanner.unexpected("`:=` or `:+`"));
        }
        let affixes = affixes::affixes(scanner)?;
        let mut terms =
            Terms { scanner, syntax: &mut self.grammar.syntax, lists: &self.lists, documentation: Vec::new() };
        let conjuncts = terms.body()?;
        let documentation = terms.documentation.join("\n");
        let environment = self.environments.last().map_or(Environment::Type, |(environment, _)| environment.clone());
        let name = Named { name: name.to_lowercase().into(), span };
        self.grammar.definitions.push(Definition { name, environment, is_addendum, conjuncts, affixes, documentation });
        Ok(())
    }
}

/// What follows `:begin` or `:end`.
fn environment(scanner: &mut Scanner) -> Result<Environment, Problem> {
    let environment = if scanner.eat_keyword(":type") {
        Environment::Type
    } else if scanner.eat_keyword(":instance") {
        let status = if scanner.eat_keyword(":status") { scanner.identifier("a status")?.0 } else { "" };
        Environment::Instance(status.to_lowercase())
    } else {
        return Err(scanner.unexpected("`:type` or `:instance`"));
    };
    scanner.expect(".").map(|()| environment)
}
