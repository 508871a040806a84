//! Derivation trees, and DELPH-IN's notation for them.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;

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
    /// The characters of the input that it covers, counting from 0.
    pub characters: Range<usize>,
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
    /// Appends the tree in UDF, with the ids that follow `last_id`. `write_tokens` adds to the text of a leaf.
    pub(crate) fn write(&self, text: &mut String, last_id: &mut usize, write_tokens: &dyn Fn(&Tree, &mut String)) {
        *last_id += 1;
        write!(text, "({last_id} {} 0 {} {}", symbol(&self.name), self.start, self.end)
            .expect("a string takes any text");
        for daughter in &self.daughters {
            text.push(' ');
            daughter.write(text, last_id, write_tokens);
        }
        if self.daughters.is_empty() {
            text.extend([" (", &quote(&self.text, '"')]);
            write_tokens(self, text);
            text.push(')');
        }
        text.push(')');
    }
}

/// UDF has no quoted names, so the characters that would end one become `_`.
pub(crate) fn symbol(name: &str) -> Cow<'_, str> {
    let ends_name = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | '"');
    if name.contains(ends_name) { name.replace(ends_name, "_").into() } else { name.into() }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write(&mut text, &mut 0, &|_, _| {});
        f.write_str(&text)
    }
}
