//! Finds the paths at which a failed rule's daughters clash with it or with each other.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_parser::internal::{MAX_QC_PATH_LENGTH, Restrictor, RuleId};
use tfs_runtime::internal::{Addr, Cell, FeatureId, Scope, Signature};

use super::cursor::Cursor;
use super::paths::Paths;
use super::quick_check::rule_graph;
use crate::compiled::Compiled;

/// A path may be a path to a shared node, and then a path from there.
const MAX_PATH_LENGTH: usize = MAX_QC_PATH_LENGTH / 2;
/// How far a type is followed into features that it lacks.
const MAX_IMPLIED_LENGTH: usize = 5;

/// What would have shown a failure in advance.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Test {
    /// A daughter's type at this path clashes with the rule's.
    Path(u32),
    /// A daughter has one value at these paths and the rule has two that clash, or the other way round.
    Comparison([u32; 2]),
    /// The rule unifies these paths of its first two daughters, and their types clash.
    Pair([u32; 2]),
    /// The rule unifies a node of its first two daughters. One has one value at its two paths, the other two that clash.
    Comparisons([[u32; 2]; 2]),
    Implied(Implied),
}

impl Test {
    /// The paths that it looks at, filled up with the empty one.
    pub fn paths(self) -> [u32; 4] {
        match self {
            Test::Path(path) => [path, 0, 0, 0],
            Test::Comparison([a, b]) | Test::Pair([a, b]) | Test::Implied(Implied { paths: [a, b], .. }) => {
                [a, b, 0, 0]
            }
            Test::Comparisons([[a, b], [c, d]]) => [a, b, c, d],
        }
    }
}

/// One daughter's type demands something of a path that it does not have, and that clashes with the other's value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Implied {
    /// The daughter that has the type.
    pub daughter: u8,
    /// The path of that type, and the path of the other daughter's value.
    pub paths: [u32; 2],
    /// How many features the second path goes on for, beyond the node that the rule unifies with the first.
    pub length: usize,
}

/// For each rule so far, pairs of paths that it unifies in its first two daughters.
pub type Links = FxHashMap<RuleId, Vec<[Vec<FeatureId>; 2]>>;

/// The tests that would have shown that a rule fails on the structures at `daughters`.
pub fn tests(
    compiled: &Compiled,
    rule: RuleId,
    cells: &[Cell],
    daughters: &[Addr],
    paths: &mut Paths,
    links: &mut Links,
) -> Option<Vec<Test>> {
    let (graph, roots) = rule_graph(compiled, rule)?;
    let (signature, restrictor) = (&compiled.signature, &compiled.tables.restrictor);
    let (mut walker, mut tests) = (Walker { signature, restrictor, paths, seen: FxHashSet::default() }, Vec::new());
    let edges: Vec<_> = daughters.iter().map(|&root| Cursor::at(cells, root)).collect();
    for (&edge, &root) in edges.iter().zip(&roots) {
        let start = [(Cursor::at(&graph.cells, root), 0), (edge, 0)];
        walker.clashes([&graph.cells, cells], start, true, &mut tests);
    }
    if let [first, second] = edges[..] {
        for link in links.entry(rule).or_insert_with(|| walker.links(&graph.cells, [roots[0], roots[1]])).iter() {
            if let (Some(a), Some(b)) = (walker.follow(cells, first, &link[0]), walker.follow(cells, second, &link[1]))
            {
                walker.clashes([cells, cells], [a, b], false, &mut tests);
            }
        }
    }
    Some(tests)
}

/// A position, and the number of the path to it.
type Place = (Cursor, u32);

struct Walker<'a> {
    signature: &'a Signature,
    restrictor: &'a Restrictor,
    paths: &'a mut Paths,
    seen: FxHashSet<(Cursor, Cursor)>,
}

impl<'a> Walker<'a> {
    /// Paths are read before an edge is restricted, so they must not see what it is to go without.
    fn visible_features(&self, cursor: Cursor) -> impl Iterator<Item = FeatureId> + use<'a> {
        let signature = self.signature;
        let hidden = self.restrictor.blanked(Cell::node(signature.declared_type(cursor.cell.ty()), 0));
        let is_visible = move |&feature: &u32| hidden.unbounded_shr(signature.slot(feature) - 1) & 1 == 0;
        signature.features_of(cursor.cell.ty()).filter(is_visible)
    }

    /// Reports where the second value clashes with what the first implies. Both are `depth` below a shared node.
    fn implied(&mut self, cells: &[Cell], cursors: [Cursor; 2], at: Implied, depth: usize, tests: &mut Vec<Test>) {
        let (signature, [demand, value]) = (self.signature, cursors);
        let is_met = demand.cell.is_lazy() && signature.subsumes(demand.cell.ty(), value.cell.ty());
        if is_met || depth == MAX_PATH_LENGTH || at.length == MAX_IMPLIED_LENGTH {
            return;
        }
        for feature in self.visible_features(value) {
            if at.length == 0 && signature.has_feature(demand.cell.ty(), feature) {
                continue;
            }
            let Some(demand) = demand.demand(signature, cells, feature) else { continue };
            let value = value.enter(signature, cells, signature.slot(feature));
            let at =
                Implied { paths: [at.paths[0], self.paths.extend(at.paths[1], feature)], length: at.length + 1, ..at };
            match signature.join(demand.cell.ty(), value.cell.ty()) {
                None => tests.push(Test::Implied(at)),
                Some(_) => self.implied(cells, [demand, value], at, depth + 1, tests),
            }
        }
    }

    /// Walks two structures side by side, shortest paths first, and reports the paths at which their types clash.
    /// The first may be a rule's daughter.
    fn clashes(&mut self, cells: [&[Cell]; 2], start: [Place; 2], is_rule: bool, tests: &mut Vec<Test>) {
        let signature = self.signature;
        self.seen.clear();
        let mut siblings: Vec<(Cursor, Cursor, u32)> = Vec::new();
        let mut queue = VecDeque::from([(start, 0)]);
        while let Some(([(a, path_a), (b, path_b)], length)) = queue.pop_front() {
            if signature.join(a.cell.ty(), b.cell.ty()).is_none() {
                tests.push(if is_rule { Test::Path(path_b) } else { Test::Pair([path_a, path_b]) });
            }
            if a.cell.is_lazy() && b.cell.is_lazy() || length == MAX_PATH_LENGTH {
                continue;
            }
            if !is_rule && signature.join(a.cell.ty(), b.cell.ty()).is_some() {
                for (daughter, cursors, paths) in [(0, [a, b], [path_a, path_b]), (1, [b, a], [path_b, path_a])] {
                    self.implied(cells[0], cursors, Implied { daughter, paths, length: 0 }, length, tests);
                }
            }
            siblings.clear();
            for feature in self.visible_features(b) {
                let inner_a =
                    if is_rule { a.demand(signature, cells[0], feature) } else { a.get(signature, cells[0], feature) };
                let Some(inner_a) = inner_a else { continue };
                let inner_b = b.enter(signature, cells[1], signature.slot(feature));
                for &(other_a, other_b, other) in &siblings {
                    let clash = |x: Cursor, y: Cursor| signature.join(x.cell.ty(), y.cell.ty()).is_none();
                    if other_b == inner_b && clash(other_a, inner_a) || other_a == inner_a && clash(other_b, inner_b) {
                        let ends =
                            [path_a, path_b].map(|path| [other, feature].map(|end| self.paths.extend(path, end)));
                        tests.push(if is_rule { Test::Comparison(ends[1]) } else { Test::Comparisons(ends) });
                    }
                }
                siblings.push((inner_a, inner_b, feature));
                let may_clash = inner_a.cell != Cell::BOT && (inner_a.cell != inner_b.cell || inner_a.cell.is_node());
                if may_clash && self.seen.insert((inner_a, inner_b)) {
                    let next =
                        [(inner_a, self.paths.extend(path_a, feature)), (inner_b, self.paths.extend(path_b, feature))];
                    queue.push_back((next, length + 1));
                }
            }
        }
    }

    fn follow(&mut self, cells: &[Cell], start: Cursor, features: &[u32]) -> Option<Place> {
        features.iter().try_fold((start, 0), |(cursor, path), &feature| {
            Some((cursor.get(self.signature, cells, feature)?, self.paths.extend(path, feature)))
        })
    }

    /// The first nodes that a rule's second daughter shares with its first, as their shortest paths in the two.
    fn links(&self, cells: &[Cell], roots: [u32; 2]) -> Vec<[Vec<u32>; 2]> {
        let in_first: FxHashMap<_, _> = self.shortest_paths(cells, roots[0], |_| true).into_iter().collect();
        let in_second = self.shortest_paths(cells, roots[1], |node| !in_first.contains_key(&node));
        in_second.into_iter().filter_map(|(node, path)| Some([in_first.get(&node)?.clone(), path])).collect()
    }

    fn shortest_paths(&self, cells: &[Cell], root: u32, enters: impl Fn(u32) -> bool) -> Vec<(u32, Vec<u32>)> {
        let (mut found, mut seen, mut next) = (vec![(root, Vec::new())], FxHashSet::from_iter([root]), 0);
        while let Some((node, path)) = found.get(next).cloned() {
            next += 1;
            if !cells[node as usize].is_node() || !enters(node) || path.len() == MAX_PATH_LENGTH {
                continue;
            }
            for feature in self.signature.features_of(cells[node as usize].ty()) {
                let child = tfs_runtime::internal::follow(cells, node + self.signature.slot(feature)).0;
                if seen.insert(child) {
                    found.push((child, [&path[..], &[feature]].concat()));
                }
            }
        }
        found
    }
}
