//! ALE's `a_` atoms. Their Prolog terms are structures of three types, so the one unifier serves them too.
//!
//! A variable is a node of the type [`ATOM`] itself. A compound takes its arguments one at a time: the functor of
//! `f(a, b)` is `f(a)`, whose functor is the constant `f`. A constant's name is the string that Prolog would write.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cell::{Addr, Cell, FeatureId, TUPLE, TypeId, follow};
use crate::limit::{Limit, MAX_TERM_CELLS};
use crate::signature::Signature;
use crate::strings::Strings;

/// The types and features that the compiler declares for a grammar with atoms.
pub const ATOM: &str = "a_ term";
pub const ATOM_CONSTANT: &str = "a_ constant";
pub const ATOM_COMPOUND: &str = "a_ compound";
pub const ATOM_NAME: &str = "a_ name";
pub const ATOM_FUNCTOR: &str = "a_ functor";
pub const ATOM_ARGUMENT: &str = "a_ argument";

pub const LIST_FUNCTOR: &str = "'.'";
pub const EMPTY_LIST: &str = "[]";
/// `'$apply'(F, A)` is the compound with the functor `F` and the last argument `A`, from which `=..` is made.
pub const APPLY: &str = "$apply";

#[derive(Clone, Copy, Debug)]
pub struct Atoms {
    pub term: TypeId,
    pub constant: TypeId,
    pub compound: TypeId,
    pub name: FeatureId,
    pub functor: FeatureId,
    pub argument: FeatureId,
}

impl Atoms {
    pub fn of(Signature { types, features, .. }: &Signature) -> Option<Atoms> {
        Some(Atoms {
            term: types.find(ATOM)?,
            constant: types.find(ATOM_CONSTANT)?,
            compound: types.find(ATOM_COMPOUND)?,
            name: features.find(ATOM_NAME)?,
            functor: features.find(ATOM_FUNCTOR)?,
            argument: features.find(ATOM_ARGUMENT)?,
        })
    }
}

/// The Prolog terms in a block of cells.
#[derive(Clone, Copy)]
pub struct AtomReader<'a> {
    pub signature: &'a Signature,
    pub strings: &'a Strings,
    pub atoms: Atoms,
    pub cells: &'a [Cell],
}

enum Piece {
    Term(Addr),
    /// What follows an element of a list.
    Tail(Addr),
    Text(&'static str),
    Leave(Addr),
}

impl<'a> AtomReader<'a> {
    fn value(self, addr: Addr, ty: TypeId, feature: FeatureId) -> Option<Addr> {
        let (node, cell) = follow(self.cells, addr);
        (cell.is_node() && cell.ty() == ty).then(|| follow(self.cells, node + self.signature.slot(feature)).0)
    }

    /// The written name of a constant.
    pub fn constant(self, addr: Addr) -> Option<&'a str> {
        let name = self.value(addr, self.atoms.constant, self.atoms.name)?;
        self.strings.text(self.signature, self.cells[name as usize].ty())
    }

    fn application(self, addr: Addr) -> Option<[Addr; 2]> {
        let Atoms { compound, functor, argument, .. } = self.atoms;
        Some([self.value(addr, compound, functor)?, self.value(addr, compound, argument)?])
    }

    /// The first element of a list, and the rest.
    pub fn split_list(self, addr: Addr) -> Option<[Addr; 2]> {
        let [partial, rest] = self.application(addr)?;
        let [functor, first] = self.application(partial)?;
        (self.constant(functor)? == LIST_FUNCTOR).then_some([first, rest])
    }

    /// A term without operators or spaces. Where it is inside itself, it has `...`.
    fn write(self, root: Addr, variables: &mut FxHashMap<Addr, usize>, room: usize) -> Result<String, Limit> {
        let mut text = String::new();
        let mut open = FxHashSet::default();
        let mut pieces = vec![Piece::Term(root)];
        while let Some(piece) = pieces.pop() {
            if text.len() > room {
                return Err(Limit::TermSize);
            }
            match piece {
                Piece::Text(sign) => text += sign,
                Piece::Leave(node) => _ = open.remove(&node),
                Piece::Tail(rest) if self.constant(rest) == Some(EMPTY_LIST) => {}
                Piece::Tail(rest) => match self.split_list(rest).filter(|_| open.insert(rest)) {
                    Some([first, next]) => {
                        pieces.extend([Piece::Leave(rest), Piece::Tail(next), Piece::Term(first), Piece::Text(",")]);
                    }
                    None => pieces.extend([Piece::Term(rest), Piece::Text("|")]),
                },
                Piece::Term(node) if !open.insert(node) => text += "...",
                Piece::Term(node) => {
                    pieces.push(Piece::Leave(node));
                    if let Some([first, rest]) = self.split_list(node) {
                        pieces.extend([Piece::Text("]"), Piece::Tail(rest), Piece::Term(first), Piece::Text("[")]);
                    } else if let Some(name) = self.constant(node) {
                        text += name;
                    } else if self.application(node).is_some() {
                        self.push_compound(node, &mut pieces);
                    } else {
                        let next = variables.len() + 1;
                        _ = write!(text, "_{}", variables.entry(node).or_insert(next));
                    }
                }
            }
        }
        Ok(text)
    }

    fn push_compound(self, mut node: Addr, pieces: &mut Vec<Piece>) {
        let mut seen = FxHashSet::default();
        let mut after = ")";
        while let Some([functor, argument]) = self.application(node).filter(|_| seen.insert(node)) {
            pieces.extend([Piece::Text(std::mem::replace(&mut after, ",")), Piece::Term(argument)]);
            node = functor;
        }
        pieces.extend([Piece::Text("("), Piece::Term(node)]);
    }
}

/// Replaces each atom of a spelled-out structure by its text. Variables are numbered in writing order.
pub fn atoms_to_strings(signature: &Signature, strings: &mut Strings, cells: &mut [Cell]) -> Result<(), Limit> {
    let Some(atoms) = Atoms::of(signature) else { return Ok(()) };
    let reader = AtomReader { signature, strings, atoms, cells };
    let (mut texts, mut variables) = (Vec::new(), FxHashMap::default());
    let mut room = MAX_TERM_CELLS;
    let mut seen = vec![false; cells.len()];
    let mut stack = vec![0];
    while let Some(addr) = stack.pop() {
        let (node, cell) = follow(cells, addr);
        if std::mem::replace(&mut seen[node as usize], true) {
            continue;
        }
        let first = stack.len();
        if signature.subsumes(atoms.term, cell.ty()) {
            let text = reader.write(node, &mut variables, room)?;
            room = room.saturating_sub(text.len());
            texts.push((node, text));
        } else if cell.is_node() && cell.ty() != TUPLE {
            stack.extend(signature.features_of(cell.ty()).map(|feature| node + signature.slot(feature)));
        } else {
            stack.extend(node + 1..=node + cell.width());
        }
        stack[first..].reverse();
    }
    for (node, text) in texts {
        cells[node as usize] = Cell::lazy(strings.intern_atom(signature, &text));
    }
    Ok(())
}
