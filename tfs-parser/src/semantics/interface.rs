//! The hierarchies in which the names of an MRS are compared: those of the semantic interface (SEM-I), or else the
//! grammar's types.

use tfs_runtime::internal::{Names, Rows, Signature, TypeId};

use super::external::Notation;
use crate::image::record;

/// What all predicates of a SEM-I are below.
pub const TOP_PREDICATE: &str = "semi-predicate";

record! {
    /// The names that have a parent or a child, in lower case.
    pub struct Hierarchy {
        pub names: Names,
        pub parents: Rows,
        pub children: Rows,
    }
}

record! {
    pub struct SemanticInterface {
        pub sorts: Hierarchy,
        pub values: Hierarchy,
        pub predicates: Hierarchy,
    }
}

impl Hierarchy {
    /// From pairs of a child and a parent.
    pub fn new(links: &[(&str, &str)]) -> Hierarchy {
        let mut names = Vec::from_iter(links.iter().flat_map(|&(child, parent)| [child, parent]));
        names.sort_unstable();
        names.dedup();
        let (mut parents, mut children) = (vec![Vec::new(); names.len()], vec![Vec::new(); names.len()]);
        let mut links = links.to_vec();
        links.sort_unstable();
        for (child, parent) in links {
            let [child, parent] = [child, parent].map(|name| names.partition_point(|&other| other < name));
            parents[child].push(parent as u32);
            children[parent].push(child as u32);
        }
        Hierarchy {
            names: names.into_iter().collect(),
            parents: parents.into_iter().collect(),
            children: children.into_iter().collect(),
        }
    }

    /// The names above and below one.
    pub fn relatives(&self, name: &str) -> impl Iterator<Item = &str> {
        let [above, below] = [&self.parents, &self.children].map(|links| self.closure(name, links));
        above.into_iter().chain(below).map(|number| self.names.get(number))
    }

    pub fn has_children(&self, name: &str) -> bool {
        self.names.find(name).is_some_and(|number| self.children.row(number).len() > 0)
    }

    fn subsumes(&self, general: &str, specific: &str) -> bool {
        self.names.find(general).is_some_and(|general| self.closure(specific, &self.parents).contains(&general))
    }

    fn closure(&self, name: &str, links: &Rows) -> Vec<u32> {
        let (mut reached, mut next) = (Vec::from_iter(self.names.find(name)), 0);
        while let Some(&number) = reached.get(next) {
            for linked in links.row(number) {
                if !reached.contains(&linked) {
                    reached.push(linked);
                }
            }
            next += 1;
        }
        reached
    }
}

/// A predicate as it is compared: in lower case, and without `_rel`.
pub fn normalize_predicate(predicate: &str) -> String {
    let mut name = predicate.to_lowercase();
    name.truncate(name.strip_suffix("_rel").unwrap_or(&name).len());
    name
}

/// Compares names. Case does not count, and a name that no hierarchy has subsumes only itself.
#[derive(Clone, Copy)]
pub struct Taxonomy<'a> {
    pub interface: Option<&'a SemanticInterface>,
    pub signature: &'a Signature,
    pub notation: &'a Notation,
}

impl Taxonomy<'_> {
    pub fn sort_subsumes(&self, general: &str, specific: &str) -> bool {
        self.subsumes(self.interface.map(|interface| &interface.sorts), general, specific)
    }

    pub fn value_subsumes(&self, general: &str, specific: &str) -> bool {
        self.subsumes(self.interface.map(|interface| &interface.values), general, specific)
    }

    /// The predicates must be normalized.
    pub fn predicate_subsumes(&self, general: &str, specific: &str) -> bool {
        let ty = |name: &str| self.type_named(&format!("{name}_rel")).or_else(|| self.type_named(name));
        general == specific
            || match self.interface {
                Some(interface) => general == TOP_PREDICATE || interface.predicates.subsumes(general, specific),
                None => ty(general)
                    .zip(ty(specific).or(self.signature.string_type()))
                    .is_some_and(|(general, specific)| self.signature.subsumes(general, specific)),
            }
    }

    /// Compares names as the grammar's types, whether or not there is a SEM-I.
    pub fn type_subsumes(&self, general: &str, specific: &str) -> bool {
        self.subsumes(None, general, specific)
    }

    /// Whether the types of two names unify.
    pub fn are_consistent(&self, a: &str, b: &str) -> bool {
        let types = || self.type_named(a).zip(self.type_named(b));
        a.eq_ignore_ascii_case(b) || types().is_some_and(|(a, b)| self.signature.join(a, b).is_some())
    }

    pub fn type_named(&self, name: &str) -> Option<TypeId> {
        self.notation.type_named(self.signature, name)
    }

    fn subsumes(&self, hierarchy: Option<&Hierarchy>, general: &str, specific: &str) -> bool {
        if general == specific {
            return true;
        }
        let [general, specific] = [general, specific].map(str::to_lowercase);
        general == specific
            || match hierarchy {
                Some(hierarchy) => hierarchy.subsumes(&general, &specific),
                None => (self.type_named(&general).zip(self.type_named(&specific)))
                    .is_some_and(|(general, specific)| self.signature.subsumes(general, specific)),
            }
    }
}
