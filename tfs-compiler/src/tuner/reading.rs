//! Reads the quick-check vectors of structures outside a parse.

use tfs_parser::internal::{Daughters, RuleId, Workspace};
use tfs_runtime::internal::Addr;

use super::quick_check::rule_graph;
use crate::interpreter::Interpreter;

pub struct Vector {
    pub types: Vec<u16>,
    /// For each chunk of rules, the daughters that the structure may be.
    pub fits: Vec<Daughters>,
}

/// The vector of the structure at `root`, which is a mother of `rule` if there is one.
pub fn read(workspace: &mut Workspace<Interpreter>, root: Addr, rule: Option<RuleId>) -> Vector {
    let tables = workspace.tables();
    let mut vector = Vector { types: vec![0; tables.quick_check.width()], fits: vec![Daughters::ALL; tables.chunks()] };
    workspace.read_vector(root, rule, (&mut vector.types, &mut vector.fits));
    vector
}

/// Puts the most general mother of a rule on an idle heap, unless a disjunction ties it to the daughters.
pub fn load_mother(workspace: &mut Workspace<Interpreter>, rule: RuleId) -> Option<Addr> {
    let (graph, roots) = rule_graph(workspace.engine.backend.0, rule)?;
    workspace.engine.heap.truncate(workspace.base);
    Some(workspace.engine.heap.put(graph.cells.iter().copied()) + roots.last()?)
}
