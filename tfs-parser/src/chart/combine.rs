//! Tries an edge in the rules that the filter lets it into: alone, or as the first of two daughters.

use tfs_runtime::internal::Cell;

use super::Chart;
use crate::filter::{Daughters, chunks, locate};
use crate::forest::{Edge, EdgeId, Source};
use crate::language::{Language, Lexicalized};
use crate::limits::Error;
use crate::words::PHRASE;

/// The rules by how they are tried, each as its first daughter.
#[derive(Debug)]
pub struct RuleSets {
    pub unary: Vec<Daughters>,
    binary: Vec<Daughters>,
    /// Lexical rules that leave the spelling as it is.
    lexical: Vec<Daughters>,
    /// The rules that need a search over sequences of edges.
    pub general: Vec<u32>,
    pub has_empty_edges: bool,
}

impl RuleSets {
    pub fn new(language: &Language) -> RuleSets {
        let none = vec![[0; 8]; chunks(language.rules.len())];
        let mut sets = RuleSets {
            unary: none.clone(),
            binary: none.clone(),
            lexical: none,
            general: Vec::new(),
            has_empty_edges: language.has_empty_edges(),
        };
        for (index, rule) in (0..).zip(&language.rules).filter(|(_, rule)| !rule.affixing) {
            let set = match rule.lists[..] {
                [false] if rule.lexical => &mut sets.lexical,
                [false] => &mut sets.unary,
                [false, false] if !sets.has_empty_edges => &mut sets.binary,
                _ => {
                    sets.general.push(index);
                    continue;
                }
            };
            let (chunk, word, bit) = locate(index, 0);
            set[chunk][word] |= bit;
        }
        sets
    }
}

/// The rules of a chunk that are in `set`, and whose first or second daughter is in `fits`.
#[inline]
fn rules_in(set: Daughters, fits: Daughters, daughter: usize, chunk: usize) -> impl Iterator<Item = u32> {
    let mut words: [u64; 4] = std::array::from_fn(|word| set[word] & fits[4 * daughter + word]);
    let mut word = 0;
    std::iter::from_fn(move || {
        while *words.get(word)? == 0 {
            word += 1;
        }
        let rule = (chunk * 256 + word * 64) as u32 + words[word].trailing_zeros();
        words[word] &= words[word] - 1;
        Some(rule)
    })
}

impl<G: Lexicalized> Chart<G> {
    /// Tries an edge, which is final from now on, in every rule.
    pub(super) fn combine(&mut self, edge: EdgeId) -> Result<(), Error> {
        let (chunks, rules) = (self.sets.unary.len(), self.language().rules.len());
        let Edge { start, end, spelling, .. } = self.packed.edge(edge);
        if spelling != PHRASE {
            self.combine_word(edge, (start, end), spelling)?;
        }
        if !self.sentence.spellings.is_complete(spelling) {
            return Ok(());
        }
        self.starting[start as usize].push(edge);
        for chunk in 0..chunks {
            let fits = self.fits_of(edge, chunk);
            for rule in rules_in(self.sets.unary[chunk], fits, 0, chunk) {
                self.derive(rule, &[edge], (start, end), PHRASE)?;
            }
            for rule in rules_in(self.sets.binary[chunk], fits, 1, chunk) {
                self.seconds[start as usize * rules + rule as usize].push(edge);
            }
            for rule in rules_in(self.sets.binary[chunk], fits, 0, chunk) {
                let mut next = 0;
                while let Some(second) = self.next_partner(rule, edge, end as usize * rules + rule as usize, &mut next)
                {
                    self.derive(rule, &[edge, second], (start, self.packed.edge(second).end), PHRASE)?;
                }
            }
        }
        self.budget.step()?;
        (0..self.sets.general.len()).try_for_each(|index| self.search(self.sets.general[index], start, Some(edge)))
    }

    fn combine_word(&mut self, edge: EdgeId, span: (u32, u32), spelling: u32) -> Result<(), Error> {
        for index in 0..self.sentence.spellings.moves(spelling).len() {
            let (rule, next) = self.sentence.spellings.moves(spelling)[index];
            if self.may_be(edge, rule, 0) {
                self.derive(rule, &[edge], span, next)?;
            }
        }
        let chunks = self.sets.lexical.len();
        (0..chunks).try_for_each(|chunk| {
            let mut rules = rules_in(self.sets.lexical[chunk], self.fits_of(edge, chunk), 0, chunk);
            rules.try_for_each(|rule| self.derive(rule, &[edge], span, spelling))
        })
    }

    /// The next edge of a list in `seconds` that the filter lets follow `first` in a rule.
    #[inline]
    fn next_partner(&self, rule: u32, first: EdgeId, list: usize, next: &mut usize) -> Option<EdgeId> {
        let candidates = &self.seconds[list][*next..];
        let position = candidates.iter().position(|&second| self.may_pair(rule, first, second))?;
        *next += position + 1;
        Some(candidates[position])
    }

    /// Whether the filter lets an edge be a rule's daughter, counting from 0.
    #[inline]
    pub(super) fn may_be(&self, edge: EdgeId, rule: u32, daughter: usize) -> bool {
        let (chunk, word, bit) = locate(rule, daughter);
        daughter > 1 || self.fits_of(edge, chunk)[word] & bit != 0
    }

    /// The daughters that an edge may be, by its probes and by the rule that made it.
    #[inline(always)]
    fn fits_of(&self, edge: EdgeId, chunk: usize) -> Daughters {
        let fits = &self.fits[edge as usize * self.sets.unary.len() + chunk];
        let feeds = match self.origins[edge as usize].0 {
            Source::Rule(rule) => self.language().rules[rule as usize].feeds.get(chunk),
            Source::Entry(_) => None,
        };
        let feeds = feeds.unwrap_or(&[u64::MAX; 8]);
        std::array::from_fn(|word| fits[word] & feeds[word])
    }

    #[inline]
    pub(super) fn types_of(&self, edge: EdgeId) -> &[u16] {
        let width = self.language().filter.width();
        &self.types[edge as usize * width..][..width]
    }

    #[inline(always)]
    pub(super) fn may_pair(&self, rule: u32, first: EdgeId, second: EdgeId) -> bool {
        let (signature, first, second) = (self.engine.signature(), self.types_of(first), self.types_of(second));
        let pairs = self.language().filter.pairs_of(rule);
        pairs.iter().all(|&(a, b)| signature.join(first[a as usize].into(), second[b as usize].into()).is_some())
    }

    #[inline]
    pub(super) fn is_barred(&self, rule: u32, span: (u32, u32)) -> bool {
        self.language().rules[rule as usize].spanning && span != (0, self.length())
    }

    /// Applies a rule that has one edge for each daughter.
    fn derive(&mut self, rule: u32, daughters: &[EdgeId], span: (u32, u32), spelling: u32) -> Result<(), Error> {
        if self.is_barred(rule, span) {
            return Ok(());
        }
        let mark = self.engine.heap.mark();
        let roots = self.engine.heap.extend(daughters.iter().map(|&edge| Cell::arc(self.packed.edge(edge).root)));
        let mother = self.execute(self.language().rules[rule as usize].restricted_code, roots);
        self.add(mother, mark, span, spelling, Source::Rule(rule), daughters)
    }
}
