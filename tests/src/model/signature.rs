//! A random signature. A type is a set, a subtype is a subset, and a join is an intersection.

use std::collections::BTreeMap;

use super::{Random, Term, results};

#[derive(Clone, Default)]
pub struct Signature {
    /// Larger sets come first, and `bot` first of all.
    sets: Vec<u32>,
    /// A type, a feature, and the type of its value.
    declarations: Vec<(usize, usize, usize)>,
    /// For each type, its features with their values' types.
    pub appropriate: Vec<BTreeMap<usize, usize>>,
    pub constraints: Vec<(usize, Term)>,
}

pub fn type_name(ty: usize) -> String {
    if ty == 0 { "bot".to_owned() } else { format!("t{ty}") }
}

impl Signature {
    pub fn random(random: &mut Random, size: usize) -> Signature {
        let members = (3 + size / 2).min(16);
        let mut sets = vec![(1 << (members + 1)) - 1];
        for _ in 0..size {
            let set = (0..members).fold(0u32, |set, member| set | u32::from(random.one_in(3)) << member);
            let intersections: Vec<_> = sets.iter().map(|other| other & set).filter(|&common| common != 0).collect();
            sets.extend(intersections);
            sets.sort_by_key(|&set| (set.count_zeros(), set));
            sets.dedup();
        }
        let mut signature = Signature { appropriate: vec![BTreeMap::new(); sets.len()], sets, ..Signature::default() };
        // Each addition stays only if the signature is still valid with it.
        for attempt in (0..3 * size).filter(|_| signature.sets.len() > 1).collect::<Vec<_>>() {
            let (mut extended, ty) = (signature.clone(), 1 + random.below(signature.sets.len() - 1));
            let known: Vec<_> = signature.appropriate[ty].clone().into_iter().collect();
            // Constraints come last, since their terms' arguments are fixed by then.
            if attempt >= 2 * size {
                extended
                    .constraints
                    .extend((!known.is_empty()).then(|| (ty, Term::constraint(random, &signature, ty))));
            } else if known.is_empty() || random.one_in(2) {
                let value = if random.one_in(2) { 0 } else { random.below(signature.sets.len()) };
                extended.declarations.push((ty, attempt, value));
            } else {
                let (feature, value) = random.pick(&known);
                extended.declarations.push((ty, feature, random.pick(&signature.subtypes(value))));
            }
            if extended.infer().is_some() {
                signature = extended;
            }
        }
        signature
    }

    /// Works out what is inherited, unless that is inconsistent, not monotone or infinite.
    fn infer(&mut self) -> Option<()> {
        for ty in 0..self.sets.len() {
            let mut values = BTreeMap::new();
            let mut declarations: Vec<_> =
                self.declarations.iter().filter(|&&(owner, ..)| self.subsumes(owner, ty)).collect();
            declarations.sort_by_key(|&&(owner, ..)| owner);
            for &(owner, feature, value) in declarations {
                let known = values.entry(feature).or_insert(0);
                (owner != ty || self.subsumes(*known, value)).then_some(())?;
                *known = self.join(*known, value)?;
            }
            self.appropriate[ty] = values;
        }
        let is_finite = |ty| {
            results(self, &[&[Term::Type(ty, Vec::new())]], 0).is_some_and(|all| all.len() == 1 && all[0].len() < 300)
        };
        (0..self.sets.len()).all(is_finite).then_some(())
    }

    pub fn subsumes(&self, general: usize, specific: usize) -> bool {
        self.sets[specific] & !self.sets[general] == 0
    }

    pub fn join(&self, a: usize, b: usize) -> Option<usize> {
        self.sets.iter().position(|&set| set == self.sets[a] & self.sets[b])
    }

    pub fn subtypes(&self, ty: usize) -> Vec<usize> {
        (0..self.sets.len()).filter(|&other| self.subsumes(ty, other)).collect()
    }

    pub fn text(&self) -> String {
        let statement = |ty: usize| {
            let below = &self.subtypes(ty)[1..];
            let is_immediate =
                |&&subtype: &&usize| !below.iter().any(|&other| other != subtype && self.subsumes(other, subtype));
            let subtypes: Vec<_> = below.iter().filter(is_immediate).map(|&subtype| type_name(subtype)).collect();
            let own = self.declarations.iter().filter(|&&(owner, ..)| owner == ty);
            let features: Vec<_> =
                own.map(|&(_, feature, value)| format!("f{feature:02}:{}", type_name(value))).collect();
            format!("{} sub [{}] intro [{}].\n", type_name(ty), subtypes.join(","), features.join(","))
        };
        let constraints =
            self.constraints.iter().map(|(ty, constraint)| format!("{} cons {constraint}.\n", type_name(*ty)));
        (0..self.sets.len()).map(statement).chain(constraints).collect()
    }
}
