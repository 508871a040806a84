//! Makes the word table: reads the quick-check paths of each lexical entry, and of what each lexical rule makes of it.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Daughters, NO_RULE, RuleId, WordTable, Workspace, chunk_of};
use tfs_runtime::internal::{Addr, Backend, Cell, Engine};

use super::reading::{Vector, read};
use crate::code::Interpreter;
use crate::compiled::Compiled;

/// The table ends with the entry that reaches one of these. They bound the compiler's time and the executable's size.
const MAX_RULE_RUNS: usize = 1_000_000;
const MAX_BYTES: u32 = 16 << 20;

struct Recorder<'c> {
    compiled: &'c Compiled,
    workspace: Workspace<Interpreter<'c>>,
    table: WordTable,
    /// Where each record starts. Most words have the vectors of another.
    starts: FxHashMap<Vec<u8>, u32>,
    rule_runs: usize,
}

/// The table of a tuned grammar. It is empty unless that is a DELPH-IN grammar, where words can be put off.
pub fn word_table(compiled: &Compiled) -> WordTable {
    if !compiled.tables.properties.packs_by_subsumption {
        return WordTable::default();
    }
    let workspace = Workspace::new(Interpreter(compiled));
    let mut recorder =
        Recorder { compiled, workspace, table: WordTable::default(), starts: FxHashMap::default(), rule_runs: 0 };
    for entry in 0..compiled.tables.lexicon.names.len() {
        recorder.workspace.engine.heap.truncate(recorder.workspace.base);
        let row = recorder.row(entry);
        recorder.table.entries.push(row);
        if recorder.rule_runs >= MAX_RULE_RUNS || recorder.table.records.len() >= MAX_BYTES {
            break;
        }
    }
    recorder.table
}

impl Recorder<'_> {
    /// What fails or is stopped here is left out, and the parser will try it.
    fn row(&mut self, entry: u32) -> Vec<u32> {
        let tables = &self.compiled.tables;
        self.workspace.engine.fault = None;
        let Some(root) = tables.lexicon.build(&mut self.workspace.engine, entry) else { return Vec::new() };
        // An entry's edge also stands for the entries that pack into it, so nothing hidden may count.
        let (Engine { heap, copier, .. }, mut block) = (&mut self.workspace.engine, Vec::new());
        copier.copy(heap, root, &tables.restrictor, 0, &mut block);
        let root = heap.put(block);
        let (record, fits) = self.record(root, None);
        let mut row = vec![NO_RULE, record];
        for (index, rule) in tables.rules.enumerate() {
            if !rule.lexical || !fits[chunk_of(index)].contains(index, 0) {
                continue;
            }
            self.rule_runs += 1;
            let (mark, roots) = (self.workspace.engine.heap.mark(), self.workspace.engine.heap.push(Cell::arc(root)));
            if let Some(mother) = Interpreter::execute(&mut self.workspace.engine, rule.restricted_code, roots) {
                row.extend([index.0, self.record(mother, Some(index)).0]);
            }
            self.workspace.engine.rollback(mark);
        }
        row
    }

    /// Where the record of a structure starts, and the daughters that it may be.
    fn record(&mut self, root: Addr, rule: Option<RuleId>) -> (u32, Vec<Daughters>) {
        let Vector { types, fits } = read(&mut self.workspace, root, rule);
        let records = &mut self.table.records;
        let start = *self.starts.entry(WordTable::record(&types, &fits)).or_insert_with_key(|record| {
            let start = records.len();
            records.extend(record.iter().copied().map(u32::from));
            start
        });
        (start, fits)
    }
}
