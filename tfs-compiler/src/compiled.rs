//! A checked grammar: its signature, its code, and what its parser needs.

use tfs_parser::internal::{Image, ParserTables};
use tfs_runtime::internal::{Cell, CodeKind, Signature, TypeId};

use crate::code::{ClauseCode, Code, Graph};

/// A piece of code, and the structure that it was compiled from.
#[derive(Clone, Debug)]
pub struct Routine {
    pub name: String,
    /// For the doc comment of its generated name.
    pub source: String,
    pub graph: Graph,
    pub code: Code,
}

/// What is known of a type beyond the signature's tables.
#[derive(Clone, Debug)]
pub struct TypeInfo {
    pub parents: Vec<u32>,
    pub documentation: String,
    /// Whether the grammar's text has it.
    pub is_declared: bool,
}

/// A type, entry, rule or root, for `tfs show`.
#[derive(Clone, Debug)]
pub struct Shown {
    /// As in "type `sign`, grammar.tfs:3:1".
    pub title: String,
    pub documentation: String,
    pub cells: Vec<Cell>,
    pub roots: u32,
}

#[derive(Default, Debug)]
pub struct Compiled {
    pub signature: Signature,
    pub types: Vec<TypeInfo>,
    /// The named ones come first, in the order of `signature.code_names`.
    pub routines: Vec<Routine>,
    /// The code of the definite clauses.
    pub clauses: ClauseCode,
    pub tables: ParserTables,
    /// The classes that nodes most often changed from and to while the parser was tuned, in that order.
    pub common_promotions: Vec<[TypeId; 2]>,
    /// The definitions that have one of the names in `Options::shown`, or if none has, what is wrong with the name.
    pub shown: Vec<Result<Vec<Shown>, String>>,
}

impl Compiled {
    /// What the interpreter needs of a DELPH-IN grammar. Only the executable that wrote it can read it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut image = Vec::new();
        Vec::from_iter(self.routines.iter().map(|routine| routine.code.clone())).write(&mut image);
        self.tables.write(&mut image);
        image.extend(self.signature.image());
        image
    }

    /// The tables are used where they lie.
    pub fn from_bytes(mut image: &'static [u8]) -> Compiled {
        let routine = |code| {
            let graph = Graph { kind: CodeKind::Program, cells: Vec::new(), roots: 1 };
            Routine { name: String::new(), source: String::new(), graph, code }
        };
        let routines = Vec::read(&mut image).into_iter().map(routine).collect();
        let tables = ParserTables::read(&mut image);
        Compiled { signature: Signature::from_image(image), routines, tables, ..Compiled::default() }
    }

    /// The named routines of one kind, with their numbers.
    pub fn named(&self, kind: CodeKind) -> impl Iterator<Item = (u32, &Routine)> {
        (0..self.signature.code_names.len()).zip(&self.routines).filter(move |(_, routine)| routine.graph.kind == kind)
    }
}
