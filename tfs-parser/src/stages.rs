//! Takes one sentence through the stages, and keeps what each has handed on.

use crate::chart::{Chart, Sentence};
use crate::forest::{ExactEdges, Forest, Labelling, Ranked, Roots, Top, unpack_all, unpack_best};
use crate::lexical::Lexemes;
use crate::limits::Error;
use crate::observer::Observer;
use crate::optimizations::Optimization;
use crate::quick_check::Vectors;
use crate::tables::Lexicalized;
use crate::tokens::{Input, Lattice, tokenize};
use crate::words::Words;
use crate::workspace::Workspace;

pub struct Stages<G> {
    pub workspace: Workspace<G>,
    pub roots: Roots,

    pub lattice: Lattice,
    pub lexemes: Lexemes,
    pub words: Words,
    pub chart: Chart,
    pub forest: Forest,
    vectors: Vectors,
}

impl<G: Lexicalized> Stages<G> {
    pub fn new(grammar: G) -> Self {
        let workspace = Workspace::new(grammar);
        let tables = workspace.tables();
        Stages {
            roots: Roots::of_grammar(tables),

            lattice: Lattice::default(),
            lexemes: Lexemes::default(),
            words: Words::default(),
            chart: Chart::new(tables),
            forest: Forest::new(workspace.base),
            vectors: Vectors::new(tables.quick_check.width(), tables.chunks()),
            workspace,
        }
    }

    /// From the input to a packed forest, once the workspace has begun a sentence. Returns the edges that may be sentences.
    pub fn fill(&mut self, input: Input, observer: &mut impl Observer) -> Result<Vec<Top>, Error> {
        let Stages { workspace, forest, vectors, .. } = self;
        forest.clear();
        let grammar = workspace.engine.backend.clone();
        let tables = grammar.tables();
        self.lattice = tokenize(&tables.tokens, workspace, input)?;
        self.lexemes = Lexemes::look_up(tables.vocabulary(), workspace, &self.lattice)?;
        // The chart writes no spellings, which is sound only if unpacking runs the rules again.
        let leaves_rules_to_chart = workspace.is_on(Optimization::LateLexicalRules)
            && workspace.is_on(Optimization::Packing)
            && !tables.removes_words();
        let mut words = None;
        if tables.properties.has_lexical_rules && !leaves_rules_to_chart {
            self.words.build(workspace, forest, vectors, &self.lattice, &self.lexemes)?;
            // No sentence spans a gap, so the chart need not try.
            words = Some(if self.words.gaps.is_empty() { &self.words.finished[..] } else { &[] });
        }
        let sentence = Sentence { lexemes: &self.lexemes, words, end: self.lattice.end, roots: &self.roots };
        self.chart.fill(workspace, forest, vectors, sentence, observer)
    }

    /// From a packed forest to the exact edges that are sentences.
    pub fn unpack_all(&mut self, tops: &[Top], observer: &mut impl Observer) -> Result<Vec<Top>, Error> {
        let mut exact = ExactEdges::new(&mut self.workspace, &mut self.forest, &self.lexemes);
        unpack_all(&mut exact, tops, &self.roots, observer)
    }

    /// From a packed forest to its `most` best readings.
    pub fn unpack_best(&mut self, tops: Vec<Top>, most: usize) -> Result<Vec<Ranked>, Error> {
        let grammar = self.workspace.engine.backend.clone();
        let labelling = Labelling { tables: grammar.tables(), lattice: &self.lattice, lexemes: &self.lexemes };
        let mut exact = ExactEdges::new(&mut self.workspace, &mut self.forest, &self.lexemes);
        unpack_best(&mut exact, tops, &self.roots, labelling, most)
    }
}
