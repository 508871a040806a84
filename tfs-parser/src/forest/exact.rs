//! Builds exact edges: those whose structure is whole, and is that of every tree that they have.

use tfs_runtime::internal::{Addr, Mark, Scope, Step};

use super::edges::{Forest, Source};
use super::hash_consing::{BlockKey, KnownBlocks};
use crate::indexes::{EdgeId, Id, RuleId, Span};
use crate::lexical::{AffixState, Lexemes, Spelling};
use crate::limits::Error;
use crate::quick_check::Vectors;
use crate::tables::{Lexicalized, ParserTables, Restrictor};
use crate::workspace::Workspace;

/// Derivations of one group that give the very same block share an edge, which is what ends a cycle of unary rules.
pub struct ExactEdges<'a, G> {
    pub workspace: &'a mut Workspace<G>,
    pub forest: &'a mut Forest,
    pub lexemes: &'a Lexemes,
    /// What each specialized rule says of its mother.
    pub specializations: &'a [Vec<Step>],
    /// If there is one, edges are exact but for what it hides.
    pub restrictor: Option<&'a Restrictor>,
    /// If there are any, each new edge gets its quick-check vector.
    pub vectors: Option<&'a mut Vectors>,
    known: KnownBlocks,
}

/// Where an exact edge goes.
#[derive(Clone, Copy, Debug)]
pub struct Placing {
    pub span: Span,
    pub affixes: AffixState,
    /// The edges that it may be merged with, or none if it must stay apart.
    pub group: Option<[u32; 3]>,
}

/// The edge that has got a derivation.
#[derive(Clone, Copy, Debug)]
pub struct Derived {
    pub edge: EdgeId,
    pub is_new: bool,
}

impl<'a, G: Lexicalized> ExactEdges<'a, G> {
    pub fn new(workspace: &'a mut Workspace<G>, forest: &'a mut Forest, lexemes: &'a Lexemes) -> Self {
        let known = KnownBlocks::default();
        ExactEdges { workspace, forest, lexemes, specializations: &[], restrictor: None, vectors: None, known }
    }

    /// Runs a derivation on exact daughters. It has no edge if it fails, or gives a cycle.
    pub fn derive(&mut self, source: Source, daughters: &[EdgeId], placing: Placing) -> Result<Option<Derived>, Error> {
        let mark = self.workspace.engine.heap.mark();
        let root = self.build(source, daughters);
        self.keep(root, mark, source, daughters, placing)
    }

    /// Like [`ExactEdges::derive`], for a result that lies in the cells since `mark`. They are dropped.
    pub fn keep(
        &mut self,
        root: Option<Addr>,
        mark: Mark,
        source: Source,
        daughters: &[EdgeId],
        placing: Placing,
    ) -> Result<Option<Derived>, Error> {
        if let (Some(root), Some(vectors)) = (root, &mut self.vectors) {
            self.workspace.read_vector(root, source.rule(), vectors.places(self.forest.edges.next_id()));
        }
        let Workspace { engine, compactor, .. } = self.workspace;
        let is_valid = root.is_some_and(|root| match self.restrictor {
            Some(restrictor) => {
                compactor.copy(&mut engine.heap, root, mark.top, |header| restrictor.blanked(header));
                true
            }
            None => compactor.copy_if_acyclic(&mut engine.heap, root, mark.top),
        });
        self.workspace.undo(mark)?;
        if !is_valid {
            return Ok(None);
        }
        let block = self.workspace.compactor.block();
        let key = placing.group.map(|group| BlockKey::new(group, block));
        let known = key.and_then(|key| self.known.find(key, block, self.forest));
        let edge = known.unwrap_or_else(|| {
            let edge = self.forest.add_edge(placing.span, placing.affixes);
            self.forest.edges[edge].is_exact = true;
            self.forest.set_block(edge, block);
            if let Some(key) = key {
                self.known.add(key, edge);
            }
            edge
        });
        self.forest.add_derivation(edge, source, daughters);
        self.check_size(0)?;
        Ok(Some(Derived { edge, is_new: known.is_none() }))
    }

    /// Checks the limits, with the `bytes` that the caller holds.
    pub fn check_size(&mut self, bytes: usize) -> Result<(), Error> {
        self.workspace.check_size(self.forest.blocks, bytes + self.forest.bytes() + self.known.bytes())
    }

    fn build(&mut self, source: Source, daughters: &[EdgeId]) -> Option<Addr> {
        match source {
            Source::Lexeme(lexeme) => {
                let grammar = self.workspace.engine.backend.clone();
                self.lexemes.all[lexeme.index()].build(&mut self.workspace.engine, &grammar.tables().lexicon)
            }
            Source::Empty(entry) => self.workspace.build_entry(entry),
            Source::Rule(rule) => {
                let roots = self.forest.load_all(daughters, &mut self.workspace.engine.heap);
                self.apply(rule, roots)
            }
            Source::Specialized(rule, number) => {
                let mother = self.build(Source::Rule(rule), daughters)?;
                let steps = self.specializations[usize::from(number)].iter().copied();
                self.workspace.engine.describe(mother, steps).map(|()| mother)
            }
        }
    }

    /// Runs a whole rule. One that adds an affix also writes the new spelling.
    fn apply(&mut self, rule: RuleId, roots: Addr) -> Option<Addr> {
        let grammar = self.workspace.engine.backend.clone();
        let ParserTables { rules, lexicon, morphology, .. } = grammar.tables();
        if !rules[rule].affixing {
            return self.workspace.execute_on_copies(rules[rule].code, roots);
        }
        let spelling = Spelling::of_mother(&mut self.workspace.engine, &lexicon.layout, morphology, rule, roots)?;
        let mother = self.workspace.execute_on_copies(rules[rule].code, roots)?;
        spelling.write(&mut self.workspace.engine, &lexicon.layout, mother).map(|()| mother)
    }
}
