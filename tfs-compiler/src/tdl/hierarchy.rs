//! Turns TDL's type definitions into a hierarchy with features and constraints.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Form, FormId, Problem, Span, Syntax};

use super::files::Definition;
use crate::definitions::{Named, STRING, TypeDefinition};
use crate::diagnostic::Diagnostics;

pub fn types(
    mut definitions: Vec<(Definition, Vec<Definition>)>,
    top: &str,
    syntax: &mut Syntax,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<TypeDefinition>> {
    definitions.retain(|(definition, _)| *definition.name.name != *top);
    let mut types = vec![TypeDefinition::new(top.into(), Span::default())];
    types.extend(
        definitions
            .iter()
            .map(|(definition, _)| TypeDefinition::new(definition.name.name.clone(), definition.name.span)),
    );
    if !types.iter().any(|ty| &*ty.name == STRING) {
        types.push(TypeDefinition {
            parents: vec![(0, Span::default())],
            ..TypeDefinition::new(STRING.into(), Span::default())
        });
    }
    let positions: FxHashMap<Box<str>, usize> = types.iter().map(|ty| ty.name.clone()).zip(0..).collect();
    let mut sound = true;
    for ((definition, addenda), ty) in definitions.iter().zip(&mut types[1..]) {
        for part in std::iter::once(definition).chain(addenda) {
            let mut constraint = Vec::new();
            for &conjunct in &part.conjuncts {
                let span = syntax.span(conjunct);
                let Form::Type(parent) = syntax.form(conjunct) else {
                    top_features(syntax, conjunct, ty);
                    constraint.push(conjunct);
                    continue;
                };
                match positions.get(parent) {
                    Some(&position) => ty.parents.push((position, span)),
                    None if diagnostics.is_full() => return None,
                    None => {
                        diagnostics.error(Problem::unknown(span, "type", parent, positions.keys().map(|name| &**name)));
                        sound = false;
                    }
                }
            }
            ty.constraints.extend((!constraint.is_empty()).then(|| syntax.combine(constraint, Form::And)));
            ty.documentation = [ty.documentation.as_str(), &part.documentation].join("\n").trim().to_owned();
        }
    }
    sound.then_some(types)
}

/// A type has the features that its definition names at the top level.
fn top_features(syntax: &Syntax, avm: FormId, ty: &mut TypeDefinition) {
    let Form::And(pairs) = syntax.form(avm) else { return };
    for &pair in pairs {
        if let Form::Feature(name, _) = syntax.form(pair) {
            ty.features.push((Named { name: name.clone(), span: syntax.span(pair) }, None));
        }
    }
}
