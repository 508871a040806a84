//! Applies a rule that `build.rs` has compiled from `grammars/agreement.tfs`.

use tfs_runtime::{Error, Machine};

mod agreement {
    include!(concat!(env!("OUT_DIR"), "/agreement.rs"));
}

use agreement::{Feature, Grammar, Query, Rule};

fn describe(query: Query) -> Result<String, Error> {
    let mut machine = Machine::new(Grammar);
    let words = machine.query(query)?;
    match machine.apply(Rule::Clause, words) {
        Ok(clause) => {
            let clause = machine.term(clause)?;
            let number = clause.at([Feature::Verb, Feature::Agr, Feature::Number]).expect("a clause has this path");
            Ok(format!("the verb is {number}"))
        }
        Err(error) => machine.explain(&error).map(|clash| clash.to_string()).ok_or(error),
    }
}

fn main() -> Result<(), Error> {
    for &query in Query::ALL {
        println!("{}: {}", query.name(), describe(query)?);
    }
    Ok(())
}

#[test]
fn the_verb_takes_the_subjects_number_or_clashes_with_it() {
    assert_eq!(describe(Query::SheSings).unwrap(), "the verb is singular");
    assert_eq!(describe(Query::TheySings).unwrap(), "`plural` clashes with `singular` at agr:number of root 1");
}
