//! A grammar as a front end has read it, with nothing checked yet but its syntax.

mod settings;
mod token_settings;

pub use settings::*;
pub use token_settings::*;

use tfs_parser::internal::{Morphology, Splitter};
use tfs_runtime::internal::{CodeKind, FormId, Macros, Resolver, Signature, Span, Strings, Syntax};

use crate::clauses::{Clauses, RuleGoal};

/// The name of the type that strings are below.
pub const STRING: &str = "string";

/// A name and where it stands.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: Box<str>,
    pub span: Span,
}

impl From<(Box<str>, Span)> for Named {
    fn from((name, span): (Box<str>, Span)) -> Named {
        Named { name, span }
    }
}

#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub name: Box<str>,
    /// Nowhere, for a type that the compiler adds.
    pub span: Span,
    /// Positions in the list of types, each with the place that says so.
    pub parents: Vec<(usize, Span)>,
    /// The features that the type names itself, each with its value's type if that is declared.
    pub features: Vec<(Named, Option<Named>)>,
    pub constraints: Vec<FormId>,
    pub documentation: String,
}

impl TypeDefinition {
    pub fn new(name: Box<str>, span: Span) -> TypeDefinition {
        let documentation = String::new();
        TypeDefinition { name, span, parents: Vec::new(), features: Vec::new(), constraints: Vec::new(), documentation }
    }
}

/// A query, program or rule in the grammar language. A rule's last root is its head.
#[derive(Clone, Debug)]
pub struct Statement {
    pub name: Named,
    pub kind: CodeKind,
    pub roots: Vec<FormId>,
    /// For each daughter of a rule, whether it stands for a list of daughters.
    pub lists: Vec<bool>,
    pub goals: Vec<RuleGoal>,
    /// The position of a rule's `sem_head>` among its daughters.
    pub semantic_head: Option<usize>,
    /// ALE's rules may share a name, and are then for the parser only.
    pub may_share_name: bool,
    pub span: Span,
}

/// A single structure with a name: a lexical entry, an empty category, a root or a label.
#[derive(Clone, Debug)]
pub struct Instance {
    pub name: Named,
    pub form: FormId,
}

/// A DELPH-IN rule, which holds its daughters in its `ARGS` list.
#[derive(Clone, Debug)]
pub struct RuleInstance {
    pub instance: Instance,
    pub lexical: bool,
    pub spanning: bool,
}

/// What only a DELPH-IN grammar has.
#[derive(Default, Debug)]
pub struct Delphin {
    pub version: Option<String>,
    /// The names of instances that are not in lower case.
    pub spellings: Vec<String>,
    pub rules: Vec<RuleInstance>,
    pub labels: Vec<Instance>,
    pub orth_path: Vec<String>,
    pub label_path: Vec<String>,
    pub model: Option<tfs_parser::internal::ModelBuilder>,
    pub deleted_daughters: Vec<String>,
    pub restrictor: Vec<String>,
    /// Whether a packed phrase has only as specific a type as its features need.
    pub generalizes_top_types: bool,
    pub tokens: TokenSettings,
    /// The instances that are no entry, rule, root or label, each with its status, in the order of the files.
    pub instances: Vec<(String, Instance)>,
    /// Its rules are positions in `rules`.
    pub morphology: Morphology,
    pub words: WordSettings,
    pub semantics: MrsSettings,
    pub generation: GenerationSettings,
}

#[derive(Default, Debug)]
pub struct Definitions {
    pub syntax: Syntax,
    /// The most general type comes first.
    pub types: Vec<TypeDefinition>,
    /// Whether to add the types that make the hierarchy bounded complete.
    pub complete: bool,
    /// Whether what ALE tolerates is a warning.
    pub is_tolerant: bool,
    pub clauses: Clauses,
    pub macros: Macros,
    pub macro_texts: Vec<String>,
    pub statements: Vec<Statement>,
    /// In the grammar language an entry's name is its word.
    pub entries: Vec<Instance>,
    pub empties: Vec<Instance>,
    pub splitter: Splitter,
    pub roots: Vec<Instance>,
    pub delphin: Option<Delphin>,
}

impl Definitions {
    pub fn resolver<'a>(&'a self, signature: &'a Signature, strings: &'a mut Strings) -> Resolver<'a> {
        Resolver::new(signature, &self.syntax, &self.macros, strings).with_functions(&self.clauses.functions)
    }
}
