//! Undoes affixes: finds every form that a token may have had before each spelling rule applied to it.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Names, Rows};

use crate::image::record;
use crate::limits::Error;

/// Forms that one token may be taken back to.
const MAX_FORMS: usize = 10_000;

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

record! {
    pub struct Irregulars {
        /// Stems and inflected forms.
        pub forms: Names,
        /// For each inflected form, pairs of a rule and a stem.
        pub analyses: Rows,
        /// For each stem, the rules whose regular patterns it blocks.
        pub blocked: Rows,
    }
}

impl Irregulars {
    /// From triples of a form, a rule and a stem.
    pub fn new(triples: &[(String, u32, String)]) -> Irregulars {
        let mut texts: Vec<&String> = triples.iter().flat_map(|(form, _, stem)| [form, stem]).collect();
        texts.sort_unstable();
        texts.dedup();
        let number = |text| texts.partition_point(|&other| other < text);
        let (mut analyses, mut blocked) = (vec![Vec::new(); texts.len()], vec![Vec::new(); texts.len()]);
        for (form, rule, stem) in triples {
            analyses[number(form)].extend([*rule, number(stem) as u32]);
            blocked[number(stem)].push(*rule);
        }
        Irregulars {
            forms: texts.iter().collect(),
            analyses: analyses.into_iter().collect(),
            blocked: blocked.into_iter().collect(),
        }
    }

    fn blocks(&self, stem: &str, rule: u32) -> bool {
        self.forms.find(stem).is_some_and(|stem| self.blocked.row(stem).any(|blocked| blocked == rule))
    }
}

record! {
    pub struct Morphology {
        pub patterns: Vec<Pattern>,
        pub irregulars: Irregulars,
        pub max_affixes: u32,
    }
}

/// The forms of a token, itself the first, and the rules that lead from one to another.
#[derive(Default, Debug)]
pub struct Analysis {
    pub forms: Vec<String>,
    /// A form, a rule, and the form that the rule makes of it.
    pub steps: Vec<(u32, u32, u32)>,
    /// Some form could have lost more affixes than a word may have.
    pub cut_short: bool,
}

impl Morphology {
    pub fn analyze(&self, token: &str) -> Result<Analysis, Error> {
        let mut analysis = Analysis { forms: vec![token.to_owned()], ..Analysis::default() };
        let mut numbers = FxHashMap::default();
        let (mut depths, mut stems) = (vec![0], Vec::new());
        let mut outer = 0;
        while outer < analysis.forms.len() {
            self.stems(&analysis.forms[outer], &mut stems);
            if depths[outer] == self.max_affixes {
                analysis.cut_short |= !stems.is_empty();
                stems.clear();
            }
            for (rule, stem) in stems.drain(..) {
                let inner = match stem == token {
                    true => 0,
                    false => *numbers.entry(stem).or_insert_with_key(|stem| {
                        analysis.forms.push(stem.clone());
                        depths.push(depths[outer] + 1);
                        analysis.forms.len() as u32 - 1
                    }),
                };
                analysis.steps.push((inner, rule, outer as u32));
            }
            if analysis.forms.len() > MAX_FORMS {
                return Err(Error::limit(MAX_FORMS, &format!("ways to take the affixes off `{token}`")));
            }
            outer += 1;
        }
        analysis.steps.sort_unstable();
        Ok(analysis)
    }

    /// Adds each rule that can have made `form`, with the stem that it made it of.
    fn stems(&self, form: &str, stems: &mut Vec<(u32, String)>) {
        let Irregulars { forms, analyses, .. } = &self.irregulars;
        for pattern in &self.patterns {
            pattern.undo(form, stems);
        }
        stems.retain(|(rule, stem)| !stem.is_empty() && !self.irregulars.blocks(stem, *rule));
        if let Some(form) = forms.find(form) {
            let mut pairs = analyses.row(form);
            while let (Some(rule), Some(stem)) = (pairs.next(), pairs.next()) {
                stems.push((rule, forms.get(stem).to_owned()));
            }
        }
    }
}

impl Pattern {
    #[inline]
    fn undo(&self, form: &str, stems: &mut Vec<(u32, String)>) {
        let mut rest = form.chars();
        let mut bound: Vec<(char, char)> = Vec::new();
        for position in 0..self.to.len() {
            let (piece, letter) = match self.is_prefix {
                true => (&self.to[position], rest.next()),
                false => (&self.to[self.to.len() - 1 - position], rest.next_back()),
            };
            let Some(letter) = letter.filter(|letter| piece.letters.binary_search(letter).is_ok()) else { return };
            if let Some(name) = piece.name {
                if bound.iter().any(|&(other, earlier)| other == name && earlier != letter) {
                    return;
                }
                bound.push((name, letter));
            }
        }
        self.restore(rest.as_str(), &mut String::new(), &self.from, &mut bound, stems);
    }

    /// Spells `pieces` in each way that the bound letters leave open.
    fn restore(
        &self,
        rest: &str,
        part: &mut String,
        pieces: &[Piece],
        bound: &mut Vec<(char, char)>,
        stems: &mut Vec<(u32, String)>,
    ) {
        let Some((piece, later)) = pieces.split_first() else {
            return stems.push((self.rule, if self.is_prefix { [part, rest].concat() } else { [rest, part].concat() }));
        };
        let known = bound.iter().find(|&&(name, _)| Some(name) == piece.name).map(|&(_, letter)| letter);
        for &letter in if known.is_some() { known.as_slice() } else { &piece.letters } {
            if stems.len() > MAX_FORMS {
                return;
            }
            let earlier = bound.len();
            bound.extend(piece.name.map(|name| (name, letter)));
            part.push(letter);
            self.restore(rest, part, later, bound, stems);
            part.pop();
            bound.truncate(earlier);
        }
    }
}
