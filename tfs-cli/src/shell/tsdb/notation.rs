//! The small notations of a profile: Lisp strings, YY tokens and labelled trees.

use std::fmt::Write;

use tfs_parser::Tree;
use tfs_parser::internal::Lattice;

/// A Lisp string.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::with_capacity(text.len() + text.len() / 8 + 2);
    quoted.push('"');
    let mut copied = 0;
    for (position, _) in text.bytes().enumerate().filter(|(_, byte)| matches!(byte, b'"' | b'\\')) {
        quoted.extend([&text[copied..position], "\\"]);
        copied = position;
    }
    quoted + &text[copied..] + "\""
}

pub fn yy(lattice: &Lattice) -> String {
    let mut text = String::new();
    for token in lattice.tokens.iter() {
        let [from, to] = token.span();
        let form = quoted(&token.form);
        _ = write!(text, "({}, {}, {}, <{from}:{to}>, 1, {form}, 0, \"null\"", token.id, token.start.0, token.end.0);
        text.extend((!token.tags.is_empty()).then_some(','));
        for tag in &token.tags {
            _ = write!(text, " {} {}", quoted(&tag.name), tag.probability);
        }
        text.push_str(") ");
    }
    text.pop();
    text
}

/// As in `("S" ("NP" ("it")) ("VP" ("rains")))`.
pub fn labelled_tree(tree: &Tree) -> String {
    let below = if tree.daughters.is_empty() {
        format!("({})", quoted(&tree.text))
    } else {
        Vec::from_iter(tree.daughters.iter().map(labelled_tree)).join(" ")
    };
    format!("({} {below})", quoted(tree.label.as_deref().unwrap_or("?")))
}
