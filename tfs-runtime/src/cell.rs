//! The 32-bit cells that heaps, templates and terms are made of.
//!
//! The top two bits are the tag. A node is an STR cell followed by one cell for each slot of its type. A slot holds
//! a REF cell, or a lazy value in place, which others may then refer to by the slot's address.

/// The index of a cell.
pub type Addr = u32;
/// A type, numbered so that it comes after all its supertypes. Strings are numbered after the last type.
pub type TypeId = u32;
/// A feature, numbered in the code-point order of the names.
pub type FeatureId = u32;

/// The most general type.
pub const BOT: TypeId = 0;
/// The nameless type of the node whose slots are the roots of a multi-rooted structure.
pub const TUPLE: TypeId = 1;

const LAZY: u32 = 1 << 30;
const STR: u32 = 2 << 30;
const OR: u32 = 3 << 30;
const OPEN: u32 = 1 << 29;
const WIDTH_SHIFT: u32 = 16;
const TYPE_MASK: u32 = (1 << WIDTH_SHIFT) - 1;
const WIDTH_MASK: u32 = (1 << 13) - 1;

/// One word of a structure.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Cell(pub u32);

impl Cell {
    /// No information at all. It also fills the slots that a type does not use.
    pub const BOT: Cell = Cell::lazy(BOT);

    /// The highest type that an STR cell can hold. A string may have a higher one.
    pub const MAX_NODE_TYPE: TypeId = TYPE_MASK;

    /// A REF cell.
    #[inline]
    pub const fn arc(target: Addr) -> Cell {
        Cell(target)
    }

    /// The most general structure of a type, in one cell.
    #[inline]
    pub const fn lazy(ty: TypeId) -> Cell {
        Cell(LAZY | ty)
    }

    /// An STR cell, which `width` slots follow.
    #[inline]
    pub const fn node(ty: TypeId, width: u32) -> Cell {
        Cell(STR | width << WIDTH_SHIFT | ty)
    }

    /// An OR cell, which `count` disjuncts follow.
    #[inline]
    pub const fn or(count: u32) -> Cell {
        Cell(OR | count << WIDTH_SHIFT)
    }

    #[inline]
    pub const fn is_arc(self) -> bool {
        self.0 < LAZY
    }

    #[inline]
    pub const fn is_lazy(self) -> bool {
        self.0 as i32 >= LAZY as i32
    }

    #[inline]
    pub const fn is_node(self) -> bool {
        self.0 >> 30 == 2
    }

    #[inline]
    pub const fn is_or(self) -> bool {
        self.0 >= OR
    }

    /// Whether this is an STR or an OR cell.
    #[inline]
    pub const fn is_header(self) -> bool {
        self.0 >= STR
    }

    /// Whether this is an STR cell of one of the `count` types from `first` on.
    #[inline]
    pub const fn is_node_among(self, first: TypeId, count: u32) -> bool {
        (self.0 & (OR | TYPE_MASK)).wrapping_sub(STR | first) < count
    }

    /// The type of a cell that is no REF cell. A disjunction has `BOT`.
    #[inline]
    pub const fn ty(self) -> TypeId {
        self.0 & if self.is_header() { TYPE_MASK } else { LAZY - 1 }
    }

    /// [`Cell::ty`], but a disjunction has a number beyond all types.
    #[inline]
    pub(crate) const fn type_unless_or(self) -> TypeId {
        if self.0 & LAZY != 0 { self.0 ^ LAZY } else { self.0 & TYPE_MASK }
    }

    /// [`Cell::ty`] for a cell that is known to hold no string.
    #[inline]
    pub const fn declared_type(self) -> TypeId {
        self.0 & TYPE_MASK
    }

    /// How many cells follow this one as its slots or disjuncts.
    #[inline]
    pub const fn width(self) -> u32 {
        if self.is_header() { self.slots() } else { 0 }
    }

    /// [`Cell::width`] for a cell that is known to be a header.
    #[inline]
    pub const fn slots(self) -> u32 {
        self.0 >> WIDTH_SHIFT & WIDTH_MASK
    }

    /// The same header with another type of the same width.
    #[inline]
    pub const fn with_type(self, ty: TypeId) -> Cell {
        Cell(self.0 & !TYPE_MASK | ty)
    }

    /// The cell as it must read once its block has moved by `distance`.
    #[inline]
    pub const fn moved(self, distance: u32) -> Cell {
        Cell(self.0.wrapping_add(if self.is_arc() { distance } else { 0 }))
    }

    /// What the compactor leaves of a cell that it has copied: an open OR cell, which no structure has.
    #[inline]
    pub(crate) const fn moved_to(place: Addr) -> Cell {
        Cell(OR | OPEN | place)
    }

    #[inline]
    pub(crate) const fn new_place(self) -> Option<Addr> {
        self.0.checked_sub(OR | OPEN)
    }

    /// Sets or clears the flag that a header has while a copy is inside its node.
    #[inline]
    pub(crate) const fn toggle_open(self) -> Cell {
        Cell(self.0 ^ OPEN)
    }

    #[inline]
    pub(crate) const fn is_open(self) -> bool {
        self.0 & (STR | OPEN) == STR | OPEN
    }
}

/// Follows REF cells from `addr` in a block of cells.
#[inline]
pub fn follow(cells: &[Cell], mut addr: Addr) -> (Addr, Cell) {
    loop {
        let cell = cells[addr as usize];
        if !cell.is_arc() {
            return (addr, cell);
        }
        addr = cell.0;
    }
}
