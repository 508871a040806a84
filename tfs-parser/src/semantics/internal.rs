//! An MRS in the grammar's own types and features, before the VPM. The parts of an MRS rule have this shape too.

use tfs_runtime::internal::{FeatureId, TypeId};

use super::vpm::PropertyId;
use crate::image::record;
use crate::indexes::{IndexVec, id};

id! {
    /// A variable or a constant of an MRS or of an MRS rule.
    pub struct ValueId;
}

record! {
    pub struct Value {
        pub ty: TypeId,
        /// Predicates are constants too.
        pub is_constant: bool,
        /// It is a handle that the sign lacks, and has no type of the grammar's.
        pub is_invented: bool,
        /// The types at those of the VPM's paths that it has, in order.
        pub properties: Vec<(PropertyId, TypeId)>,
    }
}

record! {
    pub struct Relation {
        pub predicate: ValueId,
        pub label: ValueId,
        pub roles: Vec<(FeatureId, ValueId)>,
        /// The types at `CFROM` and `CTO`.
        pub characters: Option<[TypeId; 2]>,
    }
}

record! {
    /// A handle constraint or an individual constraint. The one of an invented top has the most general type.
    pub struct Link {
        pub ty: TypeId,
        pub left: ValueId,
        pub right: ValueId,
    }
}

record! {
    /// All of an MRS but its values.
    pub struct Bags {
        pub top: Option<ValueId>,
        pub index: Option<ValueId>,
        pub relations: Vec<Relation>,
        pub hcons: Vec<Link>,
        pub icons: Vec<Link>,
    }
}

#[derive(Clone, Default, Debug)]
pub struct InternalMrs {
    pub values: IndexVec<ValueId, Value>,
    pub bags: Bags,
}

impl Value {
    pub fn property(&self, wanted: PropertyId) -> Option<TypeId> {
        self.properties.iter().find(|&&(property, _)| property == wanted).map(|&(_, ty)| ty)
    }
}

impl Relation {
    pub fn role(&self, wanted: FeatureId) -> Option<ValueId> {
        self.roles.iter().find(|&&(role, _)| role == wanted).map(|&(_, value)| value)
    }
}

impl Bags {
    /// Whether one of the relations has a value.
    pub fn mentions(&self, id: ValueId) -> bool {
        let has_it = |relation: &Relation| {
            [relation.predicate, relation.label].contains(&id) || relation.roles.iter().any(|&(_, value)| value == id)
        };
        self.relations.iter().any(has_it)
    }
}
