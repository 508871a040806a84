//! A description as steps, and the writer that gives its disjunctions their lengths.

use super::Span;
use crate::cell::BOT;
use crate::engine::Step;

/// What a [`Step::Effect`] does. Only the solver of goals can run these.
#[derive(Clone, Debug)]
pub enum Effect {
    /// Moves to the node of a variable, until the matching [`Step::Leave`].
    Focus(u32),
    /// The current node is a result of the function on these variables.
    Apply(Box<str>, Vec<u32>),
    /// The current node is never that of the variable.
    Differ(u32),
}

/// Steps, each with its place in the text.
#[derive(Clone, Default, Debug)]
pub struct Description {
    pub steps: Vec<Step>,
    pub spans: Vec<Span>,
    pub effects: Vec<Effect>,
}

#[derive(Default)]
pub(super) struct Writer {
    pub description: Description,
    /// The positions of the disjunctions and disjuncts that have not ended.
    pub open: Vec<usize>,
}

impl Writer {
    pub fn emit(&mut self, step: Step, span: Span) {
        if step != Step::Type(BOT) {
            self.description.steps.push(step);
            self.description.spans.push(span);
        }
    }

    /// The step for an effect, which the caller emits.
    pub fn effect(&mut self, effect: Effect) -> Step {
        self.description.effects.push(effect);
        Step::Effect(self.description.effects.len() as u32 - 1)
    }

    pub fn begin(&mut self, step: Step, span: Span) {
        self.open.push(self.description.steps.len());
        self.emit(step, span);
    }

    /// Fills in the length of the innermost open disjunct or disjunction.
    pub fn end(&mut self) {
        let start = self.open.pop().expect("each end follows a beginning");
        let length = (self.description.steps.len() - start - 1) as u32;
        if let Step::Or(slot) | Step::Disjunct(slot) = &mut self.description.steps[start] {
            *slot = length;
        }
    }
}
