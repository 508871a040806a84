//! Tests of the package `tfs-grammar`, as a Rust programmer uses it.
#![forbid(unsafe_code)]

mod avms;
mod names;
mod values;
mod vocabulary;

use tfs::{LoadedGrammar, Machine, Term};

const LISTS: &str = "list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].";

fn load(text: &str) -> LoadedGrammar {
    format!("{LISTS} {text}").parse().unwrap()
}

fn term(grammar: &LoadedGrammar, text: &str) -> Term<LoadedGrammar> {
    let mut machine = Machine::new(grammar.clone());
    let structure = machine.read(text).unwrap();
    machine.term(structure).unwrap()
}
