//! Macros, and the matching of a call against a definition's parameters, which may be patterns as in Prolog.

use rustc_hash::FxHashMap;

use super::{Form, FormId, Problem, Span, Syntax};

#[derive(Clone, Debug)]
pub struct Macro {
    pub parameters: Vec<FormId>,
    pub body: FormId,
    /// It is TRALE's `:=`, where all uses of an argument are one node.
    pub shares_arguments: bool,
    pub span: Span,
}

impl Macro {
    /// Whether some call may not match it: a parameter is no variable, or is named twice.
    pub fn has_patterns(&self, syntax: &Syntax) -> bool {
        let mut names = rustc_hash::FxHashSet::default();
        !self.parameters.iter().all(|&parameter| match syntax.form(parameter) {
            Form::Variable(name) => &**name == "_" || names.insert(name),
            _ => false,
        })
    }
}

/// Macros by name. One name may have several definitions.
pub type Macros = FxHashMap<Box<str>, Vec<Macro>>;

/// A position in [`Scopes`].
pub(super) type ScopeId = u32;

/// A form, and the scope of its variables.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Closure {
    pub form: FormId,
    pub scope: ScopeId,
    /// For a list, how many of its elements are left out.
    pub skipped: u32,
}

impl Closure {
    pub fn new(form: FormId, scope: ScopeId) -> Closure {
        Closure { form, scope, skipped: 0 }
    }

    pub fn part(self, form: FormId) -> Closure {
        Closure::new(form, self.scope)
    }

    /// The first element and the rest, if this is a list that has elements.
    pub fn split(self, syntax: &Syntax) -> Option<[Closure; 2]> {
        let Form::List(elements, tail) = syntax.form(self.form) else { return None };
        let first = self.part(*elements.get(self.skipped as usize)?);
        let tail = tail.filter(|_| self.skipped as usize + 1 == elements.len());
        Some([first, tail.map_or(Closure { skipped: self.skipped + 1, ..self }, |tail| self.part(tail))])
    }
}

/// The macro call, or the whole statement, that variables belong to.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub bindings: Vec<(&'a str, Closure)>,
    pub shares_arguments: bool,
    /// How many macro calls it is inside.
    pub depth: u32,
}

pub(super) struct Scopes<'a> {
    syntax: &'a Syntax,
    pub all: Vec<Scope<'a>>,
}

impl<'a> Scopes<'a> {
    pub fn new(syntax: &'a Syntax) -> Self {
        Scopes { syntax, all: vec![Scope::default()] }
    }

    pub fn add(&mut self, scope: Scope<'a>) -> ScopeId {
        self.all.push(scope);
        self.all.len() as ScopeId - 1
    }

    /// The argument that a parameter stands for.
    pub fn argument(&self, scope: ScopeId, name: &str) -> Option<Closure> {
        self.all[scope as usize].bindings.iter().find(|(known, _)| *known == name).map(|&(_, argument)| argument)
    }

    fn follow(&self, mut closure: Closure) -> Closure {
        while let Form::Variable(name) = self.syntax.form(closure.form)
            && let Some(argument) = self.argument(closure.scope, name)
        {
            closure = argument;
        }
        closure
    }

    /// Binds the parameters of a call's scope, if the call matches. Returns each variable of the caller that has met a
    /// pattern, with that pattern.
    pub fn bind(&mut self, callee: ScopeId, mut pairs: Vec<[Closure; 2]>) -> Option<Vec<[Closure; 2]>> {
        let syntax = self.syntax;
        let mut equations = Vec::new();
        pairs.reverse();
        while let Some([pattern, argument]) = pairs.pop() {
            if let Form::Variable(name) = syntax.form(pattern.form)
                && pattern.scope == callee
                && self.argument(callee, name).is_none()
            {
                let binding = (&**name != "_").then_some((&**name, argument));
                self.all[callee as usize].bindings.extend(binding);
                continue;
            }
            let [pattern, argument] = [pattern, argument].map(|closure| self.follow(closure));
            let parts = |ours: &[FormId], theirs: &[FormId]| {
                let pairs = ours.iter().zip(theirs).map(|(&our, &their)| [pattern.part(our), argument.part(their)]);
                (ours.len() == theirs.len()).then(|| Vec::from_iter(pairs))
            };
            let inner = match (syntax.form(pattern.form), syntax.form(argument.form)) {
                _ if pattern == argument => continue,
                (_, Form::Variable(_)) | (Form::Variable(_), _) => {
                    let is_variable = matches!(syntax.form(argument.form), Form::Variable(_));
                    equations.push(if is_variable { [argument, pattern] } else { [pattern, argument] });
                    continue;
                }
                (Form::Type(a), Form::Type(b)) | (Form::Text(a), Form::Text(b)) if a == b => continue,
                (Form::List(..), Form::List(..)) => match (pattern.split(syntax), argument.split(syntax)) {
                    (Some(ours), Some(theirs)) => vec![[ours[0], theirs[0]], [ours[1], theirs[1]]],
                    (None, None) => continue,
                    _ => return None,
                },
                (Form::Term(f, a), Form::Term(g, b)) | (Form::Call(f, a), Form::Call(g, b)) if f == g => parts(a, b)?,
                (Form::Feature(f, a), Form::Feature(g, b)) if f == g => parts(&[*a], &[*b])?,
                (Form::And(a), Form::And(b)) | (Form::Or(a), Form::Or(b)) => parts(a, b)?,
                (Form::Atom(a), Form::Atom(b)) | (Form::Unequal(a), Form::Unequal(b)) => parts(&[*a], &[*b])?,
                _ => return None,
            };
            pairs.extend(inner.into_iter().rev());
        }
        Some(equations)
    }
}

pub(super) fn no_definition_fits(
    syntax: &Syntax,
    name: &str,
    definitions: &[Macro],
    arguments: usize,
    span: Span,
) -> Problem {
    if definitions.iter().any(|definition| definition.parameters.len() == arguments) {
        return Problem::new(span, format!("these arguments match no definition of the macro `{name}`"));
    }
    let Macro { parameters, .. } = &definitions[0];
    let shown = |&parameter: &FormId| if let Form::Variable(name) = syntax.form(parameter) { name } else { "_" };
    let message = format!("`{name}` takes {} argument(s), but has {arguments} here", parameters.len());
    Problem::new(span, message)
        .help(format!("it is defined as `{name}({})`", Vec::from_iter(parameters.iter().map(shown)).join(", ")))
}
