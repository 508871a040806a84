//! From type definitions to a checked signature. Each pass mends what it reports, so that later ones can go on.

mod appropriateness;
mod completion;

#[cfg_attr(not(feature = "tdl"), allow(dead_code))]
pub mod glb_names;
mod joins;
mod layout;
mod order;

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use tfs_runtime::internal::{
    Atoms, EMPTY_LIST, Form, LIST_FUNCTOR, Problem, Signature, Span, quote, written_atom, written_constant,
};

use self::appropriateness::SecondIntroduction;
use crate::definitions::{Definitions, STRING, TypeDefinition};
use crate::diagnostic::Diagnostics;

/// Types in a hierarchy, once it is completed.
pub const MAX_TYPES: usize = 30_000;

/// Each type's features in order, with the types of their values.
pub type Appropriateness = Vec<Vec<(u32, u32)>>;

/// Makes all of a signature but its templates, and puts `definitions.types` in the order of the types' numbers.
pub fn build(
    definitions: &mut Definitions,
    strict: bool,
    diagnostics: &mut Diagnostics,
) -> Option<(Signature, Appropriateness)> {
    let mut types = std::mem::take(&mut definitions.types);
    check_count(&types, diagnostics)?;
    order::connect(&mut types, diagnostics);
    let mut types = order::sort(types);
    if definitions.complete {
        completion::complete(&mut types);
        check_count(&types, diagnostics)?;
    }
    let types = order::sort_with_tuple(types);
    let mut signature = Signature {
        types: types.iter().map(|ty| &ty.name).collect(),
        joins: joins::table(&types, diagnostics)?,
        macros: definitions.macro_texts.iter().collect(),
        ..Signature::default()
    };
    let second_introduction = match (strict, &definitions.delphin) {
        (true, _) => SecondIntroduction::Error,
        (false, Some(_)) => SecondIntroduction::Warning,
        (false, None) => SecondIntroduction::Nothing,
    };
    let appropriateness =
        appropriateness::infer(&types, &mut signature, second_introduction, definitions.is_tolerant, diagnostics)?;
    signature.slots = layout::assign_slots(&types, &appropriateness, signature.features.len(), diagnostics)?;
    signature.feature_ranks = feature_ranks(&types, &signature).into_iter().collect();
    add_strings(definitions, &mut signature);
    definitions.types = types;
    Some((signature, appropriateness))
}

/// Supertypes come first among the types, and so their features do.
fn feature_ranks(types: &[TypeDefinition], signature: &Signature) -> Vec<u32> {
    let mut ranks = vec![u32::MAX; signature.features.len() as usize];
    let mentions = types.iter().flat_map(|ty| &ty.features).filter_map(|(own, _)| signature.features.find(&own.name));
    for (rank, feature) in (0..).zip(mentions) {
        ranks[feature as usize] = ranks[feature as usize].min(rank);
    }
    ranks
}

fn check_count(types: &[TypeDefinition], diagnostics: &mut Diagnostics) -> Option<()> {
    if types.len() <= MAX_TYPES {
        return Some(());
    }
    let place = types[..=MAX_TYPES].iter().rev().map(|ty| ty.span).find(|&span| span != Span::default());
    let message = format!("the hierarchy is past the limit of {MAX_TYPES} types, counting those that complete it");
    diagnostics.error(Problem::new(place.unwrap_or_default(), message));
    None
}

fn add_strings(definitions: &Definitions, signature: &mut Signature) {
    let string = signature.types.find(STRING).filter(|&string| signature.features_of(string).len() == 0);
    signature.string_type = string.into_iter().collect();
    let mut seen = FxHashSet::default();
    let texts =
        definitions.syntax.forms().filter_map(|(form, _)| if let Form::Text(text) = form { Some(text) } else { None });
    let texts = texts.map(|text| Cow::from(&**text)).chain(constants(definitions, signature));
    signature.strings = texts.filter(|text| seen.insert(text.clone())).collect();
}

/// The names that `a_` atoms may have. A macro can put any name of the grammar into one.
fn constants<'a>(definitions: &'a Definitions, signature: &'a Signature) -> Vec<Cow<'a, str>> {
    if Atoms::of(signature).is_none() {
        return Vec::new();
    }
    let written = definitions.syntax.forms().filter_map(|(form, _)| match form {
        Form::Type(name) => Some(written_constant(name)),
        Form::Term(name, _) => Some(written_atom(name)),
        Form::Text(text) => Some(quote(text, '"').into()),
        _ => None,
    });
    let types = signature.types.iter().map(written_constant);
    written.chain(types).chain([LIST_FUNCTOR.into(), EMPTY_LIST.into()]).collect()
}

/// Each type's immediate supertypes.
pub fn parents(types: &[TypeDefinition]) -> Vec<Vec<u32>> {
    types.iter().map(|ty| ty.parents.iter().map(|&(parent, _)| parent as u32).collect()).collect()
}

/// Each type's immediate subtypes, in order.
pub fn children(parents: &[Vec<u32>]) -> Vec<Vec<u32>> {
    let mut children = vec![Vec::new(); parents.len()];
    for (child, parents) in (0..).zip(parents) {
        parents.iter().for_each(|&parent| children[parent as usize].push(child));
    }
    children
}

/// Each type's subtypes and itself. Types must come after their supertypes.
fn descendants(types: &[TypeDefinition]) -> Vec<fixedbitset::FixedBitSet> {
    let mut sets = vec![fixedbitset::FixedBitSet::with_capacity(types.len()); types.len()];
    for (index, ty) in types.iter().enumerate().rev() {
        let (supertypes, rest) = sets.split_at_mut(index);
        rest[0].insert(index);
        ty.parents.iter().for_each(|&(parent, _)| supertypes[parent].union_with(&rest[0]));
    }
    sets
}
