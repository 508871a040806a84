//! Rules that rewrite an MRS, as in transfer: idiom rules are such, and so are a generator's triggers.

use tfs_runtime::internal::Signature;

use super::internal::{Bags, InternalMrs, Link, Relation, Value, ValueId};
use super::matching::Match;
use crate::image::record;
use crate::indexes::IndexVec;
use crate::tokens::Regex;

record! {
    /// Its four parts share their values, whose types have been through the VPM and back.
    pub struct MrsRule {
        pub name: String,
        pub values: IndexVec<ValueId, Value>,
        /// What a match consumes.
        pub input: Bags,
        /// What must be there too.
        pub context: Bags,
        /// What must not be there as well.
        pub filter: Bags,
        pub output: Bags,
        /// The positions of the output's relations that keep what the rule leaves open of the input's in that position.
        pub copies: Vec<u32>,
        /// The values that must be matched to one of the same type, and to one of that type or a subtype.
        pub equal: Vec<ValueId>,
        pub subsume: Vec<ValueId>,
        /// The predicates that are regular expressions.
        pub expressions: Vec<(ValueId, Regex)>,
        /// Whether an MRS that it matches may also stay as it is.
        pub is_optional: bool,
    }
}

impl MrsRule {
    /// Gives the variables of a match the properties that the rule has for them.
    pub fn refine(&self, signature: &Signature, mrs: &mut InternalMrs, found: &Match) {
        for (pattern, value) in self.values.iter().zip(found.bindings.iter()) {
            let Some(Value { properties, .. }) = value.map(|value| &mut mrs.values[value]) else { continue };
            for &(property, wanted) in &pattern.properties {
                match properties.iter_mut().find(|(known, _)| *known == property) {
                    Some((_, ty)) => *ty = signature.join(*ty, wanted).unwrap_or(*ty),
                    None => properties.push((property, wanted)),
                }
            }
        }
    }

    /// The MRS with the rule's output in the place of its input.
    pub fn rewrite(&self, mrs: &InternalMrs, found: &Match) -> InternalMrs {
        let mut result = mrs.clone();
        remove(&mut result.bags.relations, &found.relations[..self.input.relations.len()]);
        remove(&mut result.bags.hcons, &found.hcons[..self.input.hcons.len()]);
        let mut bindings = found.bindings.clone();
        let original = |position: u32| {
            let is_copy = self.copies.contains(&position) && (position as usize) < self.input.relations.len();
            is_copy.then(|| &mrs.bags.relations[found.relations[position as usize]])
        };
        for (relation, original) in (0..).zip(&self.output.relations).filter_map(|(at, it)| Some((it, original(at)?))) {
            let roles = relation.roles.iter().filter_map(|&(role, id)| Some((id, original.role(role)?)));
            for (id, kept) in roles.chain([(relation.label, original.label)]) {
                bindings[id].get_or_insert(kept);
            }
        }
        let mut value = |id: ValueId| *bindings[id].get_or_insert_with(|| result.values.push(self.values[id].clone()));
        for (position, relation) in (0..).zip(&self.output.relations) {
            let kept = original(position).into_iter().flat_map(|original| &original.roles);
            let kept = kept.copied().filter(|&(role, _)| relation.role(role).is_none());
            result.bags.relations.push(Relation {
                predicate: value(relation.predicate),
                label: value(relation.label),
                roles: relation.roles.iter().map(|&(role, id)| (role, value(id))).chain(kept).collect(),
                characters: None,
            });
        }
        for &Link { ty, left, right } in &self.output.hcons {
            result.bags.hcons.push(Link { ty, left: value(left), right: value(right) });
        }
        result
    }
}

fn remove<T>(items: &mut Vec<T>, positions: &[usize]) {
    let mut next = 0..;
    items.retain(|_| next.next().is_none_or(|position| !positions.contains(&position)));
}
