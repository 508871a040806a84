//! Finds the ways in which an MRS rule matches an MRS.
//!
//! The relations and handle constraints of its input and its context are matched to distinct ones of the MRS. A role
//! that only the rule has is no obstacle, unless the rule's flags ask about its value.

use tfs_runtime::internal::{Signature, Strings, TypeId};

use super::external::Notation;
use super::internal::{Bags, InternalMrs, Link, Relation, ValueId};
use super::rules::MrsRule;
use crate::indexes::IndexVec;
use crate::limits::{Budget, Error};

#[derive(Clone, Default, Debug)]
pub struct Match {
    /// For each value of the rule, that of the MRS.
    pub bindings: IndexVec<ValueId, Option<ValueId>>,
    /// The positions in the MRS of the rule's relations and handle constraints, those of its input first.
    pub relations: Vec<usize>,
    pub hcons: Vec<usize>,
}

pub struct MrsMatcher<'a> {
    pub signature: &'a Signature,
    pub strings: &'a Strings,
    pub notation: &'a Notation,
    pub bridges_qeq: bool,
    pub budget: &'a mut Budget,
}

impl MrsMatcher<'_> {
    /// All matches. The types of the MRS's variables must have been through the VPM and back.
    pub fn matches(&mut self, rule: &MrsRule, mrs: &InternalMrs) -> Result<Vec<Match>, Error> {
        self.budget.spend(1 + mrs.bags.relations.len())?;
        let is_present = |wanted: &Relation| {
            let ty = rule.values[wanted.predicate].ty;
            mrs.bags.relations.iter().any(|found| self.signature.join(ty, mrs.values[found.predicate].ty).is_some())
        };
        if !rule.input.relations.iter().chain(&rule.context.relations).all(is_present) {
            return Ok(Vec::new());
        }
        let mut search =
            PartialMatch { matcher: self, rule, mrs, state: Match::default(), trail: Vec::new(), found: Vec::new() };
        search.state.bindings.reset(rule.values.len(), None);
        if search.bind_hook(&rule.input) && search.bind_hook(&rule.context) {
            search.extend(&[&rule.input, &rule.context], PartialMatch::accept)?;
        }
        Ok(search.found)
    }
}

struct PartialMatch<'s, 'a> {
    matcher: &'s mut MrsMatcher<'a>,
    rule: &'s MrsRule,
    mrs: &'s InternalMrs,
    state: Match,
    /// The values of the rule in the order in which they were bound.
    trail: Vec<ValueId>,
    found: Vec<Match>,
}

impl PartialMatch<'_, '_> {
    /// Matches what is left of some parts in each way, until `finish` says to stop. Returns whether it did.
    fn extend(&mut self, parts: &[&Bags], finish: fn(&mut Self) -> Result<bool, Error>) -> Result<bool, Error> {
        let Bags { relations, hcons, .. } = &self.mrs.bags;
        let relation = parts.iter().flat_map(|part| &part.relations).nth(self.state.relations.len());
        let link = parts.iter().flat_map(|part| &part.hcons).nth(self.state.hcons.len());
        let candidates = match (relation, link) {
            (Some(_), _) => relations.len(),
            (None, Some(_)) => hcons.len(),
            (None, None) => return finish(self),
        };
        self.matcher.budget.spend(10 * candidates)?;
        let before = (self.state.relations.len(), self.state.hcons.len(), self.trail.len());
        for position in 0..candidates {
            let fits = match relation {
                Some(relation) => self.bind_relation(relation, position)?,
                None => link.is_some_and(|link| self.bind_link(link, position)),
            };
            let is_done = fits && self.extend(parts, finish)?;
            self.state.relations.truncate(before.0);
            self.state.hcons.truncate(before.1);
            for value in self.trail.drain(before.2..) {
                self.state.bindings[value] = None;
            }
            if is_done {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Keeps a match of the input and the context, if the flags hold and the filter does not match too.
    fn accept(&mut self) -> Result<bool, Error> {
        let MrsRule { input, context, filter, .. } = self.rule;
        let has_filter = !filter.relations.is_empty() || !filter.hcons.is_empty();
        let is_filtered = has_filter && self.extend(&[input, context, filter], |search| Ok(search.flags_hold(true)))?;
        if !is_filtered && self.flags_hold(false) {
            self.matcher.budget.check_size(self.found.len(), 0)?;
            self.found.push(self.state.clone());
        }
        Ok(false)
    }

    /// A flag on a value that only the filter has counts only when the filter is matched.
    fn flags_hold(&self, with_filter: bool) -> bool {
        let MrsRule { values, input, context, equal, subsume, .. } = self.rule;
        let is_due = |id: ValueId| with_filter || input.mentions(id) || context.mentions(id);
        let holds = |id: ValueId, test: &dyn Fn(TypeId, TypeId) -> bool| match self.state.bindings[id] {
            Some(found) => test(values[id].ty, self.mrs.values[found].ty),
            None => !is_due(id),
        };
        equal.iter().all(|&id| holds(id, &|wanted, found| wanted == found))
            && subsume.iter().all(|&id| holds(id, &|wanted, found| self.matcher.signature.subsumes(wanted, found)))
    }

    fn bind_hook(&mut self, part: &Bags) -> bool {
        let pairs = [part.top.zip(self.mrs.bags.top), part.index.zip(self.mrs.bags.index)];
        pairs.into_iter().flatten().all(|(wanted, found)| self.bind(wanted, found))
    }

    fn bind_relation(&mut self, wanted: &Relation, position: usize) -> Result<bool, Error> {
        let found = &self.mrs.bags.relations[position];
        if self.state.relations.contains(&position) || !self.bind(wanted.predicate, found.predicate) {
            return Ok(false);
        }
        if let Some((_, expression)) = self.rule.expressions.iter().find(|&&(id, _)| id == wanted.predicate) {
            let MrsMatcher { signature, strings, notation, .. } = self.matcher;
            if !expression.is_match(&notation.predicate(signature, strings, self.mrs.values[found.predicate].ty))? {
                return Ok(false);
            }
        }
        self.state.relations.push(position);
        let MrsRule { equal, subsume, .. } = self.rule;
        let roles_fit = wanted.roles.iter().all(|&(role, value)| match found.role(role) {
            Some(found) => self.bind(value, found),
            None => !equal.contains(&value) && !subsume.contains(&value),
        });
        Ok(roles_fit && self.bind(wanted.label, found.label))
    }

    fn bind_link(&mut self, wanted: &Link, position: usize) -> bool {
        let found = &self.mrs.bags.hcons[position];
        if self.state.hcons.contains(&position) || self.matcher.signature.join(wanted.ty, found.ty).is_none() {
            return false;
        }
        self.state.hcons.push(position);
        self.bind(wanted.left, found.left) && self.bind(wanted.right, found.right)
    }

    fn bind(&mut self, wanted: ValueId, found: ValueId) -> bool {
        if let Some(earlier) = self.state.bindings[wanted] {
            return earlier == found || self.may_merge(earlier, found);
        }
        let are_consistent = |a, b| self.matcher.signature.join(a, b).is_some();
        let (pattern, value) = (&self.rule.values[wanted], &self.mrs.values[found]);
        let fits = are_consistent(pattern.ty, value.ty)
            && pattern.properties.iter().all(|&(path, a)| value.property(path).is_none_or(|b| are_consistent(a, b)));
        if fits {
            self.state.bindings[wanted] = Some(found);
            self.trail.push(wanted);
        }
        fits
    }

    /// Whether two values of the MRS may be taken for one.
    fn may_merge(&self, a: ValueId, b: ValueId) -> bool {
        let InternalMrs { values, bags } = self.mrs;
        if values[a].is_constant && values[b].is_constant {
            return self.matcher.signature.join(values[a].ty, values[b].ty).is_some();
        }
        let ties = |link: &Link| [link.left, link.right] == [a, b] || [link.left, link.right] == [b, a];
        self.matcher.bridges_qeq && bags.hcons.iter().any(ties)
    }
}
