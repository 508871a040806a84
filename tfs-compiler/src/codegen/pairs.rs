//! The filter's checks of two neighbours as straight-line code. Rules with the same checks share it.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use tfs_parser::internal::Implication;

use super::{Generator, number};

/// With more checks in all, the tables do the work, which bounds rustc's time.
const MAX_CHECKS: usize = 2000;

impl Generator<'_> {
    /// The method `may_pair`, unless there is nothing to check.
    pub(super) fn pairs(&self) -> Option<TokenStream> {
        let filter = &self.compiled.tables.filter;
        let mut arms: BTreeMap<String, (Vec<TokenStream>, Vec<_>)> = BTreeMap::new();
        for (rule, implications) in (0..).zip(&filter.implications) {
            let pairs = filter.pairs_to_check(rule).map(|&(first, second)| [first, second].map(number));
            let pairs = pairs.map(|[first, second]| quote!(neighbours.agree(#first, #second)));
            let implications = implications.iter().map(|&Implication { daughter, probes, table }| {
                let (daughter, [own, other], table) = (number(daughter), probes.map(number), number(table));
                quote!(neighbours.meet(#daughter, [#own, #other], #table))
            });
            let checks = Vec::from_iter(pairs.chain(implications));
            if !checks.is_empty() {
                arms.entry(quote!(#(#checks)*).to_string()).or_insert((checks, Vec::new())).1.push(number(rule));
            }
        }
        let count: usize = arms.values().map(|(checks, _)| checks.len()).sum();
        let arms = arms.into_values().map(|(checks, rules)| quote!(#(#rules)|* => #(#checks)&&*,));
        let (width, stride) = (number(filter.width() as u64), number(filter.stride));
        (1..=MAX_CHECKS).contains(&count).then(|| {
            quote! {
                // A call for each pair of neighbours would cost as much as several checks.
                #[allow(clippy::inline_always)]
                #[inline(always)]
                fn may_pair(&self, neighbours: ::tfs_parser::internal::Neighbours, rule: u32) -> bool {
                    let neighbours = neighbours.with_sizes(#width, #stride);
                    match rule {
                        #(#arms)*
                        _ => true,
                    }
                }
            }
        })
    }
}
