//! The examples of Wintner and Francez (1994), run by the code that `tfs_grammar!` generates.

use tfs_runtime::{Error, Machine};

tfs_macros::tfs_grammar! {
    bot sub [a,b,d].
      a sub [c] intro [f1:bot,f3:d1].
        c sub [] intro [f4:bot].
      b sub [c,e] intro [f2:bot,f3:d].
      d sub [d1,d2].

    query   big_b       = b(b([1]d,[1]),d).
    query   sigma       = a([3]d1,[3]), b(b([1]d,[1]),[3]).
    query   disjunctive = a({b(bot,d) | a(bot,d1)},d1).

    program big_a       = a([3]d1,[3]).
    program narrow      = a(e([1]d2,[1]),d1).
    program either      = a({b(bot,d) | a(bot,d1)},d1).

    rule    rho         = b(b([2]d,[2]),[4]d1), a([4],[4]) => b(b([2],[4]),d2).
}

fn results() -> Result<Vec<(&'static str, String)>, Error> {
    let mut machine = Machine::new(Grammar);

    let b = machine.query(Query::BigB)?;
    let a_and_b = machine.run(Program::BigA, b)?;

    let sigma = machine.query(Query::Sigma)?;
    let head = machine.apply(Rule::Rho, sigma)?;

    let disjunctive = machine.query(Query::Disjunctive)?;
    let narrowed = machine.run(Program::Narrow, disjunctive)?;

    let typed_in = machine.read("a(b(d2,d),d1)")?;
    let either = machine.run(Program::Either, typed_in)?;

    [("Figure 4", a_and_b), ("ρ on σ", head), ("Figure 26", narrowed), ("Figure 30", either)]
        .into_iter()
        .map(|(name, structure)| Ok((name, machine.term(structure)?.to_string())))
        .collect()
}

fn main() -> Result<(), Error> {
    for (name, term) in results()? {
        println!("{name:10} {term}");
    }
    Ok(())
}

#[test]
fn the_results_follow_from_the_papers_definitions() {
    let terms: Vec<_> = results().unwrap().into_iter().map(|(_, term)| term).collect();
    assert_eq!(
        terms,
        ["c([1]d1,b([2]d,[2]),[1],bot)", "b(b(d,d1),d2)", "a(e([1]d2,[1]),d1)", "a({b(d2,d) | c(bot,d2,d1,bot)},d1)"]
    );
}
