//! Our side of the unifications in `versus-lilfes`: `unify-cases native|read-mode|interpreter ROUNDS` does "build the
//! query, run its program" for each case in each round.
//!
//! It prints the allocations in those rounds, and a digit for each case that tells whether it succeeded.

use std::alloc::System;
use std::hint::black_box;
use std::path::Path;

use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use tfs_compiler::internal::{Interpreter, Options, compile_file};
use tfs_runtime::internal::CodeKind;
use tfs_runtime::{Grammar, Machine, Name};

mod cases {
    include!(concat!(env!("OUT_DIR"), "/cases.rs"));
}

/// Native code without write mode.
mod read_mode {
    include!(concat!(env!("OUT_DIR"), "/read_mode.rs"));
}

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

enum Callee<G: Grammar> {
    Program(G::Program),
    Rule(G::Rule),
}

fn succeeds<G: Grammar>(machine: &mut Machine<G>, (query, callee): &(G::Query, Callee<G>)) -> bool {
    machine.reset();
    let query = machine.query(*query).expect("the heap is empty");
    match *callee {
        Callee::Program(program) => machine.run(program, query).is_ok(),
        Callee::Rule(rule) => machine.apply(rule, query).is_ok(),
    }
}

fn repeat<G: Grammar>(grammar: &G, rounds: u32) {
    let signature = grammar.signature();
    let case = |(query, name): (u32, &str)| {
        let code = signature.code_names.find(name.split_once("__")?.0)?;
        let is_rule = signature.code_shape(code).0 == CodeKind::Rule;
        let callee =
            if is_rule { Callee::Rule(Name::from_index(code)) } else { Callee::Program(Name::from_index(code)) };
        Some((Name::from_index(query), callee))
    };
    // The pairs are found by name at run time, so the optimizer cannot fold a query into its program.
    let cases: Vec<_> = (0..).zip(signature.code_names.iter()).filter_map(case).collect();
    let mut machine = Machine::new(grammar.clone());
    let outcomes: String = cases.iter().map(|case| if succeeds(&mut machine, case) { '1' } else { '0' }).collect();
    let region = Region::new(ALLOCATOR);
    for _ in 0..rounds {
        cases.iter().for_each(|case| _ = black_box(succeeds(&mut machine, black_box(case))));
    }
    let memory = region.change();
    println!("{} {outcomes}", memory.allocations + memory.reallocations);
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, back_end, rounds] = &Vec::from_iter(std::env::args())[..] else {
        return Err("the arguments are a back end and a number of rounds".into());
    };
    if back_end == "native" {
        repeat(&cases::Grammar, rounds.parse()?);
    } else if back_end == "read-mode" {
        repeat(&read_mode::Grammar, rounds.parse()?);
    } else {
        let compiled = compile_file(Path::new(env!("TFS_BENCH_CASES")), &Options::default()).compiled;
        repeat(&Interpreter(&compiled.expect("build.rs has compiled it")), rounds.parse()?);
    }
    Ok(())
}
