//! Places a disjunction at the lowest node that dominates all that its disjuncts change, and takes the choices that
//! depend on it inside.

use rustc_hash::FxHashSet;

use super::disjunction::{Choice, Disjuncts, Region};
use super::dominators::Dominators;
use super::{Backend, Engine, Step};
use crate::cell::Addr;
use crate::heap::Mark;

/// The nodes that a choice can touch: those outside the structure, and the first ones inside it.
#[derive(Default)]
struct Reach {
    hidden: FxHashSet<Addr>,
    entries: Vec<Addr>,
}

impl<B: Backend> Engine<B> {
    pub(super) fn lift_all(&mut self, mut choices: Vec<Choice>, root: Addr, depth: u32) -> Option<()> {
        choices.reverse();
        while !choices.is_empty() {
            let mut tree = Dominators::new(&self.heap, root);
            let mut waiting: Vec<_> = choices.iter().map(|&choice| (choice, self.reach(choice, &tree))).collect();
            self.spend(4 * (tree.len() + waiting.iter().map(|(_, reach)| reach.hidden.len()).sum::<usize>()))?;
            while let Some(first) = waiting.pop() {
                if !self.lift(first, &mut waiting, &mut tree, root, depth)? {
                    break;
                }
            }
            choices = waiting.into_iter().map(|(choice, _)| choice).collect();
        }
        Some(())
    }

    /// Resolves a choice, together with those of `others` that depend on it, into one OR cell. Returns whether the
    /// dominators and the others' reaches still hold.
    fn lift(
        &mut self,
        (choice, mut own): (Choice, Reach),
        others: &mut Vec<(Choice, Reach)>,
        tree: &mut Dominators,
        root: Addr,
        depth: u32,
    ) -> Option<bool> {
        let (mut inside, mut site, mut outcomes) = (Vec::new(), None, Vec::new());
        loop {
            let depends = |reach: &Reach, own: &Reach| {
                let enters = |site| reach.entries.iter().any(|&entry| entry != site && tree.dominates(site, entry));
                !reach.hidden.is_disjoint(&own.hidden) || site.is_some_and(enters)
            };
            let known = inside.len();
            while let Some(position) = others.iter().position(|(_, reach)| depends(reach, &own)) {
                let (other, reach) = others.remove(position);
                own.hidden.extend(reach.hidden);
                inside.push(other);
            }
            self.spend(others.len() * (1 + inside.len() - known))?;
            if inside.len() == known && !outcomes.is_empty() {
                break;
            }
            let (anchor, mark) = (self.heap.deref(choice.node).0, self.heap.mark());
            outcomes = self.try_disjuncts(choice, |engine| {
                engine.choices.extend(&inside);
                engine.resolve(root, depth + 1)?;
                engine.spare_outer_nodes(mark, anchor, tree);
                Some(())
            })?;
            site = tree.common(outcomes.iter().flat_map(|outcome| outcome.changed.iter().map(|&(addr, _)| addr)));
        }
        let Some(site) = site else { return Some(true) };
        if let [only] = &outcomes[..] {
            self.replay(only);
            return Some(false);
        }
        let is_closed =
            self.install(site, &outcomes, &Region(|node| !tree.contains(node) || tree.dominates(site, node)))?;
        tree.replace(site, self.heap.deref(site).0);
        Some(is_closed)
    }

    /// Where a value from outside `anchor` was bound to an equal one inside, turns the binding round. The outer value
    /// is then unchanged, and does not pull the disjunction up.
    fn spare_outer_nodes(&mut self, mark: Mark, anchor: Addr, tree: &Dominators) {
        let is_outer = |node| tree.contains(node) && !tree.dominates(anchor, node);
        let changes: Vec<_> = self.heap.changes_since(mark).collect();
        let mut seen = FxHashSet::default();
        for (node, old) in changes {
            let (target, cell) = self.heap.deref(node);
            if seen.insert(node) && old.is_lazy() && old == cell && is_outer(node) && !is_outer(target) {
                self.heap.set(node, old);
                self.heap.bind(target, node);
            }
        }
    }

    fn reach(&self, choice: Choice, tree: &Dominators) -> Reach {
        let mut stack = vec![choice.node];
        match choice.disjuncts {
            Disjuncts::Resident { first, count } => stack.extend(first..first + count),
            Disjuncts::Described { step, variables } => {
                for step in &self.steps[step as usize..self.end_of(step) as usize] {
                    if let Step::Variable(index) = step {
                        stack.push(variables + index);
                    }
                }
            }
        }
        let mut reach = Reach::default();
        while let Some(addr) = stack.pop() {
            let (node, cell) = self.heap.deref(addr);
            if tree.contains(node) {
                reach.entries.push(node);
            } else if reach.hidden.insert(node) {
                stack.extend(node + 1..=node + cell.width());
            }
        }
        reach
    }
}
