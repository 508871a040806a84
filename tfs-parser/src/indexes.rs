//! Numbers that stand for different things have types of their own, and so do the vectors that they index.

use std::marker::PhantomData;
use std::ops::{Deref, Index, IndexMut};

use crate::image::Image;

/// A typed position in an [`IndexVec`].
pub trait Id: Copy {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a type of index.
macro_rules! id {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Debug)]
        $visibility struct $name(pub u32);

        impl $crate::indexes::Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                $name(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::image::Image for $name {
            fn write(&self, image: &mut Vec<u8>) {
                self.0.write(image);
            }

            fn read(image: &mut &'static [u8]) -> Self {
                $name(u32::read(image))
            }
        }
    };
}
pub(crate) use id;

id! {
    /// A rule of the parser's tables.
    pub struct RuleId;
}

id! {
    /// A lexical entry or an empty category.
    pub struct EntryId;
}

id! {
    /// A lexical entry at one place in a sentence.
    pub struct LexemeId;
}

id! {
    /// An edge of a sentence's forest.
    pub struct EdgeId;
}

id! {
    /// A root condition.
    pub struct RootId;
}

id! {
    /// A token of a lattice.
    pub struct TokenId;
}

id! {
    /// A position between tokens. Each token ends at a higher one than it starts at.
    pub struct Vertex;
}

/// The part of a sentence between two vertices.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Span {
    pub start: Vertex,
    pub end: Vertex,
}

/// A vector that only its own type of index can look into.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct IndexVec<I, T>(Vec<T>, PhantomData<I>);

impl<I: Id, T> IndexVec<I, T> {
    #[inline]
    pub fn push(&mut self, item: T) -> I {
        self.0.push(item);
        I::new(self.0.len() - 1)
    }

    /// The index that the next item will get.
    #[inline]
    pub fn next_id(&self) -> I {
        I::new(self.0.len())
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.0.get(id.index())
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.0.len()).map(I::new)
    }

    pub fn enumerate(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.0.iter().enumerate().map(|(index, item)| (I::new(index), item))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut()
    }

    /// Removes the items from this one on.
    #[inline]
    pub fn truncate(&mut self, first: I) {
        self.0.truncate(first.index());
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Leaves at least `length` items, of which those first ones are cleared and keep their memory.
    pub fn clear_each(&mut self, length: usize, clear: impl FnMut(&mut T))
    where
        T: Default,
    {
        self.0.resize_with(length.max(self.0.len()), T::default);
        self.0[..length].iter_mut().for_each(clear);
    }

    /// Replaces the items by `length` copies of one, in the same memory.
    pub fn reset(&mut self, length: usize, item: T)
    where
        T: Clone,
    {
        self.0.clear();
        self.0.resize(length, item);
    }
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        IndexVec(Vec::new(), PhantomData)
    }
}

impl<I, T> Deref for IndexVec<I, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<I: Id, T> Index<I> for IndexVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IndexVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<I, T> FromIterator<T> for IndexVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        IndexVec(items.into_iter().collect(), PhantomData)
    }
}

impl<I, T: Image> Image for IndexVec<I, T> {
    fn write(&self, image: &mut Vec<u8>) {
        self.0.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        IndexVec(Image::read(image), PhantomData)
    }
}
