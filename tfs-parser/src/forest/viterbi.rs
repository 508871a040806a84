//! The best score that each node of a forest can have in each context, if every unification succeeds.

use rustc_hash::FxHashMap;

use super::hypergraph::{DecompositionId, Hypergraph, NodeId};
use crate::indexes::{IndexVec, id};
use crate::model::{Context, Model};

id! {
    pub struct ItemId;
}

/// A node in a context.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub node: NodeId,
    context: Context,
    pub best: f64,
}

#[derive(Debug)]
pub struct Viterbi<'m> {
    pub graph: Hypergraph,
    model: Option<&'m Model>,
    pub items: IndexVec<ItemId, Item>,
    known: FxHashMap<(NodeId, Context), ItemId>,
}

impl<'m> Viterbi<'m> {
    pub fn new(graph: Hypergraph, model: Option<&'m Model>) -> Self {
        Viterbi { graph, model, items: IndexVec::default(), known: FxHashMap::default() }
    }

    /// The item of a node at the top of a tree.
    pub fn top_item(&mut self, node: NodeId) -> ItemId {
        self.item(node, self.model.map_or(Context::EMPTY, Model::top_context))
    }

    /// The item of one of an item's daughters.
    pub fn daughter_item(&mut self, mother: ItemId, daughter: NodeId) -> ItemId {
        self.item(daughter, self.items[mother].context)
    }

    /// What the features of a decomposition itself add to an item's score.
    #[inline]
    pub fn local_score(&self, item: ItemId, decomposition: DecompositionId) -> f64 {
        let local_tree = self.graph.decompositions[decomposition].local_tree;
        self.model.zip(local_tree).map_or(0.0, |(model, tree)| model.score(self.items[item].context, tree))
    }

    fn item(&mut self, node: NodeId, above: Context) -> ItemId {
        let context = self.model.map_or(above, |model| model.descend(above, self.graph.nodes[node].label));
        if let Some(&item) = self.known.get(&(node, context)) {
            return item;
        }
        let item = self.items.push(Item { node, context, best: f64::NEG_INFINITY });
        self.known.insert((node, context), item);
        for decomposition in self.graph.decompositions_of(node) {
            let mut score = self.local_score(item, decomposition);
            for index in 0..self.graph.daughters(decomposition).len() {
                let daughter = self.item(self.graph.daughters(decomposition)[index], context);
                score += self.items[daughter].best;
            }
            self.items[item].best = self.items[item].best.max(score);
        }
        item
    }

    pub fn bytes(&self) -> usize {
        self.graph.bytes() + size_of_val(&*self.items) + self.known.capacity() * size_of::<(NodeId, Context, ItemId)>()
    }
}
