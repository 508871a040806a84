//! Rules out most rule applications before any unification (Kiefer, Krieger, Carroll and Malouf 1999).
//!
//! The types at a few paths, the probes, are read once from each edge. Tables turn them into one bit for each
//! daughter of each rule that the edge may be. For two neighbours, a rule's pairs of probes must also be consistent.

use std::hint::select_unpredictable as select;

use tfs_runtime::internal::{Addr, BOT, Cell, Heap, Signature, Table, Words, follow};

use crate::image::record;

/// Probes in a filter, with the empty path.
pub const MAX_PROBES: usize = 256;

/// A set of daughters of 256 rules: a bit for each rule's first, then a bit for each rule's second.
pub type Daughters = [u64; 8];

/// How many [`Daughters`] it takes for all rules.
#[inline]
pub fn chunks(rules: usize) -> usize {
    rules.div_ceil(256).max(1)
}

/// The chunk, word and bit of a rule's first or second daughter.
#[inline]
pub fn locate(rule: u32, daughter: usize) -> (usize, usize, u64) {
    (rule as usize / 256, daughter * 4 + rule as usize / 64 % 4, 1 << (rule % 64))
}

record! {
    /// A path: an earlier probe and one more feature. The first probe is the empty path.
    pub struct Probe {
        pub parent: u8,
        pub slot: u32,
        /// Where the bits of the types that have the feature start in `Filter::bearers`.
        pub bearers: u32,
    }
}

record! {
    pub struct Filter {
        /// Without the empty path.
        pub probes: Vec<Probe>,
        pub bearers: Words,
        /// The probes at which rules demand something, each with the first of its rows in `masks`.
        pub tests: Vec<(u8, u32)>,
        /// For each test and type, which of the test's rows applies.
        pub rows: Table<1>,
        /// Two features of one node that some rules keep apart, as `LIST` and `LAST` of a difference list that must
        /// not be empty, and the row that applies where they share their value.
        pub apart: Vec<([u8; 2], u32)>,
        /// The daughters that each row allows. The first row allows all.
        pub masks: Vec<Daughters>,
        /// For each rule, probes of its first and second daughter that it unifies.
        pub pairs: Vec<Vec<(u8, u8)>>,
    }
}

/// Reads probes from a heap that starts with a copy of all templates, so that a lazy value is entered like a node.
#[derive(Debug)]
pub struct Prober {
    /// For each type, where its template is.
    templates: Vec<Addr>,
    /// For each probe, its node, where that node's slots are, and its type.
    found: Box<[(Addr, Addr, u32); MAX_PROBES]>,
    /// What a string counts as.
    string: u32,
}

impl Prober {
    /// Puts the templates on a heap, which must be empty.
    pub fn new(signature: &Signature, heap: &mut Heap) -> Prober {
        // The cell at address 0 is the value of every path that a structure lacks.
        heap.push(Cell::BOT);
        let templates =
            (0..signature.type_count()).map(|ty| heap.put(signature.cells_of(signature.template(ty)))).collect();
        Prober { templates, found: Box::new([(0, 0, BOT); MAX_PROBES]), string: signature.string_type().unwrap_or(BOT) }
    }

    /// Appends the type at each probe of the structure at `root`.
    pub fn read(&mut self, filter: &Filter, heap: &Heap, root: Addr, types: &mut Vec<u16>) {
        let (cells, templates, string) = (heap.cells(), &self.templates[..], self.string);
        let look = |addr: Addr| {
            let (node, cell) = follow(cells, select(cells[addr as usize].is_arc(), cells[addr as usize].0, addr));
            let ty = select((cell.ty() as usize) < templates.len(), cell.ty(), string);
            (node, select(cell.is_lazy(), templates[ty as usize], node), ty)
        };
        let found = &mut *self.found;
        found[0] = look(root);
        for (probe, index) in filter.probes.iter().zip(1..MAX_PROBES) {
            let (_, parent, ty) = found[probe.parent as usize];
            let has_feature = filter.bearers.get(probe.bearers + ty / 32) >> (ty % 32) & 1 == 1;
            found[index] = look(select(has_feature, parent + probe.slot, 0));
        }
        types.extend(found[..filter.width()].iter().map(|&(.., ty)| ty as u16));
    }

    /// Appends the daughters that the structure that was read last may be.
    pub fn allow(&self, filter: &Filter, chunks: usize, fits: &mut Vec<Daughters>) {
        for chunk in 0..chunks {
            let mut allowed = [u64::MAX; 8];
            let mut restrict = |row: u32| {
                let mask = &filter.masks[row as usize * chunks + chunk];
                allowed = std::array::from_fn(|word| allowed[word] & mask[word]);
            };
            for (&(probe, first_row), test) in filter.tests.iter().zip(0..) {
                restrict(
                    first_row + filter.rows.get(test * self.templates.len() as u32 + self.found[probe as usize].2),
                );
            }
            for &(probes, row) in &filter.apart {
                let [a, b] = probes.map(|probe| self.found[probe as usize].0);
                restrict(select((a == b) & (a != 0), row, 0));
            }
            fits.push(allowed);
        }
    }
}

impl Filter {
    /// Probes in all, with the empty path.
    #[inline]
    pub fn width(&self) -> usize {
        self.probes.len() + 1
    }

    /// The probes of a rule's first two daughters that must be consistent.
    #[inline]
    pub fn pairs_of(&self, rule: u32) -> &[(u8, u8)] {
        self.pairs.get(rule as usize).map_or(&[], |pairs| pairs)
    }
}
