//! What each fuzzer does with its bytes. It is here so that the tests compile it, and run it on a few inputs.

use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use tfs_compiler::internal::{
    Compiled, Data, Interpreter, Options, Outcome, compile_file, compile_text, generate, listing, tune,
};
use tfs_parser::internal::Input;
use tfs_parser::{Generator, Mrs, Parser};
use tfs_runtime::{Error, Machine};

use crate::compile;
use crate::laws::Laws;
use crate::model::{Grammar, Random};
use crate::tokens::{self, assert_checks_change_nothing};

/// Whatever a grammar is, it is reported or it works.
fn exercise(outcome: Outcome, sentence: &str) {
    let report = outcome.report(false);
    let Some(mut compiled) = outcome.compiled else { return assert!(report.contains("error")) };
    tune(&mut compiled, &[]);
    compiled.routines.iter().for_each(|routine| _ = listing(&compiled.signature, &routine.graph, &routine.code));
    let words: Vec<_> = compiled.tables.lexicon.words.iter().take(5).collect();
    let mut parser = Parser::new(Interpreter(&compiled));
    (parser.limits().edges, parser.limits().memory, parser.limits().time) = (300, 1 << 20, Duration::from_millis(200));
    for sentence in [sentence, &words.join(" ")] {
        if let Ok(parse) = parser.parse(sentence) {
            for reading in parse.readings().take(3) {
                _ = (reading.derivation(), reading.labelled_tree(), reading.term().map(|term| term.to_string()));
                _ = reading.mrs().map(|mrs| mrs.map(|mrs| mrs.to_string()));
            }
        }
        _ = parser.why(sentence).map(|why| why.map(|why| why.to_string()));
    }
    let mut generator = Generator::new(Interpreter(&compiled));
    *generator.limits() = *parser.limits();
    let reading = parser.best(sentence, 1).ok().and_then(|parse| parse.readings().next()?.mrs().ok()?);
    let meaning = reading.map_or_else(|| "bot".to_owned(), |mrs| mrs.to_string());
    _ = (generator.best_description(&meaning, 3), generator.why_description(&meaning));
    // Generating code takes longer than all else, so only some inputs get it.
    if compiled.signature.template_cells.len().is_multiple_of(8) {
        assert!(generate(&compiled, Data::Beside("grammar")).source().contains("pub struct Grammar"));
    }
}

/// A grammar in the grammar language.
pub fn grammar(bytes: &[u8]) {
    exercise(
        compile_text(&String::from_utf8_lossy(bytes), Path::new("/fuzz/g.tfs"), &Options::default()),
        "she sees the dog",
    );
}

/// Writes files to a folder of their own, and compiles the first.
fn compile_files(files: &[(&str, &[u8])]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    compile_file(&folder.path().join(files[0].0), &Options::default())
}

/// Whether the bytes might name a file outside their folder.
fn may_leave_the_folder(bytes: &[u8]) -> bool {
    bytes.contains(&b'/')
        && (bytes.windows(2).any(|pair| b"\" <\t\n=".contains(&pair[0]) && b"/.\\".contains(&pair[1]))
            || bytes.contains(&0))
}

/// A TDL file, a configuration, a VPM and irregular forms, with a form feed between them.
pub fn tdl(bytes: &[u8]) {
    if may_leave_the_folder(bytes) {
        return;
    }
    let mut parts = bytes.split(|&byte| byte == 0x0C);
    let [top, settings, vpm, irregulars] = [(); 4].map(|()| parts.next().unwrap_or_default());
    let config =
        [b"grammar-top := top.tdl. variable-property-mapping := vpm. irregular-forms := irregs.\n", settings].concat();
    let files = [("config.tdl", &config[..]), ("top.tdl", top), ("vpm", vpm), ("irregs", irregulars)];
    exercise(compile_files(&files), "the mice chase the ponies");
}

/// A REPP, and after a form feed a sentence.
pub fn repp(bytes: &[u8]) {
    if may_leave_the_folder(bytes) {
        return;
    }
    let (rules, sentence) = bytes.split_at(bytes.iter().position(|&byte| byte == 0x0C).unwrap_or(bytes.len()));
    let config = b"grammar-top := top.tdl. preprocessor := main.rpp. preprocessor-modules := module.rpp.";
    let files = [("config.tdl", &config[..]), ("top.tdl", b""), ("main.rpp", rules), ("module.rpp", b"!a\tb")];
    let (outcome, sentence) = (compile_files(&files), &String::from_utf8_lossy(sentence));
    if let Some(compiled) = &outcome.compiled {
        assert_checks_change_nothing(compiled, Input::Text(sentence));
    }
    exercise(outcome, sentence);
}

/// A lattice of YY tokens.
pub fn yy(bytes: &[u8]) {
    static GRAMMAR: LazyLock<Compiled> = LazyLock::new(|| tokens::compile_with(&[]).compiled.unwrap());
    assert_checks_change_nothing(&GRAMMAR, Input::Yy(&String::from_utf8_lossy(bytes)));
}

/// A tagger's model, and after a form feed a sentence.
pub fn tagger(bytes: &[u8]) {
    tokenize_with("tagger.hmm", bytes);
}

/// Token-mapping rules, and after a form feed a sentence.
pub fn mapping(bytes: &[u8]) {
    if !may_leave_the_folder(bytes) {
        tokenize_with("rules.tdl", bytes);
    }
}

/// Puts the bytes up to a form feed in the place of one file of a grammar, and tokenizes the rest.
fn tokenize_with(file: &str, bytes: &[u8]) {
    let (content, sentence) = bytes.split_at(bytes.iter().position(|&byte| byte == 0x0C).unwrap_or(bytes.len()));
    let outcome = tokens::compile_with(&[(file, content)]);
    let report = outcome.report(false);
    let Some(compiled) = outcome.compiled else { return assert!(report.contains("error")) };
    for sentence in [&*String::from_utf8_lossy(sentence), "Rex doesn't e-mail 12 dog."] {
        assert_checks_change_nothing(&compiled, Input::Text(sentence));
    }
}

/// A model for a small ambiguous grammar. The best readings are the first of all readings.
pub fn model(bytes: &[u8]) {
    let config = b"grammar-top := top.tdl. deleted-daughters := ARGS. maxent-model := \"model.mem\".";
    let top = b":begin :type. *list* := *top*. *null* := *list*. *cons* := *list* & [ FIRST *top*, REST *list* ].
        s := *top* & [ STEM *list*, ARGS *list* ]. n := s. v := s. :end :type.
        :begin :instance :status lex-entry. an := n & [ STEM < \"a\" > ]. av := v & [ STEM < \"a\" > ]. :end :instance.
        :begin :instance :status rule. p := n & [ ARGS < s, s > ]. u := v & [ ARGS < n > ]. :end :instance.";
    let outcome = compile_files(&[("config.tdl", config), ("top.tdl", top), ("model.mem", bytes)]);
    let report = outcome.report(false);
    let Some(compiled) = outcome.compiled else { return assert!(report.contains("cannot read"), "{report}") };
    let mut parser = Parser::new(Interpreter(&compiled));
    let all = Vec::from_iter(parser.parse("a a").unwrap().readings().map(|reading| reading.score()));
    let best = Vec::from_iter(parser.best("a a", 5).unwrap().readings().map(|reading| reading.score()));
    assert!(all.len() == 18 && all[..5] == best && all.is_sorted_by(|a, b| a >= b), "{all:?} {best:?}");
}

/// An MRS in SimpleMRS. If it is read, what it prints reads back as the same, and no optimization changes its sentences.
pub fn mrs(bytes: &[u8]) {
    static GRAMMAR: LazyLock<Compiled> = LazyLock::new(|| {
        let config = concat!(env!("CARGO_MANIFEST_DIR"), "/grammars/meanings/ace/config.tdl");
        let mut compiled = compile_file(Path::new(config), &Options::default()).compiled.unwrap();
        tune(&mut compiled, &[]);
        compiled
    });
    let Ok(mrs) = String::from_utf8_lossy(bytes).parse::<Mrs>() else { return };
    let printed = mrs.to_string();
    assert_eq!(printed.parse::<Mrs>().map(|again| again.to_string()).as_ref(), Ok(&printed));
    let [optimized, reference] = [Generator::new, Generator::reference].map(|new| {
        let mut generator = new(Interpreter(&GRAMMAR));
        generator.limits().edges = 2000;
        _ = generator.why(&mrs);
        let mut texts = Vec::from_iter(generator.generate(&mrs).ok()?.iter().map(ToString::to_string));
        texts.sort();
        Some(texts)
    });
    assert!(optimized.as_ref().zip(reference.as_ref()).is_none_or(|(a, b)| a == b), "{optimized:?} {reference:?}");
}

/// A query. If it is read, what it prints reads back as the same.
pub fn term(bytes: &[u8]) {
    static GRAMMAR: LazyLock<Compiled> = LazyLock::new(|| {
        let paper = include_str!("../../examples/grammars/paper.tfs").replace("[a,b,d]", "[a,b,d,list,'A b',p]");
        compile(&format!(
            "{paper} list sub [e_list,ne_list]. ne_list intro [hd:bot,tl:list]. p intro [l:d,r:d]. p cons (l:d1;l:d2,r:d1). m(X) macro [X,Y,X|Y]."
        ))
    });
    let mut machine = Machine::new(Interpreter(&GRAMMAR));
    let Ok(term) = machine.read(&String::from_utf8_lossy(bytes)).and_then(|query| machine.term(query)) else { return };
    _ = format!("{term:#}");
    let printed = term.to_string();
    let equal = machine.load(&term).and_then(|loaded| {
        let again = machine.read(&printed)?;
        machine.equal(loaded, again)
    });
    assert!(matches!(equal, Ok(true) | Err(Error::Limit(_))), "{printed}: {equal:?}");
}

/// The choices that make a random grammar and its cases, which must agree with the plain definitions.
pub fn unify(bytes: &[u8]) {
    let random = &mut Random::new(bytes.len() as u64, bytes);
    let (size, unoptimized) = (3 + random.below(4), random.pick(&[None, None, Some(false), Some(true)]));
    let model = Grammar::random(random, size, 2);
    let outcome = compile_text(&model.text(), Path::new("g.tfs"), &Options { unoptimized, ..Options::default() });
    let report = outcome.report(false);
    let Some(compiled) = outcome.compiled else {
        // The model lets a constraint look inside its own type, which the compiler refuses.
        return assert!(report.contains("without end") && !model.signature.constraints.is_empty(), "{report}");
    };
    let mut laws = Laws::new(Interpreter(&compiled), &model);
    for _ in 0..2 {
        laws.programs_follow_the_definitions(random);
        laws.unification_is_associative(random);
        laws.unification_is_idempotent(random);
        laws.a_result_is_subsumed_by_both_arguments(random);
        laws.rollback_restores_the_arguments(random);
        laws.a_printed_term_reads_back(random);
    }
}
