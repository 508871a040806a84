//! The filter's probes as straight-line code. Features that the same types have are read behind one test.

use std::collections::BTreeMap;
use std::ops::Range;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Generator, number};

impl Generator<'_> {
    /// The method `read_probes`, unless there is only the empty path.
    pub(super) fn probes(&self) -> Option<TokenStream> {
        let count = self.compiled.language.filter.probes.len();
        let below = self.probes_below(0, 0..count);
        (count > 0).then(|| {
            quote! {
                fn read_probes(&self, probes: &mut ::tfs_parser::internal::ProbeReading, root: Addr) {
                    let filter = &::tfs_parser::Lexicalized::language(self).filter;
                    let bears = |bearers, ty| ::tfs_parser::internal::ProbeReading::bears(filter, bearers, ty);
                    let (node0, type0) = probes.read(0, root);
                    #below
                }
            }
        })
    }

    /// Reads the probes at some positions in the filter, which are all those below `parent`.
    fn probes_below(&self, parent: usize, positions: Range<usize>) -> TokenStream {
        let (signature, probes) = (&self.compiled.signature, &self.compiled.language.filter.probes);
        let (node, ty) = (format_ident!("node{parent}"), format_ident!("type{parent}"));
        let mut groups: BTreeMap<Vec<u32>, (u32, TokenStream)> = BTreeMap::new();
        let mut position = positions.start;
        while let Some(probe) = probes[..positions.end].get(position) {
            let (own, skip) = (position + 1, probe.skip as usize);
            let (index, slot) = (number(own as u64), number(probe.slot));
            let (inner_node, inner_type) = (format_ident!("node{own}"), format_ident!("type{own}"));
            let (_, code) =
                groups.entry(signature.introducers.row(probe.feature).collect()).or_insert((probe.bearers, quote!()));
            code.extend(probe.is_identified.then(|| quote!(probes.identify(#index, #node + #slot);)));
            code.extend((own < skip).then(|| quote!(let (#inner_node, #inner_type) =)));
            code.extend([quote!(probes.read(#index, #node + #slot);), self.probes_below(own, own..skip)]);
            position = skip;
        }
        let group = |(bearers, code): (u32, TokenStream)| {
            let bearers = number(bearers);
            quote!(if bears(#bearers, #ty) { #code })
        };
        groups.into_values().map(group).collect()
    }
}
