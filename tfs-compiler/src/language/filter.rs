//! Makes the parser's filter tables, once it is known which paths are worth a look.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Cursor, Filter, Probe, mask_words};
use tfs_runtime::internal::{Addr, BOT, Backend, Cell, Engine, FeatureId, TypeId};

use crate::code::{Graph, Interpreter};
use crate::compiled::Compiled;

/// A test has a byte for each type, to say which of its rows applies.
const MAX_ROWS: usize = 256;
/// With more rules, finding which feed which takes longer than it saves.
const MAX_FEEDING_RULES: usize = 2000;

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

    /// A path and its prefixes, without the empty one.
    pub fn prefixes(&self, path: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(path), |&path| Some(self.steps[path as usize].0)).take_while(|&path| path != 0)
    }
}

/// What the filter is to look at.
#[derive(Default, Debug)]
pub struct Selection {
    /// The paths with all their prefixes, in order.
    pub paths: std::collections::BTreeSet<u32>,
    /// A rule, and paths of its first two daughters that it unifies, the most telling first.
    pub pairs: Vec<(u32, u32, u32)>,
}

/// The restricted structure of a rule, and the node of each of its roots, unless a disjunction ties them.
pub fn rule_graph(compiled: &Compiled, rule: usize) -> Option<(&Graph, Vec<Addr>)> {
    let graph = &compiled.routines[compiled.language.rules[rule].restricted_code as usize].graph;
    Some((graph, graph.root_nodes()?))
}

/// How many of a rule's first two daughters are single edges in that very position.
fn filtered_daughters(compiled: &Compiled, rule: usize) -> usize {
    compiled.language.rules[rule].lists.iter().take(2).take_while(|&&is_list| !is_list).count()
}

pub fn build(compiled: &Compiled, paths: &Paths, selection: &Selection) -> Filter {
    let signature = &compiled.signature;
    let probe_of = |path: u32| selection.paths.range(..=path).count() as u32;
    let mut filter = Filter { pairs: vec![Vec::new(); compiled.language.rules.len()], ..Filter::default() };
    let mut bearers = FxHashMap::default();
    for &path in &selection.paths {
        let (parent, feature) = paths.steps[path as usize];
        let bearers = *bearers.entry(feature).or_insert_with(|| {
            let start = filter.bearers.len();
            let has = |ty: TypeId| u32::from(ty < signature.type_count() && signature.has_feature(ty, feature));
            let word = |word: u32| (0..32).fold(0, |bits, bit| bits | has(word * 32 + bit) << bit);
            filter.bearers.extend((0..signature.type_count().div_ceil(32)).map(word));
            start
        });
        filter.probes.push(Probe { parent: probe_of(parent), slot: signature.slot(feature), bearers });
    }
    for &(rule, first, second) in &selection.pairs {
        filter.pairs[rule as usize].push((probe_of(first), probe_of(second)));
    }
    add_tests(compiled, &mut filter);
    filter
}

fn add_tests(compiled: &Compiled, filter: &mut Filter) {
    let (signature, rules) = (&compiled.signature, compiled.language.rules.len());
    let words = mask_words(rules);
    // For each probe and each type that some daughters demand there, those daughters.
    let mut demands = vec![std::collections::BTreeMap::new(); filter.width()];
    for (rule, (graph, roots)) in (0..rules).filter_map(|rule| Some((rule, rule_graph(compiled, rule)?))) {
        for (daughter, &root) in roots.iter().enumerate().take(filtered_daughters(compiled, rule)) {
            let mut types = Vec::new();
            filter.read(signature, &graph.cells, root, &mut Vec::new(), &mut types);
            for (probe, ty) in types.into_iter().enumerate().filter(|&(_, ty)| ty != BOT) {
                let set: &mut Vec<u64> =
                    demands[probe].entry(signature.declared_type(ty)).or_insert_with(|| vec![0; words]);
                set[daughter * words / 2 + rule / 64] |= 1 << (rule % 64);
            }
        }
    }
    for (probe, demands) in (0..).zip(&demands).filter(|(_, demands)| !demands.is_empty()) {
        let first_row = (filter.masks.len() / words) as u32;
        let mut rows = FxHashMap::from_iter([(vec![u64::MAX; words], 0)]);
        filter.masks.extend(vec![u64::MAX; words]);
        let mut by_clashes: FxHashMap<Vec<bool>, u32> = FxHashMap::default();
        let mut clashes = Vec::new();
        for ty in 0..signature.type_count() {
            clashes.clear();
            clashes.extend(demands.keys().map(|&demanded| signature.join(demanded, ty).is_none()));
            let row = by_clashes.get(&clashes).copied().unwrap_or_else(|| {
                let mut mask = vec![u64::MAX; words];
                for (set, _) in demands.values().zip(&clashes).filter(|&(_, &clashes)| clashes) {
                    mask.iter_mut().zip(set).for_each(|(allowed, excluded)| *allowed &= !excluded);
                }
                let next = rows.len();
                let row = if next < MAX_ROWS {
                    *rows.entry(mask).or_insert_with_key(|mask| {
                        filter.masks.extend(mask);
                        next as u32
                    })
                } else {
                    0
                };
                by_clashes.insert(clashes.clone(), row);
                row
            });
            filter.rows.extend([row]);
        }
        filter.tests.push((probe, first_row));
    }
}

/// For each rule, the daughters that its mother unifies with: the static rule-to-rule filter.
pub fn feeds(compiled: &Compiled) -> Vec<u64> {
    let (language, signature) = (&compiled.language, &compiled.signature);
    let (rules, words) = (language.rules.len(), mask_words(language.rules.len()));
    let mut engine = Engine::new(Interpreter(compiled));
    let mut feeds = vec![u64::MAX; if rules > MAX_FEEDING_RULES { 0 } else { rules * words }];
    for (rule, fits) in feeds.chunks_mut(words).enumerate() {
        let Some((graph, roots)) = rule_graph(compiled, rule) else { continue };
        engine.heap.clear();
        let mother = engine.heap.put(graph.cells.iter().copied()) + roots[roots.len() - 1];
        let mut types = Vec::new();
        language.filter.read(signature, engine.heap.cells(), mother, &mut Vec::<Cursor>::new(), &mut types);
        language.filter.narrow(signature, &types, fits);
        for (fed, daughter) in
            (0..rules).flat_map(|fed| (0..filtered_daughters(compiled, fed)).map(move |at| (fed, at)))
        {
            let (word, bit) = (&mut fits[daughter * words / 2 + fed / 64], 1 << (fed % 64));
            if *word & bit == 0 {
                continue;
            }
            let mark = engine.heap.mark();
            let cells = (0..language.rules[fed].lists.len())
                .map(|at| if at == daughter { Cell::arc(mother) } else { Cell::BOT });
            let daughters = engine.heap.extend(cells);
            let fails = Interpreter::execute(&mut engine, language.rules[fed].restricted_code, daughters).is_none();
            if engine.fault.take().is_none() && fails {
                *word &= !bit;
            }
            engine.rollback(mark);
        }
    }
    feeds
}
