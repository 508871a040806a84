//! Tries an edge from the agenda in the rules that the quick check lets it into: alone, or as a first daughter.

use std::ops::ControlFlow;

use super::builder::Builder;
use super::sequences;
use crate::forest::{Edge, Source, Status};
use crate::indexes::{EdgeId, Span};
use crate::lexical::AffixState;
use crate::limits::Error;
use crate::observer::Observer;
use crate::tables::Lexicalized;

/// The edge is final from now on.
pub fn combine<G: Lexicalized, O: Observer>(builder: &mut Builder<G, O>, edge: EdgeId) -> Result<(), Error> {
    let context = builder.context;
    let Edge { span, affixes, .. } = builder.edges.forest.edges[edge];
    let status = builder.edges.states[edge].status;
    let is_complete = context.is_complete(affixes);
    if is_complete && status != Status::Gone {
        builder.partners.offer(context, &builder.edges, edge);
    }
    if status != Status::Waiting {
        return Ok(());
    }
    builder.edges.states[edge].status = Status::Used;
    if context.takes_lexical_rules(affixes) {
        apply_lexical_rules(builder, edge, span, affixes)?;
    }
    if !is_complete {
        return Ok(());
    }
    builder.agenda.finished[span.start].push(edge);
    for (chunk, rules) in context.rule_sets.chunks.iter().enumerate() {
        for rule in (rules.unary & *builder.edges.vectors.fits(edge, chunk)).rules(0, chunk) {
            builder.derive(Source::Rule(rule), &[edge], span, AffixState::CLOSED)?;
        }
    }
    apply_binary_rules(builder, edge)?;
    builder.workspace.budget.step()?;
    sequences::search_all(builder, span.start, Some(edge))
}

fn apply_lexical_rules<G: Lexicalized, O: Observer>(
    builder: &mut Builder<G, O>,
    word: EdgeId,
    span: Span,
    affixes: AffixState,
) -> Result<(), Error> {
    let context = builder.context;
    for &(rule, next) in context.affixing_rules(affixes) {
        if builder.edges.vectors.may_be(word, rule, 0) {
            builder.derive(Source::Rule(rule), &[word], span, next)?;
        }
    }
    for (chunk, rules) in context.rule_sets.chunks.iter().enumerate() {
        for rule in (rules.lexical & *builder.edges.vectors.fits(word, chunk)).rules(0, chunk) {
            builder.derive(Source::Rule(rule), &[word], span, affixes)?;
        }
    }
    Ok(())
}

fn apply_binary_rules<G: Lexicalized, O: Observer>(builder: &mut Builder<G, O>, first: EdgeId) -> Result<(), Error> {
    let mut pairs = std::mem::take(&mut builder.pairs);
    _ = builder.partners.visit(builder.context, &builder.edges, first, |rule, second| {
        pairs.push((rule, second));
        ControlFlow::Continue(())
    });
    let start = builder.edges.forest.span(first).start;
    for (rule, second) in pairs.drain(..) {
        let span = Span { start, end: builder.edges.forest.span(second).end };
        let status = builder.edges.states[second].status;
        // The second daughter may have been listed for what its forecast let it be.
        if status == Status::Gone || !builder.edges.vectors.may_be(second, rule, 1) || builder.context.bars(rule, span)
        {
            continue;
        }
        if status == Status::Used
            || !builder.leads_nowhere(rule, &[first, second], span) && builder.wake(second, Some((rule, first)))?
        {
            builder.derive(Source::Rule(rule), &[first, second], span, AffixState::CLOSED)?;
        }
    }
    builder.pairs = pairs;
    Ok(())
}
