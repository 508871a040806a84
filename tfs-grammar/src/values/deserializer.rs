//! Reads a term as a Rust value.

use std::collections::HashSet;

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Visitor};
use tfs_runtime::internal::{Lists, TUPLE, View};
use tfs_runtime::{Grammar, Node, Term};

use super::{TRUTH, ValueError, find, position};

/// Levels of a value, since serde reads by recursion. A list is one level.
const MAX_DEPTH: usize = 128;
/// Nodes of a value, in which each shared node is a copy.
const MAX_NODES: usize = 10_000_000;

/// Reads a term as your own type.
///
/// A struct's fields are features, an enum's variant is the node's type or the nearest one above it, and a `Vec` is a
/// list. Names match without regard to case, `_` and `-`. Numbers are read from strings. An `Option` is `None` where the
/// feature is absent or its value is still open.
///
/// # Errors
/// With the path of the first part that does not fit, is a disjunction, or is cyclic.
pub fn from_term<'t, T: Deserialize<'t>, G: Grammar>(term: &'t Term<G>) -> Result<T, ValueError> {
    from_node(term.root())
}

/// [`from_term`] for a part of a term.
///
/// # Errors
/// As for [`from_term`].
pub fn from_node<'t, T: Deserialize<'t>, G: Grammar>(node: Node<'t, G>) -> Result<T, ValueError> {
    T::deserialize(Reader { view: node.view(), depth: 0, nodes: &0.into() })
}

#[derive(Clone, Copy)]
struct Reader<'a, 't> {
    view: View<'t>,
    depth: usize,
    /// How many have been read.
    nodes: &'a std::cell::Cell<usize>,
}

impl<'a, 't> Reader<'a, 't> {
    fn below(self, view: View<'t>) -> Result<Self, ValueError> {
        self.nodes.set(self.nodes.get() + 1);
        if self.depth == MAX_DEPTH || self.nodes.get() > MAX_NODES {
            let message = format!("the value is cyclic, or past the limit of {MAX_DEPTH} levels or {MAX_NODES} nodes");
            return Err(ValueError::new(message));
        }
        Ok(Reader { view, depth: self.depth + 1, ..self })
    }

    fn expected(self, what: impl std::fmt::Display) -> ValueError {
        if self.view.cell().is_or() {
            return ValueError::new(format!("expected {what}, found a disjunction; `Term::alternatives` resolves it"));
        }
        ValueError::new(format!("expected {what}, found `{}`", self.view.spelling(self.view.cell().ty())))
    }

    /// The text of a string, or the name of a type that has no features and is not open.
    fn text(self, what: &str) -> Result<&'t str, ValueError> {
        let is_name = self.view.cell().width() == 0 && !self.is_open();
        is_name.then(|| self.view.name()).ok_or_else(|| self.expected(what))
    }

    /// Whether the node has no features, and could still become something more specific.
    fn is_open(self) -> bool {
        let (signature, ty) = (self.view.signature, self.view.cell().ty());
        let has_subtypes = || (ty + 1..signature.type_count()).any(|other| signature.subsumes(ty, other));
        self.view.cell().width() == 0 && (signature.string_type() == Some(ty) || has_subtypes())
    }

    /// The elements of a list that ends, or the roots of a multi-rooted term.
    fn elements(self) -> Result<Vec<View<'t>>, ValueError> {
        if self.view.cell().ty() == TUPLE {
            return Ok(self.view.parts().collect());
        }
        let Lists { head, tail, empty } = Lists::of(self.view.signature).ok_or_else(|| self.expected("a list"))?;
        let mut elements = Vec::new();
        let mut seen = HashSet::new();
        let mut list = self.view;
        while let Some((first, rest)) = list.get(head).zip(list.get(tail)) {
            if !seen.insert(list.addr) {
                return Err(ValueError::new("the list is cyclic"));
            }
            elements.push(first);
            list = rest;
        }
        if list.signature.subsumes(empty, list.cell().ty()) {
            return Ok(elements);
        }
        Err(Reader { view: list, ..self }.expected(if elements.is_empty() { "a list" } else { "the end of the list" }))
    }

    /// In the order of their definition.
    fn features(self) -> Result<Vec<(&'t str, View<'t>)>, ValueError> {
        if self.view.cell().is_or() {
            return Err(self.expected("features"));
        }
        let signature = self.view.signature;
        let mut arcs: Vec<_> = self.view.arcs().collect();
        arcs.sort_by_key(|&(feature, _)| signature.feature_ranks.get(feature));
        Ok(arcs.into_iter().map(|(feature, value)| (signature.features.get(feature), value)).collect())
    }

    fn sequence<V: Visitor<'t>>(self, views: Vec<View<'t>>, visitor: V) -> Result<V::Value, ValueError> {
        let mut elements = Elements { parent: self, rest: views.into_iter().enumerate() };
        let value = visitor.visit_seq(&mut elements)?;
        match elements.rest.len() {
            0 => Ok(value),
            more => Err(ValueError::new(format!("there are {more} more elements than expected"))),
        }
    }

    fn map<V: Visitor<'t>>(self, fields: Vec<(&'t str, View<'t>)>, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_map(Fields { parent: self, rest: fields.into_iter().peekable() })
    }

    /// The variant that is named for the node's type, or else for the most specific type above it.
    fn variant(self, variants: &'static [&'static str]) -> Option<&'static str> {
        if self.view.cell().is_or() {
            return None;
        }
        if let Some(own) = position(self.view.name(), variants.iter().copied()) {
            return Some(variants[own]);
        }
        let signature = self.view.signature;
        let typed = variants.iter().filter_map(|&variant| Some((find(&signature.types, variant)?, variant)));
        // A type is numbered after all its supertypes.
        typed.filter(|&(ty, _)| signature.subsumes(ty, self.view.cell().ty())).max().map(|(_, variant)| variant)
    }
}

macro_rules! parsed {
    ($($method:ident $visit:ident $ty:ident),*) => {$(
        fn $method<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
            const WHAT: &str = concat!("a value of `", stringify!($ty), "`");
            visitor.$visit(self.text(WHAT)?.parse::<$ty>().map_err(|_| self.expected(WHAT))?)
        }
    )*};
}

impl<'t> de::Deserializer<'t> for Reader<'_, 't> {
    type Error = ValueError;

    parsed! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128, deserialize_u8 visit_u8 u8,
        deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32, deserialize_u64 visit_u64 u64,
        deserialize_u128 visit_u128 u128, deserialize_f32 visit_f32 f32, deserialize_f64 visit_f64 f64,
        deserialize_char visit_char char
    }

    serde::forward_to_deserialize_any! { <W: Visitor<'t>> bytes byte_buf identifier }

    fn deserialize_any<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        match self.elements() {
            Ok(elements) => self.sequence(elements, visitor),
            Err(_) if self.view.cell().width() == 0 => visitor.visit_borrowed_str(self.view.name()),
            Err(_) => self.deserialize_map(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        let text = self.text("a truth value")?;
        let truth = TRUTH.iter().find(|(_, names)| names.contains(&text));
        visitor.visit_bool(truth.ok_or_else(|| self.expected("a truth value"))?.0)
    }

    fn deserialize_str<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_borrowed_str(self.text("a string")?)
    }

    fn deserialize_string<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        if self.is_open() { visitor.visit_none() } else { visitor.visit_some(self.below(self.view)?) }
    }

    fn deserialize_unit<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_unit()
    }

    fn deserialize_ignored_any<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'t>>(self, _: &str, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'t>>(self, _: &str, visitor: V) -> Result<V::Value, ValueError> {
        visitor.visit_newtype_struct(self.below(self.view)?)
    }

    fn deserialize_seq<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        self.sequence(self.elements()?, visitor)
    }

    fn deserialize_tuple<V: Visitor<'t>>(self, _: usize, visitor: V) -> Result<V::Value, ValueError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'t>>(self, _: &str, _: usize, visitor: V) -> Result<V::Value, ValueError> {
        self.sequence(self.features()?.into_iter().map(|(_, value)| value).collect(), visitor)
    }

    fn deserialize_map<V: Visitor<'t>>(self, visitor: V) -> Result<V::Value, ValueError> {
        self.map(self.features()?, visitor)
    }

    fn deserialize_struct<V: Visitor<'t>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        let field = |name| position(name, fields.iter().copied()).map_or(name, |field| fields[field]);
        self.map(self.features()?.into_iter().map(|(name, value)| (field(name), value)).collect(), visitor)
    }

    fn deserialize_enum<V: Visitor<'t>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        let variant = self.variant(variants).ok_or_else(|| self.expected(format!("`{}`", variants.join("` or `"))))?;
        visitor.visit_enum(Variant(variant, self))
    }
}

struct Variant<'a, 't>(&'static str, Reader<'a, 't>);

impl<'a, 't> de::EnumAccess<'t> for Variant<'a, 't> {
    type Error = ValueError;
    type Variant = Reader<'a, 't>;

    fn variant_seed<S: DeserializeSeed<'t>>(self, seed: S) -> Result<(S::Value, Self::Variant), ValueError> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<ValueError>::new(self.0))?, self.1))
    }
}

impl<'t> de::VariantAccess<'t> for Reader<'_, 't> {
    type Error = ValueError;

    fn unit_variant(self) -> Result<(), ValueError> {
        Ok(())
    }

    /// It holds the value of the type's only feature, or else the node itself.
    fn newtype_variant_seed<S: DeserializeSeed<'t>>(self, seed: S) -> Result<S::Value, ValueError> {
        match self.features()?[..] {
            [(name, value)] => seed.deserialize(self.below(value)?).map_err(|error| error.below(name)),
            _ => seed.deserialize(self.below(self.view)?),
        }
    }

    fn tuple_variant<V: Visitor<'t>>(self, length: usize, visitor: V) -> Result<V::Value, ValueError> {
        de::Deserializer::deserialize_tuple_struct(self, "", length, visitor)
    }

    fn struct_variant<V: Visitor<'t>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ValueError> {
        de::Deserializer::deserialize_struct(self, "", fields, visitor)
    }
}

struct Elements<'a, 't> {
    parent: Reader<'a, 't>,
    rest: std::iter::Enumerate<std::vec::IntoIter<View<'t>>>,
}

impl<'t> de::SeqAccess<'t> for Elements<'_, 't> {
    type Error = ValueError;

    fn next_element_seed<S: DeserializeSeed<'t>>(&mut self, seed: S) -> Result<Option<S::Value>, ValueError> {
        let Some((position, element)) = self.rest.next() else { return Ok(None) };
        seed.deserialize(self.parent.below(element)?).map(Some).map_err(|error| error.below(position))
    }
}

struct Fields<'a, 't> {
    parent: Reader<'a, 't>,
    rest: std::iter::Peekable<std::vec::IntoIter<(&'t str, View<'t>)>>,
}

impl<'t> de::MapAccess<'t> for Fields<'_, 't> {
    type Error = ValueError;

    fn next_key_seed<S: DeserializeSeed<'t>>(&mut self, seed: S) -> Result<Option<S::Value>, ValueError> {
        self.rest.peek().map(|&(name, _)| seed.deserialize(BorrowedStrDeserializer::new(name))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'t>>(&mut self, seed: S) -> Result<S::Value, ValueError> {
        let (name, value) = self.rest.next().ok_or_else(|| ValueError::new("a value was asked for before its key"))?;
        seed.deserialize(self.parent.below(value)?).map_err(|error| error.below(name))
    }
}
