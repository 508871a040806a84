//! Handles that know whether what they stand for is still there.
//!
//! Each has a serial number that no other handle in the process has, and is valid while the table holds that number.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Error;
use crate::heap::Mark;

/// A machine draws serial numbers in batches, so threads seldom touch the shared counter.
const BATCH: u64 = 1 << 20;

static NEXT_BATCH: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(super) struct Handle {
    pub position: usize,
    serial: u64,
}

/// A structure on a [`Machine`](super::Machine). It is valid until the machine is reset, or rolled back to before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Structure(pub(super) Handle);

/// A state that a [`Machine`](super::Machine) can be rolled back to.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Checkpoint(pub(super) Handle);

/// A structure's address and number of roots.
pub(super) type Resident = (crate::cell::Addr, u32);

/// A checkpoint's heap and number of structures.
pub(super) type Saved = (Mark, usize);

#[derive(Debug)]
pub(super) struct Handles<T> {
    entries: Vec<(u64, T)>,
    next_serial: u64,
}

impl<T: Copy> Handles<T> {
    pub fn new() -> Self {
        Handles { entries: Vec::new(), next_serial: 0 }
    }

    #[inline]
    pub fn add(&mut self, value: T) -> Handle {
        if self.next_serial.is_multiple_of(BATCH) {
            self.next_serial = NEXT_BATCH.fetch_add(BATCH, Ordering::Relaxed);
        }
        let handle = Handle { position: self.entries.len(), serial: self.next_serial };
        self.next_serial += 1;
        self.entries.push((handle.serial, value));
        handle
    }

    #[inline]
    pub fn get(&self, handle: Handle) -> Result<T, Error> {
        match self.entries.get(handle.position) {
            Some(&(serial, value)) if serial == handle.serial => Ok(value),
            _ => Err(Error::Stale),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.entries.truncate(length);
    }
}
