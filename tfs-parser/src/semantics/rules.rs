//! Rules that rewrite an MRS, as in transfer: idiom rules are such, and so are a generator's triggers.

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
    /// The MRS with the rule's output in the place of its input.
    pub fn rewrite(&self, mrs: &InternalMrs, found: &Match) -> InternalMrs {
        let mut result = mrs.clone();
        remove(&mut result.bags.relations, &found.relations[..self.input.relations.len()]);
        remove(&mut result.bags.hcons, &found.hcons[..self.input.hcons.len()]);
        let mut bindings = found.bindings.clone();
        let mut value = |id: ValueId| *bindings[id].get_or_insert_with(|| result.values.push(self.values[id].clone()));
        for relation in &self.output.relations {
            result.bags.relations.push(Relation {
                predicate: value(relation.predicate),
                label: value(relation.label),
                roles: relation.roles.iter().map(|&(role, id)| (role, value(id))).collect(),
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
