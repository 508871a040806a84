//! Spells out a tree: inflects its words, and joins them into text.

use tfs_runtime::internal::{Backend, Cell, Engine, decomposed};

use super::lookup::Constructions;
use crate::block::BlockValue;
use crate::forest::{Forest, Source, TreeNode};
use crate::indexes::{EdgeId, Id, RuleId, Vertex};
use crate::limits::{Error, MAX_DAUGHTERS};
use crate::tables::{Lexicalized, ParserTables};
use crate::tokens::{ItemLattice, LatticeRules};
use crate::tree::Tree;
use crate::workspace::Workspace;

/// A word of a tree, with all its lexical rules.
pub struct Word {
    pub edge: EdgeId,
    /// Its inflected spelling, with spaces between the parts of a multi-word entry.
    pub form: String,
}

pub struct Speller<'a, G> {
    pub workspace: &'a Workspace<G>,
    pub forest: &'a Forest,
    pub constructions: &'a Constructions,
    pub words: Vec<Word>,
}

impl<G: Lexicalized> Speller<'_, G> {
    /// The tree that starts with the next of some nodes in preorder, unless one of its words cannot be inflected.
    pub fn tree(&mut self, nodes: &mut std::slice::Iter<TreeNode>) -> Option<Tree> {
        self.subtree(nodes, &mut Vec::new(), None)
    }

    /// `above` has the lexical rules right above the node, the highest of which gave the edge `word`.
    fn subtree(
        &mut self,
        nodes: &mut std::slice::Iter<TreeNode>,
        above: &mut Vec<RuleId>,
        word: Option<EdgeId>,
    ) -> Option<Tree> {
        let &TreeNode { edge, source, daughters } = nodes.next()?;
        let ParserTables { rules, lexicon, .. } = self.workspace.tables();
        let start = self.words.len();
        let (name, text, daughters) = match (source, source.rule()) {
            (Source::Lexeme(lexeme), _) => {
                let form = self.inflected(edge, std::mem::take(above))?;
                self.words.push(Word { edge: word.unwrap_or(edge), form: form.clone() });
                (lexicon.names.get(self.constructions.lexemes.all[lexeme.index()].entry.0), form, Vec::new())
            }
            (_, rule) => {
                let is_lexical = rules[rule?].lexical;
                above.extend(rule.filter(|_| is_lexical));
                let daughters = (0..daughters).map(|_| self.subtree(nodes, above, word.or(is_lexical.then_some(edge))));
                (&*rules[rule?].name, String::new(), daughters.collect::<Option<_>>()?)
            }
        };
        let name = name.to_owned();
        let end = self.words.len();
        Some(Tree { name, label: None, start, end, characters: 0..0, daughters, text, source, edge, parse: 0 })
    }

    fn inflected(&self, entry: EdgeId, rules: Vec<RuleId>) -> Option<String> {
        let tables = self.workspace.tables();
        let mut parts = spelling(&self.workspace.engine, tables, self.forest.block(entry), self.forest.base);
        for rule in rules.into_iter().rev().filter(|&rule| tables.rules[rule].affixing) {
            let part = if tables.morphology.is_prefix(rule) { parts.first_mut() } else { parts.last_mut() }?;
            *part = tables.morphology.inflect(rule, part)?;
        }
        Some(parts.join(" "))
    }
}

/// The strings at a structure's `orth-path`.
pub fn spelling<B: Backend>(engine: &Engine<B>, tables: &ParserTables, block: &[Cell], base: u32) -> Vec<String> {
    let signature = engine.signature();
    let layout = &tables.lexicon.layout;
    let text = |value: BlockValue| engine.strings.text(signature, value.ty()).map(str::to_owned);
    let Some(orth) = layout.orth.as_ref().and_then(|path| BlockValue::root(signature, block, base).at(path)) else {
        return Vec::new();
    };
    let Some(lists) = layout.lists.as_ref().filter(|_| text(orth).is_none()) else { return Vec::from_iter(text(orth)) };
    let list = signature.features.find("LIST").and_then(|list| orth.get(list)).unwrap_or(orth);
    let conses = std::iter::successors(Some(list), |list| list.get(lists.rest)).take(MAX_DAUGHTERS);
    conses.filter_map(|cons| text(cons.get(lists.first)?)).collect()
}

/// The text that the grammar's post-generation mapping makes of some words.
pub fn mapped_text<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &Forest,
    rules: &LatticeRules,
    words: &[Word],
) -> Result<String, Error> {
    let mut lattice = ItemLattice::new(Vertex::new(words.len()));
    for (position, word) in words.iter().enumerate() {
        lattice.add(Vertex::new(position), Vertex::new(position + 1), forest.block(word.edge));
    }
    rules.apply(workspace, &mut lattice)?;
    // Where the rules have left several paths, the oldest items are taken.
    let leaving = |vertex| lattice.remaining().map(|(_, item)| item).find(|item| item.start == vertex);
    let path = std::iter::successors(leaving(Vertex(0)), |item| leaving(item.end)).take(lattice.items().len());
    let parts = path.flat_map(|item| spelling(&workspace.engine, workspace.tables(), &item.structure, forest.base));
    Ok(Vec::from_iter(parts).join(" "))
}

/// The text in a grammar without such rules. It starts with a capital, and has no space after a hyphen or before a
/// clitic such as `'s`.
pub fn plain_text(words: &[Word]) -> String {
    let mut text = String::new();
    for part in words.iter().flat_map(|word| word.form.split(' ')) {
        let is_clitic = part.strip_prefix('\'').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        if !text.is_empty() && !text.ends_with('-') && !is_clitic {
            text.push(' ');
        }
        text.push_str(&part.replace('_', " "));
    }
    if let Some((start, first)) = text.char_indices().find(|(_, c)| c.is_alphanumeric()) {
        text.replace_range(start..start + first.len_utf8(), &first.to_uppercase().to_string());
    }
    text
}

/// The text with the accents of some `letters`, and of their capitals, as characters of their own.
pub fn decompose(text: String, letters: &str) -> String {
    if letters.is_empty() {
        return text;
    }
    let is_decomposed = |letter: char| letters.contains(letter) || letter.to_lowercase().all(|it| letters.contains(it));
    text.chars().map(|letter| if is_decomposed(letter) { decomposed(letter) } else { letter.into() }).collect()
}
