//! The order in which a structure is written, for every notation.
//!
//! What a disjunct says holds only if it is chosen. So a shared node is spelled out at its first occurrence that is
//! inside no more disjuncts than the node itself is, and other occurrences are bare tags.

use crate::cell::{Addr, Cell, FeatureId, TUPLE, TypeId, follow};
use crate::signature::Signature;

/// One piece of a written structure.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Event {
    /// The node that follows is shared.
    Tag(u32),
    /// A shared node that is spelled out elsewhere.
    Reference(u32),
    Atom(TypeId),
    Open(Compound),
    /// Comes before each part of a compound: its position, and its feature if it has one.
    Part(u32, Option<FeatureId>),
    Close(Compound),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Compound {
    Node(TypeId),
    Roots,
    Or,
    /// Alternatives of a whole multi-rooted structure.
    OrOfRoots,
}

#[derive(Clone, Copy, Default)]
struct NodeState {
    references: u32,
    tag: u32,
    /// How many disjuncts deep the node is spelled out, counting from 1, or 0 while that is open.
    home: u32,
    written: bool,
}

enum Task {
    Node(Addr),
    Emit(Event),
    EnterDisjunct(Addr),
    LeaveDisjunct,
}

struct Walk<'a> {
    cells: &'a [Cell],
    nodes: Vec<NodeState>,
    /// The nodes that are at home in the whole structure, and in each open disjunct.
    scopes: Vec<Vec<Addr>>,
    tags: u32,
}

/// The events of a spelled-out structure, unless it has a disjunction that only other disjuncts share. Writing that
/// one twice would make two choices of it.
pub fn events(signature: &Signature, cells: &[Cell], root: Addr) -> Option<Vec<Event>> {
    let mut walk = Walk { cells, nodes: vec![NodeState::default(); cells.len()], scopes: Vec::new(), tags: 0 };
    walk.count_references(root);
    let mut events = Vec::new();
    let mut tasks = vec![Task::Node(root), Task::EnterDisjunct(root)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Emit(event) => events.push(event),
            Task::EnterDisjunct(arc) => walk.enter(arc)?,
            Task::LeaveDisjunct => {
                walk.scopes.pop().into_iter().flatten().for_each(|node| walk.nodes[node as usize].home = 0);
            }
            Task::Node(addr) => walk.node(signature, addr, &mut events, &mut tasks),
        }
    }
    Some(events)
}

impl Walk<'_> {
    fn count_references(&mut self, root: Addr) {
        let mut stack = vec![root];
        while let Some(addr) = stack.pop() {
            let (node, cell) = follow(self.cells, addr);
            self.nodes[node as usize].references += 1;
            if self.nodes[node as usize].references == 1 {
                stack.extend(node + 1..=node + cell.width());
            }
        }
    }

    fn enter(&mut self, arc: Addr) -> Option<()> {
        let (mut claimed, mut stack) = (Vec::new(), vec![arc]);
        while let Some(addr) = stack.pop() {
            let (node, cell) = follow(self.cells, addr);
            let state = &mut self.nodes[node as usize];
            if state.home != 0 {
                continue;
            }
            if cell.is_or() && state.written {
                return None;
            }
            (state.home, state.written) = (self.scopes.len() as u32 + 1, false);
            claimed.push(node);
            if cell.is_node() {
                stack.extend(node + 1..=node + cell.width());
            }
        }
        self.scopes.push(claimed);
        Some(())
    }

    fn node(&mut self, signature: &Signature, addr: Addr, events: &mut Vec<Event>, tasks: &mut Vec<Task>) {
        let (node, cell) = follow(self.cells, addr);
        let state = &mut self.nodes[node as usize];
        if state.references > 1 && state.tag == 0 {
            self.tags += 1;
            state.tag = self.tags;
        }
        if state.written || state.home != self.scopes.len() as u32 {
            return events.push(Event::Reference(state.tag));
        }
        state.written = true;
        events.extend((state.tag != 0).then_some(Event::Tag(state.tag)));
        let compound = match cell.ty() {
            ty if cell.width() == 0 => return events.push(Event::Atom(ty)),
            _ if cell.is_or() && follow(self.cells, node + 1).1.ty() == TUPLE => Compound::OrOfRoots,
            _ if cell.is_or() => Compound::Or,
            TUPLE => Compound::Roots,
            ty => Compound::Node(ty),
        };
        events.push(Event::Open(compound));
        let first = tasks.len();
        if let Compound::Node(ty) = compound {
            for (index, feature) in (0..).zip(signature.features_of(ty)) {
                tasks.extend([
                    Task::Emit(Event::Part(index, Some(feature))),
                    Task::Node(node + signature.slot(feature)),
                ]);
            }
        } else {
            for (index, arc) in (0..cell.width()).zip(node + 1..) {
                tasks.push(Task::Emit(Event::Part(index, None)));
                tasks.extend(cell.is_or().then_some(Task::EnterDisjunct(arc)));
                tasks.push(Task::Node(arc));
                tasks.extend(cell.is_or().then_some(Task::LeaveDisjunct));
            }
        }
        tasks.push(Task::Emit(Event::Close(compound)));
        tasks[first..].reverse();
    }
}
