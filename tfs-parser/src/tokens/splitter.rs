//! How a grammar in the grammar language splits text, and the patterns that its entries may have instead of words.

use tfs_runtime::internal::continues_name;

use super::lattice::Token;
use super::regex::Regex;
use super::text::TracedText;
use crate::image::{Image, record};
use crate::indexes::{Id, Vertex};
use crate::limits::{Budget, Error, MAX_SENTENCE_BYTES};

/// The string that a pattern's entry has in the place of its token's text. It is a noncharacter, which no text has.
pub const TEXT_PLACEHOLDER: &str = "\u{FDD1}";

#[derive(Clone, Default, Debug)]
pub enum TokenPattern {
    /// Digits, perhaps with a minus sign and a fraction.
    #[default]
    Number,
    /// A letter or `_`, and then letters, digits, `_` and `-`.
    Name,
    /// Text between double quotes, straight or curly, in which a backslash protects the next character.
    Quoted,
    /// One expression that matches at the start of a text, and the same for a whole text.
    Expression(Box<[Regex; 2]>),
}

impl Image for TokenPattern {
    fn write(&self, image: &mut Vec<u8>) {
        match self {
            TokenPattern::Number => image.push(0),
            TokenPattern::Name => image.push(1),
            TokenPattern::Quoted => image.push(2),
            TokenPattern::Expression(expressions) => {
                image.push(3);
                expressions.write(image);
            }
        }
    }

    fn read(image: &mut &'static [u8]) -> Self {
        match u8::read(image) {
            0 => TokenPattern::Number,
            1 => TokenPattern::Name,
            2 => TokenPattern::Quoted,
            _ => TokenPattern::Expression(Box::new(Image::read(image))),
        }
    }
}

impl TokenPattern {
    pub fn expression(perl: &str) -> Result<TokenPattern, String> {
        let whole = Regex::anchored(perl)?;
        Ok(TokenPattern::Expression(Box::new([Regex::new(&format!("^(?:{perl})"))?, whole])))
    }

    /// How many bytes at the start of a text it matches.
    fn length(&self, text: &str) -> Result<Option<usize>, Error> {
        let run = |text: &str, fits: fn(char) -> bool| text.find(|c| !fits(c)).unwrap_or(text.len());
        Ok(match self {
            TokenPattern::Number => {
                let digits = |text| Some(run(text, |c| c.is_ascii_digit())).filter(|&digits| digits > 0);
                let sign = usize::from(text.starts_with('-'));
                let fraction = |end: usize| text[end..].strip_prefix('.').and_then(digits).map_or(0, |more| more + 1);
                digits(&text[sign..]).map(|whole| sign + whole + fraction(sign + whole))
            }
            TokenPattern::Name => text
                .starts_with(|c: char| c.is_alphabetic() || c == '_')
                .then(|| run(text, |c| continues_name(c) || c == '-')),
            TokenPattern::Quoted => unquote(text).map(|(length, _)| length),
            TokenPattern::Expression(expressions) => {
                let whole = expressions[0].groups_in(text)?.and_then(|groups| groups[0].clone());
                whole.filter(|whole| whole.start == 0).map(|whole| whole.end)
            }
        })
    }

    /// The text that an entry gets of a token that matches as a whole.
    pub fn text(&self, form: &str) -> Result<Option<String>, Error> {
        Ok(match self {
            TokenPattern::Quoted => unquote(form).filter(|&(length, _)| length == form.len()).map(|(_, text)| text),
            TokenPattern::Expression(expressions) => expressions[1].groups_in(form)?.map(|groups| {
                groups[1..].iter().flatten().next().map_or(form, |group| &form[group.clone()]).to_owned()
            }),
            _ => (self.length(form)? == Some(form.len())).then(|| form.to_owned()),
        })
    }
}

/// The quotation of a text.
fn enquote(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The length of the quotation that a text starts with, and what it quotes.
fn unquote(text: &str) -> Option<(usize, String)> {
    let mut chars = text.char_indices();
    let closer = match chars.next()?.1 {
        '"' => '"',
        '“' => '”',
        _ => return None,
    };
    let mut quoted = String::new();
    loop {
        match chars.next()? {
            (at, c) if c == closer => return Some((at + c.len_utf8(), quoted)),
            (_, '\\') => quoted.push(chars.next()?.1),
            (_, c) => quoted.push(c),
        }
    }
}

record! {
    pub struct Splitter {
        /// Each of these characters is a token of its own.
        pub punctuation: String,
        /// These characters count as white space.
        pub ignored: String,
        /// The words of the lexicon that have such characters, in lower case.
        pub whole_words: Vec<String>,
        /// Each with the word under which the lexicon has its entries.
        pub patterns: Vec<(String, TokenPattern)>,
    }
}

impl Splitter {
    pub fn is_empty(&self) -> bool {
        self.punctuation.is_empty() && self.ignored.is_empty() && self.patterns.is_empty()
    }

    /// Whether a word of the lexicon stands for a pattern, and so not for itself.
    pub fn is_pattern(&self, word: &str) -> bool {
        self.patterns.iter().any(|(own, _)| own == word)
    }

    /// The tokens of a sentence. It stops once they are past the limit.
    pub fn tokenize(&self, input: &str, budget: &Budget) -> Result<Vec<Token>, Error> {
        if input.len() > MAX_SENTENCE_BYTES {
            return Err(Error::limit(MAX_SENTENCE_BYTES, "bytes in a sentence"));
        }
        let text = TracedText::new(input);
        let mut tokens = Vec::new();
        let mut start = 0;
        while let Some(first) = text.as_str()[start..].chars().next().filter(|_| tokens.len() <= budget.limits.tokens) {
            budget.check_time()?;
            let length = self.token_length(&text.as_str()[start..])?;
            if length > 0 {
                tokens.push(Token {
                    id: tokens.len() as i64,
                    start: Vertex::new(tokens.len()),
                    end: Vertex::new(tokens.len() + 1),
                    characters: text.characters(start..start + length),
                    form: text.as_str()[start..start + length].to_owned(),
                    ..Token::default()
                });
            }
            start += length.max(first.len_utf8());
        }
        Ok(tokens)
    }

    /// The token that gives a pattern's entry this text, if there is one.
    pub fn spell(&self, pattern: &TokenPattern, text: &str) -> Result<Option<String>, Error> {
        let form = match pattern {
            TokenPattern::Quoted => enquote(text),
            _ => text.to_owned(),
        };
        let is_token = !form.is_empty() && self.token_length(&form)? == form.len();
        Ok((is_token && pattern.text(&form)?.as_deref() == Some(text)).then_some(form))
    }

    pub fn is_boundary(&self, c: char) -> bool {
        c.is_whitespace() || self.punctuation.contains(c) || self.ignored.contains(c)
    }

    /// The bytes of the longest token that a text starts with, or 0 if its first character is passed over.
    fn token_length(&self, text: &str) -> Result<usize, Error> {
        let Some(first) = text.chars().next().filter(|first| !first.is_whitespace()) else { return Ok(0) };
        let mut longest = text.find(|c| self.is_boundary(c)).unwrap_or(text.len());
        if self.punctuation.contains(first) {
            longest = first.len_utf8();
        }
        let ends_token = |&end: &usize| text[end..].chars().next().is_none_or(|next| self.is_boundary(next));
        let starts_text = |word: &&String| text.get(..word.len()).is_some_and(|start| start.to_lowercase() == **word);
        longest =
            self.whole_words.iter().filter(starts_text).map(String::len).filter(ends_token).fold(longest, usize::max);
        for (_, pattern) in &self.patterns {
            longest = longest.max(pattern.length(text)?.filter(ends_token).unwrap_or(0));
        }
        Ok(longest)
    }
}
