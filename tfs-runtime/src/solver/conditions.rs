//! Tests the condition of a waiting goal, and the identity of two nodes. Neither narrows anything.

use rustc_hash::FxHashSet;

use crate::cell::{Addr, Cell, TypeId};
use crate::engine::{Backend, Engine, Step};
use crate::logic::Label;
use crate::signature::Signature;

/// The words of a condition before its steps.
const HEADER: u32 = 3;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Truth {
    Holds,
    Never,
    /// It depends on the obstacles.
    Open,
}

fn word(signature: &Signature, condition: u32, index: u32) -> u32 {
    signature.logic.conditions.entry(condition, index).expect("a condition's steps end in its row")
}

pub(super) fn goal(signature: &Signature, condition: u32) -> Label {
    word(signature, condition, 0)
}

pub(super) fn arity(signature: &Signature, condition: u32) -> usize {
    word(signature, condition, 1) as usize
}

/// Whether two nodes of the type are one as soon as their values are. A string has no identity beyond its text.
pub(super) fn is_extensional(signature: &Signature, ty: TypeId) -> bool {
    signature.is_string(ty) || signature.logic.extensional.get(ty) != 0
}

/// ALE's `=@`.
pub fn are_identical<B: Backend>(engine: &mut Engine<B>, a: Addr, b: Addr) -> bool {
    let mark = engine.heap.mark();
    let truth = Tester::default().identity(engine, a, b);
    engine.heap.rollback(mark);
    truth == Truth::Holds
}

#[derive(Default, Debug)]
pub(super) struct Tester {
    /// What must change before an open condition can hold: two nodes that are not one, or the same node twice if its
    /// type is too general.
    pub obstacles: Vec<[Addr; 2]>,
    /// The arguments that the condition has found a node for.
    pub bindings: Vec<(u32, Addr)>,
    path: Vec<Addr>,
    pairs: Vec<[Addr; 2]>,
    compared: FxHashSet<[Addr; 2]>,
}

/// A condition on its arguments.
#[derive(Clone, Copy)]
struct Instance<'a> {
    condition: u32,
    arguments: &'a [Addr],
}

impl Tester {
    pub fn test<B: Backend>(&mut self, engine: &mut Engine<B>, condition: u32, arguments: &[Addr]) -> Truth {
        self.obstacles.clear();
        self.bindings.clear();
        self.path.clear();
        let end = engine.signature().logic.conditions.row(condition).len() as u32;
        self.steps(engine, Instance { condition, arguments }, 0, HEADER..end)
    }

    fn binding(&self, argument: u32) -> Option<Addr> {
        self.bindings.iter().find(|&&(known, _)| known == argument).map(|&(_, node)| node)
    }

    fn steps<B: Backend>(
        &mut self,
        engine: &mut Engine<B>,
        instance: Instance,
        mut node: Addr,
        mut range: std::ops::Range<u32>,
    ) -> Truth {
        let Instance { condition, arguments } = instance;
        while let Some(position) = range.next() {
            let signature = engine.signature();
            let mut truth = Truth::Holds;
            match Step::decode(word(signature, condition, position)) {
                Step::Root(argument) => {
                    self.path.push(node);
                    node = self.binding(argument).unwrap_or(arguments[argument as usize]);
                }
                Step::Leave => node = self.path.pop().expect("each Leave follows an Enter"),
                Step::Type(ty) => truth = self.has_type(engine, node, [ty].into_iter()),
                Step::Enter(feature) => {
                    truth = self.has_type(engine, node, signature.introducers.row(feature));
                    if truth == Truth::Holds {
                        self.path.push(node);
                        let Some(value) = engine.enter(node, feature) else { return Truth::Never };
                        node = value;
                    }
                }
                Step::Variable(argument) => match self.binding(argument) {
                    None if argument >= word(signature, condition, 2) => self.bindings.push((argument, node)),
                    bound => truth = self.identity(engine, node, bound.unwrap_or(arguments[argument as usize])),
                },
                Step::Or(length) => {
                    truth = self.disjuncts(engine, instance, node, range.start..range.start + length);
                    range.start += length;
                }
                Step::Variables(_) | Step::Disjunct(_) | Step::Effect(_) => unreachable!("no condition has this here"),
            }
            if truth != Truth::Holds {
                return truth;
            }
        }
        Truth::Holds
    }

    fn disjuncts<B: Backend>(
        &mut self,
        engine: &mut Engine<B>,
        instance: Instance,
        node: Addr,
        mut range: std::ops::Range<u32>,
    ) -> Truth {
        let (bindings, depth) = (self.bindings.len(), self.path.len());
        let mut best = Truth::Never;
        while let Some(position) = range.next() {
            let Step::Disjunct(length) = Step::decode(word(engine.signature(), instance.condition, position)) else {
                unreachable!("a disjunction consists of disjuncts")
            };
            match self.steps(engine, instance, node, range.start..range.start + length) {
                Truth::Holds => return Truth::Holds,
                Truth::Open => best = Truth::Open,
                Truth::Never => {}
            }
            self.bindings.truncate(bindings);
            self.path.truncate(depth);
            range.start += length;
        }
        best
    }

    fn has_type<B: Backend>(
        &mut self,
        engine: &Engine<B>,
        node: Addr,
        one_of: impl Iterator<Item = TypeId> + Clone,
    ) -> Truth {
        let (node, cell) = engine.heap.deref(node);
        let mut joins = one_of.filter_map(|ty| engine.signature().join(ty, cell.ty()));
        if joins.clone().any(|joined| joined == cell.ty()) {
            return Truth::Holds;
        }
        if joins.next().is_none() {
            return Truth::Never;
        }
        self.obstacles.push([node, node]);
        Truth::Open
    }

    /// Pairs that are being compared count as identical, which is what makes equal cycles one.
    fn identity<B: Backend>(&mut self, engine: &mut Engine<B>, a: Addr, b: Addr) -> Truth {
        self.compared.clear();
        self.pairs.clear();
        self.pairs.push([a, b]);
        let mut obstacle = None;
        while let Some(pair) = self.pairs.pop() {
            let [(a, cell_a), (b, cell_b)] = pair.map(|addr| engine.heap.deref(addr));
            let (signature, ty) = (engine.signature(), cell_a.ty());
            if a == b {
                continue;
            }
            if signature.join(ty, cell_b.ty()).is_none() {
                return Truth::Never;
            }
            if ty != cell_b.ty() || !is_extensional(signature, ty) {
                obstacle.get_or_insert([a, b]);
            } else if signature.features_of(ty).len() > 0 {
                let (Some(a), Some(b)) = (engine.open(a, ty), engine.open(b, ty)) else { return Truth::Never };
                if self.compared.insert([a, b]) {
                    let signature = engine.signature();
                    let slots = signature.features_of(ty).map(|feature| signature.slot(feature));
                    self.pairs.extend(slots.map(|slot| [a + slot, b + slot]));
                }
            }
        }
        self.obstacles.extend(obstacle);
        if obstacle.is_some() { Truth::Open } else { Truth::Holds }
    }
}

/// The cell that stands for a condition in a stored edge. Its number is beyond all types and strings.
pub(super) fn condition_cell(condition: u32) -> Cell {
    Cell::lazy(LAST_LAZY_TYPE - condition)
}

pub(super) fn condition_in(cell: Cell) -> u32 {
    LAST_LAZY_TYPE - cell.ty()
}

const LAST_LAZY_TYPE: TypeId = (1 << 30) - 1;
