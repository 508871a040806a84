//! Writes a tree out, as a text and as a derivation.

use crate::forest::Source;
use crate::generator::realization::Realization;
use crate::indexes::{EdgeId, IndexVec, RuleId, id};
use crate::limits::{Budget, Error};
use crate::tokens::Splitter;
use crate::tree::Tree;

/// Punctuation that has no space before it, and that which has none after it.
const CLOSING: &str = ".,;:!?)]}";
const OPENING: &str = "([{";

id! {
    /// A node of the trees of one meaning, which share their parts.
    pub struct NodeId;
}

pub struct Node<'c> {
    /// The rule or the entry.
    pub name: &'c str,
    /// An entry's tokens.
    pub forms: &'c [String],
    pub daughters: Vec<NodeId>,
    /// How many tokens and how many levels the whole tree has.
    pub tokens: usize,
    pub depth: usize,
}

pub fn realize(
    nodes: &IndexVec<NodeId, Node>,
    root: NodeId,
    splitter: &Splitter,
    budget: &mut Budget,
) -> Result<Realization, Error> {
    let mut writer = TreeWriter { nodes, forms: Vec::new(), size: 0, budget };
    let derivation = writer.tree(root)?.to_string();
    Ok(Realization { text: join(&writer.forms, splitter, writer.budget)?, derivation, score: 0.0, mrs: None })
}

struct TreeWriter<'a, 'c> {
    nodes: &'a IndexVec<NodeId, Node<'c>>,
    /// The tokens so far.
    forms: Vec<&'c str>,
    /// The nodes so far. With empty categories, few tokens may have very many.
    size: usize,
    budget: &'a mut Budget,
}

impl TreeWriter<'_, '_> {
    fn tree(&mut self, node: NodeId) -> Result<Tree, Error> {
        self.size += 1;
        self.budget.check_size(self.size, self.size * size_of::<Tree>()).and_then(|()| self.budget.step())?;
        let Node { name, forms, daughters, .. } = &self.nodes[node];
        let start = self.forms.len();
        self.forms.extend(forms.iter().map(String::as_str));
        let mut below = Vec::new();
        for &daughter in daughters {
            below.push(self.tree(daughter)?);
        }
        // The tree is only written, so it needs no place in a parse.
        Ok(Tree {
            name: (*name).to_owned(),
            label: None,
            start,
            end: self.forms.len(),
            characters: 0..0,
            daughters: below,
            text: forms.join(" "),
            source: Source::Rule(RuleId(0)),
            edge: EdgeId(0),
            parse: u64::MAX,
        })
    }
}

/// The tokens with spaces between them. The grammar's punctuation goes without, if the text still has the same tokens.
fn join(forms: &[&str], splitter: &Splitter, budget: &Budget) -> Result<String, Error> {
    let is_among =
        |form: &str, marks: &str| form.len() == 1 && marks.contains(form) && splitter.punctuation.contains(form);
    let mut text = String::new();
    for (position, form) in forms.iter().enumerate() {
        if position > 0 && !is_among(form, CLOSING) && !is_among(forms[position - 1], OPENING) {
            text.push(' ');
        }
        text += form;
    }
    let spaced = forms.join(" ");
    let keeps_tokens = text == spaced || splitter.tokenize(&text, budget)?.iter().map(|token| &token.form).eq(forms);
    Ok(if keeps_tokens { text } else { spaced })
}
