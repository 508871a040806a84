//! Affix patterns: how one rewrites a word in either direction, and how those that may fit a word are found.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Names, Rows};

use crate::image::record;

record! {
    /// One character of a pattern.
    pub struct Piece {
        /// The characters that it may be, in order.
        pub letters: Vec<char>,
        /// A letter set stands for the same letter throughout a pattern. A wild card and a plain letter have no name.
        pub name: Option<char>,
    }
}

record! {
    /// A rule turns the stem's `from` into `to`, at the word's start or end.
    pub struct Pattern {
        pub rule: u32,
        pub is_prefix: bool,
        pub from: Vec<Piece>,
        pub to: Vec<Piece>,
    }
}

/// Applies patterns, in memory that it reuses.
#[derive(Default, Debug)]
pub struct Rewriter {
    /// The letter that each letter set stands for.
    bound: Vec<(char, char)>,
    word: String,
}

impl Rewriter {
    /// Visits each stem that a pattern turns into `form`, until `visit` gives `None`.
    pub fn undo(&mut self, pattern: &Pattern, form: &str, visit: &mut impl FnMut(&str) -> Option<()>) -> Option<()> {
        self.rewrite(pattern.is_prefix, &pattern.to, &pattern.from, form, visit)
    }

    /// What a pattern makes of a stem, if it fits.
    pub fn apply(&mut self, pattern: &Pattern, stem: &str) -> Option<String> {
        let mut form = None;
        self.rewrite(pattern.is_prefix, &pattern.from, &pattern.to, stem, &mut |first| {
            form = Some(first.to_owned());
            None
        });
        form
    }

    fn rewrite(
        &mut self,
        is_prefix: bool,
        old: &[Piece],
        new: &[Piece],
        word: &str,
        visit: &mut impl FnMut(&str) -> Option<()>,
    ) -> Option<()> {
        let Some(rest) = self.strip(is_prefix, old, word) else { return Some(()) };
        let (before, after) = if is_prefix { ("", rest) } else { (rest, "") };
        self.word.clear();
        self.word.push_str(before);
        self.spell(new, after, visit)
    }

    /// What is left of a word without some pieces at its start or end.
    fn strip<'w>(&mut self, is_prefix: bool, pieces: &[Piece], word: &'w str) -> Option<&'w str> {
        self.bound.clear();
        let mut rest = word.chars();
        for position in 0..pieces.len() {
            let piece = &pieces[if is_prefix { position } else { pieces.len() - 1 - position }];
            let letter = if is_prefix { rest.next() } else { rest.next_back() }?;
            piece.letters.binary_search(&letter).ok()?;
            if self.letter_of(piece).is_some_and(|earlier| earlier != letter) {
                return None;
            }
            self.bound.extend(piece.name.map(|name| (name, letter)));
        }
        Some(rest.as_str())
    }

    fn letter_of(&self, piece: &Piece) -> Option<char> {
        self.bound.iter().find(|&&(name, _)| Some(name) == piece.name).map(|&(_, letter)| letter)
    }

    /// Adds `pieces` and then `after` to the word, in each way that the bound letters leave open.
    fn spell(&mut self, pieces: &[Piece], after: &str, visit: &mut impl FnMut(&str) -> Option<()>) -> Option<()> {
        let Some((piece, later)) = pieces.split_first() else {
            self.word.push_str(after);
            return visit(&self.word);
        };
        let known = self.letter_of(piece);
        let (length, bound) = (self.word.len(), self.bound.len());
        for &letter in if known.is_some() { known.as_slice() } else { &piece.letters } {
            self.bound.extend(piece.name.map(|name| (name, letter)));
            self.word.push(letter);
            self.spell(later, after, visit)?;
            self.word.truncate(length);
            self.bound.truncate(bound);
        }
        Some(())
    }
}

record! {
    /// The prefix patterns or the suffix patterns, by the plain letters that they leave at the edge of a word.
    pub struct PatternIndex {
        pub is_prefix: bool,
        pub edges: Names,
        /// For each edge, the positions of its patterns.
        pub patterns: Rows,
        /// The bytes of the longest edge.
        pub longest: u32,
    }
}

impl PatternIndex {
    pub fn new(patterns: &[Pattern], is_prefix: bool) -> PatternIndex {
        let mut by_edge: FxHashMap<String, Vec<u32>> = FxHashMap::default();
        for (position, pattern) in (0..).zip(patterns).filter(|(_, pattern)| pattern.is_prefix == is_prefix) {
            let mut runs = pattern.to.split(|piece| piece.letters.len() != 1);
            let run = if is_prefix { runs.next() } else { runs.next_back() }.unwrap_or_default();
            by_edge.entry(run.iter().map(|piece| piece.letters[0]).collect()).or_default().push(position);
        }
        let mut by_edge = Vec::from_iter(by_edge);
        by_edge.sort_unstable();
        PatternIndex {
            is_prefix,
            edges: by_edge.iter().map(|(edge, _)| edge).collect(),
            longest: by_edge.iter().map(|(edge, _)| edge.len() as u32).max().unwrap_or(0),
            patterns: by_edge.into_iter().map(|(_, positions)| positions).collect(),
        }
    }

    /// The positions of the patterns that may have made a form.
    pub fn candidates(&self, form: &str) -> impl Iterator<Item = u32> {
        let edge = move |length| if self.is_prefix { form.get(..length) } else { form.get(form.len() - length..) };
        let edges = (0..=form.len().min(self.longest as usize)).filter_map(edge);
        edges.filter_map(|edge| self.edges.find(edge)).flat_map(|edge| self.patterns.row(edge))
    }
}
