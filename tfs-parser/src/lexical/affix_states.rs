//! The affixing rules that a word still needs, as a deterministic automaton, so that no tree is found twice.
//!
//! A state is the set of forms that the word may have by now.

use rustc_hash::FxHashMap;

use super::analysis::{Affixing, FormId};
use crate::indexes::{IndexVec, RuleId, id};
use crate::limits::Error;

id! {
    /// The affixes that a word still needs.
    pub struct AffixState;
}

impl AffixState {
    /// The state of an edge that no lexical rule may take: a phrase, or a word that the lexical stage has finished.
    pub const CLOSED: AffixState = AffixState(u32::MAX);
    /// The state of a word that is spelled like its token, and can take no further affix.
    pub const SPELLED: AffixState = AffixState(u32::MAX - 1);
}

const MAX_STATES: usize = 100_000;

#[derive(Debug)]
struct State {
    /// Whether the token's own form is among its forms.
    is_complete: bool,
    /// Each rule that leads on, with the state that it leads to.
    moves: Vec<(RuleId, AffixState)>,
}

#[derive(Default, Debug)]
pub struct AffixStates {
    states: IndexVec<AffixState, State>,
    /// The states of the current stem, and those of them whose moves are still to be found.
    numbers: FxHashMap<Vec<FormId>, AffixState>,
    pending: Vec<(AffixState, Vec<FormId>)>,
}

impl AffixStates {
    #[inline]
    pub fn is_complete(&self, state: AffixState) -> bool {
        self.states.get(state).is_none_or(|state| state.is_complete)
    }

    #[inline]
    pub fn moves(&self, state: AffixState) -> &[(RuleId, AffixState)] {
        self.states.get(state).map_or(&[], |state| &state.moves)
    }

    /// The state of a word that has one of some forms. The forms and the steps are in order.
    pub fn of_stem(&mut self, steps: &[Affixing], forms: Vec<FormId>) -> Result<AffixState, Error> {
        self.numbers.clear();
        let first = self.state(forms);
        let mut moves = Vec::new();
        while let Some((state, forms)) = self.pending.pop() {
            moves.clear();
            for form in forms {
                let later = &steps[steps.partition_point(|step| step.inner < form)..];
                moves.extend(later.iter().take_while(|step| step.inner == form).map(|step| (step.rule, step.outer)));
            }
            moves.sort_unstable();
            moves.dedup();
            for by_rule in moves.chunk_by(|a, b| a.0 == b.0) {
                let next = self.state(by_rule.iter().map(|&(_, outer)| outer).collect());
                self.states[state].moves.push((by_rule[0].0, next));
            }
            if self.states.len() > MAX_STATES {
                return Err(Error::limit(MAX_STATES, "partly inflected forms"));
            }
        }
        Ok(first)
    }

    fn state(&mut self, forms: Vec<FormId>) -> AffixState {
        if forms == [FormId::SURFACE] {
            return AffixState::SPELLED;
        }
        *self.numbers.entry(forms).or_insert_with_key(|forms| {
            let state = self.states.push(State { is_complete: forms[0] == FormId::SURFACE, moves: Vec::new() });
            self.pending.push((state, forms.clone()));
            state
        })
    }
}
