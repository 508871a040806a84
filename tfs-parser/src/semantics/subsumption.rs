//! Decides whether one MRS says no more than another.
//!
//! Each of its relations and constraints must have a counterpart of its own, under one injective map of its variables.
//! The other MRS may be more specific, and may have more.

use std::fmt;

use super::interface::{Taxonomy, normalize_predicate};
use super::mrs::{Argument, Constraint, Mrs, Predication, Variable};
use crate::limits::{Budget, Error};

/// What the more specific MRS lacks, in the words of the general one.
#[derive(Clone, Copy, Debug)]
pub enum Mismatch<'g> {
    Predicate(&'g Predication),
    Role(&'g Predication, &'g str),
    Sort(&'g Variable),
    Property(&'g Variable, &'g (String, String)),
    /// The places that the variable has are not just those of one variable.
    Identity(&'g Variable),
    Constraint(&'g Constraint),
}

impl fmt::Display for Mismatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Mismatch::Predicate(Predication { predicate, .. }) => write!(f, "does not say `{predicate}`"),
            Mismatch::Role(Predication { predicate, .. }, role) => write!(f, "lacks the `{role}` of `{predicate}`"),
            Mismatch::Sort(variable) => write!(f, "gives `{variable}` another sort"),
            Mismatch::Property(variable, (name, value)) => write!(f, "does not say `{name}: {value}` of `{variable}`"),
            Mismatch::Identity(variable) => write!(f, "has `{variable}` in other places"),
            Mismatch::Constraint(Constraint { left, relation, right }) => {
                write!(f, "lacks `{left} {relation} {right}`")
            }
        }
    }
}

/// The mismatch of the attempt that got furthest, or `None` if `general` subsumes `specific`.
pub fn mismatch<'g>(
    taxonomy: Taxonomy,
    general: &'g Mrs,
    specific: &Mrs,
    budget: &mut Budget,
) -> Result<Option<Mismatch<'g>>, Error> {
    let predicates = |mrs: &Mrs| Vec::from_iter(mrs.rels.iter().map(|it| normalize_predicate(&it.predicate)));
    let mut search = Homomorphism {
        taxonomy,
        general,
        specific,
        predicates: [general, specific].map(predicates),
        bindings: Vec::new(),
        taken: Vec::new(),
        furthest: None,
        budget,
    };
    let hooks = [(&general.top, &specific.top), (&general.index, &specific.index)];
    let mut hooks = hooks.into_iter().filter_map(|(general, specific)| general.as_ref().zip(specific.as_ref()));
    if let Err(mismatch) = hooks.try_for_each(|(general, specific)| search.bind(general, specific)) {
        return Ok(Some(mismatch));
    }
    Ok(if search.extend()? { None } else { search.furthest.map(|(_, mismatch)| mismatch) })
}

struct Homomorphism<'g, 's> {
    taxonomy: Taxonomy<'s>,
    general: &'g Mrs,
    specific: &'s Mrs,
    /// Those of each MRS, normalized.
    predicates: [Vec<String>; 2],
    bindings: Vec<(&'g Variable, &'s Variable)>,
    /// The counterpart of each relation, handle constraint and individual constraint that has one so far.
    taken: Vec<usize>,
    furthest: Option<((usize, u8), Mismatch<'g>)>,
    budget: &'s mut Budget,
}

impl<'g, 's> Homomorphism<'g, 's> {
    /// Finds counterparts for all that has none yet. It recurses once for each.
    fn extend(&mut self) -> Result<bool, Error> {
        let general = self.general;
        let specific = self.specific;
        let depth = self.taken.len();
        if let Some(wanted) = general.rels.get(depth) {
            return self.choose(specific.rels.len(), Mismatch::Predicate(wanted), |search, position| {
                let [general, found] = &search.predicates;
                let is_candidate = !search.taken.contains(&position)
                    && search.taxonomy.predicate_subsumes(&general[depth], &found[position]);
                is_candidate.then(|| search.bind_relation(wanted, &specific.rels[position]))
            });
        }
        let first_hcons = general.rels.len();
        let first_icons = general.rels.len() + general.hcons.len();
        let (first, wanted, candidates) = if depth < first_icons {
            (first_hcons, &general.hcons, &specific.hcons)
        } else {
            (first_icons, &general.icons, &specific.icons)
        };
        let Some(wanted) = wanted.get(depth - first) else { return Ok(true) };
        self.choose(candidates.len(), Mismatch::Constraint(wanted), |search, position| {
            let Constraint { left, relation, right } = &candidates[position];
            let fits = !search.taken[first..].contains(&position)
                && search.taxonomy.are_consistent(&wanted.relation, relation)
                && search.bind(&wanted.left, left).and_then(|()| search.bind(&wanted.right, right)).is_ok();
            fits.then_some(Ok(()))
        })
    }

    /// Goes on with each of `count` candidates that `bind` accepts. One for which it gives `None` is not worth telling.
    fn choose(
        &mut self,
        count: usize,
        otherwise: Mismatch<'g>,
        bind: impl Fn(&mut Self, usize) -> Option<Result<(), Mismatch<'g>>>,
    ) -> Result<bool, Error> {
        self.budget.spend(20 * count)?;
        let bound = self.bindings.len();
        for position in 0..count {
            match bind(self, position) {
                Some(Ok(())) => {
                    self.taken.push(position);
                    if self.extend()? {
                        return Ok(true);
                    }
                    self.taken.pop();
                }
                Some(Err(mismatch)) => self.note(mismatch),
                None => {}
            }
            self.bindings.truncate(bound);
        }
        self.note(otherwise);
        Ok(false)
    }

    fn note(&mut self, mismatch: Mismatch<'g>) {
        // A relation that lacks a role, or has other variables, is more likely the wrong one than one that says too little.
        let closeness = match mismatch {
            Mismatch::Predicate(_) | Mismatch::Constraint(_) => 0,
            Mismatch::Role(..) | Mismatch::Identity(_) => 1,
            Mismatch::Sort(_) | Mismatch::Property(..) => 2,
        };
        let progress = (self.taken.len(), closeness);
        if self.furthest.is_none_or(|(best, _)| best < progress) {
            self.furthest = Some((progress, mismatch));
        }
    }

    fn bind_relation(&mut self, wanted: &'g Predication, found: &'s Predication) -> Result<(), Mismatch<'g>> {
        for (role, argument) in &wanted.arguments {
            match (argument, found.arguments.iter().find(|(other, _)| other == role).map(|(_, value)| value)) {
                (Argument::Variable(wanted), Some(Argument::Variable(found))) => self.bind(wanted, found)?,
                (Argument::Constant(wanted), Some(Argument::Constant(found)))
                    if self.taxonomy.value_subsumes(wanted, found) => {}
                _ => return Err(Mismatch::Role(wanted, role)),
            }
        }
        self.bind(&wanted.label, &found.label)
    }

    fn bind(&mut self, wanted: &'g Variable, found: &'s Variable) -> Result<(), Mismatch<'g>> {
        if let Some(&earlier) = self.bindings.iter().find(|&&(a, b)| a == wanted || b.id == found.id) {
            return if earlier == (wanted, found) { Ok(()) } else { Err(Mismatch::Identity(wanted)) };
        }
        if !self.taxonomy.sort_subsumes(&wanted.sort, &found.sort) {
            return Err(Mismatch::Sort(wanted));
        }
        let properties = self.specific.properties.get(found).map_or(&[][..], |properties| properties);
        for property @ (name, value) in self.general.properties.get(wanted).into_iter().flatten() {
            if !properties.iter().any(|(other, found)| other == name && self.taxonomy.value_subsumes(value, found)) {
                return Err(Mismatch::Property(wanted, property));
            }
        }
        self.bindings.push((wanted, found));
        Ok(())
    }
}
