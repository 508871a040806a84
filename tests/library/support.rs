//! Short ways to compile a grammar and ask it something.

use std::path::Path;

use tfs_compiler::internal::{Compiled, Index, Interpreter, Options, Outcome, compile_file, compile_text, tune};
use tfs_parser::{Error, Parser};
use tfs_runtime::Machine;
use tfs_runtime::internal::CodeKind;

pub const PAPER: &str = include_str!("../../examples/grammars/paper.tfs");
pub const ENGLISH: &str = include_str!("../../examples/grammars/english.tfs");
pub const BIRDS: &str = include_str!("../../examples/grammars/birds.tfs");
pub const LISTS: &str = "list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].";

/// Each error and warning as `file:line:column: message`, with its notes and help.
pub fn messages_of(outcome: &Outcome) -> Vec<String> {
    outcome.diagnostics.sorted().iter().map(|diagnostic| diagnostic.placed_text(&outcome.sources)).collect()
}

/// The errors of a grammar that must have some.
pub fn errors(text: &str) -> Vec<String> {
    let outcome = compile_text(text, Path::new("g.tfs"), &Options::default());
    assert!(outcome.compiled.is_none(), "this is valid: {text}");
    assert!(outcome.report(false).contains("g.tfs:"));
    messages_of(&outcome)
}

#[track_caller]
pub fn assert_has(messages: &[String], parts: &[&str]) {
    assert!(
        messages.iter().any(|message| parts.iter().all(|part| message.contains(part))),
        "no {parts:?} in {messages:#?}"
    );
}

/// What a query becomes when it is read, or with a name, when that program or rule has run on it.
pub fn answer(compiled: &Compiled, name: Option<&str>, query: &str) -> String {
    let mut machine = Machine::new(Interpreter(compiled));
    let result = machine.read(query).and_then(|query| {
        match name.map(|name| compiled.signature.code_names.find(name).unwrap()) {
            None => Ok(query),
            Some(code) if compiled.signature.code_shape(code).0 == CodeKind::Rule => machine.apply(Index(code), query),
            Some(code) => machine.run(Index(code), query),
        }
    });
    result.and_then(|result| machine.term(result)).map_or_else(|error| error.to_string(), |term| term.to_string())
}

pub fn count(compiled: &Compiled, sentence: &str) -> Result<u128, Error> {
    Parser::new(Interpreter(compiled)).parse(sentence).map(|parse| parse.count())
}

/// The sorted trees of a sentence, as in `(rule word word)`.
pub fn trees(compiled: &Compiled, sentence: &str) -> Vec<String> {
    fn brackets(tree: &tfs_parser::Tree) -> String {
        let daughters: Vec<_> = tree.daughters.iter().map(brackets).collect();
        if daughters.is_empty() { tree.name.clone() } else { format!("({} {})", tree.name, daughters.join(" ")) }
    }
    let mut parser = Parser::new(Interpreter(compiled));
    let mut trees: Vec<_> =
        parser.parse(sentence).unwrap().readings().map(|reading| brackets(&reading.tree())).collect();
    trees.sort();
    trees
}

/// Compiles the first of some files in a folder of their own.
pub fn compile_files(files: &[(&str, &str)]) -> Outcome {
    compile_and_tune(files, &[])
}

fn compile_and_tune(files: &[(&str, &str)], sample: &[String]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let mut outcome = compile_file(&folder.path().join(files[0].0), &Options::default());
    outcome.compiled.iter_mut().for_each(|compiled| tune(compiled, sample));
    outcome
}

/// A DELPH-IN grammar with lists, a type `sign` and a root that any sign satisfies, and the given parts.
#[derive(Default, Clone, Copy)]
pub struct Tdl<'a> {
    pub config: &'a str,
    pub types: &'a str,
    pub entries: &'a str,
    pub rules: &'a str,
    pub lexical_rules: &'a str,
    pub instances: &'a str,
    pub files: &'a [(&'a str, &'a str)],
    pub sample: &'a [String],
}

impl Tdl<'_> {
    pub fn outcome(self) -> Outcome {
        let config =
            format!("grammar-top := \"top.tdl\". deleted-daughters := ARGS. parsing-roots := root.\n{}", self.config);
        let top = "
            :begin :type.
            *list* := *top*. *null* := *list*. *cons* := *list* & [ FIRST *top*, REST *list* ].
            *diff-list* := *top* & [ LIST *list*, LAST *list* ]. string := *top*.
            sign := *top* & [ STEM *list*, ARGS *list*, CAT *top* ].
            :include \"types\".
            :end :type.
            :begin :instance :status lex-entry. :include \"entries.tdl\". :end :instance.
            :begin :instance :status rule. :include \"rules\". :end :instance.
            :begin :instance :status lex-rule. :include \"lexical\". :end :instance.
            :begin :instance. root := sign. :include \"instances\". :end :instance.";
        let own = [
            ("config.tdl", config.as_str()),
            ("top.tdl", top),
            ("types.tdl", self.types),
            ("entries.tdl", self.entries),
            ("rules.tdl", self.rules),
            ("lexical.tdl", self.lexical_rules),
            ("instances.tdl", self.instances),
        ];
        compile_and_tune(&[&own, self.files].concat(), self.sample)
    }

    #[track_caller]
    pub fn compile(self) -> Compiled {
        let outcome = self.outcome();
        assert_eq!(messages_of(&outcome), [""; 0]);
        outcome.compiled.unwrap()
    }

    #[track_caller]
    pub fn errors(self) -> Vec<String> {
        let outcome = self.outcome();
        assert!(outcome.compiled.is_none());
        messages_of(&outcome)
    }
}

pub fn toy() -> Compiled {
    let config = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/grammars/toy/ace/config.tdl");
    let mut compiled = compile_file(Path::new(config), &Options::default()).compiled.unwrap();
    tune(&mut compiled, &[]);
    compiled
}

pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}
