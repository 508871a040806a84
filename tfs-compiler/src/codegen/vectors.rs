//! The quick check's paths and their tests as straight-line code. Features that the same types have are read behind one
//! test.

use std::collections::BTreeMap;
use std::ops::Range;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tfs_runtime::internal::FeatureId;

use super::{Generator, number};
use crate::tuner::Cursor;

impl Generator<'_> {
    /// The method `read_vector`, unless there is only the empty path.
    pub(super) fn vectors(&self) -> Option<TokenStream> {
        let quick_check = &self.compiled.tables.quick_check;
        let masks = quick_check.masks.first().filter(|_| !quick_check.qc_paths.is_empty())?.len() as u32;
        let sizes = [
            quick_check.width() as u32,
            self.compiled.signature.type_count(),
            quick_check.bearers.len(),
            quick_check.rows.len(),
            masks,
        ]
        .map(number);
        let root = self.qc_path(0, &quote!(root), true, 0..quick_check.qc_paths.len());
        let comparisons = (1..).zip(&quick_check.comparisons).map(|(own, others)| {
            let ([a, b], index, ty) = (others.map(number), number(own), format_ident!("comparison{own}"));
            let tests = self.tests(own, &ty);
            quote!(let #ty = reading.compare(#index, [#a, #b]); #tests)
        });
        Some(quote! {
            fn read_vector(
                &self,
                reading: ::tfs_parser::internal::VectorReading,
                root: Addr,
            ) -> ::tfs_parser::internal::Daughters {
                let mut reading = reading.with_sizes(#(#sizes),*);
                let mut allowed = ::tfs_parser::internal::Daughters::ALL;
                #root
                #(#comparisons)*
                allowed.copied()
            }
        })
    }

    /// Reads and tests a path, and then those at some positions in the quick check, which are all that are below it.
    fn qc_path(&self, own: usize, addr: &TokenStream, may_be_string: bool, below: Range<usize>) -> TokenStream {
        let quick_check = &self.compiled.tables.quick_check;
        let qc_path = own.checked_sub(1).map(|position| &quick_check.qc_paths[position]);
        let (index, is_compared) = qc_path.map_or((0, false), |qc_path| (qc_path.number, qc_path.is_compared));
        let (node, ty) = (format_ident!("node{own}"), format_ident!("type{own}"));
        let (tests, index) = (self.tests(index, &ty), number(index));
        let mut groups: BTreeMap<u32, TokenStream> = BTreeMap::new();
        let mut position = below.start;
        while let Some(qc_path) = quick_check.qc_paths[..below.end].get(position) {
            let (inner, skip, slot) = (position + 1, qc_path.skip as usize, number(qc_path.slot));
            let addr = quote!(#node + #slot);
            let code = groups.entry(qc_path.bearers).or_default();

            code.extend(self.qc_path(inner, &addr, self.may_have_string(qc_path.feature), inner..skip));
            position = skip;
        }
        let groups = groups.into_iter().map(|(bearers, code)| {
            let bearers = number(bearers);
            quote!(if reading.bears(#bearers, #ty) { #code })
        });
        quote! {
            let (#node, #ty) = reading.read::<#may_be_string>(#index, #addr, #is_compared);
            #tests
            #(#groups)*
        }
    }

    fn tests(&self, qc_path: u8, ty: &Ident) -> TokenStream {
        let tests = self.compiled.tables.quick_check.tests.iter().filter(|test| test.qc_path == qc_path);
        let tests = tests.map(|test| [test.rows, test.first_mask].map(number));
        tests.map(|[rows, mask]| quote!(allowed &= reading.test(#rows, #mask, #ty);)).collect()
    }

    fn may_have_string(&self, feature: FeatureId) -> bool {
        let signature = &self.compiled.signature;
        let value = |ty| Cursor::in_template(ty).enter(signature, &[], signature.slot(feature)).cell.ty();
        let mut values = signature.introducers.row(feature).map(value);
        signature.string_type().is_some_and(|string| values.any(|value| signature.join(value, string).is_some()))
    }
}
