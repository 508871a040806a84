//! The names of types and features, in generated code and in grammars that are loaded at run time.

use std::collections::HashSet;

use tfs::{Desc, LoadedGrammar, Machine};

use crate::{load, term};

tfs::tfs_grammar! {
    bot sub [coffee, milky].
    coffee sub [latte].
    milky sub [latte, cocoa].
}

#[test]
fn generated_names_print_parse_and_compare() {
    assert_eq!(Type::Latte.to_string().parse(), Ok(Type::Latte));
    assert_eq!(format!("{:?}", "late".parse::<Type>().unwrap_err()), "unknown type `late`; did you mean `latte`?");
    assert!(Type::Latte.is(Type::Milky) && !Type::Milky.is(Type::Latte));
    assert_eq!([Type::Milky, Type::Cocoa].map(|ty| ty.unify(Type::Coffee)), [Some(Type::Latte), None]);
}

#[test]
fn a_loaded_grammar_runs_its_code_by_name() -> Result<(), tfs::Error> {
    let grammar = load(
        "bot sub [list, pair, a]. pair intro [left:bot, right:bot].
         query half = left:a. program twins = (left:X, right:X). same(X, X) if true.",
    );
    let mut machine = Machine::new(grammar.clone());
    let half = machine.query(grammar.query("half")?)?;
    machine.run(grammar.program("twins")?, half)?;
    assert_eq!(machine.term(half)?.at(grammar.path("right")?).map(|right| right.ty()), Some(grammar.ty("a")?));
    let arguments = machine.read("a, bot")?;
    assert_eq!(machine.solve(grammar.predicate("same/2")?, arguments)?.count(), 1);
    assert_eq!(grammar.program("half").unwrap_err().to_string(), "unknown program `half`");
    Ok(())
}

#[test]
fn a_grammar_that_cannot_be_loaded_tells_where() {
    let error = "bot sub [red].\nprogram p = rde.".parse::<LoadedGrammar>().unwrap_err();
    assert!(format!("{error:?}").contains("grammar:2:13"), "{error}");
    assert!(LoadedGrammar::from_file("absent.tfs").unwrap_err().to_string().contains("cannot read absent.tfs"));
}

#[test]
fn a_folder_stands_for_its_configuration() {
    let toy = LoadedGrammar::from_file(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/grammars/toy")).unwrap();
    assert!(toy.feature("FIRST").is_ok());
}

#[test]
#[allow(clippy::mutable_key_type, reason = "what a grammar caches is no part of a hash")]
fn terms_are_equal_whatever_their_strings_were_numbered() {
    let grammar = load("bot sub [list].");
    let mut machine = Machine::new(grammar.clone());
    machine.read("\"b\"").unwrap();
    let built = machine.build(Desc::list([Desc::from("a"), Desc::from(String::from("b")), [1, 2].into()])).unwrap();
    let texts = [r#"["a", "b", ["1", "2"]]"#, r#"[X, X]"#, r#"[_, _]"#];
    let mut terms = HashSet::from(texts.map(|text| term(&grammar, text)));
    assert_eq!(terms.len(), 3);
    assert!(!terms.insert(machine.term(built).unwrap()));
}

#[test]
fn disjuncts_tell_what_they_have_in_common() {
    let grammar = load(
        "bot sub [list, agr, num, per]. agr intro [num:num, per:per, text:string]. num sub [sg, pl]. per sub [first, third].",
    );
    let term = term(&grammar, r#"{agr(sg, first, "x") | agr(pl, third, "x")}"#);
    let path = |path| grammar.path(path).unwrap();
    assert!(term.root().is_disjunction() && term.at(path("text")).is_none());
    assert_eq!(term.root().common(path("text")).and_then(|text| text.as_str()), Some("x"));
    assert_eq!(term.root().common(path("num")), None);
    assert_eq!(term.root().common_type(path("num")), grammar.ty("num").ok());
    assert_eq!(term.root().common_type(path("hd")), None);
}
