//! Reads the model of ACE's tagger. Its scores are logarithms of probabilities, and its three sections are:
//!
//! ```text
//! tags COUNT          NUMBER NAME FREQUENCY SCORE
//! words COUNT         NUMBER "WORD" FREQUENCY LINES, and as many lines  > TAG NAME SCORE
//! hmm states COUNT    state TAG PREVIOUS LINES, and as many lines  > TAG-BEFORE-THOSE SCORE
//! ```

use tfs_parser::internal::{Tagger, encode_score, word_key};
use tfs_runtime::internal::{Problem, Span};

use crate::source::Text;

/// The table of transitions grows with the cube of this.
const MAX_TAGS: u32 = 200;

pub fn read((text, base): &Text) -> Result<Tagger, Problem> {
    let mut reader = Reader { text, base: *base, field: 0..0, tagger: Tagger::default() };
    reader.tags()?;
    reader.words()?;
    reader.transitions()?;
    if reader.next_field().is_empty() { Ok(reader.tagger) } else { Err(reader.unexpected("the end of the model")) }
}

struct Reader<'t> {
    text: &'t str,
    base: u32,
    /// The bytes of the last field.
    field: std::ops::Range<usize>,
    tagger: Tagger,
}

impl<'t> Reader<'t> {
    fn tags(&mut self) -> Result<(), Problem> {
        self.keyword("tags")?;
        let count = self.number(&format!("a number of tags from 1 to the limit of {MAX_TAGS}"), 1..MAX_TAGS + 1)?;
        let mut names = Vec::new();
        for tag in 0..count {
            self.number("the next tag's number", tag..tag + 1)?;
            names.push(self.next_field());
            self.count()?;
            let prior = self.score()?;
            self.tagger.priors.extend([prior]);
        }
        self.tagger.tags = names.into_iter().collect();
        Ok(())
    }

    fn words(&mut self) -> Result<(), Problem> {
        self.keyword("words")?;
        let mut keys = Vec::new();
        for number in 0..self.count()? {
            self.number("the next word's number", number..number + 1)?;
            let word = self.next_field().strip_prefix('"').and_then(|word| word.strip_suffix('"'));
            keys.push(word_key(word.ok_or_else(|| self.unexpected("a word in quotes"))?));
            self.count()?;
            let mut emissions = Vec::new();
            for _ in 0..self.count()? {
                self.keyword(">")?;
                let tag = self.tag()?;
                self.next_field();
                emissions.push([tag, self.score()?]);
            }
            emissions.sort_by_key(|&[tag, _]| tag);
            emissions.dedup_by_key(|&mut [tag, _]| tag);
            self.tagger.emissions.push(emissions.into_flattened());
        }
        self.tagger.words = keys.into_iter().collect();
        Ok(())
    }

    fn transitions(&mut self) -> Result<(), Problem> {
        self.keyword("hmm")?;
        self.keyword("states")?;
        let impossible = encode_score(f64::NEG_INFINITY);
        self.tagger.transitions = (0..self.tagger.tags.len().pow(3)).map(|_| impossible).collect();
        for _ in 0..self.count()? {
            self.keyword("state")?;
            let third = self.tag()?;
            let second = self.tag()?;
            for _ in 0..self.count()? {
                self.keyword(">")?;
                let first = self.tag()?;
                let score = self.score()?;
                self.tagger.transitions.set(self.tagger.transition_index([first, second, third]), score);
            }
        }
        Ok(())
    }

    /// The next run of characters other than white space. It is empty at the end of the file.
    fn next_field(&mut self) -> &'t str {
        let rest = self.text[self.field.end..].trim_ascii_start();
        let start = self.text.len() - rest.len();
        self.field = start..start + rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len());
        &self.text[self.field.clone()]
    }

    fn keyword(&mut self, keyword: &str) -> Result<(), Problem> {
        if self.next_field() == keyword { Ok(()) } else { Err(self.unexpected(&format!("`{keyword}`"))) }
    }

    fn number(&mut self, what: &str, range: std::ops::Range<u32>) -> Result<u32, Problem> {
        self.next_field().parse().ok().filter(|number| range.contains(number)).ok_or_else(|| self.unexpected(what))
    }

    fn count(&mut self) -> Result<u32, Problem> {
        self.number("a count", 0..u32::MAX)
    }

    fn tag(&mut self) -> Result<u32, Problem> {
        self.number("the number of one of the model's tags", 0..self.tagger.tags.len())
    }

    fn score(&mut self) -> Result<u32, Problem> {
        let score = self.next_field().parse().ok().filter(|score: &f64| score.abs() < 2000.0);
        score.map(encode_score).ok_or_else(|| self.unexpected("the logarithm of a probability"))
    }

    /// The last field is not what it should be.
    fn unexpected(&self, expected: &str) -> Problem {
        let span = Span { start: self.base + self.field.start as u32, end: self.base + self.field.end as u32 };
        let ending = if self.field.is_empty() { ", but the file ends" } else { "" };
        Problem::new(span, format!("expected {expected}{ending}"))
            .help("`post-model-path` names a model of ACE's tagger")
    }
}
