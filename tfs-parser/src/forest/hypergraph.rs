//! An acyclic forest as the model sees it.
//!
//! A feature names the labels of a node's daughters, and a packed edge may have derivations with several. So an edge is
//! split into a *node* for each label, and a derivation into a *decomposition* for each choice of its daughters' nodes.

use std::ops::Range;

use super::edges::{DerivationId, Descent, Forest, Source};
use crate::indexes::{EdgeId, Id, IndexVec, LexemeId, id};
use crate::lexical::Lexemes;
use crate::model::{Label, LocalTree, Model};
use crate::tables::ParserTables;
use crate::tokens::Lattice;

id! {
    pub struct NodeId;
}

id! {
    pub struct DecompositionId;
}

#[derive(Clone, Debug)]
pub struct Node {
    pub edge: EdgeId,
    pub label: Label,
    decompositions: Range<u32>,
}

#[derive(Clone, Debug)]
pub struct Decomposition {
    pub derivation: DerivationId,
    /// There is none if no feature has it.
    pub local_tree: Option<LocalTree>,
    daughters: Range<u32>,
}

#[derive(Default, Debug)]
pub struct Hypergraph {
    pub nodes: IndexVec<NodeId, Node>,
    pub decompositions: IndexVec<DecompositionId, Decomposition>,
    daughters: Vec<NodeId>,
    /// The nodes of each edge. One that has no tree has none.
    of_edges: IndexVec<EdgeId, Range<u32>>,
}

/// What the labels of a sentence's derivations come from.
#[derive(Clone, Copy)]
pub struct Labelling<'t, 'a> {
    pub tables: &'t ParserTables,
    pub lattice: &'a Lattice,
    pub lexemes: &'a Lexemes,
}

impl Labelling<'_, '_> {
    /// A rule is labelled by its name, and an entry by its lexical type.
    pub fn label(&self, source: Source) -> Label {
        let Some(model) = &self.tables.model else { return Label::UNKNOWN };
        let entry = match source {
            Source::Rule(rule) | Source::Specialized(rule, _) => return model.rule_labels[rule],
            Source::Lexeme(lexeme) => self.lexemes.all[lexeme.index()].entry,
            Source::Empty(entry) => entry,
        };
        let types = &self.tables.lexicon.types;
        match (entry.0 < types.len()).then(|| types.get(entry.0)) {
            Some(ty) if ty < model.type_labels.len() => Label(model.type_labels.get(ty)),
            _ => Label::UNKNOWN,
        }
    }

    /// The one daughter of an entry. Where no token mapping has decided on its case, it is in lower case.
    pub fn surface(&self, model: &Model, lexeme: LexemeId) -> Label {
        let tokens =
            Vec::from_iter(self.lexemes.all[lexeme.index()].tokens.iter().map(|&token| &self.lattice.tokens[token]));
        let text = format!("\"{}\"", Vec::from_iter(tokens.iter().map(|token| &*token.form)).join(" "));
        // A generated word has no tokens.
        let Some(first) = tokens.first() else { return Label::UNKNOWN };
        model.label(&if first.structure.is_empty() { text.to_lowercase() } else { text })
    }
}

impl Hypergraph {
    pub fn new(forest: &Forest, descent: &Descent, labelling: Labelling) -> Hypergraph {
        let mut graph = Hypergraph::default();
        graph.of_edges.reset(forest.edges.len(), 0..0);
        let mut derivations = Vec::new();
        let mut chosen = Vec::new();
        for &edge in &descent.edges {
            derivations.clear();
            derivations.extend(forest.derivations(edge).map(|it| (labelling.label(forest.source(it)), it)));
            derivations.sort_by_key(|&(label, _)| label);
            let first_node = graph.nodes.next_id();
            for alike in derivations.chunk_by(|a, b| a.0 == b.0) {
                let first = graph.decompositions.next_id();
                for &(label, derivation) in alike {
                    graph.decompose(forest, labelling, label, derivation, &mut chosen);
                }
                let decompositions = first.0..graph.decompositions.next_id().0;
                if !decompositions.is_empty() {
                    graph.nodes.push(Node { edge, label: alike[0].0, decompositions });
                }
            }
            graph.of_edges[edge] = first_node.0..graph.nodes.next_id().0;
        }
        graph
    }

    /// Adds a derivation with the chosen nodes, and each choice for the daughters that follow.
    fn decompose(
        &mut self,
        forest: &Forest,
        labelling: Labelling,
        label: Label,
        derivation: DerivationId,
        chosen: &mut Vec<NodeId>,
    ) {
        if let Some(&daughter) = forest.daughters(derivation).get(chosen.len()) {
            for node in self.nodes_of(daughter) {
                chosen.push(node);
                self.decompose(forest, labelling, label, derivation, chosen);
                chosen.pop();
            }
            return;
        }
        let local_tree = labelling.tables.model.as_ref().and_then(|model| match forest.source(derivation) {
            Source::Lexeme(lexeme) => model.local_tree([label, labelling.surface(model, lexeme)]),
            _ => model.local_tree([label].into_iter().chain(chosen.iter().map(|&node| self.nodes[node].label))),
        });
        let first = self.daughters.len() as u32;
        self.daughters.extend_from_slice(chosen);
        self.decompositions.push(Decomposition {
            derivation,
            local_tree,
            daughters: first..self.daughters.len() as u32,
        });
    }

    pub fn nodes_of(&self, edge: EdgeId) -> impl Iterator<Item = NodeId> + use<> {
        self.of_edges[edge].clone().map(NodeId)
    }

    #[inline]
    pub fn decompositions_of(&self, node: NodeId) -> impl Iterator<Item = DecompositionId> + use<> {
        self.nodes[node].decompositions.clone().map(DecompositionId)
    }

    #[inline]
    pub fn daughters(&self, decomposition: DecompositionId) -> &[NodeId] {
        let Range { start, end } = self.decompositions[decomposition].daughters;
        &self.daughters[start as usize..end as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.nodes)
            + size_of_val(&*self.decompositions)
            + size_of_val(&*self.daughters)
            + size_of_val(&*self.of_edges)
    }
}
