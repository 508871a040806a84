//! `unify_type` functions for the pairs of types that parsing meets most often, constraints included.
//!
//! Each changes a node's type and then runs, as a program, what the new type's constraint says beyond the old one's.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Cell, Engine, TypeId};

use super::names::snake_case;
use super::{Generator, number};
use crate::code::{Code, Interpreter, optimize_promotion, promoted_slots};

/// Instructions in one function, and in all of them, which bounds rustc's time.
const MAX_INSTRUCTIONS: usize = 200;
const MAX_ALL_INSTRUCTIONS: usize = 6000;
/// Pairs are found by this many bits of a hash, which makes the `match` one jump.
const HASH_BITS: u32 = 10;
const HASH_FACTOR: u32 = 0x9E37_79B9;

#[derive(Default)]
pub(super) struct Promotions {
    /// The first statement of `unify_type`.
    pub dispatch: TokenStream,
    pub functions: TokenStream,
    pub code: Vec<Code>,
}

impl Generator<'_> {
    pub(super) fn promotions(&self) -> Promotions {
        let signature = &self.compiled.signature;
        let mut engine = Engine::new(Interpreter(self.compiled));
        let (mut promotions, mut arms) = (Promotions::default(), TokenStream::new());
        let (mut names, mut room) = (FxHashMap::default(), MAX_ALL_INSTRUCTIONS);
        for &[wanted, found] in &self.compiled.common_promotions {
            let joined = signature.join(wanted, found).expect("the two have been unified");
            let Some(code) = optimize_promotion(&mut engine, found, joined) else { continue };
            let (node, statements) = (self.promoted_node(found, joined), self.statements(&code.instructions));
            let body = quote! {
                let roots = #node;
                engine.nested(|engine| {
                    #statements
                    Some(())
                })?;
                Some(roots)
            };
            let (key, size) = (body.to_string(), code.instructions.len());
            if !names.contains_key(&key) {
                if size > room.min(MAX_INSTRUCTIONS) {
                    continue;
                }
                let [joined, found] = [joined, found].map(|ty| snake_case(signature.types.get(ty)));
                let name = format_ident!("unify_type_common_{}_{joined}_{found}", names.len());
                promotions.functions.extend(quote! {
                    #[inline(never)]
                    fn #name(engine: &mut Engine, joined: TypeId, node: Addr) -> Option<Addr> {
                        #body
                    }
                });
                promotions.code.push(code);
                names.insert(key.clone(), name);
                room -= size;
            }
            let (name, hash) =
                (&names[&key], number((wanted << 16 | found).wrapping_mul(HASH_FACTOR) >> (32 - HASH_BITS)));
            let [wanted, found, joined] = [wanted, found, joined].map(|ty| self.ty(ty));
            arms.extend(quote!(#hash if (wanted, found) == (#wanted, #found) => return #name(engine, #joined, node),));
        }
        let (factor, shift) = (number(HASH_FACTOR), number(32 - HASH_BITS));
        let dispatch = quote!(match (wanted << 16 | found).wrapping_mul(#factor) >> #shift { #arms _ => {} });
        Promotions { dispatch: if arms.is_empty() { arms } else { dispatch }, ..promotions }
    }

    /// The expression that gives the node its new type, and the slots that it lacks.
    pub(super) fn promoted_node(&self, found: TypeId, joined: TypeId) -> TokenStream {
        let slots = promoted_slots(&self.compiled.signature, found, joined);
        if slots.iter().all(Option::is_none) {
            return quote!(engine.retype(node, joined));
        }
        let cell = |(offset, fresh): (u32, &Option<Cell>)| {
            let offset = number(offset);
            fresh.map_or(quote!(Cell::arc(node + #offset)), |cell| self.cell(cell))
        };
        let (width, cells) = (number(slots.len() as u64), (1..).zip(&slots).map(cell));
        quote!(engine.replace_node(node, [Cell::node(joined, #width), #(#cells),*]))
    }
}
