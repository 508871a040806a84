//! The method `unify_type`: a `match` that takes a pair of types to its function. Inconsistent pairs have no code.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use tfs_runtime::internal::TypeId;

use super::Generator;
use super::promotions::Promotions;

/// Up to this many types, `unify_type` matches on the two types. With more, it looks their join up first.
const MAX_MATCHED_TYPES: u32 = 32;

impl Generator<'_> {
    pub(super) fn unify_type(&self, promotions: &Promotions) -> TokenStream {
        let is_small = self.compiled.signature.type_count() <= MAX_MATCHED_TYPES;
        let body = if is_small { self.match_types(promotions) } else { self.match_classes(promotions) };
        let body = body.unwrap_or_else(|| quote!(engine.unify_type_by_table(wanted, found, node)));
        quote! {
            fn unify_type(engine: &mut Engine, wanted: TypeId, found: TypeId, node: Addr) -> Option<Addr> {
                #body
            }
        }
    }

    fn match_types(&self, promotions: &Promotions) -> Option<TokenStream> {
        let signature = &self.compiled.signature;
        let mut arms = TokenStream::new();
        for found in (0..signature.type_count()).filter(|&found| signature.features_of(found).len() > 0) {
            let mut by_join: BTreeMap<TypeId, Vec<TypeId>> = BTreeMap::new();
            for wanted in 0..signature.type_count() {
                if let Some(joined) = signature.join(wanted, found) {
                    by_join.entry(joined).or_default().push(wanted);
                }
            }
            for (joined, wanted) in by_join {
                let (found_name, joined_name) = (self.ty(found), self.ty(joined));
                let classes = [found, joined].map(|ty| signature.class(ty));
                let body = match promotions.by_classes.get(&classes) {
                    _ if joined == found => quote!(Some(node)),
                    _ if classes[0] == classes[1] => quote!(Some(engine.retype(node, #joined_name))),
                    Some(function) => quote!(#function(engine, #joined_name, node)),
                    None => quote!(engine.unify_constraint(#joined_name, found, node)),
                };
                let wanted = wanted.into_iter().map(|wanted| self.ty(wanted));
                arms.extend(quote!((#(#wanted)|*, #found_name) => #body,));
            }
        }
        let rest = quote!(engine.unify_type_by_table(wanted, found, node));
        (!arms.is_empty()).then(|| quote!(match (wanted, found) { #arms _ => #rest, }))
    }

    fn match_classes(&self, promotions: &Promotions) -> Option<TokenStream> {
        let arms = promotions.by_classes.iter().map(|(classes, function)| {
            let [found, joined] = classes.map(|ty| self.ty(ty));
            quote!((#found, #joined) => Some(#function),)
        });
        (!promotions.by_classes.is_empty()).then(|| {
            quote! {
                engine.unify_type_by_classes(wanted, found, node, |old, new| match (old, new) {
                    #(#arms)*
                    _ => None,
                })
            }
        })
    }
}
