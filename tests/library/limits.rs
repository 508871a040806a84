//! Each limit gives a refusal that names it. `tests/cli/limits.rs` tries the costly ones under a cap on memory and time.

use std::time::Duration;

use tfs_compiler::internal::Interpreter;
use tfs_parser::{Limits, Parser};
use tfs_runtime::{Limit, Machine};
use tfs_tests::compile;

use crate::support::{ENGLISH, LISTS, Tdl, answer, assert_has, count, errors, on_small_stack};

fn numbered(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[track_caller]
fn assert_limit<T: std::fmt::Debug>(result: Result<T, tfs_parser::Error>, part: &str) {
    assert!(matches!(&result, Err(tfs_parser::Error::Limit(message)) if message.contains(part)), "{result:?}");
}

#[test]
fn nesting_and_length_of_a_term() {
    on_small_stack(|| {
        let deep = format!("{}a{}", "(".repeat(200_000), ")".repeat(200_000));
        assert_eq!(answer(&compile(&format!("bot sub [a]. program p = {deep}.")), Some("p"), &deep), "a");
        assert_has(&errors(&format!("program p = {}", "(".repeat(500_002))), &["limit of 500000 levels"]);
        assert_has(&errors(&format!("program p = ({}).", "bot,".repeat(2_000_001))), &["limit of 2000000 parts"]);
        let types = |depth| format!("t := sign & {}sign{}.", "[ CAT ".repeat(depth), " ]".repeat(depth));
        Tdl { types: &types(200), ..Tdl::default() }.compile();
        assert_has(
            &Tdl { types: &types(100_000), ..Tdl::default() }.errors(),
            &["types.tdl:1:", "limit of 200 levels"],
        );
    });
}

#[test]
fn include_depth() {
    let files: Vec<_> = (0..60).map(|level| (format!("{level}.tdl"), format!(":include \"{}\".", level + 1))).collect();
    let files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect();
    assert_has(
        &Tdl { types: ":include \"0\".", files: &files, ..Tdl::default() }.errors(),
        &["limit of 50 levels of includes"],
    );
    assert_has(
        &Tdl { config: "include \"config\".", ..Tdl::default() }.errors(),
        &["limit of 50 included configurations"],
    );
    for (text, part) in [("<main.rpp", "limit of 50 levels of REPP files"), ("#1\n>1\n#\n>1", "calls itself")] {
        assert_has(
            &Tdl { config: "preprocessor := main.rpp.", files: &[("main.rpp", text)], ..Tdl::default() }.errors(),
            &[part],
        );
    }
}

#[test]
fn macro_depth_and_size() {
    assert_has(&errors("bot sub [a]. m macro @m, @m. w ---> @m."), &["limit of 200 levels"]);
    let doubling = numbered(40, " ", |level| format!("m{level} macro @m{0}, @m{0}.", level + 1));
    assert_has(&errors(&format!("bot sub [a]. {doubling} m40 macro a. w ---> @m0.")), &["limit of 4194304 steps"]);
}

#[test]
fn constraint_expansion() {
    assert_has(&errors("bot sub [t]. t intro [f:bot]. t cons f:f:t."), &["expands without end"]);
    // A copy of a list that goes on with its own copy has no end.
    let copying = compile(
        "bot sub [list, a]. list sub [ne_list, copied]. ne_list sub [ne_copied] intro [hd:bot, tl:list].
         copied sub [ne_copied] intro [copy:list]. ne_copied cons hd:X, tl:copy:T, copy:[X|T].",
    );
    assert_eq!(answer(&copying, None, "(tl:T, copy:T)"), Limit::Heap.to_string());
    let wide = numbered(40, " ", |level| format!("t{level} intro [l{level}:t{0}, r{level}:t{0}].", level + 1));
    let compiled = compile(&format!("bot sub [{}]. {wide}", numbered(41, ",", |level| format!("t{level}"))));
    assert_eq!(answer(&compiled, None, "t0"), Limit::TermSize.to_string());
}

#[test]
fn types_features_and_roots() {
    let many = |count, prefix: &str| numbered(count, ",", |number| format!("{prefix}{number}"));
    assert_has(&errors(&format!("bot sub [{}].", many(30_001, "t"))), &["limit of 30000 types"]);
    let all_but = |upper| {
        format!("u{upper} sub [{}].", numbered(19, ",", |lower| format!("l{}", lower + usize::from(lower >= upper))))
    };
    assert_has(
        &errors(&format!(":- complete_hierarchy. bot sub [{}]. {}", many(20, "u"), numbered(20, " ", all_but))),
        &["limit of 30000 types"],
    );
    let chain = numbered(20_000, " ", |level| format!("t{level} sub [t{}].", level + 1));
    assert_has(&errors(&format!("bot sub [t0]. {chain}")), &["table of joins is past the limit"]);
    assert_has(
        &errors(&format!("bot sub [t]. t intro [{}].", numbered(4097, ",", |f| format!("f{f}:bot")))),
        &["limit of 4096 features"],
    );
    assert_has(&errors(&format!("program p = {}.", vec!["bot"; 4097].join(","))), &["limit of 4096 terms"]);
}

#[test]
fn alternatives_and_depth_of_disjunctions() {
    on_small_stack(|| {
        let compiled = compile(&format!("bot sub [list, a, b]. {LISTS}"));
        let refusal = Limit::Disjunction.to_string();
        assert_eq!(
            answer(&compiled, None, &format!("{{{}}}", numbered(4097, "|", |text| format!("\"{text}\"")))),
            refusal
        );
        assert_eq!(answer(&compiled, None, &format!("{}a{}", "{b | hd:".repeat(10_000), "}".repeat(10_000))), refusal);
        let mut machine = Machine::new(Interpreter(&compiled));
        let query = machine.read(&format!("[{}]", ["{a|b}"; 30].join(","))).unwrap();
        assert_eq!(machine.term(query).unwrap().alternatives().unwrap_err(), Limit::Alternatives);
    });
}

#[test]
fn affix_chains() {
    let grammar = Tdl {
        types: "open := *top*.",
        entries: "w := sign & [ STEM < \"w\" > ].",
        lexical_rules: "more := %suffix (* s) sign & [ ARGS < sign > ].",
        ..Tdl::default()
    };
    assert_eq!(count(&grammar.compile(), &format!("w{}", "s".repeat(6))), Ok(1));
    assert_limit(count(&grammar.compile(), &format!("w{}", "s".repeat(7))), "limit of 6 affixes");
    assert_limit(count(&Tdl { config: "ortho-max-rules := 3.", ..grammar }.compile(), "wsss"), "limit of 2 affixes");
    assert_has(&Tdl { config: "ortho-max-rules := 101.", ..grammar }.errors(), &["limit of 100 affixes"]);
    let lexical_rules = "%(wild-card (?l abcdefghij)) cut := %suffix (?l?l?l ?l) sign & [ ARGS < sign > ].";
    assert_limit(count(&Tdl { lexical_rules, ..grammar }.compile(), "wa"), "ways to take the affixes off");
}

#[test]
fn rewriting() {
    for (rules, part) in
        [("#1\n!a\taa\n#\n>1", "bytes in a sentence"), ("#1\n!a\tab\n#\n>1", "passes of a repeating REPP group")]
    {
        assert_limit(
            count(
                &Tdl { config: "preprocessor := main.rpp.", files: &[("main.rpp", rules)], ..Tdl::default() }.compile(),
                "a",
            ),
            part,
        );
    }
}

#[test]
fn each_limit_on_a_sentence_is_an_error_and_the_parser_goes_on() {
    let compiled = compile(ENGLISH);
    let sentence = format!("she sleeps{}", " in the park".repeat(30));
    type Change = fn(&mut Limits);
    let changes: [(Change, &str); 4] = [
        (|limits| limits.tokens = 50, "50 tokens"),
        (|limits| limits.edges = 100, "100 edges"),
        (|limits| limits.memory = 1 << 14, "MB of memory"),
        (|limits| limits.time = Duration::ZERO, "0 seconds"),
    ];
    for (change, part) in changes {
        let mut parser = Parser::new(Interpreter(&compiled));
        change(parser.limits());
        assert_limit(parser.parse(&sentence).map(|parse| parse.count()), part);
        *parser.limits() = Limits::default();
        assert_eq!(parser.parse("she sleeps").map(|parse| parse.count()), Ok(1));
    }
    assert_limit(count(&compiled, &"x".repeat(100_001)), "100000 bytes");
    assert_limit(count(&compiled, &format!("she sleeps{}", " in the park".repeat(80))), "2^128 readings");
}

#[test]
fn daughters_and_depth_of_a_tree() {
    on_small_stack(|| {
        let grammar = |rest: &str| compile(&format!("bot sub [list, a, b]. {LISTS} {rest}"));
        assert_limit(count(&grammar("w ---> b. empty a. r rule b ===> cat> b, cats> _."), "w"), "100 daughters");
        let countdown = format!("w ---> [{}]. r rule T ===> cat> [_|T]. start [].", ["a"; 2100].join(","));
        assert_limit(count(&grammar(&countdown), "w"), "2000 levels");
    });
}
