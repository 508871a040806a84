//! Explains a sentence that has no reading: what was found, and what kept it from being joined.

mod chart;
mod explanation;
mod near_misses;

pub use chart::{ChartView, EdgeView};
pub use explanation::{Constituent, Explanation, NearMiss, Phrase, UnknownWord};

use tfs_runtime::internal::nearest;

use crate::forest::{Edge, Top};
use crate::indexes::{EdgeId, RuleId, Span, Vertex};
use crate::lexical::AffixState;
use crate::limits::Error;
use crate::observer::Observer;
use crate::optimizations::Optimization;
use crate::stages::Stages;
use crate::tables::{Lexicalized, ParserTables};
use crate::tokens::{Input, Token};
use near_misses::Examiner;

/// The rules that failed in unpacking, with their daughters.
#[derive(Default)]
struct Refutations(Vec<(RuleId, Vec<EdgeId>)>);

impl Observer for Refutations {
    fn failed(&mut self, rule: RuleId, daughters: &[EdgeId]) -> Result<(), Error> {
        // Unpacking goes up from the words, so the latest failures are the ones worth telling.
        if self.0.len() == KEPT_REFUTATIONS {
            self.0.drain(..KEPT_REFUTATIONS / 2);
        }
        self.0.push((rule, daughters.to_vec()));
        Ok(())
    }
}

const KEPT_REFUTATIONS: usize = 10_000;

/// An edge that no rule calls for is the very one to look at, so none is deferred.
fn fill_whole<G: Lexicalized>(stages: &mut Stages<G>, input: Input) -> Result<Vec<Top>, Error> {
    let switches = stages.workspace.switches;
    stages.workspace.switches.set(Optimization::Deferral, false);
    let filled = stages.fill(input, &mut ());
    stages.workspace.switches = switches;
    filled
}

pub fn chart<G: Lexicalized>(stages: &mut Stages<G>, input: Input, most_edges: usize) -> Result<ChartView<G>, Error> {
    fill_whole(stages, input)?;
    Ok(chart::view(stages, most_edges))
}

fn phrase(token: &Token) -> Phrase {
    Phrase { text: token.form.clone(), characters: token.characters.clone() }
}

/// `forms` are in the order of the sentence.
fn unknown_words<G: Lexicalized>(stages: &Stages<G>, forms: &[String]) -> Vec<UnknownWord> {
    let ParserTables { lexicon, tokens, .. } = stages.workspace.tables();
    let mut rest = stages.lattice.tokens.iter().filter(|token| token.description.is_none());
    let word = |form: &String| {
        let known = lexicon.words.iter().filter(|word| !tokens.splitter.is_pattern(word));
        let token = rest.find(|token| token.form == *form);
        UnknownWord {
            phrase: token.map_or_else(|| Phrase { text: form.clone(), characters: 0..0 }, phrase),
            suggestions: nearest(form, known).into_iter().map(str::to_owned).collect(),
        }
    };
    forms.iter().map(word).collect()
}

pub fn explain<G: Lexicalized>(stages: &mut Stages<G>, input: Input) -> Result<Option<Explanation>, Error> {
    let candidates = match fill_whole(stages, input) {
        Err(Error::UnknownWords(forms)) => {
            return Ok(Some(Explanation { unknown: unknown_words(stages, &forms), ..Explanation::default() }));
        }
        filled => filled?,
    };
    if !stages.words.gaps.is_empty() {
        let gaps = stages.words.gaps.iter().map(|&token| phrase(&stages.lattice.tokens[token])).collect();
        return Ok(Some(Explanation { gaps, ..Explanation::default() }));
    }
    let mut refutations = Refutations::default();
    if !stages.unpack_all(&candidates, &mut refutations)?.is_empty() {
        return Ok(None);
    }
    if fails_only_the_idiom_check(stages)? {
        return Ok(Some(Explanation { lacks_idiom: true, ..Explanation::default() }));
    }
    Ok(Some(Examiner(stages).explain(&refutations.0)))
}

/// Whether a sentence without readings has an unpacked tree that satisfies a root.
fn fails_only_the_idiom_check<G: Lexicalized>(stages: &mut Stages<G>) -> Result<bool, Error> {
    let Stages { workspace, forest, roots, lattice, .. } = stages;
    if workspace.tables().semantics.as_ref().is_none_or(|semantics| semantics.idioms.is_none()) {
        return Ok(false);
    }
    let whole = Span { start: Vertex(0), end: lattice.end };
    let is_tree = |edge: &Edge| edge.is_exact && edge.span == whole && edge.affixes == AffixState::CLOSED;
    for (edge, _) in forest.edges.enumerate().filter(|(_, edge)| is_tree(edge)) {
        if roots.first_satisfied(workspace, forest, edge, |_| true)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
