//! Reads TDL files: environments, includes, and definitions in the order in which they come.

use std::path::{Path, PathBuf};

use tfs_runtime::internal::{FormId, Problem, Span, Syntax};

use super::affixes::{self, Affix, LetterSets};
use super::config::{Config, Passage, load_if_present};
use super::scanner::Scanner;
use super::terms::{ListTypes, Terms};
use crate::definitions::Named;
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};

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
    /// Settings, or something that ACE does not know either.
    Other,
}

impl Environment {
    /// Reads what follows `:begin` or `:end`.
    pub fn read(scanner: &mut Scanner) -> Result<Environment, Problem> {
        let environment = if scanner.eat_keyword(":type") {
            Environment::Type
        } else if scanner.eat_keyword(":instance") {
            let status = if scanner.eat_keyword(":status") { scanner.identifier("a status")?.0 } else { "" };
            Environment::Instance(if status == "instance" { String::new() } else { status.to_lowercase() })
        } else {
            Environment::Other
        };
        let start = scanner.position();
        if scanner.skip_statement() {
            return Ok(environment);
        }
        scanner.seek(start);
        Err(scanner.unexpected("`.`"))
    }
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
    /// The names of instances that are not in lower case.
    pub spellings: Vec<String>,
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
    /// Whether a file that has been read is left out when it is named again.
    skips_repeats: bool,
}

pub fn load(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Grammar {
    let lists = list_types(config, sources);
    Loader::new(lists, sources, diagnostics).load(config)
}

/// Without a setting, a list type has ACE's name, or the LKB's between stars if that is what the grammar defines.
fn list_types(config: &Config, sources: &Sources) -> ListTypes {
    let names = ["list", "cons", "null", "diff-list"];
    let settings = names.map(|name| config.names(&format!("{name}-type")).into_iter().next().map(|(value, _)| value));
    let mut definitions = Vec::new();
    if settings.contains(&None) {
        let (mut sources, mut diagnostics) = (Sources::new(sources.stored.clone()), Diagnostics::default());
        definitions = Loader::new(ListTypes::default(), &mut sources, &mut diagnostics).load(config).definitions;
    }
    let is_type =
        |name: &str| definitions.iter().any(|it| it.environment == Environment::Type && *it.name.name == *name);
    let [list, cons, null, diff_list] = std::array::from_fn(|position| {
        let (plain, starred) = (names[position], format!("*{}*", names[position]));
        let is_starred = is_type(&starred) && !(is_type(plain) && is_type("cons"));
        settings[position].clone().unwrap_or(if is_starred { starred } else { plain.to_owned() })
    });
    ListTypes { list, cons, null, diff_list }
}

/// The file that an `:include` names.
pub fn included(folder: &Path, name: &str, sources: &mut Sources) -> PathBuf {
    let exact = folder.join(name);
    if exact.extension().is_some_and(|extension| extension == "tdl" || sources.has_file(&exact)) {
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

impl<'a> Loader<'a> {
    fn new(lists: ListTypes, sources: &'a mut Sources, diagnostics: &'a mut Diagnostics) -> Self {
        let grammar = Grammar::default();
        Loader {
            sources,
            diagnostics,
            lists,
            grammar,
            environments: Vec::new(),
            open: Vec::new(),
            read: Vec::new(),
            skips_repeats: false,
        }
    }

    fn load(mut self, config: &Config) -> Grammar {
        for (path, span) in config.files("grammar-top") {
            self.file(&path, span, true);
        }
        for (_, span) in std::mem::take(&mut self.environments) {
            let problem = Problem::new(span, "this environment is never closed");
            self.diagnostics.warning(problem.help("add `:end :type.` or `:end :instance.`"));
        }
        // The grammar may have included the configuration's files already.
        self.skips_repeats = true;
        let own = self.grammar.definitions.len();
        for passage in &config.passages {
            self.passage(passage);
        }
        // ACE reads the configuration first, so the grammar's own definitions replace those in it.
        self.grammar.definitions.rotate_left(own);
        // Labels only serve display, so their file need not exist.
        for (path, span) in config.files("parse-node-labels") {
            if self.sources.has_file(&path) {
                self.instances("label", &path, span);
            }
        }
        for (path, span) in config.files("idiom-rules") {
            self.instances("idiom-rule", &path, span);
        }
        for (setting, status) in
            [("generation-trigger-rules", "trigger-rule"), ("generation-fixup-rules", "fixup-rule")]
        {
            for (path, span) in config.files(setting) {
                self.optional_instances(status, &path, span);
            }
        }
        self.grammar
    }

    /// Instances that parsing can do without, so that a mistake in their file is only a warning.
    fn optional_instances(&mut self, status: &str, path: &Path, named_at: Span) {
        let others = std::mem::take(self.diagnostics);
        self.instances(status, path, named_at);
        let own = std::mem::replace(self.diagnostics, others);
        self.diagnostics.add_as_warnings(own);
    }

    fn instances(&mut self, status: &str, path: &Path, named_at: Span) {
        self.environments = vec![(Environment::Instance(status.to_owned()), named_at)];
        self.file(path, named_at, false);
    }

    fn passage(&mut self, Passage { text, start, folder }: &Passage) {
        self.environments.clear();
        let mut scanner = Scanner::new(&text.0, text.1);
        scanner.seek(*start);
        self.statement(&mut scanner, folder);
        while !self.environments.is_empty() && !scanner.rest().is_empty() && !self.diagnostics.is_full() {
            self.statement(&mut scanner, folder);
        }
    }

    fn file(&mut self, path: &Path, named_at: Span, is_required: bool) {
        let canonical = self.sources.canonical(path);
        if self.skips_repeats && self.read.contains(&canonical) {
            return;
        }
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
        let load = if is_required { load_required } else { load_if_present };
        let Some((text, base)) = load(path, named_at, self.sources, self.diagnostics) else { return };
        self.open.push(canonical.clone());
        self.read.push(canonical);
        let mut scanner = Scanner::new(&text, base);
        while !scanner.rest().is_empty() && !self.diagnostics.is_full() {
            self.statement(&mut scanner, path.parent().unwrap_or(Path::new("")));
        }
        self.report_warnings(&mut scanner);
        self.open.pop();
    }

    fn report_warnings(&mut self, scanner: &mut Scanner) {
        // The scanner may have looked ahead over the same text twice.
        scanner.warnings.dedup();
        for warning in scanner.warnings.drain(..) {
            self.diagnostics.warning(warning);
        }
    }

    /// Reads a statement, and reports what is wrong with it.
    fn statement(&mut self, scanner: &mut Scanner, folder: &Path) {
        let start = scanner.position();
        let read =
            if scanner.raw().starts_with(':') { self.directive(scanner, folder) } else { self.definition(scanner) };
        if let Err(problem) = read {
            self.diagnostics.error(problem);
            scanner.recover(start);
        }
        self.report_warnings(scanner);
    }

    fn directive(&mut self, scanner: &mut Scanner, folder: &Path) -> Result<(), Problem> {
        let start = scanner.position();
        if scanner.eat_keyword(":begin") {
            let environment = Environment::read(scanner)?;
            self.environments.push((environment, scanner.since(start)));
        } else if scanner.eat_keyword(":end") {
            let ended = std::mem::discriminant(&Environment::read(scanner)?);
            if self.environments.pop().is_none_or(|(open, _)| std::mem::discriminant(&open) != ended) {
                self.diagnostics.warning(Problem::new(scanner.since(start), "this `:end` has no matching `:begin`"));
            }
        } else if scanner.eat_keyword(":include") {
            let name = scanner.string()?.ok_or_else(|| scanner.unexpected("a file name in double quotes"))?;
            scanner.expect(".")?;
            let path = included(folder, &name, self.sources);
            self.file(&path, scanner.since(start), false);
        } else {
            scanner.pass_over("`:begin`, `:end` or `:include`")?;
        }
        Ok(())
    }

    fn definition(&mut self, scanner: &mut Scanner) -> Result<(), Problem> {
        if scanner.eat("%(") {
            return affixes::letter_set(scanner, &mut self.grammar.letter_sets);
        }
        // ACE also takes a rule's patterns from the line before its name.
        let mut affixes = affixes::affixes(scanner)?;
        let Some((name, span, is_addendum)) = scanner.head() else { return scanner.pass_over("a definition") };
        affixes.extend(affixes::affixes(scanner)?);
        let mut terms =
            Terms { scanner, syntax: &mut self.grammar.syntax, lists: &self.lists, documentation: Vec::new() };
        let body = terms.body();
        let documentation = terms.documentation.join("\n");
        let conjuncts = match body {
            Err(problem) if scanner.has_run_out => {
                let message = format!("the file ends inside `{name}`, which is left out: {}", problem.message);
                self.diagnostics.warning(Problem::new(span, message));
                return Ok(());
            }
            Ok(conjuncts) if conjuncts.is_empty() && !is_addendum => {
                return Err(Problem::new(span, format!("the definition of `{name}` is empty")).help("give it a type"));
            }
            body => body?,
        };
        let environment = match self.environments.iter().rfind(|(open, _)| *open != Environment::Other) {
            Some((environment, _)) => environment.clone(),
            None => Environment::Type,
        };
        let folded = name.to_lowercase();
        if folded != name && environment != Environment::Type && !is_addendum {
            self.grammar.spellings.push(name.to_owned());
        }
        let name = Named { name: folded.into(), span };
        self.grammar.definitions.push(Definition { name, environment, is_addendum, conjuncts, affixes, documentation });
        Ok(())
    }
}

fn load_required(path: &Path, span: Span, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Option<Text> {
    sources.load(path, span, diagnostics)
}
