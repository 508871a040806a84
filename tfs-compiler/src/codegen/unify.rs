//! The `unify_type` functions of Figures 16 and 17.
//!
//! Pairs of types with the same plan share a function, and inconsistent pairs have no code. A type whose constraint
//! is more than the types of its values has no plan: its template is unified in.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Signature, TypeId};

use super::names::snake_case;
use super::promotions::Promotions;
use super::{Generator, number};

/// Up to this many types, `unify_type` matches on the two types. With more, it looks their join up first.
const MAX_MATCHED_TYPES: u32 = 32;
/// Beyond these, further pairs take the general route, which bounds rustc's time.
const MAX_PLANS: usize = 400;
const MAX_ARMS: usize = 3000;
const MAX_PLAN_WIDTH: usize = 32;

/// What a slot of the joined type gets.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Keep,
    Narrow(TypeId),
    Fresh(TypeId),
}

#[derive(Default)]
struct Plans {
    names: FxHashMap<Vec<Slot>, Ident>,
    code: TokenStream,
}

/// The values of a type's slots, if its template says nothing else.
fn flat_values(signature: &Signature, ty: TypeId) -> Option<Vec<TypeId>> {
    let mut cells = signature.cells_of(signature.template(ty));
    let width = cells.next()?.width() as usize;
    (cells.len() == width && width <= MAX_PLAN_WIDTH)
        .then(|| cells.map(|cell| cell.is_lazy().then(|| cell.ty())).collect())?
}

fn plan(found: &[TypeId], joined: &[TypeId]) -> Vec<Slot> {
    let slot = |(slot, &value): (usize, &TypeId)| match found.get(slot) {
        None => Slot::Fresh(value),
        Some(&old) if old == value => Slot::Keep,
        Some(_) => Slot::Narrow(value),
    };
    joined.iter().enumerate().map(slot).collect()
}

impl Generator<'_> {
    /// The `unify_type` method of `Backend`, and the functions that it calls.
    pub(super) fn unification(&self, common: &Promotions) -> (TokenStream, TokenStream) {
        let signature = &self.compiled.signature;
        let values: Vec<_> = (0..signature.type_count()).map(|ty| flat_values(signature, ty)).collect();
        let mut plans = Plans { code: common.functions.clone(), ..Plans::default() };
        let rest = match signature.type_count() <= MAX_MATCHED_TYPES {
            true => self.match_types(&values, &mut plans),
            false => self.match_classes(&values, &mut plans),
        };
        let first = &common.dispatch;
        let method = quote! {
            fn unify_type(engine: &mut Engine, wanted: TypeId, found: TypeId, node: Addr) -> Option<Addr> {
                #first
                #rest
            }
        };
        (method, plans.code)
    }

    fn match_types(&self, values: &[Option<Vec<TypeId>>], plans: &mut Plans) -> TokenStream {
        let signature = &self.compiled.signature;
        let mut arms = TokenStream::new();
        for found in (0..signature.type_count()).filter(|&found| signature.features_of(found).len() > 0) {
            let mut by_join: BTreeMap<TypeId, Vec<TypeId>> = BTreeMap::new();
            for wanted in 0..signature.type_count() {
                signature
                    .join(wanted, found)
                    .into_iter()
                    .for_each(|joined| by_join.entry(joined).or_default().push(wanted));
            }
            for (joined, wanted) in by_join {
                let (found_name, joined_name) = (self.ty(found), self.ty(joined));
                let body = match self.plan_function(values, [wanted[0], found, joined], plans) {
                    _ if joined == found => quote!(Some(node)),
                    Some(function) => quote!(#function(engine, #joined_name, node)),
                    None => quote!(engine.unify_constraint(#joined_name, found, node)),
                };
                let wanted = wanted.into_iter().map(|wanted| self.ty(wanted));
                arms.extend(quote!((#(#wanted)|*, #found_name) => #body,));
            }
        }
        let rest = quote!(engine.unify_type_by_table(wanted, found, node));
        if arms.is_empty() { rest } else { quote!(match (wanted, found) { #arms _ => #rest, }) }
    }

    fn match_classes(&self, values: &[Option<Vec<TypeId>>], plans: &mut Plans) -> TokenStream {
        let signature = &self.compiled.signature;
        let class = |ty| signature.template(ty).class;
        let mut arms = BTreeMap::new();
        for found in (0..signature.type_count())
            .filter(|&found| values[found as usize].as_ref().is_some_and(|values| !values.is_empty()))
        {
            for joined in
                (found..).zip(signature.joins.row(found)).filter(|(ty, joined)| ty == joined).map(|(ty, _)| ty)
            {
                let pair = (class(found), class(joined));
                if pair.0 != pair.1 && arms.len() < MAX_ARMS && !arms.contains_key(&pair) {
                    arms.extend(
                        self.plan_function(values, [joined, found, joined], plans).map(|function| (pair, function)),
                    );
                }
            }
        }
        if arms.is_empty() {
            return quote!(engine.unify_type_by_table(wanted, found, node));
        }
        let arms = arms.into_iter().map(|((found, joined), function)| {
            let (found, joined) = (self.ty(found), self.ty(joined));
            quote!((#found, #joined) => #function(engine, joined, node),)
        });
        quote! {
            let joined = engine.join(wanted, found, node)?;
            if joined == found {
                return Some(node);
            }
            match (SIGNATURE.class(found), SIGNATURE.class(joined)) {
                #(#arms)*
                _ => engine.unify_constraint(joined, found, node),
            }
        }
    }

    fn plan_function(&self, values: &[Option<Vec<TypeId>>], types: [TypeId; 3], plans: &mut Plans) -> Option<Ident> {
        let [wanted, found, joined] = types;
        let plan =
            plan(values[found as usize].as_ref().filter(|_| found != joined)?, values[joined as usize].as_ref()?);
        if plans.names.len() >= MAX_PLANS || plans.names.contains_key(&plan) {
            return plans.names.get(&plan).cloned();
        }
        let node = self.promoted_node(found, joined);
        let [wanted, found] = [wanted, found].map(|ty| snake_case(self.compiled.signature.types.get(ty)));
        let name = format_ident!("unify_type_{}_{wanted}_{found}", plans.names.len());
        let slots = || (1u32..).map(number).zip(&plan);
        let narrowed =
            slots().filter_map(
                |(offset, slot)| if let Slot::Narrow(value) = slot { Some((offset, self.ty(*value))) } else { None },
            );
        let narrowed = narrowed.map(|(offset, value)| quote!(engine.narrow(node + #offset, #value)?;));
        plans.code.extend(quote! {
            fn #name(engine: &mut Engine, joined: TypeId, node: Addr) -> Option<Addr> {
                let node = #node;
                #(#narrowed)*
                Some(node)
            }
        });
        plans.names.insert(plan, name.clone());
        Some(name)
    }
}
