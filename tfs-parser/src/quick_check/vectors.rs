//! What the quick check knows of each edge: its vector, and the daughters that it may be.

use super::daughters::{Daughters, chunk_of};
use super::forecast::Forecast;
use super::tables::QuickCheck;
use crate::indexes::{EdgeId, Id, RuleId};

/// Room is made for this many edges at a time.
const GROWTH: usize = 64;

/// It only grows. A new edge overwrites the vector of the one that had its number before.
#[derive(Debug)]
pub struct Vectors {
    types: Vec<u16>,
    width: usize,
    fits: Vec<Daughters>,
    chunks: usize,
}

impl Vectors {
    pub fn new(width: usize, chunks: usize) -> Vectors {
        Vectors { types: Vec::new(), width, fits: Vec::new(), chunks }
    }

    #[inline]
    pub fn bytes_per_edge(&self) -> usize {
        self.width * size_of::<u16>() + self.chunks * size_of::<Daughters>()
    }

    #[inline(always)]
    pub fn types(&self, edge: EdgeId) -> &[u16] {
        &self.types[edge.index() * self.width..(edge.index() + 1) * self.width]
    }

    /// The daughters of one chunk of rules that an edge may be.
    #[inline(always)]
    pub fn fits(&self, edge: EdgeId, chunk: usize) -> &Daughters {
        &self.fits[edge.index() * self.chunks + chunk]
    }

    /// Whether an edge may be a rule's daughter, counting from 0. Only the first two daughters are checked.
    #[inline]
    pub fn may_be(&self, edge: EdgeId, rule: RuleId, daughter: usize) -> bool {
        daughter > 1 || self.fits(edge, chunk_of(rule)).contains(rule, daughter)
    }

    /// The places for an edge's vector and daughters.
    #[inline(always)]
    pub fn places(&mut self, edge: EdgeId) -> (&mut [u16], &mut [Daughters]) {
        self.reserve(edge);
        let edge = edge.index();
        (&mut self.types[edge * self.width..][..self.width], &mut self.fits[edge * self.chunks..][..self.chunks])
    }

    /// Gives an edge the vector that a rule's forecast makes of its daughters' vectors.
    #[inline]
    pub fn forecast(&mut self, edge: EdgeId, forecast: &Forecast, daughters: &[EdgeId], quick_check: &QuickCheck) {
        self.reserve(edge);
        let width = self.width;
        let (earlier, types) = self.types.split_at_mut(edge.index() * width);
        let types = &mut types[..width];
        forecast.complete(types, daughters.iter().map(|daughter| &earlier[daughter.index() * width..][..width]));
        let fits = &mut self.fits[edge.index() * self.chunks..][..self.chunks];
        for (chunk, (fits, &by_rule)) in fits.iter_mut().zip(&forecast.fits).enumerate() {
            *fits = by_rule & quick_check.allowed_by(&forecast.tests, types, chunk);
        }
    }

    #[inline(always)]
    fn reserve(&mut self, edge: EdgeId) {
        if self.fits.len() < (edge.index() + 1) * self.chunks {
            self.grow(edge.index() + GROWTH);
        }
    }

    #[cold]
    fn grow(&mut self, edges: usize) {
        self.types.resize(edges * self.width, 0);
        self.fits.resize(edges * self.chunks, Daughters::NONE);
    }
}
