//! Finds the entries without relations that a meaning calls for, such as auxiliaries and expletives.

use tfs_runtime::internal::Cell;

use super::meaning::Meaning;
use super::tables::Trigger;
use crate::indexes::EntryId;
use crate::limits::Error;
use crate::semantics::Match;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// An entry, with its structure if a trigger has constrained it.
pub type Triggered = (EntryId, Option<Vec<Cell>>);

/// An entry that some trigger leaves unconstrained comes just once, since it stands for all its constrained forms.
pub fn triggered<G: Lexicalized>(workspace: &mut Workspace<G>, meaning: &Meaning) -> Result<Vec<Triggered>, Error> {
    let mut found: Vec<Triggered> = Vec::new();
    for trigger in &meaning.tables.triggers {
        if found.contains(&(trigger.entry, None)) {
            continue;
        }
        let mut matcher = meaning.semantics.matcher(&workspace.engine, &mut workspace.budget);
        for matched in matcher.matches(&trigger.rule, &meaning.mrs)? {
            if trigger.constraint.is_empty() {
                found.retain(|&(entry, _)| entry != trigger.entry);
                found.push((trigger.entry, None));
                break;
            }
            let mark = workspace.engine.heap.mark();
            let cells = constrained(workspace, meaning, trigger, &matched);
            workspace.undo(mark)?;
            let triggered = (trigger.entry, cells);
            if triggered.1.is_some() && !found.contains(&triggered) {
                found.push(triggered);
            }
        }
    }
    Ok(found)
}

fn constrained<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    meaning: &Meaning,
    trigger: &Trigger,
    matched: &Match,
) -> Option<Vec<Cell>> {
    let entry = workspace.build_entry(trigger.entry)?;
    let engine = &mut workspace.engine;
    let constraint = engine.heap.put(trigger.constraint.iter().map(Cell)) + 1;
    for (node, &variable) in (constraint + 1..).zip(&trigger.variables) {
        let mut steps = Vec::new();
        matched.bindings[variable].inspect(|&value| meaning.describe_value(value, &mut steps));
        // The rule may have matched a hole and its label with one variable, or a variable of a more general sort.
        let mark = engine.heap.mark();
        if engine.describe(node, steps).is_none() {
            engine.rollback(mark);
        }
    }
    engine.unify(entry, constraint).map(|()| engine.block(entry))
}
