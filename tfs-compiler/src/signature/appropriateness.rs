//! Which features each type has, and the types of their values (Definitions A.3 and A.6).

use std::collections::BTreeMap;

use tfs_runtime::internal::{BOT, FeatureId, Problem, Signature, TypeId};

use super::Appropriateness;
use crate::definitions::{Named, TypeDefinition};
use crate::diagnostic::Diagnostics;

const MAX_FEATURES: usize = 60_000;
/// Pairs of a type and one of its features.
const MAX_APPROPRIATE: usize = 10_000_000;

/// What it draws if two unrelated types introduce one feature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SecondIntroduction {
    Nothing,
    Warning,
    Error,
}

/// Also fills in the signature's features.
pub fn infer(
    types: &[TypeDefinition],
    signature: &mut Signature,
    second_introduction: SecondIntroduction,
    is_tolerant: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Appropriateness> {
    let mut names: Vec<&str> = types.iter().flat_map(|ty| &ty.features).map(|(feature, _)| &*feature.name).collect();
    names.sort_unstable();
    names.dedup();
    signature.features = names.iter().collect();
    let mut introducers = vec![Vec::new(); names.len()];
    let mut table: Appropriateness = Vec::new();
    let mut size = 0;
    for (id, ty) in (0..).zip(types) {
        let mut values = inherit(ty, types, &table, signature, diagnostics);
        for (feature, value) in &ty.features {
            let number = signature.features.find(&feature.name).expect("all features are named above");
            if id == BOT {
                let message = format!("`{}` cannot have features, since it is the value of each in the end", ty.name);
                diagnostics.error(Problem::new(feature.span, message).help("introduce the feature on a subtype"));
            }
            let known = values.entry(number).or_insert_with(|| {
                if let Some(&other) = introducers[number as usize].first() {
                    second_introduction.report(feature, ty, &types[other as usize], diagnostics);
                }
                introducers[number as usize].push(id);
                BOT
            });
            if let Some(value) = value {
                *known = narrow(*known, feature, value, is_tolerant, signature, diagnostics).unwrap_or(*known);
            }
        }
        size += values.len();
        if names.len() > MAX_FEATURES || size > MAX_APPROPRIATE {
            let message =
                format!("this is past the limit of {MAX_FEATURES} features, or {MAX_APPROPRIATE} over all types");
            diagnostics.error(Problem::new(ty.span, message));
            return None;
        }
        table.push(values.into_iter().collect());
    }
    if !table[BOT as usize].is_empty() {
        return None;
    }
    signature.introducers = introducers.into_iter().collect();
    signature.appropriate = table.iter().map(|features| features.iter().map(|&(feature, _)| feature)).collect();
    report_loops(types, &table, signature, diagnostics);
    Some(table)
}

fn inherit(
    ty: &TypeDefinition,
    types: &[TypeDefinition],
    table: &Appropriateness,
    signature: &Signature,
    diagnostics: &mut Diagnostics,
) -> BTreeMap<FeatureId, TypeId> {
    let mut values = BTreeMap::new();
    for &(parent, _) in &ty.parents {
        for &(feature, value) in &table[parent] {
            let known = values.entry(feature).or_insert(value);
            *known = signature.join(*known, value).unwrap_or_else(|| {
                let message = format!(
                    "`{}` inherits inconsistent values for `{}`: `{}` and `{}`",
                    ty.name,
                    signature.features.get(feature),
                    signature.types.get(*known),
                    signature.types.get(value)
                );
                let problem =
                    Problem::new(ty.span, message).help("give the two values a common subtype, or drop a supertype");
                diagnostics.error(problem).note(types[parent].span, "the second value comes from this supertype");
                *known
            });
        }
    }
    values
}

fn narrow(
    inherited: TypeId,
    feature: &Named,
    value: &Named,
    is_tolerant: bool,
    signature: &Signature,
    diagnostics: &mut Diagnostics,
) -> Option<TypeId> {
    let Some(declared) = signature.types.find(&value.name) else {
        diagnostics.error(Problem::unknown(value.span, "type", &value.name, signature.types.iter()));
        return None;
    };
    let join = signature.join(inherited, declared);
    let fault = match join {
        None => "inconsistent with",
        Some(joined) if joined == inherited && joined != declared => "not monotone: it is more general than",
        joined => return joined,
    };
    let inherited = signature.types.get(inherited);
    let message = format!("the value `{}` of `{}` is {fault} the inherited `{inherited}`", value.name, feature.name);
    let problem = Problem::new(value.span, message).help(format!("use `{inherited}` or one of its subtypes"));
    diagnostics.report(!is_tolerant || join.is_none(), problem);
    None
}

impl SecondIntroduction {
    fn report(self, feature: &Named, ty: &TypeDefinition, other: &TypeDefinition, diagnostics: &mut Diagnostics) {
        if self == SecondIntroduction::Nothing {
            return;
        }
        let message =
            format!("the feature `{}` is introduced by both `{}` and `{}`", feature.name, other.name, ty.name);
        let problem = Problem::new(feature.span, message).help("introduce it on a common supertype of the two");
        diagnostics.report(self == SecondIntroduction::Error, problem).note(other.span, "the other type");
    }
}

fn report_loops(
    types: &[TypeDefinition],
    table: &Appropriateness,
    signature: &Signature,
    diagnostics: &mut Diagnostics,
) {
    let (mut visited, mut on_path) = (vec![false; types.len()], vec![false; types.len()]);
    for start in 0..types.len() {
        // Each type on the path, and how many of its features have been followed.
        let mut path = Vec::from_iter((!visited[start]).then_some((start, 0)));
        while let Some((ty, followed)) = path.pop().filter(|_| !diagnostics.is_full()) {
            visited[ty] = true;
            on_path[ty] = followed < table[ty].len();
            let Some(&(feature, value)) = table[ty].get(followed) else { continue };
            path.push((ty, followed + 1));
            let value = value as usize;
            if !visited[value] {
                path.push((value, 0));
            } else if on_path[value] {
                let mut shown = String::new();
                for &(member, followed) in path.iter().skip_while(|&&(member, _)| member != value) {
                    shown += &format!(
                        "{} -{}-> ",
                        types[member].name,
                        signature.features.get(table[member][followed - 1].0)
                    );
                }
                let own = types[ty].features.iter().find(|(own, _)| *own.name == *signature.features.get(feature));
                let message = format!("appropriateness loop: {shown}{}", types[value].name);
                diagnostics.error(
                    Problem::new(own.map_or(types[ty].span, |(own, _)| own.span), message).help(
                        "every such structure would be infinite; let one value be a supertype without the feature",
                    ),
                );
            }
        }
    }
}
