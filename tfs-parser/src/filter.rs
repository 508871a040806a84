//! Rules out most rule applications before any unification (Kiefer, Krieger, Carroll and Malouf 1999).
//!
//! The types at a few paths, the probes, are read once from each edge. Tables turn them into one bit for each
//! daughter of each rule that the edge may be. For two neighbours, a rule's pairs of probes must also be consistent.

use tfs_runtime::internal::{Addr, BOT, Cell, FeatureId, Signature, Table, TypeId, Words, follow};

use crate::image::record;

record! {
    /// A path: an earlier probe and one more feature. The first probe is the empty path.
    pub struct Probe {
        pub parent: u32,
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
        /// The probes at which some rule demands something, each with the first of its rows in `masks`.
        pub tests: Vec<(u32, u32)>,
        /// For each test and type, which of the test's rows applies.
        pub rows: Table<1>,
        /// Sets of daughters: a bit for each rule's first, then a bit for each rule's second.
        pub masks: Vec<u64>,
        /// For each rule, the set of daughters that its mother may be. Empty if that is not known.
        pub feeds: Vec<u64>,
        /// For each rule, probes of its first and second daughter that it unifies.
        pub pairs: Vec<Vec<(u32, u32)>>,
    }
}

/// Words in a set of daughters.
#[inline]
pub fn mask_words(rules: usize) -> usize {
    2 * rules.div_ceil(64).max(1)
}

/// A read-only position in a structure that also looks inside lazy values.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Cursor {
    pub cell: Cell,
    addr: Addr,
    /// Where the template starts that the position is in, if it is in one.
    template: Option<u32>,
}

impl Cursor {
    pub const NOWHERE: Cursor = Cursor { cell: Cell::BOT, addr: 0, template: None };

    #[inline]
    pub fn at(cells: &[Cell], addr: Addr) -> Cursor {
        let (addr, cell) = follow(cells, addr);
        Cursor { cell, addr, template: None }
    }

    /// The value in a slot that the type here has.
    #[inline]
    pub fn enter(self, signature: &Signature, cells: &[Cell], slot: u32) -> Cursor {
        let (start, mut addr) = match self.template {
            _ if self.cell.is_lazy() => (signature.template(self.cell.ty()).start, slot),
            Some(start) => (start, self.addr + slot),
            None => return Cursor::at(cells, self.addr + slot),
        };
        loop {
            let cell = Cell(signature.template_cells.get(start + addr));
            if !cell.is_arc() {
                return Cursor { cell, addr, template: Some(start) };
            }
            addr = cell.0;
        }
    }

    pub fn get(self, signature: &Signature, cells: &[Cell], feature: FeatureId) -> Option<Cursor> {
        signature.has_feature(self.cell.ty(), feature).then(|| self.enter(signature, cells, signature.slot(feature)))
    }
}

impl Filter {
    /// Probes in all, with the empty path.
    #[inline]
    pub fn width(&self) -> usize {
        self.probes.len() + 1
    }

    /// Appends the type at each probe of the structure at `root`, or `BOT` where it has no such path.
    pub fn read(
        &self,
        signature: &Signature,
        cells: &[Cell],
        root: Addr,
        cursors: &mut Vec<Cursor>,
        types: &mut Vec<TypeId>,
    ) {
        cursors.clear();
        cursors.push(Cursor::at(cells, root));
        for probe in &self.probes {
            let parent = cursors[probe.parent as usize];
            let ty = parent.cell.ty();
            let has_feature =
                !signature.is_string(ty) && self.bearers.get(probe.bearers + ty / 32) >> (ty % 32) & 1 == 1;
            cursors.push(if has_feature { parent.enter(signature, cells, probe.slot) } else { Cursor::NOWHERE });
        }
        types.extend(cursors.iter().map(|cursor| cursor.cell.ty()));
    }

    /// Clears the daughters in `fits` that an edge with these types cannot be.
    pub fn narrow(&self, signature: &Signature, types: &[TypeId], fits: &mut [u64]) {
        for (test, &(probe, first_row)) in (0..).zip(&self.tests) {
            let ty = types[probe as usize];
            if ty != BOT {
                let row = first_row + self.rows.get(test * signature.type_count() + signature.declared_type(ty));
                let mask = &self.masks[row as usize * fits.len()..][..fits.len()];
                fits.iter_mut().zip(mask).for_each(|(fit, allowed)| *fit &= allowed);
            }
        }
    }

    /// Whether a rule's first two daughters may have these types.
    #[inline]
    pub fn allows_pair(&self, signature: &Signature, rule: u32, first: &[TypeId], second: &[TypeId]) -> bool {
        self.pairs.get(rule as usize).is_none_or(|pairs| {
            pairs.iter().all(|&(a, b)| signature.join(first[a as usize], second[b as usize]).is_some())
        })
    }
}
