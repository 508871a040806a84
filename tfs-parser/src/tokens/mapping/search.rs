//! Finds the oldest items that a rule matches and changes something with.
//!
//! By definition the search starts again after each change. With [`Optimization::TokenCheck`] it goes on where it was
//! if the change cannot have given the earlier items a new match.

use super::lattice::{ItemId, ItemLattice};
use super::rewrite::Match;
use super::rules::{LatticeRule, LatticeRuleId, LatticeRules, Order, Point};
use tfs_runtime::Grammar;

use crate::indexes::{Id, IndexVec, Vertex};
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::workspace::Workspace;

pub struct Search<'s, 'a, G> {
    rules: &'s LatticeRules,
    workspace: &'s mut Workspace<G>,
    lattice: &'s mut ItemLattice<'a>,
    rule: LatticeRuleId,
    /// The items of the lattice, oldest first, and those that the current rule has removed.
    items: Vec<ItemId>,
    /// For each of the rule's patterns, the items that it admits, and how many of `items` it has been asked about.
    candidates: Vec<(Vec<ItemId>, usize)>,
    /// How many candidates of the first pattern are known to have no match that changes anything.
    exhausted: usize,
    /// The items that an output was found equal to. Once one is removed, that output would be a change.
    duplicated: Vec<ItemId>,
    /// The items that are matched so far, and their vertices.
    matched: Vec<ItemId>,
    points: IndexVec<Point, Vertex>,
    has_removed: bool,
    /// For the first change of a symmetric rule, ACE 0.9.30 passes over the lattice's oldest item. That decides which
    /// of two tokens stays, so here the oldest item is tried last.
    spares_oldest: bool,
}

impl<'s, 'a, G: Grammar> Search<'s, 'a, G> {
    pub fn new(rules: &'s LatticeRules, workspace: &'s mut Workspace<G>, lattice: &'s mut ItemLattice<'a>) -> Self {
        Search {
            rules,
            workspace,
            rule: LatticeRuleId(0),
            items: lattice.items().ids().collect(),
            candidates: Vec::new(),
            exhausted: 0,
            duplicated: Vec::new(),
            matched: Vec::new(),
            points: [Vertex(0), lattice.end()].into_iter().collect(),
            has_removed: true,
            spares_oldest: false,
            lattice,
        }
    }

    fn rule(&self) -> &'s LatticeRule {
        &self.rules.rules[self.rule]
    }

    /// Turns to a rule.
    pub fn begin(&mut self, rule: LatticeRuleId) -> Result<(), Error> {
        self.rule = rule;
        if std::mem::take(&mut self.has_removed) {
            self.items.retain(|&item| !self.lattice.is_removed(item));
        }
        self.candidates.resize_with(self.candidates.len().max(self.rule().patterns.len()), Default::default);
        for (candidates, asked) in &mut self.candidates {
            candidates.clear();
            *asked = 0;
        }
        self.exhausted = 0;
        self.spares_oldest = self.rule().is_symmetric;
        self.duplicated.clear();
        self.workspace.budget.spend(10 * self.items.len())
    }

    /// Makes the rule's next change, if there is one.
    pub fn change(&mut self) -> Result<bool, Error> {
        // A pattern with an expression is the likeliest to admit nothing, which spares asking the others.
        for has_texts in [true, false] {
            for (position, pattern) in self.rule().patterns.iter().enumerate() {
                if pattern.texts.is_empty() != has_texts && !self.find_candidates(position)? {
                    return Ok(false);
                }
            }
        }
        let first_new = self.lattice.items().next_id();
        if std::mem::take(&mut self.spares_oldest) && self.candidates[0].0[0] == self.items[0] {
            for index in 1..self.candidates[0].0.len() {
                if self.try_item(self.candidates[0].0[index])? {
                    self.note_change(first_new);
                    return Ok(true);
                }
            }
        }
        while let Some(&first) = self.candidates[0].0.get(self.exhausted) {
            if self.try_item(first)? {
                self.note_change(first_new);
                return Ok(true);
            }
            self.exhausted += 1;
        }
        Ok(false)
    }

    /// Asks a pattern about the items that it has not seen, and says whether it has admitted any.
    fn find_candidates(&mut self, position: usize) -> Result<bool, Error> {
        let pattern = &self.rule().patterns[position];
        let (candidates, asked) = &mut self.candidates[position];
        for &item in &self.items[*asked..] {
            if pattern.admits(self.rules, self.workspace, &self.lattice.items()[item].structure)? {
                candidates.push(item);
            }
        }
        *asked = self.items.len();
        Ok(!candidates.is_empty())
    }

    fn note_change(&mut self, first_new: ItemId) {
        let new = first_new.index()..self.lattice.items().len();
        let has_new_partners = !new.is_empty() && self.rule().patterns.len() > 1;
        self.items.extend(new.map(ItemId::new));
        self.has_removed = true;
        if has_new_partners
            || self.duplicated.iter().any(|&item| self.lattice.is_removed(item))
            || !self.workspace.switches.is_on(Optimization::TokenCheck)
        {
            self.exhausted = 0;
            self.duplicated.clear();
        }
    }

    /// Matches an item to the next pattern, and others to the rest, until that changes the lattice.
    fn try_item(&mut self, id: ItemId) -> Result<bool, Error> {
        let item = &self.lattice.items()[id];
        if item.removed_by.is_some() || self.matched.contains(&id) {
            return Ok(false);
        }
        let position = self.matched.len();
        self.points.truncate(Point::start_of(position as u32));
        self.points.push(item.start);
        self.points.push(item.end);
        if !self.rule().patterns[position].orders.iter().all(|order| self.holds(order)) {
            return Ok(false);
        }
        self.matched.push(id);
        let has_changed = self.complete();
        self.matched.pop();
        has_changed
    }

    fn holds(&mut self, order: &Order) -> bool {
        let (earlier, later) = (self.points[order.earlier], self.points[order.later]);
        earlier == later || !order.is_immediate && self.lattice.reaches(earlier, later)
    }

    fn complete(&mut self) -> Result<bool, Error> {
        let position = self.matched.len();
        if position == self.rule().patterns.len() {
            let found = Match { rules: self.rules, rule: self.rule, items: &self.matched, points: &mut self.points };
            return found.rewrite(self.workspace, self.lattice, &mut self.duplicated);
        }
        let count = self.candidates[position].0.len();
        self.workspace.budget.spend(count)?;
        self.workspace.budget.check_size(0, self.lattice.bytes())?;
        for index in 0..count {
            if self.try_item(self.candidates[position].0[index])? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
