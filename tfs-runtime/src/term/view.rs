//! A node of a spelled-out structure, for any grammar, and its two notations: the linear term and the AVM.

use std::borrow::Cow;
use std::fmt::{self, Write};

use super::graph;
use super::walk::{self, Compound, Event};
use crate::cell::{Addr, Cell, FeatureId, TypeId, follow};
use crate::signature::Signature;
use crate::strings::Strings;
use crate::syntax::{quote, spell};

/// An AVM stops indenting at this depth, so that its size stays linear in a long list.
pub const MAX_INDENT: usize = 100;

#[derive(Clone, Copy)]
pub struct View<'t> {
    pub signature: &'t Signature,
    pub strings: &'t Strings,
    pub cells: &'t [Cell],
    pub addr: Addr,
}

impl<'t> View<'t> {
    /// The node that the cell at `addr` stands for.
    pub fn at(self, addr: Addr) -> View<'t> {
        View { addr: follow(self.cells, addr).0, ..self }
    }

    pub fn cell(self) -> Cell {
        self.cells[self.addr as usize]
    }

    pub fn text(self) -> Option<&'t str> {
        self.strings.text(self.signature, self.cell().ty())
    }

    /// The name of the type, or the text of a string.
    pub fn name(self) -> &'t str {
        self.text().unwrap_or_else(|| self.signature.types.get(self.cell().ty()))
    }

    pub fn get(self, feature: FeatureId) -> Option<View<'t>> {
        let has_arc = self.cell().is_node() && self.signature.has_feature(self.cell().ty(), feature);
        has_arc.then(|| self.at(self.addr + self.signature.slot(feature)))
    }

    pub fn named(self, feature: &str) -> Option<View<'t>> {
        self.get(self.signature.features.find(feature)?)
    }

    pub fn arcs(self) -> impl Iterator<Item = (FeatureId, View<'t>)> {
        self.signature.features_of(self.cell().ty()).filter_map(move |feature| Some((feature, self.get(feature)?)))
    }

    /// The elements of a list in ALE's or DELPH-IN's features, each once even if the list is cyclic.
    pub fn elements(self) -> Vec<View<'t>> {
        let mut seen = rustc_hash::FxHashSet::default();
        std::iter::successors(Some(self), |list| list.named("tl").or_else(|| list.named("REST")))
            .take_while(|list| seen.insert(list.addr))
            .map_while(|list| list.named("hd").or_else(|| list.named("FIRST")))
            .collect()
    }

    /// The nodes at a path in each disjunct on the way, none of them a disjunction, unless a disjunct lacks the path.
    pub fn in_all_disjuncts(self, path: &[FeatureId]) -> Option<Vec<View<'t>>> {
        let mut found = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        let mut stack = vec![(self, path)];
        while let Some((view, rest)) = stack.pop() {
            match rest.split_first() {
                _ if !seen.insert((view.addr, rest.len())) => {}
                _ if view.cell().is_or() => stack.extend(view.parts().map(|disjunct| (disjunct, rest))),
                Some((&feature, rest)) => stack.push((view.get(feature)?, rest)),
                None => found.push(view),
            }
        }
        Some(found)
    }

    /// The cells after the header: a tuple's roots, or a disjunction's disjuncts.
    pub fn parts(self) -> impl Iterator<Item = View<'t>> {
        (1..=self.cell().width()).map(move |slot| self.at(self.addr + slot))
    }

    /// A type or a string as the grammar language writes it.
    pub fn spelling(self, ty: TypeId) -> Cow<'t, str> {
        if let Some(atom) = self.strings.atom(self.signature, ty) {
            return format!("a_{}", quote(atom, '"')).into();
        }
        let text = self.strings.text(self.signature, ty);
        text.map_or_else(|| spell(self.signature.types.get(ty)), |text| quote(text, '"').into())
    }

    /// The structure in writing order. What [`walk::events`] refuses is written as its alternatives.
    pub fn events(self) -> Result<Vec<Event>, crate::Limit> {
        if let Some(events) = walk::events(self.signature, self.cells, self.addr) {
            return Ok(events);
        }
        let alternatives = graph::alternatives(self.cells, self.addr)?;
        let mut events = vec![Event::Open(Compound::OrOfRoots)];
        for (index, cells) in (0..).zip(&alternatives) {
            events.push(Event::Part(index, None));
            events.extend(walk::events(self.signature, cells, 0).into_iter().flatten());
        }
        events.push(Event::Close(Compound::OrOfRoots));
        Ok(events)
    }

    pub fn write_term(self, out: &mut impl Write) -> fmt::Result {
        let mut open = Vec::new();
        for event in self.events_or_note(out)? {
            match event {
                Event::Tag(tag) | Event::Reference(tag) => write!(out, "[{tag}]")?,
                Event::Atom(ty) => out.write_str(&self.spelling(ty))?,
                Event::Open(compound) => {
                    open.push(compound);
                    match compound {
                        Compound::Node(ty) => write!(out, "{}(", self.spelling(ty))?,
                        Compound::Or => out.write_char('{')?,
                        Compound::Roots | Compound::OrOfRoots => {}
                    }
                }
                Event::Part(0, _) => {}
                Event::Part(..) if matches!(open.last(), Some(Compound::Or | Compound::OrOfRoots)) => {
                    out.write_str(" | ")?;
                }
                Event::Part(..) => out.write_char(',')?,
                Event::Close(_) => match open.pop() {
                    Some(Compound::Node(_)) => out.write_char(')')?,
                    Some(Compound::Or) => out.write_char('}')?,
                    _ => {}
                },
            }
        }
        Ok(())
    }

    /// One line for each feature, indented below the type that has it.
    pub fn write_avm(self, out: &mut impl Write) -> fmt::Result {
        let mut open = Vec::new();
        for event in self.events_or_note(out)? {
            match event {
                Event::Tag(tag) => write!(out, "[{tag}] ")?,
                Event::Reference(tag) => write!(out, "[{tag}]")?,
                Event::Atom(ty) => out.write_str(&self.spelling(ty))?,
                Event::Open(compound) => {
                    open.push(compound);
                    match compound {
                        Compound::Node(ty) => out.write_str(&self.spelling(ty))?,
                        Compound::Roots => out.write_str("(roots)")?,
                        Compound::Or | Compound::OrOfRoots => out.write_str("(one of)")?,
                    }
                }
                Event::Part(index, feature) => {
                    write!(out, "\n{}", "│ ".repeat(open.len().min(MAX_INDENT)))?;
                    match feature {
                        Some(feature) => write!(out, "{}: ", spell(self.signature.features.get(feature)))?,
                        None => write!(out, "{}. ", index + 1)?,
                    }
                }
                Event::Close(_) => _ = open.pop(),
            }
        }
        Ok(())
    }

    fn events_or_note(self, out: &mut impl Write) -> Result<Vec<Event>, fmt::Error> {
        self.events().or_else(|limit| write!(out, "error: {limit}").map(|()| Vec::new()))
    }
}
