//! The last stage: the readings of a sentence, each as a tree, a term and an MRS.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

use tfs_runtime::Term;
use tfs_runtime::internal::structure_of;

use crate::daughters::unify_tree;
use crate::forest::{AlreadyExact, Counts, Labelling, Ranked, Ranker, Source, Top, TreeNode};
use crate::forest::{log_add, log_partition, node_scores};
use crate::indexes::Id;
use crate::labels::label_tree;
use crate::limits::Error;
use crate::semantics::Mrs;
use crate::stages::Stages;
use crate::tables::Lexicalized;
use crate::tokens::write_token_structure;
use crate::tree::{Tree, symbol};

static NEXT_PARSE: AtomicU64 = AtomicU64::new(0);

/// The readings of a sentence. They are counted already, and are built one by one when asked for.
pub struct Parse<'p, G> {
    grammar: G,
    stages: RefCell<&'p mut Stages<G>>,
    found: Found,
    /// Tells this parse from all others.
    serial: u64,
}

enum Found {
    All {
        tops: Vec<Top>,
        counts: Counts,
    },
    /// Unless the readings are all that there are, the tops of the packed forest are kept too.
    Best(Vec<Ranked>, Option<Vec<Top>>),
}

impl<'p, G: Lexicalized> Parse<'p, G> {
    pub(crate) fn of_all(stages: &'p mut Stages<G>, tops: Vec<Top>) -> Result<Self, Error> {
        let counts = Counts::new(&stages.forest, tops.iter().map(|top| top.edge))?;
        Ok(Parse::new(stages, Found::All { tops, counts }))
    }

    pub(crate) fn of_best(stages: &'p mut Stages<G>, readings: Vec<Ranked>, packed: Option<Vec<Top>>) -> Self {
        Parse::new(stages, Found::Best(readings, packed))
    }

    fn new(stages: &'p mut Stages<G>, found: Found) -> Self {
        let grammar = stages.workspace.engine.backend.clone();
        Parse { grammar, stages: RefCell::new(stages), found, serial: NEXT_PARSE.fetch_add(1, Ordering::Relaxed) }
    }

    /// The exact number of readings, that is, of derivation trees. After [`Parser::best`] it is of those that it found.
    ///
    /// [`Parser::best`]: crate::Parser::best
    pub fn count(&self) -> u128 {
        match &self.found {
            Found::All { counts, .. } => counts.total,
            Found::Best(readings, _) => readings.len() as u128,
        }
    }

    /// The probability of a reading is `exp(score - log_partition)`. After [`Parser::best`](crate::Parser::best) this may
    /// be an estimate from the packed forest, as in ACE.
    #[doc(hidden)]
    pub fn log_partition(&self) -> f64 {
        let Stages { forest, lattice, lexemes, .. } = &**self.stages.borrow();
        let labelling = Labelling { tables: self.grammar.tables(), lattice, lexemes };
        let (tops, found) = match &self.found {
            Found::All { tops, .. } => (Some(tops), &[][..]),
            Found::Best(readings, packed) => (packed.as_ref(), &readings[..]),
        };
        let of_forest = tops.and_then(|tops| log_partition(forest, tops, labelling));
        of_forest.unwrap_or_else(|| found.iter().map(|reading| reading.score).fold(f64::NEG_INFINITY, log_add))
    }

    /// The readings, best first. Taking the first few costs little for the rest.
    pub fn readings(&self) -> impl Iterator<Item = Reading<'_, 'p, G>> {
        let trees: Box<dyn Iterator<Item = Ranked>> = match &self.found {
            Found::Best(readings, _) => Box::new(readings.iter().cloned()),
            Found::All { tops, .. } if self.grammar.tables().model.is_some() => Box::new(self.by_score(tops)),
            Found::All { tops, counts } => Box::new(self.by_number(tops, counts)),
        };
        trees.scan(0, move |nodes, ranked| {
            let earlier_nodes = std::mem::replace(nodes, *nodes + ranked.tree.len());
            Some(Reading { parse: self, ranked, earlier_nodes })
        })
    }

    fn by_number<'a>(&'a self, tops: &'a [Top], counts: &'a Counts) -> impl Iterator<Item = Ranked> + use<'a, 'p, G> {
        let tree = move |top: Top, index| counts.tree(&self.stages.borrow().forest, top.edge, index);
        tops.iter().flat_map(move |&top| {
            (0..counts.of(top.edge)).map(move |index| Ranked { top, tree: tree(top, index), score: 0.0 })
        })
    }

    fn by_score<'a>(&'a self, tops: &'a [Top]) -> impl Iterator<Item = Ranked> + use<'a, 'p, G> {
        let mut ranker = None;
        std::iter::from_fn(move || {
            let stages = self.stages.borrow();
            let Stages { forest, lattice, lexemes, .. } = &**stages;
            let ranker = ranker.get_or_insert_with(|| {
                let tables = self.grammar.tables();
                let descent = forest.below(tops.iter().map(|top| top.edge));
                Ranker::new(forest, tops, &descent, Labelling { tables, lattice, lexemes })
            });
            let found = ranker.next(&mut AlreadyExact).expect("an exact forest needs no unification")?;
            Some(ranker.tree(forest, found, found.top))
        })
    }

    /// The structure of a node of one of this parse's trees, as it was before any rule used it.
    ///
    /// # Errors
    /// If it is too large to spell out.
    ///
    /// # Panics
    /// If the tree is from another parse.
    pub fn term_of(&self, tree: &Tree) -> Result<Term<G>, Error> {
        assert_eq!(tree.parse, self.serial, "the tree is from another parse");
        let Stages { workspace, forest, .. } = &mut **self.stages.borrow_mut();
        let mark = workspace.engine.heap.mark();
        let root = forest.load(tree.edge, &mut workspace.engine.heap);
        let term = workspace.engine.term(structure_of(&workspace.engine.heap, root), 1);
        workspace.engine.rollback(mark);
        Ok(term?)
    }

    /// Takes one tree off the front of a list of nodes in preorder. As in ACE, its positions count the tokens of its
    /// own path through the lattice, from `start` on.
    fn take_tree(&self, stages: &Stages<G>, nodes: &mut std::slice::Iter<TreeNode>, start: usize) -> Tree {
        let &TreeNode { edge, source, daughters } = nodes.next().expect("a tree has all its nodes");
        let tables = self.grammar.tables();
        let mut end = start;
        let (name, text) = match source {
            Source::Rule(rule) | Source::Specialized(rule, _) => (tables.rules[rule].name.as_str(), String::new()),
            Source::Empty(entry) => (tables.lexicon.names.get(entry.0), String::new()),
            Source::Lexeme(lexeme) => {
                let lexeme = &stages.lexemes.all[lexeme.index()];
                end += lexeme.tokens.len();
                (lexeme.name(&tables.lexicon, &stages.lattice), lexeme.text(&stages.lattice))
            }
        };
        let daughter = |_| {
            let daughter = self.take_tree(stages, nodes, end);
            end = daughter.end;
            daughter
        };
        let daughters = (0..daughters).map(daughter).collect();
        let span = stages.forest.span(edge);
        let characters = stages.lattice.characters(span.start, span.end);
        Tree {
            name: name.to_owned(),
            start,
            end,
            characters,
            text,
            daughters,
            label: None,
            source,
            edge,
            parse: self.serial,
        }
    }
}

/// One derivation of a sentence.
pub struct Reading<'a, 'p, G> {
    parse: &'a Parse<'p, G>,
    ranked: Ranked,
    /// The nodes of the readings before it.
    earlier_nodes: usize,
}

impl<G: Lexicalized> Reading<'_, '_, G> {
    /// The sum of the weights that the grammar's model gives the tree's features, or 0 without a model.
    pub fn score(&self) -> f64 {
        self.ranked.score
    }

    /// The score of each subtree, in preorder.
    #[doc(hidden)]
    pub fn node_scores(&self) -> Vec<f64> {
        let Stages { lattice, lexemes, .. } = &**self.parse.stages.borrow();
        node_scores(Labelling { tables: self.parse.grammar.tables(), lattice, lexemes }, &self.ranked.tree)
    }

    /// Whether the tree is a lexical entry to which no rule has applied.
    #[doc(hidden)]
    pub fn is_bare_entry(&self) -> bool {
        self.ranked.tree.len() == 1
    }

    /// The derivation tree.
    pub fn tree(&self) -> Tree {
        self.parse.take_tree(&self.parse.stages.borrow(), &mut self.ranked.tree.iter(), 0)
    }

    /// The derivation tree with a DELPH-IN grammar's labels, which take some time to find.
    pub fn labelled_tree(&self) -> Tree {
        let mut tree = self.tree();
        let Stages { workspace, forest, .. } = &mut **self.parse.stages.borrow_mut();
        label_tree(workspace, forest, &mut tree);
        tree
    }

    /// The derivation in DELPH-IN's UDF notation. For a DELPH-IN grammar it is below the name of its root, and no node
    /// of another reading has the id of one of its own. With token mapping, each leaf has the ids and the structures of its tokens.
    pub fn derivation(&self) -> String {
        let tree = self.tree();
        if !self.parse.grammar.tables().properties.has_named_roots {
            return tree.to_string();
        }
        let stages = self.parse.stages.borrow();
        let Stages { workspace, lattice, lexemes, roots, .. } = &**stages;
        let write_tokens = |leaf: &Tree, text: &mut String| {
            let Source::Lexeme(lexeme) = leaf.source else { return };
            let tokens = lexemes.all[lexeme.index()].tokens.iter().map(|&token| &lattice.tokens[token]);
            for token in tokens.filter(|token| !token.structure.is_empty()) {
                text.extend([" ", &token.id.to_string(), " "]);
                write_token_structure(workspace, token, text);
            }
        };
        let mut text = self.ranked.top.root.map(|root| format!("({} ", symbol(roots.name(root)))).unwrap_or_default();
        tree.write(&mut text, &mut self.earlier_nodes.clone(), &write_tokens);
        text.extend(self.ranked.top.root.map(|_| ')'));
        text
    }

    /// The structure of the sentence. In the grammar language it includes what `start` says.
    ///
    /// # Errors
    /// If it is too large to spell out.
    pub fn term(&self) -> Result<Term<G>, Error> {
        let Stages { workspace, forest, roots, .. } = &mut **self.parse.stages.borrow_mut();
        let mark = workspace.engine.heap.mark();
        let structure = forest.load(self.ranked.top.edge, &mut workspace.engine.heap);
        // A named root only tests a sign: one that satisfies several has one semantics all the same.
        let start = self.ranked.top.root.filter(|_| !workspace.tables().properties.has_named_roots);
        let sentence = structure_of(&workspace.engine.heap, structure);
        let unified = start.map_or(Ok(Some(sentence)), |root| roots.unify(workspace, root, structure, true));
        let term = unified.map(|unified| unified.map(|sentence| workspace.engine.term(sentence, 1)));
        workspace.engine.rollback(mark);
        workspace.budget.check_fault(&mut workspace.engine.fault)?;
        Ok(term?.expect("the root has been satisfied before")?)
    }

    /// The structure of each node of the tree, in preorder, with all that the rest of the tree says of it. What goals
    /// add from above is left out.
    ///
    /// # Errors
    /// If one is too large to spell out.
    pub fn terms_in_tree(&self) -> Result<Vec<Term<G>>, Error> {
        let tree = self.tree();
        let Stages { workspace, forest, roots, .. } = &mut **self.parse.stages.borrow_mut();
        let mark = workspace.engine.heap.mark();
        let start = self.ranked.top.root.filter(|_| !workspace.tables().properties.has_named_roots);
        let structures = unify_tree(workspace, forest, &tree, |workspace, top| {
            start.map_or(Some(()), |root| roots.unify_plainly(workspace, root, top))
        });
        let terms: Result<_, _> = structures.into_iter().map(|root| workspace.engine.term(root, 1)).collect();
        workspace.engine.rollback(mark);
        Ok(terms?)
    }

    /// The semantics, if the grammar is a DELPH-IN grammar and the sign has its `semantics-path`.
    ///
    /// # Errors
    /// If the MRS is past the limit on memory.
    pub fn mrs(&self) -> Result<Option<Mrs>, Error> {
        let Some(semantics) = &self.parse.grammar.tables().semantics else { return Ok(None) };
        let Stages { workspace, forest, .. } = &mut **self.parse.stages.borrow_mut();
        let mark = workspace.engine.heap.mark();
        let sign = forest.load(self.ranked.top.edge, &mut workspace.engine.heap);
        let mrs = semantics.extract(&mut workspace.engine, sign);
        workspace.engine.rollback(mark);
        workspace.budget.check_fault(&mut workspace.engine.fault)?;
        Ok(mrs)
    }
}

impl<G: Lexicalized> std::fmt::Debug for Parse<'_, G> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parse").field("count", &self.count()).finish_non_exhaustive()
    }
}

impl<G: Lexicalized> std::fmt::Debug for Reading<'_, '_, G> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Reading({})", self.tree())
    }
}
