//! Resolves the names in the settings for words, and sorts entries by what they demand of their tokens.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{BlockValue, Dependency, ListFeatures, TokenDemands, WordLayout};
use tfs_runtime::internal::{Cell, FeatureId, Signature, TypeId};

use super::paths::path;
use crate::definitions::Delphin;

/// How deep in a token an entry's demands are looked for.
const MAX_DEMAND_DEPTH: usize = 3;

pub fn layout(signature: &Signature, delphin: &Delphin, has_token_structures: bool) -> WordLayout {
    let settings = &delphin.words;
    let feature = |name| signature.features.find(name);
    let null = settings.null_types.iter().find_map(|name| signature.types.find(name));
    let lists = || Some(ListFeatures { first: feature("FIRST")?, rest: feature("REST")?, null: null?, ends: None });
    let dependency = |[need, supply]: &[Vec<String>; 2]| {
        Some(Dependency { need: path(signature, need)?, supply: path(signature, supply) })
    };
    WordLayout {
        lists: lists(),
        orth: path(signature, &delphin.orth_path),
        tokens: path(signature, &settings.tokens_path).filter(|_| has_token_structures),
        last_token: path(signature, &settings.last_token_path),
        generics_overwrite_orth: settings.generics_overwrite_orth,
        dependencies: settings.dependencies.iter().filter_map(dependency).collect(),
        checks_dependencies_first: settings.checks_dependencies_first,
    }
}

/// Collects the demands of the entries, in their order.
pub struct DemandCollector {
    /// A block with nothing but the type of tokens. What it has already is no demand.
    plain_token: [Cell; 1],
    first_token_path: Vec<FeatureId>,
    last_token_path: Option<Vec<FeatureId>>,
    path_numbers: FxHashMap<Vec<FeatureId>, u32>,
    class_numbers: FxHashMap<Vec<u32>, u32>,
    pub table: TokenDemands,
}

impl DemandCollector {
    /// There is none if entries take no tokens.
    pub fn new(layout: &WordLayout, token_type: TypeId) -> Option<Self> {
        Some(DemandCollector {
            plain_token: [Cell::lazy(token_type)],
            first_token_path: [&layout.tokens.as_ref()?[..], &[layout.lists.as_ref()?.first]].concat(),
            last_token_path: layout.last_token.clone(),
            path_numbers: FxHashMap::default(),
            class_numbers: FxHashMap::default(),
            table: TokenDemands::default(),
        })
    }

    pub fn add(&mut self, signature: &Signature, entry: &[Cell], has_one_token: bool) {
        let entry = BlockValue::root(signature, entry, 0);
        let last = self.last_token_path.as_ref().filter(|_| has_one_token).and_then(|path| entry.at(path));
        let plain_token = self.plain_token;
        let mut demands = Vec::new();
        for token in entry.at(&self.first_token_path).into_iter().chain(last) {
            let plain = BlockValue::root(signature, &plain_token, 0);
            self.collect(signature, token, Some(plain), &mut Vec::new(), &mut demands);
        }
        let class = *self.class_numbers.entry(demands).or_insert_with_key(|demands| {
            self.table.demands.push(demands.iter().copied());
            self.table.demands.len() - 1
        });
        self.table.classes.extend([class]);
    }

    fn collect(
        &mut self,
        signature: &Signature,
        value: BlockValue,
        plain: Option<BlockValue>,
        path: &mut Vec<FeatureId>,
        demands: &mut Vec<u32>,
    ) {
        if plain.is_none_or(|plain| !signature.subsumes(value.ty(), plain.ty())) {
            let number = self.path_numbers.get(path).copied().unwrap_or_else(|| {
                self.path_numbers.insert(path.clone(), self.table.paths.len() as u32);
                self.table.paths.push(path.clone());
                self.table.paths.len() as u32 - 1
            });
            demands.extend([number, value.ty()]);
        }
        if path.len() < MAX_DEMAND_DEPTH {
            for (feature, value) in value.features() {
                path.push(feature);
                self.collect(signature, value, plain.and_then(|plain| plain.get(feature)), path, demands);
                path.pop();
            }
        }
    }
}
