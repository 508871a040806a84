//! The chart parser on the grammar language.

use std::collections::HashMap;

use tfs_compiler::internal::Interpreter;
use tfs_parser::{Error, Parser};
use tfs_tests::compile;
use tfs_tests::model::Random;

use crate::support::{ENGLISH, LISTS, count, toy, trees};

#[test]
fn attachments_are_counted_exactly_and_listed_lazily() {
    let compiled = compile(ENGLISH);
    let mut parser = Parser::new(Interpreter(&compiled));
    let parse = parser.parse(&format!("she sees the dog{}", " in the park".repeat(21))).unwrap();
    assert_eq!(parse.count(), 91_482_563_640, "the 22nd Catalan number");
    let mut first: Vec<_> = parse.readings().take(10).map(|reading| reading.derivation()).collect();
    first.dedup();
    assert_eq!(first.len(), 10);
}

#[test]
fn a_reading_has_a_derivation_and_a_term() {
    let compiled = compile(ENGLISH);
    let mut parser = Parser::new(Interpreter(&compiled));
    let parse = parser.parse("She  sleeps").unwrap();
    let reading = parse.readings().next().unwrap();
    assert_eq!(
        reading.derivation(),
        r#"(1 sentence 0 0 2 (2 she 0 0 1 ("She")) (3 verb_phrase 0 1 2 (4 sleeps 0 1 2 ("sleeps"))))"#
    );
    assert_eq!(reading.term().unwrap().to_string(), "s(\"sleep\")");
    assert_eq!(parse.term_of(&reading.tree().daughters[0]).unwrap().to_string(), "np(nominative,singular)");
    assert_eq!(reading.mrs(), Ok(None));
}

#[test]
fn lists_of_daughters_and_disjunctive_entries() {
    let compiled = compile(ENGLISH);
    assert_eq!(
        trees(&compiled, "the sheep gives her a dog"),
        ["(sentence (noun_phrase the sheep) (verb_phrase gives her (noun_phrase a dog)))"]
    );
    let counts = ["the sheep sleep", "a sheep sleep", "she gives her", "her sleeps", "the dog", ""]
        .map(|text| count(&compiled, text).unwrap());
    assert_eq!(counts, [1, 0, 0, 0, 0, 0]);
    assert_eq!(count(&compiled, "she slepes well"), Err(Error::UnknownWords(vec!["slepes".into(), "well".into()])));
}

#[test]
fn an_exact_entry_beats_a_lower_case_one() {
    let compiled = compile("bot sub [a]. bill ---> a. 'Bill' ---> a. may ---> a. \"new York\" ---> a.");
    let found = ["Bill", "bill", "May", "MAY", "New York"].map(|word| trees(&compiled, word).concat());
    assert_eq!(found, ["Bill", "bill", "may", "may", "new York"]);
}

#[test]
fn start_narrows_the_result() {
    let compiled = compile(
        "bot sub [a, v]. a intro [f:v]. v sub [x, y, z]. w ---> f:(x ; y ; z). u ---> v. start f:x. start f:y.",
    );
    let mut parser = Parser::new(Interpreter(&compiled));
    let terms: Vec<_> =
        parser.parse("w").unwrap().readings().map(|reading| reading.term().unwrap().to_string()).collect();
    assert_eq!((terms, count(&compiled, "u")), (vec!["a({x | y})".to_owned()], Ok(0)));
}

#[test]
fn cycles_end_and_no_edge_is_below_itself() {
    let compiled =
        compile("bot sub [a, b]. w ---> a. ab rule a ===> cat> b. ba rule b ===> cat> a. aa rule a ===> cat> a.");
    assert_eq!(trees(&compiled, "w"), ["(ba w)", "w"]);
    let compiled = compile(
        "bot sub [a, e]. w ---> a. empty e. ee rule e ===> cat> e, cat> e. r rule a ===> cat> e, cat> a, cat> e.",
    );
    assert_eq!((trees(&compiled, "w"), trees(&compiled, "")), (vec!["w".to_owned()], vec!["empty".to_owned()]));
}

#[test]
fn one_empty_category_twice_in_a_rule_is_two_structures() {
    let compiled = compile(
        "bot sub [a, s, e, x, y]. e intro [f:bot]. w ---> a. empty e. r rule s ===> cat> f:x, cat> f:y, cat> a. start s.",
    );
    assert_eq!(trees(&compiled, "w"), ["(r empty empty w)"]);
}

#[test]
fn a_list_of_daughters_may_come_first_or_be_empty() {
    let compiled = compile(&format!(
        "bot sub [list, a, s, t]. {LISTS} w ---> a. r rule s ===> cats> ([] ; [a] ; [a, a]). q rule t ===> cat> s, cat> a. start t."
    ));
    assert_eq!(["w", "w w w", "w w w w"].map(|text| trees(&compiled, text).concat()), ["(q r w)", "(q (r w w) w)", ""]);
}

/// Counts by the definition: every way to split a span among a rule's daughters.
fn derivations(
    rules: &[(usize, Vec<usize>)],
    symbols: &[usize],
    words: &[usize],
    known: &mut HashMap<(usize, Vec<usize>), u128>,
) -> u128 {
    match symbols {
        [] => u128::from(words.is_empty()),
        &[symbol] => known.get(&(symbol, words.to_vec())).copied().unwrap_or_else(|| {
            let by_rules = rules
                .iter()
                .filter(|(mother, _)| *mother == symbol)
                .map(|(_, daughters)| derivations(rules, daughters, words, known));
            let total = by_rules.sum::<u128>() + u128::from(words == [symbol]);
            *known.entry((symbol, words.to_vec())).or_insert(total)
        }),
        [first, rest @ ..] => (1..words.len())
            .map(|split| {
                derivations(rules, &[*first], &words[..split], known) * derivations(rules, rest, &words[split..], known)
            })
            .sum(),
    }
}

#[test]
fn counts_agree_with_the_definition_on_random_grammars() {
    let mut total = 0;
    for seed in 0..60 {
        let random = &mut Random::new(seed, &[]);
        let mut rules: Vec<(usize, Vec<usize>)> =
            (0..8).map(|_| (random.below(3), (0..=random.below(3)).map(|_| random.below(3)).collect())).collect();
        rules.retain(|(mother, daughters)| daughters.len() > 1 || daughters[0] > *mother);
        let mut text = "bot sub [c0, c1, c2, never]. w0 ---> c0. w1 ---> c1. w2 ---> c2. start c0.".to_owned();
        // An empty category that no rule takes sends every rule through the general search.
        text += if seed % 2 == 0 { " empty never." } else { "" };
        for (mother, daughters) in &rules {
            text += &format!(
                " r rule c{mother} ===> {}.",
                daughters.iter().map(|daughter| format!("cat> c{daughter}")).collect::<Vec<_>>().join(", ")
            );
        }
        let compiled = compile(&text);
        for length in 1..8 {
            let words: Vec<_> = (0..length).map(|_| random.below(3)).collect();
            let expected = derivations(&rules, &[0], &words, &mut HashMap::new());
            let sentence: Vec<_> = words.iter().map(|word| format!("w{word}")).collect();
            assert_eq!(count(&compiled, &sentence.join(" ")), Ok(expected), "{text} {sentence:?}");
            total += expected;
        }
    }
    assert!(total > 500);
}

#[test]
fn why_names_near_spellings_constituents_and_clashes() {
    let (english, toy) = (compile(ENGLISH), toy());
    let why = |compiled, sentence| Parser::new(Interpreter(compiled)).why(sentence).unwrap().map(|why| why.to_string());
    assert_eq!(why(&english, "she sleeps"), None);
    assert_eq!(
        why(&english, "she slepes").unwrap(),
        "unknown word `slepes`; did you mean `sleeps` or `sleep` or `sees`?\n"
    );
    assert_eq!(
        why(&english, "the dogs sleeps").unwrap(),
        "longest constituents:\n  [the dogs] noun_phrase\n  [sleeps] lexical entry, verb_phrase\nnear misses:\n  \
         rule `sentence` on [the dogs] [sleeps]: `plural` clashes with `singular` at np_agr of [the dogs]\n"
    );
    assert!(why(&english, "the dog").unwrap().contains("root `start` on [the dog]: `s` clashes with `np`"));
    let explained = why(&toy, "the mice sleeps").unwrap();
    assert!(
        explained.contains("[the mice] NP (specifier-head)")
            && explained.contains("at SEM:HOOK:INDEX:NUM of [the mice]"),
        "{explained}"
    );
}
