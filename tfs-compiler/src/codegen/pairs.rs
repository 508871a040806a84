//! The quick check's checks of two neighbours as straight-line code. Rules with the same checks share it.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use tfs_parser::internal::{Implication, RuleId};

use super::{Generator, number};

/// With more checks in all, the tables do the work, which bounds rustc's time.
const MAX_CHECKS: usize = 2000;

impl Generator<'_> {
    /// The method `may_pair`, unless there is nothing to check.
    pub(super) fn pairs(&self) -> Option<TokenStream> {
        let quick_check = &self.compiled.tables.quick_check;
        let mut arms: BTreeMap<String, (Vec<TokenStream>, Vec<_>)> = BTreeMap::new();
        for (rule, implications) in (0..).zip(&quick_check.implications) {
            let pairs = quick_check.pairs_to_check(RuleId(rule)).map(|&(first, second)| [first, second].map(number));
            let pairs = pairs.map(|[first, second]| quote!(neighbours.agree(#first, #second)));
            let implications = implications.iter().map(|&Implication { daughter, qc_paths, table }| {
                let (daughter, [own, other], table) = (number(daughter), qc_paths.map(number), number(table));
                quote!(neighbours.meet(#daughter, [#own, #other], #table))
            });
            let checks = Vec::from_iter(pairs.chain(implications));
            if !checks.is_empty() {
                arms.entry(quote!(#(#checks)*).to_string()).or_insert((checks, Vec::new())).1.push(number(rule));
            }
        }
        let count: usize = arms.values().map(|(checks, _)| checks.len()).sum();
        let arms = arms.into_values().map(|(checks, rules)| quote!(#(#rules)|* => #(#checks)&&*,));
        let (width, stride) = (number(quick_check.width() as u64), number(quick_check.stride));
        (1..=MAX_CHECKS).contains(&count).then(|| {
            quote! {
                // A call for each pair of neighbours would cost as much as several checks.
                #[allow(clippy::inline_always)]
                #[inline(always)]
                fn may_pair(&self, neighbours: ::tfs_parser::internal::Neighbours, rule: ::tfs_parser::internal::RuleId) -> bool {
                    let neighbours = neighbours.with_sizes(#width, #stride);
                    match rule.0 {
                        #(#arms)*
                        _ => true,
                    }
                }
            }
        })
    }
}
