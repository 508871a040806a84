//! Inputs that are large in one way each: disjunctions, ambiguity, list length and types. All run in the interpreter.

use std::fmt::Write;
use std::path::Path;
use std::time::{Duration, Instant};

use tfs_compiler::internal::{Compiled, Index, Interpreter, Options, compile_text, tune};
use tfs_parser::Parser;
use tfs_runtime::Machine;

fn compile(text: &str) -> Compiled {
    let outcome = compile_text(text, Path::new("bench.tfs"), &Options::default());
    let report = outcome.report(false);
    outcome.compiled.unwrap_or_else(|| panic!("{report}"))
}

fn report<T>(what: &str, runs: usize, mut work: impl FnMut() -> T) {
    let mut time = |_| {
        let started = Instant::now();
        std::hint::black_box(work());
        started.elapsed()
    };
    let mut times: Vec<Duration> = (0..runs).map(&mut time).collect();
    times.sort();
    println!("{:>10.1?}  {what}", times[runs / 2]);
}

fn list(element: &str, length: usize) -> String {
    format!("[{}]", vec![element; length].join(","))
}

/// A tree, except that every tenth leaf is also a supertype of its neighbour.
fn hierarchy(types: usize) -> String {
    let mut subtypes = vec![Vec::new(); types];
    for ty in 1..types {
        subtypes[(ty - 1) / 4].push(format!("t{ty}"));
    }
    let mut text = String::from("bot sub [t0, value].\n");
    for (ty, subtypes) in subtypes.iter_mut().enumerate() {
        if subtypes.is_empty() && ty % 10 == 0 {
            subtypes.push(format!("t{}", ty - 1));
        }
        _ = writeln!(text, "t{ty} sub [{}] intro [f{ty}:value].", subtypes.join(","));
    }
    text
}

fn main() {
    const LISTS: &str = "bot sub [list, v]. list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].
        v sub [a, b, c, pair]. pair intro [left:v, right:v].";
    let compiled = compile(&format!("{LISTS} program p = {}.", list("left:a", 30)));
    let mut machine = Machine::new(Interpreter(&compiled));
    let query = machine.read(&list("{pair(v,b) | pair(v,c)}", 30)).expect("it is valid");
    let query = machine.term(query).expect("it is small");
    report("load 30 independent disjunctions, and run a program that narrows each disjunct", 1001, || {
        machine.reset();
        let query = machine.load(&query).expect("the heap is empty");
        machine.run(Index(0), query).expect("they unify")
    });

    let long = list("a", 100_000);
    report("read, copy, unify and print a list of 100,000 elements", 5, || {
        machine.reset();
        let first = machine.read(&long)?;
        let second = machine.copy(first)?;
        machine.unify(first, second)?;
        machine.term(first).map(|term| term.to_string())
    });

    let mut english = compile(include_str!("../examples/grammars/english.tfs"));
    tune(&mut english, &[]);
    let mut parser = Parser::new(Interpreter(&english));
    let sentence = format!("she sees the dog{}", " in the park".repeat(21));
    let trees = parser.parse(&sentence).expect("it parses").count();
    report(&format!("count the {trees} trees of 21 prepositional phrases, and build ten"), 21, || {
        parser.parse(&sentence).map(|parse| parse.readings().take(10).map(|reading| reading.tree()).collect::<Vec<_>>())
    });

    let text = hierarchy(10_000);
    report("check a hierarchy of 10,000 types with a feature each", 3, || compile(&text));
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .filter_map(|line| line.strip_prefix("VmHWM:"))
        .for_each(|peak| println!("peak memory of all: {}", peak.trim()));
}
