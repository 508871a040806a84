//! Reads an internal MRS off a structure on the heap. It opens only the lazy values that it has to look into.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Addr, BOT, Backend, Engine, FeatureId, TypeId};

use super::internal::{Bags, InternalMrs, Link, Relation, Value, ValueId};
use super::vpm::Vpm;
use crate::image::record;
use crate::indexes::IndexVec;

/// A type's constraint can make a list endless.
const MAX_ELEMENTS: usize = 100_000;

record! {
    /// A list of handle constraints or of individual constraints.
    pub struct LinkList {
        pub path: Vec<FeatureId>,
        pub left: FeatureId,
        pub right: FeatureId,
    }
}

record! {
    /// Where a sign has the parts of its MRS. What the grammar has no feature for is `None`.
    pub struct MrsLayout {
        /// From a sign to its MRS, where the other paths start.
        pub content: Option<Vec<FeatureId>>,
        pub hook: Option<Vec<FeatureId>>,
        pub relations: Option<Vec<FeatureId>>,
        pub hcons: Option<LinkList>,
        pub icons: Option<LinkList>,
        pub local_top: Option<FeatureId>,
        pub index: Option<FeatureId>,
        pub predicate: Option<FeatureId>,
        pub label: Option<FeatureId>,
        /// `CFROM` and `CTO`, in a grammar with token mapping.
        pub characters: Option<[FeatureId; 2]>,
        /// The feature below which a difference list has its list.
        pub list: Option<FeatureId>,
        /// `FIRST` and `REST`.
        pub cons: Option<[FeatureId; 2]>,
        /// For each feature, whether a relation that has it has it as a role.
        pub is_role: Vec<bool>,
        /// A role whose value is not of this type has a constant.
        pub variable_type: TypeId,
        /// Whether the top is a new handle, and whether a constraint then ties it to the local top.
        pub invents_top: bool,
        pub constrains_top: bool,
    }
}

pub struct MrsReader<'a, B> {
    layout: &'a MrsLayout,
    vpm: &'a Vpm,
    engine: &'a mut Engine<B>,
    known: FxHashMap<Addr, ValueId>,
    pub values: IndexVec<ValueId, Value>,
}

impl<'a, B: Backend> MrsReader<'a, B> {
    pub fn new(layout: &'a MrsLayout, vpm: &'a Vpm, engine: &'a mut Engine<B>) -> Self {
        let known = FxHashMap::with_capacity_and_hasher(64, Default::default());
        MrsReader { layout, vpm, engine, known, values: IndexVec::default() }
    }

    pub fn sentence(mut self, sign: Addr) -> Option<InternalMrs> {
        let layout = self.layout;
        let content = self.at(sign, layout.content.as_ref()?)?;
        let has_hook = layout.hook.as_ref().is_some_and(|hook| self.at(content, hook).is_some());
        let top = (layout.invents_top && has_hook).then(|| self.invent_handle());
        let mut bags = self.bags(content, top.is_none() || layout.constrains_top);
        if let Some((left, right)) = top.zip(bags.top) {
            bags.hcons.insert(0, Link { ty: BOT, left, right });
        }
        bags.top = top.or(bags.top);
        Some(InternalMrs { values: self.values, bags })
    }

    /// Reads the MRS at `content`. It shares its values with those that this reader has read before.
    pub fn bags(&mut self, content: Addr, with_top: bool) -> Bags {
        let layout = self.layout;
        let hook = layout.hook.as_ref().and_then(|hook| self.at(content, hook));
        let relations = layout.relations.as_ref().map(|path| self.elements(content, path)).unwrap_or_default();
        Bags {
            top: hook.filter(|_| with_top).and_then(|hook| self.variable_at(hook, layout.local_top?)),
            index: hook.and_then(|hook| self.variable_at(hook, layout.index?)),
            relations: relations.into_iter().map(|relation| self.relation(relation)).collect(),
            hcons: layout.hcons.as_ref().map(|list| self.links(content, list)).unwrap_or_default(),
            icons: layout.icons.as_ref().map(|list| self.links(content, list)).unwrap_or_default(),
        }
    }

    /// The variables that have been read, in order, with their nodes.
    pub fn variables(&self) -> Vec<(Addr, ValueId)> {
        let mut variables = Vec::from_iter(self.known.iter().map(|(&node, &id)| (node, id)));
        variables.retain(|&(_, id)| !self.values[id].is_constant);
        variables.sort_unstable_by_key(|&(_, id)| id);
        variables
    }

    fn ty(&self, node: Addr) -> TypeId {
        self.engine.heap.deref(node).1.ty()
    }

    fn get(&mut self, node: Addr, feature: FeatureId) -> Option<Addr> {
        let has_feature = self.engine.signature().has_feature(self.ty(node), feature);
        if has_feature { self.value_of(node, feature) } else { None }
    }

    /// The value of a feature that a node has.
    fn value_of(&mut self, node: Addr, feature: FeatureId) -> Option<Addr> {
        let (addr, cell) = self.engine.heap.deref(node);
        let opened = if cell.is_node() { addr } else { self.engine.open(addr, cell.ty())? };
        Some(opened + self.engine.signature().slot(feature))
    }

    pub fn at(&mut self, node: Addr, path: &[FeatureId]) -> Option<Addr> {
        path.iter().try_fold(node, |node, &feature| self.get(node, feature))
    }

    /// The elements of the list or the difference list at a path.
    pub fn elements(&mut self, node: Addr, path: &[FeatureId]) -> Vec<Addr> {
        let mut elements = Vec::new();
        let (Some(wrapper), Some([first, rest])) = (self.at(node, path), self.layout.cons) else { return elements };
        let mut list = self.layout.list.and_then(|list| self.get(wrapper, list)).unwrap_or(wrapper);
        while let Some((element, tail)) = self.get(list, first).zip(self.get(list, rest)) {
            elements.push(element);
            list = tail;
            if elements.len() == MAX_ELEMENTS {
                break;
            }
        }
        elements
    }

    fn relation(&mut self, node: Addr) -> Relation {
        let layout = self.layout;
        let predicate = match layout.predicate.and_then(|feature| self.get(node, feature)) {
            Some(predicate) => self.add(predicate, true),
            None => self.values.push(Value { ty: self.ty(node), is_constant: true, ..Value::default() }),
        };
        let label =
            layout.label.and_then(|label| self.variable_at(node, label)).unwrap_or_else(|| self.invent_handle());
        let features = self.engine.signature().features_of(self.ty(node));
        let mut roles: Vec<_> =
            features.filter(|&feature| layout.is_role[feature as usize]).map(|role| (role, ValueId(0))).collect();
        roles.retain_mut(|(role, value)| self.value_of(node, *role).map(|addr| *value = self.value(addr)).is_some());
        let characters = layout.characters.and_then(|[from, to]| self.get(node, from).zip(self.get(node, to)));
        Relation { predicate, label, roles, characters: characters.map(|(from, to)| [self.ty(from), self.ty(to)]) }
    }

    fn links(&mut self, content: Addr, LinkList { path, left, right }: &LinkList) -> Vec<Link> {
        let elements = self.elements(content, path);
        let link = |node| {
            Some(Link {
                ty: self.ty(node),
                left: self.variable_at(node, *left)?,
                right: self.variable_at(node, *right)?,
            })
        };
        elements.into_iter().filter_map(link).collect()
    }

    fn invent_handle(&mut self) -> ValueId {
        self.values.push(Value { is_invented: true, ..Value::default() })
    }

    fn variable_at(&mut self, node: Addr, feature: FeatureId) -> Option<ValueId> {
        self.get(node, feature).map(|variable| self.add(variable, false))
    }

    /// The variable or the constant that a node is.
    pub fn value(&mut self, node: Addr) -> ValueId {
        let (signature, ty) = (self.engine.signature(), self.ty(node));
        let is_constant = signature.is_string(ty) || !signature.subsumes(self.layout.variable_type, ty);
        self.add(node, is_constant)
    }

    fn add(&mut self, node: Addr, is_constant: bool) -> ValueId {
        if let Some(&known) = self.known.get(&self.engine.heap.deref(node).0) {
            return known;
        }
        let mut properties = Vec::new();
        for (property, path) in self.vpm.paths.enumerate().filter(|_| !is_constant) {
            // As in ACE, only a value without features of its own is a property.
            let ty = self.at(node, path).map(|value| self.ty(value));
            let leaf = ty.filter(|&ty| self.engine.signature().features_of(ty).len() == 0);
            properties.extend(leaf.map(|ty| (property, ty)));
        }
        // Looking at its properties may have opened a lazy value, which moves it.
        let (addr, cell) = self.engine.heap.deref(node);
        let id = self.values.push(Value { ty: cell.ty(), is_constant, is_invented: false, properties });
        self.known.insert(addr, id);
        id
    }
}
