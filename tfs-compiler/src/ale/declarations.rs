//! Gathers `sub`, `intro` and `cons` statements, which come in any order, into one definition for each type.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{
    ATOM, ATOM_ARGUMENT, ATOM_COMPOUND, ATOM_CONSTANT, ATOM_FUNCTOR, ATOM_NAME, Commas, Form, FormId, Parser, Problem,
    Span,
};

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

#[derive(Clone, Copy)]
pub struct Rules {
    /// Each type needs a statement.
    pub strict: bool,
    /// What ALE tolerates is a warning.
    pub is_tolerant: bool,
    pub has_atoms: bool,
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

    fn add_atoms(&mut self) {
        let named = |name: &str| Named { name: name.into(), span: Span::default() };
        let atom = self.mention(ATOM, Span::default());
        self.definitions[atom].parents.push((0, Span::default()));
        let compound = [(ATOM_FUNCTOR, ATOM), (ATOM_ARGUMENT, ATOM)];
        for (name, features) in [(ATOM_CONSTANT, &[(ATOM_NAME, STRING)][..]), (ATOM_COMPOUND, &compound)] {
            let position = self.mention(name, Span::default());
            let ty = &mut self.definitions[position];
            ty.parents.push((atom, Span::default()));
            ty.features.extend(features.iter().map(|(feature, value)| (named(feature), Some(named(value)))));
        }
    }
}

impl Declarations {
    pub fn is_empty(&self) -> bool {
        self.types.is_empty()
    }

    /// Reads `feature:type` for the type `owner`. An atom in place of the type is a constraint.
    pub fn feature(&mut self, parser: &mut Parser, owner: &Named) -> Result<(Named, Named), Problem> {
        let feature: Named = parser.name("a feature")?.into();
        parser.expect(":")?;
        let is_atom = parser.starts_atom() || parser.next.is("(") && parser.ahead().token().is_word("a_");
        if !is_atom {
            return Ok((feature, parser.name("the type of the feature's value")?.into()));
        }
        let atom = parser.description(Commas::Separate)?;
        let span = parser.syntax.span(atom);
        let form = parser.syntax.add(Form::Feature(feature.name.clone(), atom), span);
        self.constraints.push((owner.clone(), form));
        Ok((feature, Named { name: ATOM.into(), span }))
    }

    pub fn finish(
        self,
        Rules { strict, is_tolerant, has_atoms }: Rules,
        diagnostics: &mut Diagnostics,
    ) -> Vec<TypeDefinition> {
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
        if has_atoms {
            types.add_atoms();
        }
        // ALE takes a name that is only a feature's value for a type.
        let values = types.definitions.iter().flat_map(|ty| &ty.features).filter_map(|(_, value)| value.clone());
        for value in Vec::from_iter(values.filter(|_| is_tolerant)) {
            types.mention(&value.name, value.span);
        }
        for ty in types.definitions[1..].iter_mut().filter(|ty| is_tolerant && ty.parents.is_empty()) {
            let problem =
                Problem::new(ty.span, format!("the type `{}` has no supertype, and is put below `bot`", ty.name));
            diagnostics.warning(problem.help("list it as a subtype of `bot` or of another type"));
            ty.parents.push((0, ty.span));
        }
        for (ty, form) in self.constraints {
            match types.positions.get(&ty.name) {
                Some(&position) => types.definitions[position].constraints.push(form),
                None => {
                    let known = types.definitions.iter().map(|known| &*known.name);
                    diagnostics.report(!is_tolerant, Problem::unknown(ty.span, "type", &ty.name, known));
                }
            }
        }
        types.definitions
    }
}
