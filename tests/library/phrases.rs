//! Random TDL grammars, with their forecasts, deferred edges, packing and verification, against the same grammars in
//! the grammar language, untuned, where every edge is built whole.

use std::path::Path;

use tfs_compiler::internal::{Interpreter, Options, compile_text, word_table};
use tfs_parser::{Lexicalized, Parser, Tree};
use tfs_tests::model::{PhraseGrammar, Random, WORDS};

use crate::support::{compile_files, messages_of};

#[warn(clippy::pedantic)]
mod native {
    include!(concat!(env!("OUT_DIR"), "/phrases.rs"));
}

/// The number of readings, and their sorted trees unless there are many.
fn readings<G: Lexicalized>(parser: &mut Parser<G>, sentence: &str) -> (u128, Vec<String>) {
    fn brackets(tree: &Tree) -> String {
        let daughters = Vec::from_iter(tree.daughters.iter().map(brackets));
        if daughters.is_empty() { tree.text.clone() } else { format!("({} {})", tree.name, daughters.join(" ")) }
    }
    let parse = parser.parse(sentence).unwrap();
    let listed = parse.readings().take(if parse.count() > 300 { 0 } else { 300 });
    let mut trees = Vec::from_iter(listed.map(|reading| brackets(&reading.tree())));
    trees.sort();
    (parse.count(), trees)
}

/// Returns how many sentences have a reading.
fn compare<G: Lexicalized>(grammar: G, model: &PhraseGrammar, random: &mut Random, sentences: usize) -> usize {
    let plain = compile_text(&model.tfs(), Path::new("plain.tfs"), &Options::default()).compiled.unwrap();
    let (mut plain, mut tuned) = (Parser::new(Interpreter(&plain)), Parser::new(grammar));
    let has_reading = |length: &usize| {
        let sentence = Vec::from_iter((0..=length % 4).map(|_| random.pick(&WORDS))).join(" ");
        let expected = readings(&mut plain, &sentence);
        assert_eq!(readings(&mut tuned, &sentence), expected, "{sentence}\n{}", model.tfs());
        expected.0 > 0
    };
    (0..sentences).filter(has_reading).count()
}

#[test]
fn a_tuned_tdl_grammar_has_the_trees_of_its_plain_twin() {
    let (mut accepted, mut waiting_rules, mut implications, mut comparisons) = (0, 0, 0, 0);
    for seed in 0..40 {
        let random = &mut Random::new(seed, &[]);
        // Some have their rules on both sides of the quick check's first 256.
        let model = PhraseGrammar::random(random, if seed % 10 == 0 { 250 } else { 0 });
        let [(config, settings), (top, definitions)] = &model.tdl();
        let outcome = compile_files(&[(config, settings), (top, definitions)]);
        assert_eq!(messages_of(&outcome), [""; 0]);
        let mut compiled = outcome.compiled.unwrap();
        if seed % 2 == 1 {
            compiled.tables.word_table = word_table(&compiled);
        }
        implications += compiled.tables.quick_check.implications.iter().flatten().count();
        comparisons += compiled.tables.quick_check.comparisons.len();
        waiting_rules += compiled.tables.rules.iter().rev().take(18).filter(|rule| rule.forecast.pays).count();
        accepted += compare(Interpreter(&compiled), &model, random, 16);
    }
    assert!((150..600).contains(&accepted), "{accepted} of 640 sentences have a reading");
    assert!(waiting_rules > 40, "only {waiting_rules} rules wait for their forecasts");
    assert!(implications > 20 && comparisons > 20, "only {implications} implications and {comparisons} comparisons");
}

#[test]
fn so_has_its_native_code() {
    let code = include_str!(concat!(env!("OUT_DIR"), "/phrases.rs"));
    for part in ["fn unify_type_common_1", "neighbours.agree(", "neighbours.meet(", "reading.compare("] {
        assert!(code.contains(part), "the code has no `{part}`");
    }
    assert_eq!(native::Grammar.tables().word_table.entries.len(), 7);
    let accepted = compare(native::Grammar, &PhraseGrammar::native(), &mut Random::new(0, &[]), 60);
    assert!(accepted > 15, "only {accepted} sentences have a reading");
}
