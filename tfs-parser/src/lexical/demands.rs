//! The types that entries demand of their first token, which rule most entries out before they are built.

use tfs_runtime::internal::{Addr, FeatureId, Rows, Signature, Words};

use crate::block::BlockValue;
use crate::image::record;
use crate::indexes::EntryId;
use crate::tokens::Token;

record! {
    pub struct TokenDemands {
        pub paths: Vec<Vec<FeatureId>>,
        /// For each class of entries, pairs of a position in `paths` and a type.
        pub demands: Rows,
        /// For each entry, its class. Empty if tokens have no structures.
        pub classes: Words,
    }
}

/// The types that one token has at the paths of the demands.
#[derive(Default, Debug)]
pub struct TokenTypes(Vec<Option<u32>>);

impl TokenDemands {
    pub fn read(&self, signature: &Signature, token: &Token, base: Addr) -> TokenTypes {
        if token.structure.is_empty() {
            return TokenTypes::default();
        }
        let root = BlockValue::root(signature, &token.structure, base);
        TokenTypes(self.paths.iter().map(|path| root.at(path).map(BlockValue::ty)).collect())
    }

    /// Whether an entry may unify with a token. It may with one whose types have not been read.
    pub fn admit(&self, signature: &Signature, entry: EntryId, TokenTypes(types): &TokenTypes) -> bool {
        if types.is_empty() {
            return true;
        }
        let mut row = self.demands.row(self.classes.get(entry.0));
        let mut pairs = std::iter::from_fn(|| row.next().zip(row.next()));
        pairs.all(|(path, wanted)| types[path as usize].is_none_or(|found| signature.join(wanted, found).is_some()))
    }
}
