//! The code of clauses as text.

use std::fmt::Write;

use tfs_runtime::internal::{DAUGHTER, FAIL, Label, MOTHER, SEMANTIC_HEAD, SETTLE, Signature, Strings, WAIT};

use super::{ClauseCode, Exit, Instruction};

impl ClauseCode {
    /// The name and the code of each predicate. A disjunction is a predicate of its own, under its clause's name.
    pub fn listings<'s>(&self, signature: &'s Signature) -> Vec<(&'s str, String)> {
        let labels = self.live_labels();
        let listing = |labels: &[Label]| {
            let mut text = String::new();
            for &label in labels {
                let block = self.block(label);
                let lines = block.instructions.iter().map(|&instruction| line(signature, instruction));
                let mut margin = format!("l{label}:");
                for line in lines.chain([exit(&block.exit)]) {
                    _ = writeln!(text, "{:8}{line}", std::mem::take(&mut margin));
                }
            }
            (signature.logic.owners.get(self.owner(labels[0])), text)
        };
        labels.chunk_by(|&a, &b| self.block(a).predicate == self.block(b).predicate).map(listing).collect()
    }
}

fn line(signature: &Signature, instruction: Instruction) -> String {
    use Instruction::*;
    let name = |ty| Strings::default().type_name(signature, ty).into_owned();
    match instruction {
        GetArgument { x, index } => format!("get_argument X{x},A{}", index + 1),
        PutArgument { x, index } => format!("put_argument X{x},A{}", index + 1),
        GetLevel { x } => format!("get_level X{x}"),
        Cut { x } => format!("cut X{x}"),
        GetDaughter { x } => format!("get_daughter X{x}"),
        PutCondition { condition } => format!("put_condition {condition}"),
        Allocate { variables } => format!("allocate {variables}"),
        Deallocate => "deallocate".to_owned(),
        Save { x, slot } => format!("save X{x},Y{}", slot + 1),
        Load { x, slot } => format!("load X{x},Y{}", slot + 1),
        PutType { x, ty } => format!("put_type {},X{x}", name(ty)),
        PutStructure { x, ty } => format!("put_structure {},X{x}", name(ty)),
        GetStructure { x, value, ty, .. } => format!("get_structure {},X{value},X{x}", name(ty)),
        GetType { x, ty, .. } => format!("get_type {},X{x}", name(ty)),
        GetFeature { x, value, feature } => format!("get_feature {},X{value},X{x}", signature.features.get(feature)),
        UnifyVariable { x, node, slot } => format!("unify_variable X{node},{slot},X{x}"),
        UnifyValue { x, arc, .. } => format!("unify_value X{arc},X{x}"),
        HasType { x, ty } => format!("has_type {},X{x}", name(ty)),
        Identical { x, other } => format!("identical X{x},X{other}"),
    }
}

fn exit(exit: &Exit) -> String {
    let list = |labels: &[Label]| Vec::from_iter(labels.iter().map(|label| format!("l{label}"))).join(",");
    let name = |label| match label {
        FAIL => "fail".to_owned(),
        SETTLE => "settle".to_owned(),
        WAIT => "wait".to_owned(),
        DAUGHTER => "daughter".to_owned(),
        MOTHER => "mother".to_owned(),
        SEMANTIC_HEAD => "semantic_head".to_owned(),
        _ => format!("l{label}"),
    };
    match *exit {
        Exit::Try { ref keys, ref clauses, .. } => {
            let keys = keys.iter().map(|key| format!(" by A{}", key.argument + 1));
            format!("try {}{}", list(clauses), String::from_iter(keys))
        }
        Exit::Retry { ref clauses, .. } => format!("retry {}", list(&clauses[1..])),
        Exit::Call { target, next } => format!("call {},l{next}", name(target)),
        Exit::Execute(target) => format!("execute {}", name(target)),
        Exit::Proceed => "proceed".to_owned(),
        Exit::Undefined { .. } => "undefined".to_owned(),
    }
}
