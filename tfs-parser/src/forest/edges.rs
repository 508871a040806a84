//! Edges, and the ways in which each was derived.

use tfs_runtime::internal::{Addr, Cell, Heap};

use crate::indexes::{EdgeId, EntryId, IndexVec, LexemeId, RuleId, Span, id};
use crate::lexical::AffixState;
use crate::limits::{Error, MAX_TREE_DEPTH};

id! {
    pub struct DerivationId;
}

const NO_DERIVATION: DerivationId = DerivationId(u32::MAX);

/// What a derivation applies.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Source {
    Lexeme(LexemeId),
    Empty(EntryId),
    Rule(RuleId),
    /// In generation, a rule whose relations are some of the meaning's, with the number of that specialization.
    Specialized(RuleId, u16),
}

impl Source {
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        if let Source::Rule(rule) | Source::Specialized(rule, _) = self { Some(rule) } else { None }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub span: Span,
    pub affixes: AffixState,
    /// Whether its structure is whole, and is that of every tree that it has.
    pub is_exact: bool,
    /// Where its block is in `Forest::cells`. A deferred edge has none.
    first_cell: usize,
    length: u32,
    /// Where its root is in the block.
    root: u32,
    last_derivation: DerivationId,
}

#[derive(Clone, Copy, Debug)]
struct Derivation {
    source: Source,
    first_daughter: u32,
    daughter_count: u32,
    previous: DerivationId,
}

/// A node of one tree. A tree is a list of these in preorder.
#[derive(Clone, Copy, Debug)]
pub struct TreeNode {
    /// The exact edge that has its structure.
    pub edge: EdgeId,
    pub source: Source,
    pub daughters: usize,
}

/// How far a forest had grown.
#[derive(Clone, Copy, Debug)]
pub struct ForestMark {
    derivations: DerivationId,
    daughters: usize,
}

/// The edges of one sentence. Each stage adds its own, and leaves those of the stages before as they are.
#[derive(Default, Debug)]
pub struct Forest {
    pub edges: IndexVec<EdgeId, Edge>,
    /// The edges' structures, as blocks that share nothing.
    cells: Vec<Cell>,
    /// How many blocks those are.
    pub blocks: usize,
    /// The arcs of each block count from here. It is the top of the idle heap, so a first daughter is loaded as it is.
    pub base: Addr,
    derivations: IndexVec<DerivationId, Derivation>,
    daughters: Vec<EdgeId>,
}

impl Forest {
    pub fn new(base: Addr) -> Forest {
        Forest { base, ..Forest::default() }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.blocks = 0;
        self.edges.clear();
        self.derivations.clear();
        self.daughters.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells)
            + size_of_val(&*self.edges)
            + size_of_val(&*self.derivations)
            + size_of_val(&*self.daughters)
    }

    #[inline]
    pub fn span(&self, edge: EdgeId) -> Span {
        self.edges[edge].span
    }

    /// Adds an edge that has no structure and no derivation yet.
    #[inline]
    pub fn add_edge(&mut self, span: Span, affixes: AffixState) -> EdgeId {
        self.edges.push(Edge {
            span,
            affixes,
            is_exact: false,
            first_cell: 0,
            length: 0,
            root: 0,
            last_derivation: NO_DERIVATION,
        })
    }

    /// Adds an edge that has the span and structure of another, and no derivation yet.
    pub fn add_alike(&mut self, original: EdgeId) -> EdgeId {
        self.edges.push(Edge { last_derivation: NO_DERIVATION, ..self.edges[original] })
    }

    /// Gives an edge a block that has its root first.
    #[inline]
    pub fn set_block(&mut self, edge: EdgeId, block: &[Cell]) {
        let edge = &mut self.edges[edge];
        edge.first_cell = self.cells.len();
        edge.length = block.len() as u32;
        self.cells.extend_from_slice(block);
        self.blocks += 1;
    }

    /// Gives an edge all cells that are on the heap beyond `base`, of which most may be garbage.
    #[inline]
    pub fn set_loose_block(&mut self, edge: EdgeId, heap: &Heap, root: Addr) {
        self.set_block(edge, &heap.cells()[self.base as usize..]);
        self.edges[edge].root = heap.deref(root).0 - self.base;
    }

    /// Takes back the block that was set last.
    #[inline]
    pub fn drop_block(&mut self, edge: EdgeId) {
        let edge = &mut self.edges[edge];
        self.cells.truncate(edge.first_cell);
        edge.length = 0;
        self.blocks -= 1;
    }

    #[inline]
    pub fn block(&self, edge: EdgeId) -> &[Cell] {
        let edge = &self.edges[edge];
        &self.cells[edge.first_cell..][..edge.length as usize]
    }

    /// Puts a copy of an edge's structure on the heap.
    #[inline]
    pub fn load(&self, edge: EdgeId, heap: &mut Heap) -> Addr {
        heap.put_from(self.block(edge), self.base) + self.edges[edge].root
    }

    /// Loads some edges. Returns the first of the cells that hold their roots.
    #[inline]
    pub fn load_all(&self, edges: &[EdgeId], heap: &mut Heap) -> Addr {
        let mut next = heap.top();
        for &edge in edges {
            self.load(edge, heap);
        }
        let root = |&edge: &EdgeId| {
            let root = next + self.edges[edge].root;
            next += self.edges[edge].length;
            Cell::arc(root)
        };
        heap.extend(edges.iter().map(root))
    }

    #[inline]
    pub fn add_derivation(&mut self, edge: EdgeId, source: Source, daughters: &[EdgeId]) {
        self.edges[edge].last_derivation = self.derivations.push(Derivation {
            source,
            first_daughter: self.daughters.len() as u32,
            daughter_count: daughters.len() as u32,
            previous: self.edges[edge].last_derivation,
        });
        // For so few daughters, pushing each is faster than a call to copy them.
        for &daughter in daughters {
            self.daughters.push(daughter);
        }
    }

    #[inline]
    pub fn mark(&self) -> ForestMark {
        ForestMark { derivations: self.derivations.next_id(), daughters: self.daughters.len() }
    }

    /// Drops the derivations since a mark. Their edges must be dropped too.
    #[inline]
    pub fn drop_derivations(&mut self, mark: ForestMark) {
        self.derivations.truncate(mark.derivations);
        self.daughters.truncate(mark.daughters);
    }

    /// Hands all derivations of one edge, which nothing uses yet, to another.
    pub fn move_derivations(&mut self, from: EdgeId, to: EdgeId) {
        let mut next = std::mem::replace(&mut self.edges[from].last_derivation, NO_DERIVATION);
        while next != NO_DERIVATION {
            let previous = std::mem::replace(&mut self.edges[to].last_derivation, next);
            next = std::mem::replace(&mut self.derivations[next].previous, previous);
        }
    }

    /// Gives an edge the derivations of another instead of its own.
    pub fn replace_derivations(&mut self, edge: EdgeId, other: EdgeId) {
        self.edges[edge].last_derivation = self.edges[other].last_derivation;
    }

    /// An edge's derivations, the latest first.
    #[inline]
    pub fn derivations(&self, edge: EdgeId) -> impl Iterator<Item = DerivationId> + Clone + '_ {
        let real = |derivation| Some(derivation).filter(|&derivation| derivation != NO_DERIVATION);
        std::iter::successors(real(self.edges[edge].last_derivation), move |&last| {
            real(self.derivations[last].previous)
        })
    }

    #[inline]
    pub fn source(&self, derivation: DerivationId) -> Source {
        self.derivations[derivation].source
    }

    #[inline]
    pub fn daughters(&self, derivation: DerivationId) -> &[EdgeId] {
        let Derivation { first_daughter, daughter_count, .. } = self.derivations[derivation];
        &self.daughters[first_daughter as usize..][..daughter_count as usize]
    }

    /// The edges at and below `tops`.
    pub fn below(&self, tops: impl IntoIterator<Item = EdgeId>) -> Descent {
        let mut visits = IndexVec::default();
        visits.reset(self.edges.len(), Visit::New);
        let mut descent = Descent { edges: Vec::new(), cyclic_spans: Vec::new() };
        let mut stack = Vec::from_iter(tops.into_iter().map(|top| (top, false)));
        while let Some((edge, is_leaving)) = stack.pop() {
            match visits[edge] {
                Visit::Open if is_leaving => {
                    visits[edge] = Visit::Done;
                    descent.edges.push(edge);
                }
                Visit::Open if !descent.cyclic_spans.contains(&self.span(edge)) => {
                    descent.cyclic_spans.push(self.span(edge))
                }
                Visit::Open | Visit::Done => {}
                Visit::New => {
                    visits[edge] = Visit::Open;
                    stack.push((edge, true));
                    for derivation in self.derivations(edge) {
                        stack.extend(self.daughters(derivation).iter().map(|&daughter| (daughter, false)));
                    }
                }
            }
        }
        descent
    }

    /// Trees are walked by recursion, so their depth has a limit.
    pub fn check_depth(&self, descent: &Descent) -> Result<(), Error> {
        if descent.edges.len() <= MAX_TREE_DEPTH {
            return Ok(());
        }
        let mut heights = IndexVec::default();
        heights.reset(self.edges.len(), 0);
        for &edge in &descent.edges {
            let daughters = self.derivations(edge).flat_map(|derivation| self.daughters(derivation));
            heights[edge] = 1 + daughters.map(|&daughter| heights[daughter]).max().unwrap_or(0);
            if heights[edge] > MAX_TREE_DEPTH {
                return Err(Error::too_deep());
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    Done,
}

/// The part of a forest that leads to some edges.
#[derive(Debug)]
pub struct Descent {
    /// Each comes after its daughters, unless they are on a cycle.
    pub edges: Vec<EdgeId>,
    /// The spans in which an edge is below itself.
    pub cyclic_spans: Vec<Span>,
}
