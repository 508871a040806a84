//! Turns an internal MRS into the one that users see: sorts and properties by the VPM, and names for all numbers.

use std::ops::Range;

use tfs_runtime::internal::{BOT, Backend, Engine, Signature, Strings, TypeId};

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
    }
}

impl Notation {
    pub fn predicate<'a>(&self, signature: &'a Signature, strings: &'a Strings, ty: TypeId) -> &'a str {
        let name = strings.text(signature, ty).unwrap_or_else(|| signature.types.get(ty));
        match name {
            _ if !self.normalizes_predicates => name,
            "predsort" if !signature.is_string(ty) => "semi-predicate",
            _ => name.strip_suffix("_rel").unwrap_or(name),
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
        let variable = Variable { id: count, sort: namer.sort(vpm, value).to_owned() };
        if !value.is_constant && !value.is_invented {
            let properties = vpm.properties(signature, value, |ty| strings.type_name(signature, ty).into_owned());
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

impl<'a> Namer<'a> {
    fn name(&self, ty: TypeId) -> &'a str {
        self.strings.text(self.signature, ty).unwrap_or_else(|| self.signature.types.get(ty))
    }

    fn sort(&self, vpm: &'a Vpm, value: &Value) -> &'a str {
        if value.is_constant {
            return "";
        }
        if value.is_invented {
            return &self.notation.handle_sort;
        }
        let mapped = vpm.sort_rule(self.signature, value.ty).and_then(|rule| rule.sort.as_deref());
        mapped.unwrap_or_else(|| self.name(value.ty))
    }

    fn predication(&self, relation: &Relation) -> Predication {
        let predicate = self.values[relation.predicate].ty;
        let mut predication = Predication {
            predicate: self.notation.predicate(self.signature, self.strings, predicate).to_owned(),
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
                Argument::Constant(self.name(value.ty).to_owned())
            } else if value.is_constant {
                predication.roles_with_types.extend(is_type.then(|| role.to_owned()));
                Argument::Constant(self.name(value.ty).to_owned())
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
        let relation = if ty == BOT { &self.notation.top_relation } else { self.name(ty) }.to_owned();
        Constraint { left: self.variables[left].clone(), relation, right: self.variables[right].clone() }
    }
}
