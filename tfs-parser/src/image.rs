//! Writes the parser's tables into the static bytes of generated code, and reads them back. Large tables are not copied.
//!
//! An image never leaves the program that it was generated for, so the reader trusts it.

use std::sync::OnceLock;

use tfs_runtime::internal::{Cell, Names, Rows, Table};

pub trait Image: Sized {
    fn write(&self, image: &mut Vec<u8>);
    fn read(image: &mut &'static [u8]) -> Self;
}

/// Declares a struct whose image is that of its fields, in order.
macro_rules! record {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[$field_meta:meta])* pub $field:ident: $ty:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Default, Debug)]
        pub struct $name { $($(#[$field_meta])* pub $field: $ty,)* }

        impl $crate::image::Image for $name {
            fn write(&self, image: &mut Vec<u8>) {
                $($crate::image::Image::write(&self.$field, image);)*
            }

            fn read(image: &mut &'static [u8]) -> Self {
                $name { $($field: $crate::image::Image::read(image),)* }
            }
        }
    };
}
pub(crate) use record;

macro_rules! numbers {
    ($($ty:ty),*) => {$(
        impl Image for $ty {
            fn write(&self, image: &mut Vec<u8>) {
                image.extend(self.to_le_bytes());
            }

            fn read(image: &mut &'static [u8]) -> Self {
                let (bytes, rest) = image.split_first_chunk().expect("the grammar's image is cut short");
                *image = rest;
                Self::from_le_bytes(*bytes)
            }
        }
    )*};
}
numbers!(u8, u16, u32, u64);

macro_rules! tables {
    ($($ty:ty),*) => {$(
        impl Image for $ty {
            fn write(&self, image: &mut Vec<u8>) {
                <$ty>::write(self, image);
            }

            fn read(image: &mut &'static [u8]) -> Self {
                <$ty>::read(image)
            }
        }
    )*};
}
tables!(Table<1>, Table<2>, Table<4>, Rows<4>, Names);

impl Image for Cell {
    fn write(&self, image: &mut Vec<u8>) {
        self.0.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        Cell(u32::read(image))
    }
}

impl Image for bool {
    fn write(&self, image: &mut Vec<u8>) {
        image.push(u8::from(*self));
    }

    fn read(image: &mut &'static [u8]) -> Self {
        u8::read(image) != 0
    }
}

impl Image for char {
    fn write(&self, image: &mut Vec<u8>) {
        u32::from(*self).write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        char::from_u32(u32::read(image)).expect("it was written from a character")
    }
}

impl Image for String {
    fn write(&self, image: &mut Vec<u8>) {
        self.as_bytes().to_vec().write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        String::from_utf8(Image::read(image)).expect("it was written from a string")
    }
}

impl<T: Image> Image for Vec<T> {
    fn write(&self, image: &mut Vec<u8>) {
        (self.len() as u32).write(image);
        self.iter().for_each(|item| item.write(image));
    }

    fn read(image: &mut &'static [u8]) -> Self {
        (0..u32::read(image)).map(|_| T::read(image)).collect()
    }
}

impl<T: Image, const N: usize> Image for [T; N] {
    fn write(&self, image: &mut Vec<u8>) {
        self.iter().for_each(|item| item.write(image));
    }

    fn read(image: &mut &'static [u8]) -> Self {
        std::array::from_fn(|_| T::read(image))
    }
}

impl<T: Image> Image for Option<T> {
    fn write(&self, image: &mut Vec<u8>) {
        self.is_some().write(image);
        self.iter().for_each(|value| value.write(image));
    }

    fn read(image: &mut &'static [u8]) -> Self {
        bool::read(image).then(|| T::read(image))
    }
}

impl<A: Image, B: Image> Image for (A, B) {
    fn write(&self, image: &mut Vec<u8>) {
        self.0.write(image);
        self.1.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        (A::read(image), B::read(image))
    }
}

/// A table that few runs need, and that is therefore read only when one does.
#[derive(Clone, Default, Debug)]
pub struct OnDemand<T> {
    image: &'static [u8],
    value: OnceLock<T>,
}

impl<T: Image> OnDemand<T> {
    pub fn new(value: T) -> Self {
        OnDemand { image: &[], value: value.into() }
    }

    pub fn get(&self) -> &T {
        self.value.get_or_init(|| T::read(&mut { self.image }))
    }
}

impl<T: Image> Image for OnDemand<T> {
    fn write(&self, image: &mut Vec<u8>) {
        let mut own = Vec::new();
        self.get().write(&mut own);
        own.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        let length = u32::read(image) as usize;
        let (own, rest) = image.split_at(length);
        *image = rest;
        OnDemand { image: own, value: OnceLock::new() }
    }
}
