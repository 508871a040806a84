//! The paper's figures, as the compiler prints them.

use tfs_compiler::internal::{Options, heap, listing, table};
use tfs_tests::{compile, compile_with};

use crate::support::PAPER;

/// Lines with their spacing evened out, joined by `; `.
fn flat(text: &str) -> String {
    text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join("; ")
}

fn code(name: &str, loops: bool) -> String {
    let compiled = compile_with(PAPER, &Options { unoptimized: Some(loops), ..Options::default() });
    let routine = compiled.routines.iter().find(|routine| routine.name == name).unwrap();
    flat(&listing(&compiled.signature, &routine.graph, &routine.code))
}

#[test]
fn figure_1_the_type_unification_table() {
    let (a, b, c, e) = ("a(f1,f3)", "b(f2,f3)", "c(f1,f2,f3,f4)", "e(f2,f3)");
    let text = table(&compile(PAPER), &[]).unwrap();
    let rows: Vec<Vec<_>> = text.lines().map(|row| row.split('|').map(str::trim).collect()).collect();
    assert_eq!(
        rows,
        [
            ["unify_type", "bot", a, b, c, "d", "d1", "d2", e],
            ["bot", "bot", a, b, c, "d", "d1", "d2", e],
            [a, "", a, c, c, "⊤", "⊤", "⊤", "⊤"],
            [b, "", "", b, c, "⊤", "⊤", "⊤", e],
            [c, "", "", "", c, "⊤", "⊤", "⊤", "⊤"],
            ["d", "", "", "", "", "d", "d1", "d2", "⊤"],
            ["d1", "", "", "", "", "", "d1", "⊤", "⊤"],
            ["d2", "", "", "", "", "", "", "d2", "⊤"],
            [e, "", "", "", "", "", "", "", e],
        ]
    );
}

#[test]
fn figures_8_and_12_a_query() {
    assert_eq!(
        code("big_b", false),
        "put_node b/2,X1; put_arc X1,1,X2; put_arc X1,2,X3; put_node b/2,X2; put_arc X2,1,X4; put_arc X2,2,X4; \
         put_node d/0,X4; put_node d/0,X3"
    );
    let cells = "1 STR b; 2 REF 4; 3 REF 8; 4 STR b; 5 REF 7; 6 REF 7; 7 STR d; 8 STR d";
    assert_eq!(flat(&heap(&compile(PAPER), "big_b").unwrap()), cells);
    assert_eq!(flat(&heap(&compile(PAPER), "b(b([1]d,[1]),d)").unwrap()), cells);
}

#[test]
fn figure_13_a_program() {
    assert_eq!(code("big_a", false), "get_structure a/2,X1; unify_variable X2; unify_value X2; get_structure d1/0,X2");
}

#[test]
fn figure_20_a_multi_rooted_query() {
    assert_eq!(
        code("sigma", false),
        "CURR_ROOT <- 0; put_node a/2,X1; put_arc X1,1,X2; put_arc X1,2,X2; put_node d1/0,X2; advance_q X1; \
         put_node b/2,X3; put_arc X3,1,X4; put_arc X3,2,X2; put_node b/2,X4; put_arc X4,1,X5; put_arc X4,2,X5; \
         put_node d/0,X5; advance_q X3"
    );
}

#[test]
fn figure_22_a_rule() {
    assert_eq!(
        code("rho", false),
        "CURR_ROOT <- 0; advance_p X1; get_structure b/2,X1; unify_variable X2; unify_variable X3; \
         get_structure b/2,X2; unify_variable X4; unify_value X4; get_structure d/0,X4; get_structure d1/0,X3; \
         advance_p X5; get_structure a/2,X5; unify_value X3; unify_value X3; \
         CURR_ROOT <- 0; put_node b/2,X6; put_arc X6,1,X7; put_arc X6,2,X8; put_node b/2,X7; put_arc X7,1,X4; \
         put_arc X7,2,X3; put_node d2/0,X8; advance_q X6"
    );
}

#[test]
fn figure_25_a_disjunctive_query() {
    assert_eq!(
        code("disjunctive", false),
        "put_node a/2,X1; put_arc X1,1,X2; put_arc X1,2,X3; put_disj X2,2; put_arc X2,1,X4; put_arc X2,2,X5; \
         put_node b/2,X4; put_arc X4,1,X6; put_arc X4,2,X7; put_node bot/0,X6; put_node d/0,X7; \
         put_node a/2,X5; put_arc X5,1,X8; put_arc X5,2,X9; put_node bot/0,X8; put_node d1/0,X9; put_node d1/0,X3"
    );
    assert_eq!(
        flat(&heap(&compile(PAPER), "disjunctive").unwrap()),
        "1 STR a; 2 REF 4; 3 REF 17; 4 OR 2; 5 REF 7; 6 REF 12; 7 STR b; 8 REF 10; 9 REF 11; 10 STR bot; 11 STR d; \
         12 STR a; 13 REF 15; 14 REF 16; 15 STR bot; 16 STR d1; 17 STR d1"
    );
}

#[test]
fn figure_26_a_program_with_loops() {
    assert_eq!(
        code("narrow", true),
        "loop_start X1,l1,l1'; l1: get_structure a/2,X1; unify_variable X2; unify_variable X3; \
         loop_start X2,l2,l2'; l2: get_structure e/2,X2; unify_variable X4; unify_value X4; \
         loop_start X4,l3,l3'; l3: get_structure d2/0,X4; l3': loop_end l3; l2': loop_end l2; \
         loop_start X3,l4,l4'; l4: get_structure d1/0,X3; l4': loop_end l4; l1': loop_end l1"
    );
}

#[test]
fn figure_30_a_disjunctive_program() {
    assert_eq!(
        code("either", false),
        "get_structure a/2,X1; unify_variable X2; unify_variable X3; begin_disj X2,2,ld1; ld1: next_disj X4,ld2; \
         get_structure b/2,X4; unify_variable X6; unify_variable X7; get_structure bot/0,X6; get_structure d/0,X7; \
         ld2: next_disj X5,ld3; get_structure a/2,X5; unify_variable X8; unify_variable X9; \
         get_structure bot/0,X8; get_structure d1/0,X9; ld3: end_disj; get_structure d1/0,X3"
    );
}
