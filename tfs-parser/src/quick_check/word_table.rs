//! What the quick check will find of each lexical entry, and of each word that one lexical rule makes of an entry.
//!
//! With it, a word that has no use is never built. It takes long to make, so only generated code has one.

use tfs_runtime::internal::{Rows, Table};

use super::daughters::Daughters;
use crate::image::{Image, record};

record! {
    pub struct WordTable {
        /// For each of the first entries, a rule and a record, again and again. The entry's own has [`NO_RULE`].
        pub entries: Rows,
        /// Each has the types at the paths, and then the daughters of each chunk.
        pub records: Table<1>,
    }
}

pub const NO_RULE: u32 = u32::MAX;

impl WordTable {
    /// Where the record starts of what a rule makes of an entry.
    #[inline]
    pub fn find(&self, entry: u32, rule: u32) -> Option<u32> {
        let mut row = (entry < self.entries.len()).then(|| self.entries.row(entry))?;
        std::iter::from_fn(|| row.next().zip(row.next())).find_map(|(own, record)| (own == rule).then_some(record))
    }

    pub fn record(types: &[u16], fits: &[Daughters]) -> Vec<u8> {
        let mut record = Vec::new();
        types.iter().for_each(|ty| ty.write(&mut record));
        fits.iter().for_each(|fits| fits.write(&mut record));
        record
    }

    #[inline]
    pub fn copy(&self, record: u32, types: &mut [u16], fits: &mut [Daughters]) {
        let (own, rest) = self.records.entries()[record as usize..].as_flattened().split_at(size_of_val(types));
        types.iter_mut().zip(own.as_chunks().0).for_each(|(ty, &bytes)| *ty = u16::from_le_bytes(bytes));
        fits.iter_mut().zip(rest.as_chunks().0).for_each(|(fits, bytes)| *fits = Daughters::from_image(bytes));
    }
}
