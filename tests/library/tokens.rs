//! REPP with its spans and masks, YY, and the tagger.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::internal::{Input, Regex, Token, Workspace, initial_tokens};
use tfs_parser::{Error, Limits};
use tfs_tests::fuzzing;
use tfs_tests::model::Random;
use tfs_tests::tokens::{FILES, assert_checks_change_nothing, compile_with};

use crate::support::{ENGLISH, assert_has, messages_of};

fn with_file(name: &str, text: &str) -> Compiled {
    compile_with(&[(name, text.as_bytes())]).compiled.unwrap()
}

fn tokens(compiled: &Compiled, input: Input) -> Result<Vec<Token>, Error> {
    let mut workspace = Workspace::new(Interpreter(compiled));
    workspace.begin_sentence(Limits::default());
    Ok(initial_tokens(&compiled.tables.tokens, &mut workspace, input)?.tokens.to_vec())
}

fn spans(compiled: &Compiled, text: &str) -> String {
    let show = |token: &Token| format!("{}<{}:{}>", token.form, token.characters.start, token.characters.end);
    Vec::from_iter(tokens(compiled, Input::Text(text)).unwrap().iter().map(show)).join(" ")
}

fn repp_spans(rules: &str, text: &str) -> String {
    spans(&with_file("tokenizer.rpp", &format!(":[ ]+\n{rules}")), text)
}

#[test]
fn spans_count_the_characters_of_the_input_before_it_is_composed() {
    let english = tfs_tests::compile(ENGLISH);
    assert_eq!(spans(&english, "été \t 犬\u{3000}b"), "été<0:3> 犬<6:7> b<8:9>");
    assert_eq!(spans(&english, "\u{feff}e\u{301}te\u{301} a\u{316}\u{301} b"), "été<1:6> á\u{316}<7:10> b<11:12>");
    assert_eq!(repp_spans("!(.),\t\\1 , ", "e\u{301},x"), "é<0:2> ,<2:3> x<3:4>");
}

#[test]
fn copied_text_keeps_its_characters_and_written_text_takes_one() {
    assert_eq!(repp_spans("!([a-z])(,)\t\\1 \\2 ", "a,bc, d"), "a<0:1> ,<1:2> bc<2:4> ,<4:5> d<6:7>");
    assert_eq!(repp_spans("!&amp;\tand", "a &amp; b R&amp;D"), "a<0:1> and<2:3> b<8:9> RandD<10:17>");
    assert_eq!(repp_spans("!(\\w+)=(\\w+)\t\\2 \\1", "ab=cde"), "cde<3:6> ab<0:2>");
    assert_eq!(repp_spans("!<b>\t\n!$\t end", "<b>a"), "a<3:4> end<4:4>");
}

#[test]
fn a_rule_sees_a_no_break_space_and_no_line_break() {
    assert_eq!(repp_spans("!(1)\u{a0}(0)\t\\1\\2", "1\u{a0}0 a\u{a0}b\nc"), "10<0:3> a\u{a0}b<4:7> c<8:9>");
}

#[test]
fn the_last_separator_counts_and_a_line_of_no_kind_is_passed_over() {
    let outcome = compile_with(&[("tokenizer.rpp", b":[ ]\n+a\tb\n:[,]\t\n")]);
    assert_has(&messages_of(&outcome), &["tokenizer.rpp:2:1", "passed over", "starts with one of"]);
    assert_eq!(spans(&outcome.compiled.unwrap(), "a b,c"), "a b<0:3> c<4:5>");
}

#[test]
fn a_mask_may_be_moved_and_not_split_changed_or_doubled() {
    let masked = |rule: &str| repp_spans(&format!("=a-b\n{rule}"), "(a-b) c-d");
    assert_eq!(masked("!-\t "), "(a-b)<0:5> c<6:7> d<8:9>");
    assert_eq!(masked("!(\\w)(-)\t\\1 \\2"), "(a-b)<0:5> c<6:7> -d<7:9>");
    assert_eq!(masked("!\\w-\\w\tx"), "(a-b)<0:5> x<6:7>");
    assert_eq!(masked("!(\\w-\\w)\t\\1\\1"), "(a-b)<0:5> c-dc-d<6:9>");
    assert_eq!(masked("!(\\()(a)(-b)(\\))\t\\2\\3 \\1\\4\n!-\t"), "a-b<1:4> ()<0:5> cd<6:9>");
    assert_eq!(masked("!(b)(\\))\t\\1 \\2"), "(a-b<0:4> )<4:5> c-d<6:9>");
}

#[test]
fn classes_and_escapes_are_those_of_boost() {
    for (expression, members, others) in [
        ("[[:alpha:]]", "aÉ犬٣", "1_²"),
        ("[[:alnum:]]", "aé1٣", "_-"),
        ("[[:upper:]]", "AÉ", "aé1"),
        (r"\l", "aé", "AÉ"),
        ("[[:punct:]]", "$+^`~_[€“²\u{a0}", "aé1 "),
        ("[^[:unicode:]]", "aÿ", "Ā犬"),
        (r"\d", "1", "٣a"),
        (r"\s", " \t\u{3000}", "\u{a0}a"),
        (r"[\W_]", "-_“", "aé"),
        (r"[]a[&&~~-]", "]a[&~-", "b"),
        (r"[\w-.]", "a-.", ","),
        ("[[=e=][.-.]]", "e-", "=.["),
        (r"[+--]", "+,-", "."),
        (r"\x41|\x{72AC}|\0102|\e|\Q*\E", "A犬B\x1B*", "xQ"),
        (r"\p{Lu}|\p{digit}", "É1", "é"),
        (r"\`\<.\>\'", "a", "<"),
    ] {
        let regex = Regex::anchored(expression).unwrap();
        for c in members.chars().chain(others.chars()).map(String::from) {
            assert_eq!(regex.is_match(&c), Ok(members.contains(&c)), "{expression} on {c}");
            assert!(regex.may_start(&c) || others.contains(&c), "{expression} on {c}");
        }
    }
    for (expression, why) in [("[[:letter:]]", "no class `letter`"), ("[a", "no closing"), ("a\\", "backslash")] {
        assert!(Regex::new(expression).unwrap_err().contains(why));
    }
}

#[test]
fn checking_bytes_skips_no_rule_that_matches() {
    let atoms = ["a", "é", "[ab]", "[^a]", "(b|)", "(?i)A", "(?<=a)", "(?!b)", "a*", "\\w", "$", "(é|c)+", "\\b", " "];
    let random = &mut Random::new(1, &[]);
    let mut changed = 0;
    for _ in 0..30 {
        let mut rule =
            |_| format!("!{}{}\t{}\n", random.pick(&atoms), random.pick(&atoms), random.pick(&["c", "é ", "\\1"]));
        let compiled = with_file("tokenizer.rpp", &String::from_iter((0..3).map(&mut rule)));
        for _ in 0..10 {
            let text = String::from_iter((0..3).map(|_| random.pick(&["a", "b", "A", "é", "c"])));
            let tokens = assert_checks_change_nothing(&compiled, Input::Text(&text)).unwrap();
            changed += usize::from(!tokens.concat().contains(&format!(" {text} ")));
        }
    }
    assert!(changed > 50, "only {changed} texts were rewritten");
}

#[test]
fn yy_gives_a_lattice_with_characters_and_tags() {
    let line = r#"(7, 5, 9, <4:7>, 1 2, "b\"\\" "B", 0, "null" "rule", "NN" .5 "VB" 1e-1) (3,2,5,1,"a",0,"null")
                  (4, 2, 9, <-1:-1>, 1, "ab", 0, "null",)"#;
    let tokens = tokens(&tfs_tests::compile(ENGLISH), Input::Yy(line)).unwrap();
    let show = |token: &Token| {
        let Token { id, start, end, characters, lacks_characters, form, .. } = token;
        format!("{id} {}-{} {characters:?} {lacks_characters} {form}", start.0, end.0)
    };
    assert_eq!(
        Vec::from_iter(tokens.iter().map(show)),
        ["3 0-1 0..0 true a", "4 0-2 0..0 true ab", "7 1-2 4..7 false b\"\\"]
    );
    let tags: Vec<_> = tokens[2].tags.iter().map(|tag| format!("{} {}", tag.name, tag.probability)).collect();
    assert_eq!(tags, ["NN 0.500000", "VB 0.100000"]);
}

#[test]
fn a_mistake_in_yy_has_its_place() {
    let token = |start, end| format!(r#"(1, {start}, {end}, 1, "é", 0, "null")"#);
    let english = tfs_tests::compile(ENGLISH);
    for (line, part) in [
        ("the dog".to_owned(), "expected `(` at column 1, found `the dog`"),
        (token(0, 1) + " x", "expected `(` at column 30"),
        (r#"(1, 0, 1, 1, "a"#.to_owned(), "a closing `\"` at column 16, but the line ends"),
        (token(-1, 1), "expected a vertex at column 5"),
        (token(1, 1), "token 1 must end at a higher vertex"),
        (token(0, 1) + &token(2, 3), "no token starts at vertex 1"),
        (token(0, 2) + &token(1, 2), "no token ends at vertex 1"),
        (token(0, 1).repeat(501), "500 tokens"),
        (token(0, 1).replace(')', &format!(",{})", "\"a\" 1".repeat(101))), "100 tags"),
        (" ".repeat(2 << 20), "bytes in a YY lattice"),
    ] {
        let error = tokens(&english, Input::Yy(&line)).unwrap_err();
        assert_has(&[error.to_string()], &[part]);
        assert_eq!(matches!(error, Error::Limit(_)), error.to_string().contains("limit"), "{error}");
    }
}

#[test]
fn the_tagger_weighs_context_case_and_endings() {
    let compiled = compile_with(&[]).compiled.unwrap();
    let tags = |text| {
        let tokens = tokens(&compiled, Input::Text(text)).unwrap();
        Vec::from_iter(tokens.iter().map(|token| token.tags[0].name.as_str())).join(" ")
    };
    assert_eq!(tags("dog dog"), "NN VB");
    assert_eq!(tags("(dog) Rex"), "NN NNP");
    assert_eq!([tags("barkings"), tags("barKings"), tags("?")], ["VB", "NN", "."]);
    assert_eq!(tags(""), "");
}

#[test]
fn a_mistake_in_the_tagger_s_model_has_its_place() {
    let model = FILES[3].1;
    for (from, to, parts) in [
        ("tags 4", "tags 400", ["tagger.hmm:1:6", "limit of 200"]),
        ("2 VB 1", "5 VB 1", ["tagger.hmm:4:1", "next tag's number"]),
        ("\"dog\"", "dog", ["tagger.hmm:10:3", "in quotes"]),
        ("> 1 NN", "> 9 NN", ["tagger.hmm:11:3", "one of the model's tags"]),
        ("-3.000000", "nan", ["tagger.hmm:20:5", "logarithm"]),
        ("states 6", "states 7", ["tagger.hmm:29:1", "the file ends"]),
        ("states 6", "states 5", ["tagger.hmm:27:1", "the end of the model"]),
    ] {
        assert_has(&messages_of(&compile_with(&[("tagger.hmm", model.replacen(from, to, 1).as_bytes())])), &parts);
    }
}

#[test]
fn a_lattice_a_model_or_rules_that_are_cut_short_are_reported_or_work() {
    let prefixes =
        |text: &'static str, step| (0..=text.len()).step_by(step).map(move |length| &text.as_bytes()[..length]);
    prefixes(r#"(1, 0, 1, <0:5>, 1, "Don't é", 0, "null", "NNP" 0.9)"#, 1).for_each(fuzzing::yy);
    prefixes(FILES[3].1, 23).for_each(fuzzing::tagger);
    prefixes(FILES[2].1, 59).for_each(fuzzing::mapping);
}
