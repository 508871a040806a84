//! Variable property mapping, from the grammar's types and paths to an MRS's sorts and properties.

use tfs_runtime::internal::{FeatureId, Signature, TypeId};

use super::internal::Value;
use crate::image::record;
use crate::indexes::{IndexVec, id};

id! {
    /// A path from a variable that the VPM looks at.
    pub struct PropertyId;
}

record! {
    /// What a line of a VPM asks of one value.
    pub struct Condition {
        /// Whether there must be no value. The type is then asked of the variable itself.
        pub wants_absence: bool,
        pub ty: TypeId,
        /// Whether the value must be the type itself, and no subtype.
        pub is_exact: bool,
    }
}

record! {
    /// What a line of a VPM says of one property.
    pub struct Outcome {
        /// A position in the properties of the section.
        pub property: u32,
        /// With `None`, the value that was matched in the same position.
        pub value: Option<String>,
    }
}

record! {
    /// A line of a VPM that applies from left to right.
    pub struct MappingRule {
        pub conditions: Vec<Condition>,
        pub outcomes: Vec<Outcome>,
    }
}

record! {
    /// A section of a VPM, of which the first rule that matches applies.
    pub struct Mapping {
        /// `None` is a path that the grammar lacks.
        pub paths: Vec<Option<PropertyId>>,
        pub properties: Vec<String>,
        pub rules: Vec<MappingRule>,
    }
}

record! {
    /// A line before the first section, which gives variables of some type their sort.
    pub struct SortRule {
        pub condition: Condition,
        /// With `None`, the name of the type.
        pub sort: Option<String>,
        /// The type that the sort is mapped back to.
        pub inverse: Option<TypeId>,
    }
}

record! {
    pub struct Vpm {
        pub paths: IndexVec<PropertyId, Vec<FeatureId>>,
        pub sorts: Vec<SortRule>,
        pub mappings: Vec<Mapping>,
    }
}

impl Condition {
    fn admits(&self, signature: &Signature, ty: TypeId) -> bool {
        self.ty == ty || !self.is_exact && signature.subsumes(self.ty, ty)
    }

    fn holds(&self, signature: &Signature, variable: TypeId, value: Option<TypeId>) -> bool {
        self.wants_absence == value.is_none() && self.admits(signature, value.unwrap_or(variable))
    }
}

impl Vpm {
    pub fn sort_rule(&self, signature: &Signature, ty: TypeId) -> Option<&SortRule> {
        self.sorts.iter().find(|rule| rule.condition.admits(signature, ty))
    }

    /// The type that a variable's type comes back as from its sort. MRS rules see no more of it than that.
    pub fn round_trip(&self, signature: &Signature, ty: TypeId) -> TypeId {
        self.sort_rule(signature, ty).and_then(|rule| rule.inverse).unwrap_or(ty)
    }

    /// The names and values of a variable's properties. `name` spells a value that is passed on as it is.
    pub fn properties(
        &self,
        signature: &Signature,
        variable: &Value,
        name: impl Fn(TypeId) -> String,
    ) -> Vec<(String, String)> {
        let mut properties: Vec<(String, String)> = Vec::new();
        for Mapping { paths, properties: names, rules } in &self.mappings {
            let value = |position: usize| variable.property(paths[position]?);
            let holds =
                |(position, condition): (usize, &Condition)| condition.holds(signature, variable.ty, value(position));
            let Some(rule) = rules.iter().find(|rule| rule.conditions.iter().enumerate().all(holds)) else { continue };
            for outcome in &rule.outcomes {
                let position = outcome.property as usize;
                if let Some(text) = outcome.value.clone().or_else(|| value(position.min(paths.len() - 1)).map(&name)) {
                    properties.retain(|(known, _)| *known != names[position]);
                    properties.push((names[position].clone(), text));
                }
            }
        }
        properties
    }
}
