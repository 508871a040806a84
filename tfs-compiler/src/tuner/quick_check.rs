//! Makes the parser's quick check tables, once it is known which paths are worth a look.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Daughters, QcPath, QuickCheck, Root, RuleId, Test, UNNUMBERED, chunk_of, comparison};
use tfs_runtime::internal::{Addr, BOT, FeatureId, Signature, Table, TypeId};

use super::cursor::Cursor;
use super::neighbours;
use super::paths::Paths;
use super::selection::Selection;
use crate::code::Graph;
use crate::compiled::Compiled;

/// A test has a byte for each type, to say which of its rows applies.
const MAX_ROWS: usize = 256;

/// The restricted structure of a rule, and the node of each of its roots, unless a disjunction ties them.
pub fn rule_graph(compiled: &Compiled, rule: RuleId) -> Option<(&Graph, Vec<Addr>)> {
    let graph = &compiled.routines[compiled.tables.rules[rule].restricted_code as usize].graph;
    Some((graph, graph.root_nodes()?))
}

/// How many of a rule's first two daughters are single edges in that very position.
pub fn checked_daughters(compiled: &Compiled, rule: RuleId) -> usize {
    compiled.tables.rules[rule].lists.iter().take(2).take_while(|&&is_list| !is_list).count()
}

/// A rule, and one of its daughters.
type Daughter = (RuleId, usize);

/// Each daughter that is filtered, and the type that it demands at each path.
type Demands = Vec<(Daughter, Vec<TypeId>)>;

pub fn build(compiled: &Compiled, paths: &Paths, selection: &Selection) -> QuickCheck {
    let signature = &compiled.signature;
    let mut order = Vec::from_iter(selection.paths.iter().copied());
    order.sort_by_cached_key(|&path| paths.features(path));
    let used = selection.used_paths();
    // The empty path is 0, and the comparisons follow it.
    let numbered = Vec::from_iter(order.iter().copied().filter(|path| used.contains(path)));
    let qc_path_of = |path: u32| match numbered.iter().position(|&other| other == path) {
        Some(position) => (1 + selection.compared.len() + position) as u8,
        None if path == 0 => 0,
        None => UNNUMBERED,
    };
    let depths: Vec<_> = order.iter().map(|&path| paths.prefixes(path).count() as u8).collect();
    let mut quick_check = QuickCheck {
        last_number: (selection.compared.len() + numbered.len()) as u8,
        masks: vec![Vec::new(); compiled.tables.chunks()],
        ..QuickCheck::default()
    };
    let mut bearers = FxHashMap::default();
    for (position, (&path, &depth)) in order.iter().zip(&depths).enumerate() {
        let feature = paths.last_step(path).1;
        let next = bearers.len() as u32;
        let bearers = *bearers.entry(Vec::from_iter(signature.introducers.row(feature))).or_insert_with(|| {
            add_bearers(signature, feature, next, &mut quick_check.bearers);
            next
        });
        let is_compared = selection.compared.iter().any(|pair| pair.contains(&path));
        let skip = position + 1 + depths[position + 1..].iter().take_while(|&&later| later > depth).count();
        quick_check.qc_paths.push(QcPath {
            number: qc_path_of(path),
            depth,
            skip: skip as u8,
            feature,
            slot: signature.slot(feature),
            bearers,
            is_compared,
        });
    }
    quick_check.comparisons = selection.compared.iter().map(|ends| ends.map(qc_path_of)).collect();
    neighbours::add_checks(compiled, paths, selection, qc_path_of, &mut quick_check);
    let demands = demands(compiled, &quick_check);
    add_row(&mut quick_check, std::iter::empty());
    let compared = selection.compared.iter().map(|&ends| selection.number_of_comparison(ends));
    for qc_path in selection.tested.iter().map(|&path| qc_path_of(path)).chain(compared) {
        add_test(compiled, qc_path, &demands, &mut quick_check);
    }
    quick_check
}

/// Adds the types that have a feature as the set with this number.
fn add_bearers(signature: &Signature, feature: FeatureId, number: u32, sets: &mut Table<1>) {
    if number.is_multiple_of(8) {
        sets.extend((0..signature.type_count()).map(|_| 0));
    }
    let start = number / 8 * signature.type_count();
    for ty in (0..signature.type_count()).filter(|&ty| signature.has_feature(ty, feature)) {
        sets.set(start + ty, sets.get(start + ty) | 1 << (number % 8));
    }
}

/// What following each path's path from a root gives, by the path's number. Comparisons have the root.
pub fn at_qc_paths<T: Copy>(quick_check: &QuickCheck, root: T, mut enter: impl FnMut(T, &QcPath) -> T) -> Vec<T> {
    let (mut found, mut way) = (vec![root; usize::from(quick_check.last_number) + 1], vec![root]);
    for qc_path in &quick_check.qc_paths {
        way.truncate(qc_path.depth as usize);
        let value = enter(way[way.len() - 1], qc_path);
        way.push(value);
        found.get_mut(qc_path.number as usize).into_iter().for_each(|place| *place = value);
    }
    found
}

fn demands(compiled: &Compiled, quick_check: &QuickCheck) -> Demands {
    let Compiled { signature, tables, .. } = compiled;
    let types_from = |graph: &Graph, root: Addr| {
        let enter = |at: Option<Cursor>, qc_path: &QcPath| at?.demand(signature, &graph.cells, qc_path.feature);
        let cursors = at_qc_paths(quick_check, Some(Cursor::at(&graph.cells, root)), enter);
        let ty = |cursor: Option<Cursor>| cursor.map_or(BOT, |cursor| signature.declared_type(cursor.cell.ty()));
        let mut types = Vec::from_iter(cursors.iter().copied().map(ty));
        for (own, qc_paths) in (1..).zip(&quick_check.comparisons) {
            let [a, b] = qc_paths.map(|qc_path| cursors[qc_path as usize]);
            types[own] = comparison(signature, [a, b].map(ty), a.is_some() && a == b);
        }
        types
    };
    let mut demands = Demands::new();
    for (rule, (graph, roots)) in tables.rules.ids().filter_map(|rule| Some((rule, rule_graph(compiled, rule)?))) {
        for (daughter, &root) in roots.iter().enumerate().take(checked_daughters(compiled, rule)) {
            demands.push(((rule, daughter), types_from(graph, root)));
        }
    }
    for (root, &Root { code, .. }) in tables.roots.enumerate() {
        demands.push(((tables.root_as_rule(root), 0), types_from(&compiled.routines[code as usize].graph, 0)));
    }
    demands
}

/// Adds a row that allows all daughters but some, and returns its number.
fn add_row(quick_check: &mut QuickCheck, excluded: impl Iterator<Item = Daughter>) -> u32 {
    let row = quick_check.masks[0].len();
    quick_check.masks.iter_mut().for_each(|masks| masks.push(Daughters::ALL));
    excluded.for_each(|(rule, daughter)| quick_check.masks[chunk_of(rule)][row].remove(rule, daughter));
    row as u32
}

fn add_test(compiled: &Compiled, qc_path: u8, demands: &Demands, quick_check: &mut QuickCheck) {
    let signature = &compiled.signature;
    let demanded: BTreeSet<TypeId> =
        demands.iter().map(|(_, types)| types[qc_path as usize]).filter(|&ty| ty != BOT).collect();
    if demanded.is_empty() {
        return;
    }
    // For each type, the demands that it is consistent with.
    let mut consistent = vec![vec![BOT]; signature.type_count() as usize];
    for &demanded in &demanded {
        let types = (0..demanded + signature.joins.row(demanded).len() as u32)
            .filter(|&ty| signature.join(ty, demanded).is_some());
        types.for_each(|ty| consistent[ty as usize].push(demanded));
    }
    let first_row = add_row(quick_check, std::iter::empty());
    quick_check.tests.push(Test { qc_path, rows: quick_check.rows.len(), first_mask: first_row });
    let mut rows = FxHashMap::default();
    for met in &consistent {
        let has_room = rows.len() + 1 < MAX_ROWS;
        let unmet = demands
            .iter()
            .filter(|(_, types)| met.binary_search(&types[qc_path as usize]).is_err())
            .map(|&(daughter, _)| daughter);
        let row = *rows.entry(met).or_insert_with(|| if has_room { add_row(quick_check, unmet) } else { first_row });
        quick_check.rows.extend([row - first_row]);
    }
}
