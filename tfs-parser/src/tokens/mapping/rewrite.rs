//! Unifies a rule with the items that it may match, and puts its outputs in the place of its inputs.

use tfs_runtime::Grammar;
use tfs_runtime::internal::{Addr, Cell, Whole};

use super::lattice::{Addition, Item, ItemId, ItemLattice};
use super::rules::{LatticeRule, LatticeRuleId, LatticeRules, Output, Point};
use crate::block::follow;
use crate::indexes::{IndexVec, Vertex};
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::tokens::structure::enter;
use crate::workspace::Workspace;

/// One item for each of a rule's patterns, which stand as the rule wants and match its expressions.
pub struct Match<'m> {
    pub rules: &'m LatticeRules,
    pub rule: LatticeRuleId,
    pub items: &'m [ItemId],
    pub points: &'m mut IndexVec<Point, Vertex>,
}

impl<'m> Match<'m> {
    fn rule(&self) -> &'m LatticeRule {
        &self.rules.rules[self.rule]
    }

    /// Applies the rule if it unifies, and says whether that has changed the lattice. The items that an output equals
    /// are added to `duplicated`.
    pub fn rewrite<G: Grammar>(
        self,
        workspace: &mut Workspace<G>,
        lattice: &mut ItemLattice,
        duplicated: &mut Vec<ItemId>,
    ) -> Result<bool, Error> {
        let mark = workspace.engine.heap.mark();
        let structures = self.unify(workspace, lattice);
        workspace.undo(mark)?;
        let Some(structures) = structures? else { return Ok(false) };
        for _ in 0..self.rule().new_vertices {
            self.points.push(lattice.add_vertex());
        }
        let spans = self.rule().outputs.iter().map(|output| self.span(output, lattice));
        let spans: Vec<_> = spans.collect();
        let (old_items, old_duplicates) = (lattice.items().len(), duplicated.len());
        for (structure, (start, end)) in structures.into_iter().zip(spans) {
            if let Some(equal) = find_equal(workspace, lattice, start, end, &structure)? {
                duplicated.push(equal);
                continue;
            }
            let is_new_span = lattice.spanning(start, end).next().is_none();
            if is_new_span && (start == lattice.end() || end == Vertex(0) || lattice.reaches(end, start)) {
                return Err(Error::Invalid("an output would not end after it starts".to_owned()));
            }
            let added_by = Some(Addition { rule: self.rule, source: self.items[0] });
            lattice.insert(Item { start, end, structure: structure.into(), added_by, removed_by: None });
        }
        let mut has_changed = lattice.items().len() > old_items;
        for &input in &self.items[..self.rule().inputs as usize] {
            if !duplicated[old_duplicates..].contains(&input) {
                lattice.remove(input, self.rule);
                has_changed = true;
            }
        }
        workspace.budget.check_size(lattice.items().len(), lattice.bytes())?;
        Ok(has_changed)
    }

    /// The blocks of the outputs, unless the unification fails or makes a cycle in one of them.
    fn unify<G: Grammar>(
        &self,
        workspace: &mut Workspace<G>,
        lattice: &ItemLattice,
    ) -> Result<Option<Vec<Vec<Cell>>>, Error> {
        let structure = |position: u32| &*lattice.items()[self.items[position as usize]].structure;
        let heap = &mut workspace.engine.heap;
        let roots = heap.extend(self.items.iter().map(|_| Cell::BOT));
        for position in 0..self.items.len() as u32 {
            let root = heap.put_from(structure(position), workspace.base);
            heap.initialize(roots + position, Cell::arc(root));
        }
        let Some(tuple) = workspace.execute_without_trail(self.rule().code, roots) else { return Ok(None) };
        if let Some(defect) = &self.rule().defect {
            return Err(Error::Invalid(defect.clone()));
        }
        let tuple = workspace.engine.heap.deref(tuple).0;
        let mut blocks = Vec::new();
        for (root, output) in (tuple + 1..).zip(&self.rule().outputs) {
            for template in &output.templates {
                let text = template.expand(self.rules, workspace, structure)?;
                let engine = &mut workspace.engine;
                let string = engine.strings.intern(engine.backend.signature(), &text);
                let Some(value) = enter(engine, root, &template.path) else { return Ok(None) };
                engine.heap.set(engine.heap.deref(value).0, Cell::lazy(string));
            }
            let engine = &mut workspace.engine;
            let mut block = Vec::with_capacity(structure(0).len() + 16);
            if !engine.copier.copy(&engine.heap, root, &Whole, workspace.base, &mut block) {
                return Ok(None);
            }
            blocks.push(block);
        }
        Ok(Some(blocks))
    }

    fn span(&self, output: &Output, lattice: &mut ItemLattice) -> (Vertex, Vertex) {
        let starts = output.starts.iter().map(|&point| self.points[point]);
        let start = starts.reduce(|start, other| if lattice.reaches(other, start) { other } else { start });
        let ends = output.ends.iter().map(|&point| self.points[point]);
        let end = ends.reduce(|end, other| if lattice.reaches(end, other) { other } else { end });
        start.zip(end).expect("an output with an open end is a defect of its rule")
    }
}

/// The oldest item between two vertices that has the same structure as a block.
fn find_equal<G: Grammar>(
    workspace: &mut Workspace<G>,
    lattice: &ItemLattice,
    start: Vertex,
    end: Vertex,
    block: &[Cell],
) -> Result<Option<ItemId>, Error> {
    let checks = workspace.switches.is_on(Optimization::TokenCheck);
    let base = workspace.base;
    for item in lattice.spanning(start, end) {
        let other = &*lattice.items()[item].structure;
        workspace.budget.spend(10)?;
        if checks && other == block {
            return Ok(Some(item));
        }
        if checks && types_differ([block, other], base, [0, 0], 3) {
            continue;
        }
        // The blocks of equal structures differ where one has spelled out a value that is lazy in the other.
        let engine = &mut workspace.engine;
        let mark = engine.heap.mark();
        let [one, another] = [block, other].map(|block| engine.heap.put_from(block, base));
        let is_equal = engine.subsumes(one, another) && engine.subsumes(another, one);
        workspace.undo(mark)?;
        if is_equal {
            return Ok(Some(item));
        }
    }
    Ok(None)
}

/// Whether the values at two positions of two blocks have different types within some levels.
fn types_differ(blocks: [&[Cell]; 2], base: Addr, positions: [u32; 2], levels: u32) -> bool {
    let (one_position, one) = follow(blocks[0], base, positions[0]);
    let (other_position, other) = follow(blocks[1], base, positions[1]);
    if one != other {
        return one.ty() != other.ty();
    }
    let differs = |slot| types_differ(blocks, base, [one_position + slot, other_position + slot], levels - 1);
    levels > 0 && (1..=one.width()).any(differs)
}
