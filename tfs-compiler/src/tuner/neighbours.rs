//! Makes the quick check's tables for two neighbours: which of their quick-check paths each rule unifies, and which types may meet.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{CONSISTENT_SIDE, Id, Implication, QuickCheck, RuleId};
use tfs_runtime::internal::{Addr, BOT, FeatureId, NO_TYPE, Signature, Table, Words, follow};

use super::clashes::{Implied, Test};
use super::cursor::Cursor;
use super::paths::Paths;
use super::quick_check::{checked_daughters, rule_graph};
use super::selection::Selection;
use crate::compiled::Compiled;

/// Gives each rule the selected pairs and implications that hold for it.
pub fn add_checks(
    compiled: &Compiled,
    paths: &Paths,
    selection: &Selection,
    qc_path_of: impl Fn(u32) -> u8,
    quick_check: &mut QuickCheck,
) {
    let rules = compiled.tables.rules.len();
    let unifying = |features: [Vec<FeatureId>; 2]| {
        (0..rules).map(RuleId::new).filter(move |&rule| unifies(compiled, rule, &features))
    };
    let (mut pairs, mut implications) = (vec![Vec::new(); rules], vec![Vec::new(); rules]);
    let mut add_pair = |ends: [u32; 2], [first, second]: [u8; 2]| {
        unifying(ends.map(|path| paths.features(path))).for_each(|rule| pairs[rule.index()].push((first, second)));
    };
    let mut tables = FxHashMap::default();
    for &test in &selection.of_neighbours {
        match test {
            Test::Path(_) | Test::Comparison(_) => {}
            Test::Pair(ends) => add_pair(ends, ends.map(&qc_path_of)),
            Test::Comparisons(ends) => {
                let nodes = ends.map(|[end, _]| paths.last_step(end).0);
                add_pair(nodes, ends.map(|ends| selection.number_of_comparison(ends)));
            }
            Test::Implied(Implied { daughter, paths: ends, length }) => {
                let mut features = ends.map(|path| paths.features(path));
                let beyond = features[1].split_off(features[1].len() - length);
                features.rotate_left(daughter.into());
                let add_table = |path: &Vec<_>| add_implied(&compiled.signature, path, &mut quick_check.implied);
                let table = *tables.entry(beyond).or_insert_with_key(add_table);
                let implication = Implication { daughter, qc_paths: ends.map(&qc_path_of), table };
                unifying(features).for_each(|rule| implications[rule.index()].push(implication.clone()));
            }
        }
    }
    (quick_check.pairs, quick_check.implications) = (pairs, implications);
}

/// Adds what each type that lacks a path's first feature demands at its end. Returns where that starts.
fn add_implied(signature: &Signature, path: &[FeatureId], implied: &mut Table<2>) -> u32 {
    let start = implied.len();
    implied.extend((0..signature.type_count()).map(|ty| {
        let root = Some(Cursor::in_template(ty)).filter(|_| !signature.has_feature(ty, path[0]));
        let end = root.and_then(|root| path.iter().try_fold(root, |at, &feature| at.demand(signature, &[], feature)));
        end.map_or(BOT, |end| signature.declared_type(end.cell.ty()))
    }));
    start
}

/// The table of which types are consistent, and its stride.
pub fn consistency(signature: &Signature) -> (Words, u32) {
    let side = signature.type_count().min(CONSISTENT_SIDE);
    let stride = side.div_ceil(32);
    let mut words = vec![0u32; (side * stride + CONSISTENT_SIDE / 32) as usize];
    for a in 0..signature.type_count() {
        for (b, _) in (a..).zip(signature.joins.row(a)).filter(|&(_, joined)| joined != NO_TYPE) {
            for [row, column] in [[a, b], [b, a]].map(|pair| pair.map(|ty| ty % CONSISTENT_SIDE)) {
                words[(row * stride + column / 32) as usize] |= 1 << (column % 32);
            }
        }
    }
    (words.into_iter().collect(), stride)
}

/// Whether a rule makes the values at two paths, one in each of its first two daughters, the same node.
fn unifies(compiled: &Compiled, rule: RuleId, [first, second]: &[Vec<FeatureId>; 2]) -> bool {
    let Some((graph, roots)) = rule_graph(compiled, rule).filter(|_| checked_daughters(compiled, rule) == 2) else {
        return false;
    };
    let node = |root: Addr, path: &[FeatureId]| {
        path.iter().try_fold(root, |node, &feature| {
            let cell = graph.cells[node as usize];
            let has_arc = cell.is_node() && compiled.signature.has_feature(cell.ty(), feature);
            has_arc.then(|| follow(&graph.cells, node + compiled.signature.slot(feature)).0)
        })
    };
    let common = first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count();
    (0..=common).any(|suffix| {
        let shared = node(roots[0], &first[..first.len() - suffix]);
        shared.is_some() && shared == node(roots[1], &second[..second.len() - suffix])
    })
}
