//! Undoes affixes: finds every form that a token may have had before each affixing rule applied to it.
//!
//! The search goes inwards one affix at a time. It undoes only rules that can feed those undone before, and drops a
//! form that is no stem and can lose no more.

use rustc_hash::FxHashMap;

use super::morphology::Morphology;
use super::patterns::Rewriter;
use crate::indexes::{Id, IndexVec, RuleId, id};

id! {
    /// A form of a token with a certain number of its affixes undone. It is higher than those that it leads to.
    pub struct FormId;
}

impl FormId {
    /// The token as it stands.
    pub const SURFACE: FormId = FormId(0);
}

/// A rule makes the outer form of the inner one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Affixing {
    pub inner: FormId,
    pub rule: RuleId,
    pub outer: FormId,
}

#[derive(Default, Debug)]
pub struct Analysis {
    pub forms: IndexVec<FormId, Box<str>>,
    /// In order.
    pub steps: Vec<Affixing>,
}

/// How far a search goes.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub affixes: u32,
    /// Stems that are looked at.
    pub stems: usize,
    /// Whether a rule is undone only where it can feed the one outside it.
    pub follows_feeding: bool,
}

/// The search, with the memory that it reuses.
#[derive(Default, Debug)]
pub struct Analyzer {
    rewriter: Rewriter,
    found: Found,
}

#[derive(Default, Debug)]
struct Found {
    analysis: Analysis,
    /// The forms that have lost as many affixes as the newest.
    level: FxHashMap<Box<str>, FormId>,
    /// For each form, a row of bits for the rules that may have made it. The rows are as wide as those of `feeders`.
    makers: Vec<u32>,
    /// Such a row, for the stem at hand.
    row: Vec<u32>,
}

impl Analyzer {
    /// Gives up if there are more stems than `bounds` allows.
    pub fn analyze(
        &mut self,
        morphology: &Morphology,
        token: &str,
        bounds: Bounds,
        is_stem: impl Fn(&str) -> bool,
    ) -> Option<Analysis> {
        let Analyzer { rewriter, found } = self;
        let has_feeders = bounds.follows_feeding && !morphology.feeders.is_empty();
        let width = morphology.patterns.last().map_or(0, |last| last.rule as usize / 32 + 1);
        found.analysis = Analysis::default();
        found.analysis.forms.push(token.into());
        found.makers.clear();
        found.makers.resize(width, u32::MAX);
        let (mut stems_left, mut level_start) = (bounds.stems, 0);
        let mut form = String::new();
        for affixes in 1..=bounds.affixes {
            let level = level_start..found.analysis.forms.len();
            level_start = level.end;
            found.level.clear();
            for outer in level.map(FormId::new) {
                form.replace_range(.., &found.analysis.forms[outer]);
                let mut add = |found: &mut Found, rule: RuleId, stem: &str| {
                    stems_left = stems_left.checked_sub(1)?;
                    found.row.clear();
                    if has_feeders {
                        found.row.extend(morphology.feeders.row(rule.0));
                    }
                    found.row.resize(width, u32::MAX);
                    // A rule that changes nothing would otherwise follow itself without end.
                    if stem == form {
                        found.row[rule.index() / 32] &= !(1 << (rule.0 % 32));
                    }
                    let may_lose_more = affixes < bounds.affixes && found.row.iter().any(|&bits| bits != 0);
                    if may_lose_more || is_stem(stem) {
                        found.add(stem, rule, outer);
                    }
                    Some(())
                };
                for position in morphology.indexes.iter().flat_map(|index| index.candidates(&form)) {
                    let pattern = &morphology.patterns[position as usize];
                    let rule = RuleId(pattern.rule);
                    if found.may_have_made(rule, outer, width) {
                        rewriter.undo(pattern, &form, &mut |stem| {
                            let is_blocked = morphology.irregulars.form_of(stem, rule).is_some();
                            if is_blocked { Some(()) } else { add(found, rule, stem) }
                        })?;
                    }
                }
                for (rule, stem) in morphology.irregulars.stems_of(&form) {
                    if found.may_have_made(rule, outer, width) {
                        add(found, rule, stem)?;
                    }
                }
            }
        }
        found.analysis.steps.sort_unstable();
        found.analysis.steps.dedup();
        Some(std::mem::take(&mut found.analysis))
    }
}

impl Found {
    fn may_have_made(&self, rule: RuleId, form: FormId, width: usize) -> bool {
        self.makers[form.index() * width + rule.index() / 32] & 1 << (rule.0 % 32) != 0
    }

    /// Records that `rule` makes `outer` of a stem, which the rules in `self.row` may have made in turn.
    fn add(&mut self, stem: &str, rule: RuleId, outer: FormId) {
        let inner = self.level.get(stem).copied().unwrap_or_else(|| {
            let inner = self.analysis.forms.push(stem.into());
            self.level.insert(stem.into(), inner);
            self.makers.resize(self.makers.len() + self.row.len(), 0);
            inner
        });
        for (makers, bits) in self.makers[inner.index() * self.row.len()..].iter_mut().zip(&self.row) {
            *makers |= bits;
        }
        self.analysis.steps.push(Affixing { inner, rule, outer });
    }
}

impl Analysis {
    /// The ways from a stem to the token: the forms that have its text.
    pub fn forms_like(&self, stem: &str) -> impl Iterator<Item = FormId> {
        self.forms.enumerate().filter(move |(_, form)| ***form == *stem).map(|(id, _)| id)
    }
}
