//! Reads goals. `,` binds tighter than `->`, and `->` than `;`.

use tfs_runtime::internal::{CLAUSE_PRIORITY, Commas, Kind, MAX_GOAL_DEPTH, Parser, Problem, prolog_term};

use super::prolog::PrologCode;
use crate::clauses::{Goal, Literal, Namespace};

pub fn read_goal(parser: &mut Parser, prolog: &mut PrologCode) -> Result<Goal, Problem> {
    GoalReader { parser, prolog, depth: 0 }.disjunction()
}

pub fn read_literal(parser: &mut Parser, namespace: Namespace, what: &str) -> Result<Literal, Problem> {
    let (name, span, arguments) = parser.call(what)?;
    Ok(Literal { namespace, name, span, arguments })
}

/// Passes over TRALE's `X^`, which says that a condition binds `X`. So it does for any variable that is new there.
pub fn skip_quantifiers(parser: &mut Parser) {
    while parser.next.kind == Kind::Variable && parser.ahead().token().text == "^" {
        parser.advance();
        parser.advance();
    }
}

struct GoalReader<'r, 't, 's> {
    parser: &'r mut Parser<'t, 's>,
    prolog: &'r mut PrologCode,
    depth: u32,
}

impl GoalReader<'_, '_, '_> {
    fn nested(&mut self, read: fn(&mut Self) -> Result<Goal, Problem>) -> Result<Goal, Problem> {
        if self.depth >= MAX_GOAL_DEPTH {
            let message = format!("this goal is past the limit of {MAX_GOAL_DEPTH} levels");
            return Err(Problem::new(self.parser.next.span, message));
        }
        self.depth += 1;
        let goal = read(self);
        self.depth -= 1;
        goal
    }

    fn disjunction(&mut self) -> Result<Goal, Problem> {
        let mut goals = Vec::new();
        while goals.is_empty() || self.parser.eat(";") {
            let goal = self.conjunction()?;
            goals.push(if self.parser.eat("->") { self.branches(goal)? } else { goal });
        }
        Ok(if goals.len() == 1 { goals.remove(0) } else { Goal::Any(goals) })
    }

    fn branches(&mut self, condition: Goal) -> Result<Goal, Problem> {
        let then = self.nested(Self::then_branch)?;
        let otherwise = if self.parser.eat(";") { self.nested(Self::disjunction)? } else { Goal::FAIL };
        Ok(Goal::If(Box::new([condition, then, otherwise])))
    }

    fn then_branch(&mut self) -> Result<Goal, Problem> {
        let goal = self.conjunction()?;
        if !self.parser.eat("->") {
            return Ok(goal);
        }
        Ok(Goal::If(Box::new([goal, self.nested(Self::then_branch)?, Goal::FAIL])))
    }

    fn conjunction(&mut self) -> Result<Goal, Problem> {
        let mut goals = vec![self.operand()?];
        while !self.parser.starts_daughter() && self.parser.eat(",") {
            goals.push(self.operand()?);
        }
        Ok(if goals.len() == 1 { goals.remove(0) } else { Goal::All(goals) })
    }

    fn operand(&mut self) -> Result<Goal, Problem> {
        skip_quantifiers(self.parser);
        let second = self.parser.ahead().token();
        // Rust cannot read a backslash inside the macro, so `not` before a name is negation too.
        if self.parser.next.is("\\+") || self.parser.next.is_word("not") && second.kind == Kind::Name {
            self.parser.advance();
            return self.nested(Self::operand).map(Goal::negated);
        }
        if self.parser.eat("!") {
            return Ok(Goal::Cut);
        }
        if self.is_comparison() {
            let left = self.parser.description(Commas::SeparateGoals)?;
            let is_identity = self.parser.eat("=@");
            if !is_identity {
                self.parser.expect("=")?;
            }
            let right = self.parser.description(Commas::SeparateGoals)?;
            return Ok(if is_identity { Goal::Identical(left, right) } else { Goal::Unify(left, right) });
        }
        if self.parser.eat("(") {
            let goal = self.nested(Self::disjunction)?;
            return self.parser.expect(")").map(|()| goal);
        }
        if second.is("(") && (self.parser.next.is_word("when") || self.parser.next.is_word("prolog")) {
            return self.built_in();
        }
        let literal = read_literal(self.parser, Namespace::Relation, "a goal")?;
        Ok(match &*literal.name {
            "true" if literal.arguments.is_empty() => Goal::TRUE,
            "fail" if literal.arguments.is_empty() => Goal::FAIL,
            _ => Goal::Call(literal),
        })
    }

    fn built_in(&mut self) -> Result<Goal, Problem> {
        let keyword = self.parser.advance();
        self.parser.advance();
        let goal = if keyword.text == "prolog" {
            let term = prolog_term(self.parser, CLAUSE_PRIORITY)?;
            Goal::Opaque(Box::new(self.prolog.goal(self.parser.syntax, term)?))
        } else {
            let condition = self.nested(Self::operand)?;
            self.parser.expect(",")?;
            Goal::When(keyword.span, Box::new([condition, self.nested(Self::disjunction)?]))
        };
        self.parser.expect(")").map(|()| goal)
    }

    /// Whether the next operand has `=` or `=@` outside its brackets.
    fn is_comparison(&self) -> bool {
        let mut ahead = self.parser.ahead();
        let mut token = self.parser.next.clone();
        let mut depth = 0;
        loop {
            match &*token.text {
                _ if token.kind == Kind::End => return false,
                "morphs" if depth == 0 => return false,
                _ if token.kind != Kind::Symbol => {}
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                "=" | "=@" => return true,
                "," | ";" | "->" | ")" | "]" | "}" | "." => return false,
                _ => {}
            }
            token = ahead.token();
        }
    }
}
