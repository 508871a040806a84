//! Derivation trees, and DELPH-IN's notation for them.

use std::fmt;

use tfs_runtime::internal::quote;

use crate::forest::Source;
use crate::indexes::EdgeId;

/// A derivation. It displays in DELPH-IN's UDF notation, with token positions as spans.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Tree {
    /// The name of the rule or the lexical entry.
    pub name: String,
    /// What a DELPH-IN grammar calls the node, such as `NP`, if the tree is from [`Reading::labelled_tree`].
    ///
    /// [`Reading::labelled_tree`]: crate::Reading::labelled_tree
    pub label: Option<String>,
    /// The position before the first token.
    pub start: usize,
    /// The position after the last token.
    pub end: usize,
    /// A lexical entry has none.
    pub daughters: Vec<Tree>,
    /// The tokens, if there are no daughters.
    pub text: String,
    pub(crate) source: Source,
    pub(crate) edge: EdgeId,
    /// Tells the parse that the edge is in from all others.
    pub(crate) parse: u64,
}

impl Tree {
    fn write(&self, f: &mut fmt::Formatter<'_>, next_id: &mut usize) -> fmt::Result {
        *next_id += 1;
        write!(f, "({next_id} {} 0 {} {}", symbol(&self.name), self.start, self.end)?;
        for daughter in &self.daughters {
            f.write_str(" ")?;
            daughter.write(f, next_id)?;
        }
        if self.daughters.is_empty() {
            write!(f, " ({})", quote(&self.text, '"'))?;
        }
        f.write_str(")")
    }
}

/// UDF has no quoted names, so the characters that would end one become `_`.
pub(crate) fn symbol(name: &str) -> String {
    name.replace(|c: char| c.is_whitespace() || "()\"".contains(c), "_")
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, &mut 0)
    }
}

/// A tree whose nodes' ids count from `first_id`.
pub(crate) struct Numbered<'t> {
    pub tree: &'t Tree,
    pub first_id: usize,
}

impl fmt::Display for Numbered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.write(f, &mut (self.first_id - 1))
    }
}
