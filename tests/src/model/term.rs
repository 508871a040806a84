//! Random terms with tags and disjunctions anywhere, and their full expansion.

use std::fmt;

use super::signature::type_name;
use super::{Random, Signature};

#[derive(Clone, Debug)]
pub enum Term {
    /// With all its arguments or none.
    Type(usize, Vec<Term>),
    Tag(usize, Box<Term>),
    Or(Vec<Term>),
    /// A description of some of the features of a type that is known.
    Features(Vec<(usize, Term)>),
}

const ANY: Term = Term::Type(0, Vec::new());

struct Generator<'a, 'r> {
    random: &'a mut Random<'r>,
    signature: &'a Signature,
    /// How many more the terms may have, which keeps their expansion small.
    disjunctions: usize,
}

impl Generator<'_, '_> {
    fn term(&mut self, position: usize, depth: usize) -> Term {
        match self.random.below(10) {
            0 | 1 => Term::Tag(self.random.below(3), Box::new(ANY)),
            2 if depth > 0 => Term::Tag(self.random.below(3), Box::new(self.term(position, depth - 1))),
            3 | 4 if self.disjunctions > 0 => {
                self.disjunctions -= 1;
                Term::Or((0..2 + self.random.below(2)).map(|_| self.term(position, depth)).collect())
            }
            5 => ANY,
            _ => {
                let subtypes = self.signature.subtypes(position);
                // Half the time one of the most general, so that two terms often unify.
                let ty = if self.random.one_in(2) {
                    self.random.pick(&subtypes[..subtypes.len().min(3)])
                } else {
                    self.random.pick(&subtypes)
                };
                let values = self.signature.appropriate[ty].values().filter(|_| depth > 0);
                Term::Type(ty, values.map(|&value| self.term(value, depth - 1)).collect())
            }
        }
    }
}

pub fn terms(random: &mut Random, signature: &Signature, roots: usize, disjunctive: bool) -> Vec<Term> {
    let disjunctions = if disjunctive { random.below(4) } else { 0 };
    let mut generator = Generator { random, signature, disjunctions };
    (0..roots).map(|_| generator.term(0, 2)).collect()
}

pub fn text(terms: &[Term]) -> String {
    terms.iter().map(Term::to_string).collect::<Vec<_>>().join(", ")
}

impl Term {
    pub fn constraint(random: &mut Random, signature: &Signature, ty: usize) -> Term {
        let mut generator = Generator { random, signature, disjunctions: 0 };
        Term::Features(
            signature.appropriate[ty].iter().map(|(&feature, &value)| (feature, generator.term(value, 1))).collect(),
        )
    }

    /// Each way to choose a disjunct of every disjunction in some terms.
    pub fn expand(terms: &[Term]) -> Vec<Vec<Term>> {
        terms.iter().fold(vec![Vec::new()], |prefixes, term| {
            let choices = term.choices();
            prefixes
                .iter()
                .flat_map(|prefix| choices.iter().map(move |choice| [prefix, std::slice::from_ref(choice)].concat()))
                .collect()
        })
    }

    fn choices(&self) -> Vec<Term> {
        match self {
            Term::Type(ty, arguments) => {
                Term::expand(arguments).into_iter().map(|chosen| Term::Type(*ty, chosen)).collect()
            }
            Term::Tag(tag, term) => {
                term.choices().into_iter().map(|chosen| Term::Tag(*tag, Box::new(chosen))).collect()
            }
            Term::Or(disjuncts) => disjuncts.iter().flat_map(Term::choices).collect(),
            Term::Features(_) => vec![self.clone()],
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Type(ty, arguments) if arguments.is_empty() => f.write_str(&type_name(*ty)),
            Term::Type(ty, arguments) => write!(f, "{}({})", type_name(*ty), text(arguments)),
            Term::Tag(tag, term) => write!(f, "[{tag}]{term}"),
            Term::Or(disjuncts) => {
                write!(f, "{{{}}}", disjuncts.iter().map(Term::to_string).collect::<Vec<_>>().join(" | "))
            }
            Term::Features(pairs) => f.write_str(
                &pairs.iter().map(|(feature, value)| format!("f{feature:02}:{value}")).collect::<Vec<_>>().join(", "),
            ),
        }
    }
}
