//! What the later stages do on the workspace with a grammar's tables: build entries, run rules and read vectors.

use tfs_runtime::internal::{Addr, BOT, Engine};

use crate::indexes::{EntryId, RuleId};
use crate::optimizations::Optimization;
use crate::quick_check::Daughters;
use crate::tables::{Lexicalized, ParserTables};
use crate::workspace::Workspace;

impl<G: Lexicalized> Workspace<G> {
    #[inline]
    pub fn tables(&self) -> &ParserTables {
        self.engine.backend.tables()
    }

    /// Reads the quick-check vector of the structure at `root`, and for each chunk of rules the daughters that it may
    /// be. `rule` is the rule whose mother it is.
    #[inline]
    pub fn read_vector(&mut self, root: Addr, rule: Option<RuleId>, (types, fits): (&mut [u16], &mut [Daughters])) {
        let Engine { backend, heap, .. } = &self.engine;
        let ParserTables { quick_check, rules, .. } = backend.tables();
        if self.switches.is_on(Optimization::QuickCheck) {
            let compares = self.switches.is_on(Optimization::Comparisons);
            let reading =
                self.reader.begin(backend.signature(), quick_check, heap.cells(), &self.templates, types, compares);
            fits[0] = backend.read_vector(reading, root);
            for (chunk, fits) in fits.iter_mut().enumerate().skip(1) {
                *fits = quick_check.allowed_by(&quick_check.tests, types, chunk);
            }
        } else {
            types.fill(BOT as u16);
            fits.fill(Daughters::ALL);
        }
        if let Some(rule) = rule.filter(|_| self.switches.is_on(Optimization::RuleFilter)) {
            for (fits, &feeds) in fits.iter_mut().zip(&rules[rule].feeds) {
                *fits &= feeds;
            }
        }
    }

    /// Builds a lexical entry. It fails only if the machine is stopped.
    pub fn build_entry(&mut self, entry: EntryId) -> Option<Addr> {
        self.engine.backend.clone().tables().lexicon.build(&mut self.engine, entry.0)
    }

    /// [`Workspace::execute`] on structures that are dropped afterwards. Only disjunction needs a trail then.
    #[inline]
    pub fn execute_on_copies(&mut self, code: u32, roots: Addr) -> Option<Addr> {
        if self.tables().properties.lacks_disjunction {
            self.execute_without_trail(code, roots)
        } else {
            self.execute(code, roots)
        }
    }
}
