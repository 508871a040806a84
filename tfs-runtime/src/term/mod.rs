//! Results that outlive their machine.

mod avm;
mod folding;
mod graph;
mod pieces;
mod view;
mod walk;

pub use avm::Detail;
pub use graph::spell_out;
pub use pieces::{Avm, Bracket, Piece};
pub use view::View;
pub use walk::{Compound, Event};

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::cell::{Addr, Cell, TUPLE};
use crate::engine::Engine;
use crate::grammar::{Grammar, Name};
use crate::limit::Limit;
use crate::strings::Strings;

/// A structure that has been copied off a machine, with every argument spelled out.
///
/// It displays as a linear term that [`Machine::read`](crate::Machine::read) reads back, and with `{:#}` with a
/// line for each feature. Two terms are `==` if they have the same types, strings and sharing, and their disjuncts
/// in the same order. [`Machine::equal`](crate::Machine::equal) disregards that order.
#[derive(Clone)]
pub struct Term<G> {
    pub(crate) grammar: G,
    pub(crate) cells: Vec<Cell>,
    pub(crate) strings: Strings,
    pub(crate) roots: u32,
}

impl<G: Grammar> Engine<G> {
    /// The structure at `addr`, which has `roots` roots, as a term.
    pub fn term(&mut self, addr: Addr, roots: u32) -> Result<Term<G>, Limit> {
        let block = self.block(addr);
        let mut cells = spell_out(self.signature(), block)?;
        let mut strings = Strings::default();
        strings.adopt(self.signature(), &self.strings, &mut cells);
        crate::atoms::atoms_to_strings(self.signature(), &mut strings, &mut cells)?;
        Ok(Term { grammar: self.backend.clone(), cells, strings, roots })
    }

    /// The distinct disjunction-free alternatives of the structure at `root`, as blocks whose arcs count from 0.
    pub fn alternatives(&mut self, root: Addr) -> Result<Vec<Vec<Cell>>, Limit> {
        let block = self.block(root);
        if block.iter().any(|cell| cell.is_or()) {
            return graph::alternatives(&spell_out(self.signature(), block)?, 0);
        }
        Ok(vec![block])
    }
}

impl<G: Grammar> Term<G> {
    /// The root. For a multi-rooted term, see [`Term::roots`].
    pub fn root(&self) -> Node<'_, G> {
        let view = View { signature: self.grammar.signature(), strings: &self.strings, cells: &self.cells, addr: 0 };
        Node { view: view.at(0), grammar: std::marker::PhantomData }
    }

    /// The roots in order. If a disjunction ties several of them, it is the only one; see [`Term::alternatives`].
    pub fn roots(&self) -> Vec<Node<'_, G>> {
        let top = self.root();
        if top.view.cell().ty() == TUPLE { top.view.parts().map(|view| top.with(view)).collect() } else { vec![top] }
    }

    /// The value of a feature of the root.
    pub fn get(&self, feature: G::Feature) -> Option<Node<'_, G>> {
        self.root().get(feature)
    }

    /// The node at the end of a path from the root.
    pub fn at(&self, path: impl IntoIterator<Item = G::Feature>) -> Option<Node<'_, G>> {
        self.root().at(path)
    }

    /// The term as linguists write it.
    pub fn avm(&self) -> Avm {
        self.root().avm()
    }

    /// Whether the term has a disjunction in it.
    pub fn is_disjunctive(&self) -> bool {
        graph::has_disjunction(&self.cells, 0)
    }

    /// The distinct disjunction-free terms that this one stands for.
    ///
    /// # Errors
    /// If they are too many to list.
    pub fn alternatives(&self) -> Result<Vec<Term<G>>, Limit> {
        let with =
            |cells| Term { grammar: self.grammar.clone(), cells, strings: self.strings.clone(), roots: self.roots };
        Ok(graph::alternatives(&self.cells, 0)?.into_iter().map(with).collect())
    }
}

impl<G: Grammar> PartialEq for Term<G> {
    fn eq(&self, other: &Self) -> bool {
        // Cells and strings are numbered as they were met, and only the text is normal.
        std::ptr::eq(self.grammar.signature(), other.grammar.signature()) && self.to_string() == other.to_string()
    }
}

impl<G: Grammar> Eq for Term<G> {}

impl<G: Grammar> Hash for Term<G> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.to_string().hash(state);
    }
}

impl<G: Grammar> fmt::Display for Term<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

impl<G: Grammar> fmt::Debug for Term<G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term({self})")
    }
}

/// A node of a [`Term`]. Two nodes are `==` if they are the same node, as the two ends of a reentrancy are.
pub struct Node<'t, G> {
    view: View<'t>,
    grammar: std::marker::PhantomData<G>,
}

impl<'t, G: Grammar> Node<'t, G> {
    fn with(self, view: View<'t>) -> Self {
        Node { view, ..self }
    }

    #[doc(hidden)]
    pub fn view(self) -> View<'t> {
        self.view
    }

    /// The node's type. That of a string is `string`, and that of a disjunction is `bot`.
    pub fn ty(self) -> G::Type {
        let ty = self.view.signature.declared_type(self.view.cell().ty());
        G::Type::from_index(if ty == TUPLE { 0 } else { ty })
    }

    /// Whether the node's type is `ty` or one of its subtypes.
    pub fn is(self, ty: G::Type) -> bool {
        self.view.signature.subsumes(ty.index(), self.view.cell().ty())
    }

    /// The name of the node's type.
    pub fn type_name(self) -> &'t str {
        self.view.signature.types.get(self.ty().index())
    }

    /// The text, if the node is a string.
    pub fn as_str(self) -> Option<&'t str> {
        self.view.text()
    }

    /// The value of a feature, if the node's type has it. A disjunction has no features: see [`Node::is_disjunction`]
    /// and [`Node::common`].
    pub fn get(self, feature: G::Feature) -> Option<Self> {
        self.view.get(feature.index()).map(|view| self.with(view))
    }

    /// The node at the end of a path.
    pub fn at(self, path: impl IntoIterator<Item = G::Feature>) -> Option<Self> {
        path.into_iter().try_fold(self, Node::get)
    }

    /// The features and their values, in the order of the type's arguments.
    pub fn features(self) -> impl Iterator<Item = (G::Feature, Self)> {
        self.view.arcs().map(move |(feature, view)| (G::Feature::from_index(feature), self.with(view)))
    }

    /// The node as linguists write it.
    pub fn avm(self) -> Avm {
        self.view.avm(Detail::Folded)
    }

    /// Whether the node is a choice between [disjuncts](Node::disjuncts), so that only they have features.
    pub fn is_disjunction(self) -> bool {
        self.view.cell().is_or()
    }

    /// The node at the end of a path, if it is alike in all disjuncts on the way.
    pub fn common(self, path: impl IntoIterator<Item = G::Feature>) -> Option<Self> {
        let values = self.view.in_all_disjuncts(&Vec::from_iter(path.into_iter().map(Name::index)))?;
        let first = self.with(*values.first()?);
        let text = first.to_string();
        values[1..].iter().all(|&other| self.with(other).to_string() == text).then_some(first)
    }

    /// The most specific type that the node at the end of a path has in all disjuncts, if they all have the path.
    pub fn common_type(self, path: impl IntoIterator<Item = G::Feature>) -> Option<G::Type> {
        let values = self.view.in_all_disjuncts(&Vec::from_iter(path.into_iter().map(Name::index)))?;
        let signature = self.view.signature;
        // A type is numbered after all its supertypes.
        let mut types = (0..signature.type_count()).rev().filter(|&ty| ty != TUPLE);
        types.find(|&ty| values.iter().all(|value| signature.subsumes(ty, value.cell().ty()))).map(G::Type::from_index)
    }

    /// The disjuncts, if the node is a disjunction.
    pub fn disjuncts(self) -> Option<Vec<Self>> {
        self.view.cell().is_or().then(|| self.view.parts().map(|view| self.with(view)).collect())
    }

    /// The elements of a list made of `hd` and `tl`, or of `FIRST` and `REST`. A cyclic list gives each element once.
    pub fn elements(self) -> Vec<Self> {
        self.view.elements().into_iter().map(|view| self.with(view)).collect()
    }
}

impl<G> Clone for Node<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G> Copy for Node<'_, G> {}

impl<G> PartialEq for Node<'_, G> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.view.cells, other.view.cells) && self.view.addr == other.view.addr
    }
}

impl<G> Eq for Node<'_, G> {}

impl<G> Hash for Node<'_, G> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.view.addr.hash(state);
    }
}

impl<G> fmt::Display for Node<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { self.view.write_avm(f) } else { self.view.write_term(f) }
    }
}

impl<G> fmt::Debug for Node<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Node({self})")
    }
}
