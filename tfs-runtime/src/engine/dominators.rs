//! Which nodes of a structure can be reached only through which others (Cooper, Harvey and Kennedy's algorithm).
//!
//! An OR cell can replace a node together with all that it dominates, and nothing else will notice.

use rustc_hash::FxHashMap;

use crate::cell::Addr;
use crate::heap::Heap;

/// Nodes are numbered in postorder, so a dominator's number is the larger.
pub struct Dominators {
    numbers: FxHashMap<Addr, u32>,
    nodes: Vec<Addr>,
    parents: Vec<u32>,
    /// Each node's subtree of the dominator tree, as an interval of preorder positions.
    subtrees: Vec<(u32, u32)>,
}

const UNKNOWN: u32 = u32::MAX;

impl Dominators {
    pub fn new(heap: &Heap, root: Addr) -> Dominators {
        let root = heap.deref(root).0;
        let mut numbers = FxHashMap::from_iter([(root, UNKNOWN)]);
        let mut nodes = Vec::new();
        let mut stack = vec![(root, 0)];
        while let Some((node, done)) = stack.pop() {
            if done == heap.get(node).width() {
                numbers.insert(node, nodes.len() as u32);
                nodes.push(node);
                continue;
            }
            stack.push((node, done + 1));
            let child = heap.deref(node + done + 1).0;
            numbers.entry(child).or_insert_with(|| {
                stack.push((child, 0));
                UNKNOWN
            });
        }
        let mut tree = Dominators { numbers, parents: vec![UNKNOWN; nodes.len()], nodes, subtrees: Vec::new() };
        tree.find_parents(heap);
        tree.number_subtrees();
        tree
    }

    fn find_parents(&mut self, heap: &Heap) {
        let root = self.nodes.len() - 1;
        self.parents[root] = root as u32;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (number, &node) in self.nodes.iter().enumerate().rev() {
                for slot in 1..=heap.get(node).width() {
                    let child = self.numbers[&heap.deref(node + slot).0] as usize;
                    let old = self.parents[child];
                    self.parents[child] = if old == UNKNOWN { number as u32 } else { self.meet(old, number as u32) };
                    changed |= old != UNKNOWN && old != self.parents[child];
                }
            }
        }
    }

    fn number_subtrees(&mut self) {
        let count = self.nodes.len();
        let mut sizes = vec![1; count];
        for node in 0..count - 1 {
            sizes[self.parents[node] as usize] += sizes[node];
        }
        self.subtrees = vec![(0, count as u32); count];
        let mut next_free = vec![1; count];
        for node in (0..count - 1).rev() {
            let parent = self.parents[node] as usize;
            let start = next_free[parent];
            next_free[parent] += sizes[node];
            next_free[node] = start + 1;
            self.subtrees[node] = (start, start + sizes[node]);
        }
    }

    fn meet(&self, mut a: u32, mut b: u32) -> u32 {
        while a != b {
            if a < b { a = self.parents[a as usize] } else { b = self.parents[b as usize] }
        }
        a
    }

    /// Notes that a node, with all that it dominates, has been replaced by another.
    pub fn replace(&mut self, old: Addr, new: Addr) {
        let number = self.numbers[&old];
        self.numbers.insert(new, number);
        self.nodes[number as usize] = new;
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Whether the node is part of the structure.
    pub fn contains(&self, node: Addr) -> bool {
        self.numbers.contains_key(&node)
    }

    pub fn dominates(&self, site: Addr, node: Addr) -> bool {
        let subtree = |addr| self.numbers.get(&addr).map(|&number| self.subtrees[number as usize]);
        matches!((subtree(site), subtree(node)), (Some((start, end)), Some((at, _))) if start <= at && at < end)
    }

    /// The lowest node that dominates all those of `nodes` that are part of the structure, if any is.
    pub fn common(&self, nodes: impl Iterator<Item = Addr>) -> Option<Addr> {
        let number = nodes.filter_map(|node| self.numbers.get(&node).copied()).reduce(|a, b| self.meet(a, b))?;
        Some(self.nodes[number as usize])
    }
}
