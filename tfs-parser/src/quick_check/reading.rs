//! Reads a structure's quick-check vector, and finds the daughters that it lets the structure be.
//!
//! The heap starts with a copy of all templates, so that a lazy value is entered like a node.

use std::hint::select_unpredictable as select;

use tfs_runtime::internal::{Addr, BOT, Cell, Signature, TypeId, follow};

use super::daughters::Daughters;
use super::tables::{MAX_QC_PATH_LENGTH, MAX_QC_PATHS, QuickCheck, comparison};

/// The memory that readings reuse: the node of each path that is compared.
#[derive(Debug)]
pub struct VectorReader([Addr; MAX_QC_PATHS]);

impl Default for VectorReader {
    fn default() -> Self {
        VectorReader([0; MAX_QC_PATHS])
    }
}

/// The reading of one structure's paths. Generated code calls its steps with constants where there are tables.
pub struct VectorReading<'a> {
    signature: &'a Signature,
    cells: &'a [Cell],
    templates: &'a [Addr],
    bearers: &'a [[u8; 1]],
    rows: &'a [[u8; 1]],
    masks: &'a [Daughters],
    string: TypeId,
    types: &'a mut [u16],
    nodes: &'a mut [Addr; MAX_QC_PATHS],
    compares: bool,
}

/// A value that has been read: where its slots are, and its type.
pub type Place = (Addr, TypeId);

impl<'a> VectorReading<'a> {
    /// Tells the optimizer the sizes of the tables, which saves most checks of an index.
    #[inline(always)]
    pub fn with_sizes(
        self,
        width: usize,
        types: usize,
        bearers: usize,
        rows: usize,
        masks: usize,
    ) -> VectorReading<'a> {
        VectorReading {
            types: &mut self.types[..width],
            templates: &self.templates[..types],
            bearers: &self.bearers[..bearers],
            rows: &self.rows[..rows],
            masks: &self.masks[..masks],
            ..self
        }
    }

    /// Reads one path from a cell. One that only leads to others has no place among the types.
    #[inline(always)]
    pub fn read<const MAY_BE_STRING: bool>(&mut self, qc_path: u8, addr: Addr, is_compared: bool) -> Place {
        let (node, cell) = follow_evenly(self.cells, addr);
        if is_compared {
            self.nodes[qc_path as usize] = node;
        }
        let mut ty = if MAY_BE_STRING { cell.ty() } else { cell.declared_type() };
        if MAY_BE_STRING && ty as usize >= self.templates.len() {
            ty = self.string;
        }
        if let Some(place) = self.types.get_mut(qc_path as usize) {
            *place = ty as u16;
        }
        (select(cell.is_lazy(), self.templates[ty as usize], node), ty)
    }

    /// Whether a type is among the bearers of a path's feature.
    #[inline(always)]
    pub fn bears(&self, bearers: u32, ty: TypeId) -> bool {
        self.bearers[bearers as usize / 8 * self.templates.len() + ty as usize][0] >> (bearers % 8) & 1 != 0
    }

    /// The daughters of the first chunk that a type allows in a [`super::Test`].
    #[inline(always)]
    pub fn test(&self, rows: usize, first_mask: usize, ty: TypeId) -> Daughters {
        self.masks[first_mask + usize::from(self.rows[rows + ty as usize][0])]
    }

    /// Reads the path that compares two others.
    #[inline(always)]
    pub fn compare(&mut self, qc_path: u8, others: [u8; 2]) -> TypeId {
        if !self.compares {
            return BOT;
        }
        let [a, b] = others.map(usize::from);
        let types = [self.types[a].into(), self.types[b].into()];
        // A path that the structure lacks has `BOT`, and any node.
        let ty = comparison(self.signature, types, types[0] != BOT && self.nodes[a] == self.nodes[b]);
        self.types[qc_path as usize] = ty as u16;
        ty
    }

    /// Reads all paths by the tables, and returns the daughters of the first chunk of rules that they allow.
    pub fn read_all(mut self, quick_check: &QuickCheck, root: Addr) -> Daughters {
        // The places on the way to the current path.
        let mut path = [self.read::<true>(0, root, false); MAX_QC_PATH_LENGTH + 1];
        let mut next = 0u8;
        while let Some(qc_path) = quick_check.qc_paths.get(next as usize) {
            let (parent, ty) = path[qc_path.depth as usize - 1];
            if !self.bears(qc_path.bearers, ty) {
                next = qc_path.skip;
                continue;
            }
            next += 1;
            path[qc_path.depth as usize] =
                self.read::<true>(qc_path.number, parent + qc_path.slot, qc_path.is_compared);
        }
        (1..).zip(&quick_check.comparisons).for_each(|(qc_path, &others)| _ = self.compare(qc_path, others));
        quick_check.allowed_by(&quick_check.tests, self.types, 0)
    }
}

impl VectorReader {
    /// Begins to read a structure among the heap's `cells` into `types`. A path that it lacks gets `BOT`.
    #[inline]
    pub fn begin<'a>(
        &'a mut self,
        signature: &'a Signature,
        quick_check: &'a QuickCheck,
        cells: &'a [Cell],
        templates: &'a [Addr],
        types: &'a mut [u16],
        compares: bool,
    ) -> VectorReading<'a> {
        types.fill(BOT as u16);
        VectorReading {
            signature,
            cells,
            templates,
            bearers: quick_check.bearers.entries(),
            rows: quick_check.rows.entries(),
            masks: quick_check.masks.first().map_or(&[], |masks| masks),
            string: signature.string_type().unwrap_or(BOT),
            types,
            nodes: &mut self.0,
            compares,
        }
    }
}

/// [`follow`] without a branch for the first REF cell, since nothing predicts whether a slot has one.
#[inline(always)]
fn follow_evenly(cells: &[Cell], addr: Addr) -> (Addr, Cell) {
    let cell = cells[addr as usize];
    follow(cells, select(cell.is_arc(), cell.0, addr))
}
