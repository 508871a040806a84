//! A read-only position in a structure, which also looks inside lazy values.

use tfs_runtime::internal::{Addr, Cell, FeatureId, Signature, TypeId, follow};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Cursor {
    pub cell: Cell,
    addr: Addr,
    /// Where the template starts that the position is in, if it is in one.
    template: Option<u32>,
}

impl Cursor {
    pub fn at(cells: &[Cell], addr: Addr) -> Cursor {
        let (addr, cell) = follow(cells, addr);
        Cursor { cell, addr, template: None }
    }

    pub fn in_template(ty: TypeId) -> Cursor {
        Cursor { cell: Cell::lazy(ty), addr: 0, template: None }
    }

    /// The value in a slot that the type here has.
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

    /// What a rule demands of a feature if the edge has it. So `olist` says nothing of an empty list, and yet demands
    /// that the first element of any other be optional.
    pub fn demand(self, signature: &Signature, cells: &[Cell], feature: FeatureId) -> Option<Cursor> {
        self.get(signature, cells, feature).or_else(|| {
            let mut introducers = signature.introducers.row(feature);
            let introducer = introducers.next().filter(|_| introducers.len() == 0)?;
            let cell = Cell::lazy(signature.join(self.cell.ty(), introducer)?);
            Some(Cursor { cell, ..self }.enter(signature, cells, signature.slot(feature)))
        })
    }

    pub fn get(self, signature: &Signature, cells: &[Cell], feature: FeatureId) -> Option<Cursor> {
        signature.has_feature(self.cell.ty(), feature).then(|| self.enter(signature, cells, signature.slot(feature)))
    }
}
