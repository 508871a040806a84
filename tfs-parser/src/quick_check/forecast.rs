//! What a rule's mother will have at the quick-check paths, as far as its daughters' quick-check paths tell without a unification.

use super::daughters::Daughters;
use super::tables::Test;
use crate::image::record;

record! {
    pub struct Forecast {
        /// The types that the rule itself gives the mother. Empty if there is no forecast.
        pub types: Vec<u16>,
        /// For each daughter and path, all ones if the mother has the daughter's value at the same path, or else 0.
        pub shared: Vec<Vec<u16>>,
        /// For each daughter, the other paths of the mother that have its values, each with the daughter's path.
        pub moved: Vec<Vec<[u8; 2]>>,
        /// For each chunk, the daughters that the mother may be by the rule alone.
        pub fits: Vec<Daughters>,
        /// The quick check's tests of the paths that depend on daughters.
        pub tests: Vec<Test>,
        /// Whether it saves time to make the forecast each time before the rule runs.
        pub pays: bool,
    }
}

impl Forecast {
    /// Writes `types` with what the daughters add to them. Of two types for one path the later is kept: it is the
    /// subtype, or as true as the other.
    #[inline]
    pub fn complete<'d>(&self, mother: &mut [u16], daughters: impl Iterator<Item = &'d [u16]>) {
        for (index, ((daughter, shared), moved)) in daughters.zip(&self.shared).zip(&self.moved).enumerate() {
            let runs = mother.as_chunks_mut().0.iter_mut().zip(daughter.as_chunks().0.iter().zip(shared.as_chunks().0));
            match index {
                0 => runs
                    .zip(self.types.as_chunks().0)
                    .for_each(|((own, (&types, &mask)), &known)| *own = merge(known, types, mask)),
                _ => runs.for_each(|(own, (&types, &mask))| *own = merge(*own, types, mask)),
            }
            for &[qc_path, source] in moved {
                mother[qc_path as usize] = mother[qc_path as usize].max(daughter[source as usize]);
            }
        }
    }
}

/// As many types as fit a vector register.
type Run = [u16; 8];

#[inline(always)]
fn merge(known: Run, types: Run, mask: Run) -> Run {
    std::array::from_fn(|at| known[at].max(types[at] & mask[at]))
}
