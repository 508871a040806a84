//! The MRS to be generated from, in the form in which it is unified into entries and rules.
//!
//! Each variable gets a *skolem*: a string of its own, so that no two variables unify. A hole has that of its label,
//! which makes the grammar put just that label there.

use tfs_runtime::internal::{Backend, Engine, FeatureId, Step, TypeId};

use super::tables::GenerationTables;
use crate::indexes::{Id, IndexVec};
use crate::limits::Error;
use crate::semantics::{InternalMrs, Relation, Semantics, ValueId};

/// A bit for each relation that an edge expresses.
pub type Coverage = u128;
pub const MAX_RELATIONS: usize = Coverage::BITS as usize;

pub struct Meaning<'t> {
    pub mrs: InternalMrs,
    pub semantics: &'t Semantics,
    pub tables: &'t GenerationTables,
    /// For each value, its skolem. A constant has none, and neither has anything in a grammar without the feature.
    pub skolems: IndexVec<ValueId, Option<TypeId>>,
}

impl<'t> Meaning<'t> {
    pub fn new<B: Backend>(
        engine: &mut Engine<B>,
        semantics: &'t Semantics,
        tables: &'t GenerationTables,
        mrs: InternalMrs,
    ) -> Result<Self, Error> {
        if mrs.bags.relations.len() > MAX_RELATIONS {
            return Err(Error::limit(MAX_RELATIONS, "relations in an MRS"));
        }
        let mut skolem = |id: ValueId| engine.strings.intern(engine.backend.signature(), &format!("⟨{}⟩", id.index()));
        let has_skolem = |id| tables.skolem_feature.is_some() && !mrs.values[id].is_constant;
        let mut skolems = IndexVec::from_iter(mrs.values.ids().map(|id| has_skolem(id).then(|| skolem(id))));
        for constraint in &mrs.bags.hcons {
            skolems[constraint.left] = skolems[constraint.right];
        }
        Ok(Meaning { mrs, semantics, tables, skolems })
    }

    pub fn relations(&self) -> &[Relation] {
        &self.mrs.bags.relations
    }

    pub fn whole(&self) -> Coverage {
        Coverage::MAX.checked_shr((MAX_RELATIONS - self.relations().len()) as u32).unwrap_or(0)
    }

    /// Appends the description of a relation's label and roles.
    pub fn describe_relation(&self, relation: &Relation, steps: &mut Vec<Step>) {
        let label = self.semantics.layout.label.map(|label| (label, relation.label));
        for (role, value) in label.into_iter().chain(relation.roles.iter().copied()) {
            at_path(&[role], steps, |steps| self.describe_value(value, steps));
        }
    }

    pub fn describe_value(&self, id: ValueId, steps: &mut Vec<Step>) {
        let value = &self.mrs.values[id];
        steps.push(Step::Type(value.ty));
        if let Some((feature, skolem)) = self.tables.skolem_feature.zip(self.skolems[id]) {
            at_path(&[feature], steps, |steps| steps.push(Step::Type(skolem)));
        }
        for &(property, ty) in &value.properties {
            at_path(&self.semantics.vpm.paths[property], steps, |steps| steps.push(Step::Type(ty)));
        }
    }
}

/// Appends steps that go down a path, describe what is there, and come back.
pub fn at_path(path: &[FeatureId], steps: &mut Vec<Step>, describe: impl FnOnce(&mut Vec<Step>)) {
    steps.extend(path.iter().map(|&feature| Step::Enter(feature)));
    describe(steps);
    steps.extend(path.iter().map(|_| Step::Leave));
}
