//! Open vocabulary: splitting text, entries for patterns, and a caller's own tokens.

use tfs::{Desc, LoadedGrammar, ParseError, Parser, Rejection, Token};

use crate::load;

/// Any sequence of tokens is the list of their structures.
const SEQUENCES: &str = r#"
    bot sub [list, item]. item sub [num, id, text, comma, abbreviation] intro [is:string].
    one rule [X] ===> cat> (X, item).
    more rule [X|Xs] ===> cat> (X, item), cat> (Xs, list).
    start list.
    punctuation ",". ignore ".".
    "," ---> comma. "5p.m" ---> abbreviation.
    token(N, number) ---> num(N). token(N, name) ---> id(N). token(N, quoted) ---> text(N)."#;

fn items(grammar: &LoadedGrammar, text: &str) -> String {
    let term = Parser::new(grammar.clone()).interpret(text).unwrap();
    Vec::from_iter(term.root().elements().iter().map(ToString::to_string)).join(" ")
}

#[test]
fn patterns_take_the_longest_token_and_keep_its_text() {
    // With a goal in it, the lexicon is solved beforehand, and with one in a rule the parser searches.
    for more in ["", "p if true. x1 ---> comma goal p.", "p if true. r rule comma ===> cat> e_list, goal> p."] {
        assert_eq!(
            items(&load(&format!("{SEQUENCES} {more}")), r#"-3.5,Café-2. "a, \"b" “c” 5p.m. 7."#),
            r#"num("-3.5") comma(string) id("Café-2") text("a, \"b") text("c") abbreviation(string) num("7")"#
        );
    }
}

#[test]
fn a_regular_expression_gives_its_first_group() {
    let grammar = load(&format!(r##"{SEQUENCES} token(V, "#(\\d+(?:\\.\\d+)*)") ---> num(V)."##));
    assert_eq!(items(&grammar, "#1.2.3, a"), r#"num("1.2.3") comma(string) id("a")"#);
}

#[test]
fn trees_and_errors_have_character_spans() {
    let mut parser = Parser::new(load(SEQUENCES));
    let tree = parser.parse("é, \"a b\".").unwrap().readings().next().unwrap().tree();
    assert_eq!([tree.characters, tree.daughters[1].characters.clone()], [0..8, 1..8]);
    for (text, characters) in [("é 3x", 2..4), ("a \"b", 2..4), ("a <name>", 2..8)] {
        let rejection = parser.interpret(text).unwrap_err();
        assert!(rejection.to_string().contains("unknown word"), "{rejection}");
        assert_eq!(rejection.characters(), Some(characters));
    }
    assert!(matches!(parser.interpret(&", ".repeat(501)), Err(Rejection::Stopped(ParseError::Limit(_)))));
}

#[test]
fn a_caller_brings_tokens_with_descriptions() -> Result<(), tfs::Error> {
    let grammar = load(SEQUENCES);
    let mut parser = Parser::new(grammar.clone());
    let date = Desc::new(grammar.ty("text")?).with(grammar.feature("is")?, "2020-01-02");
    let parse =
        parser.parse_tokens([Token::new("7", 10..11), Token::new("2 January", 12..21).described(date.clone())])?;
    let reading = parse.readings().next().unwrap();
    assert_eq!(reading.term()?, crate::term(&grammar, r#"[num("7"), text("2020-01-02")]"#));
    assert_eq!((parse.count(), reading.tree().characters), (1, 10..21));
    let error = parser.parse_tokens([Token::new("x", 0..1).described(date.and(grammar.ty("num")?))]).unwrap_err();
    assert!(error.to_string().starts_with("in the description of `x`, `"), "{error}");
    assert_eq!(parser.why_tokens([Token::new("?", 4..5)])?.unwrap().characters(), Some(4..5));
    Ok(())
}

#[test]
fn only_readings_that_differ_are_ambiguous() {
    let mut parser = Parser::new(load("bot sub [list, a, b]. x ---> a. x ---> b. y ---> a. y ---> a."));
    assert_eq!(parser.interpret("x").unwrap_err(), Rejection::Ambiguous(2));
    assert_eq!(parser.interpret("y").unwrap().to_string(), "a");
}

#[test]
fn mistakes_in_a_pattern_entry_are_errors() {
    for (entry, message) in [
        ("token(N, numbr) ---> N.", "expected `number`"),
        ("token(N, number) ---> M.", "does not use `N`"),
        ("token(N, \"(\") ---> N.", "regular expression cannot be used"),
        ("token(N, name) ---> N goal true.", "cannot have a goal"),
    ] {
        let error = format!("bot sub [a]. {entry}").parse::<LoadedGrammar>().unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

const VERBS: &str = "
    bot sub [list, vp, v, np, case]. v intro [objects:list]. np intro [case:case]. case sub [nom, acc].
    sees ---> objects:[case:acc]. it ---> np. she ---> case:nom.
    verb_phrase rule vp ===> cat> objects:Objects, cats> Objects.
    long rule vp ===> cat> np, cat> np, cat> np, cat> np, cat> case:acc.
    start vp.";

#[test]
fn long_rules_and_lists_of_daughters_are_explained() {
    let mut parser = Parser::new(load(VERBS));
    for (text, rule, characters) in [("sees she", "verb_phrase", 0..8), ("it it it it she", "long", 0..15)] {
        let explanation = parser.why(text).unwrap().unwrap();
        let miss = &explanation.near_misses()[0];
        assert_eq!((&*miss.name, explanation.characters()), (rule, Some(characters)), "{explanation}");
        assert!(miss.clash.types.contains(&"nom".to_owned()), "{explanation}");
    }
}

#[test]
fn a_node_in_the_whole_tree_has_what_its_sisters_say() {
    let mut parser = Parser::new(load(VERBS));
    let parse = parser.parse("sees it").unwrap();
    let reading = parse.readings().next().unwrap();
    assert_eq!(parse.term_of(&reading.tree().daughters[1]).unwrap().to_string(), "np(case)");
    assert_eq!(reading.terms_in_tree().unwrap()[2].to_string(), "np(acc)");
}
