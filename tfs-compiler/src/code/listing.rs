//! Code in the paper's notation: each `put_arc` below its node, with the argument's position for an offset.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Cell, CodeKind, Signature, Strings, TUPLE, TypeId};

use super::{Code, Graph, Instruction, Register, slots};

struct Listing<'a> {
    signature: &'a Signature,
    text: String,
    arcs: FxHashMap<Register, Vec<(u32, Register)>>,
    /// The number of each loop's labels, and of each disjunction's next one.
    labels: FxHashMap<Register, u32>,
    loops: u32,
    disjunct_labels: u32,
    /// For the next line.
    label: String,
    /// The width of the column of labels.
    margin: usize,
}

pub fn listing(signature: &Signature, graph: &Graph, code: &Code) -> String {
    use Instruction::*;
    let has_labels =
        code.instructions.iter().any(|instruction| matches!(instruction, LoopStart { .. } | BeginDisj { .. }));
    let mut listing = Listing {
        signature,
        text: String::new(),
        arcs: FxHashMap::default(),
        labels: FxHashMap::default(),
        loops: 0,
        disjunct_labels: 0,
        label: String::new(),
        margin: if has_labels { 8 } else { 0 },
    };
    for instruction in &code.instructions {
        if let &PutArc { node, slot, target } = instruction {
            listing.arcs.entry(node).or_default().push((slot, target));
        }
    }
    // With one root the paper has it in X1, and no instruction for that.
    let has_roots = graph.roots > 1;
    if has_roots {
        listing.line("CURR_ROOT <- 0");
    }
    let mut head_is_next = graph.kind == CodeKind::Rule;
    for instruction in
        code.instructions.iter().filter(|instruction| has_roots || !matches!(instruction, AdvanceP { .. }))
    {
        let builds_head = matches!(instruction, PutNode { x, .. } | PutDisj { x, .. } | PutTemplate { x, .. } if Some(*x) == code.result);
        if builds_head && std::mem::take(&mut head_is_next) {
            listing.line("CURR_ROOT <- 0");
        }
        listing.instruction(instruction, code.result.filter(|_| graph.kind == CodeKind::Query && has_roots));
    }
    if let Some(head) = code.result.filter(|_| graph.kind == CodeKind::Rule) {
        if head_is_next {
            listing.line("CURR_ROOT <- 0");
        }
        listing.line(&format!("advance_q X{head}"));
    }
    listing.text
}

impl Listing<'_> {
    fn line(&mut self, text: &str) {
        _ = writeln!(self.text, "{:margin$}{text}", std::mem::take(&mut self.label), margin = self.margin);
    }

    fn functor(&self, ty: TypeId) -> String {
        let name =
            if ty == TUPLE { "(roots)".into() } else { Strings::default().type_name(self.signature, ty).into_owned() };
        format!("{name}/{}", self.signature.features_of(ty).len())
    }

    fn put(&mut self, text: &str, x: Register, slots: &[u32]) {
        self.line(text);
        for (slot, target) in self.arcs.remove(&x).unwrap_or_default() {
            let position = slots.iter().position(|&other| other == slot).map_or(slot, |at| at as u32 + 1);
            self.line(&format!("    put_arc X{x},{position},X{target}"));
        }
    }

    fn next_disjunct_label(&mut self, or: Register) -> u32 {
        self.disjunct_labels += 1;
        if let Some(label) = self.labels.insert(or, self.disjunct_labels) {
            self.label = format!("ld{label}:");
        }
        self.disjunct_labels
    }

    fn instruction(&mut self, instruction: &Instruction, roots: Option<Register>) {
        use Instruction::*;
        let text = match *instruction {
            PutArc { .. } => return,
            PutNode { x, .. } if Some(x) == roots => return,
            PutNode { x, ty, width } => {
                let slots = if width == 0 { Vec::new() } else { slots(self.signature, Cell::node(ty, width)) };
                return self.put(&format!("put_node {},X{x}", self.functor(ty)), x, &slots);
            }
            PutDisj { x, count } => return self.put(&format!("put_disj X{x},{count}"), x, &[]),
            PutTemplate { x, ref cells } => return self.put(&format!("put_template X{x},{}", cells.len()), x, &[]),
            PutIfLazy { ref write } => {
                format!("put_if_lazy {},X{},{}", self.functor(write.general), write.x, write.length)
            }
            AdvanceQ { x, .. } => format!("advance_q X{x}"),
            AdvanceP { x, .. } => format!("advance_p X{x}"),
            GetStructure { x, ty, .. } | GetNode { x, ty } | GetType { x, ty, .. } => {
                format!("get_structure {},X{x}", self.functor(ty))
            }
            Restore { x, ty } => format!("restore {},X{x}", self.functor(ty)),
            UnifyVariable { x, .. } => format!("unify_variable X{x}"),
            UnifyValue { x, .. } => format!("unify_value X{x}"),
            LoopStart { x, record } => {
                self.loops += 1;
                self.labels.insert(record, self.loops);
                self.line(&format!("loop_start X{x},l{0},l{0}'", self.loops));
                return self.label = format!("l{}:", self.loops);
            }
            LoopEnd { record } => {
                self.label = format!("l{}':", self.labels[&record]);
                format!("loop_end l{}", self.labels[&record])
            }
            BeginDisj { x, or, count } => format!("begin_disj X{x},{count},ld{}", self.next_disjunct_label(or)),
            NextDisj { x, or, .. } => format!("next_disj X{x},ld{}", self.next_disjunct_label(or)),
            EndDisj { x, or } => match self.labels.get(&or) {
                Some(label) => {
                    self.label = format!("ld{label}:");
                    "end_disj".to_owned()
                }
                None => format!("end_disj X{x},X{or}"),
            },
        };
        self.line(&text);
    }
}
