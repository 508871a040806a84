//! What goals change in the parser's tables: entries have been solved, and rules and roots may be clauses.

use tfs_parser::internal::ParserTables;

use super::lexicon;
use crate::logic::GrammarWithGoals;

pub fn add_goals(tables: &mut ParserTables, grammar: &GrammarWithGoals) {
    tables.lexicon = lexicon::solved(&grammar.entries, &grammar.empties);
    tables.properties.runs_goals = grammar.runs_goals;
    for (root, &clause) in tables.roots.iter_mut().zip(&grammar.roots) {
        root.clause = clause;
    }
}
