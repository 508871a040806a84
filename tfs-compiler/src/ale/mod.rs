//! The front end for the grammar language: `.tfs` files, ALE's `.pl` files and the body of `tfs_grammar!`.

mod declarations;
mod directives;
mod goals;
mod kinds;
mod lexical_rules;
mod phrase_rules;
mod prolog;
mod relations;
mod statements;
mod tokens;
mod trale;

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use tfs_runtime::internal::{Form, Operators, Parser, Problem, Syntax};

use crate::Options;
use crate::definitions::{Definitions, Instance, Named};
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};
use statements::{Collected, Reader};

/// Files that load each other.
const MAX_LOAD_DEPTH: u32 = 50;

fn is_prolog_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pl"))
}

struct Loader<'a> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    collected: Collected,
    loaded: FxHashSet<PathBuf>,
    /// Whether every statement that could declare a name was read.
    is_sound: bool,
    is_strict: bool,
}

/// Reads the grammar at `path`. Gives up if a broken statement may have declared something, since every use of that
/// would be reported too.
pub fn read(
    text: &Text,
    path: &Path,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Definitions> {
    let loaded = path.canonicalize().into_iter().collect();
    let mut loader = Loader {
        sources,
        diagnostics,
        collected: Collected::default(),
        loaded,
        is_sound: true,
        is_strict: options.strict,
    };
    let (mut syntax, mut operators) = (Syntax::default(), Operators::default());
    if trale::is_signature(&text.0, text.1) {
        loader.read_signature(text, &mut syntax);
    } else {
        loader.read_file(text, path, 0, &mut syntax, &mut operators);
        let beside = path.with_file_name("signature");
        let is_beside = loader.collected.declarations.is_empty() && beside.is_file();
        let named = loader.collected.signature_file.take();
        if let Some((path, span)) = named.or_else(|| is_beside.then(|| (beside, Default::default()))) {
            let text = loader.sources.load(&path, span, loader.diagnostics)?;
            loader.read_signature(&text, &mut syntax);
        }
    }
    let Loader { collected: Collected { mut definitions, declarations, prolog, .. }, is_sound, .. } = loader;
    if let [first, _, ..] = &definitions.roots[..] {
        // A sentence may satisfy any `start`, and is one reading however many it does.
        let form = syntax.combine(definitions.roots.iter().map(|root| root.form).collect(), Form::Or);
        definitions.roots = vec![Instance { name: first.name.clone(), form }];
    }
    let clauses = &mut definitions.clauses;
    let has_atoms = prolog.is_used || !clauses.lexical_rules.is_empty() || !clauses.entry_conditions.is_empty();
    let has_atoms = has_atoms || syntax.forms().any(|(form, _)| matches!(form, Form::Atom(_)));
    clauses.clauses.extend(prolog.finish(&mut syntax, &operators, sources, diagnostics));
    clauses.are_used |= syntax.forms().any(|(form, _)| matches!(form, Form::Unequal(_)))
        || definitions.macros.values().flatten().any(|definition| definition.has_patterns(&syntax));
    relations::check_semantics(clauses, diagnostics);
    definitions.syntax = syntax;
    tokens::protect_words(&mut definitions);
    definitions.complete |= options.complete;
    definitions.is_tolerant = is_prolog_file(path) && !options.strict;
    let rules = declarations::Rules { strict: options.strict, is_tolerant: definitions.is_tolerant, has_atoms };
    definitions.types = is_sound.then(|| declarations.finish(rules, diagnostics))?;
    Some(definitions)
}

impl Loader<'_> {
    fn read_signature(&mut self, text: &Text, syntax: &mut Syntax) {
        self.is_sound &= trale::read(text, syntax, &mut self.collected.declarations, self.diagnostics);
    }

    fn read_file(
        &mut self,
        (text, base): &Text,
        path: &Path,
        depth: u32,
        syntax: &mut Syntax,
        operators: &mut Operators,
    ) {
        let mut parser = Parser::new(text, *base, syntax);
        parser.operators = std::mem::take(operators);
        loop {
            let Loader { sources, diagnostics, collected, is_strict, .. } = self;
            let mut reader = Reader::new(&mut parser, path, is_prolog_file(path) && !*is_strict, sources, collected);
            let Some(files) = reader.read_up_to_load(&mut self.is_sound, diagnostics) else { break };
            for file in files {
                if let Some((text, path)) = self.load(&file, path, depth) {
                    self.read_file(&text, &path, depth + 1, parser.syntax, &mut parser.operators);
                }
            }
        }
        *operators = parser.operators;
    }

    /// Finds a file as Prolog does, beside the one that names it. A file is read once, however often it is named.
    fn load(&mut self, Named { name, span }: &Named, from: &Path, depth: u32) -> Option<(Text, PathBuf)> {
        let folder = from.parent().unwrap_or(Path::new(""));
        let extensions = if is_prolog_file(from) { [".pl", "", ".tfs"] } else { [".tfs", "", ".pl"] };
        let mut paths = extensions.iter().map(|extension| folder.join(format!("{name}{extension}")));
        let Some(path) = paths.find(|path| path.is_file()) else {
            let problem =
                Problem::new(*span, format!("there is no file `{name}` or `{name}{}` to load", extensions[0]));
            self.diagnostics.report(
                !is_prolog_file(from) || self.is_strict,
                problem.help("a name is relative to the file that has it"),
            );
            return None;
        };
        if !self.loaded.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            return None;
        }
        let text = if depth < MAX_LOAD_DEPTH {
            self.sources.load(&path, *span, self.diagnostics)
        } else {
            self.diagnostics
                .error(Problem::new(*span, format!("this is past the limit of {MAX_LOAD_DEPTH} levels of files")));
            None
        };
        self.is_sound &= text.is_some();
        Some((text?, path))
    }
}
