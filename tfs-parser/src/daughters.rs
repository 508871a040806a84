//! Gives a rule its daughters again after parsing, to show a tree as a whole or to find a clash.

use std::ops::Range;

use tfs_runtime::internal::{Addr, Backend, Engine, Lists, TUPLE, structure_of};

use crate::forest::{Forest, Source};
use crate::indexes::RuleId;
use crate::tables::Lexicalized;
use crate::tree::Tree;
use crate::workspace::Workspace;

/// Ways in which a rule with several `cats>` lists is tried on one sequence of edges.
const MAX_GROUPINGS: usize = 64;

/// For each daughter of a rule, the positions of the edges that it stands for.
pub type Grouping = Vec<Range<usize>>;

/// The ways to share out `count` edges among a rule's daughters, of which `lists` take any number.
pub fn groupings(lists: &[bool], count: usize) -> Vec<Grouping> {
    let mut groupings = vec![Grouping::new()];
    for (position, &is_list) in lists.iter().enumerate() {
        let later = &lists[position + 1..];
        let Some(last_end) = count.checked_sub(later.iter().filter(|&&is_list| !is_list).count()) else {
            return Vec::new();
        };
        let first_end = if later.contains(&true) { 0 } else { last_end };
        let longer = groupings.iter().flat_map(|grouping| {
            let start = grouping.last().map_or(0, |group| group.end);
            let ends = (first_end.max(start)..=last_end).filter(move |&end| is_list || end == start + 1);
            ends.map(move |end| grouping.iter().cloned().chain(std::iter::once(start..end)).collect())
        });
        groupings = longer.take(MAX_GROUPINGS).collect();
    }
    groupings
}

/// A tuple with a root for each daughter of a rule.
pub fn put_daughters<B: Backend>(
    engine: &mut Engine<B>,
    lists: &[bool],
    grouping: &Grouping,
    structures: &[Addr],
) -> Option<Addr> {
    let tuple = engine.put_node(TUPLE, lists.len() as u32);
    for (index, (group, &is_list)) in (0..).zip(grouping.iter().zip(lists)) {
        let root = if is_list { put_list(engine, &structures[group.clone()])? } else { structures[group.start] };
        engine.advance_q(tuple, index, root);
    }
    Some(tuple)
}

fn put_list<B: Backend>(engine: &mut Engine<B>, elements: &[Addr]) -> Option<Addr> {
    let Lists { head, tail, empty } = Lists::of(engine.signature())?;
    let list = engine.blank(1);
    let mut rest = list;
    for &element in elements {
        let arc = engine.enter(rest, head)?;
        engine.unify(arc, element)?;
        rest = engine.enter(rest, tail)?;
    }
    engine.constrain(rest, empty).map(|()| list)
}

/// Loads the structure of each node, in preorder, as it is in the whole tree, where the rules above it have said more
/// of it. `finish_top` may add to the top first.
pub fn unify_tree<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &Forest,
    tree: &Tree,
    finish_top: impl FnOnce(&mut Workspace<G>, Addr) -> Option<()>,
) -> Vec<Addr> {
    let load = |workspace: &mut Workspace<G>, node: &Tree| {
        let root = forest.load(node.edge, &mut workspace.engine.heap);
        structure_of(&workspace.engine.heap, root)
    };
    let top = load(workspace, tree);
    let mark = workspace.engine.heap.mark();
    if finish_top(workspace, top).is_none() {
        workspace.engine.rollback(mark);
        workspace.engine.fault = None;
    }
    let mut structures = Vec::new();
    let mut stack = vec![(tree, top)];
    while let Some((node, structure)) = stack.pop() {
        structures.push(structure);
        if let Source::Rule(rule) = node.source {
            let daughters = Vec::from_iter(node.daughters.iter().map(|daughter| load(workspace, daughter)));
            join(workspace, rule, structure, &daughters);
            stack.extend(node.daughters.iter().zip(daughters).rev());
        }
    }
    structures
}

/// The rule has unified before. If the heap is full now, the daughters are only less specific.
fn join<G: Lexicalized>(workspace: &mut Workspace<G>, rule: RuleId, mother: Addr, daughters: &[Addr]) {
    let grammar = workspace.engine.backend.clone();
    let rule = &grammar.tables().rules[rule];
    for grouping in groupings(&rule.lists, daughters.len()) {
        let engine = &mut workspace.engine;
        let mark = engine.heap.mark();
        let joined = put_daughters(engine, &rule.lists, &grouping, daughters).and_then(|tuple| {
            let head = G::execute(engine, rule.code, tuple + 1)?;
            engine.unify(head, mother)?;
            engine.settle(tuple)
        });
        if joined.is_some() {
            return;
        }
        engine.rollback(mark);
        engine.fault = None;
    }
}
