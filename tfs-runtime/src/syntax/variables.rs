//! Numbers the variables and tags of one statement, in the order in which they are met.

use rustc_hash::{FxHashMap, FxHashSet};

use super::macros::{Closure, ScopeId};
use super::{FormId, Problem, Span};

#[derive(PartialEq, Eq, Hash)]
enum Variable<'a> {
    Named(&'a str),
    Anonymous(FormId),
    Tag(u32),
}

#[derive(Default)]
pub(super) struct Variables<'a> {
    numbers: FxHashMap<(ScopeId, Variable<'a>), u32>,
    /// For each variable, the tag's first use if it is a tag that no term has defined yet.
    undefined: Vec<Option<(u32, Span)>>,
    /// Those that have stood in a Prolog term.
    pub in_atoms: FxHashSet<u32>,
    /// The variable of each shared argument that has been described, and the innermost disjunct that it was in.
    described: FxHashSet<(u32, Option<usize>)>,
}

impl<'a> Variables<'a> {
    pub fn count(&self) -> u32 {
        self.undefined.len() as u32
    }

    pub fn fresh(&mut self) -> u32 {
        self.undefined.push(None);
        self.count() - 1
    }

    fn number(&mut self, scope: ScopeId, variable: Variable<'a>, undefined: Option<(u32, Span)>) -> u32 {
        *self.numbers.entry((scope, variable)).or_insert_with(|| {
            self.undefined.push(undefined);
            self.undefined.len() as u32 - 1
        })
    }

    /// The variable that has a name at some place.
    pub fn named(&mut self, name: &'a str, Closure { form, scope, .. }: Closure) -> u32 {
        self.number(scope, if name == "_" { Variable::Anonymous(form) } else { Variable::Named(name) }, None)
    }

    pub fn tag(&mut self, tag: u32, scope: ScopeId, span: Span, has_term: bool) -> u32 {
        let number = self.number(scope, Variable::Tag(tag), Some((tag, span)));
        if has_term {
            self.undefined[number as usize] = None;
        }
        number
    }

    /// Whether a shared argument has yet to be described inside the `open` disjuncts. From now on it has been.
    pub fn describe_once(&mut self, variable: u32, open: &[usize]) -> bool {
        let mut places = open.iter().copied().map(Some).chain([None]);
        !places.any(|place| self.described.contains(&(variable, place)))
            && self.described.insert((variable, open.last().copied()))
    }

    pub fn undefined_tags(&self) -> impl Iterator<Item = Problem> {
        self.undefined.iter().flatten().map(|&(tag, span)| {
            Problem::new(span, format!("undefined tag [{tag}]"))
                .help(format!("put it on a term once, as in `[{tag}]bot`"))
        })
    }
}
