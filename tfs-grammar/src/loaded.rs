//! Grammars that are compiled at run time, and interpreted.

use std::fmt;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use tfs_compiler::internal::{Compiled, Options, Outcome, compile_file, compile_text, interpret, tune};
use tfs_parser::Lexicalized;
use tfs_parser::internal::ParserTables;
use tfs_runtime::internal::{Addr, Backend, CodeKind, Engine, Label, Registers, Signature, TUPLE};
use tfs_runtime::{Desc, Grammar, Name};

use crate::error::Error;
use crate::names::{UnknownName, find_name};

/// A grammar from a file or a string, for [`Machine::new`](crate::Machine::new) and
/// [`Parser::new`](crate::Parser::new). Its clones are cheap, and are the same grammar.
///
/// Its types, features and other names mean nothing to another grammar, which may panic if it is given one.
///
/// ```
/// let grammar: tfs::LoadedGrammar = "bot sub [pet]. pet sub [cat, dog] intro [name:string].".parse()?;
/// let mut machine = tfs::Machine::new(grammar.clone());
/// let rex = machine.build(tfs::Desc::new(grammar.ty("dog")?).with(grammar.feature("name")?, "Rex"))?;
/// assert!(machine.term(rex)?.root().is(grammar.ty("pet")?));
/// # Ok::<(), tfs::Error>(())
/// ```
#[derive(Clone)]
pub struct LoadedGrammar {
    compiled: Arc<Compiled>,
    warnings: Arc<str>,
}

macro_rules! names {
    ($($name:ident $what:literal),*) => {$(
        #[doc = concat!("A ", $what, " of a [`LoadedGrammar`].")]
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub struct $name(u32);

        impl Name for $name {
            fn index(self) -> u32 {
                self.0
            }

            fn from_index(index: u32) -> Self {
                $name(index)
            }
        }
    )*};
}
names!(Type "type", Feature "feature", Query "query", Program "program", Rule "rule", Predicate "predicate");

impl LoadedGrammar {
    /// Compiles a `.tfs` or `.pl` file, or with the feature `tdl` a DELPH-IN grammar's folder or configuration.
    ///
    /// # Errors
    /// [`Error::Grammar`] with every mistake, or if a file cannot be read.
    pub fn from_file(path: impl AsRef<Path>) -> Result<LoadedGrammar, Error> {
        LoadedGrammar::of(compile_file(path.as_ref(), &Options::default()))
    }

    fn of(outcome: Outcome) -> Result<LoadedGrammar, Error> {
        let report = outcome.report(false).trim_end().to_owned();
        let Some(mut compiled) = outcome.compiled else { return Err(Error::Grammar(report)) };
        tune(&mut compiled, &[]);
        Ok(LoadedGrammar { compiled: Arc::new(compiled), warnings: report.into() })
    }

    /// The compiler's warnings, each with its place. It is empty if there are none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }

    /// All types, with their names.
    pub fn types(&self) -> impl Iterator<Item = (Type, &str)> {
        (0..).map(Type).zip(self.signature().types.iter()).filter(|&(ty, _)| ty.0 != TUPLE)
    }

    /// All features, with their names.
    pub fn features(&self) -> impl Iterator<Item = (Feature, &str)> {
        (0..).map(Feature).zip(self.signature().features.iter())
    }

    /// The type with a name.
    ///
    /// # Errors
    /// If there is none, as for each look-up by name.
    pub fn ty(&self, name: &str) -> Result<Type, UnknownName> {
        let exact = self.signature().types.find(name).filter(|&ty| ty != TUPLE);
        exact.map_or_else(|| find_name("type", name, self.types()), |ty| Ok(Type(ty)))
    }

    /// The feature with a name.
    pub fn feature(&self, name: &str) -> Result<Feature, UnknownName> {
        let exact = self.signature().features.find(name);
        exact.map_or_else(|| find_name("feature", name, self.features()), |feature| Ok(Feature(feature)))
    }

    /// The features of a path such as `SYNSEM.LOCAL` or `subject:number`.
    pub fn path(&self, path: &str) -> Result<Vec<Feature>, UnknownName> {
        path.split(['.', ':']).filter(|name| !name.is_empty()).map(|name| self.feature(name)).collect()
    }

    /// The query with a name.
    pub fn query(&self, name: &str) -> Result<Query, UnknownName> {
        self.routine(CodeKind::Query, "query", name).map(Query)
    }

    /// The program with a name.
    pub fn program(&self, name: &str) -> Result<Program, UnknownName> {
        self.routine(CodeKind::Program, "program", name).map(Program)
    }

    /// The rule with a name.
    pub fn rule(&self, name: &str) -> Result<Rule, UnknownName> {
        self.routine(CodeKind::Rule, "rule", name).map(Rule)
    }

    /// The predicate with a name and an arity, such as `append/3`.
    pub fn predicate(&self, name: &str) -> Result<Predicate, UnknownName> {
        find_name("predicate", name, (0..).map(Predicate).zip(self.signature().logic.predicates.iter()))
    }

    /// The name of a type.
    pub fn type_name(&self, ty: Type) -> &str {
        self.signature().types.get(ty.0)
    }

    /// The name of a feature.
    pub fn feature_name(&self, feature: Feature) -> &str {
        self.signature().features.get(feature.0)
    }

    /// Whether `specific` is `general` or one of its subtypes.
    pub fn subsumes(&self, general: Type, specific: Type) -> bool {
        self.signature().subsumes(general.0, specific.0)
    }

    fn routine(&self, kind: CodeKind, what: &'static str, name: &str) -> Result<u32, UnknownName> {
        find_name(what, name, self.compiled.named(kind).map(|(code, routine)| (code, routine.name.as_str())))
    }
}

impl FromStr for LoadedGrammar {
    type Err = Error;

    /// Compiles a text in the grammar language. A file that it loads is looked for in the current folder.
    fn from_str(text: &str) -> Result<LoadedGrammar, Error> {
        LoadedGrammar::of(compile_text(text, Path::new("grammar"), &Options::default()))
    }
}

impl fmt::Debug for LoadedGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoadedGrammar").field("types", &self.types().count()).finish_non_exhaustive()
    }
}

impl From<Type> for Desc<LoadedGrammar> {
    fn from(ty: Type) -> Self {
        Desc::new(ty)
    }
}

impl tfs_runtime::Predicate<LoadedGrammar> for Predicate {}

impl Grammar for LoadedGrammar {
    type Type = Type;
    type Feature = Feature;
    type Query = Query;
    type Program = Program;
    type Rule = Rule;
}

impl Lexicalized for LoadedGrammar {
    fn tables(&self) -> &ParserTables {
        &self.compiled.tables
    }
}

impl Backend for LoadedGrammar {
    #[inline]
    fn signature(&self) -> &Signature {
        &self.compiled.signature
    }

    fn execute(engine: &mut Engine<Self>, code: u32, roots: Addr) -> Option<Addr> {
        let compiled = Arc::clone(&engine.backend.compiled);
        interpret(engine, &compiled.routines[code as usize].code, roots)
    }

    fn run_clauses(engine: &mut Engine<Self>, registers: &mut Registers, label: Label) -> Label {
        Arc::clone(&engine.backend.compiled).clauses.interpret(engine, registers, label)
    }
}
