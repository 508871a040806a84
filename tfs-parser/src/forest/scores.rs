//! What the model says beyond the order of readings: the score of each node, and how probable a reading is.

use rustc_hash::FxHashMap;

use super::edges::{Forest, Source, TreeNode};
use super::hypergraph::{Hypergraph, Labelling};
use super::roots::Top;
use super::viterbi::{ItemId, Viterbi};
use crate::model::{Context, Label, Model};

/// The score of each subtree below its ancestors. The nodes and the scores are in preorder.
pub fn node_scores(labelling: Labelling, tree: &[TreeNode]) -> Vec<f64> {
    let Some(model) = &labelling.tables.model else { return vec![0.0; tree.len()] };
    let mut scorer = Scorer { model, labelling, tree, scores: Vec::with_capacity(tree.len()) };
    scorer.score_next(model.top_context());
    scorer.scores
}

struct Scorer<'a> {
    model: &'a Model,
    labelling: Labelling<'a, 'a>,
    tree: &'a [TreeNode],
    scores: Vec<f64>,
}

impl Scorer<'_> {
    /// Scores the first subtree that has no score yet, and returns its label and its score.
    fn score_next(&mut self, above: Context) -> (Label, f64) {
        let position = self.scores.len();
        let TreeNode { source, daughters, .. } = self.tree[position];
        let label = self.labelling.label(source);
        let context = self.model.descend(above, label);
        let mut labels = vec![label];
        self.scores.push(0.0);
        for _ in 0..daughters {
            let (label, score) = self.score_next(context);
            labels.push(label);
            self.scores[position] += score;
        }
        if let Source::Lexeme(lexeme) = source {
            labels.push(self.labelling.surface(self.model, lexeme));
        }
        self.scores[position] += self.model.local_tree(labels).map_or(0.0, |tree| self.model.score(context, tree));
        (label, self.scores[position])
    }
}

/// The logarithm of the sum of `exp(score)` over all trees below `tops`, by the inside algorithm. In a packed forest
/// that includes the trees that would fail to unify. A forest with a cycle has no such sum.
pub fn log_partition(forest: &Forest, tops: &[Top], labelling: Labelling) -> Option<f64> {
    let descent = forest.below(tops.iter().map(|top| top.edge));
    if !descent.cyclic_spans.is_empty() {
        return None;
    }
    let viterbi = Viterbi::new(Hypergraph::new(forest, &descent, labelling), labelling.tables.model.as_ref());
    let mut inside = Inside { viterbi, known: FxHashMap::default() };
    let mut sum = f64::NEG_INFINITY;
    for top in tops {
        for node in inside.viterbi.graph.nodes_of(top.edge) {
            let item = inside.viterbi.top_item(node);
            sum = log_add(sum, inside.of(item));
        }
    }
    Some(sum)
}

struct Inside<'m> {
    viterbi: Viterbi<'m>,
    known: FxHashMap<ItemId, f64>,
}

impl Inside<'_> {
    fn of(&mut self, item: ItemId) -> f64 {
        if let Some(&known) = self.known.get(&item) {
            return known;
        }
        let mut sum = f64::NEG_INFINITY;
        for decomposition in self.viterbi.graph.decompositions_of(self.viterbi.items[item].node) {
            let mut score = self.viterbi.local_score(item, decomposition);
            for index in 0..self.viterbi.graph.daughters(decomposition).len() {
                let daughter = self.viterbi.daughter_item(item, self.viterbi.graph.daughters(decomposition)[index]);
                score += self.of(daughter);
            }
            sum = log_add(sum, score);
        }
        self.known.insert(item, sum);
        sum
    }
}

/// `ln(exp(a) + exp(b))`, without overflow. One of the two must be finite.
pub fn log_add(a: f64, b: f64) -> f64 {
    a.max(b) + (-(a - b).abs()).exp().ln_1p()
}
