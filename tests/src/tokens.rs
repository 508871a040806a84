//! The grammar in `grammars/mapping` with some of its files replaced, and its tokens.

use std::time::Duration;

use tfs_compiler::internal::{Compiled, Interpreter, Options, Outcome, compile_file};
use tfs_parser::internal::{Input, Workspace, tokenize, write_token_structure};
use tfs_parser::{Error, Lexicalized, Limits, Optimization};

pub const FILES: [(&str, &str); 5] = [
    ("ace/config.tdl", include_str!("../grammars/mapping/ace/config.tdl")),
    ("grammar.tdl", include_str!("../grammars/mapping/grammar.tdl")),
    ("rules.tdl", include_str!("../grammars/mapping/rules.tdl")),
    ("tagger.hmm", include_str!("../grammars/mapping/tagger.hmm")),
    ("tokenizer.rpp", include_str!("../grammars/mapping/tokenizer.rpp")),
];

pub fn compile_with(replaced: &[(&str, &[u8])]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("ace")).unwrap();
    for (name, bytes) in FILES.map(|(name, text)| (name, text.as_bytes())).iter().chain(replaced) {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    compile_file(&folder.path().join(FILES[0].0), &Options::default())
}

/// All that there is to each token of the input, as text.
pub fn described<G: Lexicalized>(grammar: G, input: Input, checks: bool) -> Result<Vec<String>, Error> {
    let mut workspace = Workspace::new(grammar.clone());
    let mut limits = Limits::default();
    limits.memory = 16 << 20;
    limits.time = Duration::from_secs(5);
    workspace.begin_sentence(limits);
    workspace.switches.set(Optimization::TokenCheck, checks);
    let lattice = tokenize(&grammar.tables().tokens, &mut workspace, input)?;
    let mut descriptions = Vec::new();
    for token in lattice.tokens.iter() {
        assert!(token.start < token.end && token.end <= lattice.end, "{token:?}");
        let mut text = format!("{}-{} {:?} {} ", token.start.0, token.end.0, token.characters, token.form);
        if !token.structure.is_empty() {
            write_token_structure(&workspace, token, &mut text);
        }
        descriptions.push(text);
    }
    Ok(descriptions)
}

/// Returns the tokens, unless a limit is reached with the checks or without them.
pub fn assert_checks_change_nothing(compiled: &Compiled, input: Input) -> Option<Vec<String>> {
    let checked = described(Interpreter(compiled), input, true).ok()?;
    assert_eq!(checked, described(Interpreter(compiled), input, false).ok()?, "{input:?}");
    Some(checked)
}
