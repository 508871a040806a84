//! Reads the statements of one file.

use std::path::{Path, PathBuf};

use tfs_runtime::internal::{CodeKind, Commas, Form, FormId, Kind, MAX_WIDTH, Parser, Problem, Span, Token};

use super::declarations::{Declaration, Declarations};
use super::directives::read_directive;
use super::goals::{read_goal, skip_quantifiers};
use super::kinds::{StatementKind, classify, skip_statement};
use super::lexical_rules::read_lexical_rule;
use super::phrase_rules::read_phrase_rule;
use super::prolog::{PrologCode, is_prolog_term};
use super::{relations, tokens};
use crate::clauses::{Constraint, Goal};
use crate::definitions::{Definitions, Instance, Named, Statement};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

/// Each step of a chain has a predicate of its own.
const MAX_CHAIN_LENGTH: u32 = 100;

/// What the files of a grammar have said so far.
#[derive(Default)]
pub struct Collected {
    pub definitions: Definitions,
    pub declarations: Declarations,
    pub prolog: PrologCode,
    /// The TRALE signature that the grammar names.
    pub signature_file: Option<(PathBuf, Span)>,
}

pub struct Reader<'r, 't, 's> {
    parser: &'r mut Parser<'t, 's>,
    path: &'r Path,
    /// Whether what ALE tolerates is no error.
    is_tolerant: bool,
    sources: &'r Sources,
    definitions: &'r mut Definitions,
    declarations: &'r mut Declarations,
    prolog: &'r mut PrologCode,
    signature_file: &'r mut Option<(PathBuf, Span)>,
    /// What the last statement asks to load.
    files: Vec<Named>,
}

impl<'r, 't, 's> Reader<'r, 't, 's> {
    pub fn new(
        parser: &'r mut Parser<'t, 's>,
        path: &'r Path,
        is_tolerant: bool,
        sources: &'r Sources,
        Collected { definitions, declarations, prolog, signature_file }: &'r mut Collected,
    ) -> Self {
        let files = Vec::new();
        Reader { parser, path, is_tolerant, sources, definitions, declarations, prolog, signature_file, files }
    }

    /// Reads up to a directive that loads files, and returns them, or else to the end. Clears `is_sound` if a statement
    /// that could declare a name is broken.
    pub fn read_up_to_load(&mut self, is_sound: &mut bool, diagnostics: &mut Diagnostics) -> Option<Vec<Named>> {
        use StatementKind::{Function, FunctionDeclaration, Macro, Type, Unknown};
        while self.parser.next.kind != Kind::End && !diagnostics.is_full() {
            let kind = classify(self.parser);
            if let Err(problem) = self.statement(kind, diagnostics).and_then(|()| self.full_stop()) {
                diagnostics.error(problem);
                *is_sound &= !matches!(kind, Type | Macro | Function | FunctionDeclaration | Unknown);
                skip_statement(self.parser);
                self.parser.advance();
            }
            if !self.files.is_empty() {
                return Some(std::mem::take(&mut self.files));
            }
        }
        None
    }

    fn full_stop(&mut self) -> Result<(), Problem> {
        self.parser.expect(".").map_err(|problem| match problem.help {
            Some(_) => problem,
            None => problem.help("a statement ends with a full stop"),
        })
    }

    fn statement(&mut self, kind: StatementKind, diagnostics: &mut Diagnostics) -> Result<(), Problem> {
        use StatementKind::*;
        let start = self.parser.next.span;
        let clauses = &mut self.definitions.clauses;
        clauses.are_used |=
            matches!(kind, Clause | ClauseForEachType | Function | FunctionDeclaration | ForAll | LexicalRule);
        match kind {
            Directive => self.directive(diagnostics)?,
            Type => self.type_statement()?,
            Constraint => {
                let Named { name, span } = self.name_and_operator("a type")?;
                let ty = self.parser.syntax.add(Form::Type(name), span);
                self.constraint(ty, true)?;
            }
            Implication => {
                skip_quantifiers(self.parser);
                let antecedent = self.parser.description(Commas::Conjoin)?;
                self.parser.expect("*>")?;
                self.constraint(antecedent, false)?;
            }
            Macro => self.macro_statement(start, diagnostics)?,
            Code(kind) => self.code_statement(kind, start)?,
            PhraseRule => {
                let rule = read_phrase_rule(self.parser, self.prolog, diagnostics)?;
                clauses.are_used |= !rule.goals.is_empty();
                self.push(rule)?;
            }
            Semantics => {
                self.parser.advance();
                clauses.semantics = Some(self.parser.name("a predicate")?);
                skip_statement(self.parser);
            }
            LexicalRule => clauses.lexical_rules.push(read_lexical_rule(self.parser, self.prolog)?),
            Entry => self.entry()?,
            PatternEntry => tokens::read_entry(self.parser, self.definitions)?,
            Characters => tokens::read_characters(self.parser, &mut self.definitions.splitter),
            Empty | Start => {
                let keyword = self.parser.name("a keyword")?;
                let instance = self.instance(keyword)?;
                let Definitions { empties, roots, .. } = self.definitions;
                (if kind == Empty { empties } else { roots }).push(instance);
            }
            Signature => {
                self.name_and_operator("a keyword")?;
                let (name, span) = self.parser.name("a file name")?;
                *self.signature_file = Some((self.path.with_file_name(&*name), span));
                self.parser.expect(")")?;
            }
            Extensional => {
                self.name_and_operator("a keyword")?;
                let types = bracketed(self.parser, |parser| parser.name("a type"))?;
                self.definitions.clauses.extensional.extend(types);
                self.parser.expect(")")?;
            }
            Clause => clauses.clauses.push(relations::read_clause(self.parser, self.prolog)?),
            ClauseForEachType => clauses.clauses.push(relations::read_clause_for_each_type(self.parser, self.prolog)?),
            Function => relations::read_function(self.parser, clauses)?,
            FunctionDeclaration => relations::read_function_declaration(self.parser, clauses)?,
            ForAll => clauses.entry_conditions.push(relations::read_for_all(self.parser, self.prolog)?),
            Prolog => {
                let name = self.parser.advance().text;
                skip_statement(self.parser);
                let unused = Problem::new(start, format!("no goal calls the Prolog predicate `{name}`"))
                    .help("a clause on feature structures has the form `Head if Goal`, and a fact `Head if true`");
                self.prolog.add(&name, start.to(self.parser.last), Some(unused).filter(|_| !self.is_tolerant));
            }
            Ignored => skip_statement(self.parser),
            Unknown if self.is_tolerant && is_prolog_term(self.parser) => {
                skip_statement(self.parser);
                diagnostics
                    .warning(Problem::new(start, "this is no statement of a grammar, and is passed over as Prolog"));
            }
            Unknown => {
                self.parser.name("a statement")?;
                return Err(self.parser.unexpected("`sub`, `intro`, `cons`, `macro`, `rule`, `if` or `--->`").help(
                    "other statements start with `query`, `program`, `rule`, `empty` or `start`; \
                     quote a name that has other characters than letters, digits and `_`",
                ));
            }
        }
        Ok(())
    }

    fn directive(&mut self, diagnostics: &mut Diagnostics) -> Result<(), Problem> {
        let directive = read_directive(self.parser)?;
        self.definitions.complete |= directive.completes_hierarchy;
        let depth = &mut self.definitions.clauses.lexical_rule_depth;
        *depth = directive.lexical_rule_depth.or(*depth);
        if let Some((length, span)) = directive.chain_length {
            self.definitions.clauses.chain_length = Some(length.min(MAX_CHAIN_LENGTH));
            if length > MAX_CHAIN_LENGTH {
                diagnostics.warning(Problem::new(span, format!("a chain has at most {MAX_CHAIN_LENGTH} rules here")));
            }
        }
        self.files = directive.files;
        if let Some(span) = directive.conditional_load {
            let problem = Problem::new(span, "this file is not loaded, since a directive's conditions are not run");
            diagnostics.warning(problem.help("if the grammar needs it, load it with a directive of its own"));
        }
        Ok(())
    }

    fn optional_goal(&mut self) -> Result<Option<Goal>, Problem> {
        let has_goal = self.parser.eat_word("goal");
        self.definitions.clauses.are_used |= has_goal;
        has_goal.then(|| read_goal(self.parser, self.prolog)).transpose()
    }

    fn constraint(&mut self, antecedent: FormId, is_cons: bool) -> Result<(), Problem> {
        let consequent = self.parser.description(Commas::Conjoin)?;
        let goal = self.optional_goal()?;
        match (self.parser.syntax.form(antecedent), goal) {
            (Form::Type(name), None) => {
                let ty = Named { name: name.clone(), span: self.parser.syntax.span(antecedent) };
                self.declarations.constraints.push((ty, consequent));
            }
            (_, goal) => {
                let clauses = &mut self.definitions.clauses;
                let goal = goal.unwrap_or(Goal::TRUE);
                clauses.constraints.push(Constraint { antecedent, consequent, goal, is_prompt: is_cons });
                clauses.are_used = true;
            }
        }
        Ok(())
    }

    fn entry(&mut self) -> Result<(), Problem> {
        let Token { text, span, .. } = match self.parser.next.kind {
            Kind::Name | Kind::Variable | Kind::Text => self.parser.advance(),
            _ => return Err(self.parser.unexpected("a word")),
        };
        self.parser.advance();
        let entry = self.instance((text.into(), span))?;
        let goal = self.optional_goal()?;
        self.definitions.clauses.entry_goals.extend(goal.map(|goal| (entry.form, goal)));
        self.definitions.entries.push(entry);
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
        let ty: Named = self.parser.name("a type")?.into();
        let Reader { parser, declarations, .. } = self;
        let subtypes = parser.eat_word("sub").then(|| bracketed(parser, |parser| Ok(parser.name("a type")?.into())));
        let subtypes = subtypes.transpose()?;
        let features = parser.eat_word("intro").then(|| bracketed(parser, |parser| declarations.feature(parser, &ty)));
        let features = features.transpose()?;
        declarations.types.push(Declaration { ty, subtypes, features });
        Ok(())
    }

    fn macro_statement(&mut self, start: Span, diagnostics: &mut Diagnostics) -> Result<(), Problem> {
        let (name, definition) = self.parser.macro_definition()?;
        let syntax = &*self.parser.syntax;
        let same_name = self.definitions.macros.entry(name.clone()).or_default();
        let mut plain =
            same_name.iter().filter(|other| !other.has_patterns(syntax) && !definition.has_patterns(syntax));
        if let Some(first) = plain.find(|other| other.parameters.len() == definition.parameters.len()) {
            let problem = Problem::new(definition.span, format!("the macro `{name}` is defined twice"));
            diagnostics
                .report(!self.is_tolerant, problem.help("rename one, or join the two with `;`"))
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
        self.push(Statement {
            name,
            kind,
            roots,
            lists,
            goals: Vec::new(),
            semantic_head: None,
            may_share_name: false,
            span,
        })
    }

    fn push(&mut self, statement: Statement) -> Result<(), Problem> {
        if statement.roots.len() > MAX_WIDTH as usize {
            return Err(Problem::new(statement.name.span, format!("this is past the limit of {MAX_WIDTH} terms")));
        }
        self.definitions.statements.push(statement);
        Ok(())
    }
}

/// `[Item, Item]`.
fn bracketed<T>(
    parser: &mut Parser,
    mut item: impl FnMut(&mut Parser) -> Result<T, Problem>,
) -> Result<Vec<T>, Problem> {
    parser.expect("[")?;
    let mut items = Vec::new();
    while !parser.eat("]") {
        if !items.is_empty() && !parser.eat(",") {
            return Err(parser.unexpected("`,` or `]`"));
        }
        items.push(item(parser)?);
    }
    Ok(items)
}
