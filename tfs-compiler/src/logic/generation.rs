//! Makes the predicates of head-driven generation: each rule in the order in which ALE runs it to generate, and the
//! test whether chain rules can lead from one sign to another.

use tfs_parser::internal::{GeneratingRule, HeadDrivenTables};
use tfs_runtime::internal::{CodeKind, DAUGHTER, Label, MOTHER, SEMANTIC_HEAD};

use super::lowering::Lowering;
use super::program::{Operation, Variable};
use super::statements::Compiler;
use crate::clauses::RuleGoal;
use crate::definitions::Statement;

/// Chain rules above one pivot, unless the grammar says otherwise.
const CHAIN_LENGTH: u32 = 4;

/// A grammar without a `semantics` statement gets no such code.
pub fn compile(compiler: &mut Compiler) -> Option<HeadDrivenTables> {
    let definitions = compiler.bench.definitions;
    let (semantics, span) = definitions.clauses.semantics.as_ref()?;
    let rules = Vec::from_iter(definitions.statements.iter().filter(|statement| statement.kind == CodeKind::Rule));
    Some(HeadDrivenTables {
        semantics: compiler.predicates.relation(semantics, 2, *span),
        start: definitions.roots.first().map(|root| compiler.instance("the root", root)),
        rules: rules.iter().map(|rule| generating_rule(compiler, rule)).collect(),
        chains: chains(compiler, &rules, definitions.clauses.chain_length.unwrap_or(CHAIN_LENGTH)),
    })
}

/// The labels that the generator begins its searches at.
pub fn entries(tables: &HeadDrivenTables) -> impl Iterator<Item = Label> {
    tables.rules.iter().map(|rule| rule.clause).chain(tables.start).chain(tables.chains.iter().copied())
}

fn generating_rule(compiler: &mut Compiler, rule: &Statement) -> GeneratingRule {
    let Statement { name, roots, lists, goals, semantic_head, .. } = rule;
    let list = compiler.list_of_daughters(rule, |element, _| vec![Operation::Call(DAUGHTER, vec![element])]);
    let clause = compiler.predicate(format!("the rule `{}`", name.name), name.span, |lowering| {
        let head = semantic_head.map(|position| describe_head(lowering, rule, position));
        let mother = lowering.node(roots[lists.len()]);
        lowering.operations.push(Operation::Call(MOTHER, Vec::new()));
        for (position, &form) in roots.iter().enumerate() {
            for own in goals.iter().filter(|own| own.position == position && !goes_with_head(own, rule)) {
                lowering.opaque(&own.goal);
            }
            let operation = match lists.get(position) {
                None => break,
                Some(_) if Some(position) == *semantic_head => Operation::Call(SEMANTIC_HEAD, Vec::new()),
                Some(&is_list) => {
                    Operation::Call(list.filter(|_| is_list).unwrap_or(DAUGHTER), vec![lowering.node(form)])
                }
            };
            lowering.operations.push(operation);
        }
        [mother].into_iter().chain(head).collect()
    });
    GeneratingRule { name: name.name.to_string(), clause, is_chain_rule: semantic_head.is_some() }
}

/// Whether a goal is a `sem_goal>` next to the semantic head. Anywhere else it is a `goal>`.
fn goes_with_head(goal: &RuleGoal, rule: &Statement) -> bool {
    goal.is_semantic && rule.semantic_head.is_some_and(|head| (head..=head + 1).contains(&goal.position))
}

/// The semantic head, between the goals that go with it.
fn describe_head(lowering: &mut Lowering, rule: &Statement, head: usize) -> Variable {
    let run_goals = |lowering: &mut Lowering, position| {
        for own in rule.goals.iter().filter(|own| own.position == position && goes_with_head(own, rule)) {
            lowering.opaque(&own.goal);
        }
    };
    run_goals(lowering, head);
    let node = lowering.node(rule.roots[head]);
    run_goals(lowering, head + 1);
    node
}

/// [`HeadDrivenTables::chains`]. These look only at semantic heads and mothers, so they may allow too much.
fn chains(compiler: &mut Compiler, rules: &[&Statement], length: u32) -> Vec<Label> {
    let owner = || "a chain of rules".to_owned();
    let link = compiler.predicates.program.declare(owner());
    let mut has_links = false;
    for Statement { name, roots, lists, semantic_head, .. } in rules {
        let Some(head) = *semantic_head else { continue };
        compiler.add_clause(link, name.span, |lowering| {
            vec![lowering.node(roots[head]), lowering.node(roots[lists.len()])]
        });
        has_links = true;
    }
    let program = &mut compiler.predicates.program;
    let [sign, top, mother] = [0, 1, 2];
    let mut chains = Vec::new();
    for _ in 0..=if has_links { length } else { 0 } {
        let label = program.declare(owner());
        program.add_clause(label, vec![sign, top], vec![Operation::Unify(sign, top)]);
        if let Some(&shorter) = chains.last() {
            let calls = vec![Operation::Call(link, vec![sign, mother]), Operation::Call(shorter, vec![mother, top])];
            program.add_clause(label, vec![sign, top], calls);
        }
        chains.push(label);
    }
    chains
}
