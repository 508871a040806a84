//! Rewrites a derivation as ACE has it: with scores, with names as the grammar spells them, and on request with types.

use std::collections::HashMap;
use std::fmt::Write;

use tfs_parser::Lexicalized;
use tfs_parser::internal::ParserTables;
use tfs_runtime::internal::Signature;

/// The nodes whose names are followed by `@` and a type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, clap::ValueEnum)]
pub enum Udx {
    /// Lexical entries.
    Entries,
    /// Rules too.
    All,
}

/// How the derivations of one grammar are written.
pub struct Dialect<'g> {
    tables: &'g ParserTables,
    signature: &'g Signature,
    spellings: HashMap<String, &'g str>,
    rule_types: HashMap<&'g str, u32>,
    has_root: bool,
    udx: Option<Udx>,
}

impl<'g> Dialect<'g> {
    /// With `has_root`, a derivation stays below the name of its root.
    pub fn new(grammar: &'g impl Lexicalized, has_root: bool, udx: Option<Udx>) -> Self {
        let tables = grammar.tables();
        Dialect {
            tables,
            signature: grammar.signature(),
            spellings: tables.spellings.iter().map(|name| (name.to_lowercase(), name)).collect(),
            rule_types: tables.rules.iter().map(|rule| (rule.name.as_str(), rule.ty)).collect(),
            has_root,
            udx,
        }
    }

    /// `udf` is as the parser writes it, and `scores` are those of its first nodes in preorder.
    pub fn rewrite(&self, udf: &str, scores: &[f64]) -> String {
        let Some((root, below)) = split_root(udf) else { return self.rewrite_nodes(udf, scores) };
        let below = self.rewrite_nodes(below, scores);
        if self.has_root { format!("({} {below})", self.spelling(root)) } else { below }
    }

    fn rewrite_nodes(&self, mut rest: &str, scores: &[f64]) -> String {
        let mut text = String::with_capacity(rest.len() + 16 * scores.len());
        let mut scores = scores.iter().copied();
        while let Some([id, name, _, start, end, below]) = split_node(rest) {
            let is_entry = below.starts_with("(\"");
            text.extend([id, " ", self.spelling(name)]);
            if let Some(ty) = self.shown_type(name, is_entry) {
                text.extend(["@", self.signature.types.get(ty)]);
            }
            let (leaf, next) = below.split_at(if is_entry { next_node(below) } else { 0 });
            _ = write!(text, " {:.6} {start} {end} {leaf}", scores.next().unwrap_or(0.0));
            rest = next;
        }
        text
    }

    fn spelling<'a>(&'a self, name: &'a str) -> &'a str {
        self.spellings.get(name).copied().unwrap_or(name)
    }

    fn shown_type(&self, name: &str, is_entry: bool) -> Option<u32> {
        let lexicon = &self.tables.lexicon;
        match self.udx? {
            _ if is_entry => lexicon.names.find(name).map(|entry| lexicon.types.get(entry)),
            Udx::All => self.rule_types.get(name).copied(),
            Udx::Entries => None,
        }
    }
}

/// The name and the node of `(root (…))`.
fn split_root(udf: &str) -> Option<(&str, &str)> {
    udf.strip_prefix('(')?.strip_suffix(')')?.split_once(' ').filter(|(_, below)| below.starts_with('('))
}

/// The five words that open a node, and all that follows them.
fn split_node(udf: &str) -> Option<[&str; 6]> {
    Vec::from_iter(udf.splitn(6, ' ')).try_into().ok()
}

/// Where the next node opens, or else where the text ends. The text starts with a leaf.
fn next_node(udf: &str) -> usize {
    let mut bytes = udf.bytes().enumerate().skip(1);
    let mut is_in_string = false;
    while let Some((position, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' => is_in_string = !is_in_string,
            b'(' if !is_in_string => return position,
            _ => {}
        }
    }
    udf.len()
}
