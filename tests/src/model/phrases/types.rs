//! The types of the random grammars. Their hierarchy is bounded complete as it is.

use std::collections::{BTreeSet, HashMap};

use super::{Description, description};

pub const TOP: &str = "*top*";
/// Rules have these types, and so may their daughters. Each grammar gives them constraints of its own.
pub const RULE_TYPES: [&str; 3] = ["inner", "outer", "both-rules"];

/// Each type, its supertypes and its constraint. `xish` has no features, and yet demands `x` of any box.
const FIXED: [(&str, &str, &str); 39] = [
    ("*list*", TOP, ""),
    ("*null*", "*list*", ""),
    ("*cons*", "*list*", "FIRST *top*, REST *list*"),
    ("string", TOP, ""),
    ("v", TOP, ""),
    ("p", "v", ""),
    ("q", "v", ""),
    ("x", "p", ""),
    ("y", "p q", ""),
    ("z", "q", ""),
    ("level", TOP, ""),
    ("l0", "level", ""),
    ("l1", "level", ""),
    ("l2", "level", ""),
    ("l3", "level", ""),
    ("unreached", "level", ""),
    ("slot", TOP, ""),
    ("xish", "slot", ""),
    ("yish", "slot", ""),
    ("none", "xish yish", ""),
    ("box", "slot", "E v, F v"),
    ("same", "box", "E #x, F #x"),
    ("wide", "box", "E p, F #x, G #x, G v"),
    ("both", "same wide", ""),
    ("xbox", "xish box", "E x"),
    ("xsame", "xbox same", ""),
    ("xwide", "xbox wide", ""),
    ("xboth", "xsame xwide both", ""),
    ("ybox", "yish box", "E y"),
    ("ysame", "ybox same", ""),
    ("ywide", "ybox wide", ""),
    ("yboth", "ysame ywide both", ""),
    ("sign", TOP, "STEM *list*, ARGS *list*, RANK level, A v, B v, H v, S string, D slot, N slot, K slot, KEPT *top*"),
    ("word", "sign", ""),
    ("affixed", "sign", ""),
    ("derived", "sign", "DTR #d, DTR sign, ARGS.FIRST #d"),
    ("inner", "derived", ""),
    ("outer", "derived", ""),
    ("both-rules", "inner outer", ""),
];

pub struct Type {
    pub name: &'static str,
    pub parents: Vec<&'static str>,
    pub constraint: Description,
}

/// Each type comes after its supertypes.
pub struct Hierarchy {
    pub types: Vec<Type>,
    above: HashMap<&'static str, BTreeSet<&'static str>>,
}

impl Hierarchy {
    pub fn fixed() -> Hierarchy {
        let mut hierarchy = Hierarchy { types: Vec::new(), above: HashMap::from([(TOP, BTreeSet::from([TOP]))]) };
        for (name, parents, constraint) in FIXED {
            let parents = Vec::from_iter(parents.split(' '));
            let above = parents.iter().flat_map(|parent| hierarchy.above[parent].clone()).chain([name]).collect();
            hierarchy.above.insert(name, above);
            hierarchy.types.push(Type { name, parents, constraint: description(constraint) });
        }
        hierarchy
    }

    pub fn subsumes(&self, general: &str, specific: &str) -> bool {
        general == specific || self.above[if specific.starts_with('"') { "string" } else { specific }].contains(general)
    }

    pub fn join(&self, a: &'static str, b: &'static str) -> Option<&'static str> {
        let mut candidates = [a, b].into_iter().chain(self.types.iter().map(|ty| ty.name));
        candidates.find(|ty| self.subsumes(a, ty) && self.subsumes(b, ty))
    }

    /// The first type whose constraint begins a path with a feature.
    pub fn introducer(&self, feature: &str) -> &'static str {
        let names = |ty: &&Type| ty.constraint.iter().any(|(path, _)| path.split('.').next() == Some(feature));
        self.types.iter().find(names).expect("the feature is declared").name
    }
}
