//! Finds which affixing rules can come just before which in a word, with only rules that spell nothing between them.

use tfs_parser::internal::{Id, ParserTables, RuleId};
use tfs_runtime::internal::{Addr, Rows};

use crate::routines::Routines;
use crate::workbench::Workbench;

/// Pairs of rules that are unified. Beyond that, each rule is taken to feed each.
const MAX_PAIRS: usize = 4_000_000;

/// A lexical rule on the heap. The two parts are from different copies, so that a rule can be tried on itself.
struct Loaded {
    number: usize,
    daughter: Addr,
    mother: Addr,
}

/// The rows of `Morphology::feeders`.
pub fn find(bench: &mut Workbench, tables: &ParserTables, routines: &Routines) -> Rows {
    let Some(last) = tables.morphology.patterns.last() else { return Rows::default() };
    let Some(rules) = load(bench, tables, routines) else { return Rows::default() };
    // For each lexical rule, once it is asked for, the positions in `rules` of those whose mothers it takes.
    let mut direct: Vec<Option<Vec<usize>>> = vec![None; rules.len()];
    let mut rows = vec![Vec::new(); tables.rules.len()];
    for (start, rule) in rules.iter().enumerate().filter(|(_, rule)| tables.rules[RuleId::new(rule.number)].affixing) {
        let row = &mut rows[rule.number];
        row.resize(last.rule as usize / 32 + 1, 0);
        let mut is_seen = vec![false; rules.len()];
        let mut stack = vec![start];
        while let Some(fed) = stack.pop() {
            for &feeder in direct[fed].get_or_insert_with(|| direct_feeders(bench, &rules, &rules[fed])).iter() {
                let number = rules[feeder].number;
                if tables.rules[RuleId::new(number)].affixing {
                    row[number / 32] |= 1 << (number % 32);
                } else if !std::mem::replace(&mut is_seen[feeder], true) {
                    stack.push(feeder);
                }
            }
        }
    }
    rows.into_iter().collect()
}

/// Puts the lexical rules on the heap, unless there are too many.
fn load(bench: &mut Workbench, tables: &ParserTables, routines: &Routines) -> Option<Vec<Loaded>> {
    let lexical: Vec<_> = tables.rules.iter().enumerate().filter(|(_, rule)| rule.lexical).collect();
    if lexical.len().pow(2) > MAX_PAIRS {
        return None;
    }
    let heap = &mut bench.engine.heap;
    heap.truncate(0);
    let mut rules = Vec::new();
    for (number, rule) in lexical {
        let graph = &routines.0[rule.code as usize].graph;
        let roots = graph.root_nodes()?;
        let [daughter, mother] = [0, 1].map(|root| heap.put(graph.cells.iter().copied()) + roots[root]);
        rules.push(Loaded { number, daughter, mother });
        if heap.is_full() {
            return None;
        }
    }
    Some(rules)
}

fn direct_feeders(bench: &mut Workbench, rules: &[Loaded], fed: &Loaded) -> Vec<usize> {
    let engine = &mut bench.engine;
    let feeds = |&feeder: &usize| {
        let mark = engine.heap.mark();
        let unifies = engine.unify(fed.daughter, rules[feeder].mother).is_some();
        engine.rollback(mark);
        engine.fault.take().is_some() || unifies
    };
    (0..rules.len()).filter(feeds).collect()
}
