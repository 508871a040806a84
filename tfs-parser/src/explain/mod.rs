//! Explains a sentence that has no reading: what was found, and what kept it from being joined.

mod explanation;
mod near_misses;

pub use explanation::Explanation;

use tfs_runtime::internal::nearest;

use crate::indexes::{EdgeId, RuleId};
use crate::limits::Error;
use crate::observer::Observer;
use crate::optimizations::Optimization;
use crate::stages::Stages;
use crate::tables::Lexicalized;
use crate::tokens::Input;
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

pub fn explain<G: Lexicalized>(stages: &mut Stages<G>, input: Input) -> Result<Option<Explanation>, Error> {
    // An edge that no rule calls for is the very one to look at.
    let switches = stages.workspace.switches;
    stages.workspace.switches.set(Optimization::Deferral, false);
    let filled = stages.fill(input, &mut ());
    stages.workspace.switches = switches;
    let candidates = match filled {
        Err(Error::UnknownWords(words)) => {
            let known = &stages.workspace.tables().lexicon.words;
            let near = |word: &String| nearest(word, known.iter()).into_iter().map(str::to_owned).collect();
            let unknown = words.iter().map(|word| (word.clone(), near(word))).collect();
            return Ok(Some(Explanation { unknown, ..Explanation::default() }));
        }
        filled => filled?,
    };
    let mut refutations = Refutations::default();
    let has_reading = !stages.unpack_all(&candidates, &mut refutations)?.is_empty();
    Ok((!has_reading).then(|| Examiner(stages).explain(&refutations.0)))
}
