//! The part of `fancy-regex` that the tokenizer uses.

use super::{ByteSet, Groups};

#[derive(Clone, Debug)]
pub struct Matcher(fancy_regex::Regex);

impl Matcher {
    pub fn new(source: &str) -> Result<Matcher, String> {
        fancy_regex::Regex::new(source).map(Matcher).map_err(|error| error.to_string())
    }

    pub fn groups(&self) -> u32 {
        self.0.captures_len() as u32
    }

    pub fn is_match(&self, text: &str) -> Result<bool, String> {
        self.0.is_match(text).map_err(|error| error.to_string())
    }

    pub fn matches<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Result<Groups, String>> + 'a {
        self.0.captures_iter(text).map(|captures| {
            let captures = captures.map_err(|error| error.to_string())?;
            Ok(captures.iter().map(|group| group.map(|group| group.range())).collect())
        })
    }
}

/// The bytes that a match may start with, if they are known, and those that it must have.
pub fn first_and_required_bytes(source: &str) -> Result<(Option<ByteSet>, ByteSet), String> {
    let options = fancy_regex::RegexOptionsBuilder::new();
    let first = options.start_bytes(source).map_err(|error| error.to_string())?;
    let required = options.required_bytes(source).map_err(|error| error.to_string())?;
    Ok((first.map(|first| first.iter().collect()), required.iter().collect()))
}
