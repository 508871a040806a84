//! Finds, for each rule, the quick-check paths at which its mother has a daughter's value.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Daughters, Forecast, QcPath, QuickCheck, RuleId, Test, Workspace};
use tfs_runtime::internal::{Addr, Cell, Signature, follow};

use super::paths::Paths;
use super::quick_check::{at_qc_paths, rule_graph};
use super::reading::{Vector, load_mother, read};
use crate::compiled::Compiled;
use crate::interpreter::Interpreter;

/// The last node of a rule on the way to a path, and the rest of the path. Paths with one place have one value.
type Place = (Addr, u32);

pub fn forecasts(compiled: &Compiled) -> Vec<Forecast> {
    let (tables, signature) = (&compiled.tables, &compiled.signature);
    let mut workspace = Workspace::new(Interpreter(compiled));
    let mut paths = Paths::default();
    let always_allowed = always_allowed(&tables.quick_check);
    let forecast = |rule: RuleId| {
        let (graph, roots) = rule_graph(compiled, rule)?;
        let (&mother, daughters) = roots.split_last().filter(|(_, daughters)| daughters.len() <= 2)?;
        let root = load_mother(&mut workspace, rule)?;
        let Vector { types, fits } = read(&mut workspace, root, Some(rule));
        let mut places = |root| places(signature, &tables.quick_check, &graph.cells, root, &mut paths);
        let mut sources: FxHashMap<_, Vec<[u8; 2]>> = FxHashMap::default();
        for (daughter, &root) in (0..).zip(daughters) {
            (0..=u8::MAX)
                .zip(places(root))
                .for_each(|(qc_path, place)| sources.entry(place).or_default().push([daughter, qc_path]));
        }
        let mut forecast = Forecast {
            shared: vec![vec![0; types.len()]; daughters.len()],
            moved: vec![Vec::new(); daughters.len()],
            types,
            fits,
            pays: true,
            ..Forecast::default()
        };
        for (qc_path, place) in (0..=u8::MAX).zip(places(mother)) {
            let Some(sources) = sources.get(&place) else { continue };
            for &[daughter, source] in sources {
                match source == qc_path {
                    true => forecast.shared[daughter as usize][qc_path as usize] = u16::MAX,
                    false => forecast.moved[daughter as usize].push([qc_path, source]),
                }
            }
            let has_subtypes = signature.joins.row(forecast.types[qc_path as usize].into()).len() > 1;
            let tests = tables.quick_check.tests.iter().zip(&always_allowed).filter(|(test, always)| {
                has_subtypes
                    && test.qc_path == qc_path
                    && forecast.fits.iter().zip(*always).any(|(&fits, &always)| fits & always != fits)
            });
            forecast.tests.extend(tests.map(|(test, _)| test.clone()));
        }
        Some(forecast)
    };
    tables.rules.ids().map(forecast).map(Option::unwrap_or_default).collect()
}

/// For each test and chunk, the daughters that it allows whatever the type is.
fn always_allowed(quick_check: &QuickCheck) -> Vec<Vec<Daughters>> {
    let ends =
        quick_check.tests.iter().skip(1).map(|next| next.first_mask as usize).chain([quick_check.masks[0].len()]);
    let allowed = |(test, end): (&Test, usize)| {
        let all_of =
            |masks: &Vec<Daughters>| masks[test.first_mask as usize..end].iter().fold(Daughters::ALL, |a, &b| a & b);
        quick_check.masks.iter().map(all_of).collect()
    };
    quick_check.tests.iter().zip(ends).map(allowed).collect()
}

/// For each path from a root its place, and for each comparison its two.
fn places(
    signature: &Signature,
    quick_check: &QuickCheck,
    cells: &[Cell],
    root: Addr,
    paths: &mut Paths,
) -> Vec<(Place, Option<Place>)> {
    let enter = |(node, rest): Place, qc_path: &QcPath| {
        let cell = cells[node as usize];
        match rest == 0 && cell.is_node() && signature.has_feature(cell.ty(), qc_path.feature) {
            true => (follow(cells, node + qc_path.slot).0, 0),
            false => (node, paths.extend(rest, qc_path.feature)),
        }
    };
    let mut places = Vec::from_iter(at_qc_paths(quick_check, (root, 0), enter).into_iter().map(|place| (place, None)));
    for (own, &[a, b]) in (1..).zip(&quick_check.comparisons) {
        places[own] = (places[a as usize].0, Some(places[b as usize].0));
    }
    places
}
