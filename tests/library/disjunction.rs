//! Where disjunctions end up. The property tests show that they are exact; these show that they stay local.

use tfs_tests::compile;

use crate::support::{LISTS, PAPER, answer};

fn run(statement: &str, query: &str) -> String {
    let grammar = PAPER.replace("[a,b,d]", "[a,b,d,list]");
    answer(&compile(&format!("{grammar} {LISTS} {statement}")), Some("p"), query)
}

#[test]
fn a_failed_disjunct_leaves_no_binding() {
    assert_eq!(run("program p = b([1]bot,[1]).", "{b(d1,d2) | b(d2,d)}"), "b([1]d2,[1])");
}

#[test]
fn nested_disjunctions_are_flat_and_distinct() {
    assert_eq!(run("program p = {d1 | {d2 | d1}}.", "{d | {bot | a}}"), "{d1 | d2}");
}

#[test]
fn a_tag_ties_two_disjunctions_into_one() {
    assert_eq!(run("program p = b([1]bot,[1]).", "b({d1|d2|a},{d1|d2})"), "b([1]{d1 | d2},[1])");
}

#[test]
fn a_dependency_lifts_a_disjunction_to_the_lowest_common_node() {
    let result = run("program p = [b(b([1]bot,d),[1]), bot].", "[b({b(d1,d1) | b(d2,d2)},d), {d1|d2}]");
    assert_eq!(result, "ne_list({b(b([1]d1,d1),[1]) | b(b([2]d2,d2),[2])},ne_list({d1 | d2},e_list))");
}

#[test]
fn a_disjunct_that_only_mentions_a_tag_stays_where_it_is() {
    assert_eq!(
        run("program p = bot.", "[{b([1],d1) | d2}, {[1] | d1}, [1]a]"),
        "ne_list({b([1],d1) | d2},ne_list({[1] | d1},ne_list([1]a(bot,d1),e_list)))"
    );
}

#[test]
fn a_value_that_is_unified_with_a_disjunction_of_itself_keeps_its_type() {
    assert_eq!(run("program p = b([1]bot,[1]).", "b({[1] | d1},[1]d)"), "b([1]{d | d1},[1])");
}

#[test]
fn roots_that_depend_on_each_other_print_as_alternatives() {
    assert_eq!(run("program p = b([1]bot,d), [1].", "{b(d1,d1) | b(d2,d2)}, bot"), "b([1]d1,d1),[1] | b([2]d2,d2),[2]");
}

#[test]
fn a_head_gets_what_each_disjunct_of_the_body_gives() {
    assert_eq!(run("rule p = b([1]bot,d1) => a([1],d1).", "{b(d2,d) | b(e,d2) | b(d1,d1)}"), "a({d2 | d1},d1)");
}

#[test]
fn two_thousand_independent_disjunctions_are_within_the_limit_on_work() {
    let list = |element: &str| format!("[{}]", vec![element; 2000].join(","));
    let result = run(&format!("program p = {}.", list("b(d1,d)")), &list("{b(bot,d1) | b(d,d2)}"));
    assert_eq!(result.matches("b(d1,{d1 | d2})").count(), 2000);
}

#[test]
fn thirty_independent_disjunctions_stay_thirty() {
    let list = |element: &str| format!("[{}]", vec![element; 30].join(","));
    let program = format!("program p = {}.", list("b(d1,d)"));
    assert_eq!(run(&program, &list("{b(bot,d1) | b(d,d2)}")).matches('|').count(), 30);
    assert_eq!(run(&format!("program p = {}.", list("{d1 | d2 | a}")), &list("{d | e}")).matches('|').count(), 30);
    let pairs = |element: fn(usize) -> String| format!("[{}]", (0..30).map(element).collect::<Vec<_>>().join(","));
    let rule = format!("rule p = {} => {}.", pairs(|tag| format!("b([{tag}]bot,d)")), pairs(|tag| format!("[{tag}]")));
    assert_eq!(run(&rule, &list("{b(d1,d1) | b(d2,d2)}")).matches("{d1 | d2}").count(), 30);
}
