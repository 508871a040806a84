//! Random grammars, and their meaning by the definitions of the paper's Appendix A. It shares no code with tfs.

mod clauses;
mod graph;
pub mod phrases;
mod reversible;
mod signature;
mod term;

pub use clauses::ClauseGrammar;
pub use graph::results;
pub use reversible::{WORDS, native_reversible_grammar, reversible_grammar};

pub use signature::Signature;
pub use term::{Term, terms, text};

/// Choices from a fuzzer's bytes while they last, and then from a seed.
pub struct Random<'a> {
    bytes: &'a [u8],
    state: u64,
}

impl<'a> Random<'a> {
    pub fn new(seed: u64, bytes: &'a [u8]) -> Self {
        Random { bytes, state: seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        self.bytes.split_off_first().map_or((self.state >> 33) as usize, |&byte| byte.into()) % bound
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// A program, or a rule whose last root is its head. It is named `p` and its position.
pub struct Routine {
    pub roots: Vec<Term>,
    pub is_rule: bool,
}

impl Routine {
    pub fn arity(&self) -> usize {
        self.roots.len() - usize::from(self.is_rule)
    }
}

pub struct Grammar {
    pub signature: Signature,
    pub routines: Vec<Routine>,
    /// Each is named `q` and its position.
    pub queries: Vec<Vec<Term>>,
}

impl Grammar {
    /// The hierarchy has a type for about each of `size` random sets, and for their intersections.
    pub fn random(random: &mut Random, size: usize, routines: usize) -> Grammar {
        let signature = Signature::random(random, size);
        let satisfiable = |random: &mut Random, roots| loop {
            let terms = terms(random, &signature, roots, true);
            if results(&signature, &[&terms], 0).is_some_and(|results| !results.is_empty()) {
                return terms;
            }
        };
        let routine = |_| {
            let is_rule = random.one_in(3);
            let roots = 1 + random.below(2) + usize::from(is_rule);
            Routine { roots: satisfiable(random, roots), is_rule }
        };
        let routines: Vec<_> = (0..routines).map(routine).collect();
        let queries = routines.iter().map(|routine| satisfiable(random, routine.arity())).collect();
        Grammar { signature, routines, queries }
    }

    pub fn text(&self) -> String {
        let mut source = self.signature.text();
        for (position, Routine { roots, is_rule }) in self.routines.iter().enumerate() {
            source += &match roots.split_last().filter(|_| *is_rule) {
                Some((head, body)) => format!("rule p{position} = {} => {head}.\n", text(body)),
                None => format!("program p{position} = {}.\n", text(roots)),
            };
            source += &format!("query q{position} = {}.\n", text(&self.queries[position]));
        }
        source
    }

    /// The grammars that `build.rs` compiles to native code. The last have too many types for a `match` on pairs.
    pub fn native() -> impl Iterator<Item = Grammar> {
        (0..).zip([4, 6, 8, 15, 18]).map(|(seed, size)| Grammar::random(&mut Random::new(seed, &[]), size, 24))
    }
}
