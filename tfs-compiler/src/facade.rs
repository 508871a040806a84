//! Adapts generated code to a crate that depends on the package `tfs-grammar` alone.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

/// Only this code has `Display` and `FromStr` on its names, since users of `tfs-macros` may have written their own.
pub fn adapt(items: TokenStream) -> TokenStream {
    let items = reroute(items);
    quote!(#items ::tfs::name_traits!(Grammar; Type "type", Feature "feature", Query "query", Program "program", Rule "rule");)
}

/// No name from a grammar comes out as that of one of our crates, since each has a prefix or a capital.
fn reroute(items: TokenStream) -> TokenStream {
    let mut rerouted = Vec::new();
    for token in items {
        match token {
            TokenTree::Ident(name) if name == "tfs_runtime" || name == "tfs_parser" => {
                rerouted.extend(quote!(tfs::internal::#name));
            }
            TokenTree::Group(group) => rerouted.push(Group::new(group.delimiter(), reroute(group.stream())).into()),
            other => rerouted.push(other),
        }
    }
    rerouted.into_iter().collect()
}
