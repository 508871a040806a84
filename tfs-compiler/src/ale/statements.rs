//! Reads statements. Keywords are not reserved, so a statement's kind is told from its first few tokens.

use tfs_runtime::internal::{CodeKind, Commas, Kind, MAX_WIDTH, Parser, Problem, Span, Token, unsupported};

use super::declarations::{Declaration, Declarations};
use crate::definitions::{Definitions, Instance, Named, Statement};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

#[derive(Clone, Copy, PartialEq)]
enum StatementKind {
    Directive,
    Type,
    Constraint,
    Macro,
    Code(CodeKind),
    PhraseRule,
    Entry,
    Empty,
    Start,
    Signature,
    Unsupported(&'static str),
    Unknown,
}

pub struct Reader<'a> {
    parser: Parser<'a, 'a>,
    sources: &'a Sources,
    definitions: &'a mut Definitions,
    declarations: &'a mut Declarations,
    /// The TRALE signature that the grammar names.
    pub signature_file: Option<(Box<str>, Span)>,
}

impl<'a> Reader<'a> {
    pub fn new(
        parser: Parser<'a, 'a>,
        sources: &'a Sources,
        definitions: &'a mut Definitions,
        declarations: &'a mut Declarations,
    ) -> Self {
        Reader { parser, sources, definitions, declarations, signature_file: None }
    }

    /// Returns whether every statement that could declare a name was read.
    pub fn read_all(&mut self, diagnostics: &mut Diagnostics) -> bool {
        let mut sound = true;
        while self.parser.next.kind != Kind::End && !diagnostics.is_full() {
            let kind = self.classify();
            if let Err(problem) = self.statement(kind, diagnostics).and_then(|()| self.full_stop()) {
                diagnostics.error(problem);
                sound &= !matches!(kind, StatementKind::Type | StatementKind::Macro | StatementKind::Unknown);
                self.skip_statement();
                self.parser.advance();
            }
        }
        sound
    }

    fn full_stop(&mut self) -> Result<(), Problem> {
        if self.parser.next.is_word("goal") {
            return Err(unsupported(self.parser.next.span, "definite clauses (`goal`)"));
        }
        self.parser.expect(".").map_err(|problem| match problem.help {
            Some(_) => problem,
            None => problem.help("a statement ends with a full stop"),
        })
    }

    /// Stops at the full stop. One inside a Prolog number or operator has a token directly after it.
    fn skip_statement(&mut self) {
        let ends = |parser: &Parser| {
            let after = parser.ahead().token();
            parser.next.is(".") && (after.kind == Kind::End || after.span.start > parser.next.span.end)
        };
        while self.parser.next.kind != Kind::End && !ends(&self.parser) {
            self.parser.advance();
        }
    }

    fn classify(&self) -> StatementKind {
        let mut ahead = self.parser.ahead();
        let (first, second, third) = (&self.parser.next, ahead.token(), ahead.token());
        let starts_operand =
            !matches!(third.kind, Kind::Symbol | Kind::End) || ["(", "[", "{", "@"].contains(&&*third.text);
        let infix = |word| second.is_word(word) && starts_operand;
        match &*first.text {
            _ if first.is(":-") || first.text == "?" => StatementKind::Directive,
            _ if second.is("--->") => StatementKind::Entry,
            _ if infix("sub") || infix("intro") => StatementKind::Type,
            _ if infix("cons") => StatementKind::Constraint,
            _ if infix("macro") => StatementKind::Macro,
            _ if infix("rule") => StatementKind::PhraseRule,
            "query" if second.kind != Kind::Symbol => StatementKind::Code(CodeKind::Query),
            "program" if second.kind != Kind::Symbol => StatementKind::Code(CodeKind::Program),
            "rule" if second.kind != Kind::Symbol => StatementKind::Code(CodeKind::Rule),
            _ => match (self.operator(), &*first.text) {
                (Some(kind), _) => kind,
                (None, "empty") => StatementKind::Empty,
                (None, "start") => StatementKind::Start,
                (None, "signature") if second.is("(") => StatementKind::Signature,
                (None, "ext") => StatementKind::Unsupported("extensional types (`ext`)"),
                (None, "semantics") => StatementKind::Unsupported("generation (`semantics`)"),
                (None, _) => StatementKind::Unknown,
            },
        }
    }

    /// What the token after a head such as `name(X, Y)` makes of the statement.
    fn operator(&self) -> Option<StatementKind> {
        let mut ahead = self.parser.ahead();
        let mut token = ahead.token();
        let mut depth = 0;
        while (depth > 0 || token.is("(")) && token.kind != Kind::End && !token.is(".") {
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            token = ahead.token();
        }
        let has_operand = !ahead.token().is(".");
        Some(StatementKind::Unsupported(match &*token.text {
            "macro" if has_operand => return Some(StatementKind::Macro),
            "if" | ":-" if has_operand => "definite clauses (`if`, `:-`)",
            "lex_rule" if has_operand => "lexical rules (`lex_rule`)",
            "+" => "functional descriptions (`+++>`)",
            ":=" => "logical-variable macros (`:=`)",
            "*" => "constraints with complex antecedents (`*>`)",
            _ => return None,
        }))
    }

    fn statement(&mut self, kind: StatementKind, diagnostics: &mut Diagnostics) -> Result<(), Problem> {
        let start = self.parser.next.span;
        match kind {
            StatementKind::Directive => {
                self.parser.advance();
                self.definitions.complete |= self.parser.next.is_word("complete_hierarchy");
                self.skip_statement();
            }
            StatementKind::Type => self.type_statement()?,
            StatementKind::Constraint => {
                let ty = self.name_and_operator("a type")?;
                self.declarations.constraints.push((ty, self.parser.description(Commas::Conjoin)?));
            }
            StatementKind::Macro => self.macro_statement(start, diagnostics)?,
            StatementKind::Code(kind) => self.code_statement(kind, start)?,
            StatementKind::PhraseRule => self.phrase_rule(start)?,
            StatementKind::Entry => {
                let Token { text, span, .. } = match self.parser.next.kind {
                    Kind::Name | Kind::Variable | Kind::Text => self.parser.advance(),
                    _ => return Err(self.parser.unexpected("a word")),
                };
                self.parser.advance();
                let entry = self.instance((text.into(), span))?;
                self.definitions.entries.push(entry);
            }
            StatementKind::Empty | StatementKind::Start => {
                let keyword = self.parser.name("a keyword")?;
                let instance = self.instance(keyword)?;
                let Definitions { empties, roots, .. } = self.definitions;
                (if kind == StatementKind::Empty { empties } else { roots }).push(instance);
            }
            StatementKind::Signature => {
                self.name_and_operator("a keyword")?;
                self.signature_file = Some(self.parser.name("a file name")?);
                self.parser.expect(")")?;
            }
            StatementKind::Unsupported(construct) => return Err(unsupported(start, construct)),
            StatementKind::Unknown => {
                self.parser.name("a statement")?;
                return Err(self.parser.unexpected("`sub`, `intro`, `cons`, `macro`, `rule` or `--->`").help(
                    "other statements start with `query`, `program`, `rule`, `empty` or `start`; \
                     quote a name that has other characters than letters, digits and `_`",
                ));
            }
        }
        Ok(())
    }

    fn name_and_operator(&mut self, what: &str) -> Result<Named, Problem> {
        let name = self.parser.name(what)?;
        self.parser.advance();
        Ok(name.into())
    }

    fn instance(&mut self, name: (Box<str>, Span)) -> Result<Instance, Problem> {
        Ok(Instance { name: name.into(), form: self.parser.description(Commas::Conjoin)? })
    }

    fn type_statement(&mut self) -> Result<(), Problem> {
        let ty = self.parser.name("a type")?.into();
        let subtypes = self.list_after("sub", |parser| Ok(parser.name("a type")?.into()))?;
        let features = self.list_after("intro", |parser| {
            let feature = parser.name("a feature")?;
            parser.expect(":")?;
            if parser.next.is("(") && parser.ahead().token().is_word("a_") {
                parser.advance();
            }
            Ok((feature.into(), parser.name("the type of the feature's value")?.into()))
        })?;
        self.declarations.types.push(Declaration { ty, subtypes, features });
        Ok(())
    }

    fn list_after<T>(
        &mut self,
        keyword: &str,
        item: impl Fn(&mut Parser) -> Result<T, Problem>,
    ) -> Result<Option<Vec<T>>, Problem> {
        if !self.parser.next.is_word(keyword) {
            return Ok(None);
        }
        self.parser.advance();
        self.parser.expect("[")?;
        let mut items = Vec::new();
        while !self.parser.eat("]") {
            if !items.is_empty() && !self.parser.eat(",") {
                return Err(self.parser.unexpected("`,` or `]`"));
            }
            items.push(item(&mut self.parser)?);
        }
        Ok(Some(items))
    }

    fn macro_statement(&mut self, start: Span, diagnostics: &mut Diagnostics) -> Result<(), Problem> {
        let (name, definition) = self.parser.macro_definition()?;
        let same_name = self.definitions.macros.entry(name.clone()).or_default();
        if let Some(first) = same_name.iter().find(|other| other.parameters.len() == definition.parameters.len()) {
            let problem = Problem::new(definition.span, format!("the macro `{name}` is defined twice"));
            diagnostics
                .error(problem.help("rename one, or join the two with `;`"))
                .note(first.span, "first defined here");
        }
        same_name.push(definition);
        self.definitions.macro_texts.push(self.sources.text(start.to(self.parser.last)).to_owned());
        Ok(())
    }

    fn code_statement(&mut self, kind: CodeKind, start: Span) -> Result<(), Problem> {
        self.parser.advance();
        let name = self.parser.name("a name")?.into();
        self.parser.expect("=")?;
        let mut roots = self.parser.terms()?;
        let lists = vec![false; roots.len()];
        if kind == CodeKind::Rule {
            self.parser.expect("=>")?;
            roots.push(self.parser.description(Commas::Separate)?);
        }
        let span = start.to(self.parser.last);
        self.push(Statement { name, kind, roots, lists, may_share_name: false, span })
    }

    fn phrase_rule(&mut self, start: Span) -> Result<(), Problem> {
        let name = self.name_and_operator("the rule's name")?;
        let mother = self.parser.description(Commas::Conjoin)?;
        self.parser.expect("===>")?;
        let (mut roots, mut lists) = (Vec::new(), Vec::new());
        while roots.is_empty() || self.parser.eat(",") {
            lists.push(match &*self.parser.next.text {
                "cat" => false,
                "cats" => true,
                "goal" => return Err(unsupported(self.parser.next.span, "definite clauses (`goal>`)")),
                "sem_head" | "sem_goal" => {
                    return Err(unsupported(self.parser.next.span, "generation (`sem_head>`, `sem_goal>`)"));
                }
                _ => return Err(self.parser.unexpected("`cat>` or `cats>`")),
            });
            self.parser.advance();
            self.parser.expect(">")?;
            roots.push(self.parser.description(Commas::Conjoin)?);
        }
        roots.push(mother);
        let span = start.to(self.parser.last);
        self.push(Statement { name, kind: CodeKind::Rule, roots, lists, may_share_name: true, span })
    }

    fn push(&mut self, statement: Statement) -> Result<(), Problem> {
        if statement.roots.len() > MAX_WIDTH as usize {
            return Err(Problem::new(statement.name.span, format!("this is past the limit of {MAX_WIDTH} terms")));
        }
        self.definitions.statements.push(statement);
        Ok(())
    }
}
