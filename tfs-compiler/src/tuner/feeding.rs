//! The static rule-to-rule filter: which daughters each rule's mother unifies with.

use tfs_parser::internal::{Daughters, Prober, chunk_of};
use tfs_runtime::internal::{Backend, Cell, Engine};

use super::filter::{filtered_daughters, rule_graph};
use crate::code::Interpreter;
use crate::compiled::Compiled;

/// With more rules, finding which feed which takes longer than it saves.
const MAX_RULES: usize = 2000;

/// For each rule, the daughters that its mother may be, or nothing if that is not known.
pub fn feeds(compiled: &Compiled) -> Vec<Vec<Daughters>> {
    let (tables, signature) = (&compiled.tables, &compiled.signature);
    let rules = &tables.rules;
    let mut engine = Engine::new(Interpreter(compiled));
    let mut prober = Prober::new(signature, &mut engine.heap);
    let floor = engine.heap.top();
    let feeds_of = |rule: usize| {
        let Some((graph, roots)) = rule_graph(compiled, rule).filter(|_| rules.len() <= MAX_RULES) else {
            return Vec::new();
        };
        engine.heap.truncate(floor);
        let mother = engine.heap.put(graph.cells.iter().copied()) + roots[roots.len() - 1];
        let mut feeds = vec![Daughters::ALL; tables.chunks()];
        prober.read(&engine.backend, &engine.heap, mother, &mut vec![0; tables.filter.width()], &mut feeds);
        // A phrase is never tried in a lexical rule.
        for (index, fed) in rules.iter().enumerate().filter(|(_, fed)| rules[rule].lexical || !fed.lexical) {
            for daughter in 0..filtered_daughters(compiled, index) {
                let feeds = &mut feeds[chunk_of(index as u32)];
                if !feeds.contains(index as u32, daughter) {
                    continue;
                }
                let mark = engine.heap.mark();
                let roots = engine
                    .heap
                    .extend((0..fed.lists.len()).map(|at| if at == daughter { Cell::arc(mother) } else { Cell::BOT }));
                let fails = Interpreter::execute(&mut engine, fed.restricted_code, roots).is_none();
                engine.rollback(mark);
                if engine.fault.take().is_none() && fails {
                    feeds.remove(index as u32, daughter);
                }
            }
        }
        feeds
    };
    (0..rules.len()).map(feeds_of).collect()
}
