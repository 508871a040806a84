//! Write mode, in both back ends, against the same code without it.

use tfs_compiler::internal::{Compiled, Interpreter, Options, listing};
use tfs_runtime::internal::CodeKind;
use tfs_runtime::{Grammar, Machine, Name};
use tfs_tests::{compile, compile_with};

use crate::native::lazy;

const LAZY: &str = include_str!("../grammars/lazy.tfs");

/// The query after a routine has run on it, and the result.
fn outcome<G: Grammar>(grammar: G, code: u32, query: &str) -> Option<[Vec<String>; 2]> {
    let is_rule = grammar.signature().code_shape(code).0 == CodeKind::Rule;
    let mut machine = Machine::new(grammar);
    let query = machine.read(query).ok()?;
    let result =
        if is_rule { machine.apply(Name::from_index(code), query) } else { machine.run(Name::from_index(code), query) };
    Some([query, result.ok()?].map(|structure| {
        let alternatives = machine.term(structure).unwrap().alternatives().unwrap();
        let mut texts = Vec::from_iter(alternatives.iter().map(ToString::to_string));
        texts.sort();
        texts
    }))
}

#[test]
fn write_mode_changes_no_result() {
    let with = compile(LAZY);
    let without = compile_with(LAZY, &Options { without_write_mode: true, ..Options::default() });
    let values = ["bot", "[1]bot", "agr", "pl", "list", "ne_list", "ne_list([1]bot,list)", "{sg | list}", "pair"];
    let mut queries = Vec::from(["bot", "pair", "twins", "either", "[1]pair([1],bot)"].map(String::from));
    for (left, right) in values.iter().flat_map(|left| values.map(|right| (left, right))) {
        queries.extend([format!("pair({left},{right})"), format!("triple({left},{right},bot)")]);
    }
    for (code, name) in (0..).zip(with.signature.code_names.iter()) {
        let mut successes = 0;
        for query in &queries {
            let expected = outcome(Interpreter(&without), code, query);
            assert_eq!(outcome(Interpreter(&with), code, query), expected, "{name} on {query}");
            assert_eq!(outcome(lazy::Grammar, code, query), expected, "native {name} on {query}");
            successes += usize::from(expected.is_some());
        }
        assert!(successes > 10, "{name} unified with only {successes} queries");
    }
}

fn puts(compiled: &Compiled, name: &str) -> Vec<String> {
    let routine = compiled.routines.iter().find(|routine| routine.name == name).unwrap();
    let text = listing(&compiled.signature, &routine.graph, &routine.code);
    text.lines().filter_map(|line| line.strip_prefix("put_if_lazy ")).map(str::to_owned).collect()
}

#[test]
fn each_value_that_may_be_lazy_has_a_template_unless_its_type_makes_a_choice() {
    let compiled = compile(LAZY);
    assert_eq!(puts(&compiled, "nested"), ["bot/0,X1,18", "bot/0,X2,10", "list/0,X4,5", "bot/0,X7,3"]);
    assert_eq!(puts(&compiled, "choosing").len(), 2);
    let without = compile_with(LAZY, &Options { without_write_mode: true, ..Options::default() });
    assert!(puts(&without, "nested").is_empty());
}

#[test]
fn a_list_that_is_too_long_for_one_template_is_put_whole() {
    let elements = Vec::from_iter((0..100).map(|position| ["sg", "pl", "[1]bot"][position % 3])).join(",");
    let compiled = compile(&format!("{LAZY} program long = [{elements}]."));
    let mut machine = Machine::new(Interpreter(&compiled));
    let (query, expected) = (machine.read("bot").unwrap(), machine.read(&format!("[{elements}]")).unwrap());
    machine.run(Name::from_index(compiled.signature.code_names.find("long").unwrap()), query).unwrap();
    assert!(machine.equal(query, expected).unwrap());
}
