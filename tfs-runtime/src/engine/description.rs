//! Runs descriptions: the form in which queries, lexical entries and all that the compiler reads reach the heap.
//!
//! A description is a run of steps on a current node. Its first step declares its variables.

use super::{Backend, Engine, Fault};
use crate::cell::{Addr, Cell, FeatureId, TypeId};

/// One step of a description.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Step {
    /// How many variables the description has.
    Variables(u32),
    /// The current node has this type.
    Type(TypeId),
    /// The current node is this variable's.
    Variable(u32),
    /// Moves to the value of a feature.
    Enter(FeatureId),
    /// Moves to a root of the current tuple.
    Root(u32),
    /// Moves back.
    Leave,
    /// A disjunction, whose disjuncts take up this many steps.
    Or(u32),
    /// A disjunct of this many steps.
    Disjunct(u32),
    /// One of the description's effects, which only the compiler of clauses reads.
    Effect(u32),
}

impl Step {
    pub fn encode(self) -> u32 {
        let (tag, operand) = match self {
            Step::Variables(count) => (0, count),
            Step::Type(ty) => (1, ty),
            Step::Variable(index) => (2, index),
            Step::Enter(feature) => (3, feature),
            Step::Root(index) => (4, index),
            Step::Leave => (5, 0),
            Step::Effect(_) => unreachable!("effects are compiled, and never stored"),
            Step::Or(length) => (6, length),
            Step::Disjunct(length) => (7, length),
        };
        operand << 3 | tag
    }

    #[inline]
    pub fn decode(word: u32) -> Step {
        let operand = word >> 3;
        match word & 7 {
            0 => Step::Variables(operand),
            1 => Step::Type(operand),
            2 => Step::Variable(operand),
            3 => Step::Enter(operand),
            4 => Step::Root(operand),
            5 => Step::Leave,
            6 => Step::Or(operand),
            _ => Step::Disjunct(operand),
        }
    }
}

impl<B: Backend> Engine<B> {
    /// Makes the structure at `node` satisfy a description. Its disjunctions are left for [`Engine::settle`].
    pub fn describe(&mut self, node: Addr, description: impl IntoIterator<Item = Step>) -> Option<()> {
        let start = self.steps.len() as u32;
        self.steps.extend(description);
        self.run_steps(node, start, self.steps.len() as u32, 0)
    }

    /// A new structure of `roots` roots that says nothing.
    pub fn blank(&mut self, roots: u32) -> Addr {
        if roots == 1 { self.heap.push(Cell::BOT) } else { self.put_node(crate::cell::TUPLE, roots) }
    }

    /// The step that ran last, counting through all descriptions of the current operation.
    pub fn failed_step(&self) -> usize {
        self.failed_step as usize
    }

    pub(super) fn run_steps(&mut self, node: Addr, start: u32, end: u32, variables: Addr) -> Option<()> {
        let mut path = std::mem::take(&mut self.addresses);
        let result = self.walk_steps(node, start, end, variables, &mut path);
        path.clear();
        self.addresses = path;
        result
    }

    fn walk_steps(
        &mut self,
        mut node: Addr,
        mut next: u32,
        end: u32,
        mut variables: Addr,
        path: &mut Vec<Addr>,
    ) -> Option<()> {
        while next < end {
            self.failed_step = next;
            let step = self.steps[next as usize];
            next += 1;
            match step {
                Step::Variables(count) => variables = self.heap.extend(std::iter::repeat_n(Cell::BOT, count as usize)),
                Step::Type(ty) => self.constrain(node, ty)?,
                Step::Variable(index) => self.unify(variables + index, node)?,
                Step::Enter(feature) => {
                    path.push(node);
                    node = self.enter(node, feature)?;
                }
                Step::Root(index) => {
                    path.push(node);
                    node = self.heap.deref(node).0 + 1 + index;
                }
                Step::Leave => node = path.pop().expect("each Leave follows an Enter"),
                Step::Or(length) => {
                    self.choose_description(node, next - 1, variables);
                    next += length;
                }
                Step::Disjunct(_) | Step::Effect(_) => unreachable!("a disjunct is entered behind its first step"),
            }
        }
        Some(())
    }

    /// The arc of a feature, once the node has a type that the feature is appropriate for.
    pub fn enter(&mut self, node: Addr, feature: FeatureId) -> Option<Addr> {
        let signature = self.backend.signature();
        let slot = signature.slot(feature);
        let mut introducers = signature.introducers.row(feature);
        let mut ty = introducers.next().expect("every feature has a type");
        if introducers.len() > 0 {
            let found = self.heap.deref(node).1.ty();
            let mut joins = signature.introducers.row(feature).filter_map(|other| signature.join(other, found));
            if signature.has_feature(found, feature) {
                ty = found;
            } else if let Some(first) = joins.next() {
                if joins.any(|other| other != first) {
                    self.fault = Some(Fault::AmbiguousFeature);
                    return None;
                }
                ty = first;
            }
        }
        drop(introducers);
        Some(self.open(node, ty)? + slot)
    }
}
