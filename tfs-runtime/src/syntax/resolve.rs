//! Turns forms into the steps of a description: looks up names and expands macros.
//!
//! As in ALE, a macro's argument is a description that is copied to each place where it is used.

use rustc_hash::FxHashMap;

use super::description::{Description, Effect, Writer};
use super::macros::{Closure, Macro, Macros, Scope, Scopes, no_definition_fits};
use super::prolog::{written_atom, written_constant};
use super::variables::Variables;
use super::{Form, FormId, Problem, Span, Syntax, quote};
use crate::atoms::{APPLY, Atoms, EMPTY_LIST, LIST_FUNCTOR};
use crate::cell::{BOT, FeatureId, TypeId};
use crate::engine::Step;
use crate::limit::{MAX_DESCRIPTION_STEPS, MAX_MACRO_DEPTH, MAX_WIDTH};
use crate::signature::Signature;
use crate::strings::Strings;

/// Past this many unknown names in one description, the rest are not looked at.
const MAX_PROBLEMS: usize = 20;

/// For each function's name and number of arguments, the position of the result among its predicate's arguments.
pub type Functions = FxHashMap<(Box<str>, usize), usize>;

enum Task {
    Form(Closure),
    /// A form that is a Prolog term.
    Atom(Closure),
    Emit(Step, Span),
    BeginDisjunct(Span),
    End,
}

pub struct Resolver<'a> {
    signature: &'a Signature,
    syntax: &'a Syntax,
    macros: &'a Macros,
    functions: Option<&'a Functions>,
    omits_effects: bool,
    /// An effect has been left out, and with it perhaps the term of a tag.
    has_omitted: bool,
    strings: &'a mut Strings,
    scopes: Scopes<'a>,
    variables: Variables<'a>,
    tasks: Vec<Task>,
    out: Writer,
    work: usize,
    problems: Vec<Problem>,
}

impl<'a> Resolver<'a> {
    pub fn new(signature: &'a Signature, syntax: &'a Syntax, macros: &'a Macros, strings: &'a mut Strings) -> Self {
        Resolver {
            signature,
            syntax,
            macros,
            functions: None,
            omits_effects: false,
            has_omitted: false,
            strings,
            scopes: Scopes::new(syntax),
            variables: Variables::default(),
            tasks: Vec::new(),
            out: Writer::default(),
            work: 0,
            problems: Vec::new(),
        }
    }

    #[must_use]
    pub fn with_functions(self, functions: &'a Functions) -> Self {
        Resolver { functions: Some(functions), ..self }
    }

    /// Leaves out functions and inequations, so that a description says only what holds before any search.
    #[must_use]
    pub fn without_effects(self) -> Self {
        Resolver { omits_effects: true, ..self }
    }

    /// Lets a variable of the statement stand for a form.
    pub fn substitute(&mut self, variable: &'a str, form: FormId) {
        self.scopes.all[0].bindings.push((variable, Closure::new(form, 0)));
    }

    /// A whole description, for an engine that runs no goals.
    pub fn resolve(mut self, form: FormId) -> Result<Description, Vec<Problem>> {
        self.out.emit(Step::Variables(0), self.syntax.span(form));
        let mut description = self.part(form);
        description.steps[0] = Step::Variables(self.variable_count());
        self.finish()?;
        match description.steps.iter().position(|step| matches!(step, Step::Effect(_))) {
            Some(step) => Err(vec![
                Problem::new(
                    description.spans[step],
                    "a function, an inequation or a macro's pattern cannot stand here",
                )
                .help("these belong in clauses, constraints, entries and rules in ALE's form"),
            ]),
            None => Ok(description),
        }
    }

    /// One of a statement's descriptions, which share their variables. It is sound if [`Resolver::finish`] says so.
    pub fn part(&mut self, form: FormId) -> Description {
        self.tasks.push(Task::Form(Closure::new(form, 0)));
        while let Some(task) = self.tasks.pop().filter(|_| self.problems.len() < MAX_PROBLEMS) {
            self.work += 1;
            if self.work > MAX_DESCRIPTION_STEPS {
                let message = format!("this description is past the limit of {MAX_DESCRIPTION_STEPS} steps");
                self.problems = vec![Problem::new(self.syntax.span(form), message).costly()];
                break;
            }
            // Tasks are pushed in the order in which they run, and then turned round.
            let first = self.tasks.len();
            if let Err(problem) = self.perform(task) {
                self.tasks.truncate(first);
                self.problems.push(problem);
            }
            self.tasks[first..].reverse();
        }
        self.tasks.clear();
        std::mem::take(&mut self.out).description
    }

    pub fn has_problems(&self) -> bool {
        !self.problems.is_empty()
    }

    pub fn finish(mut self) -> Result<(), Vec<Problem>> {
        if self.problems.is_empty() && !self.has_omitted {
            self.problems.extend(self.variables.undefined_tags());
        }
        if self.problems.is_empty() { Ok(()) } else { Err(self.problems) }
    }

    /// Variables are numbered in the order in which they are met.
    pub fn variable_count(&self) -> u32 {
        self.variables.count()
    }

    pub fn fresh_variable(&mut self) -> u32 {
        self.variables.fresh()
    }

    fn perform(&mut self, task: Task) -> Result<(), Problem> {
        match task {
            Task::Form(closure) => self.expand(closure)?,
            Task::Atom(closure) => self.atom(closure)?,
            Task::Emit(step, span) => self.out.emit(step, span),
            Task::BeginDisjunct(span) => self.out.begin(Step::Disjunct(0), span),
            Task::End => self.out.end(),
        }
        Ok(())
    }

    fn expand(&mut self, closure: Closure) -> Result<(), Problem> {
        let span = self.syntax.span(closure.form);
        match self.syntax.form(closure.form) {
            Form::Type(name) if self.is_function(name, 0) => self.apply(name, &[], closure),
            Form::Term(name, arguments) if self.is_function(name, arguments.len()) => {
                self.apply(name, arguments, closure);
            }
            Form::Type(name) => self.out.emit(Step::Type(self.ty(name, span)?), span),
            Form::Text(text) => {
                let ty = self.string(text, span)?;
                self.out.emit(Step::Type(ty), span);
            }
            Form::Variable(name) => self.variable_or_argument(name, closure),
            &Form::Tag(number, term) => {
                let variable = self.variables.tag(number, closure.scope, span, term.is_some());
                self.out.emit(Step::Variable(variable), span);
                self.tasks.extend(term.map(|term| Task::Form(closure.part(term))));
            }
            Form::Term(name, arguments) => self.term(name, arguments, closure)?,
            &Form::Feature(ref name, value) => {
                self.inside(Step::Enter(self.feature(name, span)?), Task::Form(closure.part(value)), span);
            }
            Form::And(conjuncts) => {
                // A feature that several types introduce waits for the conjuncts that can settle its type.
                for late in [false, true] {
                    for &conjunct in conjuncts {
                        if self.is_ambiguous(conjunct) == late {
                            self.tasks.push(Task::Form(closure.part(conjunct)));
                        }
                    }
                }
            }
            Form::Or(disjuncts) => {
                self.out.begin(Step::Or(0), span);
                for &form in disjuncts {
                    self.tasks.extend([Task::BeginDisjunct(span), Task::Form(closure.part(form)), Task::End]);
                }
                self.tasks.push(Task::End);
            }
            Form::List(..) => self.list(closure).map_err(|problem| {
                problem.help("list notation needs `list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].`")
            })?,
            Form::Call(name, arguments) => self.call(name, arguments, closure)?,
            Form::Roots(roots) if roots.len() > MAX_WIDTH as usize => {
                return Err(Problem::new(span, format!("this is past the limit of {MAX_WIDTH} terms")));
            }
            Form::Roots(roots) => {
                for (index, &root) in (0..).zip(roots) {
                    self.inside(Step::Root(index), Task::Form(closure.part(root)), span);
                }
            }
            &Form::Scope(form) => self.tasks.push(Task::Form(Closure::new(form, self.scopes.add(Scope::default())))),
            &Form::Atom(term) => self.tasks.push(Task::Atom(closure.part(term))),
            Form::Unequal(_) if self.omits_effects => self.has_omitted = true,
            &Form::Unequal(other) => {
                let variable = self.describe_apart(closure.part(other));
                self.tasks.push(Task::Emit(self.out.effect(Effect::Differ(variable)), span));
            }
        }
        Ok(())
    }

    fn inside(&mut self, step: Step, value: Task, span: Span) {
        self.tasks.extend([Task::Emit(step, span), value, Task::Emit(Step::Leave, span)]);
    }

    /// Describes a node of its own, and returns its variable.
    fn describe_apart(&mut self, closure: Closure) -> u32 {
        let variable = self.fresh_variable();
        let focus = self.out.effect(Effect::Focus(variable));
        self.inside(focus, Task::Form(closure), self.syntax.span(closure.form));
        variable
    }

    fn is_function(&self, name: &str, arguments: usize) -> bool {
        self.functions.is_some_and(|all| !all.is_empty() && all.contains_key(&(name.into(), arguments)))
    }

    fn apply(&mut self, name: &str, arguments: &[FormId], call: Closure) {
        if self.omits_effects {
            self.has_omitted = true;
            return;
        }
        let variables = arguments.iter().map(|&argument| self.describe_apart(call.part(argument))).collect();
        let step = self.out.effect(Effect::Apply(name.into(), variables));
        self.tasks.push(Task::Emit(step, self.syntax.span(call.form)));
    }

    fn is_ambiguous(&self, form: FormId) -> bool {
        let signature = self.signature;
        matches!(self.syntax.form(form), Form::Feature(name, _)
            if signature.features.find(name).is_some_and(|feature| signature.introducers.row(feature).len() > 1))
    }

    fn ty(&self, name: &str, span: Span) -> Result<TypeId, Problem> {
        let types = &self.signature.types;
        types.find(name).ok_or_else(|| Problem::unknown(span, "type", name, types.iter()))
    }

    fn feature(&self, name: &str, span: Span) -> Result<FeatureId, Problem> {
        let features = &self.signature.features;
        features.find(name).ok_or_else(|| Problem::unknown(span, "feature", name, features.iter()))
    }

    fn string(&mut self, text: &str, span: Span) -> Result<TypeId, Problem> {
        if self.signature.string_type().is_none() {
            return Err(Problem::new(span, "a string needs a type `string` without features to be below"));
        }
        Ok(self.strings.intern(self.signature, text))
    }

    fn variable_or_argument(&mut self, name: &'a str, closure: Closure) {
        let mut argument = self.scopes.argument(closure.scope, name);
        if argument.is_none() || self.scopes.all[closure.scope as usize].shares_arguments {
            let variable = self.variables.named(name, closure);
            self.out.emit(Step::Variable(variable), self.syntax.span(closure.form));
            // A shared argument is described once, lest its disjunctions and functions give their solutions twice.
            argument = argument.filter(|_| self.variables.describe_once(variable, &self.out.open));
        }
        self.tasks.extend(argument.map(Task::Form));
    }

    fn term(&mut self, name: &str, arguments: &[FormId], closure: Closure) -> Result<(), Problem> {
        let span = self.syntax.span(closure.form);
        let ty = self.ty(name, Span { end: span.end.min(span.start + name.len() as u32), ..span })?;
        let features = self.signature.features_of(ty);
        if features.len() != arguments.len() {
            let message = format!("`{name}` takes {} argument(s), but has {} here", features.len(), arguments.len());
            let names: Vec<_> = features.map(|feature| self.signature.features.get(feature)).collect();
            return Err(Problem::new(span, message).help(match names[..] {
                [] => format!("`{name}` has no features, so write it without arguments"),
                _ => format!("its features are, in order: {}", names.join(", ")),
            }));
        }
        self.out.emit(Step::Type(ty), span);
        for (feature, &argument) in features.zip(arguments) {
            if !matches!(self.syntax.form(argument), Form::Type(name) if &**name == self.signature.types.get(BOT)) {
                self.inside(Step::Enter(feature), Task::Form(closure.part(argument)), span);
            }
        }
        Ok(())
    }

    fn list(&mut self, list: Closure) -> Result<(), Problem> {
        let span = self.syntax.span(list.form);
        match list.split(self.syntax) {
            Some([first, rest]) => {
                self.inside(Step::Enter(self.feature("hd", span)?), Task::Form(first), span);
                self.inside(Step::Enter(self.feature("tl", span)?), Task::Form(rest), span);
            }
            None => self.out.emit(Step::Type(self.ty("e_list", span)?), span),
        }
        Ok(())
    }

    fn atom(&mut self, term: Closure) -> Result<(), Problem> {
        let span = self.syntax.span(term.form);
        let atoms = Atoms::of(self.signature).ok_or_else(|| Problem::new(span, "the grammar has no `a_` atoms"))?;
        let parts = |arguments: &[FormId]| Vec::from_iter(arguments.iter().map(|&argument| term.part(argument)));
        let (name, arguments) = match self.syntax.form(term.form) {
            Form::Variable(name) => {
                if let Some(argument) = self.scopes.argument(term.scope, name) {
                    self.tasks.push(Task::Atom(argument));
                    return Ok(());
                }
                let variable = self.variables.named(name, term);
                self.variables.in_atoms.insert(variable);
                self.tasks
                    .extend([Step::Variable(variable), Step::Type(atoms.term)].map(|step| Task::Emit(step, span)));
                return Ok(());
            }
            Form::Term(name, arguments) if &**name == APPLY && arguments.len() == 2 => {
                self.inside(Step::Enter(atoms.functor), Task::Atom(term.part(arguments[0])), span);
                self.inside(Step::Enter(atoms.argument), Task::Atom(term.part(arguments[1])), span);
                return Ok(());
            }
            Form::Type(name) => (written_constant(name), Vec::new()),
            Form::Text(text) => (quote(text, '"').into(), Vec::new()),
            Form::Term(name, arguments) => (written_atom(name), parts(arguments)),
            Form::List(..) => match term.split(self.syntax) {
                Some(parts) => (LIST_FUNCTOR.into(), parts.to_vec()),
                None => (EMPTY_LIST.into(), Vec::new()),
            },
            _ => return Err(Problem::new(span, "this stands inside an `a_` atom, and is no Prolog term")),
        };
        let constant = [Step::Enter(atoms.name), Step::Type(self.string(&name, span)?), Step::Leave];
        let steps = arguments.iter().map(|_| Step::Enter(atoms.functor)).chain(constant);
        self.tasks.extend(steps.map(|step| Task::Emit(step, span)));
        for argument in arguments {
            self.tasks.push(Task::Emit(Step::Leave, span));
            self.inside(Step::Enter(atoms.argument), Task::Atom(argument), span);
        }
        Ok(())
    }

    /// As in ALE, each definition that matches is an alternative.
    fn call(&mut self, name: &str, arguments: &[FormId], call: Closure) -> Result<(), Problem> {
        let span = self.syntax.span(call.form);
        let Some(definitions) = self.macros.get(name) else {
            return Err(Problem::unknown(span, "macro", name, self.macros.keys().map(|name| &**name)));
        };
        let depth = self.scopes.all[call.scope as usize].depth + 1;
        if depth > MAX_MACRO_DEPTH {
            return Err(Problem::new(span, format!("macro calls are past the limit of {MAX_MACRO_DEPTH} levels"))
                .help(format!("`{name}` may be calling itself; use a type constraint for recursion")));
        }
        let mut matches = Vec::new();
        for definition in definitions.iter().filter(|definition| definition.parameters.len() == arguments.len()) {
            let &Macro { ref parameters, body, shares_arguments, .. } = definition;
            let scope = self.scopes.add(Scope { bindings: Vec::new(), shares_arguments, depth });
            let pairs =
                parameters.iter().zip(arguments).map(|(&own, &given)| [Closure::new(own, scope), call.part(given)]);
            matches.extend(self.scopes.bind(scope, pairs.collect()).map(|rest| (rest, Closure::new(body, scope))));
        }
        if matches.is_empty() {
            return Err(no_definition_fits(self.syntax, name, definitions, arguments.len(), span));
        }
        let is_choice = matches.len() > 1;
        let has_effects = !self.omits_effects;
        if is_choice {
            self.out.begin(Step::Or(0), span);
        }
        for (equations, body) in matches {
            self.tasks.extend(is_choice.then_some(Task::BeginDisjunct(span)));
            for [variable, pattern] in equations.into_iter().filter(|_| has_effects) {
                self.equate(variable, pattern, span);
            }
            self.tasks.push(Task::Form(body));
            self.tasks.extend(is_choice.then_some(Task::End));
        }
        self.tasks.extend(is_choice.then_some(Task::End));
        Ok(())
    }

    /// Lets a macro's pattern narrow a variable of the caller.
    fn equate(&mut self, variable: Closure, pattern: Closure, span: Span) {
        let Form::Variable(name) = self.syntax.form(variable.form) else { unreachable!("a variable met the pattern") };
        let variable = self.variables.named(name, variable);
        let pattern =
            if self.variables.in_atoms.contains(&variable) { Task::Atom(pattern) } else { Task::Form(pattern) };
        let focus = self.out.effect(Effect::Focus(variable));
        self.inside(focus, pattern, span);
    }
}
