//! The type-unification table (Figure 1), and the check that every entry is unique.

use rustc_hash::FxHashSet;
use tfs_runtime::internal::{NO_TYPE, Problem, Rows};

use super::{children, descendants, parents};
use crate::definitions::TypeDefinition;
use crate::diagnostic::Diagnostics;

/// Entries of two bytes in the table.
const MAX_ENTRIES: usize = 150_000_000;

/// Types must come after their supertypes, so that a join is the common subtype with the lowest number.
pub fn table(types: &[TypeDefinition], diagnostics: &mut Diagnostics) -> Option<Rows<2>> {
    let (children, below) = (children(&parents(types)), descendants(types));
    let last: Vec<usize> = below.iter().map(|set| set.maximum().expect("a type is in its own set")).collect();
    if last.iter().enumerate().map(|(ty, last)| last - ty + 1).sum::<usize>() > MAX_ENTRIES {
        let message = format!("the hierarchy's table of joins is past the limit of {MAX_ENTRIES} entries");
        diagnostics.error(Problem::new(types.iter().map(|ty| ty.span).max().unwrap_or_default(), message));
        return None;
    }
    let mut table = Rows::default();
    let mut row = vec![NO_TYPE; types.len()];
    let mut conflicts = rustc_hash::FxHashMap::default();
    for a in 0..types.len() {
        for b in (a..=last[a]).rev() {
            if below[a].contains(b) {
                row[b] = b as u32;
                continue;
            }
            // Every common subtype of `a` and `b` is one of `a` and a child of `b`.
            let candidates =
                children[b].iter().take_while(|&&child| child as usize <= last[a]).map(|&child| row[child as usize]);
            let join = candidates.clone().min().unwrap_or(NO_TYPE);
            if join != NO_TYPE {
                let rivals =
                    candidates.filter(|&other| other != NO_TYPE && !below[join as usize].contains(other as usize));
                if let Some(rival) = rivals.min().filter(|_| conflicts.len() < 100_000) {
                    // The last pair to have these rivals is the most specific one.
                    let pair = conflicts.entry((join as usize, rival as usize)).or_insert((a, b));
                    *pair = (a, b).max(*pair);
                }
            }
            row[b] = join;
        }
        table.push(row[a..=last[a]].iter().copied());
    }
    report(types, conflicts.into_iter().collect(), diagnostics);
    Some(table)
}

type Pair = (usize, usize);

fn report(types: &[TypeDefinition], mut conflicts: Vec<(Pair, Pair)>, diagnostics: &mut Diagnostics) {
    conflicts.sort_unstable();
    let mut reported = FxHashSet::default();
    for ((first, second), (a, b)) in conflicts.into_iter().filter(|&(_, pair)| reported.insert(pair)) {
        let [a, b, first, second] = [a, b, first, second].map(|ty| &types[ty]);
        let message = format!(
            "the hierarchy is not bounded complete: `{}` and `{}` have the rival joins `{}` and `{}`",
            a.name, b.name, first.name, second.name
        );
        let help = format!(
            "add a type below `{}` and `{}` and above the rivals, or let `:- complete_hierarchy.` add such types",
            a.name, b.name
        );
        diagnostics.error(Problem::new(b.span, message).help(help)).note(a.span, "the other type");
    }
}
