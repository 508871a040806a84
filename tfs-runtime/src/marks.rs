//! A number for each heap cell that a traversal has visited, forgotten in constant time.
//!
//! Each traversal stores its numbers above all earlier ones, so a stale entry is simply too small.

use crate::cell::Addr;

#[derive(Default, Debug)]
pub struct Marks {
    entries: Vec<u32>,
    floor: u32,
    next_floor: u32,
}

impl Marks {
    /// Forgets everything, for a traversal of `cells` cells that stores numbers below `bound`.
    #[inline]
    pub fn begin(&mut self, cells: u32, bound: u32) {
        if self.next_floor == 0 || self.next_floor.checked_add(bound).is_none() {
            self.entries.fill(0);
            self.next_floor = 1;
        }
        self.floor = self.next_floor;
        self.next_floor += bound;
        self.cover(cells);
    }

    /// Gives back the numbers from `used` on, which puts off the next real clearing.
    #[inline]
    pub fn end(&mut self, used: u32) {
        self.next_floor = self.floor + used;
    }

    #[inline]
    fn cover(&mut self, cells: u32) {
        if self.entries.len() < cells as usize {
            self.entries.resize(cells as usize + 1024, 0);
        }
    }

    #[inline]
    pub fn get(&self, addr: Addr) -> Option<u32> {
        self.entries[addr as usize].checked_sub(self.floor)
    }

    #[inline]
    pub fn set(&mut self, addr: Addr, number: u32) {
        self.entries[addr as usize] = self.floor + number;
    }
}
