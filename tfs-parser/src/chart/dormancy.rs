//! Puts off the work on edges that no rule calls for yet.
//!
//! Most edges are of no use to their right neighbours, which are all known, and many never meet a left one that they
//! suit. Such an edge is dropped, or left *dormant*: it has probes and a derivation, and is built when a left neighbour
//! passes the filter with it. If its probes are only a forecast, its rule has not run at all. The mothers that unary
//! rules would give it are forecast too, and are dormant with it.

use super::sentence::PHRASE;
use super::{Chart, Fate, State};
use crate::forest::{Edge, EdgeId, Source};
use crate::limits::Error;
use crate::tables::Lexicalized;

/// Dormant edges are not packed, so a very ambiguous sentence must not have them without end.
const MAX_DORMANT: usize = 50_000;

/// How many unary rules above an edge are forecast: above each other, and in all.
const MAX_FORECAST_CHAIN: u32 = 3;
const MAX_FORECAST_MOTHERS: usize = 200;

impl<G: Lexicalized> Chart<G> {
    /// Only binary rules wake edges. Outside DELPH-IN grammars, edges are small and packing is a look-up.
    #[inline]
    pub(super) fn allows_dormancy(&self) -> bool {
        !self.is_eager && self.general.is_empty() && self.tables().is_delphin() && self.dormant < MAX_DORMANT
    }

    /// Puts a derivation off by its forecast, or returns the rule before which its mother has no partner.
    #[inline]
    pub(super) fn look_ahead(
        &mut self,
        rule: u32,
        daughters: &[EdgeId],
        span: (u32, u32),
        spelling: u32,
    ) -> Option<u32> {
        let edge = self.add_forecast(rule, daughters, span, spelling);
        let (fate, first_rule) = match self.puts_off(edge, Source::Rule(rule), daughters) {
            true if self.entries.len() > edge as usize => (Fate::PutOff(edge), None),
            true => (Fate::Dropped, None),
            false => (Fate::Built, Some(self.entries[edge as usize].first_rule)),
        };
        if first_rule.is_some() {
            self.truncate(edge);
        }
        self.observations.iter_mut().for_each(|observations| observations.forecasts.push((rule, fate)));
        first_rule
    }

    /// Whether the forecast rules out a derivation at the start of the input, where no left neighbour can call for it.
    pub(super) fn leads_nowhere(&mut self, rule: u32, daughters: &[EdgeId], span: (u32, u32)) -> bool {
        if span.0 > 0 || !self.allows_dormancy() || self.tables().rules[rule as usize].forecast.types.is_empty() {
            return false;
        }
        let edge = self.add_forecast(rule, daughters, span, PHRASE);
        let has_use = self.has_use(edge, 0);
        self.truncate(edge);
        !has_use
    }

    /// Whether a forecast has spared its rule a run, once the chart is filled.
    pub fn has_spared(&self, fate: Fate) -> bool {
        match fate {
            Fate::Built => false,
            Fate::Dropped => true,
            Fate::PutOff(edge) => self.entries[edge as usize].state == State::Forecast,
        }
    }

    /// Drops the latest edge or leaves it dormant, unless the filter lets it be used now. Says if it has done so.
    #[inline]
    pub(super) fn puts_off(&mut self, edge: EdgeId, source: Source, daughters: &[EdgeId]) -> bool {
        let mark = self.packed.mark();
        if self.has_use(edge, 0) {
            self.packed.drop_derivations(mark);
            self.truncate(edge + 1);
            return false;
        }
        let end = self.packed.edge(edge).end;
        self.keep_if_wanted(edge, source, daughters);
        for kept in edge..self.entries.len() as EdgeId {
            self.agendas[end as usize].push(kept);
            self.dormant += 1;
        }
        if let Some(entry) = self.entries.get_mut(edge as usize).filter(|entry| entry.state == State::Waiting) {
            entry.state = State::Dormant;
        }
        true
    }

    /// Whether the filter lets an edge be a sentence or the first of two daughters, or lets a unary mother
    /// of it be one. If not, the mothers that a left neighbour may call for are edges after it.
    fn has_use(&mut self, edge: EdgeId, chain: u32) -> bool {
        let (Edge { start, end, spelling, .. }, spellings) = (self.packed.edge(edge), &self.sentence);
        let is_complete = spellings.is_complete(spelling);
        let is_spanning = (start, end) == (0, self.length());
        if is_complete && if is_spanning { self.may_be_sentence(edge) } else { self.has_partner(edge) } {
            return true;
        }
        for chunk in 0..self.sets.len() {
            let (sets, fits) = (&self.sets[chunk], self.fits_of(edge, chunk));
            let (phrasal, lexical) = (sets.unary & fits, sets.lexical & fits);
            if is_complete && phrasal.rules(0, chunk).any(|rule| self.mother_has_use(rule, edge, PHRASE, chain))
                || spelling != PHRASE
                    && lexical.rules(0, chunk).any(|rule| self.mother_has_use(rule, edge, spelling, chain))
            {
                return true;
            }
        }
        (0..self.sentence.moves(spelling).len()).any(|index| {
            let (rule, next) = self.sentence.moves(spelling)[index];
            let (rule, next) = (rule.0, next.0);
            self.may_be(edge, rule, 0) && self.mother_has_use(rule, edge, next, chain)
        })
    }

    #[inline(never)]
    fn mother_has_use(&mut self, rule: u32, daughter: EdgeId, spelling: u32, chain: u32) -> bool {
        let Edge { start, end, .. } = self.packed.edge(daughter);
        if self.is_barred(rule, (start, end)) {
            return false;
        }
        let is_too_far = chain == MAX_FORECAST_CHAIN || self.entries.len() - daughter as usize > MAX_FORECAST_MOTHERS;
        if is_too_far || self.tables().rules[rule as usize].forecast.types.is_empty() {
            return true;
        }
        let known = self.add_known_word(State::Dormant, Source::Rule(rule), &[daughter], (start, end), spelling);
        let mother = known.unwrap_or_else(|| self.add_forecast(rule, &[daughter], (start, end), spelling));
        let has_use = self.has_use(mother, chain + 1);
        if !has_use {
            self.keep_if_wanted(mother, Source::Rule(rule), &[daughter]);
        }
        has_use
    }

    /// An edge stays if a left neighbour may call for it, or for a mother after it.
    #[inline]
    fn keep_if_wanted(&mut self, edge: EdgeId, source: Source, daughters: &[EdgeId]) {
        let Edge { start, spelling, .. } = self.packed.edge(edge);
        let may_follow = start > 0 && self.sentence.is_complete(spelling) && self.fits_any(edge, |sets| sets.seconds);
        if may_follow || self.entries.len() > edge as usize + 1 {
            self.packed.add_derivation(edge, source, daughters);
        } else {
            self.truncate(edge);
        }
    }

    /// Adds an edge whose probes are a forecast.
    #[inline(never)]
    fn add_forecast(&mut self, rule: u32, daughters: &[EdgeId], span: (u32, u32), spelling: u32) -> EdgeId {
        let edge = self.add_entry(State::Forecast, span, spelling, daughters);
        let (tables, (types, fits, earlier)) = (self.workspace.engine.backend.tables(), self.findings.places(edge));
        let (forecast, width) = (&tables.rules[rule as usize].forecast, types.len());
        forecast.complete(types, daughters.iter().map(|&edge| &earlier[edge as usize * width..][..width]));
        for (chunk, (fits, &by_rule)) in fits.iter_mut().zip(&forecast.fits).enumerate() {
            *fits = by_rule & tables.filter.allowed_by(&forecast.tests, types, chunk);
        }
        if let Some(observations) = &mut self.observations {
            observations.forecast_types.push((rule, types.to_vec()));
        }
        edge
    }

    /// Builds a dormant edge, for a rule and first daughter that call for it or else for a mother. Returns whether it
    /// is an edge of its own now, and still called for.
    #[inline(never)]
    pub(super) fn wake(&mut self, edge: EdgeId, caller: Option<(u32, EdgeId)>) -> Result<bool, Error> {
        let state = self.entries[edge as usize].state;
        if !matches!(state, State::Dormant | State::Forecast) {
            return Ok(state == State::Used);
        }
        let derivation = self.packed.derivations(edge).next().expect("a dormant edge has one derivation");
        let (daughters, count) = match *self.packed.daughters(derivation) {
            [] => ([0; 2], 0),
            [only] => ([only, 0], 1),
            [first, second, ..] => ([first, second], 2),
        };
        self.entries[edge as usize].state = State::Gone;
        // If another edge covers the daughter, a mother of that edge covers this one.
        if count == 1 && !self.wake(daughters[0], None)? {
            return Ok(false);
        }
        let mark = self.workspace.engine.heap.mark();
        let Some(root) = self.build(derivation.source, &daughters[..count]) else {
            return self.workspace.undo(mark).map(|()| false);
        };
        if state == State::Forecast {
            self.read_probes(edge, root, derivation.source);
            if caller.is_some_and(|(rule, first)| !self.may_be(edge, rule, 1) || !self.may_pair(rule, first, edge)) {
                self.entries[edge as usize].state = State::Dormant;
                return self.workspace.undo(mark).map(|()| false);
            }
        }
        match self.store(edge, root, mark)? {
            Some(host) if host == edge => {
                self.entries[edge as usize].state = State::Used;
                self.dormant -= 1;
            }
            Some(host) => self.packed.move_derivations(edge, host),
            None => {}
        }
        self.check_size().map(|()| self.entries[edge as usize].state == State::Used)
    }
}
