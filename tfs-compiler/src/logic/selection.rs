//! Selects the instructions of one clause. What is known of each value's type leaves out tests, and a new node is not
//! built until something needs it, by when its type is mostly known.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{BOT, Cell, DAUGHTER, FAIL, FeatureId, Label, SETTLE, Signature, TypeId, WAIT, follow};

use super::indexing::only_introducer;
use super::program::{Clause, Operation, Variable};
use crate::code::clauses::Instruction;
use crate::code::{Register, run_of_subtypes};

/// Instructions up to a call, or up to the clause's end.
#[derive(Default)]
pub struct Stretch {
    pub instructions: Vec<Instruction>,
    pub call: Option<Label>,
}

/// What makes a clause look for the goals that its unifications set off.
#[derive(Clone, Copy)]
pub struct Triggers<'a> {
    pub exist: bool,
    /// For each type, whether a node runs a goal the moment it gets the type. Empty if none does.
    pub prompt: &'a [bool],
}

#[derive(Clone, Copy, Default)]
struct Value {
    /// Another value that this one has turned out to be.
    alias: Option<usize>,
    /// Its address, once it is on the heap.
    register: Option<Register>,
    /// The type that it has at least.
    ty: TypeId,
    /// The address of a node that has the arcs of this type.
    node: Option<(Register, TypeId)>,
}

struct Selector<'a> {
    signature: &'a Signature,
    triggers: Triggers<'a>,
    positions: FxHashMap<Variable, usize>,
    values: Vec<Value>,
    /// The values that have a type and are not on the heap yet.
    unbuilt: Vec<usize>,
    registers: Register,
    finished: Vec<Stretch>,
    instructions: Vec<Instruction>,
    /// Whether a unification may have set off a goal since the last look.
    is_unsettled: bool,
}

/// The stretches of a clause, and one more than its highest register.
pub fn select(signature: &Signature, triggers: Triggers, clause: &Clause) -> (Vec<Stretch>, Register) {
    let mut selector = Selector {
        signature,
        triggers,
        positions: FxHashMap::default(),
        values: Vec::new(),
        unbuilt: Vec::new(),
        registers: 0,
        finished: Vec::new(),
        instructions: Vec::new(),
        is_unsettled: false,
    };
    for (index, &parameter) in (0..).zip(&clause.parameters) {
        selector.define(parameter, BOT, |x| Instruction::GetArgument { x, index });
    }
    if clause.operations.iter().try_for_each(|operation| selector.operation(operation)).is_none() {
        selector.end_stretch(Some(FAIL));
    } else {
        selector.settle();
        if !selector.instructions.is_empty() || selector.finished.is_empty() {
            selector.end_stretch(None);
        }
    }
    (selector.finished, selector.registers + 1)
}

impl Selector<'_> {
    fn value(&mut self, variable: Variable) -> usize {
        let mut position = *self.positions.entry(variable).or_insert_with(|| {
            self.values.push(Value::default());
            self.values.len() - 1
        });
        while let Some(alias) = self.values[position].alias {
            position = alias;
        }
        position
    }

    fn emit(&mut self, instruction: impl FnOnce(Register) -> Instruction) -> Register {
        self.registers += 1;
        self.instructions.push(instruction(self.registers));
        self.registers
    }

    fn define(&mut self, variable: Variable, ty: TypeId, instruction: impl FnOnce(Register) -> Instruction) {
        let value = self.value(variable);
        self.values[value] = Value { register: Some(self.emit(instruction)), ty, ..Value::default() };
    }

    fn built(&mut self, value: usize) -> Register {
        let Value { register, ty, .. } = self.values[value];
        self.is_unsettled |= register.is_none() && ty != BOT;
        let register = register.unwrap_or_else(|| self.emit(|x| Instruction::PutType { x, ty }));
        *self.values[value].register.insert(register)
    }

    fn register(&mut self, variable: Variable) -> Register {
        let value = self.value(variable);
        self.built(value)
    }

    fn end_stretch(&mut self, call: Option<Label>) {
        self.finished.push(Stretch { instructions: std::mem::take(&mut self.instructions), call });
    }

    /// Runs the goals that have been set off. Even a node that nothing looks at has to meet its constraints.
    fn settle(&mut self) {
        if !self.triggers.exist {
            return;
        }
        while let Some(value) = self.unbuilt.pop() {
            if self.values[value].alias.is_none() {
                self.built(value);
            }
        }
        if std::mem::take(&mut self.is_unsettled) {
            self.end_stretch(Some(SETTLE));
        }
    }

    fn settle_if_prompt(&mut self, ty: TypeId) {
        if self.triggers.prompt.get(ty as usize) == Some(&true) {
            self.settle();
        }
    }

    /// The registers of some variables, once all is settled.
    fn settled<const N: usize>(&mut self, variables: [Variable; N]) -> [Register; N] {
        let registers = variables.map(|variable| self.register(variable));
        self.settle();
        registers
    }

    fn put_arguments(&mut self, arguments: &[Variable]) {
        for (index, &argument) in (0..).zip(arguments) {
            let x = self.register(argument);
            let is_in_place = self.finished.is_empty() && x == index + 1 && self.is_argument(x);
            self.instructions.extend((!is_in_place).then_some(Instruction::PutArgument { x, index }));
        }
    }

    fn is_argument(&self, x: Register) -> bool {
        matches!(self.instructions.get(x as usize - 1), Some(Instruction::GetArgument { .. }))
    }

    /// Fails if the clause is sure to.
    fn operation(&mut self, operation: &Operation) -> Option<()> {
        match *operation {
            Operation::Type(variable, ty) => {
                let value = self.value(variable);
                self.narrow(value, ty)?;
            }
            Operation::Arc { node, feature, value } => self.arc(node, feature, value)?,
            Operation::Unify(a, b) => self.unify(a, b)?,
            Operation::Call(FAIL, _) => return None,
            Operation::Call(target, ref arguments) => {
                self.settle();
                self.put_arguments(arguments);
                self.end_stretch(Some(target));
            }
            Operation::Level(level) => self.define(level, BOT, |x| Instruction::GetLevel { x }),
            Operation::Cut(level) => {
                let [x] = self.settled([level]);
                self.instructions.push(Instruction::Cut { x });
            }
            Operation::HasType(variable, ty) => {
                let [x] = self.settled([variable]);
                self.instructions.push(Instruction::HasType { x, ty });
            }
            Operation::Identical(a, b) => {
                let [x, other] = self.settled([a, b]);
                self.instructions.push(Instruction::Identical { x, other });
            }
            Operation::Daughter(daughter) => {
                self.settle();
                self.end_stretch(Some(DAUGHTER));
                self.define(daughter, BOT, |x| Instruction::GetDaughter { x });
                // Its waiting goals have yet to find the cells to watch.
                self.is_unsettled = true;
            }
            Operation::Wait { condition, ref arguments } => {
                self.put_arguments(arguments);
                self.instructions.push(Instruction::PutCondition { condition });
                self.end_stretch(Some(WAIT));
                self.is_unsettled = false;
            }
            Operation::Either(_) | Operation::When { .. } => unreachable!("a finished clause is flat"),
        }
        Some(())
    }

    fn narrow(&mut self, value: usize, ty: TypeId) -> Option<()> {
        let Value { register, ty: known, .. } = self.values[value];
        let joined = self.signature.join(known, ty)?;
        if joined == known {
            return Some(());
        }
        self.values[value].ty = joined;
        if let Some(x) = register {
            let run = run_of_subtypes(self.signature, joined);
            self.instructions.push(Instruction::GetType { x, ty: joined, run, general: known });
            self.is_unsettled = true;
        } else {
            self.unbuilt.push(value);
        }
        self.settle_if_prompt(joined);
        Some(())
    }

    fn arc(&mut self, node: Variable, feature: FeatureId, target: Variable) -> Option<()> {
        let (signature, value) = (self.signature, self.value(node));
        let Value { register, ty: known, node, .. } = self.values[value];
        let ty = match only_introducer(signature, feature) {
            Some(introducer) => signature.join(known, introducer)?,
            None if signature.has_feature(known, feature) => known,
            None => {
                let value = self.built(value);
                self.define(target, BOT, |x| Instruction::GetFeature { x, value, feature });
                self.is_unsettled = true;
                return Some(());
            }
        };
        let node = node.filter(|&(_, opened)| signature.has_feature(opened, feature)).unwrap_or_else(|| {
            let run = run_of_subtypes(signature, ty);
            self.is_unsettled = true;
            match register {
                Some(value) => (self.emit(|x| Instruction::GetStructure { x, value, ty, run }), ty),
                None => (self.emit(|x| Instruction::PutStructure { x, ty }), ty),
            }
        });
        self.values[value] = Value { register: Some(node.0), ty, node: Some(node), alias: None };
        if ty != known {
            self.settle_if_prompt(ty);
        }
        let template = Vec::<Cell>::from_iter(signature.cells_of(signature.template(ty)));
        let slot = signature.slot(feature);
        self.define(target, follow(&template, slot).1.ty(), |x| Instruction::UnifyVariable { x, node: node.0, slot });
        Some(())
    }

    fn unify(&mut self, a: Variable, b: Variable) -> Option<()> {
        let (a, b) = (self.value(a), self.value(b));
        match (self.values[a].register, self.values[b].register) {
            _ if a == b => {}
            (Some(arc), Some(x)) => {
                let general = self.values[a].ty;
                let run = run_of_subtypes(self.signature, general);
                self.instructions.push(Instruction::UnifyValue { x, arc, general, run });
                self.values[b].ty = self.signature.join(general, self.values[b].ty)?;
                self.values[a].ty = self.values[b].ty;
                self.is_unsettled = true;
                if !self.triggers.prompt.is_empty() {
                    self.settle();
                }
            }
            (register, _) => {
                let (new, old) = if register.is_none() { (a, b) } else { (b, a) };
                self.values[new].alias = Some(old);
                self.narrow(old, self.values[new].ty)?;
            }
        }
        Some(())
    }
}
