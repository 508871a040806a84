//! The machine that the compiler runs descriptions on, and the reports of those that nothing satisfies.

use tfs_runtime::internal::{
    Addr, Backend, Cell, Description, Engine, Fault, FormId, Mark, Problem, Signature, Span, Step, Strings, TypeId,
    Whole, ambiguous_feature,
};

use crate::definitions::{Definitions, Named};
use crate::diagnostic::Diagnostics;

/// Cells for any one description. It is a quarter of the run-time limit, so an endless one is refused quickly.
pub const HEAP_CELLS: u32 = 1 << 24;

/// Steps in all descriptions together.
const MAX_STEPS: usize = 30_000_000;

/// A grammar that has a signature and no code yet.
pub struct Draft(pub Signature);

impl Backend for Draft {
    fn signature(&self) -> &Signature {
        &self.0
    }

    fn execute(_: &mut Engine<Self>, _: u32, _: Addr) -> Option<Addr> {
        unreachable!("a draft has no code")
    }
}

/// The constraints of all types, before expansion.
#[derive(Default)]
pub struct Constraints {
    /// Each constraint, and the type that has it.
    pub descriptions: Vec<(TypeId, Description)>,
    /// For each type, the positions in `descriptions` of all that apply to it, the most general first.
    pub applying: Vec<Vec<u32>>,
    /// For each type, a node with nothing but the appropriate values.
    pub bare: Vec<Vec<Cell>>,
}

/// What is being built, for its reports.
pub struct Subject<'a> {
    /// As in "the rule".
    pub kind: &'a str,
    pub name: &'a str,
    pub span: Span,
    /// Whether the grammar is invalid without it.
    pub required: bool,
}

impl<'a> Subject<'a> {
    pub fn new(kind: &'a str, Named { name, span }: &'a Named, required: bool) -> Self {
        Subject { kind, name, span: *span, required }
    }
}

pub struct Workbench<'d> {
    pub definitions: &'d Definitions,
    pub engine: Engine<Draft>,
    pub constraints: Constraints,
    steps: std::cell::Cell<usize>,
}

impl<'d> Workbench<'d> {
    pub fn new(definitions: &'d Definitions, signature: Signature) -> Self {
        let mut engine = Engine::new(Draft(signature));
        engine.heap.limit = HEAP_CELLS;
        Workbench { definitions, engine, constraints: Constraints::default(), steps: 0.into() }
    }

    /// The steps of a description, without its functions and inequations.
    pub fn resolve(&self, form: FormId, required: bool, diagnostics: &mut Diagnostics) -> Option<Description> {
        if diagnostics.is_full() {
            return None;
        }
        let description =
            self.definitions.resolver(self.engine.signature(), &mut Strings::default()).without_effects().resolve(form);
        let steps = description.as_ref().map_or(0, |description| description.steps.len());
        self.count_steps(steps, self.definitions.syntax.span(form), diagnostics)?;
        description
            .map_err(|problems| problems.into_iter().for_each(|problem| _ = diagnostics.report(required, problem)))
            .ok()
    }

    /// Fails once all descriptions together are too long.
    pub fn count_steps(&self, more: usize, span: Span, diagnostics: &mut Diagnostics) -> Option<()> {
        self.steps.update(|steps| steps + more);
        if self.steps.get() > MAX_STEPS {
            let message = format!("with its macros expanded, the grammar is past the limit of {MAX_STEPS} steps");
            diagnostics.error(Problem::new(span, message).costly());
            return None;
        }
        Some(())
    }

    /// Whether a description has a function or an inequation in it, so that only the solver can run it.
    pub fn has_effects(&self, form: FormId) -> bool {
        self.definitions.clauses.are_used
            && !self
                .definitions
                .resolver(self.engine.signature(), &mut Strings::default())
                .part(form)
                .effects
                .is_empty()
    }

    /// Builds the structure of a form on an otherwise empty heap.
    pub fn build(
        &mut self,
        form: FormId,
        roots: u32,
        subject: &Subject,
        diagnostics: &mut Diagnostics,
    ) -> Option<(Addr, Description)> {
        let description = self.resolve(form, subject.required || self.definitions.is_tolerant, diagnostics)?;
        self.engine.heap.truncate(0);
        let mark = self.engine.heap.mark();
        let root = self.engine.blank(roots);
        if self
            .engine
            .describe(root, description.steps.iter().copied())
            .and_then(|()| self.engine.settle(root))
            .is_some()
        {
            return Some((root, description));
        }
        let own_type = match description.steps.get(1) {
            Some(&Step::Type(ty)) if !self.engine.signature().is_string(ty) => Some(ty),
            _ => None,
        };
        let (problem, step) = self.explain(subject, root, &[&description]);
        self.engine.rollback(mark);
        let notes = own_type.filter(|_| step.is_some()).and_then(|ty| self.blame(ty, &description));
        diagnostics.report(subject.required, problem).notes.extend(notes);
        None
    }

    /// The structure at `root` as a block, unless it is cyclic, which DELPH-IN's formalism forbids.
    pub fn acyclic_block(&mut self, root: Addr, subject: &Subject, diagnostics: &mut Diagnostics) -> Option<Vec<Cell>> {
        let mut block = Vec::new();
        if self.engine.copier.copy(&self.engine.heap, root, &Whole, 0, &mut block) {
            return Some(block);
        }
        let problem = Problem::new(subject.span, format!("{} `{}` is cyclic", subject.kind, subject.name));
        diagnostics.report(subject.required, problem.help("a coreference stands inside its own value; remove one"));
        None
    }

    /// Reports the failure of a type's constraints, which were run on `root`, and rolls back to `mark`.
    pub fn report_type(
        &mut self,
        ty: TypeId,
        subject: &Subject,
        root: Addr,
        mark: Mark,
        diagnostics: &mut Diagnostics,
    ) {
        let constraints = std::mem::take(&mut self.constraints);
        let applying: Vec<_> =
            constraints.applying[ty as usize].iter().map(|&at| &constraints.descriptions[at as usize]).collect();
        let (mut problem, failed) =
            self.explain(subject, root, &Vec::from_iter(applying.iter().map(|(_, steps)| steps)));
        let failed = failed.map(|position| applying[position].clone());
        self.constraints = constraints;
        self.engine.rollback(mark);
        let mut notes = Vec::new();
        if let Some((owner, description)) = failed {
            if owner != ty {
                let owner = &self.definitions.types[owner as usize].name;
                notes.push((std::mem::replace(&mut problem.span, subject.span), format!("`{owner}` says this")));
            }
            notes.extend(self.blame(ty, &description));
        }
        diagnostics.error(problem).notes = notes;
    }

    /// The problem that stopped a run of descriptions, and for a clash, the description that it happened in.
    fn explain(&mut self, subject: &Subject, root: Addr, descriptions: &[&Description]) -> (Problem, Option<usize>) {
        let steps = descriptions.iter().enumerate().flat_map(|(position, description)| {
            description.steps.iter().zip(&description.spans).map(move |(&step, &span)| (position, step, span))
        });
        let (position, step, span) = { steps }.nth(self.engine.failed_step()).expect("a step has failed");
        let Subject { kind, name, .. } = subject;
        let problem = match self.engine.fault.take() {
            None => {
                let message = format!("nothing satisfies {kind} `{name}`: {}", self.engine.clash(root));
                let help = "the two types have no common subtype; change one of them, or add such a subtype";
                return (Problem::new(span, message).help(help), Some(position));
            }
            Some(Fault::AmbiguousFeature) => Problem::new(span, ambiguous_feature(self.engine.signature(), step)),
            Some(Fault::Limit(limit)) => Problem::new(subject.span, format!("in {kind} `{name}`, {limit}")).costly(),
            Some(Fault::MissingTemplate(needed)) => {
                let needed = self.engine.signature().types.get(needed);
                Problem::new(
                    span,
                    format!("the constraint of `{name}` expands without end: it looks inside `{needed}`"),
                )
                .help("a recursive constraint may name its own type as a value, but not that value's features")
            }
        };
        (problem, None)
    }

    /// The place in one of a type's constraints that clashes with `description`, or else the type's definition.
    fn blame(&mut self, ty: TypeId, description: &Description) -> Option<(Span, String)> {
        for &index in &self.constraints.applying[ty as usize] {
            let (owner, constraint) = &self.constraints.descriptions[index as usize];
            let engine = &mut self.engine;
            let mark = engine.heap.mark();
            let root = engine.heap.put(self.constraints.bare[ty as usize].iter().copied());
            let alone = engine.describe(root, description.steps.iter().copied()).is_some();
            let clashes = alone && engine.describe(root, constraint.steps.iter().copied()).is_none();
            let step = engine.failed_step();
            engine.rollback(mark);
            if engine.fault.take().is_none() && clashes {
                let note = format!("it clashes with this part of `{}`", self.definitions.types[*owner as usize].name);
                return Some((constraint.spans[step - description.steps.len()], note));
            }
        }
        let definition = &self.definitions.types[ty as usize];
        self.definitions.delphin.as_ref().map(|_| (definition.span, format!("`{}` is defined here", definition.name)))
    }
}
