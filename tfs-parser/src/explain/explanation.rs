//! What `--why` has found, and its text.

use std::fmt;
use std::ops::Range;

use tfs_runtime::Clash;

/// Why a sentence has no reading. It displays as a few lines for a grammar writer.
#[derive(Clone, PartialEq, Eq, Default, Debug)]
pub struct Explanation {
    pub(super) unknown: Vec<UnknownWord>,
    /// The tokens whose words have all been removed.
    pub(super) gaps: Vec<Phrase>,
    /// Whether there are trees, but the idiom rules license none.
    pub(super) lacks_idiom: bool,
    pub(super) constituents: Vec<Constituent>,
    pub(super) misses: Vec<NearMiss>,
}

/// A stretch of the input.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub struct Phrase {
    /// Its tokens, with spaces between them.
    pub text: String,
    /// Where it is, in characters from 0.
    pub characters: Range<usize>,
}

/// A token that no entry covers.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub struct UnknownWord {
    /// The token.
    pub phrase: Phrase,
    /// The words of the lexicon that are spelled much like it, the nearest first.
    pub suggestions: Vec<String>,
}

/// One of the fewest pieces that cover the sentence.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub struct Constituent {
    /// What it covers.
    pub phrase: Phrase,
    /// The rules or entries that have made it.
    pub names: Vec<String>,
}

/// A rule or a root that nearly took some constituents.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
#[non_exhaustive]
pub struct NearMiss {
    /// The name of the rule or the root.
    pub name: String,
    /// Whether it is a root.
    pub is_root: bool,
    /// One for each daughter of the rule. That of a `cats>` covers its whole list.
    pub daughters: Vec<Phrase>,
    /// Its `root` is the position of the daughter that its path starts from.
    pub clash: Clash,
}

impl Explanation {
    /// The tokens that no entry covers. If there are any, nothing else has been looked for.
    pub fn unknown_words(&self) -> &[UnknownWord] {
        &self.unknown
    }

    /// The longest constituents, from left to right.
    pub fn constituents(&self) -> &[Constituent] {
        &self.constituents
    }

    /// The rules and roots that nearly took the constituents.
    pub fn near_misses(&self) -> &[NearMiss] {
        &self.misses
    }

    /// The characters to point at: the first token without a word, or else the daughters of the deepest clash.
    pub fn characters(&self) -> Option<Range<usize>> {
        if let Some(token) = self.unknown.first().map(|word| &word.phrase).or(self.gaps.first()) {
            return Some(token.characters.clone());
        }
        let deepest = self.misses.iter().rev().max_by_key(|miss| miss.clash.path.len())?;
        let spans = || deepest.daughters.iter().map(|daughter| &daughter.characters).filter(|span| !span.is_empty());
        Some(spans().next()?.start..spans().next_back()?.end)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for UnknownWord { phrase, suggestions } in &self.unknown {
            write!(f, "unknown word `{}`", phrase.text)?;
            if !suggestions.is_empty() {
                write!(f, "; did you mean `{}`?", suggestions.join("` or `"))?;
            }
            writeln!(f)?;
        }
        for Phrase { text, .. } in &self.gaps {
            writeln!(f, "no complete word is left for `{text}`; `tokens --why` lists those that were removed")?;
        }
        if self.lacks_idiom {
            writeln!(f, "each tree has an idiomatic predicate that no idiom rule licenses")?;
        }
        if !self.constituents.is_empty() {
            writeln!(f, "longest constituents:")?;
        }
        for Constituent { phrase, names } in &self.constituents {
            let names = if names.is_empty() { "no complete word".to_owned() } else { names.join(", ") };
            writeln!(f, "  [{}] {names}", phrase.text)?;
        }
        if !self.misses.is_empty() {
            writeln!(f, "near misses:")?;
        } else if self.constituents.len() > 1 {
            writeln!(f, "no rule takes two of these neighbours as its daughters")?;
        }
        self.misses.iter().try_for_each(|miss| writeln!(f, "  {miss}"))
    }
}

impl fmt::Display for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts = Vec::from_iter(self.daughters.iter().map(|daughter| daughter.text.as_str()));
        let mut place = self.clash.clone();
        let root = place.root.take().filter(|_| texts.len() > 1);
        let kind = if self.is_root { "root" } else { "rule" };
        write!(f, "{kind} `{}` on [{}]: {place}", self.name, texts.join("] ["))?;
        root.map_or(Ok(()), |root| write!(f, " of [{}]", texts[root]))
    }
}
