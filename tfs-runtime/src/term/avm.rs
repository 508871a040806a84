//! A structure as linguists write it: features in the order of their definition, lists in angle brackets, and
//! nothing that only repeats a type's constraint.

use rustc_hash::{FxHashMap, FxHashSet};

use super::folding::Folder;
use super::pieces::{Avm, Bracket, Piece};
use super::view::View;
use crate::cell::{Addr, TUPLE};
use crate::lists::Lists;

/// How much of a structure is drawn.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Detail {
    Folded,
    /// Folded, but for the features of the root.
    OpenRoot,
    /// Every node and every arc, those of lists too.
    Full,
}

enum Task<'t> {
    Value(View<'t>),
    Emit(Piece),
}

struct Drawer<'t> {
    root: View<'t>,
    detail: Detail,
    lists: Option<Lists>,
    folder: Folder,
    drawn: FxHashSet<Addr>,
    /// Until they are numbered, tags are addresses, and every node has one.
    pieces: Vec<Piece>,
}

impl View<'_> {
    pub fn avm(self, detail: Detail) -> Avm {
        let lists = Lists::of(self.signature).filter(|_| detail != Detail::Full);
        let folder = Folder::new(self);
        let mut drawer = Drawer { root: self, detail, lists, folder, drawn: FxHashSet::default(), pieces: Vec::new() };
        let mut tasks = vec![Task::Value(self)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Emit(piece) => drawer.pieces.push(piece),
                Task::Value(view) if drawer.drawn.insert(view.addr) => {
                    drawer.pieces.push(Piece::Tag(view.addr));
                    tasks.extend(drawer.node(view).into_iter().rev());
                }
                Task::Value(view) => drawer.pieces.push(Piece::Reference(view.addr)),
            }
        }
        Avm { pieces: number_tags(drawer.pieces) }
    }
}

/// Drops the tags that nothing refers to, and numbers the others from 1.
fn number_tags(mut pieces: Vec<Piece>) -> Vec<Piece> {
    let referred = |piece: &Piece| if let Piece::Reference(addr) = piece { Some(*addr) } else { None };
    let shared: FxHashSet<_> = pieces.iter().filter_map(referred).collect();
    pieces.retain(|piece| !matches!(piece, Piece::Tag(addr) if !shared.contains(addr)));
    let mut numbers = FxHashMap::default();
    for piece in &mut pieces {
        if let Piece::Tag(tag) | Piece::Reference(tag) = piece {
            let next = numbers.len() as u32 + 1;
            *tag = *numbers.entry(*tag).or_insert(next);
        }
    }
    pieces
}

fn sequence<'t>(bracket: Bracket, elements: Vec<View<'t>>, end: Vec<Task<'t>>) -> Vec<Task<'t>> {
    let mut tasks = vec![Task::Emit(Piece::Open(bracket))];
    tasks.extend(elements.into_iter().flat_map(|element| [Task::Emit(Piece::Element), Task::Value(element)]));
    tasks.extend(end);
    tasks.push(Task::Emit(Piece::Close));
    tasks
}

impl<'t> Drawer<'t> {
    fn node(&mut self, view: View<'t>) -> Vec<Task<'t>> {
        if view.cell().is_or() || view.cell().ty() == TUPLE {
            let bracket = if view.cell().is_or() { Bracket::Or } else { Bracket::Roots };
            return sequence(bracket, view.parts().collect(), Vec::new());
        }
        let is_open = self.detail == Detail::Full || self.detail == Detail::OpenRoot && view.addr == self.root.addr;
        if let Some(tasks) = self.list(view).or_else(|| self.difference_list(view)) {
            return tasks;
        }
        let ty = view.cell().ty();
        let name = if view.text().is_some() { view.spelling(ty).into_owned() } else { view.name().to_owned() };
        let mut arcs = if is_open || !self.folder.is_plain(view) { view.arcs().collect() } else { Vec::new() };
        arcs.retain(|&(feature, value)| is_open || !self.folder.is_implied(view, feature, value));
        if arcs.is_empty() {
            return vec![Task::Emit(Piece::Atom(name))];
        }
        arcs.sort_by_key(|&(feature, _)| view.signature.feature_ranks.get(feature));
        let mut tasks = vec![Task::Emit(Piece::Open(Bracket::Matrix(name)))];
        for (feature, value) in arcs {
            let feature = view.signature.features.get(feature).to_owned();
            tasks.extend([Task::Emit(Piece::Feature(feature)), Task::Value(value)]);
        }
        tasks.push(Task::Emit(Piece::Close));
        tasks
    }

    /// The head and the tail of a node that has no other feature.
    fn split(&self, list: View<'t>) -> Option<[View<'t>; 2]> {
        let Lists { head, tail, .. } = self.lists?;
        Some([list.get(head)?, list.get(tail)?]).filter(|_| list.arcs().count() == 2)
    }

    fn is_empty_list(&self, list: View) -> bool {
        let is_empty = |lists: Lists| list.signature.subsumes(lists.empty, list.cell().ty());
        list.cell().width() == 0 && self.lists.is_some_and(is_empty)
    }

    fn list(&mut self, mut list: View<'t>) -> Option<Vec<Task<'t>>> {
        if self.is_empty_list(list) {
            return Some(sequence(Bracket::List, Vec::new(), Vec::new()));
        }
        let mut elements = Vec::new();
        let end = loop {
            let [head, tail] = self.split(list)?;
            elements.push(head);
            let is_shared = self.folder.is_shared(tail);
            if !is_shared && self.is_empty_list(tail) {
                break Vec::new();
            } else if !is_shared && self.split(tail).is_some() {
                list = tail;
            } else if self.folder.is_implied(list, self.lists?.tail, tail) {
                break vec![Task::Emit(Piece::Element), Task::Emit(Piece::Atom("...".to_owned()))];
            } else {
                break vec![Task::Emit(Piece::Tail), Task::Value(tail)];
            }
        };
        Some(sequence(Bracket::List, elements, end))
    }

    /// A node whose `LIST` leads to its `LAST`.
    fn difference_list(&self, view: View<'t>) -> Option<Vec<Task<'t>>> {
        self.lists.filter(|_| view.arcs().count() == 2)?;
        let last = view.named("LAST")?;
        let mut list = view.named("LIST")?;
        let mut elements = Vec::new();
        let mut seen = FxHashSet::default();
        while list.addr != last.addr {
            let [head, tail] = self.split(list).filter(|_| seen.insert(list.addr))?;
            elements.push(head);
            list = tail;
        }
        Some(sequence(Bracket::DifferenceList, elements, Vec::new()))
    }
}
