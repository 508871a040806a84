//! Compiles a structure to the few instructions that say more than the signature and its constraints do.
//!
//! The code is run on the most general input as it is made. An instruction that would change nothing there would
//! change nothing on any input, and is left out. Heads and disjunctions have nothing to match, and are templates.
//!
//! That input satisfies every constraint, and a mother with deleted daughters does not. So where code looks below a
//! deleted feature, or keeps a node that may have lost some, it first restores the constraint.

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_runtime::internal::{
    Addr, BOT, Backend, Cell, CodeKind, Copier, Engine, Heap, Scope, Signature, TUPLE, TypeId,
};

use super::{Assembler, Code, Graph, Instruction, Register, slots};

pub(super) struct Optimizer<'a, B> {
    /// Holds the most general input.
    pub input: &'a mut Engine<B>,
    /// Holds the structure that is being compiled.
    graph: Heap,
    pub(super) code: Assembler,
    /// Each matched node's register, and its place in the input.
    matched: FxHashMap<Addr, (Register, Addr)>,
    /// The disjunctions of the body, each with the register that it is to be unified with.
    disjunctions: Vec<(Addr, Register)>,
    /// The values of deleted features. They are matched last, so that a shared value is found by another path if it has one.
    postponed: Vec<Arc>,
    /// The register and slot of each of those.
    deleted_arcs: FxHashSet<(Register, u32)>,
}

/// A node of the structure that has yet to be matched.
#[derive(Clone, Copy)]
struct Arc {
    node: Addr,
    /// The register and the slot that lead to it. A root has the slot 0.
    parent: Register,
    slot: u32,
    /// Its place in the input.
    place: Addr,
}

/// Leaves `engine`'s heap as it was. Fails only if that heap fills up.
pub fn optimize<B: Backend>(engine: &mut Engine<B>, graph: &Graph) -> Option<Code> {
    with_optimizer(engine, &graph.cells, |optimizer| optimizer.compile(graph))
}

/// `emit` returns the register of the result, if there is one.
pub(super) fn with_optimizer<B: Backend>(
    engine: &mut Engine<B>,
    cells: &[Cell],
    emit: impl FnOnce(&mut Optimizer<B>) -> Option<Option<Register>>,
) -> Option<Code> {
    let mark = engine.heap.mark();
    let mut optimizer = Optimizer {
        input: engine,
        graph: Heap::default(),
        code: Assembler::default(),
        matched: FxHashMap::default(),
        disjunctions: Vec::new(),
        postponed: Vec::new(),
        deleted_arcs: FxHashSet::default(),
    };
    optimizer.graph.put(cells.iter().copied());
    let result = emit(&mut optimizer);
    let code = result.map(|result| remove_unused(optimizer.code.finish(result), &optimizer.deleted_arcs));
    engine.fault = None;
    engine.rollback(mark);
    code
}

struct Unmatched<'a>(&'a FxHashMap<Addr, (Register, Addr)>);

impl Scope for Unmatched<'_> {
    fn contains(&self, node: Addr) -> bool {
        !self.0.contains_key(&node)
    }
}

impl<B: Backend> Optimizer<'_, B> {
    fn compile(&mut self, graph: &Graph) -> Option<Option<Register>> {
        if graph.kind == CodeKind::Query {
            return Some(Some(self.put(0)));
        }
        let Some(roots) = graph.root_nodes() else {
            let (x, head) = self.code.gather_roots(graph);
            let or = self.put(0);
            self.code.emit(Instruction::EndDisj { x, or });
            return Some(head);
        };
        for index in 0..graph.arity() {
            let x = self.code.register();
            self.code.emit(Instruction::AdvanceP { x, index });
            let place = self.input.heap.push(Cell::BOT);
            self.match_root(roots[index as usize], x, place)?;
        }
        self.match_postponed()?;
        let head = roots.get(graph.arity() as usize).copied();
        if self.disjunctions.is_empty() {
            return Some(head.map(|head| self.put(head)));
        }
        // One template holds them all, since they may share nodes.
        let disjunctions = std::mem::take(&mut self.disjunctions);
        let mut result = None;
        let nodes: Vec<Addr> = disjunctions.iter().map(|&(or, _)| or).chain(head).collect();
        let (list, arcs) = self.list_of(&nodes);
        let node = self.put(list);
        for (position, slot) in arcs.into_iter().enumerate() {
            let or = self.code.register();
            self.code.emit(Instruction::UnifyVariable { x: or, node, slot });
            match disjunctions.get(position) {
                Some(&(_, x)) => self.code.emit(Instruction::EndDisj { x, or }),
                None => result = Some(or),
            }
        }
        Some(result)
    }

    /// A chain of tuples that holds any number of nodes, and where the arc to each one will be in its copy.
    fn list_of(&mut self, nodes: &[Addr]) -> (Addr, Vec<u32>) {
        // The copy is depth first and the rest of the chain is the first slot, so the chain is copied first.
        let mut list = self.graph.push(Cell::BOT);
        for &node in nodes.iter().rev() {
            list = self.graph.extend([Cell::node(TUPLE, 2), Cell::arc(list), Cell::arc(node)]);
        }
        (list, (0..nodes.len() as u32).map(|position| 3 * position + 2).collect())
    }

    pub fn match_root(&mut self, root: Addr, register: Register, place: Addr) -> Option<()> {
        self.match_arc(Arc { node: root, parent: register, slot: 0, place })
    }

    pub fn match_postponed(&mut self) -> Option<()> {
        while let Some(arc) = self.postponed.pop() {
            self.match_arc(arc)?;
        }
        Some(())
    }

    fn match_arc(&mut self, first: Arc) -> Option<()> {
        let mut stack = vec![first];
        while let Some(Arc { node, parent, slot, place }) = stack.pop() {
            let (node, cell) = self.graph.deref(node);
            if let Some(&(x, known)) = self.matched.get(&node) {
                if self.input.heap.deref(known).0 != self.input.heap.deref(place).0 {
                    self.code.emit(Instruction::UnifyValue { x, node: parent, slot });
                    self.input.unify(known, place)?;
                }
                continue;
            }
            let x = if slot == 0 { parent } else { self.code.register() };
            if slot != 0 {
                self.code.emit(Instruction::UnifyVariable { x, node: parent, slot });
            }
            if cell.is_or() {
                self.disjunctions.push((node, x));
                continue;
            }
            self.matched.insert(node, (x, place));
            let (signature, ty) = (self.input.signature(), cell.ty());
            let known = self.input.heap.deref(place).1.ty();
            let (holds, general) =
                (signature.subsumes(ty, known), if signature.subsumes(known, ty) { known } else { BOT });
            let run = if holds { 0 } else { run_of_subtypes(signature, ty) };
            let arcs = slots(signature, cell);
            let deleted = signature.deleted_features.iter().filter(|&feature| signature.has_feature(ty, feature));
            let deleted: Vec<_> = deleted.map(|feature| signature.slot(feature)).collect();
            if !deleted.is_empty() {
                self.code.emit(Instruction::Restore { x, ty });
                self.deleted_arcs.extend(deleted.iter().map(|&slot| (x, slot)));
            }
            if !arcs.is_empty() {
                self.code.emit(if holds {
                    Instruction::GetNode { x, ty }
                } else {
                    Instruction::GetStructure { x, ty, run, general }
                });
                let opened = self.input.open(place, ty)?;
                for &slot in arcs.iter().rev() {
                    let arc = Arc { node: node + slot, parent: x, slot, place: opened + slot };
                    if deleted.contains(&slot) { self.postponed.push(arc) } else { stack.push(arc) }
                }
            } else if !holds {
                self.code.emit(Instruction::GetType { x, ty, run, general });
                self.input.constrain(place, ty)?;
            }
            self.input.drop_choices();
        }
        Some(())
    }

    /// Builds what has not been matched of the structure at `root`, with arcs to what has.
    fn put(&mut self, root: Addr) -> Register {
        if let Some(&(x, _)) = self.matched.get(&self.graph.deref(root).0) {
            return x;
        }
        let (base, x) = (self.graph.top(), self.code.register());
        let (mut cells, mut arcs) = (Vec::new(), Vec::new());
        Copier::default().copy(&self.graph, root, &Unmatched(&self.matched), base, &mut cells);
        for (slot, cell) in (0..).zip(&mut cells).filter(|(_, cell)| cell.is_arc()) {
            *cell = cell.0.checked_sub(base).map(Cell::arc).unwrap_or_else(|| {
                arcs.push(Instruction::PutArc { node: x, slot, target: self.matched[&cell.0].0 });
                Cell::BOT
            });
        }
        self.code.emit(Instruction::PutTemplate { x, cells });
        self.code.instructions.append(&mut arcs);
        x
    }
}

pub fn run_of_subtypes(signature: &Signature, ty: TypeId) -> u32 {
    if signature.is_string(ty) {
        return 1;
    }
    (ty..).zip(signature.joins.row(ty)).take_while(|&(other, joined)| other == joined).count() as u32
}

/// Drops the loads that lead to no test, no unification and no arc of the head.
fn remove_unused(mut code: Code, deleted_arcs: &FxHashSet<(Register, u32)>) -> Code {
    let mut used: FxHashSet<Register> = code.result.into_iter().collect();
    let mut entered = FxHashSet::default();
    // The nodes whose deleted features matter: code looks below them, or the node becomes part of something else.
    let mut wanted_whole = used.clone();
    let mut kept = Vec::new();
    for mut instruction in code.instructions.into_iter().rev() {
        match instruction {
            Instruction::UnifyVariable { x, .. } | Instruction::AdvanceP { x, .. } if !used.contains(&x) => continue,
            Instruction::Restore { x, .. } if !wanted_whole.contains(&x) => continue,
            Instruction::GetNode { x, .. } if !entered.contains(&x) => continue,
            Instruction::GetStructure { x, ty, run, general } if !entered.contains(&x) => {
                used.insert(x);
                instruction = Instruction::GetType { x, ty, run, general };
            }
            Instruction::UnifyVariable { x, node, slot } | Instruction::UnifyValue { x, node, slot } => {
                used.extend([x, node]);
                entered.extend((slot > 0).then_some(node));
                wanted_whole.extend(deleted_arcs.contains(&(node, slot)).then_some(node));
                wanted_whole.extend(matches!(instruction, Instruction::UnifyValue { .. }).then_some(x));
            }
            Instruction::PutArc { target, .. } => {
                used.insert(target);
                wanted_whole.insert(target);
            }
            Instruction::GetType { x, .. } | Instruction::Restore { x, .. } | Instruction::AdvanceQ { x, .. } => {
                _ = used.insert(x)
            }
            Instruction::EndDisj { x, or } => used.extend([x, or]),
            _ => {}
        }
        kept.push(instruction);
    }
    kept.reverse();
    code.instructions = kept;
    renumber(code)
}

/// Numbers the registers that are left without gaps.
fn renumber(mut code: Code) -> Code {
    let mut numbers = FxHashMap::default();
    let registers = code.instructions.iter_mut().flat_map(Instruction::registers_mut).flatten();
    for register in registers.chain(&mut code.result) {
        let next = numbers.len() as Register + 1;
        *register = *numbers.entry(*register).or_insert(next);
    }
    code.registers = numbers.len() as u32 + 1;
    code
}
