//! The strings that a machine has met and its grammar lacks. They are numbered after the grammar's own.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::cell::{Cell, TypeId};
use crate::signature::Signature;
use crate::syntax::quote;

/// A noncharacter, which Unicode keeps out of all text.
const ATOM_MARK: char = '\u{FDD0}';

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

    /// The string that stands for an `a_` atom in a term that has left its machine.
    pub fn intern_atom(&mut self, signature: &Signature, text: &str) -> TypeId {
        self.intern(signature, &format!("{ATOM_MARK}{text}"))
    }

    /// The Prolog term that a string stands for, if it is from [`Strings::intern_atom`].
    pub fn atom(&self, signature: &Signature, ty: TypeId) -> Option<&str> {
        self.texts[ty.checked_sub(first_extra(signature))? as usize].strip_prefix(ATOM_MARK)
    }

    pub fn has_atoms(&self) -> bool {
        self.texts().any(|text| text.starts_with(ATOM_MARK))
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(|text| &**text)
    }

    /// Whether a number is that of a string: one of the grammar's, or one of these.
    pub fn contains(&self, signature: &Signature, ty: TypeId) -> bool {
        (signature.type_count()..first_extra(signature) + self.texts.len() as u32).contains(&ty)
    }

    /// The text of a string, or `None` for a declared type.
    pub fn text<'a>(&'a self, signature: &'a Signature, ty: TypeId) -> Option<&'a str> {
        match ty.checked_sub(first_extra(signature)) {
            Some(number) => self.atom(signature, ty).or(Some(&self.texts[number as usize])),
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
