//! Indexes entries by the relations that they have.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{CONSTANT_ROLE, EntryId, SemanticIndex, TOP_PREDICATE, normalize_predicate};
use tfs_runtime::internal::{Addr, Rows, TypeId};

use crate::definitions::GenerationSettings;
use crate::tables::paths::{at_path, elements, text_at};
use crate::workbench::Workbench;

pub struct IndexBuilder<'d> {
    settings: &'d GenerationSettings,
    numbers: FxHashMap<String, u32>,
    /// Each key, and the entries under it.
    keys: Vec<(String, Vec<u32>)>,
    predicates: Rows,
    types: Vec<(u32, TypeId)>,
    generics: Vec<EntryId>,
}

impl<'d> IndexBuilder<'d> {
    pub fn new(settings: &'d GenerationSettings) -> Self {
        IndexBuilder {
            settings,
            numbers: FxHashMap::default(),
            keys: Vec::new(),
            predicates: Rows::default(),
            types: Vec::new(),
            generics: Vec::new(),
        }
    }

    /// Entries must come in the order of their numbers. A generic one serves only if the settings name it.
    pub fn add_entry(&mut self, bench: &mut Workbench, entry: EntryId, name: &str, root: Addr, is_generic: bool) {
        let relations = relations(bench, root, &self.settings.entry_relations_path);
        let predicates = Vec::from_iter(relations.iter().map(|&relation| self.predicate(bench, relation)));
        self.predicates.push(predicates.iter().copied());
        let Some(&first) = relations.first().filter(|_| !self.settings.ignored.contains(name)) else { return };
        if self.settings.is_generic(name) {
            self.generics.push(entry);
        } else if !is_generic {
            let constant = at_path(bench, first, &[CONSTANT_ROLE]).and_then(|constant| text_at(bench, constant));
            let key = constant.map_or(predicates[0], |constant| self.key(SemanticIndex::key_of_constant(constant)));
            self.keys[key as usize].1.push(entry.0);
        }
    }

    /// The keys of the predicates that a rule adds.
    pub fn rule_predicates(&mut self, bench: &mut Workbench, root: Addr) -> Vec<u32> {
        let relations = relations(bench, root, &self.settings.rule_relations_path);
        relations.into_iter().map(|relation| self.predicate(bench, relation)).collect()
    }

    pub fn finish(mut self) -> SemanticIndex {
        self.types.sort_unstable();
        self.types.dedup();
        SemanticIndex {
            keys: self.keys.iter().map(|(key, _)| key).collect(),
            entries: self.keys.into_iter().map(|(_, entries)| entries).collect(),
            predicates: self.predicates,
            types: self.types,
            generics: self.generics,
        }
    }

    /// A relation without `PRED` is its own predicate.
    fn predicate(&mut self, bench: &mut Workbench, relation: Addr) -> u32 {
        let predicate = at_path(bench, relation, &["PRED"]).unwrap_or(relation);
        if let Some(text) = text_at(bench, predicate) {
            return self.key(normalize_predicate(text));
        }
        let ty = bench.engine.heap.deref(predicate).1.ty();
        let name = bench.engine.signature().types.get(ty);
        let key = self.key(if name == "predsort" { TOP_PREDICATE.to_owned() } else { normalize_predicate(name) });
        self.types.push((key, ty));
        key
    }

    fn key(&mut self, key: String) -> u32 {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.keys.push((key.clone(), Vec::new()));
            self.keys.len() as u32 - 1
        })
    }
}

fn relations(bench: &mut Workbench, root: Addr, path: &[String]) -> Vec<Addr> {
    let Some(wrapper) = at_path(bench, root, path) else { return Vec::new() };
    let list = at_path(bench, wrapper, &["LIST"]).unwrap_or(wrapper);
    let mut relations = elements(bench, list);
    // What follows the end of a difference list is a daughter's.
    let following = at_path(bench, wrapper, &["LAST"]).map(|last| elements(bench, last)).unwrap_or_default();
    let node = |relation: &Addr| bench.engine.heap.deref(*relation).0;
    relations.retain(|relation| !following.iter().map(node).any(|other| other == node(relation)));
    relations
}
