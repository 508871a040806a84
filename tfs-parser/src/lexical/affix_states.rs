//! The affixing rules that a word still needs, as a deterministic automaton, so that no tree is found twice.
//!
//! A state is the set of forms that the word may have by now.

use rustc_hash::FxHashMap;

use super::morphology::Analysis;
use crate::indexes::{Id, RuleId, id};
use crate::limits::Error;

id! {
    /// The affixes that a word still needs.
    pub struct AffixState;
}

impl AffixState {
    /// The state of an edge that no lexical rule may take: a phrase, or a word that the lexical stage has finished.
    pub const CLOSED: AffixState = AffixState(u32::MAX);
}

const MAX_STATES: usize = 100_000;

#[derive(Default, Debug)]
pub struct AffixStates {
    /// Whether each state has the token's own form, and each rule that leads on with the state that it leads to.
    states: Vec<(bool, Vec<(RuleId, AffixState)>)>,
    /// The states of the current token.
    numbers: FxHashMap<Vec<u32>, u32>,
}

impl AffixStates {
    pub fn clear(&mut self) {
        self.states.clear();
    }

    pub fn begin_token(&mut self) {
        self.numbers.clear();
    }

    #[inline]
    pub fn is_complete(&self, state: AffixState) -> bool {
        state == AffixState::CLOSED || self.states[state.index()].0
    }

    #[inline]
    pub fn moves(&self, state: AffixState) -> &[(RuleId, AffixState)] {
        self.states.get(state.index()).map_or(&[], |(_, moves)| moves)
    }

    /// The state of a word whose stem is one form of the current token.
    pub fn of_stem(&mut self, analysis: &Analysis, form: u32) -> Result<AffixState, Error> {
        let mut pending = Vec::new();
        let first = self.state(vec![form], &mut pending);
        while let Some((state, forms)) = pending.pop() {
            let mut steps = Vec::new();
            for form in forms {
                let later = &analysis.steps[analysis.steps.partition_point(|&(inner, ..)| inner < form)..];
                steps.extend(
                    later.iter().take_while(|&&(inner, ..)| inner == form).map(|&(_, rule, outer)| (rule, outer)),
                );
            }
            steps.sort_unstable();
            steps.dedup();
            for by_rule in steps.chunk_by(|a, b| a.0 == b.0) {
                let next = self.state(by_rule.iter().map(|&(_, outer)| outer).collect(), &mut pending);
                self.states[state as usize].1.push((RuleId(by_rule[0].0), AffixState(next)));
            }
            if self.states.len() > MAX_STATES {
                return Err(Error::limit(MAX_STATES, "partly inflected forms"));
            }
        }
        Ok(AffixState(first))
    }

    fn state(&mut self, forms: Vec<u32>, pending: &mut Vec<(u32, Vec<u32>)>) -> u32 {
        *self.numbers.entry(forms).or_insert_with_key(|forms| {
            let state = self.states.len() as u32;
            self.states.push((forms[0] == 0, Vec::new()));
            pending.push((state, forms.clone()));
            state
        })
    }
}
