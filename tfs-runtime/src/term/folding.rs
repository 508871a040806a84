//! Finds the parts of a structure that only repeat the constraint of a type.

use rustc_hash::FxHashMap;

use super::graph::spell_out;
use super::view::View;
use crate::cell::{Addr, Cell, FeatureId, TUPLE, TypeId};

/// A spelled-out structure, and how many arcs lead to each of its nodes.
struct Counted {
    cells: Vec<Cell>,
    arcs: Vec<u32>,
}

pub struct Folder {
    arcs: Vec<u32>,
    /// The most general structure of each type that has been met, unless it is too large.
    constraints: FxHashMap<TypeId, Option<Counted>>,
}

fn values(view: View) -> Vec<View> {
    if view.cell().is_or() || view.cell().ty() == TUPLE {
        view.parts().collect()
    } else {
        view.arcs().map(|(_, value)| value).collect()
    }
}

fn count_arcs(root: View) -> Vec<u32> {
    let mut arcs = vec![0; root.cells.len()];
    let mut stack = vec![root];
    while let Some(view) = stack.pop() {
        arcs[view.addr as usize] += 1;
        if arcs[view.addr as usize] == 1 {
            stack.extend(values(view));
        }
    }
    arcs
}

impl Folder {
    pub fn new(root: View) -> Folder {
        Folder { arcs: count_arcs(root), constraints: FxHashMap::default() }
    }

    pub fn is_shared(&self, view: View) -> bool {
        self.arcs[view.addr as usize] > 1
    }

    /// Whether a node's type says all that there is to say about it, and nothing else leads into it.
    pub fn is_plain(&mut self, view: View) -> bool {
        if view.cell().width() == 0 {
            return true;
        }
        if view.cell().is_or() || view.cell().ty() == TUPLE {
            return false;
        }
        self.expand(view);
        let Some(constraint) = &self.constraints[&view.cell().ty()] else { return false };
        let mut partners: FxHashMap<Addr, Addr> = FxHashMap::default();
        let mut pairs = vec![(view, View { cells: &constraint.cells, ..view }.at(0))];
        while let Some((own, general)) = pairs.pop() {
            if let Some(partner) = partners.insert(own.addr, general.addr) {
                if partner != general.addr {
                    return false;
                }
                continue;
            }
            let has_other_arcs = self.arcs[own.addr as usize] != constraint.arcs[general.addr as usize];
            if own.cell() != general.cell() || has_other_arcs && own.addr != view.addr {
                return false;
            }
            pairs.extend(values(own).into_iter().zip(values(general)));
        }
        true
    }

    /// Whether the value of a feature says no more than the node's type does.
    pub fn is_implied(&mut self, node: View, feature: FeatureId, value: View) -> bool {
        if self.is_shared(value) || !self.is_plain(value) {
            return false;
        }
        self.expand(node);
        let constraint = self.constraints[&node.cell().ty()].as_ref();
        let general = constraint.and_then(|constraint| View { cells: &constraint.cells, ..node }.at(0).get(feature));
        general.is_some_and(|general| {
            !general.cell().is_or() && node.signature.subsumes(value.cell().ty(), general.cell().ty())
        })
    }

    fn expand(&mut self, view: View) {
        let ty = view.cell().ty();
        self.constraints.entry(ty).or_insert_with(|| {
            let cells = spell_out(view.signature, vec![Cell::lazy(ty)]).ok()?;
            Some(Counted { arcs: count_arcs(View { cells: &cells, ..view }.at(0)), cells })
        });
    }
}
