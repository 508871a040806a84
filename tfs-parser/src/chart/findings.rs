//! What the filter has found of each edge: the types at its probes, and the daughters that it may be.

use crate::daughters::Daughters;
use crate::forest::EdgeId;
use crate::tables::ParserTables;

/// Room is made for this many edges at a time.
const GROWTH: usize = 64;

/// It only grows. A new edge overwrites the findings of the one that had its number before.
#[derive(Debug)]
pub struct Findings {
    types: Vec<u16>,
    width: usize,
    fits: Vec<Daughters>,
    chunks: usize,
}

impl Findings {
    pub fn new(tables: &ParserTables) -> Findings {
        Findings { types: Vec::new(), width: tables.filter.width(), fits: Vec::new(), chunks: tables.chunks() }
    }

    #[inline]
    pub fn bytes_per_edge(&self) -> usize {
        self.width * size_of::<u16>() + self.chunks * size_of::<Daughters>()
    }

    #[inline(always)]
    pub fn types(&self, edge: EdgeId) -> &[u16] {
        &self.types[edge as usize * self.width..(edge as usize + 1) * self.width]
    }

    #[inline(always)]
    pub fn fits(&self, edge: EdgeId, chunk: usize) -> &Daughters {
        &self.fits[edge as usize * self.chunks + chunk]
    }

    /// The places for an edge's findings, and the types of the edges before it.
    #[inline(always)]
    pub fn places(&mut self, edge: EdgeId) -> (&mut [u16], &mut [Daughters], &[u16]) {
        let (edge, width, chunks) = (edge as usize, self.width, self.chunks);
        if self.fits.len() < (edge + 1) * chunks {
            self.grow(edge + GROWTH);
        }
        let (earlier, types) = self.types.split_at_mut(edge * width);
        (&mut types[..width], &mut self.fits[edge * chunks..][..chunks], earlier)
    }

    #[cold]
    fn grow(&mut self, edges: usize) {
        self.types.resize(edges * self.width, 0);
        self.fits.resize(edges * self.chunks, Daughters::NONE);
    }
}
