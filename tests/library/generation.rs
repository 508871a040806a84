//! Generation from a sign of the grammar language.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use tfs_compiler::internal::{Compiled, Interpreter, Options, compile_text};
use tfs_parser::{Error, Generator, Lexicalized, Parser, Realization};
use tfs_runtime::Name;
use tfs_tests::compile;
use tfs_tests::model::{Random, WORDS, reversible_grammar};

use crate::native::reversible;
use crate::support::{BIRDS, ENGLISH, LISTS, assert_has, messages_of};

/// Every string of up to so many words is parsed.
const LENGTH: u32 = 4;

/// The meaning and the derivation of each reading.
fn readings<G: Lexicalized>(grammar: &G, parser: &mut Parser<G>, sentence: &str) -> Vec<(String, String)> {
    let sem = G::Feature::from_index(grammar.signature().features.find("sem").unwrap());
    let parse = parser.parse(sentence).unwrap();
    let meaning = |reading: tfs_parser::Reading<G>| reading.term().unwrap().root().common([sem]).unwrap().to_string();
    parse.readings().map(meaning).zip(parse.readings().map(|reading| reading.derivation())).collect()
}

fn short_strings() -> impl Iterator<Item = String> {
    let string = |length, number: usize| {
        Vec::from_iter((0..length).map(|place| WORDS[number / WORDS.len().pow(place) % WORDS.len()])).join(" ")
    };
    (1..=LENGTH).flat_map(move |length| (0..WORDS.len().pow(length)).map(move |number| string(length, number)))
}

/// Returns how many short derivations were generated again, and how many longer ones were parsed back.
fn check_round_trip<G: Lexicalized>(grammar: &G, source: &str) -> [usize; 2] {
    let (mut parser, mut generator) = (Parser::new(grammar.clone()), Generator::new(grammar.clone()));
    generator.limits().edges = 2000;
    let mut parsed: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (meaning, derivation) in short_strings().flat_map(|string| readings(grammar, &mut parser, &string)) {
        parsed.entry(meaning).or_default().insert(derivation);
    }
    let mut tally = [0; 2];
    for (meaning, derivations) in parsed.iter().step_by(1 + parsed.len() / 20) {
        let sentences = match generator.generate_description(&format!("sem:{meaning}")) {
            // The ways to say each part multiply, so some meanings have millions.
            Err(Error::Limit(_)) if meaning.contains('(') => continue,
            sentences => sentences.unwrap(),
        };
        let is_short = |sentence: &&Realization| sentence.text().split(' ').count() <= LENGTH as usize;
        let (short, long): (Vec<_>, Vec<_>) = sentences.iter().partition(is_short);
        let generated = Vec::from_iter(short.iter().map(|sentence| sentence.derivation().to_owned()));
        assert_eq!(&BTreeSet::from_iter(generated), derivations, "{meaning} in\n{source}");
        for sentence in long.iter().step_by(1 + long.len() / 5) {
            let reading = (meaning.clone(), sentence.derivation().to_owned());
            assert!(readings(grammar, &mut parser, sentence.text()).contains(&reading), "{reading:?} in\n{source}");
            tally[1] += 1;
        }
        tally[0] += derivations.len();
    }
    tally
}

#[test]
fn each_sentence_is_generated_from_its_meaning_and_each_generated_one_parses_back() {
    let mut total = [0; 2];
    for seed in 0..60 {
        let source = reversible_grammar(&mut Random::new(seed, &[]));
        let tally = check_round_trip(&Interpreter(&compile(&source)), &source);
        total = [total[0] + tally[0], total[1] + tally[1]];
    }
    assert!(total.iter().all(|&count| count > 300), "too few derivations: {total:?}");
}

#[test]
fn generated_code_makes_the_round_trip_too() {
    let tally = check_round_trip(&reversible::Grammar, "the native grammar");
    assert!(tally.iter().all(|&count| count > 5), "too few derivations: {tally:?}");
}

fn texts(sentences: &[Realization]) -> Vec<&str> {
    sentences.iter().map(Realization::text).collect()
}

/// The sentences in alphabetical order, with `|` between them, or the error.
fn say(compiled: &Compiled, description: &str) -> String {
    match Generator::new(Interpreter(compiled)).generate_description(description) {
        Ok(sentences) => Vec::from_iter(BTreeSet::from_iter(texts(&sentences))).join("|"),
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_vague_meaning_has_the_sentences_of_all_that_it_subsumes() {
    let birds = compile(BIRDS);
    assert_eq!(say(&birds, "s, sem:(sing, agent:(wren, num:pl))"), "the wrens sing");
    assert_eq!(say(&birds, "s, sem:(sing, agent:wren)"), "a wren sings|the wren sings|the wrens sing");
    assert_eq!(say(&birds, "n, sem:(crow ; num:pl)"), "crow|wrens");
    assert_eq!(say(&birds, "np, sem:(crow, num:pl)"), "");
    assert_eq!(say(&birds, "np, vp"), "");
    assert!(say(&birds, "s, sem:sign_").contains("sign_"));
}

#[test]
fn endless_sentences_reach_a_limit_and_the_shortest_are_found_without_the_rest() {
    let birds = compile(BIRDS);
    let mut generator = Generator::new(Interpreter(&birds));
    generator.limits().edges = 3000;
    let error = generator.generate_description("s").unwrap_err().to_string();
    assert!(error.contains("the limit of 3000 edges") && error.contains("no end"), "{error}");
    let best = generator.best_description("s", 6).unwrap();
    assert_eq!(Vec::from_iter(texts(&best).iter().map(|text| text.split(' ').count())), [3, 3, 3, 3, 3, 5]);
}

#[test]
fn a_reading_is_paraphrased_and_a_root_narrows_the_sentences() {
    let birds = compile(BIRDS);
    let term = Parser::new(Interpreter(&birds)).interpret("a crow sings").unwrap();
    let mut generator = Generator::new(Interpreter(&birds));
    assert_eq!(texts(&generator.generate_term(&term).unwrap()), ["the crow sings", "a crow sings"]);
    generator.set_roots("n").unwrap();
    assert!(generator.set_roots("no_such_type").is_err());
    assert_eq!(texts(&generator.generate_description("sem:crow").unwrap()), ["crow"]);
}

#[test]
fn why_names_the_goal_that_nothing_covers() {
    let birds = compile(&format!("{BIRDS} start (s ; np)."));
    let mut generator = Generator::new(Interpreter(&birds));
    let mut why = |description| Vec::from_iter(generator.why_description(description).unwrap());
    assert_has(&why("s, sem:(sing, agent:(crow, num:pl))"), &["nothing covers `np(crow(pl))`", "`clause`", "`crow`"]);
    assert_has(&why("det"), &["does not satisfy the root"]);
    assert_has(&why("np, vp"), &["`np`", "`vp`"]);
    assert_eq!(why("np, sem:crow"), [""; 0]);
}

#[test]
fn a_chain_is_as_long_as_the_grammar_allows() {
    let rules = (0..5).map(|n| format!("r{n} rule (c{}, sem:S) ===> sem_head> (c{n}, sem:S).", n + 1));
    let source = format!(
        "bot sub [sign]. sign sub [c0, c1, c2, c3, c4, c5] intro [sem:bot].
         semantics meaning. meaning(sem:S, S) if true. w ---> c0. {}",
        String::from_iter(rules)
    );
    let (usual, longer) = (compile(&source), compile(&format!(":- chain_length(5). {source}")));
    assert_eq!([say(&usual, "c4"), say(&usual, "c5"), say(&longer, "c5")], ["w", "", "w"]);
}

#[test]
fn a_sem_goal_runs_with_the_head_and_a_goal_in_its_place() {
    let grammar = |keyword| {
        compile(&format!(
            "bot sub [sign, num]. num sub [sg, pl]. sign sub [n, np, det] intro [num:num, sem:num].
             semantics meaning. meaning(sem:S, S) if true.
             default(sg) if !. default(pl) if true.
             sheep ---> n. these ---> (det, num:pl). this ---> (det, num:sg).
             r rule (np, sem:S) ===> cat> (det, num:N), sem_head> (n, sem:S), {keyword}> default(N)."
        ))
    };
    assert_eq!(say(&grammar("goal"), "np"), "these sheep|this sheep");
    assert_eq!(say(&grammar("sem_goal"), "np"), "this sheep");
}

#[test]
fn lists_of_daughters_lexical_rules_and_empty_categories_generate() {
    let compiled = compile(&format!(
        "bot sub [sign, list, sem, num]. {LISTS} num sub [sg, pl]. sem sub [cat, nothing] . cat intro [num:num].
         sign sub [n, np, det, group] intro [sem:bot].
         semantics meaning. meaning(sem:S, S) if true.
         cat ---> (n, sem:num:sg). empty (det, sem:nothing).
         plural lex_rule (n, sem:num:sg) **> (n, sem:num:pl) morphs X becomes (X, s).
         bare rule (np, sem:S) ===> cat> (det, sem:nothing), sem_head> (n, sem:S).
         all rule (group, sem:[A|B]) ===> cats> [A|B]."
    ));
    assert_eq!(say(&compiled, "group, sem:[(np, sem:num:pl), (n, sem:num:sg)]"), "cats cat");
}

#[test]
fn a_pattern_spells_only_what_would_be_read_back() {
    let compiled = compile(
        r#"bot sub [call, name, stop]. call intro [who:string]. name intro [text:string].
           semantics meaning. meaning(Sign, Sign) if true. punctuation "!".
           token(S, name) ---> text:S. token(S, quoted) ---> text:S. '!' ---> stop.
           call rule who:S ===> cat> text:S, cat> stop."#,
    );
    assert_eq!(say(&compiled, r#"who:"Kim""#), r#""Kim"!|Kim!"#);
    let text = say(&compiled, r#"who:"a \"b\" \\""#);
    let term = Parser::new(Interpreter(&compiled)).interpret(&text).unwrap();
    assert_eq!(term.to_string(), r#"call("a \"b\" \\")"#);
}

#[test]
fn a_grammar_is_told_what_it_lacks_to_generate() {
    assert!(say(&compile(ENGLISH), "bot").contains("add as in `semantics meaning."));
    let source = "bot sub [a]. w ---> a. semantics meaning. r rule a ===> sem_head> a, sem_head> a.";
    let messages = messages_of(&compile_text(source, Path::new("g.tfs"), &Options::default()));
    assert_has(&messages, &["g.tfs:1:34", "`meaning/2` is not defined"]);
    assert_has(&messages, &["has a semantic head already"]);
}
