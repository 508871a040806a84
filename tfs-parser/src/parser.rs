//! The parser as programs use it.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

use tfs_runtime::Term;

use crate::chart::Chart;
use crate::counts::{Counts, too_many};
use crate::forest::Source;
use crate::labels::label_tree;
use crate::limits::{Error, Limits};
use crate::semantics::{Mrs, extract};
use crate::tables::Lexicalized;
use crate::tree::{Tree, symbol};
use crate::why::{self, Explanation};

static NEXT_PARSE: AtomicU64 = AtomicU64::new(0);

/// A chart parser for one grammar. Threads share a grammar and have a parser each, which reuses its memory.
pub struct Parser<G> {
    chart: Chart<G>,
    limits: Limits,
}

impl<G: Lexicalized + Default> Default for Parser<G> {
    fn default() -> Self {
        Parser::new(G::default())
    }
}

impl<G: Lexicalized> Parser<G> {
    /// A parser with the default [`Limits`].
    pub fn new(grammar: G) -> Self {
        Parser { chart: Chart::new(grammar), limits: Limits::default() }
    }

    /// The limits on each sentence, to read or change.
    pub fn limits(&mut self) -> &mut Limits {
        &mut self.limits
    }

    /// Finds all readings of a sentence. One that the grammar rejects has none, which is no error.
    ///
    /// # Errors
    /// If a word is unknown, or a limit is reached.
    pub fn parse(&mut self, sentence: &str) -> Result<Parse<'_, G>, Error> {
        let chart = &mut self.chart;
        chart.parse(sentence, self.limits)?;
        let forest = if chart.tables().is_delphin() { &chart.verified } else { &chart.packed };
        let (mut counts, mut tops, mut total) = (Counts::new(forest), Vec::new(), 0u128);
        for &(edge, root) in &chart.results {
            let node = counts.count(forest, edge, &mut chart.workspace.budget)?;
            total = total.checked_add(counts.node(node).trees).ok_or_else(too_many)?;
            tops.push((node, root));
        }
        Ok(Parse {
            chart: RefCell::new(chart),
            counts,
            tops,
            total,
            serial: NEXT_PARSE.fetch_add(1, Ordering::Relaxed),
        })
    }

    /// Why a sentence has no reading, or `None` if it has one.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn why(&mut self, sentence: &str) -> Result<Option<Explanation>, Error> {
        self.chart.is_eager = true;
        let parsed = self.chart.parse(sentence, self.limits);
        self.chart.is_eager = false;
        match parsed {
            Ok(()) => Ok(self.chart.results.is_empty().then(|| why::no_reading(&mut self.chart))),
            Err(Error::UnknownWords(words)) => Ok(Some(why::unknown_words(&self.chart, &words))),
            Err(error) => Err(error),
        }
    }
}

/// All readings of a sentence, packed. They are counted already, and are built one by one when asked for.
pub struct Parse<'p, G> {
    chart: RefCell<&'p mut Chart<G>>,
    counts: Counts,
    /// The node of each spanning edge, and the root that it satisfies.
    tops: Vec<(usize, Option<u32>)>,
    total: u128,
    serial: u64,
}

impl<'p, G: Lexicalized> Parse<'p, G> {
    /// The exact number of readings, that is, of derivation trees.
    pub fn count(&self) -> u128 {
        self.total
    }

    /// The readings. Taking the first few costs nothing for the rest.
    pub fn readings(&self) -> impl Iterator<Item = Reading<'_, 'p, G>> {
        self.tops.iter().flat_map(move |&(node, root)| {
            (0..self.counts.node(node).trees).map(move |index| Reading { parse: self, node, index, root })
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
        let chart = &mut **self.chart.borrow_mut();
        let (mark, root) = (chart.workspace.engine.heap.mark(), chart.load(tree.edge));
        let term = chart.workspace.engine.term(root, 1);
        chart.workspace.engine.rollback(mark);
        Ok(term?)
    }

    fn tree(&self, chart: &Chart<G>, node: usize, index: u128) -> Tree {
        let (source, daughters) = self.counts.choose(node, index);
        let id = self.counts.node(node).edge;
        let edge = chart.forest().edge(id);
        Tree {
            name: match source {
                Source::Entry(entry) => chart.tables().lexicon.names.get(entry).to_owned(),
                Source::Rule(rule) => chart.tables().rules[rule as usize].name.clone(),
            },
            start: edge.start as usize,
            end: edge.end as usize,
            text: if daughters.is_empty() { chart.sentence.text(edge.start, edge.end) } else { String::new() },
            daughters: daughters.into_iter().map(|(node, index)| self.tree(chart, node, index)).collect(),
            label: None,
            source,
            edge: id,
            parse: self.serial,
        }
    }
}

/// One derivation of a sentence.
pub struct Reading<'a, 'p, G> {
    parse: &'a Parse<'p, G>,
    node: usize,
    index: u128,
    root: Option<u32>,
}

impl<G: Lexicalized> Reading<'_, '_, G> {
    /// The derivation tree.
    pub fn tree(&self) -> Tree {
        self.parse.tree(&self.parse.chart.borrow(), self.node, self.index)
    }

    /// The derivation tree with a DELPH-IN grammar's labels, which take some time to find.
    pub fn labelled_tree(&self) -> Tree {
        let mut tree = self.tree();
        label_tree(&mut self.parse.chart.borrow_mut(), &mut tree);
        tree
    }

    /// The derivation in DELPH-IN's UDF notation, for a DELPH-IN grammar below the name of its root.
    pub fn derivation(&self) -> String {
        let chart = self.parse.chart.borrow();
        match self.root.filter(|_| chart.tables().is_delphin()) {
            Some(root) => format!("({} {})", symbol(&chart.tables().roots[root as usize].0), self.tree()),
            None => self.tree().to_string(),
        }
    }

    /// The structure of the sentence. In the grammar language it includes what `start` says.
    ///
    /// # Errors
    /// If it is too large to spell out.
    pub fn term(&self) -> Result<Term<G>, Error> {
        let chart = &mut **self.parse.chart.borrow_mut();
        let (mark, structure) =
            (chart.workspace.engine.heap.mark(), chart.load(self.parse.counts.node(self.node).edge));
        // A DELPH-IN root only tests a sign: one that satisfies several has one semantics all the same.
        let start = self.root.filter(|_| !chart.tables().is_delphin());
        let unified = start
            .map_or(Some(structure), |root| chart.workspace.execute(chart.tables().roots[root as usize].1, structure));
        let term = unified.map(|_| chart.workspace.engine.term(structure, 1));
        chart.workspace.engine.rollback(mark);
        chart.workspace.budget.check_fault(&mut chart.workspace.engine.fault)?;
        Ok(term.expect("the root has been satisfied before")?)
    }

    /// The semantics, if the grammar is a DELPH-IN grammar and the sign has its `semantics-path`.
    ///
    /// # Errors
    /// If the sign is too large to spell out.
    pub fn mrs(&self) -> Result<Option<Mrs>, Error> {
        let term = self.term()?;
        let chart = self.parse.chart.borrow();
        Ok(chart.tables().semantics.as_ref().and_then(|settings| extract(settings, term.root().view())))
    }
}
