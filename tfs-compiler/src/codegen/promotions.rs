//! The `unify_type` functions of Figures 16 and 17, one for each way in which a node's type can change.
//!
//! Each gives a node its new type and slots, and then runs, as a program, what the new type's constraint says beyond the
//! old one's. Types of one class have the same constraint, so they share their functions.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Cell, Engine, Signature, TypeId};

use super::names::snake_case;
use super::{Generator, number};
use crate::code::{Code, optimize_promotion, promoted_slots};
use crate::interpreter::Interpreter;

/// Instructions in one function, and in all of them with [`FUNCTION_COST`] for each. They bound rustc's time.
const MAX_INSTRUCTIONS: usize = 400;
const MAX_ALL_INSTRUCTIONS: usize = 16_000;
const FUNCTION_COST: usize = 4;
/// Pairs of classes that are looked at, beside those that tuning has met.
const MAX_UNTUNED_PAIRS: usize = 3000;
/// Those get only this many instructions, since most of them never occur.
const MAX_UNTUNED_INSTRUCTIONS: usize = 2500;

#[derive(Default)]
pub(super) struct Promotions {
    /// For the class of a node's type and that of the join, the function.
    pub by_classes: BTreeMap<[TypeId; 2], Ident>,
    pub functions: TokenStream,
    pub code: Vec<Code>,
    /// The function with each body, since pairs often come out alike.
    by_body: FxHashMap<String, Ident>,
    instructions: usize,
}

/// Each class of nodes with that of each of its subtypes, those with the smallest constraints first.
fn all_pairs(signature: &Signature) -> Vec<[TypeId; 2]> {
    let mut pairs = Vec::new();
    for found in (0..signature.type_count()).filter(|&found| signature.features_of(found).len() > 0) {
        let subtypes = (found..).zip(signature.joins.row(found)).filter(|(ty, joined)| ty == joined);
        pairs.extend(subtypes.map(|(joined, _)| [found, joined].map(|ty| signature.class(ty))));
    }
    pairs.sort_unstable_by_key(|&[found, joined]| (signature.template(joined).length, found, joined));
    pairs.dedup();
    pairs.retain(|[found, joined]| found != joined);
    pairs.truncate(MAX_UNTUNED_PAIRS);
    pairs
}

impl Generator<'_> {
    /// The pairs that tuning has met most often come first, and the others get what room is left.
    pub(super) fn promotions(&self) -> Promotions {
        let signature = &self.compiled.signature;
        let mut engine = Engine::new(Interpreter(self.compiled));
        let mut promotions = Promotions::default();
        for &pair in &self.compiled.common_promotions {
            self.add_promotion(&mut engine, pair, MAX_ALL_INSTRUCTIONS, &mut promotions);
        }
        let room = (promotions.instructions + MAX_UNTUNED_INSTRUCTIONS).min(MAX_ALL_INSTRUCTIONS);
        for pair in all_pairs(signature) {
            self.add_promotion(&mut engine, pair, room, &mut promotions);
        }
        promotions
    }

    fn add_promotion(
        &self,
        engine: &mut Engine<Interpreter>,
        classes: [TypeId; 2],
        room: usize,
        promotions: &mut Promotions,
    ) {
        let [found, joined] = classes;
        if promotions.by_classes.contains_key(&classes) {
            return;
        }
        let Some(code) = optimize_promotion(engine, found, joined) else { return };
        let node = self.promoted_node(found, joined);
        let body = if code.instructions.is_empty() {
            quote!(Some(#node))
        } else {
            let statements = self.statements(&code.instructions, joined);
            quote! {
                let roots = #node;
                engine.nested(|engine| {
                    #statements
                    Some(())
                })?;
                Some(roots)
            }
        };
        let key = body.to_string();
        if !promotions.by_body.contains_key(&key) {
            let size = code.instructions.len() + FUNCTION_COST;
            if size > MAX_INSTRUCTIONS || promotions.instructions + size > room {
                return;
            }
            let [found, joined] = classes.map(|ty| snake_case(self.compiled.signature.types.get(ty)));
            let name = format_ident!("unify_type_{}_{found}_to_{joined}", promotions.by_body.len());
            let about = format!(
                " Makes a node of the type `{found}` one of `{joined}`, and serves each pair that needs the same."
            );
            promotions.functions.extend(quote! {
                #[doc = #about]
                #[inline(never)]
                fn #name(engine: &mut Engine, joined: TypeId, node: Addr) -> Option<Addr> {
                    #body
                }
            });
            promotions.code.push(code);
            promotions.by_body.insert(key.clone(), name);
            promotions.instructions += size;
        }
        promotions.by_classes.insert(classes, promotions.by_body[&key].clone());
    }

    /// The expression that gives the node its new type, and the slots that it lacks.
    fn promoted_node(&self, found: TypeId, joined: TypeId) -> TokenStream {
        let slots = promoted_slots(&self.compiled.signature, found, joined);
        if slots.iter().all(Option::is_none) {
            return quote!(engine.retype(node, joined));
        }
        let cell = |(slot, fresh): (u32, &Option<Cell>)| {
            let slot = self.slot(Some(found), slot);
            fresh.map_or(quote!(Cell::arc(node + #slot)), |cell| self.cell(cell))
        };
        let (width, cells) = (number(slots.len() as u64), (1..).zip(&slots).map(cell));
        quote!(engine.replace_node(node, [Cell::node(joined, #width), #(#cells),*]))
    }
}
