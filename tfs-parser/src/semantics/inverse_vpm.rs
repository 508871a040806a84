//! Turns an MRS that a user gives into the grammar's own types and features, by the VPM from right to left.

use std::collections::BTreeMap;

use tfs_runtime::internal::{BOT, Strings, TypeId};

use super::Semantics;
use super::interface::{Taxonomy, normalize_predicate};
use super::internal::{Bags, InternalMrs, Link, Relation, Value, ValueId};
use super::mrs::{Argument, Constraint, Mrs, Predication, Variable};
use crate::image::record;
use crate::indexes::IndexVec;
use crate::limits::Error;

record! {
    /// A line of a VPM that applies from right to left, as it is written.
    pub struct InverseLine {
        pub external: Vec<String>,
        pub internal: Vec<String>,
        /// Whether a value must be the very one, and no more specific.
        pub is_exact: bool,
    }
}

record! {
    pub struct InverseVpm {
        pub sorts: Vec<InverseLine>,
        /// For each mapping of the VPM, its lines.
        pub sections: Vec<Vec<InverseLine>>,
    }
}

impl InverseLine {
    /// `*` asks for any value, `!` for none, and `[e]` for none in a variable of that sort.
    fn matches(&self, taxonomy: Taxonomy, sort: &str, values: &[Option<&str>]) -> bool {
        self.external.iter().zip(values).all(|(wanted, value)| {
            let wanted_sort = wanted.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
            match (wanted.as_str(), value) {
                ("*", _) => value.is_some(),
                ("!", _) => value.is_none(),
                (_, None) => wanted_sort.is_some_and(|wanted| taxonomy.type_subsumes(wanted, sort)),
                (_, Some(value)) if self.is_exact => wanted.eq_ignore_ascii_case(value),
                (_, Some(value)) => taxonomy.type_subsumes(wanted, value),
            }
        })
    }
}

impl InverseVpm {
    /// # Errors
    /// If the MRS has a role or the value of a property that the grammar lacks.
    pub fn apply(
        &self,
        semantics: &Semantics,
        taxonomy: Taxonomy,
        strings: &mut Strings,
        mrs: &Mrs,
    ) -> Result<InternalMrs, Error> {
        let mut mapper = Mapper {
            inverse: self,
            semantics,
            taxonomy,
            strings,
            mrs,
            values: IndexVec::default(),
            variables: BTreeMap::new(),
        };
        let bags = Bags {
            top: mrs.top.as_ref().map(|top| mapper.variable(top)).transpose()?,
            index: mrs.index.as_ref().map(|index| mapper.variable(index)).transpose()?,
            relations: mrs.rels.iter().map(|predication| mapper.relation(predication)).collect::<Result<_, _>>()?,
            hcons: mrs.hcons.iter().map(|constraint| mapper.link(constraint)).collect::<Result<_, _>>()?,
            icons: mrs.icons.iter().map(|constraint| mapper.link(constraint)).collect::<Result<_, _>>()?,
        };
        Ok(InternalMrs { values: mapper.values, bags })
    }
}

struct Mapper<'a> {
    inverse: &'a InverseVpm,
    semantics: &'a Semantics,
    taxonomy: Taxonomy<'a>,
    strings: &'a mut Strings,
    mrs: &'a Mrs,
    values: IndexVec<ValueId, Value>,
    variables: BTreeMap<&'a Variable, ValueId>,
}

impl<'a> Mapper<'a> {
    fn relation(&mut self, predication: &'a Predication) -> Result<Relation, Error> {
        let predicate = self.predicate(predication);
        let predicate = self.constant(predicate);
        let label = self.variable(&predication.label)?;
        let mut roles = Vec::new();
        for (role, argument) in &predication.arguments {
            let unknown =
                || Error::Invalid(format!("the grammar has no role `{role}`, as `{}` has", predication.predicate));
            let feature = self.taxonomy.signature.features.find(role).ok_or_else(unknown)?;
            let value = match argument {
                Argument::Variable(variable) => self.variable(variable)?,
                Argument::Constant(text) => {
                    let ty = predication.roles_with_types.contains(role).then(|| self.taxonomy.type_named(text));
                    let ty = ty.flatten().unwrap_or_else(|| self.strings.intern(self.taxonomy.signature, text));
                    self.constant(ty)
                }
            };
            roles.push((feature, value));
        }
        Ok(Relation { predicate, label, roles, characters: None })
    }

    /// Quotes and `_rel` only decide between a type and a string of one name.
    fn predicate(&mut self, Predication { predicate, has_quotes, .. }: &Predication) -> TypeId {
        let signature = self.taxonomy.signature;
        let stem = normalize_predicate(predicate);
        let names = [&format!("{stem}_rel"), predicate, &stem];
        let ty = names.iter().find_map(|name| self.taxonomy.type_named(name));
        let string = names.iter().find_map(|name| Some(signature.type_count() + signature.strings.find(name)?));
        let known = if *has_quotes { string.or(ty) } else { ty.or(string) };
        known.unwrap_or_else(|| self.strings.intern(signature, predicate))
    }

    fn constant(&mut self, ty: TypeId) -> ValueId {
        self.values.push(Value { ty, is_constant: true, ..Value::default() })
    }

    fn link(&mut self, Constraint { left, relation, right }: &'a Constraint) -> Result<Link, Error> {
        let ty = self.taxonomy.type_named(relation).unwrap_or(BOT);
        Ok(Link { ty, left: self.variable(left)?, right: self.variable(right)? })
    }

    fn variable(&mut self, variable: &'a Variable) -> Result<ValueId, Error> {
        if let Some(&known) = self.variables.get(variable) {
            return Ok(known);
        }
        let taxonomy = self.taxonomy;
        let sort = &*variable.sort;
        let line = self.inverse.sorts.iter().find(|line| line.matches(taxonomy, sort, &[Some(sort)]));
        let name = line.map(|line| &*line.internal[0]).filter(|&name| name != "*").unwrap_or(sort);
        let mut value = Value { ty: taxonomy.type_named(name).unwrap_or(BOT), ..Value::default() };
        self.add_properties(variable, &mut value)?;
        let id = self.values.push(value);
        self.variables.insert(variable, id);
        Ok(id)
    }

    fn add_properties(&mut self, variable: &Variable, value: &mut Value) -> Result<(), Error> {
        let properties = self.mrs.properties.get(variable).map_or(&[][..], |properties| properties);
        let property = |wanted: &String| properties.iter().find(|(name, _)| name == wanted).map(|(_, value)| &**value);
        for (mapping, lines) in self.semantics.vpm.mappings.iter().zip(&self.inverse.sections) {
            let given = Vec::from_iter(mapping.properties.iter().map(property));
            let Some(line) = lines.iter().find(|line| line.matches(self.taxonomy, &variable.sort, &given)) else {
                continue;
            };
            for (position, (path, name)) in mapping.paths.iter().zip(&line.internal).enumerate() {
                let name = if name == "*" { given[position.min(given.len() - 1)] } else { Some(&**name) };
                if let Some((path, name)) = path.zip(name.filter(|name| *name != "!" && !name.starts_with('['))) {
                    value.properties.retain(|&(known, _)| known != path);
                    value.properties.push((path, self.property_value(variable, name)?));
                }
            }
        }
        Ok(())
    }

    fn property_value(&mut self, variable: &Variable, name: &str) -> Result<TypeId, Error> {
        if let Some(text) = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            return Ok(self.strings.intern(self.taxonomy.signature, text));
        }
        let unknown = || Error::Invalid(format!("the grammar has no type `{name}` for a property of `{variable}`"));
        self.taxonomy.type_named(name).ok_or_else(unknown)
    }
}
