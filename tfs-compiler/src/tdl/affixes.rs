//! Spelling rules: `%prefix` and `%suffix` patterns, letter sets and wild cards, and the table of irregular forms.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Lexicon, Pattern, Piece};
use tfs_runtime::internal::{Problem, Span};

use super::scanner::Scanner;
use crate::diagnostic::Diagnostics;
use crate::source::Text;

/// Characters on one side of a pattern.
const MAX_PATTERN: usize = 200;

/// A character of a pattern: itself, or with the mark `!` or `?` the name of a set.
type Letter = (Option<char>, char);

/// The letters of each set, by mark and name.
pub type LetterSets = FxHashMap<Letter, Vec<char>>;

/// A pattern whose sets are not looked up yet, since they may be defined later.
pub struct Affix {
    is_prefix: bool,
    sides: [Vec<Letter>; 2],
    span: Span,
}

/// Reads what follows `%(`.
pub fn letter_set(scanner: &mut Scanner, sets: &mut LetterSets) -> Result<(), Problem> {
    let mark = match () {
        () if scanner.eat_keyword("letter-set") => '!',
        () if scanner.eat_keyword("wild-card") => '?',
        () => return Err(scanner.unexpected("`letter-set` or `wild-card`")),
    };
    scanner.expect("(")?;
    scanner.expect(&mark.to_string())?;
    let Some(name) = scanner.raw().chars().next() else { return Err(scanner.unexpected("the set's name")) };
    scanner.take(name.len_utf8());
    let mut letters: Vec<char> = characters(scanner, false)?.into_iter().map(|(_, letter)| letter).collect();
    letters.sort_unstable();
    letters.dedup();
    sets.insert((Some(mark), name), letters);
    scanner.expect(")")?;
    scanner.expect(")")
}

/// Reads the patterns of a rule, if it has any.
pub fn affixes(scanner: &mut Scanner) -> Result<Vec<Affix>, Problem> {
    let mut affixes = Vec::new();
    while let Some(is_prefix) =
        [true, false].into_iter().find(|&prefix| scanner.eat_keyword(if prefix { "%prefix" } else { "%suffix" }))
    {
        let earlier = affixes.len();
        while affixes.len() == earlier || scanner.rest().starts_with('(') {
            let start = scanner.position();
            scanner.expect("(")?;
            let sides = [characters(scanner, true)?, characters(scanner, true)?];
            scanner.expect(")")?;
            affixes.push(Affix { is_prefix, sides, span: scanner.since(start) });
        }
    }
    Ok(affixes)
}

/// Reads up to a closing parenthesis, and in a pattern up to white space too. `;` is no comment here.
fn characters(scanner: &mut Scanner, in_pattern: bool) -> Result<Vec<Letter>, Problem> {
    let raw = scanner.raw().trim_start();
    let mut letters = Vec::new();
    let mut chars = raw.chars();
    let mut rest = raw;
    while let Some(c) = chars.next().filter(|&c| c != '\n' && !(in_pattern && c.is_whitespace())) {
        if c == ')' && (in_pattern || closes_set(chars.as_str())) {
            break;
        }
        let names_set = in_pattern
            && "!?".contains(c)
            && chars.as_str().starts_with(|next: char| next != ')' && !next.is_whitespace());
        match c {
            _ if names_set => letters.extend(chars.next().map(|name| (Some(c), name))),
            '*' if in_pattern
                && letters.is_empty()
                && chars.as_str().starts_with(|next: char| next == ')' || next.is_whitespace()) => {}
            _ => {
                let letter = if c == '\\' { chars.next().unwrap_or(c) } else { c };
                letters.extend(Lexicon::fold(&letter.to_string()).chars().map(|letter| (None, letter)));
            }
        }
        rest = chars.as_str();
    }
    let is_empty = rest.len() == raw.len();
    scanner.take(scanner.raw().len() - rest.len());
    match () {
        () if is_empty => Err(scanner.unexpected(if in_pattern { "a pattern, or `*` for nothing" } else { "letters" })),
        () if in_pattern && letters.len() > MAX_PATTERN => {
            Err(scanner.unexpected(&format!("at most {MAX_PATTERN} characters before this")))
        }
        () => Ok(letters),
    }
}

/// Whether a `)` before this text is the first of the two that end a letter set. Any other is one of its letters.
fn closes_set(after: &str) -> bool {
    after.trim_start().strip_prefix(')').is_some_and(|after| !after.starts_with(')'))
}

impl Affix {
    pub fn resolve(&self, rule: u32, sets: &LetterSets) -> Result<Pattern, Problem> {
        let literal = |letter| Piece { letters: vec![letter], name: None };
        let pieces = |side: &[Letter]| {
            let mut pieces = Vec::new();
            for &(mark, letter) in side {
                match (mark, sets.get(&(mark, letter))) {
                    (None, _) => pieces.push(literal(letter)),
                    (Some(mark), Some(letters)) => {
                        pieces.push(Piece { letters: letters.clone(), name: (mark == '!').then_some(letter) });
                    }
                    // ACE has no wild cards, so its grammars write a question mark as it is.
                    (Some('?'), None) => pieces.extend(Lexicon::fold(&format!("?{letter}")).chars().map(literal)),
                    (Some(_), None) => {
                        let help = format!(
                            "define it with `%(letter-set (!{letter} abc))`, or write `\\!` for the character itself"
                        );
                        return Err(Problem::new(self.span, format!("unknown letter-set `!{letter}`")).help(help));
                    }
                }
            }
            Ok(pieces)
        };
        let [from, to] = self.sides.each_ref().map(|side| pieces(side));
        Ok(Pattern { rule, is_prefix: self.is_prefix, from: from?, to: to? })
    }
}

/// Reads lines of a form, a rule and a stem. `rule_named` takes a name in lower case.
pub fn irregulars(
    (text, base): &Text,
    rule_named: impl Fn(&str) -> Option<u32>,
    diagnostics: &mut Diagnostics,
) -> Vec<(String, u32, String)> {
    let mut triples = Vec::new();
    let mut unknown = rustc_hash::FxHashSet::default();
    for (line, span) in super::files::lines(text, *base) {
        // The LKB reads the whole table as one Lisp string.
        let line = line.split(';').next().unwrap_or_default().trim().trim_matches('"');
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [] => {}
            [form, rule, stem, ..] => match rule_named(&rule.to_lowercase()) {
                Some(rule) => triples.push((Lexicon::fold(form), rule, Lexicon::fold(stem))),
                None if unknown.insert(rule) => {
                    diagnostics.warning(Problem::new(
                        span,
                        format!("`{rule}` is no lexical rule, so its irregular forms are left out"),
                    ));
                }
                None => {}
            },
            _ => {
                _ = diagnostics
                    .warning(Problem::new(span, "this line is left out: it is not a form, a rule and a stem"))
            }
        }
    }
    triples
}
