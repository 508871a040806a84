//! A compiled type hierarchy with its appropriateness, constraints and names.
//!
//! A feature has the same slot in every type that has it, so an arc is at a constant offset.

use crate::cell::{BOT, Cell, FeatureId, TypeId};
use crate::logic::Logic;
use crate::table::{Names, Rows, Words};

/// In 16-bit tables: no such type.
pub const NO_TYPE: u32 = 0xFFFF;

const TEMPLATE_FIELDS: u32 = 4;

/// What a piece of code was declared as.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum CodeKind {
    Query,
    Program,
    Rule,
}

/// The most general structure of a type: a node at offset 0 and all that it reaches.
#[derive(Clone, Copy, Debug)]
pub struct Template {
    pub start: u32,
    /// 0 while the compiler has not made the template yet.
    pub length: u32,
    /// The offset of an OR cell that the node as a whole must satisfy, or 0.
    pub choice: u32,
    /// Equal for types that have the same features, and whose templates differ in the type of the root alone.
    pub class: u32,
}

/// Everything about a grammar that is data.
#[derive(Clone, Default, Debug)]
pub struct Signature {
    pub types: Names,
    pub features: Names,
    pub strings: Names,
    /// Row `a` holds `a ⊔ b` for each `b` from `a` to the last subtype of `a`.
    pub joins: Rows<2>,
    /// The features of each type, in order.
    pub appropriate: Rows<2>,
    /// The most general types that have each feature.
    pub introducers: Rows<2>,
    /// Each feature's offset from the STR cell.
    pub slots: Words,
    /// Each feature's place in an AVM: those of supertypes first, and each type's in the order of its definition.
    pub feature_ranks: Words,
    pub template_index: Words,
    pub template_cells: Words,
    /// The types whose templates have a disjunction.
    pub disjunctive_types: Words,
    /// The type above all strings, if there is one.
    pub string_type: Words,
    /// The features that a rule's mother loses. A node may then lack what its type's constraint says of them.
    pub deleted_features: Words,
    /// The named queries, programs and rules, which are the first pieces of code.
    pub code_names: Names,
    /// For each of them, its kind and how many roots it builds or matches.
    pub code_shapes: Words,
    /// Each macro's definition, so that queries can call it.
    pub macros: Names,
    pub logic: Logic,
}

impl Signature {
    /// The signature that [`Signature::image`] wrote.
    pub const fn from_image(mut image: &'static [u8]) -> Signature {
        let image = &mut image;
        Signature {
            types: Names::read(image),
            features: Names::read(image),
            strings: Names::read(image),
            code_names: Names::read(image),
            macros: Names::read(image),
            joins: Rows::read(image),
            appropriate: Rows::read(image),
            introducers: Rows::read(image),
            slots: Words::read(image),
            feature_ranks: Words::read(image),
            template_index: Words::read(image),
            template_cells: Words::read(image),
            disjunctive_types: Words::read(image),
            string_type: Words::read(image),
            deleted_features: Words::read(image),
            code_shapes: Words::read(image),
            logic: Logic::read(image),
        }
    }

    pub fn image(&self) -> Vec<u8> {
        let mut image = Vec::new();
        for names in [&self.types, &self.features, &self.strings, &self.code_names, &self.macros] {
            names.write(&mut image);
        }
        for rows in [&self.joins, &self.appropriate, &self.introducers] {
            rows.write(&mut image);
        }
        for words in [
            &self.slots,
            &self.feature_ranks,
            &self.template_index,
            &self.template_cells,
            &self.disjunctive_types,
            &self.string_type,
            &self.deleted_features,
            &self.code_shapes,
        ] {
            words.write(&mut image);
        }
        self.logic.write(&mut image);
        image
    }

    #[inline]
    pub fn type_count(&self) -> u32 {
        self.joins.len()
    }

    #[inline]
    pub fn is_string(&self, ty: TypeId) -> bool {
        ty >= self.type_count()
    }

    #[inline]
    pub fn string_type(&self) -> Option<TypeId> {
        self.string_type.iter().next()
    }

    /// The type itself, or for a string the type above all strings.
    #[inline]
    pub fn declared_type(&self, ty: TypeId) -> TypeId {
        if self.is_string(ty) { self.string_type.get(0) } else { ty }
    }

    /// The least upper bound of two types, unless they are inconsistent.
    #[inline]
    pub fn join(&self, a: TypeId, b: TypeId) -> Option<TypeId> {
        if self.is_string(a.max(b)) { self.join_string(a.min(b), a.max(b)) } else { self.join_declared(a, b) }
    }

    /// [`Signature::join`] without a call, for tight loops. It knows of no join with a string.
    #[inline(always)]
    pub(crate) fn join_declared(&self, a: TypeId, b: TypeId) -> Option<TypeId> {
        let (low, high) = (a.min(b), a.max(b));
        if self.is_string(high) {
            return None;
        }
        self.joins.entry(low, high - low).filter(|&joined| joined != NO_TYPE)
    }

    /// [`Signature::subsumes`] without a call. It knows nothing of strings.
    #[inline(always)]
    pub(crate) fn subsumes_declared(&self, general: TypeId, specific: TypeId) -> bool {
        !self.is_string(general) && self.joins.entry(general, specific.wrapping_sub(general)) == Some(specific)
    }

    #[inline(never)]
    fn join_string(&self, low: TypeId, string: TypeId) -> Option<TypeId> {
        (low == string || !self.is_string(low) && self.subsumes(low, self.declared_type(string))).then_some(string)
    }

    #[inline]
    pub fn subsumes(&self, general: TypeId, specific: TypeId) -> bool {
        general == specific || general == BOT || self.join(general, specific) == Some(specific)
    }

    /// The features of a type, in the order of its arguments.
    pub fn features_of(&self, ty: TypeId) -> impl ExactSizeIterator<Item = FeatureId> + Clone + '_ {
        self.appropriate.row(self.declared_type(ty))
    }

    pub fn has_feature(&self, ty: TypeId, feature: FeatureId) -> bool {
        self.introducers.row(feature).any(|introducer| self.subsumes(introducer, ty))
    }

    #[inline]
    pub fn slot(&self, feature: FeatureId) -> u32 {
        self.slots.get(feature)
    }

    #[inline]
    pub fn template(&self, ty: TypeId) -> Template {
        let [start, length, choice, class] = self.template_index.record(ty * TEMPLATE_FIELDS);
        Template { start, length, choice, class }
    }

    /// The first type whose template differs from this one's in the root's type alone. A string is in no class.
    #[inline]
    pub fn class(&self, ty: TypeId) -> u32 {
        if self.is_string(ty) { ty } else { self.template(ty).class }
    }

    #[inline]
    pub fn cells_of(&self, template: Template) -> impl ExactSizeIterator<Item = Cell> + Clone + '_ {
        self.template_cells.range(template.start, template.start + template.length).map(Cell)
    }

    /// Whether a lazy cell of this type is all there is to its structure.
    pub fn is_atomic(&self, ty: TypeId) -> bool {
        self.is_string(ty) || self.template(ty).length == 1
    }

    pub fn set_template(&mut self, ty: TypeId, template: Template) {
        let Template { start, length, choice, class } = template;
        for (field, value) in (ty * TEMPLATE_FIELDS..).zip([start, length, choice, class]) {
            self.template_index.set(field, value);
        }
    }

    /// Marks every template as still to be made, each in a class of its own.
    pub fn clear_templates(&mut self) {
        self.template_index = (0..self.type_count()).flat_map(|ty| [0, 0, 0, ty]).collect();
    }

    /// The kind of a named piece of code, and how many roots it builds or matches.
    #[inline]
    pub fn code_shape(&self, code: u32) -> (CodeKind, u32) {
        let kind = [CodeKind::Query, CodeKind::Program, CodeKind::Rule][self.code_shapes.get(code * 2) as usize];
        (kind, self.arity(code))
    }

    /// How many roots a named piece of code builds or matches.
    #[inline]
    pub fn arity(&self, code: u32) -> u32 {
        self.code_shapes.get(code * 2 + 1)
    }
}
