//! The edges of a chart, for a grammar writer to look through.

use rustc_hash::FxHashMap;
use tfs_runtime::Term;
use tfs_runtime::internal::structure_of;

use crate::forest::Source;
use crate::indexes::{EdgeId, Id, Vertex};
use crate::labels::label;
use crate::stages::Stages;
use crate::tables::Lexicalized;

pub struct ChartView<G> {
    /// The form of each token, with its first and last vertex.
    pub tokens: Vec<(String, [usize; 2])>,
    /// Some edges of each span, and all that are below them.
    pub edges: Vec<EdgeView<G>>,
    /// How many edges the whole chart has.
    pub total: usize,
}

pub struct EdgeView<G> {
    pub name: String,
    pub label: Option<String>,
    pub vertices: [usize; 2],
    /// The tokens of a lexical edge.
    pub text: String,
    /// The positions of the daughters of its first derivation. Unary rules may make a cycle of these.
    pub daughters: Vec<usize>,
    /// Without what the packing restrictor hides. An edge that was packed into another has none.
    pub term: Option<Term<G>>,
}

/// About `most` edges of a filled chart. Each span has one before any has two.
pub fn view<G: Lexicalized>(stages: &mut Stages<G>, most: usize) -> ChartView<G> {
    let Stages { chart, forest, lattice, .. } = &*stages;
    let finished = (0..=lattice.end.0).flat_map(|start| chart.starting_at(Vertex(start)));
    let mut counts = FxHashMap::default();
    let mut ranked = Vec::new();
    for &edge in finished.filter(|&&edge| forest.derivations(edge).next().is_some()) {
        let span = forest.span(edge);
        ranked.push((*counts.entry([span.start.0, span.end.0]).and_modify(|count| *count += 1).or_insert(0), edge));
    }
    ranked.sort_by_key(|&(rank, _)| rank);
    let tokens = lattice.tokens.iter().map(|token| (token.form.clone(), [token.start.index(), token.end.index()]));
    let mut view = ChartView { tokens: tokens.collect(), edges: Vec::new(), total: ranked.len() };
    let mut chosen = Vec::new();
    let mut positions = FxHashMap::default();
    let mut position = |edge, chosen: &mut Vec<EdgeId>| {
        *positions.entry(edge).or_insert_with(|| {
            chosen.push(edge);
            chosen.len() - 1
        })
    };
    for (_, edge) in ranked {
        if chosen.len() >= most {
            break;
        }
        position(edge, &mut chosen);
        while let Some(&next) = chosen.get(view.edges.len()) {
            let first = stages.forest.derivations(next).last();
            let daughters = first.map_or(&[][..], |derivation| stages.forest.daughters(derivation));
            let daughters = daughters.iter().map(|&daughter| position(daughter, &mut chosen)).collect();
            view.edges.push(edge_view(stages, next, daughters));
        }
    }
    view
}

fn edge_view<G: Lexicalized>(stages: &mut Stages<G>, edge: EdgeId, daughters: Vec<usize>) -> EdgeView<G> {
    let Stages { workspace, forest, lexemes, lattice, .. } = stages;
    let tables = workspace.tables();
    let (name, text) = match forest.derivations(edge).last().map(|derivation| forest.source(derivation)) {
        Some(Source::Rule(rule) | Source::Specialized(rule, _)) => (tables.rules[rule].name.clone(), String::new()),
        Some(Source::Empty(entry)) => (tables.lexicon.names.get(entry.0).to_owned(), String::new()),
        Some(Source::Lexeme(lexeme)) => {
            let lexeme = &lexemes.all[lexeme.index()];
            (lexeme.name(&tables.lexicon, lattice).to_owned(), lexeme.text(lattice))
        }
        None => ("(packed)".to_owned(), lattice.text(forest.span(edge).start, forest.span(edge).end)),
    };
    let vertices = [forest.span(edge).start.index(), forest.span(edge).end.index()];
    let mut view = EdgeView { name, label: None, vertices, text, daughters, term: None };
    if !forest.block(edge).is_empty() {
        let engine = &mut workspace.engine;
        let mark = engine.heap.mark();
        let root = forest.load(edge, &mut engine.heap);
        view.label = label(engine, root);
        view.term = engine.term(structure_of(&engine.heap, root), 1).ok();
        engine.rollback(mark);
    }
    view
}
