//! Reads rules in ALE's form: `name rule Mother ===> cat> Daughter, goal> Goal`.

use tfs_runtime::internal::{CodeKind, Commas, Parser, Problem};

use super::goals::read_goal;
use super::prolog::PrologCode;
use crate::clauses::RuleGoal;
use crate::definitions::{Named, Statement};
use crate::diagnostic::Diagnostics;

const KEYWORDS: [&str; 5] = ["cat", "sem_head", "cats", "goal", "sem_goal"];

pub fn read_phrase_rule(
    parser: &mut Parser,
    prolog: &mut PrologCode,
    diagnostics: &mut Diagnostics,
) -> Result<Statement, Problem> {
    let name: Named = parser.name("the rule's name")?.into();
    parser.advance();
    let mother = parser.description(Commas::Conjoin)?;
    parser.expect("===>")?;
    let (mut roots, mut lists, mut goals) = (Vec::new(), Vec::new(), Vec::new());
    let mut semantic_head = None;
    while roots.is_empty() && goals.is_empty() || parser.eat(",") {
        if !KEYWORDS.iter().any(|word| parser.next.is_word(word)) {
            return Err(parser.unexpected("`cat>`, `cats>` or `goal>`"));
        }
        let keyword = parser.advance();
        parser.expect(">")?;
        let position = roots.len();
        if keyword.text.ends_with("goal") {
            goals.push(RuleGoal {
                position,
                is_semantic: keyword.text == "sem_goal",
                goal: read_goal(parser, prolog)?,
            });
            continue;
        }
        if keyword.text == "sem_head" && *semantic_head.get_or_insert(position) != position {
            let problem = Problem::new(keyword.span, "this rule has a semantic head already, so this counts as `cat>`");
            diagnostics.warning(problem);
        }
        lists.push(keyword.text == "cats");
        roots.push(parser.description(Commas::Conjoin)?);
    }
    if roots.is_empty() {
        let problem = Problem::new(name.span, "this rule has no daughter");
        return Err(problem.help("use `empty` for a category without words"));
    }
    roots.push(mother);
    let span = name.span.to(parser.last);
    Ok(Statement { name, kind: CodeKind::Rule, roots, lists, goals, semantic_head, may_share_name: true, span })
}
