//! Chart mapping (Adolphs et al. 2008) as ACE does it: rules that rewrite a lattice of feature structures. Token mapping
//! runs it on tokens, and lexical filtering on lexical edges.
//!
//! # Use
//!
//! 1. Make an [`ItemLattice`], and [`add`](ItemLattice::add) each structure to it, oldest first. A structure is a block,
//!    root first, whose arcs count from [`Workspace::base`]. It may be borrowed, and is never changed. Items are
//!    numbered from 0 in the order in which they are added.
//! 2. [`apply`](LatticeRules::apply) the rules. The heap must be idle, and is so afterwards. The rules lie in the
//!    grammar's tables, so borrow them from a clone of the grammar and not from the workspace.
//! 3. Read [`ItemLattice::items`]. An item has `removed_by` if a rule removed it. Those after the given ones have
//!    `added_by`, and a block of their own.
//!
//! ```text
//! let grammar = workspace.engine.backend.clone();
//! let rules = &grammar.tables().tokens.lexical_filtering;
//! let mut lattice = ItemLattice::new(tokens.end);
//! for word in &words {
//!     lattice.add(word.start, word.end, word.block());
//! }
//! rules.apply(workspace, &mut lattice)?;
//! let remover = lattice.items()[ItemId(0)].removed_by.map(|rule| &rules.rules[rule].name);
//! ```
//!
//! A rule that splits an item makes a vertex, which is numbered after the lattice's end.
//! [`ItemLattice::vertex_numbers`] puts the vertices in order again.
//!
//! # What a rule does
//!
//! Its inputs and then its contexts are matched to distinct items, oldest first. They must stand as its position says,
//! match its regular expressions, and unify with it together. Then its outputs are added, but for those that equal an
//! item of the same span, and its inputs are removed, but for those that an output equals. A rule repeats until no
//! match changes the lattice, and the next one follows. One with a `+JUMP` goes there after its first change.

mod lattice;
mod patterns;
mod rewrite;
mod rules;
mod search;

pub use lattice::{Addition, Item, ItemId, ItemLattice};
pub use rules::*;

use search::Search;

use tfs_runtime::Grammar;

use crate::indexes::{Id, IndexVec};
use crate::limits::Error;
use crate::workspace::Workspace;

/// One rule may change a lattice this often, and [`CHANGES_PER_ITEM`] times more for each item that was given.
const BASIC_CHANGES: usize = 1000;
const CHANGES_PER_ITEM: usize = 20;

impl LatticeRules {
    /// Runs the rules on a lattice. An error names the rule that was running.
    pub fn apply<G: Grammar>(&self, workspace: &mut Workspace<G>, lattice: &mut ItemLattice) -> Result<(), Error> {
        let most = BASIC_CHANGES + CHANGES_PER_ITEM * lattice.items().len();
        let mut changes: IndexVec<LatticeRuleId, usize> = self.rules.iter().map(|_| 0).collect();
        let mut search = Search::new(self, workspace, lattice);
        let mut id = LatticeRuleId(0);
        while let Some(rule) = self.rules.get(id) {
            let mut run = || {
                search.begin(id)?;
                while search.change()? {
                    changes[id] += 1;
                    if changes[id] > most {
                        return Err(Error::limit(most, "changes by one rule"));
                    }
                    if let Some(target) = rule.jump {
                        return Ok(target);
                    }
                }
                Ok(LatticeRuleId::new(id.index() + 1))
            };
            id = run().map_err(|error| blame(rule, &error))?;
        }
        Ok(())
    }
}

#[cold]
fn blame(rule: &LatticeRule, error: &Error) -> Error {
    let message = format!("in the mapping rule `{}`, {error}", rule.name);
    if matches!(error, Error::Limit(_)) { Error::Limit(message) } else { Error::Invalid(message) }
}
