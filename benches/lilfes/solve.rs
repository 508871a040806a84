//! Our side of the programs in `versus-lilfes`: `solve-cases native|interpreter GOAL ROUNDS` finds all solutions of the
//! goal in each round, and prints how many there were in the last.

use std::path::Path;

use tfs_compiler::internal::{Interpreter, Options, compile_file};
use tfs_runtime::{Error, Grammar, Machine};

mod clauses {
    include!(concat!(env!("OUT_DIR"), "/clauses.rs"));
}

fn count<G: Grammar>(grammar: G, goal: &str, rounds: u32) -> Result<usize, Error> {
    let mut machine = Machine::new(grammar);
    let mut count = 0;
    for _ in 0..rounds {
        count = machine.solve_text(goal)?.try_fold(0, |count, solution| solution.map(|_| count + 1))?;
    }
    Ok(count)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, back_end, goal, rounds] = &Vec::from_iter(std::env::args())[..] else {
        return Err("the arguments are a back end, a goal and a number of rounds".into());
    };
    let solutions = if back_end == "native" {
        count(clauses::Grammar, goal, rounds.parse()?)?
    } else {
        let compiled = compile_file(Path::new(env!("TFS_BENCH_CLAUSES")), &Options::default()).compiled;
        count(Interpreter(&compiled.expect("build.rs has compiled it")), goal, rounds.parse()?)?
    };
    println!("{solutions}");
    Ok(())
}
