//! Random TDL grammars against the naive parser: trees, structures and scores, in both back ends and in each mode.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::{Error, Lexicalized, Optimization, Parse, Parser, Tree};
use tfs_runtime::internal::View;
use tfs_tests::model::Random;
use tfs_tests::model::phrases::{self, NaiveReading, PhraseGrammar, Printable};

use crate::support::{compile_files, messages_of};

#[warn(clippy::pedantic)]
mod native {
    include!(concat!(env!("OUT_DIR"), "/phrases.rs"));
}

struct Node<'t>(View<'t>);

impl Printable for Node<'_> {
    fn identity(&self) -> usize {
        self.0.addr as usize
    }

    fn name(&self) -> String {
        self.0.text().map_or_else(|| self.0.name().to_owned(), |text| format!("\"{text}\""))
    }

    fn arcs(&self) -> Vec<(String, Self)> {
        self.0.arcs().map(|(feature, value)| (self.0.signature.features.get(feature).to_owned(), Node(value))).collect()
    }
}

fn brackets(tree: &Tree) -> String {
    let daughters = String::from_iter(tree.daughters.iter().map(|daughter| format!(" {}", brackets(daughter))));
    format!("({} {} {}{daughters})", tree.name, tree.start, tree.end)
}

fn readings<G: Lexicalized>(parse: Result<Parse<G>, Error>) -> Vec<NaiveReading> {
    let parse = match parse {
        Err(Error::UnknownWords(_)) => return Vec::new(),
        parse => parse.unwrap(),
    };
    let readings = Vec::from_iter(parse.readings().map(|reading| NaiveReading {
        tree: brackets(&reading.tree()),
        structure: phrases::print(&Node(reading.term().unwrap().root().view())),
        score: reading.score(),
    }));
    assert_eq!(parse.count(), readings.len() as u128);
    assert!(readings.is_sorted_by(|a, b| a.score >= b.score));
    readings
}

fn sorted(mut readings: Vec<NaiveReading>) -> Vec<NaiveReading> {
    readings.sort_by(|a, b| b.score.total_cmp(&a.score).then(a.tree.cmp(&b.tree)));
    readings
}

/// Returns the readings of all sentences.
fn compare<G: Lexicalized>(
    grammar: G,
    model: &PhraseGrammar,
    random: &mut Random,
    sentences: usize,
) -> Vec<NaiveReading> {
    let mut parsers = [Parser::new(grammar.clone()), Parser::reference(grammar.clone()), Parser::new(grammar)];
    let mut all = Vec::new();
    for index in 0..sentences {
        let sentence = PhraseGrammar::sentence(random, 1 + index % 3);
        let Some(expected) = phrases::parse(model, &sentence).map(sorted) else { continue };
        let switched = random.pick(Optimization::ALL);
        parsers[2].switch(switched, false);
        for (parser, mode) in parsers.iter_mut().zip(["default", "reference", switched.name()]) {
            let case = || format!("`{sentence}`, {mode}\n{}", model.files()[1].1);
            assert_eq!(sorted(readings(parser.parse(&sentence))), expected, "{}", case());
            let most = 1 + random.below(2 * expected.len() + 1);
            let mut best = sorted(readings(parser.best(&sentence, most)));
            let scores = |readings: &[NaiveReading]| Vec::from_iter(readings.iter().take(most).map(|it| it.score));
            best.dedup();
            assert!(scores(&best) == scores(&expected) && best.iter().all(|it| expected.contains(it)), "{}", case());
        }
        parsers[2].switch(switched, true);
        all.extend(expected);
    }
    all
}

fn compile(model: &PhraseGrammar) -> Compiled {
    let files = model.files();
    let outcome = compile_files(&files.each_ref().map(|(name, text)| (*name, text.as_str())));
    assert!(outcome.compiled.is_some(), "{:?}", messages_of(&outcome));
    outcome.compiled.unwrap()
}

#[test]
fn the_interpreter_has_the_naive_parsers_readings() {
    let mut all = Vec::new();
    let mut tuned = [0; 3];
    for seed in 0..60 {
        let random = &mut Random::new(seed, &[]);
        // Some have their rules on both sides of the quick check's first 256.
        let model = PhraseGrammar::random(random, if seed % 15 == 0 { 250 } else { 0 });
        let compiled = compile(&model);
        let tables = &compiled.tables;
        tuned[0] += tables.quick_check.implications.iter().flatten().count();
        tuned[1] += tables.quick_check.comparisons.len();
        tuned[2] += tables.rules.iter().rev().take(15).filter(|rule| rule.forecast.pays).count();
        all.extend(compare(Interpreter(&compiled), &model, random, 12));
    }
    assert!(tuned.iter().all(|&count| count > 15), "too few implications, comparisons or forecasts: {tuned:?}");
    // The rules r0 to r15 are of each kind, and `e4` has two words.
    for part in (0..=15).map(|rule| format!("(r{rule} ")).chain(["(e4 ".to_owned()]) {
        assert!(all.iter().filter(|reading| reading.tree.contains(&part)).count() > 5, "hardly a tree has `{part}`");
    }
    assert!(all.iter().filter(|reading| reading.score != 0.0).count() > 1000);
}

#[test]
fn so_has_native_code() {
    let code = include_str!(concat!(env!("OUT_DIR"), "/phrases.rs"));
    for part in ["engine.restore(", "neighbours.agree(", "neighbours.meet(", "reading.compare("] {
        assert!(code.contains(part), "the code has no `{part}`");
    }
    let readings = compare(native::Grammar, &PhraseGrammar::native(), &mut Random::new(0, &[]), 90);
    assert!(readings.len() > 100, "only {} readings", readings.len());
}
