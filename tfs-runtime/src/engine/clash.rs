//! Explains a failure from the heap as it left it.

use std::collections::VecDeque;
use std::fmt;

use rustc_hash::FxHashMap;

use super::{Backend, Engine};
use crate::cell::{Addr, TUPLE};

/// Where a unification failed, and which two types have no common subtype there.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub struct Clash {
    /// In a multi-rooted structure, the root that the path starts from, counting from 0.
    pub root: Option<usize>,
    /// The names of the features that lead to the clash.
    pub path: Vec<String>,
    /// The names of the two types.
    pub types: [String; 2],
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` clashes with `{}`", self.types[0], self.types[1])?;
        match (self.path.is_empty(), self.root) {
            (true, None) => write!(f, " at the root"),
            (true, Some(root)) => write!(f, " at root {}", root + 1),
            (false, None) => write!(f, " at {}", self.path.join(":")),
            (false, Some(root)) => write!(f, " at {} of root {}", self.path.join(":"), root + 1),
        }
    }
}

impl<B: Backend> Engine<B> {
    /// The last failure, seen from `root`. It must not have been rolled back yet.
    pub fn clash(&self, root: Addr) -> Clash {
        let (node, a, b) = self.failure;
        let signature = self.signature();
        let types = [a, b].map(|ty| self.strings.type_name(signature, ty).into_owned());
        let mut clash = Clash { root: None, path: Vec::new(), types };
        for (parent, slot) in self.shortest_path(root, node) {
            let ty = self.heap.get(parent).ty();
            if ty == TUPLE {
                clash.root = Some(slot as usize - 1);
            } else if let Some(feature) = signature.features_of(ty).find(|&feature| signature.slot(feature) == slot) {
                clash.path.push(signature.features.get(feature).to_owned());
            }
        }
        clash
    }

    /// The nodes and slots on the way to `target`.
    fn shortest_path(&self, root: Addr, mut target: Addr) -> Vec<(Addr, u32)> {
        let root = self.heap.deref(root).0;
        let mut parents = FxHashMap::from_iter([(root, None)]);
        let mut queue = VecDeque::from([root]);
        while let Some(node) = queue.pop_front() {
            for slot in 1..=self.heap.get(node).width() {
                let child = self.heap.deref(node + slot).0;
                parents.entry(child).or_insert_with(|| {
                    queue.push_back(child);
                    Some((node, slot))
                });
            }
        }
        if !parents.contains_key(&target) {
            // The clash was between a node's old arc and its new one, and the other of the two is in place.
            target = self.failure_partner;
        }
        let steps = std::iter::successors(parents.get(&target).copied().flatten(), |(node, _)| parents[node]);
        let mut path: Vec<_> = steps.collect();
        path.reverse();
        path
    }
}
