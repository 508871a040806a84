//! Models, the best readings, and roots that the caller chooses.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::{Error, Parser};
use tfs_tests::compile;

use crate::support::{ENGLISH, Tdl, assert_has, messages_of, toy};

fn with_model(model: &str) -> tfs_compiler::internal::Outcome {
    Tdl {
        config: "maxent-model := \"m.mem\".",
        types: "noun := sign. verb := sign.",
        entries: "n := noun & [ STEM < \"Can\" > ]. v := verb & [ STEM < \"can\" > ].",
        rules: "pair := sign & [ CAT sign, ARGS < noun, sign > ].",
        instances: "only-verb := verb. only-noun := noun.",
        files: &[("m.mem", model)],
        ..Tdl::default()
    }
    .outcome()
}

fn scores(compiled: &Compiled, sentence: &str) -> Vec<f64> {
    let mut parser = Parser::new(Interpreter(compiled));
    let all = Vec::from_iter(parser.parse(sentence).unwrap().readings().map(|reading| reading.score()));
    let best = Vec::from_iter(parser.best(sentence, 9).unwrap().readings().map(|reading| reading.score()));
    assert_eq!(all, best);
    all
}

#[test]
fn each_node_has_a_feature_for_each_number_of_ancestors() {
    let model = ":begin :model 1.\n*feature-grandparenting* := 2.\n:begin :features 5.
        (0) [1 (0) noun \"can\"] 0.5 {1 1 1 1} [0 1]
        (1) [1 (1) pair verb \"can\"] 2 {1 1 1 1} [0 1]
        (2) [1 (2) ^ PAIR verb \"can\"] 1e1 {1 1 1 1} [0 1]
        (3) [1 (1) ^ pair noun noun] -4 {1 1 1 1} [0 1]
        (4) [10 (1 1) \"can\" noun] 100 {1 1 1 1} [0 1]\n:end :features.\n:end :model.";
    let compiled = with_model(model).compiled.unwrap();
    assert_eq!(scores(&compiled, "CAN"), [0.5, 0.0]);
    assert_eq!(scores(&compiled, "can can"), [12.5, -3.0]);
    assert_eq!(scores(&compiled, "can can can"), [14.5, 13.0, 3.0, 3.0, 1.5, 1.5]);
}

#[test]
fn an_entry_of_several_types_is_labelled_by_the_type_that_they_meet_in() {
    let grammar = Tdl {
        config: "maxent-model := \"m.mem\".",
        types: "noun := sign. verb := sign. gerund := noun & verb.",
        entries: "g := noun & verb & [ STEM < \"going\" > ].",
        files: &[("m.mem", ":begin :mem 2.\n[1 noun \"going\"] 1\n[1 gerund \"going\"] 2")],
        ..Tdl::default()
    };
    assert_eq!(scores(&grammar.outcome().compiled.unwrap(), "going"), [2.0]);
}

#[test]
fn the_older_format_is_read_and_a_bad_feature_costs_only_itself() {
    let outcome = with_model(
        ":begin :mem 1.\n[1 pair noun verb] 1.5\n[1 pair noun noun] heavy\n[1 (3) noun] 1\n[1 verb \"can] 1",
    );
    let messages = messages_of(&outcome);
    assert_has(&messages, &["m.mem:3:1", "found `heavy`"]);
    assert_has(&messages, &["m.mem:4:1", "3 ancestors"]);
    assert_has(&messages, &["m.mem:5:1", "no closing"]);
    assert_eq!(scores(&outcome.compiled.unwrap(), "can can"), [1.5, 0.0]);
}

#[test]
fn the_first_readings_need_little_memory_however_many_there_are() {
    let sentence = format!("the dog chases the mouse{}", " near the pony".repeat(30));
    let toy = toy();
    let mut parser = Parser::new(Interpreter(&toy));
    parser.limits().memory = 8 << 20;
    assert!(matches!(parser.parse(&sentence).map(|parse| parse.count()), Err(Error::Limit(_))));
    let best = parser.best(&sentence, 3).unwrap();
    let meanings = Vec::from_iter(best.readings().map(|reading| reading.mrs().unwrap().unwrap()));
    assert!(
        best.count() == 3 && meanings[0] != meanings[1] && meanings[1] != meanings[2] && meanings[0].rels.len() == 95
    );
    let english = compile(ENGLISH);
    let sentence = format!("she sleeps{}", " in the park".repeat(80));
    assert_eq!(Parser::new(Interpreter(&english)).best(&sentence, 2).unwrap().count(), 2);
}

#[test]
fn roots_are_replaced_by_instances_or_by_a_description() {
    let compiled = with_model("[1 noun \"can\"] 1").compiled.unwrap();
    let mut parser = Parser::new(Interpreter(&compiled));
    let mut roots = |names: &str| {
        parser.set_roots(names).map_err(|error| error.to_string())?;
        let derivations = Vec::from_iter(parser.parse("can").unwrap().readings().map(|it| it.derivation()));
        Ok::<_, String>(String::from_iter(derivations.iter().filter_map(|it| it.split(' ').next())))
    };
    assert_eq!(roots("Only-Verb").unwrap(), "(only-verb");
    assert_eq!(roots("only-verb root").unwrap(), "(root(only-verb");
    assert!(roots("only-vreb").unwrap_err().contains("did you mean `only-verb`?"));

    let english = compile(ENGLISH);
    let mut parser = Parser::new(Interpreter(&english));
    parser.set_roots("case:accusative").unwrap();
    let parse = parser.parse("the dog").unwrap();
    assert_eq!(parse.readings().next().unwrap().term().unwrap().to_string(), "np(accusative,singular)");
    assert_eq!(parser.parse("she").unwrap().count(), 0);
}
