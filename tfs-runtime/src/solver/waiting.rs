//! The goals that wait, of which an inequation is one: it waits for two nodes to be one, and then fails.
//!
//! A goal watches the cells that keep its condition open, and is tested again when the trail shows a change to one. In
//! a stored solution the goals are part of the structure, so they are copied and compared with it: a tuple holds the
//! root and a chain of tuples, each with the rest of the chain, a condition and the arguments.

use std::ops::Range;

use super::Agenda;
use super::conditions::{self, Tester, Truth, condition_cell, condition_in, is_extensional};
use crate::cell::{Addr, Cell, TUPLE};
use crate::engine::{Backend, Engine};
use crate::heap::{Heap, Mark};
use crate::logic::FAIL;
use crate::marks::Marks;

#[derive(Debug)]
struct Goal {
    condition: u32,
    arguments: Range<usize>,
    is_over: bool,
}

/// What backtracking has to undo.
#[derive(Clone, Copy, Debug)]
enum Event {
    Added,
    Over(u32),
    /// A goal watches a cell. `earlier` is the cell's entry in `watches` before this.
    Watch {
        goal: u32,
        cell: Addr,
        earlier: u32,
    },
}

#[derive(Default, Debug)]
pub(super) struct Waiting {
    goals: Vec<Goal>,
    arguments: Vec<Addr>,
    events: Vec<Event>,
    /// For each cell, one more than the position of the latest event that watches it, or 0.
    watches: Vec<u32>,
    /// The goals that have to be tested.
    due: Vec<u32>,
    tester: Tester,
    reached: Marks,
}

/// The structure of a stored solution that is at `root`, without its waiting goals.
pub fn structure_of(heap: &Heap, root: Addr) -> Addr {
    if has_waiting_goals(heap.deref(root).1) { heap.deref(root).0 + 1 } else { root }
}

/// Whether the stored solution whose root has this cell has goals that wait.
pub fn has_waiting_goals(root: Cell) -> bool {
    root == Cell::node(TUPLE, 2)
}

impl Waiting {
    pub fn events(&self) -> u32 {
        self.events.len() as u32
    }

    /// The memory in use, in cells.
    pub fn size(&self) -> usize {
        (size_of_val(&self.goals[..]) + size_of_val(&self.events[..])) / 4 + self.arguments.len()
    }

    /// Undoes all but the first events.
    pub fn rewind(&mut self, events: u32) {
        if self.events() == events {
            return;
        }
        for event in self.events.drain(events as usize..).rev() {
            match event {
                Event::Added => self.arguments.truncate(self.goals.pop().map_or(0, |goal| goal.arguments.start)),
                Event::Over(goal) => self.goals[goal as usize].is_over = false,
                Event::Watch { cell, earlier, .. } => self.watches[cell as usize] = earlier,
            }
        }
        // Nothing is due at a choice point.
        self.due.clear();
    }

    pub fn add(&mut self, condition: u32, arguments: impl Iterator<Item = Addr>) {
        let start = self.arguments.len();
        self.arguments.extend(arguments);
        self.due.push(self.goals.len() as u32);
        self.goals.push(Goal { condition, arguments: start..self.arguments.len(), is_over: false });
        self.events.push(Event::Added);
    }

    fn watchers<'a>(watches: &[u32], events: &'a [Event], cell: Addr) -> impl Iterator<Item = u32> + use<'a> {
        let mut next = watches.get(cell as usize).copied().unwrap_or(0);
        std::iter::from_fn(move || {
            let Event::Watch { goal, earlier, .. } = events[next.checked_sub(1)? as usize] else { return None };
            next = earlier;
            Some(goal)
        })
    }

    pub fn note_changes(&mut self, heap: &Heap, since: Mark) {
        if !self.goals.is_empty() {
            for (cell, _) in heap.changes_since(since) {
                self.due.extend(Self::watchers(&self.watches, &self.events, cell));
            }
        }
    }

    /// Adds the goals whose conditions hold now to the agenda, the oldest first. Fails if one is an inequation.
    pub fn wake<B: Backend>(&mut self, engine: &mut Engine<B>, agenda: &mut Agenda) -> Option<()> {
        self.due.sort_unstable_by(|a, b| b.cmp(a));
        self.due.dedup();
        while let Some(number) = self.due.pop() {
            let goal = &mut self.goals[number as usize];
            if goal.is_over {
                continue;
            }
            let arguments = &self.arguments[goal.arguments.clone()];
            let truth = self.tester.test(engine, goal.condition, arguments);
            if truth == Truth::Open {
                self.watch_obstacles(number);
                continue;
            }
            goal.is_over = true;
            self.events.push(Event::Over(number));
            if truth == Truth::Holds {
                let label =
                    Some(conditions::goal(engine.signature(), goal.condition)).filter(|&label| label != FAIL)?;
                for &(argument, node) in &self.tester.bindings {
                    engine.unify(arguments[argument as usize], node)?;
                }
                agenda.push(label, arguments);
            }
        }
        Some(())
    }

    fn watch_obstacles(&mut self, goal: u32) {
        for &cell in self.tester.obstacles.as_flattened() {
            if Self::watchers(&self.watches, &self.events, cell).next() == Some(goal) {
                continue;
            }
            if self.watches.len() <= cell as usize {
                self.watches.resize(cell as usize + 1024, 0);
            }
            self.events.push(Event::Watch { goal, cell, earlier: self.watches[cell as usize] });
            self.watches[cell as usize] = self.events.len() as u32;
        }
    }

    /// Lets the goals of a stored solution wait, and returns its structure.
    pub fn unpack(&mut self, heap: &Heap, root: Addr) -> Addr {
        if has_waiting_goals(heap.deref(root).1) {
            let (mut link, mut cell) = heap.deref(heap.deref(root).0 + 2);
            while cell.is_node() {
                self.add(condition_in(heap.deref(link + 2).1), link + 3..=link + cell.width());
                (link, cell) = heap.deref(link + 1);
            }
        }
        structure_of(heap, root)
    }

    /// Joins the goals that later unifications with `root` can wake to it.
    pub fn pack<B: Backend>(&mut self, engine: &mut Engine<B>, root: Addr) -> Addr {
        let mut open = Vec::new();
        for (number, goal) in self.goals.iter().enumerate().filter(|(_, goal)| !goal.is_over) {
            self.tester.test(engine, goal.condition, &self.arguments[goal.arguments.clone()]);
            open.push((number, self.tester.obstacles.clone()));
        }
        if open.is_empty() {
            return root;
        }
        self.reached.begin(engine.heap.top(), 1);
        let mut kept = Vec::new();
        let mut stack = vec![root];
        while !stack.is_empty() {
            while let Some(addr) = stack.pop() {
                let (node, cell) = engine.heap.deref(addr);
                if self.reached.get(node).is_none() {
                    self.reached.set(node, 0);
                    stack.extend(node + 1..=node + cell.width());
                }
            }
            let can_wake = |obstacles: &[[Addr; 2]]| obstacles.iter().any(|&pair| self.can_change(engine, pair));
            for (number, _) in open.extract_if(.., |(_, obstacles)| can_wake(obstacles)) {
                stack.extend(&self.arguments[self.goals[number].arguments.clone()]);
                kept.push(number);
            }
        }
        if kept.is_empty() {
            return root;
        }
        kept.sort_unstable();
        let mut chain = Cell::BOT;
        for Goal { condition, arguments, .. } in kept.into_iter().rev().map(|number| &self.goals[number]) {
            let header = [Cell::node(TUPLE, arguments.len() as u32 + 2), chain, condition_cell(*condition)];
            let arcs = self.arguments[arguments.clone()].iter().map(|&argument| Cell::arc(argument));
            chain = Cell::arc(engine.heap.extend(header.into_iter().chain(arcs)));
        }
        engine.heap.extend([Cell::node(TUPLE, 2), Cell::arc(root), chain])
    }

    /// A node that is out of reach stays as it is, so another can become one with it only if it is extensional.
    fn can_change<B: Backend>(&self, engine: &Engine<B>, obstacle: [Addr; 2]) -> bool {
        let nodes = obstacle.map(|addr| engine.heap.deref(addr));
        let is_reached = |&(node, _): &(Addr, Cell)| self.reached.get(node).is_some();
        nodes.iter().any(is_reached)
            && nodes.iter().all(|side| is_reached(side) || is_extensional(engine.signature(), side.1.ty()))
    }
}
