//! A grammar's regular expressions. Compiling them all would take longer than the rest of a program's start, so each
//! is compiled when it first meets a text whose bytes allow a match.

#[cfg(feature = "repp")]
mod matcher;
#[cfg(not(feature = "repp"))]
#[path = "no_matcher.rs"]
mod matcher;
mod perl;

use std::ops::Range;
use std::sync::OnceLock;

use matcher::Matcher;

use crate::image::{Image, record};
use crate::limits::Error;

/// Where each group of a match lies in the text, from group 0 on.
pub type Groups = Vec<Option<Range<usize>>>;

record! {
    #[derive(Copy)]
    pub struct ByteSet {
        pub bits: [u64; 4],
    }
}

impl ByteSet {
    fn contains(&self, byte: u8) -> bool {
        self.bits[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    fn includes(&self, other: &ByteSet) -> bool {
        self.bits.iter().zip(other.bits).all(|(own, other)| other & !own == 0)
    }

    fn meets(&self, other: &ByteSet) -> bool {
        self.bits.iter().zip(other.bits).any(|(own, other)| own & other != 0)
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<Bytes: IntoIterator<Item = u8>>(bytes: Bytes) -> Self {
        let mut set = ByteSet::default();
        for byte in bytes {
            set.bits[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        set
    }
}

/// An expression in the matcher's syntax, which is compiled on demand.
#[derive(Clone, Default, Debug)]
pub struct Translation {
    source: String,
    matcher: OnceLock<Result<Matcher, String>>,
}

impl Image for Translation {
    fn write(&self, image: &mut Vec<u8>) {
        self.source.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        Translation::new(String::read(image))
    }
}

impl Translation {
    fn new(source: String) -> Translation {
        Translation { source, matcher: OnceLock::new() }
    }

    fn matcher(&self) -> Result<&Matcher, String> {
        self.matcher.get_or_init(|| Matcher::new(&self.source)).as_ref().map_err(String::clone)
    }
}

record! {
    pub struct Regex {
        /// As the grammar has it.
        pub source: String,
        pub translation: Translation,
        /// Every match starts with one of these bytes.
        pub first_bytes: Option<ByteSet>,
        /// Every match has all of these bytes.
        pub required_bytes: ByteSet,
        /// How many groups it has, with group 0.
        pub groups: u32,
    }
}

impl Regex {
    /// An expression in Boost's Perl syntax, to be searched for.
    pub fn new(perl: &str) -> Result<Regex, String> {
        Regex::compile(perl, perl::translate(perl)?)
    }

    /// An expression in Boost's Perl syntax that must match a whole text.
    pub fn anchored(perl: &str) -> Result<Regex, String> {
        Regex::compile(perl, format!("^(?:{})$", perl::translate(perl)?))
    }

    fn compile(perl: &str, translated: String) -> Result<Regex, String> {
        let translation = Translation::new(translated);
        let groups = translation.matcher()?.groups();
        let (first_bytes, required_bytes) = matcher::first_and_required_bytes(&translation.source)?;
        Ok(Regex { source: perl.to_owned(), translation, first_bytes, required_bytes, groups })
    }

    /// Whether a text of these bytes may have a match.
    #[inline]
    pub fn may_occur_among(&self, bytes: &ByteSet) -> bool {
        bytes.includes(&self.required_bytes) && self.first_bytes.as_ref().is_none_or(|first| first.meets(bytes))
    }

    /// Whether a match may start where the text does.
    #[inline]
    pub fn may_start(&self, text: &str) -> bool {
        let fits = |first: &ByteSet| text.bytes().next().is_some_and(|byte| first.contains(byte));
        self.first_bytes.as_ref().is_none_or(fits) && text.bytes().collect::<ByteSet>().includes(&self.required_bytes)
    }

    pub fn is_match(&self, text: &str) -> Result<bool, Error> {
        self.run(|matcher| matcher.is_match(text))
    }

    /// The first match.
    pub fn groups_in(&self, text: &str) -> Result<Option<Groups>, Error> {
        self.run(|matcher| matcher.matches(text).next().transpose())
    }

    /// Visits each match, until `visit` fails.
    pub fn for_each_match(&self, text: &str, mut visit: impl FnMut(&Groups) -> Result<(), Error>) -> Result<(), Error> {
        let mut matches = self.run(|matcher| Ok(matcher.matches(text)))?;
        matches.try_for_each(|groups| visit(&groups.map_err(|why| self.failure(&why))?))
    }

    fn run<'r, T>(&'r self, action: impl FnOnce(&'r Matcher) -> Result<T, String>) -> Result<T, Error> {
        self.translation.matcher().and_then(action).map_err(|why| self.failure(&why))
    }

    #[cold]
    fn failure(&self, why: &str) -> Error {
        Error::Limit(format!("the regular expression `{}` gave up: {why}", self.source))
    }
}
