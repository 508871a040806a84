//! Reads a structure's probes, and finds the daughters that they let it be.
//!
//! The heap starts with a copy of all templates, so that a lazy value is entered like a node.

use std::hint::select_unpredictable as select;

use tfs_runtime::internal::{Addr, BOT, Cell, Heap, Signature, TypeId, follow};

use crate::daughters::Daughters;
use crate::filter::{Filter, MAX_PROBE_DEPTH, MAX_PROBES, comparison};
use crate::tables::Lexicalized;

#[derive(Debug)]
pub struct Prober {
    /// For each type, where its template is.
    templates: Vec<Addr>,
    /// What a string counts as.
    string: TypeId,
    /// For each probe that is compared, its node.
    nodes: [Addr; MAX_PROBES],
}

/// The reading of one structure's probes. Generated code calls its steps with constants where there are tables.
pub struct ProbeReading<'a> {
    signature: &'a Signature,
    cells: &'a [Cell],
    templates: &'a [Addr],
    bearers: &'a [[u8; 1]],
    rows: &'a [[u8; 1]],
    masks: &'a [Daughters],
    string: TypeId,
    types: &'a mut [u16],
    nodes: &'a mut [Addr; MAX_PROBES],
}

/// A value that has been read: where its slots are, and its type.
pub type Place = (Addr, TypeId);

impl<'a> ProbeReading<'a> {
    /// Tells the optimizer the sizes of the tables, which saves most checks of an index.
    #[inline(always)]
    pub fn with_sizes(self, width: usize, types: usize, bearers: usize, rows: usize, masks: usize) -> ProbeReading<'a> {
        ProbeReading {
            types: &mut self.types[..width],
            templates: &self.templates[..types],
            bearers: &self.bearers[..bearers],
            rows: &self.rows[..rows],
            masks: &self.masks[..masks],
            ..self
        }
    }

    /// Reads one probe from a cell. One that only leads to others has no place among the types.
    #[inline(always)]
    pub fn read<const MAY_BE_STRING: bool>(&mut self, probe: u8, addr: Addr, is_compared: bool) -> Place {
        let (node, cell) = follow_evenly(self.cells, addr);
        if is_compared {
            self.nodes[probe as usize] = node;
        }
        let mut ty = if MAY_BE_STRING { cell.ty() } else { cell.declared_type() };
        if MAY_BE_STRING && ty as usize >= self.templates.len() {
            ty = self.string;
        }
        if let Some(place) = self.types.get_mut(probe as usize) {
            *place = ty as u16;
        }
        (select(cell.is_lazy(), self.templates[ty as usize], node), ty)
    }

    /// Whether a type is among the bearers of a probe's feature.
    #[inline(always)]
    pub fn bears(&self, bearers: u32, ty: TypeId) -> bool {
        self.bearers[bearers as usize / 8 * self.templates.len() + ty as usize][0] >> (bearers % 8) & 1 != 0
    }

    /// The daughters of the first chunk that a type allows in a [`crate::filter::Test`].
    #[inline(always)]
    pub fn test(&self, rows: usize, first_mask: usize, ty: TypeId) -> Daughters {
        self.masks[first_mask + usize::from(self.rows[rows + ty as usize][0])]
    }

    /// Reads the probe that compares two others.
    #[inline(always)]
    pub fn compare(&mut self, probe: u8, others: [u8; 2]) -> TypeId {
        let [a, b] = others.map(usize::from);
        let types = [self.types[a].into(), self.types[b].into()];
        // A probe that the structure lacks has `BOT`, and any node.
        let ty = comparison(self.signature, types, types[0] != BOT && self.nodes[a] == self.nodes[b]);
        self.types[probe as usize] = ty as u16;
        ty
    }

    /// Reads all probes by the tables, and returns the daughters of the first chunk of rules that they allow.
    pub fn read_all(mut self, filter: &Filter, root: Addr) -> Daughters {
        // The places on the way to the current probe.
        let mut path = [self.read::<true>(0, root, false); MAX_PROBE_DEPTH + 1];
        let mut next = 0u8;
        while let Some(probe) = filter.probes.get(next as usize) {
            let (parent, ty) = path[probe.depth as usize - 1];
            if !self.bears(probe.bearers, ty) {
                next = probe.skip;
                continue;
            }
            next += 1;
            path[probe.depth as usize] = self.read::<true>(probe.number, parent + probe.slot, probe.is_compared);
        }
        (1..).zip(&filter.comparisons).for_each(|(probe, &others)| _ = self.compare(probe, others));
        filter.allowed_by(&filter.tests, self.types, 0)
    }
}

impl Prober {
    /// Puts the templates on a heap.
    pub fn new(signature: &Signature, heap: &mut Heap) -> Prober {
        let templates =
            (0..signature.type_count()).map(|ty| heap.put(signature.cells_of(signature.template(ty)))).collect();
        let string = signature.string_type().unwrap_or(BOT);
        Prober { templates, string, nodes: [0; MAX_PROBES] }
    }

    /// Writes the type at each probe of the structure at `root`, or `BOT` if it lacks the path, and for each chunk the
    /// daughters that it may be.
    #[inline]
    pub fn read<G: Lexicalized>(
        &mut self,
        grammar: &G,
        heap: &Heap,
        root: Addr,
        types: &mut [u16],
        fits: &mut [Daughters],
    ) {
        let filter = &grammar.tables().filter;
        types.fill(BOT as u16);
        let reading = ProbeReading {
            signature: grammar.signature(),
            cells: heap.cells(),
            templates: &self.templates,
            bearers: filter.bearers.entries(),
            rows: filter.rows.entries(),
            masks: filter.masks.first().map_or(&[], |masks| masks),
            string: self.string,
            types,
            nodes: &mut self.nodes,
        };
        fits[0] = grammar.read_probes(reading, root);
        (1..fits.len()).for_each(|chunk| fits[chunk] = filter.allowed_by(&filter.tests, types, chunk));
    }

    /// Where a type's template is on the heap. A string has none.
    pub fn template(&self, ty: TypeId) -> Option<Addr> {
        self.templates.get(ty as usize).copied()
    }
}

/// [`follow`] without a branch for the first REF cell, since nothing predicts whether a slot has one.
#[inline(always)]
fn follow_evenly(cells: &[Cell], addr: Addr) -> (Addr, Cell) {
    let cell = cells[addr as usize];
    follow(cells, select(cell.is_arc(), cell.0, addr))
}
