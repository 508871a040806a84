//! The third stage: an all-paths chart parser, from words to a packed forest.
//!
//! It works from the last vertex to the first, so that all edges to the right of a new edge are final: rules are tried
//! with the new edge first, and no active edge is ever stored.

mod agenda;
mod builder;
mod combination;
mod context;
mod edges;
mod goals;
mod look_ahead;
mod partners;
mod sequences;

pub use context::Sentence;

use crate::forest::{Forest, Packer, Source, Status, Top};
use crate::indexes::{EdgeId, EntryId, Id, LexemeId, Span, Vertex};
use crate::lexical::AffixState;
use crate::limits::Error;
use crate::observer::Observer;
use crate::quick_check::Vectors;
use crate::tables::{Lexicalized, ParserTables};
use crate::workspace::Workspace;
use agenda::Agenda;
use builder::Builder;
use context::{Context, RuleSets};
use edges::{EdgeStates, Edges};
use partners::Partners;

/// The stage, with the memory that it reuses.
#[derive(Debug)]
pub struct Chart {
    rule_sets: RuleSets,
    states: EdgeStates,
    agenda: Agenda,
    partners: Partners,
    packer: Packer,
}

impl Chart {
    pub fn new(tables: &ParserTables) -> Chart {
        Chart {
            rule_sets: RuleSets::new(tables),
            states: EdgeStates::default(),
            agenda: Agenda::default(),
            partners: Partners::default(),
            packer: Packer::default(),
        }
    }

    /// Adds a sentence's edges to the forest. Returns those that span it and satisfy a root.
    pub fn fill<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        forest: &mut Forest,
        vectors: &mut Vectors,
        sentence: Sentence,
        observer: &mut impl Observer,
    ) -> Result<Vec<Top>, Error> {
        let grammar = workspace.engine.backend.clone();
        let context = Context::new(&grammar, &self.rule_sets, sentence, workspace.switches);
        let vertices = sentence.end.index() + 1;
        self.states.begin(forest.edges.len());
        self.agenda.begin(vertices);
        self.partners.begin(vertices, self.rule_sets.chunks.len());
        self.packer.begin(context.packs_by_subsumption);
        let edges = Edges { forest, vectors, states: &mut self.states };
        let mut builder =
            Builder::new(&context, workspace, edges, &mut self.agenda, &mut self.partners, &mut self.packer, observer);
        for start in (0..vertices).rev().map(Vertex::new) {
            add_words(&mut builder, start)?;
            add_empty_edges(&mut builder, start)?;
            for end in (start.index()..vertices).map(Vertex::new) {
                while let Some(edge) = builder.agenda.pop(end) {
                    combination::combine(&mut builder, edge)?;
                }
            }
        }
        builder.workspace.held_bytes += builder.bytes();
        let mut tops = Vec::new();
        for &edge in self.starting_at(Vertex(0)).iter().filter(|&&edge| forest.span(edge).end == sentence.end) {
            tops.extend(sentence.roots.accept(workspace, forest, vectors, edge)?);
        }
        Ok(tops)
    }

    /// The edges that start at a vertex, lack no affix, and have been tried as first daughters.
    pub fn starting_at(&self, start: Vertex) -> &[EdgeId] {
        &self.agenda.finished[start]
    }

    /// Whether a forecast has stood for a deferred edge to the end, so that its rule has never run.
    pub fn has_spared(&self, edge: EdgeId) -> bool {
        self.states[edge].status == Status::Forecast
    }
}

fn add_words<G: Lexicalized, O: Observer>(builder: &mut Builder<G, O>, start: Vertex) -> Result<(), Error> {
    let Sentence { lexemes, words, .. } = builder.context.sentence;
    if let Some(words) = words {
        let forest = &builder.edges.forest;
        let first = words.partition_point(|&word| forest.span(word).start < start);
        for &word in words[first..].iter().take_while(|&&word| forest.span(word).start == start) {
            builder.edges.states[word].status = Status::Waiting;
            builder.agenda.push(word, forest.span(word).end);
        }
        return Ok(());
    }
    let [first, last] = [start.0, start.0 + 1].map(|bound| lexemes.all.partition_point(|it| it.start.0 < bound));
    for index in (first..last).rev() {
        let lexeme = &lexemes.all[index];
        builder.derive(Source::Lexeme(LexemeId::new(index)), &[], Span { start, end: lexeme.end }, lexeme.affixes)?;
    }
    Ok(())
}

fn add_empty_edges<G: Lexicalized, O: Observer>(builder: &mut Builder<G, O>, at: Vertex) -> Result<(), Error> {
    for &entry in &builder.context.tables.lexicon.empties {
        builder.derive(Source::Empty(EntryId(entry)), &[], Span { start: at, end: at }, AffixState::CLOSED)?;
    }
    sequences::search_all(builder, at, None)
}
