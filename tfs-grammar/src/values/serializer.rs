//! Writes a Rust value as a description.

use serde::ser::{self, Serialize};
use tfs_runtime::internal::{FeatureId, Signature, TUPLE, TypeId, nearest};
use tfs_runtime::{Desc, Grammar, Name};

use super::{TRUTH, ValueError, find};

/// Describes one of your own values, for [`Machine::build`](crate::Machine::build). It is the reverse of
/// [`from_term`](crate::from_term). A struct also has the type that is named like it, if there is one.
///
/// # Errors
/// If the grammar has no type for a variant or no feature for a field.
pub fn to_desc<G: Grammar, T: Serialize + ?Sized>(grammar: &G, value: &T) -> Result<Desc<G>, ValueError> {
    value.serialize(Writer(grammar))
}

struct Writer<'g, G>(&'g G);

type Written<G> = Result<Desc<G>, ValueError>;

fn unknown(what: &str, name: &str, names: &tfs_runtime::internal::Names) -> ValueError {
    let hint = nearest(name, names.iter()).first().map(|near| format!("; did you mean `{near}`?"));
    ValueError::new(format!("the grammar has no {what} for `{name}`{}", hint.unwrap_or_default()))
}

impl<'g, G: Grammar> Writer<'g, G> {
    fn ty(&self, name: &str) -> Result<TypeId, ValueError> {
        let types = &self.0.signature().types;
        find(types, name).filter(|&ty| ty != TUPLE).ok_or_else(|| unknown("type", name, types))
    }

    fn node(&self, ty: Option<TypeId>) -> NodeWriter<'g, G> {
        let signature = self.0.signature();
        let mut positional = Vec::from_iter(ty.into_iter().flat_map(|ty| signature.features_of(ty)));
        positional.sort_by_key(|&feature| std::cmp::Reverse(signature.feature_ranks.get(feature)));
        let desc = ty.map_or_else(Desc::any, |ty| Desc::new(G::Type::from_index(ty)));
        NodeWriter { grammar: self.0, desc, positional }
    }
}

macro_rules! as_text {
    ($($method:ident $ty:ty),*) => {$(
        fn $method(self, value: $ty) -> Written<G> {
            Ok(value.into())
        }
    )*};
}

impl<'g, G: Grammar> ser::Serializer for Writer<'g, G> {
    type Ok = Desc<G>;
    type Error = ValueError;
    type SerializeSeq = ListWriter<'g, G>;
    type SerializeTuple = ListWriter<'g, G>;
    type SerializeTupleStruct = NodeWriter<'g, G>;
    type SerializeTupleVariant = NodeWriter<'g, G>;
    type SerializeMap = NodeWriter<'g, G>;
    type SerializeStruct = NodeWriter<'g, G>;
    type SerializeStructVariant = NodeWriter<'g, G>;

    as_text! {
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128, serialize_u8 u8,
        serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128, serialize_f32 f32,
        serialize_f64 f64, serialize_char char, serialize_str &str
    }

    fn serialize_bool(self, value: bool) -> Written<G> {
        let mut names = TRUTH.iter().filter(|(truth, _)| *truth == value).flat_map(|(_, names)| names);
        let ty = names.find_map(|name| self.0.signature().types.find(name));
        Ok(ty.map_or_else(|| value.to_string().into(), |ty| self.node(Some(ty)).desc))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Written<G> {
        Ok(Desc::list(bytes.iter().copied()))
    }

    fn serialize_none(self) -> Written<G> {
        Ok(Desc::any())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Written<G> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Written<G> {
        Ok(Desc::any())
    }

    fn serialize_unit_struct(self, name: &str) -> Written<G> {
        Ok(self.node(self.ty(name).ok()).desc)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Written<G> {
        Ok(self.node(Some(self.ty(variant)?)).desc)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Written<G> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(self, _: &str, _: u32, variant: &str, value: &T) -> Written<G> {
        let mut node = self.node(Some(self.ty(variant)?));
        if node.positional.len() != 1 {
            return Ok(node.desc.and(value.serialize(self)?));
        }
        node.add_next(value)?;
        Ok(node.desc)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<ListWriter<'g, G>, ValueError> {
        Ok(ListWriter { grammar: self.0, elements: Vec::new() })
    }

    fn serialize_tuple(self, _: usize) -> Result<ListWriter<'g, G>, ValueError> {
        self.serialize_seq(None)
    }

    fn serialize_tuple_struct(self, name: &str, _: usize) -> Result<NodeWriter<'g, G>, ValueError> {
        Ok(self.node(Some(self.ty(name)?)))
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, name: &str, _: usize) -> Result<NodeWriter<'g, G>, ValueError> {
        Ok(self.node(Some(self.ty(name)?)))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<NodeWriter<'g, G>, ValueError> {
        Ok(self.node(None))
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<NodeWriter<'g, G>, ValueError> {
        Ok(self.node(self.ty(name).ok()))
    }

    fn serialize_struct_variant(self, _: &str, _: u32, name: &str, _: usize) -> Result<NodeWriter<'g, G>, ValueError> {
        Ok(self.node(Some(self.ty(name)?)))
    }
}

struct ListWriter<'g, G> {
    grammar: &'g G,
    elements: Vec<Desc<G>>,
}

impl<G: Grammar> ListWriter<'_, G> {
    fn add_next<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), ValueError> {
        let element = to_desc(self.grammar, value).map_err(|error| error.below(self.elements.len()))?;
        self.elements.push(element);
        Ok(())
    }

    fn finish(self) -> Desc<G> {
        Desc::list(self.elements)
    }
}

struct NodeWriter<'g, G> {
    grammar: &'g G,
    desc: Desc<G>,
    /// The features for the values that come without a name, the next one last.
    positional: Vec<FeatureId>,
}

impl<G: Grammar> NodeWriter<'_, G> {
    fn expect(&mut self, name: &str) -> Result<(), ValueError> {
        let Signature { features, .. } = self.grammar.signature();
        self.positional.push(find(features, name).ok_or_else(|| unknown("feature", name, features))?);
        Ok(())
    }

    fn add_next<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), ValueError> {
        let feature = self.positional.pop().ok_or_else(|| ValueError::new("there are more fields than features"))?;
        let name = self.grammar.signature().features.get(feature);
        let value = to_desc(self.grammar, value).map_err(|error| error.below(name))?;
        self.desc = std::mem::take(&mut self.desc).with(G::Feature::from_index(feature), value);
        Ok(())
    }

    fn finish(self) -> Desc<G> {
        self.desc
    }
}

/// Implements serde's traits for compounds, which differ only in their names and in whether a part has a name.
macro_rules! compounds {
    ($($writer:ident: $serde:ident $method:ident($($name:ident)?);)*) => {$(
        impl<G: Grammar> ser::$serde for $writer<'_, G> {
            type Ok = Desc<G>;
            type Error = ValueError;

            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Result<(), ValueError> {
                $(self.expect($name)?;)?
                self.add_next(value)
            }

            fn end(self) -> Written<G> {
                Ok(self.finish())
            }
        }
    )*};
}

compounds! {
    ListWriter: SerializeSeq serialize_element();
    ListWriter: SerializeTuple serialize_element();
    NodeWriter: SerializeTupleStruct serialize_field();
    NodeWriter: SerializeTupleVariant serialize_field();
    NodeWriter: SerializeStruct serialize_field(name);
    NodeWriter: SerializeStructVariant serialize_field(name);
}

impl<G: Grammar> ser::SerializeMap for NodeWriter<'_, G> {
    type Ok = Desc<G>;
    type Error = ValueError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), ValueError> {
        let key = serde_json::to_value(key).map_err(ValueError::new)?;
        self.expect(key.as_str().ok_or_else(|| ValueError::new("the key of a map must be the name of a feature"))?)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), ValueError> {
        self.add_next(value)
    }

    fn end(self) -> Written<G> {
        Ok(self.finish())
    }
}
