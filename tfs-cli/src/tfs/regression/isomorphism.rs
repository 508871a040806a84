//! Whether two MRSs are the same but for the names of variables, the order of their parts and their character spans.
//!
//! Colour refinement tells most variables apart by their surroundings. Where it cannot, each pairing is tried.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use tfs_parser::internal::normalize_predicate;
use tfs_parser::{Argument, Mrs, Predication, Variable};

type Colour = u64;

/// An MRS as a labelled hypergraph over its variables, which are numbered from 0.
#[derive(Clone)]
pub struct Graph {
    /// For each predication, constraint and so on: the hash of what it says, and the variables that it says it of.
    facts: Vec<(u64, Vec<usize>)>,
    colours: Vec<Colour>,
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

fn sorted<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values
}

fn predication_fact(predication: &Predication) -> (u64, Vec<&Variable>) {
    let mut arguments = Vec::from_iter(&predication.arguments);
    arguments.sort_by_key(|(role, _)| role.to_uppercase());
    let mut variables = vec![&predication.label];
    let mut roles = Vec::new();
    for (role, argument) in arguments {
        match argument {
            Argument::Variable(variable) => {
                variables.push(variable);
                roles.push((role.to_uppercase(), None));
            }
            Argument::Constant(text) => roles.push((role.to_uppercase(), Some(text))),
        }
    }
    (hash((normalize_predicate(&predication.predicate), roles)), variables)
}

fn first_colour(mrs: &Mrs, variable: &Variable) -> Colour {
    let properties = mrs.properties.get(variable).into_iter().flatten();
    hash((&variable.sort, sorted(properties.map(|(name, value)| (name.to_uppercase(), value.to_lowercase())))))
}

impl Graph {
    pub fn new(mrs: &Mrs) -> Graph {
        let hook = [("top", &mrs.top), ("index", &mrs.index)];
        let hook = hook.into_iter().map(|(name, variable)| (hash(name), Vec::from_iter(variable)));
        let constraints = mrs.hcons.iter().chain(&mrs.icons);
        let constraints = constraints.map(|it| (hash(it.relation.to_lowercase()), vec![&it.left, &it.right]));
        let mut numbers = HashMap::new();
        let mut graph = Graph { facts: Vec::new(), colours: Vec::new() };
        for (label, variables) in hook.chain(mrs.rels.iter().map(predication_fact)).chain(constraints) {
            let number = |variable| {
                *numbers.entry(variable).or_insert_with(|| {
                    graph.colours.push(first_colour(mrs, variable));
                    graph.colours.len() - 1
                })
            };
            let variables = variables.into_iter().map(number).collect();
            graph.facts.push((label, variables));
        }
        graph.refine();
        graph
    }

    /// Isomorphic graphs have the same one.
    pub fn invariant(&self) -> u64 {
        hash(sorted(self.facts.iter().map(|fact| self.colour_of(fact))))
    }

    pub fn is_isomorphic(&self, other: &Graph) -> bool {
        if self.invariant() != other.invariant() {
            return false;
        }
        let colours = sorted(self.colours.iter().copied());
        let Some(tie) = colours.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0]) else { return true };
        let own = self.each_singled_out(tie).next().expect("two variables have that colour");
        other.each_singled_out(tie).any(|candidate| own.is_isomorphic(&candidate))
    }

    /// For each variable of a colour, the graph in which it has a colour of its own.
    fn each_singled_out(&self, colour: Colour) -> impl Iterator<Item = Graph> {
        (0..self.colours.len()).filter(move |&variable| self.colours[variable] == colour).map(move |variable| {
            let mut graph = self.clone();
            graph.colours[variable] = hash(colour);
            graph.refine();
            graph
        })
    }

    fn colour_of(&self, (label, variables): &(u64, Vec<usize>)) -> Colour {
        hash((label, Vec::from_iter(variables.iter().map(|&variable| self.colours[variable]))))
    }

    /// Colours each variable by the facts that it is in, until that tells no more variables apart.
    fn refine(&mut self) {
        let count = |colours: &[Colour]| sorted(colours).chunk_by(PartialEq::eq).count();
        loop {
            let mut uses = vec![Vec::new(); self.colours.len()];
            for fact in &self.facts {
                let colour = self.colour_of(fact);
                for (position, &variable) in fact.1.iter().enumerate() {
                    uses[variable].push((colour, position));
                }
            }
            let before = count(&self.colours);
            self.colours = self.colours.iter().zip(uses).map(|(colour, uses)| hash((colour, sorted(uses)))).collect();
            if count(&self.colours) <= before {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Graph;

    /// One relation from each variable to the next of its ring.
    fn rings(rings: &[&[u32]]) -> Graph {
        let links = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let rels = String::from_iter(links.map(|(from, to)| format!("[ next LBL: h0 ARG0: x{from} ARG1: x{to} ] ")));
        Graph::new(&format!("[ LTOP: h0 RELS: < {rels}> HCONS: < > ]").parse().unwrap())
    }

    #[test]
    fn variables_with_equal_surroundings_are_paired_by_search() {
        let (one, two) = (rings(&[&[1, 2, 3, 4, 5, 6]]), rings(&[&[1, 2, 3], &[4, 5, 6]]));
        assert_eq!(one.invariant(), two.invariant());
        assert!(!one.is_isomorphic(&two));
        assert!(rings(&[&[1, 2], &[3, 4, 5, 6]]).is_isomorphic(&rings(&[&[6, 1, 4, 2], &[5, 3]])));
    }
}
