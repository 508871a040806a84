//! Definite clauses, and the rest of ALE and TRALE that needs a search.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::{Lexicalized, Parser};
use tfs_runtime::{Error, Grammar, Machine};
use tfs_tests::compile;

use crate::native::goals;
use crate::support::{LISTS, answer, assert_has, compile_files, errors, messages_of, on_small_stack};

const GOALS: &str = include_str!("../grammars/goals.tfs");
const TYPES: &str = "bot sub [list, v, pair, box]. v sub [x, y, z]. pair intro [left:bot, right:bot].
    box sub [tin] intro [in:bot].";
const MEMBER: &str = "member(X, [X|_]) if true. member(X, [_|T]) if member(X, T).";

fn grammar(statements: &str) -> Compiled {
    compile(&format!("{TYPES} {LISTS} {MEMBER} {statements}"))
}

fn mistakes(statements: &str) -> Vec<String> {
    errors(&format!("{TYPES} {LISTS} {MEMBER} {statements}").replace('\n', " "))
}

fn solve_with<G: Grammar>(machine: &mut Machine<G>, goal: &str) -> String {
    let solutions = machine.solve_text(goal).and_then(|all| all.map(|term| Ok(term?.to_string())).collect());
    solutions.map_or_else(|error| error.to_string(), |all: Vec<String>| all.join(" | "))
}

fn solve(compiled: &Compiled, goal: &str) -> String {
    solve_with(&mut Machine::new(Interpreter(compiled)), goal)
}

fn terms_with<G: Lexicalized>(parser: &mut Parser<G>, sentence: &str) -> String {
    let parse = match parser.parse(sentence) {
        Ok(parse) => parse,
        Err(error) => return error.to_string(),
    };
    let mut terms = Vec::from_iter(parse.readings().map(|reading| reading.term().unwrap().to_string()));
    terms.sort();
    terms.join(" | ")
}

/// The term of each reading, sorted.
fn terms(compiled: &Compiled, sentence: &str) -> String {
    terms_with(&mut Parser::new(Interpreter(compiled)), sentence)
}

#[test]
fn solutions_come_one_at_a_time_and_leave_the_machine_as_it_was() {
    let compiled = grammar("");
    let mut machine = Machine::new(Interpreter(&compiled));
    let cells = machine.engine().heap.top();
    let solutions = machine.solve_text("member(x, List), member(_Other, [y])").unwrap();
    assert_eq!(solutions.variables(), ["List"]);
    let first = Vec::from_iter(solutions.take(2).map(|term| term.unwrap().to_string()));
    assert_eq!(first, ["ne_list(x,list)", "ne_list(bot,ne_list(x,list))"]);
    assert_eq!(machine.engine().heap.top(), cells);
    assert_eq!(solve(&compiled, "member((X, (z ; x)), [x, y, z])"), "z | x");
    assert!(solve(&compiled, "membr(X, [])").contains("did you mean `member/2`?"));
}

#[test]
fn a_generated_predicate_takes_a_structure() {
    let mut machine = Machine::new(goals::Grammar);
    let arguments = machine.read("pred:pred:zero, pred:zero, nat").unwrap();
    let product = machine.solve(goals::Predicate::Times, arguments).unwrap().next().unwrap().unwrap();
    assert_eq!(product.roots()[2].to_string(), "succ(succ(zero))");
    assert_eq!(machine.term(arguments).unwrap().roots()[2].to_string(), "nat");
    assert_eq!(machine.solve(goals::Predicate::Ten, arguments).err(), Some(Error::Roots { expected: 1, found: 3 }));
}

#[test]
fn a_recursion_a_million_deep_needs_no_stack() {
    on_small_stack(|| {
        assert_eq!(solve_with(&mut Machine::new(goals::Grammar), "deep"), "bot");
        assert_eq!(solve(&compile(GOALS), "deep"), "bot");
    });
}

#[test]
fn a_last_call_that_indexing_decides_needs_no_memory() {
    let compiled = grammar("spin([_|T]) if spin(T). spin([]) if true. grow if grow, member(x, [x]).");
    let mut machine = Machine::new(Interpreter(&compiled));
    machine.set_heap_limit(4000);
    machine.set_call_limit(100_000);
    let stopped = solve_with(&mut machine, "spin((L, [x|L]))");
    assert_eq!(stopped, "the limit of 100000 calls is reached in the predicate `spin/1`, which may have no end");
    assert!(solve_with(&mut machine, "grow").starts_with("the memory limit is reached in the predicate `grow/0`"));
}

#[test]
fn many_clauses_keep_their_order_and_their_cuts() {
    let facts = String::from_iter((0..100).map(|n| format!("f(a_ {}, a_ {n}) if {}. ", n % 40, ["true", "!"][n / 70])));
    let compiled = grammar(&facts);
    assert_eq!(solve(&compiled, "f(a_ 5, N)"), r#"a_"5" | a_"45" | a_"85""#);
    assert_eq!(solve(&compiled, "f(_, N)").matches("a_").count(), 71);
    assert_eq!(solve(&compiled, "f(a_ unheard_of, N)"), "");
}

#[test]
fn a_rule_runs_in_written_order_and_each_solution_is_an_edge() {
    let compiled = grammar(
        "a ---> v. b ---> in:[x, y]. p ---> x. q ---> y.
         each rule in:V ===> cat> (V, v), goal> member(V, [x, y, x]).
         early rule left:V ===> cat> in:[_|_], goal> \\+ V = x, cat> (V, y).
         late rule right:(V, z) ===> cat> in:[_|_], cat> (V, v), goal> (V = x -> true ; true).
         list rule tin ===> cat> in:(L, ne_list), goal> true, cats> L.
         open rule z ===> cat> y, goal> L = [x|_], cats> L.",
    );
    assert_eq!(terms(&compiled, "a"), "box(x) | box(x) | box(y) | v");
    assert_eq!(terms(&compiled, "b p q"), "tin(bot)");
    assert!(!terms(&compiled, "b q").contains("pair") && !terms(&compiled, "b a").contains("pair"));
    assert_eq!(terms(&compiled, "q p"), "");
}

#[test]
fn a_constraint_runs_its_goal_once_when_a_node_gets_its_type() {
    let compiled = grammar(
        "box cons in:V goal member(V, [x, y]).
         tin cons in:V goal (V = x -> true ; fail).
         a ---> box. b ---> left:box. c ---> z.
         same rule B ===> cat> (B, box), cat> B.
         can rule B ===> cat> z, cat> (B, tin).
         program p = in:y.",
    );
    assert_eq!(terms(&compiled, "a a"), "box(x) | box(y)");
    assert_eq!(terms(&compiled, "b"), "pair(box(x),bot) | pair(box(y),bot)");
    assert_eq!(terms(&compiled, "c a"), "tin(x)");
    assert_eq!(answer(&compiled, None, "box"), "{box(x) | box(y)}");
    assert_eq!(answer(&compiled, Some("p"), "bot"), "box(y)");
    assert!(answer(&compiled, None, "in:z").starts_with("nothing satisfies"));
}

#[test]
fn a_constraint_is_met_inside_a_value_that_nothing_looks_at() {
    let compiled =
        compile("bot sub [a, b, v]. v sub [x, y]. a intro [f:b]. b intro [g:v]. b cons g:V goal V = x. w ---> a.");
    assert_eq!(terms(&compiled, "w"), "a(b(x))");
    let inner_first = compile(
        "bot sub [a, b, v]. v sub [x, y]. a intro [f:b]. b intro [g:v]. w ---> a.
         a cons f:g:V goal (V = x -> true ; true). b cons g:V goal (V = y -> true ; true).",
    );
    assert_eq!(terms(&inner_first, "w"), "a(b(y))");
}

#[test]
fn an_inequation_travels_with_its_edge() {
    let compiled = grammar(
        "ext([x, y]). apart ---> left:A, right:(=\\= A). any ---> pair. not_x ---> left:(=\\= x).
         one ---> x. other ---> y. plain ---> z.
         merge rule box ===> cat> (left:A, right:A).
         fill rule tin ===> cat> (V, v), cat> (left:V, right:z).
         start box.",
    );
    assert_eq!(terms(&compiled, "any"), "box(bot)");
    assert_eq!(terms(&compiled, "apart"), "");
    assert_eq!(terms(&compiled, "one not_x"), "");
    assert_eq!(terms(&compiled, "other not_x"), "tin(bot)");
    assert_eq!(terms(&compiled, "plain apart"), "tin(bot)");
    assert_has(&mistakes("ext([v])."), &["`v` cannot be extensional"]);
    assert_has(&mistakes("program p = left:A, (=\\= A)."), &["cannot stand here"]);
}

#[test]
fn waiting_goals_wake_in_later_rules_and_at_the_root() {
    let compiled = grammar(
        "a ---> left:L, right:R goal when(L = in:V, R = V). b ---> in:x.
         (pair, right:y) *> left:tin.
         fill rule P ===> cat> (B, box), cat> (P, left:B).",
    );
    assert_eq!(terms(&compiled, "a"), "pair(bot,bot)");
    assert_eq!(terms(&compiled, "b a"), "pair(box([1]x),[1])");
    let mut parser = Parser::new(Interpreter(&compiled));
    parser.set_roots("left:in:y").unwrap();
    assert_eq!(terms_with(&mut parser, "a"), "pair(tin([1]y),[1])");
    parser.set_roots("(left:in:y, right:z)").unwrap();
    assert_eq!(terms_with(&mut parser, "a"), "");
}

#[test]
fn generated_code_parses_as_the_interpreter_does() {
    let compiled = compile(GOALS);
    let mut native = Parser::new(goals::Grammar);
    for (sentence, readings) in [("foxes", 1), ("foxes owl", 1), ("owl owl", 0), ("fox owls foxes", 2)] {
        assert_eq!(native.parse(sentence).unwrap().count(), readings, "{sentence}");
        assert_eq!(terms_with(&mut native, sentence), terms(&compiled, sentence));
    }
    assert!(terms(&compiled, "foxes owl").starts_with("phrase(plural,"));
}

#[test]
fn why_tells_the_clashes_of_a_grammar_with_goals() {
    let compiled = grammar(
        "a ---> left:A, right:(=\\= A). b ---> in:x.
         r rule in:V ===> cat> left:V, cat> in:y, goal> member(V, [x]). start tin.",
    );
    let mut parser = Parser::new(Interpreter(&compiled));
    assert!(parser.why("a b").unwrap().unwrap().to_string().contains("`y` clashes with `x`"));
    assert!(parser.why("a").unwrap().unwrap().to_string().contains("`tin` clashes with `pair`"));
}

#[test]
fn lexical_rules_chain_up_to_their_depth() {
    let rules = "ab ---> in:x. vowel(a).
        re lex_rule in:V **> in:V morphs X becomes (re, X).
        up lex_rule in:x **> left:V if member(V, [y, z])
          morphs (X, [V], Y) becomes (X, [V, V], Y) when vowel(V), X becomes (X, s).";
    let compiled = grammar(rules);
    assert!(!compiled.tables.properties.runs_goals, "lexical rules leave the parser no goal");
    assert_eq!(terms(&compiled, "rereab"), "box(x)");
    assert_eq!(terms(&compiled, "reaab"), "pair(y,bot) | pair(z,bot)");
    for word in ["rerereab", "rereaab", "abs"] {
        assert!(terms(&compiled, word).starts_with("unknown word"));
    }
    assert_eq!(terms(&grammar(&format!(":- lex_rule_depth(3). {rules}")), "rerereab"), "box(x)");
    assert_has(&mistakes("a ---> x. r lex_rule x **> y morphs X becomes (X, [_])."), &["leaves a part", "`a`"]);
}

#[test]
fn atoms_unify_as_prolog_terms_and_read_back() {
    let compiled = grammar(
        ":- op(600, xfy, &). same(X, X) if true. both(a_ A & B, a_ A, a_ B) if true.
         parts(a_ T, a_ L) if prolog(T =.. L). last(a_ L, a_ E) if prolog(final(L, E)).
         final([E], E) :- !. final([_|T], E) :- final(T, E).",
    );
    assert_eq!(solve(&compiled, "both(X, a_ f(Y, 'A b'), a_ [1, '1'|Y])"), r#"a_"&(f(_1,'A b'),[1,'1'|_1])",a_"_1""#);
    assert_eq!(solve(&compiled, "same(a_ 7, a_ '7')"), "");
    assert_eq!(solve(&compiled, "parts(a_ f(a, -1.5), L), parts(T, L)"), r#"a_"[f,a,-1.5]",a_"f(a,-1.5)""#);
    assert_eq!(solve(&compiled, "last(a_ [a, b - c], E)"), r#"a_"-(b,c)""#);
    assert_eq!(solve(&compiled, "same(X, a_ f(X))"), r#"a_"f(...)""#);
    let printed = r#"pair(a_"f(_1,[a])",a_"_1")"#;
    assert_eq!(answer(&compiled, None, printed), printed);
    let dated = compile("bot sub [d]. d intro [day:(a_ date(_, _))].");
    assert_eq!(answer(&dated, None, "d"), r#"d(a_"date(_1,_2)")"#);
}

#[test]
fn macros_match_and_share_their_arguments() {
    let compiled = grammar(
        "first([H|_]) macro H. name(x) macro in:x. name(y) macro in:y. twice(D) := left:D, right:D.
         head(L, @first(L)) if true. which(V, @name(V)) if true. two(@twice((x ; y))) if true.
         (named(a_ T, T) if true) :- type(T).",
    );
    assert_eq!(answer(&compiled, None, "@first([y, x]), @name(y)"), "y,box(y)");
    assert!(answer(&compiled, None, "@name(z)").contains("match no definition of the macro `name`"));
    assert_eq!(solve(&compiled, "head([z], H)"), "z");
    assert_eq!(solve(&compiled, "which(_, B)"), "box(x) | box(y)");
    assert_eq!(solve(&compiled, "two(P)"), "pair([1]x,[1]) | pair([1]y,[1])");
    assert_eq!(solve(&compiled, "named(a_ tin, T)"), "tin(bot)");
}

#[test]
fn a_search_without_end_names_its_goal() {
    assert_has(&mistakes("w ---> x goal loop. loop if loop."), &["10000000 calls", "`loop/0`"]);
    assert_has(&mistakes("w ---> x goal again. again if true ; again."), &["entry `w`", "10000 solutions"]);
    let compiled = grammar("w ---> x. r rule y ===> cat> x, goal> again. again if true ; again.");
    let mut parser = Parser::new(Interpreter(&compiled));
    parser.limits().edges = 5000;
    assert!(terms_with(&mut parser, "w").contains("5000 edges is reached in the predicate `again/0`"));
}

#[test]
fn mistakes_in_goals_are_named() {
    for (statements, expected) in [
        ("p if membr(x, []).", "`membr/2` is not defined"),
        ("p if prolog(shell(ls)).", "Prolog predicate `shell/1` is not defined"),
        ("p if prolog(G).", "must have a name"),
        ("p(x).", "no goal calls the Prolog predicate `p`"),
        ("p(X) if when(member(X, []), true).", "no condition"),
        ("p if (true.", "expected `)`"),
        ("fun p(+, +).", "one result"),
        ("(x ; y) *> z.", "cannot apply to every type"),
        ("w ---> x goal fail.", "nothing satisfies the lexical entry `w`"),
        (":- [absent].", "no file `absent`"),
        (&format!("p if {}true{}.", "(".repeat(300), ")".repeat(300)), "200 levels"),
    ] {
        assert_has(&mistakes(statements), &[expected]);
    }
}

#[test]
fn a_prolog_file_loads_others_and_tolerates_what_ale_does() {
    let outcome = compile_files(&[
        (
            "main.pl",
            ":- ensure_loaded(library(lists)), [words, absent]. bot sub [x]. ghost cons x.
            author('A. N. Other'). show(X) :- format(\"~w.~n\", [X]). x <<< y. user:portray(_).
            y intro [f:stray]. y sub [z]. z intro [f:bot]. never ---> x, y.
            r rule y ===> cat> x, cat> x, goal> missing.",
        ),
        ("words.pl", ":- consult(main). w ---> x."),
    ]);
    for warning in [
        "no file `absent`",
        "`y` has no supertype",
        "unknown type `ghost`",
        "`stray` has no",
        "not monotone",
        "as Prolog",
        "entry `never`",
        "`missing/0` is not defined",
    ] {
        assert_has(&messages_of(&outcome), &[warning]);
    }
    let compiled = outcome.compiled.unwrap();
    assert_eq!(terms(&compiled, "w"), "x");
    assert_eq!(terms(&compiled, "w w"), "the predicate `missing/0` is called, and is not defined");
}
