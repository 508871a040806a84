//! Parses terms and ALE's descriptions with a stack of open brackets. `:` binds tighter than `,`, and `,` than `;`.

use super::prolog::{CLAUSE_PRIORITY, Operators, prolog_term};
use super::{Form, FormId, Kind, Lexer, Macro, Problem, Span, Syntax, Token, lexer};
use crate::limit::{MAX_NESTING, MAX_OPERANDS};

/// The term after `a_` ends at a comparison such as `=@`, and at all that binds less tightly.
const ATOM_PRIORITY: u32 = 699;

/// What a comma outside all brackets means.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Commas {
    /// A conjunction, as in ALE's statements.
    Conjoin,
    /// The end of the term, as between the roots of a query.
    Separate,
    /// The end of the term, and so is a semicolon, as in a goal.
    SeparateGoals,
}

enum Bracket {
    None(Commas),
    Parentheses,
    Braces,
    Arguments(Box<str>),
    Call(Box<str>),
    List,
    /// A list after its `|`.
    Tail,
}

enum Prefix {
    Tag(u32),
    Feature(Box<str>),
    Unequal,
}

struct Frame {
    bracket: Bracket,
    start: Span,
    /// Waiting for the next operand.
    prefixes: Vec<(Prefix, Span)>,
    conjuncts: Vec<FormId>,
    disjuncts: Vec<FormId>,
    /// Finished arguments, elements or alternatives.
    items: Vec<FormId>,
}

impl Frame {
    fn new(bracket: Bracket, start: Span) -> Frame {
        Frame { bracket, start, prefixes: Vec::new(), conjuncts: Vec::new(), disjuncts: Vec::new(), items: Vec::new() }
    }
}

enum Operand {
    Form(FormId),
    Prefix(Prefix, Span),
    Open(Bracket, Span),
}

pub struct Parser<'t, 's> {
    lexer: Lexer<'t>,
    /// The token that is read next.
    pub next: Token<'t>,
    /// The place of the token that was read last.
    pub last: Span,
    pub syntax: &'s mut Syntax,
    pub operators: Operators,
    /// Since the last full stop.
    operands: usize,
}

impl<'t, 's> Parser<'t, 's> {
    pub fn new(text: &'t str, base: u32, syntax: &'s mut Syntax) -> Self {
        let mut lexer = Lexer::new(text, base);
        let last = Span { start: base, end: base };
        Parser { next: lexer.token(), lexer, last, syntax, operators: Operators::default(), operands: 0 }
    }

    pub fn advance(&mut self) -> Token<'t> {
        self.last = self.next.span;
        if self.next.is(".") {
            self.operands = 0;
        }
        std::mem::replace(&mut self.next, self.lexer.token())
    }

    /// The tokens after the next one.
    pub fn ahead(&self) -> Lexer<'t> {
        self.lexer.clone()
    }

    /// The text from the next token on.
    pub fn rest(&self) -> &'t str {
        self.lexer.rest(self.next.span.start)
    }

    /// The run of Prolog's signs that the next token begins, which may be empty.
    pub fn signs(&self) -> &'t str {
        let rest = self.rest();
        let signs = &rest[..rest.find(|c| !lexer::is_sign(c)).unwrap_or(rest.len())];
        signs.split_once("/*").map_or(signs, |(before, _)| before)
    }

    /// Takes the next bytes as if they were one token.
    pub fn skip_bytes(&mut self, length: usize) {
        self.last = Span { end: self.next.span.start + length as u32, ..self.next.span };
        self.lexer.seek(self.last.end);
        self.next = self.lexer.token();
    }

    pub(super) fn count_operand(&mut self) -> Result<(), Problem> {
        self.operands += 1;
        if self.operands > MAX_OPERANDS {
            let message = format!("this statement is past the limit of {MAX_OPERANDS} parts");
            return Err(Problem::new(self.next.span, message));
        }
        Ok(())
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        self.next.is(symbol) && self.advance().kind == Kind::Symbol
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        self.next.is_word(word) && self.advance().kind == Kind::Name
    }

    pub fn expect_word(&mut self, word: &str) -> Result<(), Problem> {
        if self.eat_word(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    pub fn expect(&mut self, symbol: &str) -> Result<(), Problem> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    pub fn unexpected(&self, expected: &str) -> Problem {
        let Token { kind, text, span } = &self.next;
        match kind {
            Kind::Invalid(why) => Problem::new(*span, format!("{why}: `{}`", text.escape_debug())),
            Kind::End => Problem::new(self.last, format!("expected {expected} after this, but the text ends")),
            _ => Problem::new(*span, format!("expected {expected}, found `{text}`")),
        }
    }

    pub fn name(&mut self, what: &str) -> Result<(Box<str>, Span), Problem> {
        match self.next.kind {
            Kind::Name => Ok((self.advance().text.into(), self.last)),
            Kind::Variable => Err(self.unexpected(what).help(format!(
                "a name that starts with a capital or `_` is a variable; write '{}' in quotes, or in lower case",
                self.next.text
            ))),
            _ => Err(self.unexpected(what)),
        }
    }

    /// Terms separated by commas.
    pub fn terms(&mut self) -> Result<Vec<FormId>, Problem> {
        let mut terms = vec![self.description(Commas::Separate)?];
        while self.eat(",") {
            terms.push(self.description(Commas::Separate)?);
        }
        Ok(terms)
    }

    /// A whole query line, and how many roots it has. Alternatives joined by `|` have tags of their own.
    pub fn query(&mut self) -> Result<(FormId, u32), Problem> {
        let (mut alternatives, mut count) = (Vec::new(), None);
        loop {
            let terms = self.terms()?;
            let roots = terms.len() as u32;
            let form = self.syntax.combine(terms, Form::Roots);
            if *count.get_or_insert(roots) != roots {
                return Err(Problem::new(self.syntax.span(form), "the alternatives differ in their number of terms"));
            }
            alternatives.push(self.syntax.add(Form::Scope(form), self.syntax.span(form)));
            if !self.eat("|") {
                self.eat(".");
                if self.next.kind != Kind::End {
                    return Err(self.unexpected("`,` or the end of the query"));
                }
                return Ok((self.syntax.combine(alternatives, Form::Or), roots));
            }
        }
    }

    /// `name` or `name(Descriptions)`, as in a goal or the head of a clause.
    pub fn call(&mut self, what: &str) -> Result<(Box<str>, Span, Vec<FormId>), Problem> {
        let (name, span) = self.name(what)?;
        if !self.eat("(") {
            return Ok((name, span, Vec::new()));
        }
        let arguments = self.terms()?;
        if self.eat(")") { Ok((name, span, arguments)) } else { Err(self.unexpected("`,` or `)`")) }
    }

    /// `name(Parameters) macro Description`, or the same with `:=`, and the name.
    pub fn macro_definition(&mut self) -> Result<(Box<str>, Macro), Problem> {
        let (name, span, parameters) = self.call("the macro's name")?;
        let shares_arguments = self.next.is(":=");
        if !self.eat(":=") {
            self.expect_word("macro")?;
        }
        Ok((name, Macro { parameters, body: self.description(Commas::Conjoin)?, shares_arguments, span }))
    }

    pub fn description(&mut self, commas: Commas) -> Result<FormId, Problem> {
        let mut outer = Vec::new();
        let mut frame = Frame::new(Bracket::None(commas), self.next.span);
        loop {
            if outer.len() + frame.prefixes.len() > MAX_NESTING {
                return Err(Problem::new(
                    self.last,
                    format!("this is past the limit of {MAX_NESTING} levels of brackets"),
                ));
            }
            let mut form = match self.operand()? {
                Operand::Form(form) => form,
                Operand::Prefix(prefix, span) => {
                    frame.prefixes.push((prefix, span));
                    continue;
                }
                Operand::Open(bracket, span) => {
                    outer.push(std::mem::replace(&mut frame, Frame::new(bracket, span)));
                    continue;
                }
            };
            while let Some(closed) = self.after_operand(&mut frame, form)? {
                let Some(parent) = outer.pop() else { return Ok(closed) };
                (frame, form) = (parent, closed);
            }
        }
    }

    fn operand(&mut self) -> Result<Operand, Problem> {
        let span = self.next.span;
        self.count_operand()?;
        let kind = self.next.kind;
        let form = match kind {
            Kind::Text => Form::Text(self.advance().text.into()),
            Kind::Variable if self.ahead().token().is(":") => return Err(self.name("a feature").unwrap_err()),
            Kind::Variable => Form::Variable(self.advance().text.into()),
            Kind::Tag(number) => {
                self.advance();
                let starts_term = matches!(self.next.kind, Kind::Name | Kind::Variable | Kind::Text | Kind::Tag(_))
                    || ["(", "{", "[", "@"].iter().any(|symbol| self.next.is(symbol));
                if starts_term {
                    return Ok(Operand::Prefix(Prefix::Tag(number), span));
                }
                Form::Tag(number, None)
            }
            Kind::Name if self.starts_atom() => self.atom()?,
            Kind::Name => {
                let (name, _) = self.name("a type")?;
                if self.eat(":") {
                    return Ok(Operand::Prefix(Prefix::Feature(name), span));
                }
                if self.eat("(") && !self.eat(")") {
                    return Ok(Operand::Open(Bracket::Arguments(name), span));
                }
                Form::Type(name)
            }
            _ if self.eat("@") => {
                let (name, _) = self.name("a macro's name")?;
                if self.eat("(") {
                    return Ok(Operand::Open(Bracket::Call(name), span));
                }
                Form::Call(name, Vec::new())
            }
            _ if self.eat("=\\=") => return Ok(Operand::Prefix(Prefix::Unequal, span)),
            _ if self.eat("(") => return Ok(Operand::Open(Bracket::Parentheses, span)),
            _ if self.eat("{") => return Ok(Operand::Open(Bracket::Braces, span)),
            _ if self.eat("[") => {
                if !self.eat("]") {
                    return Ok(Operand::Open(Bracket::List, span));
                }
                return self.list_or_paths(Vec::new(), span).map(Operand::Form);
            }
            _ => return Err(self.unexpected("a term")),
        };
        Ok(Operand::Form(self.syntax.add(form, span.to(self.last))))
    }

    pub fn starts_atom(&self) -> bool {
        self.next.is_word("a_") && {
            let after = self.ahead().token();
            !matches!(after.kind, Kind::Symbol | Kind::End) || ["[", "(", "{", "!"].iter().any(|sign| after.is(sign))
        }
    }

    /// `a_ Term`, or `a_"Term"` as it is printed.
    fn atom(&mut self) -> Result<Form, Problem> {
        self.advance();
        if self.next.kind != Kind::Text || self.next.span.start > self.last.end {
            return prolog_term(self, ATOM_PRIORITY).map(Form::Atom);
        }
        let Token { text, span, .. } = self.advance();
        let mut inner = Parser::new(&text, span.start + 1, self.syntax);
        let term = prolog_term(&mut inner, CLAUSE_PRIORITY)?;
        if inner.next.kind == Kind::End { Ok(Form::Atom(term)) } else { Err(inner.unexpected("the end of the atom")) }
    }

    /// Takes an operand and what follows it. Returns the frame's own form if that closes it.
    fn after_operand(&mut self, frame: &mut Frame, mut form: FormId) -> Result<Option<FormId>, Problem> {
        while let Some((prefix, span)) = frame.prefixes.pop() {
            form = match prefix {
                Prefix::Tag(number) => self.syntax.add(Form::Tag(number, Some(form)), span.to(self.last)),
                Prefix::Feature(name) => self.syntax.add(Form::Feature(name, form), span),
                Prefix::Unequal => self.syntax.add(Form::Unequal(form), span.to(self.last)),
            };
        }
        frame.conjuncts.push(form);
        let conjoins = match frame.bracket {
            Bracket::None(Commas::Conjoin) => self.next.is(",") && !self.starts_daughter(),
            Bracket::Parentheses | Bracket::Braces => true,
            _ => false,
        };
        if conjoins && self.eat(",") {
            return Ok(None);
        }
        frame.disjuncts.push(self.syntax.combine(std::mem::take(&mut frame.conjuncts), Form::And));
        if !matches!(frame.bracket, Bracket::None(Commas::SeparateGoals)) && self.eat(";") {
            return Ok(None);
        }
        frame.items.push(self.syntax.combine(std::mem::take(&mut frame.disjuncts), Form::Or));
        let (separator, closer) = match frame.bracket {
            Bracket::None(_) => return Ok(frame.items.pop()),
            Bracket::List if self.eat("|") => {
                frame.bracket = Bracket::Tail;
                return Ok(None);
            }
            Bracket::Parentheses => (None, ")"),
            Bracket::Braces => (Some("|"), "}"),
            Bracket::Arguments(_) | Bracket::Call(_) => (Some(","), ")"),
            Bracket::List => (Some(","), "]"),
            Bracket::Tail => (None, "]"),
        };
        match separator {
            _ if self.eat(closer) => self.close(frame).map(Some),
            Some(separator) if self.eat(separator) => Ok(None),
            Some(separator) => Err(self.unexpected(&format!("`{separator}` or `{closer}`"))),
            None => Err(self.unexpected(&format!("`{closer}`"))),
        }
    }

    /// Whether the next comma is followed by `cat>` or one of its kind.
    pub fn starts_daughter(&self) -> bool {
        let mut ahead = self.ahead();
        ahead.token().kind == Kind::Name && ahead.token().is(">")
    }

    fn close(&mut self, frame: &mut Frame) -> Result<FormId, Problem> {
        let mut items = std::mem::take(&mut frame.items);
        let form = match std::mem::replace(&mut frame.bracket, Bracket::Parentheses) {
            Bracket::Braces if items.len() > 1 => Form::Or(items),
            Bracket::None(_) | Bracket::Parentheses | Bracket::Braces => return Ok(items[0]),
            Bracket::Arguments(name) => Form::Term(name, items),
            Bracket::Call(name) => Form::Call(name, items),
            Bracket::List => return self.list_or_paths(items, frame.start),
            Bracket::Tail => {
                let tail = items.pop();
                Form::List(items, tail)
            }
        };
        Ok(self.syntax.add(form, frame.start.to(self.last)))
    }

    /// A path looks like a list until `==` follows it.
    fn list_or_paths(&mut self, items: Vec<FormId>, start: Span) -> Result<FormId, Problem> {
        if !self.eat("==") {
            return Ok(self.syntax.add(Form::List(items, None), start.to(self.last)));
        }
        let mut left = Vec::new();
        for item in items {
            let Form::Type(name) = self.syntax.form(item) else {
                return Err(Problem::new(self.syntax.span(item), "a path is a list of feature names"));
            };
            left.push((name.clone(), self.syntax.span(item)));
        }
        let mut right = Vec::new();
        self.expect("[")?;
        while !self.eat("]") {
            if !right.is_empty() {
                self.expect(",")?;
            }
            right.push(self.name("a feature")?);
        }
        let span = start.to(self.last);
        let meeting = self.syntax.add(Form::Variable("_".into()), span);
        let [left, right] = [left, right].map(|path| {
            path.into_iter()
                .rev()
                .fold(meeting, |value, (name, span)| self.syntax.add(Form::Feature(name, value), span))
        });
        Ok(self.syntax.add(Form::And(vec![left, right]), span))
    }
}
