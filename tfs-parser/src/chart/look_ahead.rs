//! Decides from an edge's quick-check vector whether it has to be built now.
//!
//! All right neighbours of a new edge are known, and most edges suit none of them. Such an edge is dropped, or
//! *deferred* if a left neighbour may yet call for it. The mothers that unary rules would give it are *forecast*: they
//! get a vector from the rule and the daughter's vector, without a unification, and are deferred with it.

use std::ops::ControlFlow;

use super::context::Context;
use super::edges::Edges;
use super::partners::Partners;
use crate::forest::{Edge, Source, Status};
use crate::indexes::{EdgeId, Id, RuleId, Span, Vertex};
use crate::lexical::AffixState;
use crate::observer::{Fate, Observer};

use crate::quick_check::Forecast;
use crate::tables::Lexicalized;

/// How many unary rules above an edge are forecast: above each other, and in all.
const MAX_FORECAST_CHAIN: u32 = 3;
const MAX_FORECAST_MOTHERS: usize = 200;

pub struct LookAhead<'a, 'e, G, O> {
    pub context: &'a Context<'a, G>,
    pub edges: &'a mut Edges<'e>,
    pub partners: &'a mut Partners,
    pub observer: &'a mut O,
}

impl<G: Lexicalized, O: Observer> LookAhead<'_, '_, G, O> {
    /// Decides on the latest edge. A deferred one gets its derivation, and its forecast mothers follow it.
    #[inline]
    pub fn decide(&mut self, edge: EdgeId, source: Source, daughters: &[EdgeId]) -> Fate {
        let mark = self.edges.forest.mark();
        if self.explore(edge, source, daughters, 0).is_break() {
            self.edges.forest.drop_derivations(mark);
            self.edges.truncate(EdgeId(edge.0 + 1));
            return Fate::Needed;
        }
        if self.edges.next_id() == edge { Fate::Dropped } else { Fate::Deferred(edge) }
    }

    /// Adds an edge whose vector is a forecast.
    #[inline(never)]
    pub fn add_forecast(
        &mut self,
        rule: RuleId,
        forecast: &Forecast,
        daughters: &[EdgeId],
        span: Span,
        affixes: AffixState,
    ) -> EdgeId {
        let edge = self.edges.add(Status::Forecast, span, affixes, daughters);
        self.edges.vectors.forecast(edge, forecast, daughters, &self.context.tables.quick_check);
        self.observer.forecast(rule, self.edges.vectors.types(edge));
        edge
    }

    /// Breaks if an edge, or a unary mother of it, may be a sentence or the first of two daughters. If not, the edge
    /// stays only if a left neighbour may call for it, or for such a mother.
    fn explore(&mut self, edge: EdgeId, source: Source, daughters: &[EdgeId], chain: u32) -> ControlFlow<()> {
        let context = self.context;
        let Edge { span, affixes, .. } = self.edges.forest.edges[edge];
        let is_complete = context.is_complete(affixes);
        if is_complete && self.may_be_used_now(edge, span) {
            return ControlFlow::Break(());
        }
        let takes_lexical_rules = context.takes_lexical_rules(affixes);
        let mut may_follow = false;
        for (chunk, rules) in context.rule_sets.chunks.iter().enumerate() {
            let fits = *self.edges.vectors.fits(edge, chunk);
            if is_complete {
                may_follow |= span.start > Vertex(0) && !(rules.binary & fits).is_empty();
                for rule in (rules.unary & fits).rules(0, chunk) {
                    self.explore_mother(rule, edge, AffixState::CLOSED, chain)?;
                }
            }
            if takes_lexical_rules {
                for rule in (rules.lexical & fits).rules(0, chunk) {
                    self.explore_mother(rule, edge, affixes, chain)?;
                }
            }
        }
        if takes_lexical_rules {
            for &(rule, next) in context.affixing_rules(affixes) {
                if self.edges.vectors.may_be(edge, rule, 0) {
                    self.explore_mother(rule, edge, next, chain)?;
                }
            }
        }
        if may_follow || self.edges.next_id().0 > edge.0 + 1 {
            self.edges.forest.add_derivation(edge, source, daughters);
        } else {
            self.edges.truncate(edge);
        }
        ControlFlow::Continue(())
    }

    /// Notes the first rule in which the edge has a partner, so that the next search starts there.
    #[inline]
    fn may_be_used_now(&mut self, edge: EdgeId, span: Span) -> bool {
        let context = self.context;
        if context.spans_input(span) {
            return context.sentence.roots.may_accept(context.tables, self.edges.vectors, edge);
        }
        let found = self.partners.visit(context, self.edges, edge, |rule, _| ControlFlow::Break(rule)).break_value();
        self.edges.states[edge].first_rule = found.unwrap_or(RuleId(u32::MAX));
        found.is_some()
    }

    #[inline(never)]
    fn explore_mother(&mut self, rule: RuleId, daughter: EdgeId, affixes: AffixState, chain: u32) -> ControlFlow<()> {
        let span = self.edges.forest.span(daughter);
        if self.context.bars(rule, span) {
            return ControlFlow::Continue(());
        }
        let is_too_far =
            chain == MAX_FORECAST_CHAIN || self.edges.next_id().index() - daughter.index() > MAX_FORECAST_MOTHERS;
        let Some(forecast) = self.context.forecast_of(rule).filter(|_| !is_too_far) else {
            return ControlFlow::Break(());
        };
        let mother = self.add_forecast(rule, forecast, &[daughter], span, affixes);
        self.explore(mother, Source::Rule(rule), &[daughter], chain + 1)
    }
}
