//! TRALE's signature files: one type on each line, indented below its supertype, followed by `feature:type` pairs.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Kind, Lexer, Parser, Problem, Syntax};

use super::declarations::{Declaration, Declarations};
use crate::definitions::Named;
use crate::diagnostic::Diagnostics;
use crate::source::Text;

const HEADER: &str = "type_hierarchy";
const TAB_WIDTH: usize = 8;

pub fn is_signature(text: &str, base: u32) -> bool {
    let mut lexer = Lexer::new(text, base);
    lexer.token().is_word(HEADER) && !["sub", "intro"].contains(&&*lexer.token().text)
}

/// Returns whether the whole file was read.
pub fn read(
    (text, base): &Text,
    syntax: &mut Syntax,
    declarations: &mut Declarations,
    diagnostics: &mut Diagnostics,
) -> bool {
    let parser = &mut Parser::new(text, *base, syntax);
    read_types(parser, text, *base, declarations).map_err(|problem| diagnostics.error(problem)).is_ok()
}

fn read_types(parser: &mut Parser, text: &str, base: u32, declarations: &mut Declarations) -> Result<(), Problem> {
    if !parser.next.is_word(HEADER) {
        return Err(parser.unexpected("`type_hierarchy`"));
    }
    parser.advance();
    let mut positions: FxHashMap<Box<str>, usize> = FxHashMap::default();
    // The types whose subtypes may follow, each with its indentation.
    let mut open: Vec<(usize, usize)> = Vec::new();
    while parser.next.kind != Kind::End && !parser.eat(".") {
        let before = text[..(parser.next.span.start - base) as usize].rsplit('\n').next().unwrap_or_default();
        if !before.trim().is_empty() {
            return Err(parser.unexpected("`feature:type` or a new line"));
        }
        let indent = before.chars().fold(0, |at, c| if c == '\t' { (at / TAB_WIDTH + 1) * TAB_WIDTH } else { at + 1 });
        // `&` marks a type that is listed below another supertype too.
        if parser.next.text == "&" {
            parser.advance();
        }
        let ty: Named = parser.name("a type")?.into();
        let types = &mut declarations.types;
        let position = *positions.entry(ty.name.clone()).or_insert_with(|| {
            types.push(Declaration { ty: ty.clone(), subtypes: Some(Vec::new()), features: None });
            types.len() - 1
        });
        open.retain(|&(outer, _)| outer < indent);
        if let Some(&(_, parent)) = open.last() {
            types[parent].subtypes.get_or_insert_default().push(ty.clone());
        }
        open.push((indent, position));
        while parser.ahead().token().is(":") {
            let feature = declarations.feature(parser, &ty)?;
            declarations.types[position].features.get_or_insert_default().push(feature);
        }
    }
    if parser.next.kind == Kind::End { Ok(()) } else { Err(parser.unexpected("the end of the signature")) }
}
