//! Reads an edge's probes, and finds the daughters that they let it be.
//!
//! The heap starts with a copy of all templates, so that a lazy value is entered like a node.

use std::hint::select_unpredictable as select;

use tfs_runtime::internal::{Addr, BOT, Cell, Heap, Signature, TypeId, follow};

use crate::filter::{Daughters, Filter, MAX_PROBE_DEPTH, MAX_PROBES};
use crate::language::Lexicalized;

#[derive(Debug)]
pub struct Prober {
    /// For each type, where its template is.
    templates: Vec<Addr>,
    found: Found,
}

/// For each probe, its type and its node. A path that the structure lacks has `BOT`, and any node.
#[derive(Debug)]
struct Found {
    types: [u16; MAX_PROBES],
    nodes: [Addr; MAX_PROBES],
}

/// The reading of one structure's probes, which generated code does without the tables.
pub struct ProbeReading<'a> {
    cells: &'a [Cell],
    templates: &'a [Addr],
    /// What a string counts as.
    string: TypeId,
    found: &'a mut Found,
}

/// A value that has been read: where its slots are, and its type.
pub type Place = (Addr, TypeId);

impl ProbeReading<'_> {
    /// Reads one probe from a cell.
    #[inline(always)]
    pub fn read(&mut self, probe: u8, addr: Addr) -> Place {
        let (node, cell) = follow(self.cells, addr);
        let place = match self.templates.get(cell.ty() as usize) {
            Some(&template) => (select(cell.is_lazy(), template, node), cell.ty()),
            None => (node, self.string),
        };
        self.found.types[probe as usize] = place.1 as u16;
        place
    }

    /// Notes which node a probe has, for one that must be kept apart from another.
    #[inline(always)]
    pub fn identify(&mut self, probe: u8, addr: Addr) {
        self.found.nodes[probe as usize] = follow(self.cells, addr).0;
    }

    /// Whether a type has a feature, by the bits of the types that have it, which start at `bearers`.
    #[inline(always)]
    pub fn bears(filter: &Filter, bearers: u32, ty: TypeId) -> bool {
        filter.bearers.get(bearers + ty / 32) >> (ty % 32) & 1 != 0
    }

    pub fn read_all(&mut self, filter: &Filter, root: Addr) {
        // The places on the way to the current probe.
        let mut path = [self.read(0, root); MAX_PROBE_DEPTH + 1];
        let mut next = 0u8;
        while let Some(probe) = filter.probes.get(next as usize) {
            let (parent, ty) = path[probe.depth as usize - 1];
            if !Self::bears(filter, probe.bearers, ty) {
                next = probe.skip;
                continue;
            }
            next += 1;
            path[probe.depth as usize] = self.read(next, parent + probe.slot);
            if probe.is_identified {
                self.identify(next, parent + probe.slot);
            }
        }
    }
}

impl Prober {
    /// Puts the templates on a heap.
    pub fn new(signature: &Signature, heap: &mut Heap) -> Prober {
        let templates =
            (0..signature.type_count()).map(|ty| heap.put(signature.cells_of(signature.template(ty)))).collect();
        Prober { templates, found: Found { types: [0; MAX_PROBES], nodes: [0; MAX_PROBES] } }
    }

    /// The type at each probe of the structure at `root`.
    #[inline]
    pub fn read<G: Lexicalized>(&mut self, grammar: &G, heap: &Heap, root: Addr) -> &[u16] {
        let (width, string) = (grammar.language().filter.width(), grammar.signature().string_type().unwrap_or(BOT));
        self.found.types[..width].fill(BOT as u16);
        grammar.read_probes(
            &mut ProbeReading { cells: heap.cells(), templates: &self.templates, string, found: &mut self.found },
            root,
        );
        &self.found.types[..width]
    }

    /// Appends the daughters that the structure that was read last may be.
    pub fn allow(&self, filter: &Filter, chunks: usize, fits: &mut Vec<Daughters>) {
        let Found { types, nodes } = &self.found;
        for chunk in 0..chunks {
            let mut allowed = [u64::MAX; 8];
            let mut restrict = |row: u32| {
                let mask = &filter.masks[row as usize * chunks + chunk];
                allowed = std::array::from_fn(|word| allowed[word] & mask[word]);
            };
            for (&(probe, first_row), test) in filter.tests.iter().zip(0..) {
                restrict(
                    first_row + filter.rows.get(test * self.templates.len() as u32 + u32::from(types[probe as usize])),
                );
            }
            for &(probes, row) in &filter.apart {
                let [a, b] = probes.map(usize::from);
                let are_there = (u32::from(types[a]) != BOT) & (u32::from(types[b]) != BOT);
                restrict(select(are_there & (nodes[a] == nodes[b]), row, 0));
            }
            fits.push(allowed);
        }
    }
}
