//! The strings that a machine has met and its grammar lacks. They are numbered after the grammar's own.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::cell::{Cell, TypeId};
use crate::signature::Signature;
use crate::syntax::quote;

#[derive(Clone, Default, Debug)]
pub struct Strings {
    texts: Vec<Box<str>>,
    numbers: FxHashMap<Box<str>, u32>,
}

fn first_extra(signature: &Signature) -> TypeId {
    signature.type_count() + signature.strings.len()
}

impl Strings {
    pub fn intern(&mut self, signature: &Signature, text: &str) -> TypeId {
        if let Some(index) = signature.strings.find(text) {
            return signature.type_count() + index;
        }
        let number = *self.numbers.entry(text.into()).or_insert_with(|| {
            self.texts.push(text.into());
            self.texts.len() as u32 - 1
        });
        first_extra(signature) + number
    }

    /// The text of a string, or `None` for a declared type.
    pub fn text<'a>(&'a self, signature: &'a Signature, ty: TypeId) -> Option<&'a str> {
        match ty.checked_sub(first_extra(signature)) {
            Some(number) => Some(&self.texts[number as usize]),
            None => ty.checked_sub(signature.type_count()).map(|index| signature.strings.get(index)),
        }
    }

    /// A type's bare name, or a string in quotes.
    pub fn type_name<'a>(&'a self, signature: &'a Signature, ty: TypeId) -> Cow<'a, str> {
        self.text(signature, ty).map_or_else(|| signature.types.get(ty).into(), |text| quote(text, '"').into())
    }

    /// Renumbers a block's strings from `source` into this table.
    pub fn adopt(&mut self, signature: &Signature, source: &Strings, block: &mut [Cell]) {
        if source.is_empty() {
            return;
        }
        for cell in block.iter_mut().filter(|cell| cell.is_lazy()) {
            if let Some(number) = cell.ty().checked_sub(first_extra(signature)) {
                *cell = Cell::lazy(self.intern(signature, &source.texts[number as usize]));
            }
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    #[inline]
    pub fn clear(&mut self) {
        if !self.is_empty() {
            *self = Strings::default();
        }
    }
}
