//! Finds, for each rule, the probes at which its mother has a daughter's value.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Daughters, Filter, Forecast, Probe, Prober, Test};
use tfs_runtime::internal::{Addr, Cell, Engine, Signature, follow};

use super::filter::{at_probes, rule_graph};
use super::paths::Paths;
use crate::code::Interpreter;
use crate::compiled::Compiled;

/// The last node of a rule on the way to a probe, and the rest of the path. Probes with one place have one value.
type Place = (Addr, u32);

pub fn forecasts(compiled: &Compiled) -> Vec<Forecast> {
    let (tables, signature) = (&compiled.tables, &compiled.signature);
    let mut engine = Engine::new(Interpreter(compiled));
    let mut prober = Prober::new(signature, &mut engine.heap);
    let (floor, mut paths) = (engine.heap.top(), Paths::default());
    let always_allowed = always_allowed(&tables.filter);
    let forecast = |rule: usize| {
        let (graph, roots) = rule_graph(compiled, rule)?;
        let (&mother, daughters) = roots.split_last().filter(|(_, daughters)| daughters.len() <= 2)?;
        engine.heap.truncate(floor);
        let root = engine.heap.put(graph.cells.iter().copied()) + mother;
        let (mut types, mut fits) = (vec![0; tables.filter.width()], vec![Daughters::ALL; tables.chunks()]);
        prober.read(&engine.backend, &engine.heap, root, &mut types, &mut fits);
        fits.iter_mut().zip(&tables.rules[rule].feeds).for_each(|(fits, &feeds)| *fits &= feeds);
        let mut places = |root| places(signature, &tables.filter, &graph.cells, root, &mut paths);
        let mut sources: FxHashMap<_, Vec<[u8; 2]>> = FxHashMap::default();
        for (daughter, &root) in (0..).zip(daughters) {
            (0..=u8::MAX)
                .zip(places(root))
                .for_each(|(probe, place)| sources.entry(place).or_default().push([daughter, probe]));
        }
        let mut forecast = Forecast {
            shared: vec![vec![0; types.len()]; daughters.len()],
            moved: vec![Vec::new(); daughters.len()],
            types,
            fits,
            pays: true,
            ..Forecast::default()
        };
        for (probe, place) in (0..=u8::MAX).zip(places(mother)) {
            let Some(sources) = sources.get(&place) else { continue };
            for &[daughter, source] in sources {
                match source == probe {
                    true => forecast.shared[daughter as usize][probe as usize] = u16::MAX,
                    false => forecast.moved[daughter as usize].push([probe, source]),
                }
            }
            let has_subtypes = signature.joins.row(forecast.types[probe as usize].into()).len() > 1;
            let tests = tables.filter.tests.iter().zip(&always_allowed).filter(|(test, always)| {
                has_subtypes
                    && test.probe == probe
                    && forecast.fits.iter().zip(*always).any(|(&fits, &always)| fits & always != fits)
            });
            forecast.tests.extend(tests.map(|(test, _)| test.clone()));
        }
        Some(forecast)
    };
    (0..tables.rules.len()).map(forecast).map(Option::unwrap_or_default).collect()
}

/// For each test and chunk, the daughters that it allows whatever the type is.
fn always_allowed(filter: &Filter) -> Vec<Vec<Daughters>> {
    let ends = filter.tests.iter().skip(1).map(|next| next.first_mask as usize).chain([filter.masks[0].len()]);
    let allowed = |(test, end): (&Test, usize)| {
        let all_of =
            |masks: &Vec<Daughters>| masks[test.first_mask as usize..end].iter().fold(Daughters::ALL, |a, &b| a & b);
        filter.masks.iter().map(all_of).collect()
    };
    filter.tests.iter().zip(ends).map(allowed).collect()
}

/// For each probe from a root its place, and for each comparison its two.
fn places(
    signature: &Signature,
    filter: &Filter,
    cells: &[Cell],
    root: Addr,
    paths: &mut Paths,
) -> Vec<(Place, Option<Place>)> {
    let enter = |(node, rest): Place, probe: &Probe| {
        let cell = cells[node as usize];
        match rest == 0 && cell.is_node() && signature.has_feature(cell.ty(), probe.feature) {
            true => (follow(cells, node + probe.slot).0, 0),
            false => (node, paths.extend(rest, probe.feature)),
        }
    };
    let mut places = Vec::from_iter(at_probes(filter, (root, 0), enter).into_iter().map(|place| (place, None)));
    for (own, &[a, b]) in (1..).zip(&filter.comparisons) {
        places[own] = (places[a as usize].0, Some(places[b as usize].0));
    }
    places
}
