//! Makes the parser's filter tables, once it is known which paths are worth a look.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use tfs_parser::internal::{
    CONSISTENT_SIDE, Daughters, Filter, Implication, Probe, Test, UNNUMBERED, chunk_of, comparison,
};
use tfs_runtime::internal::{Addr, BOT, FeatureId, NO_TYPE, Signature, Table, TypeId, Words, follow};

use super::clashes::{self, Implied};
use super::cursor::Cursor;
use super::selection::Selection;
use crate::code::Graph;
use crate::compiled::Compiled;

/// A test has a byte for each type, to say which of its rows applies.
const MAX_ROWS: usize = 256;

/// Paths, as a tree: each but the first, which is empty, extends an earlier one by a feature.
#[derive(Clone, Debug)]
pub struct Paths {
    steps: Vec<(u32, FeatureId)>,
    numbers: FxHashMap<(u32, FeatureId), u32>,
}

impl Default for Paths {
    fn default() -> Paths {
        Paths { steps: vec![(0, 0)], numbers: FxHashMap::default() }
    }
}

impl Paths {
    pub fn extend(&mut self, path: u32, feature: FeatureId) -> u32 {
        *self.numbers.entry((path, feature)).or_insert_with(|| {
            self.steps.push((path, feature));
            self.steps.len() as u32 - 1
        })
    }

    fn features(&self, path: u32) -> Vec<FeatureId> {
        let mut features: Vec<_> = self.prefixes(path).map(|prefix| self.steps[prefix as usize].1).collect();
        features.reverse();
        features
    }

    /// A path and its prefixes, without the empty one.
    pub fn prefixes(&self, path: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(path), |&path| Some(self.steps[path as usize].0)).take_while(|&path| path != 0)
    }
}

/// The restricted structure of a rule, and the node of each of its roots, unless a disjunction ties them.
pub fn rule_graph(compiled: &Compiled, rule: usize) -> Option<(&Graph, Vec<Addr>)> {
    let graph = &compiled.routines[compiled.language.rules[rule].restricted_code as usize].graph;
    Some((graph, graph.root_nodes()?))
}

/// How many of a rule's first two daughters are single edges in that very position.
pub fn filtered_daughters(compiled: &Compiled, rule: usize) -> usize {
    compiled.language.rules[rule].lists.iter().take(2).take_while(|&&is_list| !is_list).count()
}

/// A rule, and one of its daughters.
type Daughter = (u32, usize);

/// Each daughter that is filtered, and the type that it demands at each probe.
type Demands = Vec<(Daughter, Vec<TypeId>)>;

pub fn build(compiled: &Compiled, paths: &Paths, selection: &Selection) -> Filter {
    let signature = &compiled.signature;
    let mut order = Vec::from_iter(selection.paths.iter().copied());
    order.sort_by_cached_key(|&path| paths.features(path));
    let used = selection.used_paths();
    // The empty path is 0, and the comparisons follow it.
    let numbered = Vec::from_iter(order.iter().copied().filter(|path| used.contains(path)));
    let probe_of = |path: u32| match numbered.iter().position(|&other| other == path) {
        Some(position) => (1 + selection.compared.len() + position) as u8,
        None if path == 0 => 0,
        None => UNNUMBERED,
    };
    let depths: Vec<_> = order.iter().map(|&path| paths.prefixes(path).count() as u8).collect();
    let mut filter = Filter {
        last_number: (selection.compared.len() + numbered.len()) as u8,
        masks: vec![Vec::new(); compiled.language.chunks()],
        ..Filter::default()
    };
    let mut bearers = FxHashMap::default();
    for (position, (&path, &depth)) in order.iter().zip(&depths).enumerate() {
        let feature = paths.steps[path as usize].1;
        let next = bearers.len() as u32;
        let bearers = *bearers.entry(Vec::from_iter(signature.introducers.row(feature))).or_insert_with(|| {
            add_bearers(signature, feature, next, &mut filter.bearers);
            next
        });
        let is_compared = selection.compared.iter().any(|pair| pair.contains(&path));
        let skip = position + 1 + depths[position + 1..].iter().take_while(|&&later| later > depth).count();
        filter.probes.push(Probe {
            number: probe_of(path),
            depth,
            skip: skip as u8,
            feature,
            slot: signature.slot(feature),
            bearers,
            is_compared,
        });
    }
    filter.comparisons = selection.compared.iter().map(|ends| ends.map(probe_of)).collect();
    let comparison_of = |ends: [u32; 2]| {
        let position = selection.compared.iter().position(|&other| other == ends).expect("it has been selected");
        (1 + position) as u8
    };
    let rules = compiled.language.rules.len();
    let unifying = |features: [Vec<FeatureId>; 2]| (0..rules).filter(move |&rule| unifies(compiled, rule, &features));
    (filter.pairs, filter.implications) = (vec![Vec::new(); rules], vec![Vec::new(); rules]);
    let mut tables = FxHashMap::default();
    for &test in &selection.of_neighbours {
        let (ends, [first, second]) = match test {
            clashes::Test::Pair(ends) => (ends, ends.map(probe_of)),
            clashes::Test::Comparisons(ends) => {
                (ends.map(|[end, _]| paths.steps[end as usize].0), ends.map(comparison_of))
            }
            clashes::Test::Implied(Implied { daughter, paths: ends, length }) => {
                let mut features = ends.map(|path| paths.features(path));
                let beyond = features[1].split_off(features[1].len() - length);
                features.rotate_left(daughter.into());
                let table =
                    *tables.entry(beyond).or_insert_with_key(|path| add_implied(signature, path, &mut filter.implied));
                let implication = Implication { daughter, probes: ends.map(probe_of), table };
                unifying(features).for_each(|rule| filter.implications[rule].push(implication.clone()));
                continue;
            }
            _ => continue,
        };
        unifying(ends.map(|path| paths.features(path))).for_each(|rule| filter.pairs[rule].push((first, second)));
    }
    let demands = demands(compiled, &filter);
    add_row(&mut filter, std::iter::empty());
    let compared = selection.compared.iter().map(|&ends| comparison_of(ends));
    for probe in selection.tested.iter().map(|&path| probe_of(path)).chain(compared) {
        add_test(compiled, probe, &demands, &mut filter);
    }
    filter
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
fn unifies(compiled: &Compiled, rule: usize, [first, second]: &[Vec<FeatureId>; 2]) -> bool {
    let Some((graph, roots)) = rule_graph(compiled, rule).filter(|_| filtered_daughters(compiled, rule) == 2) else {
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

/// What following each probe's path from a root gives, by the probe's number. Comparisons have the root.
pub fn at_probes<T: Copy>(filter: &Filter, root: T, mut enter: impl FnMut(T, &Probe) -> T) -> Vec<T> {
    let (mut found, mut way) = (vec![root; usize::from(filter.last_number) + 1], vec![root]);
    for probe in &filter.probes {
        way.truncate(probe.depth as usize);
        let value = enter(way[way.len() - 1], probe);
        way.push(value);
        found.get_mut(probe.number as usize).into_iter().for_each(|place| *place = value);
    }
    found
}

fn demands(compiled: &Compiled, filter: &Filter) -> Demands {
    let Compiled { signature, language, .. } = compiled;
    let types_from = |graph: &Graph, root: Addr| {
        let enter = |at: Option<Cursor>, probe: &Probe| at?.demand(signature, &graph.cells, probe.feature);
        let cursors = at_probes(filter, Some(Cursor::at(&graph.cells, root)), enter);
        let ty = |cursor: Option<Cursor>| cursor.map_or(BOT, |cursor| signature.declared_type(cursor.cell.ty()));
        let mut types = Vec::from_iter(cursors.iter().copied().map(ty));
        for (own, probes) in (1..).zip(&filter.comparisons) {
            let [a, b] = probes.map(|probe| cursors[probe as usize]);
            types[own] = comparison(signature, [a, b].map(ty), a.is_some() && a == b);
        }
        types
    };
    let mut demands = Demands::new();
    for (rule, (graph, roots)) in (0..language.rules.len()).filter_map(|rule| Some((rule, rule_graph(compiled, rule)?)))
    {
        for (daughter, &root) in roots.iter().enumerate().take(filtered_daughters(compiled, rule)) {
            demands.push(((rule as u32, daughter), types_from(graph, root)));
        }
    }
    for (root, &(_, code)) in language.roots.iter().enumerate() {
        demands.push(((language.root_as_rule(root), 0), types_from(&compiled.routines[code as usize].graph, 0)));
    }
    demands
}

/// Adds a row that allows all daughters but some, and returns its number.
fn add_row(filter: &mut Filter, excluded: impl Iterator<Item = Daughter>) -> u32 {
    let row = filter.masks[0].len();
    filter.masks.iter_mut().for_each(|masks| masks.push(Daughters::ALL));
    excluded.for_each(|(rule, daughter)| filter.masks[chunk_of(rule)][row].remove(rule, daughter));
    row as u32
}

fn add_test(compiled: &Compiled, probe: u8, demands: &Demands, filter: &mut Filter) {
    let signature = &compiled.signature;
    let demanded: BTreeSet<TypeId> =
        demands.iter().map(|(_, types)| types[probe as usize]).filter(|&ty| ty != BOT).collect();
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
    let first_row = add_row(filter, std::iter::empty());
    filter.tests.push(Test { probe, rows: filter.rows.len(), first_mask: first_row });
    let mut rows = FxHashMap::default();
    for met in &consistent {
        let has_room = rows.len() + 1 < MAX_ROWS;
        let unmet = demands
            .iter()
            .filter(|(_, types)| met.binary_search(&types[probe as usize]).is_err())
            .map(|&(daughter, _)| daughter);
        let row = *rows.entry(met).or_insert_with(|| if has_room { add_row(filter, unmet) } else { first_row });
        filter.rows.extend([row - first_row]);
    }
}
