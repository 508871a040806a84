//! Rules out most rule applications before any unification (Kiefer, Krieger, Carroll and Malouf 1999).
//!
//! The types at a few paths, the probes, are read once from each edge. Tables turn them into one bit for each
//! daughter of each rule that the edge may be. For two neighbours, a rule's pairs of probes must also be consistent.

use std::hint::select_unpredictable as select;

use tfs_runtime::internal::{Addr, BOT, Heap, Signature, Table, Words, follow};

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
    /// A path: an earlier probe and one more feature. Probes are in depth-first order, after the empty path.
    pub struct Probe {
        /// The length of the path.
        pub depth: u8,
        /// The position in `Filter::probes` of the next probe that is not below this one.
        pub skip: u8,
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
        /// The probes whose types are looked up, each with the first of its rows in `masks`.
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
    /// What a string counts as.
    string: u32,
    /// For each probe, its type and its node. A path that the structure lacks has `BOT`.
    types: [u16; MAX_PROBES],
    nodes: [Addr; MAX_PROBES],
    /// For each depth on the way to the current probe, where the slots are, and the type.
    path: [(Addr, u32); MAX_PROBES],
}

impl Prober {
    /// Puts the templates on a heap.
    pub fn new(signature: &Signature, heap: &mut Heap) -> Prober {
        let templates =
            (0..signature.type_count()).map(|ty| heap.put(signature.cells_of(signature.template(ty)))).collect();
        let string = signature.string_type().unwrap_or(BOT);
        Prober { templates, string, types: [0; MAX_PROBES], nodes: [0; MAX_PROBES], path: [(0, BOT); MAX_PROBES] }
    }

    /// The type at each probe of the structure at `root`.
    pub fn read(&mut self, filter: &Filter, heap: &Heap, root: Addr) -> &[u16] {
        let (cells, templates, string) = (heap.cells(), &self.templates[..], self.string);
        let look = |addr: Addr| {
            let first = cells[addr as usize];
            let (node, cell) = follow(cells, select(first.is_arc(), first.0, addr));
            match templates.get(cell.ty() as usize) {
                Some(&template) => (node, (select(cell.is_lazy(), template, node), cell.ty())),
                None => (node, (node, string)),
            }
        };
        self.types[..filter.width()].fill(BOT as u16);
        self.path[0] = look(root).1;
        self.types[0] = self.path[0].1 as u16;
        let mut next = 0u8;
        while let Some(probe) = filter.probes.get(next as usize) {
            let (parent, ty) = self.path[probe.depth.wrapping_sub(1) as usize];
            if filter.bearers.get(probe.bearers + ty / 32) >> (ty % 32) & 1 == 0 {
                next = probe.skip;
                continue;
            }
            next += 1;
            let (node, found) = look(parent + probe.slot);
            (self.types[next as usize], self.nodes[next as usize], self.path[probe.depth as usize]) =
                (found.1 as u16, node, found);
        }
        &self.types[..filter.width()]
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
                    first_row
                        + filter.rows.get(test * self.templates.len() as u32 + u32::from(self.types[probe as usize])),
                );
            }
            for &([a, b], row) in &filter.apart {
                let [a, b] = [a, b].map(usize::from);
                // The node of a path that is not there is left from an earlier structure.
                let are_there = (u32::from(self.types[a]) != BOT) & (u32::from(self.types[b]) != BOT);
                restrict(select(are_there & (self.nodes[a] == self.nodes[b]), row, 0));
            }
            fits.push(allowed);
        }
    }
}

impl Filter {
    /// Probes in all, with the empty path, and with blanks up to a multiple of 8.
    #[inline]
    pub fn width(&self) -> usize {
        (self.probes.len() + 1).next_multiple_of(8)
    }

    /// The probes of a rule's first two daughters that must be consistent.
    #[inline]
    pub fn pairs_of(&self, rule: u32) -> &[(u8, u8)] {
        self.pairs.get(rule as usize).map_or(&[], |pairs| pairs)
    }
}
