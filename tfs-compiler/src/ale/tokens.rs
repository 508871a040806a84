//! Reads what a grammar says of its tokens: `punctuation`, `ignore`, and entries for patterns.

use tfs_parser::internal::{Splitter, TEXT_PLACEHOLDER, TokenPattern};
use tfs_runtime::internal::{Commas, Form, Kind, Parser, Problem, Token, quote};

use crate::definitions::{Definitions, Instance, Named};

/// `punctuation "Characters"` or `ignore "Characters"`.
pub fn read_characters(parser: &mut Parser, splitter: &mut Splitter) {
    let set = if parser.advance().is_word("ignore") { &mut splitter.ignored } else { &mut splitter.punctuation };
    set.push_str(&parser.advance().text);
}

/// `token(Variable, Pattern) ---> Description`. It is an entry like any other, under a word that names the pattern.
pub fn read_entry(parser: &mut Parser, definitions: &mut Definitions) -> Result<(), Problem> {
    parser.advance();
    parser.expect("(")?;
    if parser.next.kind != Kind::Variable {
        return Err(parser.unexpected("a variable").help("write as in `token(N, number) ---> count:N.`"));
    }
    let variable = parser.advance();
    parser.expect(",")?;
    let span = parser.next.span;
    let (word, pattern) = read_pattern(parser)?;
    parser.expect(")")?;
    parser.expect("--->")?;
    let placeholder = Form::Text(TEXT_PLACEHOLDER.into());
    let start = parser.syntax.add(placeholder.clone(), variable.span);
    let form = parser.description(Commas::Conjoin)?;
    if variable.text != "_" && !parser.syntax.replace_variable(start, &variable.text, &placeholder) {
        let problem = Problem::new(variable.span, format!("the description does not use `{}`", variable.text));
        return Err(problem.help("write `_` if the entry does not need the token's text"));
    }
    if parser.next.is_word("goal") {
        let problem = Problem::new(parser.next.span, "an entry for a pattern cannot have a goal");
        return Err(problem.help("entries are solved before their text is known, so give the goal to a rule"));
    }
    definitions.entries.push(Instance { name: Named { name: word.as_str().into(), span }, form });
    if !definitions.splitter.is_pattern(&word) {
        definitions.splitter.patterns.push((word, pattern));
    }
    Ok(())
}

fn read_pattern(parser: &mut Parser) -> Result<(String, TokenPattern), Problem> {
    let Token { kind, text, span } = &parser.next;
    let pattern = match (kind, &**text) {
        (Kind::Name, "number") => TokenPattern::Number,
        (Kind::Name, "name") => TokenPattern::Name,
        (Kind::Name, "quoted") => TokenPattern::Quoted,
        (Kind::Text, expression) => TokenPattern::expression(expression)
            .map_err(|why| Problem::new(*span, format!("this regular expression cannot be used: {why}")))?,
        _ => return Err(parser.unexpected("`number`, `name`, `quoted` or a regular expression in double quotes")),
    };
    // White space would make several words of it.
    let escaped = |c: char| if c.is_whitespace() { c.escape_unicode().to_string() } else { c.to_string() };
    let name = if *kind == Kind::Text { quote(text, '"').chars().map(escaped).collect() } else { text.to_string() };
    parser.advance();
    Ok((format!("<{name}>"), pattern))
}

/// Keeps each word of the lexicon whole, whatever characters it has.
pub fn protect_words(Definitions { entries, splitter, .. }: &mut Definitions) {
    let words = entries.iter().flat_map(|entry| entry.name.name.split_whitespace());
    let split = words.filter(|word| word.contains(|c| splitter.is_boundary(c)) && !splitter.is_pattern(word));
    splitter.whole_words = split.map(str::to_lowercase).collect();
}
