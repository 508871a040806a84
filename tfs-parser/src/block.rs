//! Reads a block where it lies, off the heap.

use tfs_runtime::internal::{Addr, Cell, FeatureId, Signature, TypeId};

/// Follows arcs from a position in a block whose arcs count from `base`. Returns where they end, and the cell there.
#[inline]
pub fn follow(block: &[Cell], base: Addr, mut position: u32) -> (u32, Cell) {
    while block[position as usize].is_arc() {
        position = block[position as usize].0 - base;
    }
    (position, block[position as usize])
}

/// Where the cells of a value are.
#[derive(Clone, Copy)]
enum Home<'a> {
    /// In a block whose arcs count from an address.
    Block(&'a [Cell], Addr),
    /// In the signature's templates, from a position on.
    Template(u32),
}

/// A value in a block. What lies below a lazy value is read from its type's template.
#[derive(Clone, Copy)]
pub struct BlockValue<'a> {
    signature: &'a Signature,
    home: Home<'a>,
    position: u32,
    cell: Cell,
}

impl<'a> BlockValue<'a> {
    /// The root of a block whose arcs count from `base`.
    #[inline]
    pub fn root(signature: &'a Signature, block: &'a [Cell], base: Addr) -> Self {
        BlockValue::follow(signature, Home::Block(block, base), 0)
    }

    #[inline]
    fn follow(signature: &'a Signature, home: Home<'a>, mut position: u32) -> Self {
        loop {
            let (cell, base) = match home {
                Home::Block(block, base) => (block[position as usize], base),
                Home::Template(start) => (Cell(signature.template_cells.get(start + position)), 0),
            };
            if !cell.is_arc() {
                return BlockValue { signature, home, position, cell };
            }
            position = cell.0 - base;
        }
    }

    #[inline]
    pub fn ty(self) -> TypeId {
        self.cell.ty()
    }

    /// The value of a feature, if this one has it.
    #[inline]
    pub fn get(self, feature: FeatureId) -> Option<Self> {
        self.signature.has_feature(self.ty(), feature).then(|| self.value_of(feature))
    }

    #[inline]
    pub fn at(self, path: &[FeatureId]) -> Option<Self> {
        path.iter().try_fold(self, |value, &feature| value.get(feature))
    }

    /// Each feature with its value.
    pub fn features(self) -> impl ExactSizeIterator<Item = (FeatureId, Self)> {
        self.signature.features_of(self.ty()).map(move |feature| (feature, self.value_of(feature)))
    }

    #[inline]
    fn value_of(self, feature: FeatureId) -> Self {
        let signature = self.signature;
        if self.cell.is_lazy() {
            let template = signature.template(signature.declared_type(self.ty()));
            return BlockValue::follow(signature, Home::Template(template.start), signature.slot(feature));
        }
        BlockValue::follow(signature, self.home, self.position + signature.slot(feature))
    }
}
