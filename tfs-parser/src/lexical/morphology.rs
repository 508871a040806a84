//! The spelling of a grammar's affixing rules: their patterns, their irregular forms, and which can follow which.

use tfs_runtime::internal::{Names, Rows};

use super::lexicon::Lexicon;
use super::patterns::{Pattern, PatternIndex, Rewriter};
use crate::image::record;
use crate::indexes::RuleId;

record! {
    pub struct Irregulars {
        /// Stems and inflected forms.
        pub texts: Names,
        /// For each inflected form, pairs of a rule and a stem.
        pub stems: Rows,
        /// For each stem, pairs of a rule and an inflected form. They block the rule's patterns.
        pub forms: Rows,
    }
}

impl Irregulars {
    /// From triples of a form, a rule and a stem.
    pub fn new(triples: &[(String, u32, String)]) -> Irregulars {
        let mut texts: Vec<&String> = triples.iter().flat_map(|(form, _, stem)| [form, stem]).collect();
        texts.sort_unstable();
        texts.dedup();
        let number = |text| texts.partition_point(|&other| other < text);
        let mut stems = vec![Vec::new(); texts.len()];
        let mut forms = stems.clone();
        for (form, rule, stem) in triples {
            stems[number(form)].extend([*rule, number(stem) as u32]);
            forms[number(stem)].extend([*rule, number(form) as u32]);
        }
        Irregulars {
            texts: texts.iter().collect(),
            stems: stems.into_iter().collect(),
            forms: forms.into_iter().collect(),
        }
    }

    /// Each rule that makes `form` irregularly, and the stem that it makes it of.
    pub fn stems_of(&self, form: &str) -> impl Iterator<Item = (RuleId, &str)> {
        self.pairs(&self.stems, form)
    }

    /// The first form that the table has for a stem and a rule.
    pub fn form_of(&self, stem: &str, rule: RuleId) -> Option<&str> {
        self.pairs(&self.forms, stem).find(|&(other, _)| other == rule).map(|(_, form)| form)
    }

    fn pairs<'i>(&'i self, rows: &'i Rows, text: &str) -> impl Iterator<Item = (RuleId, &'i str)> + use<'i> {
        let mut row = self.texts.find(text).into_iter().flat_map(|text| rows.row(text));
        std::iter::from_fn(move || Some((RuleId(row.next()?), self.texts.get(row.next()?))))
    }
}

record! {
    pub struct Morphology {
        /// In the order of their rules, and for each rule in the order of the grammar.
        pub patterns: Vec<Pattern>,
        pub indexes: [PatternIndex; 2],
        pub irregulars: Irregulars,
        pub max_affixes: u32,
        /// For each rule, a bit for each affixing rule that may be the last one before it. Empty if that is not known.
        pub feeders: Rows,
    }
}

impl Morphology {
    pub fn new(mut patterns: Vec<Pattern>, irregulars: Irregulars, max_affixes: u32) -> Morphology {
        patterns.sort_by_key(|pattern| pattern.rule);
        let indexes = [true, false].map(|is_prefix| PatternIndex::new(&patterns, is_prefix));
        Morphology { patterns, indexes, irregulars, max_affixes, feeders: Rows::default() }
    }

    pub fn patterns_of(&self, RuleId(rule): RuleId) -> &[Pattern] {
        let later = &self.patterns[self.patterns.partition_point(|pattern| pattern.rule < rule)..];
        &later[..later.partition_point(|pattern| pattern.rule == rule)]
    }

    pub fn is_prefix(&self, rule: RuleId) -> bool {
        self.patterns_of(rule).first().is_some_and(|pattern| pattern.is_prefix)
    }

    /// The one form that a rule writes for a stem: the irregular one, or else that of the last pattern that fits.
    pub fn inflect(&self, rule: RuleId, stem: &str) -> Option<String> {
        let folded = Lexicon::fold(stem);
        if let Some(form) = self.irregulars.form_of(&folded, rule) {
            return Some(form.to_owned());
        }
        let mut rewriter = Rewriter::default();
        let mut apply = |stem| self.patterns_of(rule).iter().rev().find_map(|pattern| rewriter.apply(pattern, stem));
        apply(stem).or_else(|| Some(with_case_of(stem, &apply(&folded)?, self.is_prefix(rule))))
    }
}

/// An inflected form in lower case, with the capitals that its stem has in the part that the affix has left alone.
fn with_case_of(stem: &str, form: &str, is_prefix: bool) -> String {
    let (mut stem, mut form) = (Vec::from_iter(stem.chars()), Vec::from_iter(form.chars()));
    if is_prefix {
        stem.reverse();
        form.reverse();
    }
    for (new, old) in form.iter_mut().zip(stem).take_while(|(new, old)| old.to_lowercase().eq([**new])) {
        *new = old;
    }
    if is_prefix { form.iter().rev().collect() } else { form.iter().collect() }
}
