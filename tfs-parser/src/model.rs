//! A maximum-entropy model of derivations. A tree's score is the sum of the weights of its features.
//!
//! A feature is a *local tree*, that is a node's label and its daughters' labels, below some ancestors. The chains of
//! ancestors form an automaton like Aho and Corasick's. Its state, a *context*, is the longest end of the way down to a
//! node that begins some feature, so ways that differ only in what the model ignores share their work.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Names, Signature, Words};

use crate::image::record;
use crate::indexes::{Id, IndexVec, RuleId, id};

id! {
    /// The name of a rule or a lexical type, a word in quotes, or `^`.
    pub struct Label;
}

id! {
    pub struct Context;
}

id! {
    /// A node's label, and those of its daughters so far.
    pub struct LocalTree;
}

impl Label {
    /// Stands for every label that no feature has.
    pub const UNKNOWN: Label = Label(u32::MAX - 1);
}

impl Context {
    pub const EMPTY: Context = Context(0);
}

record! {
    /// A hash table from pairs of numbers to numbers, which is read where it lies.
    pub struct PairTable {
        /// Three words for each bucket. At most half of them are taken, and their number is a power of two.
        pub buckets: Words,
    }
}

const VACANT: u32 = u32::MAX;

impl PairTable {
    fn new(entries: &FxHashMap<[u32; 2], u32>) -> PairTable {
        let size = (2 * entries.len() + 1).next_power_of_two();
        let mut table = PairTable { buckets: std::iter::repeat_n(VACANT, 3 * size).collect() };
        let mut entries = Vec::from_iter(entries);
        entries.sort_unstable();
        for (&key, &value) in entries {
            let (start, _) = table.bucket_of(key);
            for (place, word) in (start..).zip([key[0], key[1], value]) {
                table.buckets.set(place, word);
            }
        }
        table
    }

    /// Where the bucket starts that has a key or would get it, and the value there.
    #[inline]
    fn bucket_of(&self, key: [u32; 2]) -> (u32, Option<u32>) {
        let mask = self.buckets.len() / 3 - 1;
        let hash = (u64::from(key[0]) << 32 | u64::from(key[1])).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut bucket = (hash >> 36) as u32 & mask;
        loop {
            match self.buckets.record(3 * bucket) {
                [VACANT, _, _] => return (3 * bucket, None),
                [first, second, value] if [first, second] == key => return (3 * bucket, Some(value)),
                _ => bucket = (bucket + 1) & mask,
            }
        }
    }

    #[inline]
    fn get(&self, first: u32, second: u32) -> Option<u32> {
        self.bucket_of([first, second]).1
    }
}

record! {
    pub struct Model {
        pub labels: Names,
        pub rule_labels: IndexVec<RuleId, Label>,
        pub type_labels: Words,
        /// From a context and a label to the context that is one label longer.
        pub longer_contexts: PairTable,
        /// For each context, the longest of its proper ends that is a context too.
        pub shorter_contexts: Words,
        /// From a local tree and a label to the local tree with that label added. The empty one is 0.
        pub local_trees: PairTable,
        /// From a context, which ends in a node, and that node's local tree to the bits of a weight.
        pub weights: PairTable,
    }
}

impl Model {
    pub fn label(&self, name: &str) -> Label {
        self.labels.find(name).map_or(Label::UNKNOWN, Label)
    }

    /// The context above the top node of a tree.
    pub fn top_context(&self) -> Context {
        self.descend(Context::EMPTY, self.label("^"))
    }

    /// The context of a node, from that of its mother.
    #[inline]
    pub fn descend(&self, context: Context, label: Label) -> Context {
        let longer =
            self.ends(context).chain([Context::EMPTY]).find_map(|end| self.longer_contexts.get(end.0, label.0));
        longer.map_or(Context::EMPTY, Context)
    }

    /// A node's label with its daughters' labels, unless no feature begins with those.
    #[inline]
    pub fn local_tree(&self, labels: impl IntoIterator<Item = Label>) -> Option<LocalTree> {
        labels.into_iter().try_fold(0, |tree, label| self.local_trees.get(tree, label.0)).map(LocalTree)
    }

    /// The sum of the weights of a local tree below each number of the ancestors that its node's context has.
    #[inline]
    pub fn score(&self, context: Context, tree: LocalTree) -> f64 {
        let weights = self.ends(context).filter_map(|end| self.weights.get(end.0, tree.0));
        weights.fold(0.0, |sum, bits| sum + f64::from(f32::from_bits(bits)))
    }

    /// A context and its ends that are contexts, without the empty one.
    #[inline]
    fn ends(&self, context: Context) -> impl Iterator<Item = Context> + '_ {
        let shorter = |context: &Context| Some(Context(self.shorter_contexts.get(context.0)));
        std::iter::successors(Some(context), shorter).take_while(|&context| context != Context::EMPTY)
    }
}

/// Gathers the features of a model.
#[derive(Default, Debug)]
pub struct ModelBuilder {
    labels: FxHashMap<String, u32>,
    longer_contexts: FxHashMap<[u32; 2], u32>,
    local_trees: FxHashMap<[u32; 2], u32>,
    weights: FxHashMap<[u32; 2], u32>,
}

impl ModelBuilder {
    /// Adds a feature: its ancestors from the top down, its node and its daughters. It replaces an equal one.
    pub fn add(&mut self, labels: &[String], ancestors: usize, weight: f32) {
        let number = |label: &String| {
            let next = self.labels.len() as u32;
            self.labels.get(label).copied().unwrap_or_else(|| *self.labels.entry(label.clone()).or_insert(next))
        };
        let labels = Vec::from_iter(labels.iter().map(number));
        let context = add_to_trie(&mut self.longer_contexts, &labels[..=ancestors]);
        let tree = add_to_trie(&mut self.local_trees, &labels[ancestors..]);
        self.weights.insert([context, tree], weight.to_bits());
    }

    pub fn finish<'r>(&self, rules: impl Iterator<Item = &'r str>, signature: &Signature) -> Model {
        let mut labels = Vec::from_iter(&self.labels);
        labels.sort_unstable_by_key(|&(_, number)| number);
        let mut model = Model {
            labels: labels.into_iter().map(|(name, _)| name).collect(),
            longer_contexts: PairTable::new(&self.longer_contexts),
            shorter_contexts: std::iter::repeat_n(0, self.longer_contexts.len() + 1).collect(),
            local_trees: PairTable::new(&self.local_trees),
            weights: PairTable::new(&self.weights),
            ..Model::default()
        };
        model.rule_labels = rules.map(|rule| model.label(rule)).collect();
        model.type_labels = signature.types.iter().map(|ty| model.label(ty).0).collect();
        self.link_contexts(&mut model);
        model
    }

    /// Finds each context's longest proper end, which needs those of all shorter contexts.
    fn link_contexts(&self, model: &mut Model) {
        let mut steps = Vec::from_iter(
            self.longer_contexts.iter().map(|(&[from, label], &to)| (Context(to), Context(from), Label(label))),
        );
        steps.sort_unstable();
        let mut lengths = vec![0; steps.len() + 1];
        for &(context, prefix, _) in &steps {
            lengths[context.index()] = lengths[prefix.index()] + 1;
        }
        steps.sort_by_key(|(context, ..)| lengths[context.index()]);
        for (context, prefix, label) in steps.into_iter().filter(|&(_, prefix, _)| prefix != Context::EMPTY) {
            let end = model.descend(Context(model.shorter_contexts.get(prefix.0)), label);
            model.shorter_contexts.set(context.0, end.0);
        }
    }
}

/// Returns the node of a sequence. The root is 0, and each node has a higher number than its parent.
fn add_to_trie(trie: &mut FxHashMap<[u32; 2], u32>, labels: &[u32]) -> u32 {
    labels.iter().fold(0, |node, &label| {
        let next = trie.len() as u32 + 1;
        *trie.entry([node, label]).or_insert(next)
    })
}
