//! Splits a sentence at white space, or as a DELPH-IN grammar's REPP rules say.

use std::ops::Range;

use super::lattice::Token;
use super::regex::{ByteSet, Groups, Regex};
use super::text::{Piece, TracedText};
use crate::image::{Image, record};
use crate::indexes::{Id, IndexVec, Vertex, id};
use crate::limits::{Budget, Error, MAX_SENTENCE_BYTES};

/// Passes of a repeating group over one sentence.
const MAX_PASSES: usize = 1000;

id! {
    /// A group of REPP operations.
    pub struct GroupId;
}

record! {
    /// A part of a replacement: some text, and then perhaps a group of the match.
    pub struct Segment {
        pub text: String,
        pub group: Option<u32>,
    }
}

/// One line of a REPP.
#[derive(Clone, Debug)]
pub enum Operation {
    Rewrite(Regex, Vec<Segment>),
    /// No later rule may change what this matches.
    Mask(Regex),
    Call(GroupId),
    /// Calls a group until the text stays the same.
    Repeat(GroupId),
}

impl Image for Operation {
    fn write(&self, image: &mut Vec<u8>) {
        match self {
            Operation::Rewrite(pattern, replacement) => {
                image.push(0);
                pattern.write(image);
                replacement.write(image);
            }
            Operation::Mask(pattern) => {
                image.push(1);
                pattern.write(image);
            }
            Operation::Call(group) => (2u8, *group).write(image),
            Operation::Repeat(group) => (3u8, *group).write(image),
        }
    }

    fn read(image: &mut &'static [u8]) -> Self {
        match u8::read(image) {
            0 => Operation::Rewrite(Image::read(image), Image::read(image)),
            1 => Operation::Mask(Image::read(image)),
            2 => Operation::Call(Image::read(image)),
            _ => Operation::Repeat(Image::read(image)),
        }
    }
}

record! {
    pub struct Repp {
        /// Without one, tokens end at white space and nothing is rewritten.
        pub separator: Option<Regex>,
        /// The first is the main one. No group calls itself.
        pub groups: IndexVec<GroupId, Vec<Operation>>,
    }
}

impl Repp {
    /// The tokens of a sentence, one after the other. `checks_bytes` skips the rules that the text's bytes rule out.
    pub fn tokenize(&self, input: &str, budget: &Budget, checks_bytes: bool) -> Result<Vec<Token>, Error> {
        check_length(input.len())?;
        let mut text = TracedText::new(input);
        let mut separators = Vec::new();
        if let Some(separator) = &self.separator {
            let bytes = checks_bytes.then(|| text.as_str().bytes().collect());
            let mut rewriter = Rewriter { repp: self, budget, text, bytes };
            rewriter.call(GroupId(0))?;
            text = rewriter.text;
            separator.for_each_match(text.as_str(), |groups| {
                separators.push(whole(groups));
                Ok(())
            })?;
        } else {
            let spaces = text.as_str().match_indices(char::is_whitespace);
            separators.extend(spaces.map(|(at, space)| at..at + space.len()));
        }
        separators.push(text.as_str().len()..text.as_str().len());
        let mut tokens = Vec::new();
        let mut start = 0;
        for separator in separators {
            if start < separator.start {
                tokens.push(Token {
                    id: tokens.len() as i64,
                    start: Vertex::new(tokens.len()),
                    end: Vertex::new(tokens.len() + 1),
                    characters: text.characters(start..separator.start),
                    form: text.as_str()[start..separator.start].to_owned(),
                    ..Token::default()
                });
            }
            start = separator.end;
        }
        Ok(tokens)
    }
}

fn whole(groups: &Groups) -> Range<usize> {
    groups[0].clone().expect("a match has its group 0")
}

fn check_length(bytes: usize) -> Result<(), Error> {
    if bytes > MAX_SENTENCE_BYTES { Err(Error::limit(MAX_SENTENCE_BYTES, "bytes in a sentence")) } else { Ok(()) }
}

/// A sentence on its way through a REPP.
struct Rewriter<'a> {
    repp: &'a Repp,
    budget: &'a Budget,
    text: TracedText,
    /// The bytes of the text, if rules are checked against them.
    bytes: Option<ByteSet>,
}

impl Rewriter<'_> {
    fn call(&mut self, group: GroupId) -> Result<(), Error> {
        self.budget.check_time()?;
        for operation in &self.repp.groups[group] {
            match operation {
                Operation::Rewrite(pattern, _) | Operation::Mask(pattern)
                    if self.bytes.as_ref().is_some_and(|bytes| !pattern.may_occur_among(bytes)) => {}
                Operation::Rewrite(pattern, replacement) => self.rewrite(pattern, replacement)?,
                Operation::Mask(pattern) => self.mask(pattern)?,
                Operation::Call(group) => self.call(*group)?,
                Operation::Repeat(group) => self.repeat(*group)?,
            }
        }
        Ok(())
    }

    fn repeat(&mut self, group: GroupId) -> Result<(), Error> {
        for _ in 0..=MAX_PASSES {
            let before = self.text.as_str().to_owned();
            self.call(group)?;
            if self.text.as_str() == before {
                return Ok(());
            }
        }
        Err(Error::limit(MAX_PASSES, "passes of a repeating REPP group"))
    }

    fn mask(&mut self, pattern: &Regex) -> Result<(), Error> {
        let text = self.text.as_str().to_owned();
        pattern.for_each_match(&text, |groups| {
            self.text.mask(whole(groups));
            self.budget.check_time()
        })
    }

    fn rewrite(&mut self, pattern: &Regex, replacement: &[Segment]) -> Result<(), Error> {
        let old = &self.text;
        let mut new = None;
        let mut done = 0;
        self.budget.check_time()?;
        pattern.for_each_match(old.as_str(), |groups| {
            let (matched, pieces) = (whole(groups), pieces(replacement, groups));
            if matched.start >= done && old.keeps_masks(matched.clone(), &pieces) {
                let new = new.get_or_insert_with(TracedText::default);
                new.copy(old, done..matched.start);
                done = matched.end;
                check_length(new.as_str().len() + pieces.iter().map(Piece::len).sum::<usize>())?;
                new.replace(old, matched, &pieces);
            }
            self.budget.check_time()
        })?;
        let Some(mut new) = new else { return Ok(()) };
        new.copy(old, done..old.as_str().len());
        self.bytes = self.bytes.map(|_| new.as_str().bytes().collect());
        self.text = new;
        check_length(self.text.as_str().len())
    }
}

/// What replaces a match, without the parts that are empty.
fn pieces<'r>(replacement: &'r [Segment], groups: &Groups) -> Vec<Piece<'r>> {
    let mut pieces = Vec::new();
    for Segment { text, group } in replacement {
        if !text.is_empty() {
            pieces.push(Piece::Written(text));
        }
        let bytes = group.and_then(|group| groups.get(group as usize)?.clone());
        pieces.extend(bytes.filter(|bytes| !bytes.is_empty()).map(Piece::Copied));
    }
    pieces
}
