//! Turns forms into the steps of a description: looks up names and expands macros.
//!
//! As in ALE, a macro's argument is a description that is copied to each place where it is used.

use rustc_hash::FxHashMap;

use super::{Form, FormId, Problem, Span, Syntax};
use crate::cell::{BOT, FeatureId, TypeId};
use crate::engine::Step;
use crate::limit::{MAX_DESCRIPTION_STEPS, MAX_MACRO_DEPTH, MAX_WIDTH};
use crate::signature::Signature;
use crate::strings::Strings;

/// Past this many unknown names in one description, the rest are not looked at.
const MAX_PROBLEMS: usize = 20;

#[derive(Clone, Debug)]
pub struct Macro {
    pub parameters: Vec<Box<str>>,
    pub body: FormId,
    pub span: Span,
}

/// Macros by name. One name may have several numbers of parameters.
pub type Macros = FxHashMap<Box<str>, Vec<Macro>>;

/// Steps, each with its place in the text.
#[derive(Clone, Default, Debug)]
pub struct Description {
    pub steps: Vec<Step>,
    pub spans: Vec<Span>,
}

/// The macro call, or the whole statement, that variables belong to.
struct Environment<'a> {
    parameters: &'a [Box<str>],
    arguments: &'a [FormId],
    caller: usize,
    depth: u32,
}

#[derive(PartialEq, Eq, Hash)]
enum Variable<'a> {
    Named(&'a str),
    Anonymous(FormId),
    Tag(u32),
}

enum Task {
    Form(FormId, usize),
    Emit(Step, Span),
    BeginDisjunct(Span),
    /// Fills in the length of the innermost open disjunct or disjunction.
    End,
}

pub struct Resolver<'a> {
    signature: &'a Signature,
    syntax: &'a Syntax,
    macros: &'a Macros,
    strings: &'a mut Strings,
    environments: Vec<Environment<'a>>,
    variables: FxHashMap<(usize, Variable<'a>), u32>,
    /// For each variable, the tag's first use if it is a tag that no term has defined yet.
    undefined: Vec<Option<(u32, Span)>>,
    tasks: Vec<Task>,
    open: Vec<usize>,
    description: Description,
    problems: Vec<Problem>,
}

impl<'a> Resolver<'a> {
    pub fn new(signature: &'a Signature, syntax: &'a Syntax, macros: &'a Macros, strings: &'a mut Strings) -> Self {
        Resolver {
            signature,
            syntax,
            macros,
            strings,
            environments: vec![Environment { parameters: &[], arguments: &[], caller: 0, depth: 0 }],
            variables: FxHashMap::default(),
            undefined: Vec::new(),
            tasks: Vec::new(),
            open: Vec::new(),
            description: Description::default(),
            problems: Vec::new(),
        }
    }

    pub fn resolve(mut self, form: FormId) -> Result<Description, Vec<Problem>> {
        let span = self.syntax.span(form);
        self.emit(Step::Variables(0), span);
        self.tasks.push(Task::Form(form, 0));
        let mut work = 0;
        while let Some(task) = self.tasks.pop() {
            work += 1;
            if work > MAX_DESCRIPTION_STEPS {
                let message = format!("this description is past the limit of {MAX_DESCRIPTION_STEPS} steps");
                return Err(vec![Problem::new(span, message).costly()]);
            }
            match task {
                Task::Form(form, environment) => {
                    // Tasks are pushed in the order in which they run, and then turned round.
                    let first = self.tasks.len();
                    if let Err(problem) = self.expand(form, environment) {
                        self.tasks.truncate(first);
                        self.problems.push(problem);
                    }
                    self.tasks[first..].reverse();
                }
                Task::Emit(step, span) => self.emit(step, span),
                Task::BeginDisjunct(span) => self.begin(Step::Disjunct(0), span),
                Task::End => self.end(),
            }
            if self.problems.len() >= MAX_PROBLEMS {
                break;
            }
        }
        if self.problems.is_empty() {
            self.problems.extend(self.undefined.iter().flatten().map(|&(number, span)| {
                Problem::new(span, format!("undefined tag [{number}]"))
                    .help(format!("put it on a term once, as in `[{number}]bot`"))
            }));
        }
        self.description.steps[0] = Step::Variables(self.undefined.len() as u32);
        if self.problems.is_empty() { Ok(self.description) } else { Err(self.problems) }
    }

    fn emit(&mut self, step: Step, span: Span) {
        if step != Step::Type(BOT) {
            self.description.steps.push(step);
            self.description.spans.push(span);
        }
    }

    fn begin(&mut self, step: Step, span: Span) {
        self.open.push(self.description.steps.len());
        self.emit(step, span);
    }

    fn end(&mut self) {
        let start = self.open.pop().expect("each End follows a beginning");
        let length = (self.description.steps.len() - start - 1) as u32;
        if let Step::Or(slot) | Step::Disjunct(slot) = &mut self.description.steps[start] {
            *slot = length;
        }
    }

    fn expand(&mut self, id: FormId, environment: usize) -> Result<(), Problem> {
        let span = self.syntax.span(id);
        match self.syntax.form(id) {
            Form::Type(name) => self.emit(Step::Type(self.ty(name, span)?), span),
            Form::Text(text) => {
                if self.signature.string_type().is_none() {
                    return Err(Problem::new(span, "a string needs a type `string` without features to be below"));
                }
                let ty = self.strings.intern(self.signature, text);
                self.emit(Step::Type(ty), span);
            }
            Form::Variable(name) if &**name == "_" => _ = self.variable(environment, Variable::Anonymous(id), span),
            Form::Variable(name) => {
                let Environment { parameters, arguments, caller, .. } = self.environments[environment];
                match parameters.iter().position(|parameter| parameter == name) {
                    Some(index) => self.tasks.push(Task::Form(arguments[index], caller)),
                    None => _ = self.variable(environment, Variable::Named(name), span),
                }
            }
            &Form::Tag(number, term) => {
                let index = self.variable(environment, Variable::Tag(number), span);
                if let Some(term) = term {
                    self.undefined[index] = None;
                    self.tasks.push(Task::Form(term, environment));
                }
            }
            Form::Term(name, arguments) => self.term(name, arguments, environment, span)?,
            Form::Feature(name, value) => {
                self.inside(Step::Enter(self.feature(name, span)?), *value, environment, span)
            }
            Form::And(conjuncts) => {
                // A feature that several types introduce waits for the conjuncts that can settle its type.
                for late in [false, true] {
                    for &conjunct in conjuncts {
                        if self.is_ambiguous(conjunct) == late {
                            self.tasks.push(Task::Form(conjunct, environment));
                        }
                    }
                }
            }
            Form::Or(disjuncts) => {
                self.begin(Step::Or(0), span);
                for &form in disjuncts {
                    self.tasks.extend([Task::BeginDisjunct(span), Task::Form(form, environment), Task::End]);
                }
                self.tasks.push(Task::End);
            }
            Form::List(elements, tail) => self.list(elements, *tail, environment, span)?,
            Form::Call(name, arguments) => self.call(name, arguments, environment, span)?,
            Form::Roots(roots) if roots.len() > MAX_WIDTH as usize => {
                return Err(Problem::new(span, format!("this is past the limit of {MAX_WIDTH} terms")));
            }
            Form::Roots(roots) => {
                (0..).zip(roots).for_each(|(index, &root)| self.inside(Step::Root(index), root, environment, span));
            }
            &Form::Scope(form) => {
                self.environments.push(Environment { parameters: &[], arguments: &[], caller: 0, depth: 0 });
                self.tasks.push(Task::Form(form, self.environments.len() - 1));
            }
        }
        Ok(())
    }

    fn inside(&mut self, step: Step, value: FormId, environment: usize, span: Span) {
        self.tasks.extend([Task::Emit(step, span), Task::Form(value, environment), Task::Emit(Step::Leave, span)]);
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

    fn variable(&mut self, environment: usize, variable: Variable<'a>, span: Span) -> usize {
        let undefined = if let Variable::Tag(number) = variable { Some((number, span)) } else { None };
        let index = *self.variables.entry((environment, variable)).or_insert_with(|| {
            self.undefined.push(undefined);
            self.undefined.len() as u32 - 1
        });
        self.emit(Step::Variable(index), span);
        index as usize
    }

    fn term(&mut self, name: &str, arguments: &[FormId], environment: usize, span: Span) -> Result<(), Problem> {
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
        self.emit(Step::Type(ty), span);
        for (feature, &argument) in features.zip(arguments) {
            if !matches!(self.syntax.form(argument), Form::Type(name) if &**name == self.signature.types.get(BOT)) {
                self.inside(Step::Enter(feature), argument, environment, span);
            }
        }
        Ok(())
    }

    fn list(
        &mut self,
        elements: &[FormId],
        tail: Option<FormId>,
        environment: usize,
        span: Span,
    ) -> Result<(), Problem> {
        let missing = |problem: Problem| {
            problem.help("list notation needs `list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].`")
        };
        for &element in elements {
            self.inside(Step::Enter(self.feature("hd", span).map_err(missing)?), element, environment, span);
            self.tasks.push(Task::Emit(Step::Enter(self.feature("tl", span).map_err(missing)?), span));
        }
        self.tasks.push(match tail {
            Some(tail) => Task::Form(tail, environment),
            None => Task::Emit(Step::Type(self.ty("e_list", span).map_err(missing)?), span),
        });
        self.tasks.extend(elements.iter().map(|_| Task::Emit(Step::Leave, span)));
        Ok(())
    }

    fn call(&mut self, name: &str, arguments: &'a [FormId], caller: usize, span: Span) -> Result<(), Problem> {
        let Some(definitions) = self.macros.get(name) else {
            return Err(Problem::unknown(span, "macro", name, self.macros.keys().map(|name| &**name)));
        };
        let Some(definition) = definitions.iter().find(|other| other.parameters.len() == arguments.len()) else {
            let Macro { parameters, .. } = &definitions[0];
            let message = format!("`{name}` takes {} argument(s), but has {} here", parameters.len(), arguments.len());
            return Err(
                Problem::new(span, message).help(format!("it is defined as `{name}({})`", parameters.join(", ")))
            );
        };
        let depth = self.environments[caller].depth + 1;
        if depth > MAX_MACRO_DEPTH {
            return Err(Problem::new(span, format!("macro calls are past the limit of {MAX_MACRO_DEPTH} levels"))
                .help(format!("`{name}` may be calling itself; use a type constraint for recursion")));
        }
        self.environments.push(Environment { parameters: &definition.parameters, arguments, caller, depth });
        self.tasks.push(Task::Form(definition.body, self.environments.len() - 1));
        Ok(())
    }
}
