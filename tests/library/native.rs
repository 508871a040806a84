//! Generated code against the definitions and the interpreter. Clippy reads it here with its pedantic lints on.

use tfs_compiler::internal::{Compiled, Data, Interpreter, generate};
use tfs_parser::{Lexicalized, Parser};
use tfs_runtime::{Grammar, Machine};
use tfs_tests::compile;
use tfs_tests::laws::Laws;
use tfs_tests::model::{self, Random};

use crate::support::{ENGLISH, PAPER, toy};

macro_rules! generated {
    ($($name:ident),*) => {$(
        #[warn(clippy::pedantic)]
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

generated!(
    random0, random1, random2, random3, random4, long, paper, english, toy, awkward, clauses0, clauses1, goals,
    reversible, lazy
);

fn check_laws<G: Grammar>(native: G, model: &model::Grammar) {
    let compiled = compile(&model.text());
    let (mut native, mut interpreted) = (Laws::new(native, model), Laws::new(Interpreter(&compiled), model));
    let mut successes = 0;
    for seed in 0..500 {
        let random = || Random::new(seed, &[]);
        let outcome = native.programs_follow_the_definitions(&mut random());
        assert_eq!(outcome, interpreted.programs_follow_the_definitions(&mut random()));
        successes += usize::from(outcome == Some(true));
        native.unification_is_commutative(&mut random());
    }
    assert!(successes > 50, "only {successes} cases unified");
}

#[test]
fn generated_code_follows_the_definitions() {
    let models: Vec<_> = model::Grammar::native().collect();
    assert!(random0::Type::ALL.len() < 32 && random4::Type::ALL.len() > 32, "both forms of `unify_type` are covered");
    check_laws(random0::Grammar, &models[0]);
    check_laws(random1::Grammar, &models[1]);
    check_laws(random2::Grammar, &models[2]);
    check_laws(random3::Grammar, &models[3]);
    check_laws(random4::Grammar, &models[4]);
}

fn readings<G: Lexicalized>(parser: &mut Parser<G>, sentence: &str) -> Vec<String> {
    let parse = parser.parse(sentence).unwrap();
    let whole = |reading: tfs_parser::Reading<G>| {
        format!("{} {} {:?}", reading.derivation(), reading.term().unwrap(), reading.mrs())
    };
    parse.readings().map(whole).collect()
}

fn check_parses<G: Lexicalized>(native: G, compiled: &Compiled, pieces: &[&[&str]]) {
    let (mut native, mut interpreted) = (Parser::new(native), Parser::new(Interpreter(compiled)));
    let random = &mut Random::new(1, &[]);
    let mut total = 0;
    for _ in 0..200 {
        let sentence: Vec<_> = pieces.iter().map(|choices| random.pick(choices)).collect();
        let found = readings(&mut native, &sentence.join(" "));
        assert_eq!(found, readings(&mut interpreted, &sentence.join(" ")));
        total += found.len();
    }
    assert!(total > 50, "only {total} readings");
}

#[test]
fn native_parsers_agree_with_the_interpreter() {
    let (nouns, phrases) =
        (["she", "her", "the sheep", "a dog", "the dogs"], ["", "in the park", "with a sheep in a park"]);
    check_parses(english::Grammar, &compile(ENGLISH), &[&nouns, &["sees", "see", "gives her"], &nouns, &phrases]);
    let nouns = ["the dog", "the ponies", "the mice", "the guinea pigs"];
    check_parses(
        toy::Grammar,
        &toy(),
        &[&nouns, &["chase", "chases"], &nouns, &["", ".", "near the mouse near the dogs"]],
    );
}

#[test]
fn a_long_program_is_split_and_still_runs() {
    let mut machine = Machine::new(long::Grammar);
    let (query, blank) = (machine.query(long::Query::Q).unwrap(), machine.read("bot").unwrap());
    machine.run(long::Program::P, blank).unwrap();
    assert!(machine.equal(query, blank).unwrap());
    let wrong_at_the_end = machine.read(&format!("[{}b]", "a,".repeat(699))).unwrap();
    assert!(machine.run(long::Program::P, wrong_at_the_end).is_err());
    assert!(include_str!(concat!(env!("OUT_DIR"), "/long.rs")).contains("fn program_p_part1"));
}

#[test]
fn names_and_strings_stay_text() {
    use awkward::{Feature, Program, Query, Rule, Type};
    let names = [
        Type::Mod,
        Type::XSelf,
        Type::XSelf2,
        Type::NewYork,
        Type::NewYork2,
        Type::Plus,
        Type::Minus,
        Type::X3rd,
        Type::Größe,
    ];
    assert_eq!(names.map(Type::name), ["mod", "Self", "self", "New York", "new_york", "+", "-", "3rd", "größe"]);
    assert_eq!((Rule::Query.name(), Query::Program.name(), Feature::AB2.name()), ("query", "program", "a_b"));
    assert_eq!(format!("{names:?}"), "[Mod, XSelf, XSelf2, NewYork, NewYork2, Plus, Minus, X3rd, Größe]");
    assert_eq!(format!("{:?}", (Rule::Query, Program::Match, Feature::AB2)), "(Query, Match, AB2)");
    let mut machine = Machine::new(awkward::Grammar);
    let query = machine.read("mod").unwrap();
    let error = machine.run(Program::Rule, query).unwrap_err();
    assert_eq!(machine.explain(&error).unwrap().types, ["rule", "mod"]);
    machine.run(Program::Match, query).unwrap();
    let term = machine.term(query).unwrap();
    assert_eq!(term.get(Feature::AB).unwrap().as_str(), Some("\"); std::process::exit(1); //"));
    assert_eq!(term.get(Feature::AB2).unwrap().type_name(), "```");
}

#[test]
fn generation_is_deterministic_and_reads_like_the_paper() {
    for grammar in [|| compile(PAPER), || compile(ENGLISH), toy] {
        assert_eq!(generate(&grammar(), Data::Inline).source(), generate(&grammar(), Data::Inline).source());
    }
    let source: String = generate(&compile(PAPER), Data::Inline).source().split_whitespace().collect();
    let figure_13 = "letx1=engine.get_structure(TYPE_A,1,x1,open_type_a)?;letx2=engine.unify_variable(x1,";
    assert!(
        source.contains(figure_13)
            && source.contains("TYPE_B)=>unify_type_")
            && source.contains("engine.replace_node("),
        "{source}"
    );
    assert_eq!(paper::Type::ALL.len(), 9);
}
