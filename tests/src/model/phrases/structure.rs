//! Feature structures as the LKB and ACE have them: every constraint is spelled out, and a deleted feature is absent.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::Description;
use super::types::{Hierarchy, TOP};

#[derive(Clone)]
struct Node {
    merged_into: Option<usize>,
    ty: &'static str,
    arcs: BTreeMap<Rc<str>, usize>,
}

/// Its root is node 0.
#[derive(Clone, Default)]
pub struct Structure(Vec<Node>);

/// A hierarchy, with the most general structure of each type.
pub struct Theory {
    pub hierarchy: Hierarchy,
    constraints: HashMap<&'static str, Structure>,
}

impl Theory {
    /// There is none if a type is inconsistent or cyclic.
    pub fn new(hierarchy: Hierarchy) -> Option<Theory> {
        let mut theory = Theory { hierarchy, constraints: HashMap::new() };
        for index in 0..theory.hierarchy.types.len() {
            let ty = &theory.hierarchy.types[index];
            let mut structure = Structure::default();
            structure.add(ty.name);
            for parent in ty.parents.iter().filter(|&&parent| parent != TOP) {
                structure.constrain(&theory, 0, parent)?;
            }
            structure.describe(&theory, &ty.constraint)?;
            theory.constraints.insert(ty.name, structure.extract(0)?);
        }
        Some(theory)
    }

    /// The most general structure that satisfies a description, if there is an acyclic one.
    pub fn build(&self, description: &Description) -> Option<Structure> {
        let mut structure = Structure::default();
        structure.add(TOP);
        structure.describe(self, description)?;
        structure.extract(0)
    }
}

impl Structure {
    fn add(&mut self, ty: &'static str) -> usize {
        self.0.push(Node { merged_into: None, ty, arcs: BTreeMap::new() });
        self.0.len() - 1
    }

    fn find(&self, node: usize) -> usize {
        self.0[node].merged_into.map_or(node, |other| self.find(other))
    }

    pub fn get(&self, node: usize, feature: &str) -> Option<usize> {
        self.0[self.find(node)].arcs.get(feature).copied()
    }

    /// Unifies a node with a copy of another structure.
    pub fn unify_with(&mut self, theory: &Theory, node: usize, other: &Structure) -> Option<()> {
        let base = self.0.len();
        self.0.extend(other.0.iter().cloned());
        for target in self.0[base..].iter_mut().flat_map(|node| node.arcs.values_mut()) {
            *target += base;
        }
        self.unify(theory, node, base)
    }

    fn constrain(&mut self, theory: &Theory, node: usize, ty: &'static str) -> Option<()> {
        if let Some(constraint) = theory.constraints.get(ty) {
            return self.unify_with(theory, node, constraint);
        }
        let atom = self.add(ty);
        self.unify(theory, node, atom)
    }

    /// A constraint comes in only where the result has a type that neither side had.
    fn unify(&mut self, theory: &Theory, a: usize, b: usize) -> Option<()> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Some(());
        }
        let types = [self.0[a].ty, self.0[b].ty];
        let joined = theory.hierarchy.join(types[0], types[1])?;
        self.0[a].ty = joined;
        self.0[b].merged_into = Some(a);
        for (feature, value) in std::mem::take(&mut self.0[b].arcs) {
            let a = self.find(a);
            let own = *self.0[a].arcs.entry(feature).or_insert(value);
            self.unify(theory, own, value)?;
        }
        if types.contains(&joined) { Some(()) } else { self.constrain(theory, a, joined) }
    }

    fn describe(&mut self, theory: &Theory, description: &Description) -> Option<()> {
        let mut tags = HashMap::new();
        for (path, value) in description {
            let mut node = 0;
            for feature in path.split('.').filter(|feature| !feature.is_empty()) {
                self.constrain(theory, node, theory.hierarchy.introducer(feature))?;
                let (parent, blank) = (self.find(node), self.add(TOP));
                node = *self.0[parent].arcs.entry(feature.into()).or_insert(blank);
            }
            if value.starts_with('#') {
                self.unify(theory, *tags.entry(value).or_insert(node), node)?;
            } else {
                self.constrain(theory, node, value)?;
            }
        }
        Some(())
    }

    pub fn delete(&mut self, feature: &str) {
        let root = self.find(0);
        self.0[root].arcs.remove(feature);
    }

    /// What can be reached from a node, unless it has a cycle.
    pub fn extract(&self, root: usize) -> Option<Structure> {
        fn copy(
            from: &Structure,
            node: usize,
            to: &mut Structure,
            copies: &mut HashMap<usize, Option<usize>>,
        ) -> Option<usize> {
            let node = from.find(node);
            if let Some(&known) = copies.get(&node) {
                return known;
            }
            copies.insert(node, None);
            let own = to.add(from.0[node].ty);
            for (feature, &value) in &from.0[node].arcs {
                let value = copy(from, value, to, copies)?;
                to.0[own].arcs.insert(feature.clone(), value);
            }
            copies.insert(node, Some(own));
            Some(own)
        }
        let mut extracted = Structure::default();
        copy(self, root, &mut extracted, &mut HashMap::new()).map(|_| extracted)
    }
}

/// A node of either parser's structures.
pub trait Printable: Sized {
    fn identity(&self) -> usize;
    /// A type's name, or a string in quotes.
    fn name(&self) -> String;
    /// In the order of the features' names.
    fn arcs(&self) -> Vec<(String, Self)>;
}

impl Printable for (&Structure, usize) {
    fn identity(&self) -> usize {
        self.0.find(self.1)
    }

    fn name(&self) -> String {
        self.0.0[self.identity()].ty.to_owned()
    }

    fn arcs(&self) -> Vec<(String, Self)> {
        self.0.0[self.identity()].arcs.iter().map(|(feature, &value)| (feature.to_string(), (self.0, value))).collect()
    }
}

/// One text for equal structures. It leaves out spellings, and the deleted features, which say nothing.
pub fn print(root: &impl Printable) -> String {
    fn write(node: &impl Printable, seen: &mut Vec<usize>) -> String {
        if let Some(tag) = seen.iter().position(|&other| other == node.identity()) {
            return format!("#{tag}");
        }
        seen.push(node.identity());
        let is_shown = |(feature, value): &(String, _)| {
            feature != "STEM" && !(["ARGS", "DTR"].contains(&feature.as_str()) && Printable::name(value) == TOP)
        };
        let arcs = node
            .arcs()
            .into_iter()
            .filter(is_shown)
            .map(|(feature, value)| format!(" {feature} {}", write(&value, seen)));
        format!("[{}{}]", node.name(), String::from_iter(arcs))
    }
    write(root, &mut Vec::new())
}
