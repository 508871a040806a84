//! Unification by Definition A.17, as an equivalence relation on nodes, followed by `fill` until nothing changes.

use std::collections::{BTreeMap, BTreeSet};

use super::signature::type_name;
use super::{Signature, Term};

/// A structure that grows past this is taken to be infinite.
pub const MAX_NODES: usize = 500;

#[derive(Clone, Default)]
struct Node {
    merged_into: Option<usize>,
    ty: usize,
    arcs: BTreeMap<usize, usize>,
    /// The type that the node was last filled for.
    filled: usize,
}

#[derive(Clone)]
pub struct Graph<'s> {
    signature: &'s Signature,
    nodes: Vec<Node>,
}

impl<'s> Graph<'s> {
    pub fn new(signature: &'s Signature) -> Self {
        Graph { signature, nodes: Vec::new() }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn type_of(&self, node: usize) -> usize {
        self.nodes[self.find(node)].ty
    }

    /// Whether two nodes are the same, or have the same extensional type and values that are one, given that the
    /// `assumed` pairs are.
    pub fn are_one(&self, a: usize, b: usize, extensional: &[usize], assumed: &[[usize; 2]]) -> bool {
        let pair = [a, b].map(|node| self.find(node));
        let [ours, theirs] = pair.map(|node| &self.nodes[node]);
        let deeper = [assumed, &[pair]].concat();
        let values_are_one =
            || ours.arcs.iter().all(|(f, &own)| self.are_one(own, theirs.arcs[f], extensional, &deeper));
        pair[0] == pair[1]
            || assumed.contains(&pair)
            || ours.ty == theirs.ty && extensional.contains(&ours.ty) && values_are_one()
    }

    pub fn text(&self, roots: &[usize]) -> String {
        let mut references = vec![0; self.nodes.len()];
        roots.iter().for_each(|&root| self.count_references(root, &mut references));
        self.write(roots.iter().copied(), &references, &mut Vec::new())
    }

    pub fn add(&mut self) -> usize {
        self.nodes.push(Node::default());
        self.nodes.len() - 1
    }

    fn find(&self, node: usize) -> usize {
        self.nodes[node].merged_into.map_or(node, |other| self.find(other))
    }

    fn narrow(&mut self, node: usize, ty: usize) -> Option<()> {
        let node = self.find(node);
        self.nodes[node].ty = self.signature.join(self.nodes[node].ty, ty)?;
        Some(())
    }

    fn value(&mut self, node: usize, feature: usize) -> usize {
        let node = self.find(node);
        self.nodes[node].arcs.get(&feature).copied().unwrap_or_else(|| {
            let value = self.add();
            self.nodes[node].arcs.insert(feature, value);
            value
        })
    }

    fn merge(&mut self, a: usize, b: usize) -> Option<()> {
        let (a, b) = (self.find(a), self.find(b));
        let (old, new) = (a.min(b), a.max(b));
        if old != new {
            let merged = std::mem::replace(&mut self.nodes[new], Node { merged_into: Some(old), ..Node::default() });
            self.narrow(old, merged.ty)?;
            for (feature, value) in merged.arcs {
                let old = self.find(old);
                let own = *self.nodes[old].arcs.entry(feature).or_insert(value);
                self.merge(own, value)?;
            }
        }
        Some(())
    }

    pub fn satisfy(&mut self, node: usize, term: &Term, tags: &mut BTreeMap<usize, usize>) -> Option<()> {
        let pairs: Vec<(usize, &Term)> = match term {
            Term::Type(ty, arguments) => {
                self.narrow(node, *ty)?;
                self.signature.appropriate[*ty].keys().copied().zip(arguments).collect()
            }
            Term::Tag(tag, term) => {
                self.merge(node, *tags.entry(*tag).or_insert(node))?;
                return self.satisfy(node, term, tags);
            }
            Term::Features(pairs) => pairs.iter().map(|(feature, value)| (*feature, value)).collect(),
            Term::Or(_) => unreachable!("terms are expanded first"),
        };
        pairs.into_iter().try_for_each(|(feature, term)| {
            let value = self.value(node, feature);
            self.satisfy(value, term, tags)
        })
    }

    /// Makes every node totally well-typed and satisfy its constraints, or stops at `MAX_NODES`.
    pub fn fill(&mut self) -> Option<()> {
        let signature = self.signature;
        while let Some(node) =
            self.nodes.iter().position(|node| node.filled != node.ty).filter(|_| self.nodes.len() <= MAX_NODES)
        {
            let ty = self.nodes[node].ty;
            self.nodes[node].filled = ty;
            for (&feature, &appropriate) in &signature.appropriate[ty] {
                let value = self.value(node, feature);
                self.narrow(value, appropriate)?;
            }
            for (_, constraint) in signature.constraints.iter().filter(|(owner, _)| signature.subsumes(*owner, ty)) {
                self.satisfy(node, constraint, &mut BTreeMap::new())?;
            }
        }
        Some(())
    }

    fn count_references(&self, node: usize, references: &mut [usize]) {
        let node = self.find(node);
        references[node] += 1;
        if references[node] == 1 {
            self.nodes[node].arcs.values().for_each(|&value| self.count_references(value, references));
        }
    }

    fn write(&self, nodes: impl Iterator<Item = usize>, references: &[usize], tags: &mut Vec<usize>) -> String {
        let write = |node| {
            let node = self.find(node);
            if let Some(tag) = tags.iter().position(|&tagged| tagged == node) {
                return format!("[{}]", tag + 1);
            }
            tags.extend((references[node] > 1).then_some(node));
            let tag = if references[node] > 1 { format!("[{}]", tags.len()) } else { String::new() };
            let arguments = self.write(self.nodes[node].arcs.clone().into_values(), references, tags);
            tag + &type_name(self.nodes[node].ty)
                + &if arguments.is_empty() { arguments } else { format!("({arguments})") }
        };
        nodes.map(write).collect::<Vec<_>>().join(",")
    }
}

/// Unifies some multi-rooted terms root by root, for every choice of disjuncts (Definition A.28). Returns the distinct
/// results in order, each from the root `first` on, or `None` if one is infinite.
pub fn results(signature: &Signature, operands: &[&[Term]], first: usize) -> Option<Vec<String>> {
    let mut found = BTreeSet::new();
    for choice in Term::expand(&operands.concat()) {
        let mut graph = Graph::new(signature);
        let roots: Vec<_> = (0..operands.iter().map(|terms| terms.len()).max()?).map(|_| graph.add()).collect();
        let mut chosen = choice.iter();
        let unified = operands.iter().try_for_each(|terms| {
            let mut tags = BTreeMap::new();
            roots[..terms.len()].iter().try_for_each(|&root| graph.satisfy(root, chosen.next()?, &mut tags))
        });
        if unified.and_then(|()| graph.fill()).is_some() {
            (graph.nodes.len() <= MAX_NODES).then_some(())?;
            found.insert(graph.text(&roots[first..]));
        }
    }
    Some(found.into_iter().collect())
}
