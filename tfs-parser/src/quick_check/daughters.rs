//! Sets of rules' daughters. A grammar has one set for each chunk of 256 rules.

use std::ops::{BitAnd, BitAndAssign};

use crate::image::Image;
use crate::indexes::RuleId;

pub const CHUNK_RULES: u32 = 256;

/// A bit for the first daughter of each rule of a chunk, then a bit for each second. It is aligned for vector code.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(align(64))]
pub struct Daughters([u64; 8]);

/// The chunk that a rule is in.
#[inline]
pub fn chunk_of(rule: RuleId) -> usize {
    (rule.0 / CHUNK_RULES) as usize
}

#[inline]
fn locate(rule: RuleId, daughter: usize) -> (usize, u64) {
    (daughter * 4 + rule.0 as usize / 64 % 4, 1 << (rule.0 % 64))
}

impl Daughters {
    pub const NONE: Daughters = Daughters([0; 8]);
    pub const ALL: Daughters = Daughters([u64::MAX; 8]);

    /// Whether it has a rule's first or second daughter, counting from 0.
    #[inline]
    pub fn contains(&self, rule: RuleId, daughter: usize) -> bool {
        let (word, bit) = locate(rule, daughter);
        self.0[word] & bit != 0
    }

    #[inline]
    pub fn insert(&mut self, rule: RuleId, daughter: usize) {
        let (word, bit) = locate(rule, daughter);
        self.0[word] |= bit;
    }

    /// Adds the first daughter of each rule whose second is in `seconds`.
    #[inline]
    pub fn insert_sisters(&mut self, seconds: &Daughters) {
        (0..4).for_each(|word| self.0[word] |= seconds.0[4 + word]);
    }

    pub fn remove(&mut self, rule: RuleId, daughter: usize) {
        let (word, bit) = locate(rule, daughter);
        self.0[word] &= !bit;
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |bits, word| bits | word) == 0
    }

    /// Returning a copy keeps the original in registers, and not in the place for the result.
    #[inline(always)]
    pub fn copied(&self) -> Daughters {
        Daughters(std::array::from_fn(|word| self.0[word]))
    }

    /// The rules whose first or second daughter it has, if it is the set of this chunk.
    #[inline]
    pub fn rules(self, daughter: usize, chunk: usize) -> Rules {
        let words = std::array::from_fn(|word| self.0[4 * daughter + word]);
        Rules { words, first: chunk as u32 * CHUNK_RULES }
    }
}

impl BitAnd for Daughters {
    type Output = Daughters;

    #[inline(always)]
    fn bitand(self, other: Daughters) -> Daughters {
        Daughters(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitAndAssign for Daughters {
    #[inline(always)]
    fn bitand_assign(&mut self, other: Daughters) {
        *self = *self & other;
    }
}

impl Image for Daughters {
    fn write(&self, image: &mut Vec<u8>) {
        self.0.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        Daughters(Image::read(image))
    }
}

/// Rules in ascending order.
pub struct Rules {
    words: [u64; 4],
    /// The rule of the first word's lowest bit.
    first: u32,
}

impl Iterator for Rules {
    type Item = RuleId;

    #[inline]
    fn next(&mut self) -> Option<RuleId> {
        while self.words[0] == 0 {
            let [_, second, third, fourth] = self.words;
            if second | third | fourth == 0 {
                return None;
            }
            (self.words, self.first) = ([second, third, fourth, 0], self.first + 64);
        }
        let rule = self.first + self.words[0].trailing_zeros();
        self.words[0] &= self.words[0] - 1;
        Some(RuleId(rule))
    }
}
