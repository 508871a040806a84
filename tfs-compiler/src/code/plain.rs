//! Compiles as the paper does: one equation for each node of the spelled-out structure (Figure 9), and one
//! instruction for each node and arc.

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_runtime::Limit;
use tfs_runtime::internal::{Addr, BOT, Cell, CodeKind, Signature, TUPLE, follow, spell_out};

use super::{Assembler, Code, Graph, Instruction, Register, slots};

struct Compiler<'a> {
    signature: &'a Signature,
    cells: &'a [Cell],
    code: Assembler,
    registers: FxHashMap<Addr, Register>,
    /// The nodes whose equations have their code.
    done: FxHashSet<Addr>,
    /// The second stream of section 3.4, which runs once all nodes are there.
    arcs: Vec<Instruction>,
    /// How many arcs lead to each node.
    references: Vec<u32>,
    loops: bool,
}

enum Task {
    Match(Addr),
    Emit(Instruction),
    Disjunct { or: Register, slot: u32, node: Addr, is_new: bool },
}

/// With `loops`, each `get_structure` stands between `loop_start` and `loop_end`, as in section 4.2.
pub fn plain(signature: &Signature, graph: &Graph, loops: bool) -> Result<Code, Limit> {
    let graph = &Graph { cells: spell_out(signature, graph.cells.clone())?, ..*graph };
    let mut compiler = Compiler {
        signature,
        cells: &graph.cells,
        code: Assembler::default(),
        registers: FxHashMap::default(),
        done: FxHashSet::default(),
        arcs: Vec::new(),
        references: count_references(&graph.cells),
        loops,
    };
    let top = follow(&graph.cells, 0).0;
    let mut result = match (graph.kind, graph.root_nodes()) {
        (CodeKind::Query, Some(roots)) if roots.len() > 1 => Some(compiler.put_roots(&roots)),
        (CodeKind::Query, _) => Some(compiler.put(top)),
        (_, Some(roots)) => {
            (0..graph.arity()).for_each(|index| compiler.match_root(index, roots[index as usize]));
            roots.get(graph.arity() as usize).map(|&head| compiler.put(head))
        }
        (_, None) => {
            let (x, head) = compiler.code.gather_roots(graph);
            let or = compiler.put(top);
            compiler.arcs.push(Instruction::EndDisj { x, or });
            head
        }
    };
    compiler.code.instructions.append(&mut compiler.arcs);
    // The paper has no register for a disjunction record or for the roots, so these are numbered last.
    let mut code = compiler.code;
    let spare = code.registers;
    let registers = code.instructions.iter_mut().flat_map(Instruction::registers_mut).flatten();
    for register in registers.chain(&mut result).filter(|register| **register >= UNNUMBERED) {
        *register = *register - UNNUMBERED + spare + 1;
    }
    code.registers = 2 * spare + 1;
    Ok(code.finish(result))
}

fn count_references(cells: &[Cell]) -> Vec<u32> {
    let mut references = vec![0; cells.len()];
    for (node, cell) in (0..).zip(cells) {
        (1..=cell.width()).for_each(|slot| references[follow(cells, node + slot).0 as usize] += 1);
    }
    references
}

/// Added to a node's register, it names that node's helper register until the last one is known.
const UNNUMBERED: Register = 1 << 31;

impl Compiler<'_> {
    /// The node's register, and whether it is new.
    fn register(&mut self, node: Addr) -> (Register, bool) {
        let known = self.registers.len();
        let x = *self.registers.entry(node).or_insert_with(|| self.code.register());
        (x, self.registers.len() > known)
    }

    fn children(&self, node: Addr) -> Vec<(u32, Addr)> {
        let slots = slots(self.signature, self.cells[node as usize]);
        slots.into_iter().map(|slot| (slot, follow(self.cells, node + slot).0)).collect()
    }

    fn put_roots(&mut self, roots: &[Addr]) -> Register {
        self.code.emit(Instruction::PutNode { x: UNNUMBERED, ty: TUPLE, width: roots.len() as u32 });
        for (index, &root) in (0..).zip(roots) {
            let x = self.put(root);
            self.code.emit(Instruction::AdvanceQ { tuple: UNNUMBERED, index, x });
        }
        UNNUMBERED
    }

    fn put(&mut self, root: Addr) -> Register {
        let mut stack = vec![root];
        while let Some(node) = stack.pop() {
            if !self.done.insert(node) {
                continue;
            }
            let (x, cell) = (self.register(node).0, self.cells[node as usize]);
            self.code.emit(match cell.is_or() {
                true => Instruction::PutDisj { x, count: cell.width() },
                false => Instruction::PutNode { x, ty: cell.ty(), width: cell.width() },
            });
            let children = self.children(node);
            for &(slot, child) in &children {
                let target = self.register(child).0;
                self.arcs.push(Instruction::PutArc { node: x, slot, target });
            }
            stack.extend(children.iter().rev().map(|&(_, child)| child));
        }
        self.registers[&root]
    }

    fn match_root(&mut self, index: u32, root: Addr) {
        let (x, is_new) = self.register(root);
        if !is_new {
            // The paper has no code for a root that is only a tag, and so misses this unification.
            let node = self.code.register();
            self.code.emit(Instruction::AdvanceP { x: node, index });
            return self.code.emit(Instruction::UnifyValue { x, node, slot: 0 });
        }
        self.code.emit(Instruction::AdvanceP { x, index });
        let mut tasks = vec![Task::Match(root)];
        while let Some(task) = tasks.pop() {
            let first = tasks.len();
            match task {
                Task::Emit(instruction) => self.code.emit(instruction),
                Task::Match(node) => self.match_node(node, &mut tasks),
                Task::Disjunct { or, slot, node, is_new: true } => {
                    self.code.emit(Instruction::NextDisj { x: self.registers[&node], or, slot });
                    tasks.push(Task::Match(node));
                }
                Task::Disjunct { or, slot, node, is_new: false } => {
                    let arc = self.code.register();
                    self.code.emit(Instruction::NextDisj { x: arc, or, slot });
                    self.code.emit(Instruction::UnifyValue { x: self.registers[&node], node: arc, slot: 0 });
                }
            }
            tasks[first..].reverse();
        }
    }

    fn match_node(&mut self, node: Addr, tasks: &mut Vec<Task>) {
        let (x, cell) = (self.registers[&node], self.cells[node as usize]);
        let helper = UNNUMBERED + x;
        self.done.insert(node);
        if cell.is_or() {
            self.code.emit(Instruction::BeginDisj { x, or: helper, count: cell.width() });
            for (slot, child) in self.children(node) {
                let is_new = self.register(child).1;
                if is_new && self.references[child as usize] > 1 {
                    // An earlier disjunct may refer to this one, so its register is set before any is matched.
                    self.code.emit(Instruction::NextDisj { x: self.registers[&child], or: helper, slot });
                }
                tasks.push(Task::Disjunct { or: helper, slot, node: child, is_new });
            }
            return tasks.push(Task::Emit(Instruction::EndDisj { x, or: helper }));
        }
        if self.loops {
            self.code.emit(Instruction::LoopStart { x, record: helper });
        }
        self.code.emit(match cell.is_lazy() {
            true => Instruction::GetType { x, ty: cell.ty(), run: 1, general: BOT },
            false => Instruction::GetStructure { x, ty: cell.ty(), run: 1, general: BOT },
        });
        for (slot, child) in self.children(node) {
            let (value, is_new) = self.register(child);
            self.code.emit(match is_new {
                true => Instruction::UnifyVariable { x: value, node: x, slot },
                false => Instruction::UnifyValue { x: value, node: x, slot },
            });
            tasks.extend(is_new.then_some(Task::Match(child)));
        }
        tasks.extend(self.loops.then_some(Task::Emit(Instruction::LoopEnd { record: helper })));
    }
}
