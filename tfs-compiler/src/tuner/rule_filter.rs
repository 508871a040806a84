//! The rule filter: which daughters each rule's mother unifies with.

use tfs_parser::internal::{Daughters, RuleId, Workspace, chunk_of};
use tfs_runtime::internal::{Backend, Cell};

use super::quick_check::checked_daughters;
use super::reading::{load_mother, read};
use crate::compiled::Compiled;
use crate::interpreter::Interpreter;

/// With more rules, finding which feed which takes longer than it saves.
const MAX_RULES: usize = 2000;

/// For each rule, the daughters that its mother may be, or nothing if that is not known.
pub fn build(compiled: &Compiled) -> Vec<Vec<Daughters>> {
    let mut workspace = Workspace::new(Interpreter(compiled));
    let rules = compiled.tables.rules.ids().take_while(|_| compiled.tables.rules.len() <= MAX_RULES);
    rules.map(|rule| feeds(&mut workspace, rule).unwrap_or_default()).collect()
}

fn feeds(workspace: &mut Workspace<Interpreter>, rule: RuleId) -> Option<Vec<Daughters>> {
    let compiled = workspace.engine.backend.0;
    let rules = &compiled.tables.rules;
    let mother = load_mother(workspace, rule)?;
    let mut feeds = read(workspace, mother, None).fits;
    // A phrase is never tried in a lexical rule.
    for (id, fed) in rules.enumerate().filter(|(_, fed)| rules[rule].lexical || !fed.lexical) {
        let feeds = &mut feeds[chunk_of(id)];
        for daughter in 0..checked_daughters(compiled, id) {
            if !feeds.contains(id, daughter) {
                continue;
            }
            let mark = workspace.engine.heap.mark();
            let roots = (0..fed.lists.len()).map(|at| if at == daughter { Cell::arc(mother) } else { Cell::BOT });
            let roots = workspace.engine.heap.extend(roots);
            let fails = Interpreter::execute(&mut workspace.engine, fed.restricted_code, roots).is_none();
            workspace.engine.rollback(mark);
            if workspace.engine.fault.take().is_none() && fails {
                feeds.remove(id, daughter);
            }
        }
    }
    Some(feeds)
}
