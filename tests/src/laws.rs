//! What must hold of any back end on any grammar. Each check returns whether its case got as far as a success, so
//! that a test can tell that it has not only seen failures.

use tfs_runtime::{Error, Grammar, Limit, Machine, Name, Structure};

use crate::model::{self, Random, Term, results, terms, text};

/// The sorted disjunction-free alternatives of a result, and none for a failure.
pub fn alternatives<G: Grammar>(machine: &mut Machine<G>, result: Result<Structure, Error>) -> Vec<String> {
    let term = match result {
        Ok(structure) => machine.term(structure).unwrap(),
        Err(Error::Failed(_) | Error::Unsatisfiable(_)) => return Vec::new(),
        Err(other) => panic!("{other}"),
    };
    let mut alternatives: Vec<_> = term.alternatives().unwrap().iter().map(ToString::to_string).collect();
    alternatives.sort();
    alternatives
}

pub struct Laws<'a, G> {
    pub machine: Machine<G>,
    pub model: &'a model::Grammar,
}

impl<'a, G: Grammar> Laws<'a, G> {
    pub fn new(grammar: G, model: &'a model::Grammar) -> Self {
        let mut machine = Machine::new(grammar);
        machine.set_heap_limit(1 << 20);
        Laws { machine, model }
    }

    #[track_caller]
    fn expect(&mut self, result: Result<Structure, Error>, expected: &[String], case: &[&[Term]]) -> bool {
        // Constraints come in depth first, so an endless one may fill the heap before a clash or a cycle would end it.
        if result == Err(Error::Limit(Limit::Heap)) && !self.model.signature.constraints.is_empty() {
            return false;
        }
        let case = || case.iter().map(|terms| text(terms)).collect::<Vec<_>>().join("\n  with ");
        assert_eq!(alternatives(&mut self.machine, result), expected, "\n{}\n{}", self.model.text(), case());
        !expected.is_empty()
    }

    fn code<N: Name>(&self, name: String) -> N {
        N::from_index(self.machine.engine().signature().code_names.find(&name).unwrap())
    }

    fn unify_texts(&mut self, a: &[Term], b: &[Term]) -> Result<Structure, Error> {
        let (a, b) = (self.machine.read(&text(a))?, self.machine.read(&text(b))?);
        self.machine.unify(a, b)
    }

    /// `N` random operands, and what the definitions make of them all.
    fn operands<const N: usize>(
        &mut self,
        random: &mut Random,
        disjunctive: bool,
    ) -> Option<([Vec<Term>; N], Vec<String>)> {
        self.machine.reset();
        let (signature, roots) = (&self.model.signature, 1 + random.below(2));
        let operands: [_; N] = std::array::from_fn(|_| terms(random, signature, roots, disjunctive));
        let all: Vec<&[Term]> = operands.iter().map(Vec::as_slice).collect();
        // Where a part is infinite, the order of the unifications decides between a failure and a limit.
        all.chunks(1).chain(all.windows(2)).try_for_each(|part| results(signature, part, 0).map(drop))?;
        let expected = results(signature, &all, 0)?;
        Some((operands, expected))
    }

    pub fn programs_follow_the_definitions(&mut self, random: &mut Random) -> Option<bool> {
        self.machine.reset();
        let position = random.below(self.model.routines.len());
        let routine = &self.model.routines[position];
        let is_compiled = random.one_in(4);
        let query = if is_compiled {
            self.model.queries[position].clone()
        } else {
            terms(random, &self.model.signature, routine.arity(), true)
        };
        let case = [&query[..], &routine.roots];
        let before = results(&self.model.signature, &case[..1], 0)?;
        let expected = results(&self.model.signature, &case, if routine.is_rule { routine.arity() } else { 0 })?;
        let built = if is_compiled {
            self.machine.query(self.code(format!("q{position}")))
        } else {
            self.machine.read(&text(&query))
        };
        self.expect(built.clone(), &before, &case[..1]);
        let name = format!("p{position}");
        let result = built.clone().and_then(|query| match routine.is_rule {
            true => self.machine.apply(self.code(name), query),
            false => self.machine.run(self.code(name), query),
        });
        if let Err(error) = &result {
            assert_eq!(self.machine.explain(error).is_none(), matches!(error, Error::Limit(_)));
            self.expect(built, &before, &case);
        }
        Some(self.expect(result, &expected, &case))
    }

    pub fn unification_is_commutative(&mut self, random: &mut Random) -> Option<bool> {
        let ([a, b], expected) = self.operands(random, true)?;
        let (one_way, other_way) = (self.unify_texts(&a, &b), self.unify_texts(&b, &a));
        self.expect(one_way, &expected, &[&a, &b]);
        Some(self.expect(other_way, &expected, &[&b, &a]))
    }

    pub fn unification_is_associative(&mut self, random: &mut Random) -> Option<bool> {
        let ([a, b, c], expected) = self.operands(random, true)?;
        for (pair, third) in [([&a, &b], &c), ([&b, &c], &a)] {
            let result = self.unify_texts(pair[0], pair[1]).and_then(|pair| {
                let third = self.machine.read(&text(third))?;
                self.machine.unify(pair, third)
            });
            self.expect(result, &expected, &[pair[0], pair[1], third]);
        }
        Some(!expected.is_empty())
    }

    /// With disjunctions the result also has the joins of different disjuncts, which `equal` sees through.
    pub fn unification_is_idempotent(&mut self, random: &mut Random) -> Option<bool> {
        let disjunctive = random.one_in(2);
        let ([a], expected) = self.operands(random, disjunctive)?;
        results(&self.model.signature, &[&a, &a], 0)?;
        let original = self.machine.read(&text(&a)).ok()?;
        let copies = [(); 2].map(|()| self.machine.copy(original).unwrap());
        let result = self.machine.unify(copies[0], copies[1]);
        let result = result.inspect_err(|error| assert_eq!(*error, Error::Limit(Limit::Heap))).ok()?;
        assert!(self.machine.equal(result, original).unwrap(), "{}\n{}", self.model.text(), text(&a));
        Some(self.expect(Ok(if disjunctive { original } else { result }), &expected, &[&a]))
    }

    pub fn a_result_is_subsumed_by_both_arguments(&mut self, random: &mut Random) -> Option<bool> {
        let disjunctive = random.one_in(2);
        let ([a, b], expected) = self.operands(random, disjunctive)?;
        let result = self.unify_texts(&a, &b).ok()?;
        for argument in [&a, &b] {
            let structure = self.machine.read(&text(argument)).unwrap();
            assert!(
                self.machine.subsumes(structure, result).unwrap(),
                "{}\n{}\n{}",
                self.model.text(),
                text(&a),
                text(&b)
            );
            if !disjunctive {
                let adds_nothing = results(&self.model.signature, &[argument], 0)? == expected;
                assert_eq!(self.machine.subsumes(result, structure).unwrap(), adds_nothing);
            }
        }
        Some(true)
    }

    pub fn rollback_restores_the_arguments(&mut self, random: &mut Random) -> Option<bool> {
        let ([a, b], expected) = self.operands(random, true)?;
        let structures = [self.machine.read(&text(&a)).ok()?, self.machine.read(&text(&b)).ok()?];
        let print = |machine: &mut Machine<G>| structures.map(|structure| machine.term(structure).unwrap().to_string());
        let (before, checkpoint) = (print(&mut self.machine), self.machine.checkpoint());
        if self.machine.unify(structures[0], structures[1]).is_ok() {
            self.machine.rollback(checkpoint).unwrap();
        }
        assert_eq!(print(&mut self.machine), before);
        let again = self.machine.unify(structures[0], structures[1]);
        Some(self.expect(again, &expected, &[&a, &b]))
    }

    pub fn a_printed_term_reads_back(&mut self, random: &mut Random) -> Option<bool> {
        let ([a, b], expected) = self.operands(random, true)?;
        let result = self.unify_texts(&a, &b).ok()?;
        let term = self.machine.term(result).unwrap();
        self.machine.reset();
        for again in
            [self.machine.read(&term.to_string()), self.machine.read(&expected.join(" | ")), self.machine.load(&term)]
        {
            self.expect(again, &expected, &[&a, &b]);
        }
        Some(true)
    }
}
