//! Makes each type's template: its most general structure, which satisfies its own and all inherited constraints.
//!
//! Values stay lazy, so a template needs only those of the types that it looks inside. They are made on demand.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{BOT, Cell, Fault, FeatureId, Problem, Signature, Template, TypeId};

use crate::diagnostic::Diagnostics;
use crate::signature::Appropriateness;
use crate::workbench::{Constraints, Subject, Workbench};

/// Cells in all templates together.
const MAX_TEMPLATE_CELLS: u32 = 1 << 25;

pub fn expand(bench: &mut Workbench, appropriateness: &Appropriateness, diagnostics: &mut Diagnostics) -> Option<()> {
    bench.constraints = gather(bench, appropriateness, diagnostics);
    bench.engine.backend.0.clear_templates();
    let count = appropriateness.len();
    let mut classes = FxHashMap::default();
    let (mut started, mut failed) = (vec![false; count], vec![false; count]);
    let mut stack: Vec<TypeId> = (0..count as TypeId).rev().collect();
    while let Some(ty) = stack.pop() {
        if diagnostics.is_full() {
            return None;
        }
        if bench.engine.signature().template(ty).length > 0 {
            continue;
        }
        started[ty as usize] = true;
        let definition = &bench.definitions.types[ty as usize];
        let subject = Subject { kind: "the type", name: &definition.name, span: definition.span, required: true };
        let mark = bench.engine.heap.mark();
        let bare = bench.constraints.bare[ty as usize].clone();
        let root = bench.engine.heap.put(bare.iter().copied());
        let applying = bench.constraints.applying[ty as usize].iter();
        let mut descriptions = applying.map(|&index| &bench.constraints.descriptions[index as usize].1);
        let engine = &mut bench.engine;
        let satisfied =
            descriptions.try_for_each(|description| engine.describe(root, description.steps.iter().copied()));
        let block = match (satisfied.and_then(|()| engine.settle(root)), engine.fault) {
            (Some(()), _) if bench.definitions.delphin.is_none() => Some(engine.block(root)),
            (Some(()), _) => bench.acyclic_block(root, &subject, diagnostics),
            (None, Some(Fault::MissingTemplate(needed))) if !started[needed as usize] => {
                stack.extend([ty, needed]);
                engine.fault = None;
                engine.rollback(mark);
                continue;
            }
            // What is wrong with a supertype has been reported for it. A type that the compiler added has no place
            // to report, and each of its subtypes fails too.
            (None, _) if definition.parents.iter().any(|&(parent, _)| failed[parent]) => None,
            (None, _) if definition.span == Default::default() => Some(bare.clone()),
            (None, _) => {
                bench.report_type(ty, &subject, root, mark, diagnostics);
                None
            }
        };
        bench.engine.fault = None;
        bench.engine.rollback(mark);
        failed[ty as usize] = block.is_none();
        let signature = &mut bench.engine.backend.0;
        store(signature, ty, block.unwrap_or_else(|| bare.clone()), bare, &mut classes);
        if signature.template_cells.len() > MAX_TEMPLATE_CELLS {
            let message = format!("the expanded constraints are past the limit of {MAX_TEMPLATE_CELLS} cells");
            diagnostics.error(Problem::new(definition.span, message));
            return None;
        }
    }
    Some(())
}

fn gather(bench: &Workbench, appropriateness: &Appropriateness, diagnostics: &mut Diagnostics) -> Constraints {
    let signature = bench.engine.signature();
    let mut constraints = Constraints::default();
    for ((id, ty), features) in (0..).zip(&bench.definitions.types).zip(appropriateness) {
        let mut applying: Vec<u32> =
            ty.parents.iter().flat_map(|&(parent, _)| constraints.applying[parent].clone()).collect();
        applying.sort_unstable();
        applying.dedup();
        for &form in &ty.constraints {
            if id == BOT || signature.string_type().is_some_and(|string| signature.subsumes(id, string)) {
                let message = format!("`{}` cannot have a constraint, since strings are below it", ty.name);
                diagnostics
                    .error(Problem::new(bench.definitions.syntax.span(form), message).help("constrain a subtype"));
            } else if let Some(description) = bench.resolve(form, true, diagnostics) {
                applying.push(constraints.descriptions.len() as u32);
                constraints.descriptions.push((id, description));
            }
        }
        constraints.applying.push(applying);
        let width = features.iter().map(|&(feature, _)| signature.slot(feature)).max().unwrap_or(0);
        let mut bare = vec![Cell::BOT; width as usize + 1];
        bare[0] = Cell::node(id, width);
        features.iter().for_each(|&(feature, value)| bare[signature.slot(feature) as usize] = Cell::lazy(value));
        constraints.bare.push(bare);
    }
    constraints
}

fn store(
    signature: &mut Signature,
    ty: TypeId,
    block: Vec<Cell>,
    bare: Vec<Cell>,
    classes: &mut FxHashMap<(Vec<FeatureId>, Vec<Cell>), u32>,
) {
    let (mut cells, mut choice) = (block, 0);
    if cells[0] != bare[0] {
        // The constraint is a disjunction as a whole, or asks for a subtype. It becomes a choice for a bare node.
        let block = std::mem::replace(&mut cells, bare);
        choice = cells.len() as u32;
        if !block[0].is_or() {
            cells.extend([Cell::or(1), Cell::arc(choice + 2)]);
        }
        let base = cells.len() as u32;
        cells.extend(block.iter().map(|cell| cell.moved(base)));
    }
    let (start, length) = (signature.template_cells.len(), cells.len() as u32);
    signature.template_cells.extend(cells.iter().map(|cell| cell.0));
    signature.disjunctive_types.extend(cells.iter().any(|cell| cell.is_or()).then_some(ty));
    cells[0] = cells[0].with_type(BOT);
    let class =
        if choice == 0 { *classes.entry((signature.features_of(ty).collect(), cells)).or_insert(ty) } else { ty };
    signature.set_template(ty, Template { start, length, choice, class });
}
