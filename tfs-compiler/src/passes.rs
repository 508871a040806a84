//! The compiler's passes, in order. Those that find mistakes are in `compile`. A valid grammar then goes through
//! [`tuner::tune`](crate::tuner::tune) if it is to parse, and through `codegen::generate` if it is to be native code.

use std::path::{Path, PathBuf};

use tfs_runtime::internal::{Problem, Span};

use crate::code::plain;
use crate::compiled::{Compiled, TypeInfo};
use crate::definitions::{Definitions, TypeDefinition};
use crate::diagnostic::Diagnostics;
use crate::routines::{self, Routines};
use crate::source::{Sources, Text};
use crate::stored::StoredFiles;
use crate::workbench::Workbench;
use crate::{ale, logic, show, signature, tables, templates};

#[derive(Clone, Default, Debug)]
pub struct Options {
    pub strict: bool,
    pub complete: bool,
    /// Compiles as the paper does, with or without its loop instructions.
    pub unoptimized: Option<bool>,
    /// Leaves `put_if_lazy` out of optimized code, for tests and benchmarks to compare with.
    pub without_write_mode: bool,
    /// The names whose definitions are kept for `tfs show`.
    pub shown: Vec<String>,
}

/// A grammar, if it is valid, and all that there is to say about it.
#[derive(Debug)]
pub struct Outcome {
    pub compiled: Option<Compiled>,
    pub sources: Sources,
    pub diagnostics: Diagnostics,
}

impl Outcome {
    /// The errors and warnings, with the source that they point at.
    pub fn report(&self, color: bool) -> String {
        self.diagnostics.render(&self.sources, color)
    }
}

/// Compiles a file: an ACE configuration if its name ends in `.tdl`, and otherwise one in the grammar language.
pub fn compile_file(path: &Path, options: &Options) -> Outcome {
    compile_from(Sources::default(), &grammar_file(path), options)
}

/// Compiles a DELPH-IN grammar from copies of its files.
pub fn compile_stored(stored: StoredFiles, options: &Options) -> Outcome {
    let configuration = PathBuf::from(&stored.configuration);
    compile_from(Sources::new(Some(stored.into())), &configuration, options)
}

fn compile_from(mut sources: Sources, path: &Path, options: &Options) -> Outcome {
    let mut diagnostics = Diagnostics::default();
    let text = sources.load(path, Span::default(), &mut diagnostics);
    let compiled = text.and_then(|text| compile(&text, path, options, &mut sources, &mut diagnostics));
    Outcome { compiled, sources, diagnostics }
}

/// The configuration that a DELPH-IN grammar's folder stands for. Any other path stands for itself.
pub fn grammar_file(path: &Path) -> PathBuf {
    let configurations = ["ace/config.tdl", "config.tdl"].map(|name| path.join(name));
    configurations.into_iter().find(|file| file.is_file()).unwrap_or_else(|| path.to_owned())
}

/// Whether a grammar's file is an ACE configuration.
pub fn is_configuration(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tdl"))
}

/// Compiles a text as if it were the file at `path`.
pub fn compile_text(text: &str, path: &Path, options: &Options) -> Outcome {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let text = sources.add(path, text, false);
    let compiled = compile(&text, path, options, &mut sources, &mut diagnostics);
    Outcome { compiled, sources, diagnostics }
}

fn compile(
    text: &Text,
    path: &Path,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Compiled> {
    let mut definitions = read(text, path, options, sources, diagnostics)?;
    let forms = routines::join_roots(&mut definitions);
    let (signature, appropriateness) = signature::build(&mut definitions, options.strict, diagnostics)?;
    logic::take_constraints(&mut definitions, &signature);
    let mut bench = Workbench::new(&definitions, signature);
    templates::expand(&mut bench, &appropriateness, diagnostics)?;
    let mut routines = Routines::default();
    let logic::CompiledClauses { code: clauses, grammar: solved, generation } =
        logic::compile(&mut bench, &forms, diagnostics).unwrap_or_default();
    let rule_clauses = solved.as_ref().map_or(&[][..], |solved| &solved.rules);
    let rules = routines::compile_statements(&mut bench, &forms, rule_clauses, sources, &mut routines, diagnostics);
    if !options.without_write_mode {
        routines.add_write_mode(&mut bench);
    }
    let mut tables = tables::build(&mut bench, rules, &mut routines, diagnostics);
    tables.head_driven = generation;
    if let Some(solved) = solved {
        tables::add_goals(&mut tables, &solved);
    }
    let shown = options.shown.iter().map(|name| show::find(&mut bench, &forms, &tables, sources, name)).collect();
    let mut compiled = Compiled {
        signature: bench.engine.backend.0,
        types: type_info(&definitions),
        routines: routines.0,
        clauses,
        tables,
        common_promotions: Vec::new(),
        shown,
    };
    if let Some(loops) = options.unoptimized {
        use_plain_code(&mut compiled, loops, diagnostics);
    }
    (!diagnostics.has_errors()).then_some(compiled)
}

fn read(
    text: &Text,
    path: &Path,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Definitions> {
    if !is_configuration(path) {
        return ale::read(text, path, options, sources, diagnostics);
    }
    #[cfg(feature = "tdl")]
    return crate::tdl::read(text, path, sources, diagnostics);
    #[cfg(not(feature = "tdl"))]
    {
        diagnostics.error(Problem::new(
            Span::default(),
            "a DELPH-IN grammar needs the feature `tdl` of tfs-grammar, tfs-macros or tfs-compiler",
        ));
        None
    }
}

fn type_info(definitions: &Definitions) -> Vec<TypeInfo> {
    let info = |(ty, parents): (&TypeDefinition, _)| TypeInfo {
        parents,
        documentation: ty.documentation.clone(),
        is_declared: ty.span != Span::default(),
    };
    definitions.types.iter().zip(signature::parents(&definitions.types)).map(info).collect()
}

fn use_plain_code(compiled: &mut Compiled, loops: bool, diagnostics: &mut Diagnostics) {
    for routine in &mut compiled.routines {
        match plain(&compiled.signature, &routine.graph, loops) {
            Ok(code) => routine.code = code,
            Err(limit) => {
                _ = diagnostics.error(Problem::new(Span::default(), format!("in `{}`, {limit}", routine.name)))
            }
        }
    }
}
