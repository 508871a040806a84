//! Turns an internal MRS into the one that users see: sorts and properties by the VPM, and names for all numbers.

use std::borrow::Cow;
use std::ops::Range;

use tfs_runtime::internal::{BOT, Backend, Engine, Signature, Strings, TypeId, Words, quote};

use super::interface::TOP_PREDICATE;
use super::internal::{InternalMrs, Link, Relation, Value, ValueId};
use super::mrs::{Argument, CONSTANT_ROLE, Constraint, Mrs, Predication, Variable};
use super::vpm::Vpm;
use crate::image::record;
use crate::indexes::IndexVec;

record! {
    pub struct Notation {
        /// The sort of an invented handle.
        pub handle_sort: String,
        /// The relation between an invented top and the local top.
        pub top_relation: String,
        /// Whether predicates go without quotes and without `_rel`.
        pub normalizes_predicates: bool,
        /// For each type that completes the hierarchy, the number in ACE's name for it. The others have [`NOT_ADDED`].
        pub glb_numbers: Words,
    }
}

pub const NOT_ADDED: u32 = u32::MAX;

impl Notation {
    /// The text of a string, or the name of a type.
    fn name<'a>(&self, signature: &'a Signature, strings: &'a Strings, ty: TypeId) -> Cow<'a, str> {
        match strings.text(signature, ty).ok_or_else(|| self.glb_numbers.get(ty)) {
            Ok(text) => text.into(),
            Err(NOT_ADDED) => signature.types.get(ty).into(),
            Err(number) => format!("g({number})").into(),
        }
    }

    /// The type that has a name, which may be the one that [`Notation::name`] makes up.
    pub fn type_named(&self, signature: &Signature, name: &str) -> Option<TypeId> {
        signature.types.find(name).or_else(|| signature.types.find(&name.to_lowercase())).or_else(|| {
            let number: u32 = name.strip_prefix("g(")?.strip_suffix(')')?.parse().ok()?;
            self.glb_numbers.iter().position(|other| other == number && other != NOT_ADDED).map(|ty| ty as TypeId)
        })
    }

    pub fn predicate<'a>(&self, signature: &'a Signature, strings: &'a Strings, ty: TypeId) -> Cow<'a, str> {
        match self.name(signature, strings, ty) {
            name if !self.normalizes_predicates => name,
            Cow::Borrowed("predsort") if !signature.is_string(ty) => TOP_PREDICATE.into(),
            Cow::Borrowed(name) => name.strip_suffix("_rel").unwrap_or(name).into(),
            name => name,
        }
    }
}

struct Namer<'a> {
    notation: &'a Notation,
    signature: &'a Signature,
    strings: &'a Strings,
    values: &'a IndexVec<ValueId, Value>,
    /// A constant has an unnumbered stand-in here.
    variables: IndexVec<ValueId, Variable>,
}

pub fn external<B: Backend>(notation: &Notation, vpm: &Vpm, engine: &Engine<B>, internal: &InternalMrs) -> Mrs {
    let (signature, strings) = (engine.signature(), &engine.strings);
    let InternalMrs { values, bags } = internal;
    let mut namer = Namer { notation, signature, strings, values, variables: IndexVec::default() };
    let mut mrs = Mrs::default();
    let mut count = 0;
    for value in values.iter() {
        let variable = Variable { id: count, sort: namer.sort(vpm, value) };
        if !value.is_constant && !value.is_invented {
            let properties = vpm.properties(signature, value, |ty| namer.property_value(ty));
            if !properties.is_empty() {
                mrs.properties.insert(variable.clone(), properties);
            }
        }
        count += u32::from(!value.is_constant);
        namer.variables.push(variable);
    }
    mrs.top = bags.top.map(|top| namer.variables[top].clone());
    mrs.index = bags.index.map(|index| namer.variables[index].clone());
    mrs.rels = bags.relations.iter().map(|relation| namer.predication(relation)).collect();
    mrs.hcons = bags.hcons.iter().map(|link| namer.constraint(link)).collect();
    mrs.icons = bags.icons.iter().map(|link| namer.constraint(link)).collect();
    mrs
}

impl Namer<'_> {
    fn name(&self, ty: TypeId) -> String {
        self.notation.name(self.signature, self.strings, ty).into_owned()
    }

    /// A string keeps its quotes as the value of a property.
    fn property_value(&self, ty: TypeId) -> String {
        self.strings.text(self.signature, ty).map_or_else(|| self.name(ty), |text| quote(text, '"'))
    }

    fn sort(&self, vpm: &Vpm, value: &Value) -> String {
        if value.is_constant {
            return String::new();
        }
        if value.is_invented {
            return self.notation.handle_sort.clone();
        }
        let mapped = vpm.sort_rule(self.signature, value.ty).and_then(|rule| rule.sort.clone());
        mapped.unwrap_or_else(|| self.name(value.ty))
    }

    fn predication(&self, relation: &Relation) -> Predication {
        let predicate = self.values[relation.predicate].ty;
        let mut predication = Predication {
            predicate: self.notation.predicate(self.signature, self.strings, predicate).into_owned(),
            label: self.variables[relation.label].clone(),
            arguments: Vec::with_capacity(relation.roles.len()),
            characters: relation.characters.and_then(|characters| self.characters(characters)),
            has_quotes: self.signature.is_string(predicate) && !self.notation.normalizes_predicates,
            roles_with_types: Vec::new(),
        };
        for &(feature, id) in &relation.roles {
            let (role, value) = (self.signature.features.get(feature), &self.values[id]);
            let is_type = !self.signature.is_string(value.ty);
            let argument = if role == CONSTANT_ROLE {
                // SimpleMRS has no way to write a constant that is not filled in.
                if self.signature.string_type().is_some_and(|string| self.signature.subsumes(value.ty, string)) {
                    continue;
                }
                Argument::Constant(self.name(value.ty))
            } else if value.is_constant {
                predication.roles_with_types.extend(is_type.then(|| role.to_owned()));
                Argument::Constant(self.name(value.ty))
            } else {
                Argument::Variable(self.variables[id].clone())
            };
            predication.arguments.push((role.to_owned(), argument));
        }
        predication
    }

    fn characters(&self, ends: [TypeId; 2]) -> Option<Range<usize>> {
        let [from, to] = ends.map(|ty| self.strings.text(self.signature, ty)?.parse().ok());
        Some(from?..to?)
    }

    fn constraint(&self, &Link { ty, left, right }: &Link) -> Constraint {
        let relation = if ty == BOT { self.notation.top_relation.clone() } else { self.name(ty) };
        Constraint { left: self.variables[left].clone(), relation, right: self.variables[right].clone() }
    }
}
