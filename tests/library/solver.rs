//! The solver against the plain one of the model, interpreted and as generated code.

use tfs_compiler::internal::{Index, Interpreter};
use tfs_runtime::{Error, Grammar, Machine, Predicate};
use tfs_tests::compile;
use tfs_tests::model::{ClauseGrammar, Random, text};

use crate::native::{clauses0, clauses1};

/// Returns how many queries had no solution, one, and several.
fn check<G: Grammar, P: Predicate<G>>(grammar: G, model: &ClauseGrammar, queries: u64) -> [usize; 3] {
    let mut machine = Machine::new(grammar);
    machine.set_heap_limit(1 << 20);
    let mut tally = [0; 3];
    for seed in 0..queries {
        let (predicate, arguments) = model.query(&mut Random::new(seed, &[]));
        let Some(expected) = model.solutions(predicate, &arguments) else { continue };
        machine.reset();
        let found = machine.read(&text(&arguments)).and_then(|structure| {
            let solutions = machine.solve(P::from_index(predicate as u32), structure)?;
            solutions.map(|solution| Ok(solution?.to_string())).collect()
        });
        let found: Vec<String> = match found {
            Err(Error::Unsatisfiable(_)) => Vec::new(),
            // Constraints can set each other off without end before a clash that the model finds first.
            Err(error) if error.to_string().contains("limit") && !model.signature.constraints.is_empty() => continue,
            found => found.unwrap(),
        };
        assert_eq!(found, expected, "p{predicate}({}) in\n{}", text(&arguments), model.text());
        tally[expected.len().min(2)] += 1;
    }
    tally
}

#[test]
fn the_interpreter_finds_the_solutions_of_the_plain_solver_in_order() {
    let mut total = [0; 3];
    for seed in 0..200 {
        let model = ClauseGrammar::random(&mut Random::new(seed, &[]), 3 + seed as usize % 5, 5, seed % 2 == 1);
        let tally = check::<_, Index>(Interpreter(&compile(&model.text())), &model, 20);
        total = std::array::from_fn(|kind| total[kind] + tally[kind]);
    }
    assert!(total.iter().all(|&count| count > 300), "too few queries of one kind: {total:?}");
}

#[test]
fn generated_code_finds_them_too() {
    let models = Vec::from_iter(ClauseGrammar::native());
    for tally in [
        check::<_, clauses0::Predicate>(clauses0::Grammar, &models[0], 400),
        check::<_, clauses1::Predicate>(clauses1::Grammar, &models[1], 400),
    ] {
        assert!(tally.iter().all(|&count| count > 10), "too few queries of one kind: {tally:?}");
    }
}
