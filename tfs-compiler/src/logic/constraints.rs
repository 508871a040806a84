//! Decides which constraints the solver runs, and makes its tables of types.
//!
//! A constraint stays in its type's template unless it has a goal, a function, an inequation or a choice in it, or
//! could tell that it ran before a goal that ALE runs first.

use tfs_runtime::internal::{
    Atoms, BOT, Description, Form, Label, Logic, Problem, Signature, Span, Step, Strings, TypeId,
};

use super::indexing::only_introducer;
use crate::clauses::{Constraint, Goal};
use crate::definitions::Definitions;
use crate::diagnostic::Diagnostics;

/// Moves those constraints from their types to the clauses, and names each type for the clauses that need that.
pub fn take_constraints(definitions: &mut Definitions, signature: &Signature) {
    if !definitions.clauses.are_used {
        return;
    }
    let prompt = definitions.clauses.constraints.iter().filter(|constraint| constraint.is_prompt);
    let prompt = Vec::from_iter(prompt.filter_map(|own| type_of(definitions, signature, own).ok()));
    let has_clause_for_each_type = definitions.clauses.clauses.iter().any(|clause| clause.type_variable.is_some());
    for ty in 0..signature.type_count() {
        let name = signature.types.get(ty);
        let span = definitions.types[ty as usize].span;
        let comes_later =
            prompt.iter().any(|&own| signature.join(own, ty).is_some() && signature.types.get(own) < name);
        for consequent in std::mem::take(&mut definitions.types[ty as usize].constraints) {
            let description = definitions.resolver(signature, &mut Strings::default()).part(consequent);
            if comes_later || !fits_template(signature, ty, &description) {
                let antecedent = definitions.syntax.add(Form::Type(name.into()), definitions.syntax.span(consequent));
                let constraint = Constraint { antecedent, consequent, goal: Goal::TRUE, is_prompt: comes_later };
                definitions.clauses.constraints.push(constraint);
            } else {
                definitions.types[ty as usize].constraints.push(consequent);
            }
        }
        if has_clause_for_each_type && (span != Span::default() || ty == BOT) {
            definitions.clauses.type_names.push(definitions.syntax.add(Form::Type(name.into()), span));
        }
    }
}

/// The steps on the description's own node.
fn outermost(description: &Description) -> impl Iterator<Item = Step> + '_ {
    let (mut depth, mut skipped) = (0, 0);
    description.steps.iter().copied().filter(move |&step| {
        let is_outermost = depth == 0 && skipped == 0;
        match step {
            _ if skipped > 0 => skipped -= 1,
            Step::Or(length) => skipped = length,
            Step::Enter(_) => depth += 1,
            Step::Leave => depth -= 1,
            _ => {}
        }
        is_outermost
    })
}

/// A template can hold neither a choice nor the demand for a subtype, which is a choice of one.
fn fits_template(signature: &Signature, ty: TypeId, description: &Description) -> bool {
    let keeps_type = |step| match step {
        Step::Type(other) => signature.subsumes(other, ty),
        Step::Enter(feature) => signature.has_feature(ty, feature),
        _ => false,
    };
    let has_choice = description.steps.iter().any(|step| matches!(step, Step::Or(_)));
    description.effects.is_empty() && !has_choice && outermost(description).all(keeps_type)
}

/// The most general type of the nodes that a constraint can apply to.
pub fn type_of(
    definitions: &Definitions,
    signature: &Signature,
    constraint: &Constraint,
) -> Result<TypeId, Vec<Problem>> {
    let description = definitions.resolver(signature, &mut Strings::default()).resolve(constraint.antecedent)?;
    let mut types = outermost(&description).filter_map(|step| match step {
        Step::Type(ty) => Some(ty),
        Step::Enter(feature) => only_introducer(signature, feature),
        _ => None,
    });
    let span = definitions.syntax.span(constraint.antecedent);
    let problem = match types.try_fold(BOT, |known, ty| signature.join(known, ty)) {
        None => Problem::new(span, "nothing satisfies this antecedent, since its types have no common subtype"),
        Some(ty) if signature.is_string(ty) || ty == BOT || Some(ty) == signature.string_type() => {
            Problem::new(span, "a constraint cannot apply to every type, nor to strings").help("name a type here")
        }
        Some(ty) => return Ok(ty),
    };
    Err(vec![problem])
}

/// Fills in the tables that have an entry for each type. `constraints` has each one's type and label.
pub fn add_type_tables(
    logic: &mut Logic,
    definitions: &Definitions,
    signature: &Signature,
    mut constraints: Vec<(TypeId, Label)>,
    diagnostics: &mut Diagnostics,
) {
    logic.extensional = extensional_types(definitions, signature, diagnostics).into_iter().map(u32::from).collect();
    if constraints.is_empty() {
        return;
    }
    constraints.sort_by_key(|&(ty, _)| signature.types.get(ty));
    let types = 0..signature.type_count();
    let applying =
        |ty| constraints.iter().filter(move |own| signature.subsumes(own.0, ty)).flat_map(|own| [own.0, own.1]);
    logic.constraints = types.clone().map(applying).collect();
    let mut hides = vec![false; types.len()];
    loop {
        let is_active =
            |ty: TypeId| !signature.is_string(ty) && (hides[ty as usize] || logic.constraints.row(ty).len() > 0);
        let values = |ty| signature.cells_of(signature.template(ty)).skip(1).filter(|cell| !cell.is_arc());
        let next = Vec::from_iter(types.clone().map(|ty| values(ty).any(|cell| is_active(cell.ty()))));
        if std::mem::replace(&mut hides, next) == hides {
            break;
        }
    }
    logic.hides_constraints = hides.into_iter().map(u32::from).collect();
}

pub fn extensional_types(definitions: &Definitions, signature: &Signature, diagnostics: &mut Diagnostics) -> Vec<bool> {
    let mut extensional = vec![false; signature.type_count() as usize];
    for ty in Atoms::of(signature).into_iter().flat_map(|atoms| [atoms.constant, atoms.compound]) {
        extensional[ty as usize] = true;
    }
    for (name, span) in &definitions.clauses.extensional {
        match signature.types.find(name) {
            None => _ = diagnostics.error(Problem::unknown(*span, "type", name, signature.types.iter())),
            Some(ty) if signature.joins.row(ty).len() > 1 => {
                let problem = Problem::new(*span, format!("`{name}` cannot be extensional, since it has subtypes"));
                diagnostics.error(problem.help("name its most specific subtypes instead"));
            }
            Some(ty) => extensional[ty as usize] = true,
        }
    }
    extensional
}
