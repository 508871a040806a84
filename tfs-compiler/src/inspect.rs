//! Views of a compiled grammar for people: the heap after a query, the table of joins, and the hierarchy.

use std::collections::BTreeSet;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{BOT, CodeKind, Engine, Problem, Signature, TUPLE, TypeId};
use tfs_runtime::{Error, Machine};

use crate::code::{Graph, plain, run, slots};
use crate::compiled::Compiled;
use crate::definitions::STRING;
use crate::interpreter::{Index, Interpreter};
use crate::signature::children;

/// The heap after the unoptimized code of a query, given by name or as text, as in Figure 8: addresses count from 1,
/// arcs are in the order of the arguments, and the slots that a type does not use are left out.
pub fn heap(compiled: &Compiled, query: &str) -> Result<String, Error> {
    let signature = &compiled.signature;
    let mut machine = Machine::new(Interpreter(compiled));
    let structure = match compiled.named(CodeKind::Query).find(|(_, routine)| routine.name == query) {
        Some((code, _)) => machine.query(Index(code))?,
        None => machine.read(query)?,
    };
    let term = machine.term(structure)?;
    let view = term.root().view();
    let code = plain(
        signature,
        &Graph { kind: CodeKind::Query, cells: view.cells.to_vec(), roots: term.roots().len() as u32 },
        false,
    )?;
    let mut engine = Engine::new(Interpreter(compiled));
    run(&mut engine, &code.instructions, 0, &mut vec![0; code.registers as usize]);
    let (mut shown, mut roots, mut node) = (Vec::new(), Vec::new(), 0);
    while node < engine.heap.top() {
        let cell = engine.heap.get(node);
        let arcs = slots(signature, cell).into_iter().map(|slot| node + slot);
        if node == 0 && cell.ty() == TUPLE {
            roots.extend(arcs)
        } else {
            shown.extend([node].into_iter().chain(arcs))
        }
        node += cell.width() + 1;
    }
    let numbers: FxHashMap<_, _> = shown.iter().zip(1..).collect();
    let mut text = String::new();
    for addr in &shown {
        _ = match engine.heap.get(*addr) {
            cell if cell.is_arc() => writeln!(text, "{:>4}  REF  {}", numbers[addr], numbers[&cell.0]),
            cell if cell.is_or() => writeln!(text, "{:>4}  OR   {}", numbers[addr], cell.width()),
            cell if cell.ty() == TUPLE => writeln!(text, "{:>4}  STR  (roots)", numbers[addr]),
            cell => writeln!(text, "{:>4}  STR  {}", numbers[addr], view.spelling(cell.ty())),
        };
    }
    for (index, &arc) in roots.iter().enumerate() {
        _ = writeln!(text, "ROOTS[{index}] = {}", numbers[&engine.heap.get(arc).0]);
    }
    Ok(text)
}

/// The types that the grammar has, in the order of their names after the most general one.
fn visible_types(compiled: &Compiled) -> Vec<TypeId> {
    let Compiled { signature, types, .. } = compiled;
    let is_unused_string =
        |ty| signature.types.get(ty) == STRING && !types[ty as usize].is_declared && signature.strings.is_empty();
    let mut visible: Vec<_> = (0..signature.type_count()).filter(|&ty| ty != TUPLE && !is_unused_string(ty)).collect();
    visible.sort_by_key(|&ty| (ty != BOT, signature.types.get(ty)));
    visible
}

fn find_type(signature: &Signature, name: &str) -> Result<TypeId, String> {
    signature
        .types
        .find(name)
        .or_else(|| signature.types.find(&name.to_lowercase()))
        .filter(|&ty| ty != TUPLE)
        .ok_or_else(|| {
            let Problem { message, help, .. } =
                Problem::unknown(Default::default(), "type", name, signature.types.iter());
            format!("{message}; {}", help.unwrap_or_default())
        })
}

/// The upper half of the type-unification table, as in Figure 1, for the named types or else for all.
pub fn table(compiled: &Compiled, names: &[String]) -> Result<String, String> {
    const MAX_TYPES: usize = 500;
    let signature = &compiled.signature;
    let named: Result<Vec<_>, _> = names.iter().map(|name| find_type(signature, name)).collect();
    let types = if names.is_empty() { visible_types(compiled) } else { named? };
    if types.len() > MAX_TYPES {
        return Err(format!(
            "a table of {} types is past the limit of {MAX_TYPES}; name the types to show",
            types.len()
        ));
    }
    let entry = |ty: TypeId| {
        let features: Vec<_> = signature.features_of(ty).map(|feature| signature.features.get(feature)).collect();
        signature.types.get(ty).to_owned()
            + &if features.is_empty() { String::new() } else { format!("({})", features.join(",")) }
    };
    let mut rows = vec![Vec::from_iter(["unify_type".to_owned()].into_iter().chain(types.iter().map(|&ty| entry(ty))))];
    for (row, &a) in types.iter().enumerate() {
        let joins = types[row..].iter().map(|&b| signature.join(a, b).map_or_else(|| "⊤".to_owned(), entry));
        rows.push([entry(a)].into_iter().chain(vec![String::new(); row]).chain(joins).collect());
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..=types.len()).map(width).collect();
    let padded = |(text, width): (&String, &usize)| text.clone() + &" ".repeat(width - text.chars().count());
    Ok(rows
        .iter()
        .map(|row| Vec::from_iter(row.iter().zip(&widths).map(padded)).join(" | ").trim_end().to_owned() + "\n")
        .collect())
}

/// The hierarchy in Graphviz's DOT, or the part that is at most so many links above and below one type.
pub fn hierarchy(compiled: &Compiled, around: Option<(&str, usize)>) -> Result<String, String> {
    let Compiled { signature, types, .. } = compiled;
    let mut shown = BTreeSet::from_iter(visible_types(compiled));
    let mut center = None;
    if let Some((name, depth)) = around {
        let ty = *center.insert(find_type(signature, name)?);
        let parents: Vec<_> = types.iter().map(|ty| ty.parents.clone()).collect();
        let mut near = BTreeSet::from([ty]);
        for links in [&children(&parents), &parents] {
            let levels = std::iter::successors(Some(BTreeSet::from([ty])), |level| {
                Some(BTreeSet::from_iter(level.iter().flat_map(|&ty| links[ty as usize].iter().copied())))
                    .filter(|next| !next.is_empty())
            });
            near.extend(levels.take(depth.saturating_add(1)).flatten());
        }
        shown.retain(|ty| near.contains(ty));
    }
    let escaped = |text: &str| {
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
    };
    let mut dot = String::from("digraph types {\n  node [shape=box, style=rounded];\n  edge [arrowhead=none];\n");
    for &ty in &shown {
        let introduced =
            signature.features_of(ty).filter(|&feature| signature.introducers.row(feature).any(|other| other == ty));
        let lines =
            [signature.types.get(ty)].into_iter().chain(introduced.map(|feature| signature.features.get(feature)));
        let style = if center == Some(ty) { ", style=\"rounded,filled\"" } else { "" };
        _ = writeln!(dot, "  t{ty} [label=\"{}\"{style}];", Vec::from_iter(lines.map(escaped)).join("\\n· "));
        for parent in types[ty as usize].parents.iter().filter(|parent| shown.contains(parent)) {
            _ = writeln!(dot, "  t{parent} -> t{ty};");
        }
    }
    Ok(dot + "}\n")
}
