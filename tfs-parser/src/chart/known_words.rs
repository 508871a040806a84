//! Takes a word's findings from the word table, so that it is only built if it has a use.

use super::{Chart, State};
use crate::forest::{EdgeId, Source};
use crate::limits::Error;
use crate::tables::Lexicalized;
use crate::word_table::NO_RULE;

impl<G: Lexicalized> Chart<G> {
    /// Adds the edge of a derivation with its findings, if the table has them.
    #[inline]
    pub(super) fn add_known_word(
        &mut self,
        state: State,
        source: Source,
        daughters: &[EdgeId],
        span: (u32, u32),
        spelling: u32,
    ) -> Option<EdgeId> {
        let (entry, rule) = match (source, daughters) {
            (Source::Entry(entry), _) => (entry, NO_RULE),
            (Source::Rule(rule), &[only]) => (self.entries[only as usize].lexeme?, rule),
            _ => return None,
        };
        let record = self.tables().word_table.find(entry, rule)?;
        let edge = self.add_entry(state, span, spelling, daughters);
        self.entries[edge as usize].lexeme = (rule == NO_RULE).then_some(entry);
        let (types, fits, _) = self.findings.places(edge);
        self.workspace.engine.backend.tables().word_table.copy(record, types, fits);
        Some(edge)
    }

    /// Puts off or builds the word that has just been added.
    pub(super) fn derive_known_word(
        &mut self,
        edge: EdgeId,
        source: Source,
        daughters: &[EdgeId],
    ) -> Result<(), Error> {
        if self.allows_dormancy() && self.puts_off(edge, source, daughters) {
            return self.workspace.budget.step().and_then(|()| self.check_size());
        }
        let mark = self.workspace.engine.heap.mark();
        let Some(root) = self.build(source, daughters) else {
            self.truncate(edge);
            return self.workspace.undo(mark);
        };
        self.keep(edge, root, mark, source, daughters)
    }
}
