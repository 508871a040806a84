//! Gathers `sub`, `intro` and `cons` statements, which come in any order, into one definition for each type.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{FormId, Problem, Span};

use crate::definitions::{Named, STRING, TypeDefinition};
use crate::diagnostic::Diagnostics;

/// One statement about a type.
pub struct Declaration {
    pub ty: Named,
    pub subtypes: Option<Vec<Named>>,
    pub features: Option<Vec<(Named, Named)>>,
}

#[derive(Default)]
pub struct Declarations {
    pub types: Vec<Declaration>,
    pub constraints: Vec<(Named, FormId)>,
}

#[derive(Default)]
struct Types {
    definitions: Vec<TypeDefinition>,
    positions: FxHashMap<Box<str>, usize>,
}

impl Types {
    fn mention(&mut self, name: &str, span: Span) -> usize {
        *self.positions.entry(name.into()).or_insert_with(|| {
            self.definitions.push(TypeDefinition::new(name.into(), span));
            self.definitions.len() - 1
        })
    }
}

impl Declarations {
    pub fn is_empty(&self) -> bool {
        self.types.is_empty()
    }

    pub fn finish(self, strict: bool, diagnostics: &mut Diagnostics) -> Vec<TypeDefinition> {
        let mut types = Types::default();
        types.mention("bot", Span::default());
        // For each type, its statement with `sub` and its statement with `intro`.
        let mut statements: FxHashMap<usize, [Option<Span>; 2]> = FxHashMap::default();
        for Declaration { ty, subtypes, features } in self.types {
            let position = types.mention(&ty.name, ty.span);
            let seen = statements.entry(position).or_default();
            let has = [subtypes.is_some(), features.is_some()];
            if let Some(first) = (0..2).filter(|&part| has[part]).find_map(|part| seen[part]) {
                let problem = Problem::new(ty.span, format!("the type `{}` is declared twice", ty.name));
                diagnostics.error(problem.help("merge the two statements into one")).note(first, "first declared here");
            } else if *seen == [None, None] {
                types.definitions[position].span = ty.span;
            }
            (0..2).filter(|&part| has[part]).for_each(|part| seen[part] = Some(ty.span));
            for subtype in subtypes.into_iter().flatten() {
                let child = types.mention(&subtype.name, subtype.span);
                types.definitions[child].parents.push((position, subtype.span));
            }
            let features = features.into_iter().flatten().map(|(feature, value)| (feature, Some(value)));
            types.definitions[position].features.extend(features);
        }
        if strict {
            for (_, ty) in types.definitions.iter().enumerate().skip(1).filter(|(at, _)| !statements.contains_key(at)) {
                let problem = Problem::new(ty.span, format!("the type `{}` has no statement", ty.name));
                diagnostics.error(problem.help(format!("add `{} sub [].`", ty.name)));
            }
        }
        let string = types.mention(STRING, Span::default());
        if types.definitions[string].parents.is_empty() {
            types.definitions[string].parents.push((0, Span::default()));
        }
        for (ty, form) in self.constraints {
            match types.positions.get(&ty.name) {
                Some(&position) => types.definitions[position].constraints.push(form),
                None => {
                    let known = types.definitions.iter().map(|known| &*known.name);
                    diagnostics.error(Problem::unknown(ty.span, "type", &ty.name, known));
                }
            }
        }
        types.definitions
    }
}
