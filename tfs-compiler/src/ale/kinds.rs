//! Tells what kind of statement comes next. Keywords are not reserved, so that depends on several tokens.

use tfs_runtime::internal::{CodeKind, Kind, Lexer, Parser, Token};

#[derive(Clone, Copy, PartialEq)]
pub enum StatementKind {
    Directive,
    Type,
    Constraint,
    Implication,
    Macro,
    Code(CodeKind),
    PhraseRule,
    LexicalRule,
    Entry,
    PatternEntry,
    /// `punctuation` or `ignore`.
    Characters,
    Empty,
    Start,
    Signature,
    Extensional,
    Clause,
    /// `(Clause) :- type(T)`.
    ClauseForEachType,
    Function,
    FunctionDeclaration,
    ForAll,
    Prolog,
    Semantics,
    /// TRALE's order of features on the screen.
    Ignored,
    Unknown,
}

pub fn classify(parser: &Parser) -> StatementKind {
    let mut ahead = parser.ahead();
    let (first, second, third) = (&parser.next, ahead.token(), ahead.token());
    let starts_operand =
        !matches!(third.kind, Kind::Symbol | Kind::End) || ["(", "[", "{", "@", "=\\="].contains(&&*third.text);
    let infix = |word| second.is_word(word) && starts_operand;
    let starts_code = second.kind != Kind::Symbol && (third.is("=") || !second.is_word("if"));
    match &*first.text {
        _ if first.is(":-") || first.text == "?" => StatementKind::Directive,
        _ if second.is("--->") => StatementKind::Entry,
        _ if infix("sub") || infix("intro") => StatementKind::Type,
        _ if infix("cons") => StatementKind::Constraint,
        _ if infix("macro") => StatementKind::Macro,
        _ if infix("rule") => StatementKind::PhraseRule,
        _ if infix("lex_rule") => StatementKind::LexicalRule,
        _ if infix("forall") => StatementKind::ForAll,
        "punctuation" | "ignore" if second.kind == Kind::Text => StatementKind::Characters,
        "query" if starts_code => StatementKind::Code(CodeKind::Query),
        "program" if starts_code => StatementKind::Code(CodeKind::Program),
        "rule" if starts_code => StatementKind::Code(CodeKind::Rule),
        ">" | "<" => StatementKind::Ignored,
        _ if second.text == "<" && third.text == "<" => StatementKind::Ignored,
        _ => by_operator(parser, &second),
    }
}

/// The next token that is not inside brackets, of which `depth` are open. A bracket that closes them all is skipped.
fn next_outside<'t>(ahead: &mut Lexer<'t>, mut depth: i32) -> Token<'t> {
    loop {
        let token = ahead.token();
        let is_any = |brackets: [&str; 3]| brackets.iter().any(|bracket| token.is(bracket));
        let change = i32::from(is_any(["(", "[", "{"])) - i32::from(is_any([")", "]", "}"]));
        if depth <= 0 && change == 0 || token.kind == Kind::End || token.is(".") && ends_statement(&token, ahead) {
            return token;
        }
        depth += change;
    }
}

/// A full stop inside a Prolog number or operator has a token directly after it.
pub fn ends_statement(stop: &Token, ahead: &Lexer) -> bool {
    let after = ahead.clone().token();
    after.kind == Kind::End || after.span.start > stop.span.end
}

/// What the token after a head such as `name(X, Y)` makes of the statement, or else its first word.
fn by_operator(parser: &Parser, second: &Token) -> StatementKind {
    let first = &parser.next;
    let mut ahead = parser.ahead();
    let mut token = next_outside(&mut ahead, i32::from(first.is("(")));
    let is_head = first.kind == Kind::Name && (second.is("(") || second.span == token.span);
    let has_operand = !ahead.clone().token().is(".");
    let kind = match (&*token.text, &*first.text) {
        (":-", "(") => StatementKind::ClauseForEachType,
        ("macro" | ":=", _) if is_head && has_operand => StatementKind::Macro,
        ("if", _) if is_head && has_operand => StatementKind::Clause,
        ("+++>", _) if is_head => StatementKind::Function,
        (":-" | "-", _) if is_head && (token.is(":-") || ahead.clone().token().is("->")) => StatementKind::Prolog,
        ("--->", "token") if is_head => StatementKind::PatternEntry,
        (_, "empty") => StatementKind::Empty,
        (_, "start") => StatementKind::Start,
        (_, "signature") if second.is("(") => StatementKind::Signature,
        (_, "ext") if second.is("(") => StatementKind::Extensional,
        (_, "fun") if second.kind == Kind::Name => StatementKind::FunctionDeclaration,
        (_, "semantics") if second.kind == Kind::Name => StatementKind::Semantics,
        (".", _) if is_head => StatementKind::Prolog,
        _ => StatementKind::Unknown,
    };
    if !matches!(kind, StatementKind::Empty | StatementKind::Start | StatementKind::Unknown) {
        return kind;
    }
    while !token.is("*>") && !token.is(".") && token.kind != Kind::End {
        token = next_outside(&mut ahead, 0);
    }
    if token.is("*>") { StatementKind::Implication } else { kind }
}

/// Stops at the full stop.
pub fn skip_statement(parser: &mut Parser) {
    while parser.next.kind != Kind::End && !(parser.next.is(".") && ends_statement(&parser.next, &parser.ahead())) {
        parser.advance();
    }
}
