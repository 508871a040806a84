//! Descriptions as Rust values.

use std::collections::VecDeque;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use crate::engine::Step;
use crate::grammar::{Grammar, Name};
use crate::limit::MAX_WIDTH;
use crate::lists::Lists;
use crate::signature::Signature;
use crate::strings::Strings;

#[derive(Clone, Debug)]
enum Part {
    Step(Step),
    Tag(u32),
    Text(Box<str>),
    /// A step into a list, whose types and features only the signature knows.
    List(fn(Lists) -> Step),
}

/// A description of a structure, for [`Machine::build`](super::Machine::build).
///
/// A generated `Type` converts into one, and so do text and numbers, as strings, and a `Vec` or an array, as a list.
/// What is not said is as general as the grammar allows.
#[derive(Clone, Debug)]
#[must_use]
pub struct Desc<G> {
    /// One part for each step, in a flat queue so that a deep description is neither slow to make nor to drop.
    parts: VecDeque<Part>,
    grammar: PhantomData<G>,
}

impl<G: Grammar> Desc<G> {
    fn of(parts: impl IntoIterator<Item = Part>) -> Self {
        Desc { parts: parts.into_iter().collect(), grammar: PhantomData }
    }

    /// Any structure of a type.
    pub fn new(ty: G::Type) -> Self {
        Desc::of([Part::Step(Step::Type(ty.index()))])
    }

    /// Any structure at all.
    pub fn any() -> Self {
        Desc::of([])
    }

    /// The node that all uses of this number in one query share, as `[n]` is in a text.
    pub fn tag(number: u32) -> Self {
        Desc::of([Part::Tag(number)])
    }

    /// A list of these elements and no more. The grammar must have `hd`, `tl` and `e_list`, or DELPH-IN's lists.
    pub fn list(elements: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let mut parts = Vec::new();
        let mut length = 0;
        for element in elements {
            parts.push(Part::List(|lists| Step::Enter(lists.head)));
            parts.extend(element.into().parts);
            parts.extend([Part::Step(Step::Leave), Part::List(|lists| Step::Enter(lists.tail))]);
            length += 1;
        }
        parts.push(Part::List(|lists| Step::Type(lists.empty)));
        parts.extend(std::iter::repeat_n(Part::Step(Step::Leave), length));
        Desc::of(parts)
    }

    /// This, with a feature whose value satisfies `value`.
    pub fn with(self, feature: G::Feature, value: impl Into<Self>) -> Self {
        self.and(value.into().inside(Step::Enter(feature.index())))
    }

    /// This, with a path whose value satisfies `value`.
    pub fn at(self, path: impl IntoIterator<Item = G::Feature>, value: impl Into<Self>) -> Self {
        let path: Vec<_> = path.into_iter().collect();
        self.and(path.iter().rev().fold(value.into(), |value, feature| value.inside(Step::Enter(feature.index()))))
    }

    /// Both this and the other.
    pub fn and(mut self, other: impl Into<Self>) -> Self {
        let mut other = other.into();
        if self.parts.len() >= other.parts.len() {
            self.parts.append(&mut other.parts);
            return self;
        }
        self.parts.into_iter().rev().for_each(|part| other.parts.push_front(part));
        other
    }

    /// This or the other.
    pub fn or(self, other: impl Into<Self>) -> Self {
        self.disjuncts().and(other.into().disjuncts()).headed(Step::Or)
    }

    /// As the disjuncts of a larger disjunction, which keeps a chain of `or` calls flat.
    fn disjuncts(mut self) -> Self {
        match self.parts.front() {
            Some(&Part::Step(Step::Or(length))) if length as usize + 1 == self.parts.len() => {
                self.parts.pop_front();
                self
            }
            _ => self.headed(Step::Disjunct),
        }
    }

    fn headed(mut self, step: fn(u32) -> Step) -> Self {
        self.parts.push_front(Part::Step(step(self.parts.len() as u32)));
        self
    }

    fn inside(mut self, step: Step) -> Self {
        self.parts.push_front(Part::Step(step));
        self.parts.push_back(Part::Step(Step::Leave));
        self
    }

    pub(super) fn roots(mut roots: Vec<Self>) -> Result<(Self, u32), String> {
        match roots.len() {
            1 => Ok((roots.remove(0), 1)),
            count if count == 0 || count > MAX_WIDTH as usize => {
                Err(format!("a structure has between 1 and {MAX_WIDTH} roots, not {count}"))
            }
            count => {
                let roots = (0..).zip(roots).map(|(index, root)| root.inside(Step::Root(index)));
                Ok((roots.fold(Desc::any(), Desc::and), count as u32))
            }
        }
    }

    #[doc(hidden)]
    pub fn steps(self, signature: &Signature, strings: &mut Strings) -> Result<Vec<Step>, String> {
        let mut tags = FxHashMap::default();
        let mut steps = vec![Step::Variables(0)];
        for part in self.parts {
            let next_tag = tags.len() as u32;
            steps.push(match part {
                Part::Step(step) => step,
                Part::Tag(number) => Step::Variable(*tags.entry(number).or_insert(next_tag)),
                Part::List(step) => step(Lists::of(signature).ok_or("a list needs `hd`, `tl` and `e_list`")?),
                Part::Text(_) if signature.string_type().is_none() => {
                    return Err("a string needs a type `string` without features to be below".to_owned());
                }
                Part::Text(text) => Step::Type(strings.intern(signature, &crate::syntax::composed(&text))),
            });
        }
        steps[0] = Step::Variables(tags.len() as u32);
        Ok(steps)
    }
}

impl<G: Grammar> From<&str> for Desc<G> {
    fn from(text: &str) -> Self {
        Desc::of([Part::Text(text.into())])
    }
}

macro_rules! from_text {
    ($($ty:ty),*) => {$(
        impl<G: Grammar> From<$ty> for Desc<G> {
            fn from(value: $ty) -> Self {
                Desc::of([Part::Text(value.to_string().into())])
            }
        }
    )*};
}
from_text!(String, &String, char, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64);

impl<G: Grammar, T: Into<Desc<G>>> From<Vec<T>> for Desc<G> {
    fn from(elements: Vec<T>) -> Self {
        Desc::list(elements)
    }
}

impl<G: Grammar, T: Into<Desc<G>>, const N: usize> From<[T; N]> for Desc<G> {
    fn from(elements: [T; N]) -> Self {
        Desc::list(elements)
    }
}

impl<G: Grammar> Default for Desc<G> {
    fn default() -> Self {
        Desc::any()
    }
}
