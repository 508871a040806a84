//! The filter's probes and their tests as straight-line code. Features that the same types have are read behind one
//! test.

use std::collections::BTreeMap;
use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tfs_runtime::internal::FeatureId;

use super::{Generator, number};
use crate::tuner::Cursor;

impl Generator<'_> {
    /// The method `read_probes`, unless there is only the empty path.
    pub(super) fn probes(&self) -> Option<TokenStream> {
        let filter = &self.compiled.tables.filter;
        let masks = filter.masks.first().filter(|_| !filter.probes.is_empty())?.len() as u32;
        let sizes = [
            filter.width() as u32,
            self.compiled.signature.type_count(),
            filter.bearers.len(),
            filter.rows.len(),
            masks,
        ]
        .map(number);
        let root = self.probe(0, &quote!(root), true, 0..filter.probes.len());
        let comparisons = (1..).zip(&filter.comparisons).map(|(own, others)| {
            let ([a, b], index, ty) = (others.map(number), number(own), format_ident!("comparison{own}"));
            let tests = self.tests(own, &ty);
            quote!(let #ty = probes.compare(#index, [#a, #b]); #tests)
        });
        Some(quote! {
            fn read_probes(
                &self,
                probes: ::tfs_parser::internal::ProbeReading,
                root: Addr,
            ) -> ::tfs_parser::internal::Daughters {
                let mut probes = probes.with_sizes(#(#sizes),*);
                let mut allowed = ::tfs_parser::internal::Daughters::ALL;
                #root
                #(#comparisons)*
                allowed.copied()
            }
        })
    }

    /// Reads and tests a probe, and then those at some positions in the filter, which are all that are below it.
    fn probe(&self, own: usize, addr: &TokenStream, may_be_string: bool, below: Range<usize>) -> TokenStream {
        let filter = &self.compiled.tables.filter;
        let probe = own.checked_sub(1).map(|position| &filter.probes[position]);
        let (index, is_compared) = probe.map_or((0, false), |probe| (probe.number, probe.is_compared));
        let (node, ty) = (format_ident!("node{own}"), format_ident!("type{own}"));
        let (tests, index) = (self.tests(index, &ty), number(index));
        let mut groups: BTreeMap<u32, TokenStream> = BTreeMap::new();
        let mut position = below.start;
        while let Some(probe) = filter.probes[..below.end].get(position) {
            let (inner, skip, slot) = (position + 1, probe.skip as usize, number(probe.slot));
            let addr = quote!(#node + #slot);
            let code = groups.entry(probe.bearers).or_default();

            code.extend(self.probe(inner, &addr, self.may_have_string(probe.feature), inner..skip));
            position = skip;
        }
        let groups = groups.into_iter().map(|(bearers, code)| {
            let bearers = number(bearers);
            quote!(if probes.bears(#bearers, #ty) { #code })
        });
        quote! {
            let (#node, #ty) = probes.read::<#may_be_string>(#index, #addr, #is_compared);
            #tests
            #(#groups)*
        }
    }

    fn tests(&self, probe: u8, ty: &Ident) -> TokenStream {
        let tests = self.compiled.tables.filter.tests.iter().filter(|test| test.probe == probe);
        let tests = tests.map(|test| [test.rows, test.first_mask].map(number));
        tests.map(|[rows, mask]| quote!(allowed &= probes.test(#rows, #mask, #ty);)).collect()
    }

    fn may_have_string(&self, feature: FeatureId) -> bool {
        let signature = &self.compiled.signature;
        let value = |ty| Cursor::in_template(ty).enter(signature, &[], signature.slot(feature)).cell.ty();
        let mut values = signature.introducers.row(feature).map(value);
        signature.string_type().is_some_and(|string| values.any(|value| signature.join(value, string).is_some()))
    }
}
