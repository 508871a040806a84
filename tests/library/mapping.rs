//! Token mapping, and its engine on other lattices.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::Limits;
use tfs_parser::internal::{Input, ItemLattice, Workspace, tokenize};
use tfs_tests::model::Random;
use tfs_tests::tokens::{assert_checks_change_nothing, compile_with, described};

use crate::support::{assert_has, messages_of};

#[warn(clippy::pedantic)]
mod native {
    include!(concat!(env!("OUT_DIR"), "/mapping.rs"));
}

fn with_rules(rules: &str) -> Compiled {
    let outcome = compile_with(&[("rules.tdl", rules.as_bytes())]);
    let report = outcome.report(false);
    outcome.compiled.unwrap_or_else(|| panic!("{report}"))
}

/// The vertices and the form of each token, or the error.
fn mapped(compiled: &Compiled, text: &str) -> String {
    let show = |token: &String| {
        let fields: Vec<_> = token.split(' ').collect();
        format!("{}:{}", fields[0], fields[2])
    };
    match described(Interpreter(compiled), Input::Text(text), true) {
        Ok(tokens) => Vec::from_iter(tokens.iter().map(show)).join(" "),
        Err(error) => error.to_string(),
    }
}

fn rewrite(name: &str, from: &str, to: &str, rest: &str) -> String {
    format!(r#"{name} := same-place & [ +INPUT < [ +FORM {from} ] >, +OUTPUT < [ +FORM "{to}" ] >, {rest} ]."#)
}

const IN_PLACE: &str = r#"+POSITION "O1@I1""#;

#[test]
fn rules_split_join_and_add_tokens() {
    let compiled = compile_with(&[]).compiled.unwrap();
    assert_eq!(mapped(&compiled, "don't e-MAIL-Été."), "0-1:do 1-2:not 2-3:emailété 3-4:end");
    assert_eq!(mapped(&compiled, "Rex . 7"), "0-1:Rex 0-1:Rex 1-2:. 2-3:7");
    assert_eq!(mapped(&compiled, ""), "");
}

#[test]
fn a_structure_is_written_as_in_a_leaf_of_ace() {
    let compiled = compile_with(&[]).compiled.unwrap();
    let line = r#"(4, 0, 1, <2:5>, 1, "a\"", 0, "null", "NN" 0.5)"#;
    let expected = concat!(
        r#"0-1 2..5 a" "token [ +CLASS class +FORM \"a\\\"\" +FROM \"2\" "#,
        r#"+ID *diff-list* [ LAST *list* LIST *cons* [ FIRST \"4\" REST *list* ] ] "#,
        r#"+PRBS *cons* [ FIRST \"0.500000\" REST *null* ] +TAGS *cons* [ FIRST \"NN\" REST *null* ] +TO \"5\" ]""#
    );
    assert_eq!(described(Interpreter(&compiled), Input::Yy(line), true).unwrap(), [expected]);
}

#[test]
fn an_expression_may_stand_in_the_constraint_of_a_type() {
    let compiled = compile_with(&[]).compiled.unwrap();
    let tokens = described(Interpreter(&compiled), Input::Text("12 1a"), true).unwrap();
    assert!(tokens[0].contains("+CLASS number") && tokens[1].contains("+CLASS class"), "{tokens:?}");
}

#[test]
fn an_expression_matches_a_whole_short_string_and_copied_text_is_not_expanded() {
    let compiled = with_rules(&rewrite("r", "^a|(b.*)$", "<${uc(I1:+FORM:1)}>", IN_PLACE));
    assert_eq!(mapped(&compiled, "a ab bß b${I1:+FORM:1}"), "0-1:<> 1-2:ab 2-3:<Bß> 3-4:<B${I1:+FORM:1}>");
    assert!(mapped(&compiled, &"b".repeat(253)).ends_with("B>") && mapped(&compiled, &"b".repeat(254)).ends_with('b'));
}

#[test]
fn positions_constrain_the_match() {
    for (position, expected) in [
        ("I1<C1", "a x b a c a"),
        ("I1>C1", "a a b x c a"),
        ("I1<<C1", "x x b a c a"),
        ("I1 >> C1", "a a b x c x"),
        ("^<I1", "x a b a c a"),
        ("I1<$", "a a b a c x"),
        ("I1@C1", "a a b a c a"),
    ] {
        let rest = format!(r#"+CONTEXT < [ +FORM "b" ] >, +POSITION "{position}, O1@I1""#);
        let forms = mapped(&with_rules(&rewrite("r", "\"a\"", "x", &rest)), "a a b a c a");
        assert_eq!(Vec::from_iter(forms.split(' ').map(|token| &token[4..])).join(" "), expected, "{position}");
    }
}

#[test]
fn rules_run_in_order_unless_one_jumps() {
    let rules = |jump| {
        let first = rewrite("first", "\"a\"", "b", &format!("{IN_PLACE}{jump}"));
        with_rules(&(first + &rewrite("second", "\"b\"", "c", IN_PLACE) + &rewrite("third", "\"d\"", "a", IN_PLACE)))
    };
    assert_eq!(mapped(&rules(""), "a a d"), "0-1:c 1-2:c 2-3:a");
    assert_eq!(mapped(&rules(r#", +JUMP "Third""#), "a a d"), "0-1:b 1-2:a 2-3:a");
}

#[test]
fn of_two_tokens_that_unify_the_older_goes_unless_it_is_the_oldest_of_all() {
    let compiled = with_rules(r#"r := mapping & [ +INPUT < #token >, +CONTEXT < #token >, +POSITION "I1@C1" ]."#);
    let mut workspace = Workspace::new(Interpreter(&compiled));
    let pair = |start| format!(r#"(1, {start}, {}, 1, "a", 0, "null")"#, start + 1).repeat(2);
    let lattice = tokenize(&compiled.tables.tokens, &mut workspace, Input::Yy(&(pair(0) + &pair(1)))).unwrap();
    assert_eq!(Vec::from_iter(lattice.tokens.iter().map(|token| token.id)), [0, 3]);
}

#[test]
fn a_rule_that_cannot_go_on_is_named() {
    let swap = rewrite("swap", "^(.)(.)$", "${I1:+FORM:2}${I1:+FORM:1}", IN_PLACE);
    let grow = r#"grow := replace & [ +INPUT < [ +TAGS #tags ] >, +OUTPUT < [ +TAGS < "a" . #tags > ] > ]."#;
    let back = r#"back := mapping & [ +INPUT < [ ] >, +OUTPUT < [ ] >, +POSITION "I1<O1<I1" ]."#;
    for (rule, error) in [
        (&*swap, "in the mapping rule `swap`, the limit of 1020 changes by one rule is reached"),
        (grow, "in the mapping rule `grow`, the limit of"),
        (back, "in the mapping rule `back`, an output would not end after it starts"),
        (
            "blank := replace & [ +INPUT < [ +FORM ^ab$ ] > ].",
            "the mapping rule `blank` made a token whose form is no string",
        ),
        (&rewrite("open", "^ab$", "c", "+POSITION \"I1<O1\""), "`open`, the position leaves an end of `O1` open"),
    ] {
        assert_has(&[mapped(&with_rules(rule), "ab")], &[error]);
    }
}

#[test]
fn a_mistake_in_a_rule_is_reported_at_the_rule() {
    for (rule, is_error, part) in [
        (rewrite("r", "^(a$", "b", IN_PLACE), true, "`^(a$` is not valid"),
        (rewrite("r", "^a$", "b", "+POSITION \"O1=I1\""), true, "the position `O1=I1` is not like"),
        (rewrite("r", "^a$", "b", "+POSITION \"O1@I1<\""), true, "the position `O1@I1<` is not like"),
        (rewrite("r", "^a$", "b", "+JUMP \"nowhere\""), true, "`+JUMP` names `nowhere`"),
        ("r := mapping.".to_owned(), true, "no input and no context"),
        (format!("r := mapping & [ +INPUT < {} > ].", ["token"; 33].join(", ")), true, "limit of 32"),
        (rewrite("r", "^a$", "${I1:+FORM:1}", IN_PLACE), false, "a group that the regular expression lacks"),
        (rewrite("r", "^(a)$", "${C1:+FORM:1}", IN_PLACE), false, "names no input or context"),
        (rewrite("r", "^(a)$", "${I1:+TO:1}", IN_PLACE), false, "has no regular expression"),
        (rewrite("r", "^(a)$", "${I1:+FORM", IN_PLACE), false, "no closing `}`"),
    ] {
        let outcome = compile_with(&[("rules.tdl", rule.as_bytes())]);
        assert_has(&messages_of(&outcome), &["rules.tdl:1:1", "in the mapping rule `r`", part]);
        assert_eq!(outcome.compiled.is_none(), is_error, "{rule}");
    }
}

#[test]
fn filtering_tells_which_rule_removed_a_borrowed_block() {
    let compiled = compile_with(&[]).compiled.unwrap();
    let mut workspace = Workspace::new(Interpreter(&compiled));
    workspace.engine.heap.push(tfs_runtime::internal::Cell::BOT);
    workspace.base = 1;
    workspace.begin_sentence(Limits::default());
    let line = r#"(1, 0, 1, 1, "1", 0, "null") (2, 1, 2, 1, "2", 0, "null") (3, 1, 2, 1, "two", 0, "null")"#;
    let tokens = tokenize(&compiled.tables.tokens, &mut workspace, Input::Yy(line)).unwrap();
    let mut lattice = ItemLattice::new(tokens.end);
    for form in ["1", "2", "two"] {
        let token = tokens.tokens.iter().find(|token| token.form == form).unwrap();
        lattice.add(token.start, token.end, &token.structure[..]);
    }
    let rules = &compiled.tables.tokens.lexical_filtering;
    rules.apply(&mut workspace, &mut lattice).unwrap();
    let removers = lattice.items().iter().map(|item| item.removed_by.map(|rule| rules.rules[rule].name.as_str()));
    assert_eq!(Vec::from_iter(removers), [None, Some("prefer-plain"), None]);
    assert_eq!(workspace.engine.heap.top(), 1);
}

fn random_rule(random: &mut Random, name: usize) -> String {
    let mut items = |count, forms: &[&str]| {
        let mut item = |_| {
            format!(
                "[ +FORM {}, +CLASS {} ]",
                random.pick(forms),
                random.pick(&["class", "plain", "special", "name", "#class"])
            )
        };
        Vec::from_iter((0..count).map(&mut item)).join(", ")
    };
    let shapes = [
        (1, 0, 0, ""),
        (1, 0, 1, "O1@I1"),
        (1, 0, 2, "O1@I1, O2@I1"),
        (1, 0, 2, "O1<O2, I1@O1, I1@O2"),
        (0, 1, 1, "O1@C1"),
        (1, 1, 0, "I1@C1"),
        (1, 1, 1, "C1<<I1, O1@I1"),
        (2, 0, 1, "I1<I2, O1@I1, O1@I2"),
        (0, 2, 1, "C1<C2, O1@C1, O1@C2"),
    ];
    let (inputs, contexts, outputs, position) = shapes[name % shapes.len()];
    let matched = ["\"a\"", "\"b\"", "^[bc]$", "^a|c$"];
    format!(
        "r{name} := mapping & [ +INPUT < {} >, +CONTEXT < {} >, +OUTPUT < {} >, +POSITION \"{position}\" ].\n",
        items(inputs, &matched),
        items(contexts, &matched),
        items(outputs, &["\"a\"", "\"b\"", "\"c\"", "\"d\"", "\"d\""]),
    )
}

#[test]
fn random_rules_give_the_same_tokens_without_the_checks() {
    let random = &mut Random::new(1, &[]);
    let mut changed = 0;
    for _ in 0..60 {
        let mut rule = |position: usize| {
            let name = 9 * position + random.below(9);
            random_rule(random, name)
        };
        let compiled = with_rules(&String::from_iter((0..4).map(&mut rule)));
        for _ in 0..4 {
            let text = [(); 4].map(|()| random.pick(&["a", "b", "c"])).join(" ");
            let tokens = assert_checks_change_nothing(&compiled, Input::Text(&text));
            changed += usize::from(tokens.is_some_and(|tokens| tokens.len() != 4));
        }
    }
    assert!(changed > 50, "only {changed} lattices changed their size");
}

#[test]
fn generated_code_maps_as_the_interpreter_does() {
    let compiled = compile_with(&[]).compiled.unwrap();
    let random = &mut Random::new(1, &[]);
    let pieces = ["dog", "Rex", "Été", "n't", "-", ".", "12", " ", " ", "&amp;", "a.b@c"];
    for _ in 0..200 {
        let text = String::from_iter((0..6).map(|_| random.pick(&pieces)));
        let interpreted = assert_checks_change_nothing(&compiled, Input::Text(&text)).unwrap();
        assert_eq!(described(native::Grammar, Input::Text(&text), true).unwrap(), interpreted, "{text}");
    }
}
