//! Rules with many daughters, with `cats>` lists, or with daughters that may be empty: a search from left to right.
//!
//! A rule is tried on the daughters so far with the rest left blank. A sequence is found once: when the last of its
//! edges becomes final. Only edges at its start can be that one, since all to the right are final already.

use tfs_runtime::internal::{Addr, Backend, Cell, Engine};

use super::builder::{Builder, Task};
use super::goals;
use super::partners::may_pair;
use crate::forest::Source;
use crate::indexes::{EdgeId, RuleId, Span, Vertex};
use crate::lexical::AffixState;
use crate::limits::{Error, MAX_DAUGHTERS};
use crate::observer::Observer;
use crate::tables::Lexicalized;

struct DaughterSearch<'b, 'a, G, O> {
    builder: &'b mut Builder<'a, G, O>,
    rule: RuleId,
    /// For each daughter of the rule, whether it stands for a list of edges.
    lists: &'a [bool],
    start: Vertex,
    /// The edge that the sequence must have. Without one, it must have no edge at all.
    newest: Option<EdgeId>,
    edges: Vec<EdgeId>,
    /// For each finished daughter, how many edges there are up to its end.
    ends: Vec<usize>,
}

/// Tries each such rule on the sequences from `start` that have the `newest` edge.
pub fn search_all<G: Lexicalized, O: Observer>(
    builder: &mut Builder<G, O>,
    start: Vertex,
    newest: Option<EdgeId>,
) -> Result<(), Error> {
    let context = builder.context;
    for &rule in &context.rule_sets.searched {
        let lists = &context.tables.rules[rule].lists;
        let newest_is_first = !context.rule_sets.has_empty_edges && !lists[0];
        if context.tables.properties.runs_goals {
            goals::search(builder, rule, start, newest)?;
        } else if !newest_is_first || newest.is_some_and(|edge| builder.edges.vectors.may_be(edge, rule, 0)) {
            DaughterSearch { builder, rule, lists, start, newest, edges: Vec::new(), ends: Vec::new() }
                .extend(start)?;
        }
    }
    Ok(())
}

impl<G: Lexicalized, O: Observer> DaughterSearch<'_, '_, G, O> {
    fn extend(&mut self, position: Vertex) -> Result<(), Error> {
        let has_newest = self.newest.is_none_or(|newest| self.edges.contains(&newest));
        let Some(&is_list) = self.lists.get(self.ends.len()) else {
            return if has_newest { self.finish(position) } else { Ok(()) };
        };
        if self.edges.len() > MAX_DAUGHTERS || self.ends.len() > MAX_DAUGHTERS {
            return Err(Error::limit(MAX_DAUGHTERS, "daughters"));
        }
        if is_list {
            self.ends.push(self.edges.len());
            self.extend_if_viable(position)?;
            self.ends.pop();
        }
        for index in 0..self.newest.map_or(0, |_| self.builder.agenda.finished[position].len()) {
            let edge = self.builder.agenda.finished[position][index];
            let end = self.builder.edges.forest.span(edge).end;
            let skips_newest = end > self.start && !has_newest && Some(edge) != self.newest;
            if skips_newest || !is_list && !self.passes_quick_check(edge) {
                continue;
            }
            self.edges.push(edge);
            self.ends.extend((!is_list).then_some(self.edges.len()));
            self.extend_if_viable(end)?;
            self.ends.truncate(self.ends.len() - usize::from(!is_list));
            self.edges.pop();
        }
        self.builder.workspace.budget.step()
    }

    fn passes_quick_check(&self, edge: EdgeId) -> bool {
        let vectors = &*self.builder.edges.vectors;
        let follows_one_edge = self.ends == [1] && !self.lists[0];
        vectors.may_be(edge, self.rule, self.ends.len())
            && (!follows_one_edge || may_pair(self.builder.context, vectors, self.rule, [self.edges[0], edge]))
    }

    fn extend_if_viable(&mut self, position: Vertex) -> Result<(), Error> {
        // The quick check is enough for one daughter, and the whole rule is about to run after the last.
        let is_worth_a_try = self.lists.get(self.ends.len()).is_some_and(|&is_list| is_list || self.edges.len() > 1);
        if is_worth_a_try {
            let mark = self.builder.workspace.engine.heap.mark();
            let is_viable = self.run().is_some();
            self.builder.workspace.undo(mark)?;
            if !is_viable {
                return Ok(());
            }
        }
        self.extend(position)
    }

    fn finish(&mut self, end: Vertex) -> Result<(), Error> {
        let span = Span { start: self.start, end };
        if self.builder.context.bars(self.rule, span) {
            return Ok(());
        }
        let mark = self.builder.workspace.engine.heap.mark();
        let mother = self.run();
        let task = Task { source: Source::Rule(self.rule), daughters: &self.edges, span, affixes: AffixState::CLOSED };
        self.builder.add(task, mother, mark, RuleId(0))
    }

    fn run(&mut self) -> Option<Addr> {
        let Builder { context, workspace, edges, .. } = self.builder;
        let engine = &mut workspace.engine;
        let roots = engine.heap.extend(self.lists.iter().map(|_| Cell::BOT));
        let structures = Vec::from_iter(self.edges.iter().map(|&edge| edges.forest.load(edge, &mut engine.heap)));
        let mut first = 0;
        for (daughter, &is_list) in self.lists.iter().enumerate().take(self.ends.len() + 1) {
            let end = self.ends.get(daughter).copied();
            let own = &structures[first..end.unwrap_or(structures.len())];
            if is_list {
                describe_list(engine, roots + daughter as Addr, own, end.is_some())?;
            } else if let &[root] = own {
                engine.heap.initialize(roots + daughter as Addr, Cell::arc(root));
            }
            first += own.len();
        }
        workspace.execute_on_copies(context.code_of(self.rule), roots)
    }
}

fn describe_list<B: Backend>(engine: &mut Engine<B>, mut list: Addr, elements: &[Addr], is_closed: bool) -> Option<()> {
    let signature = engine.signature();
    let (head, tail) = (signature.features.find("hd")?, signature.features.find("tl")?);
    let empty = signature.types.find("e_list")?;
    for &element in elements {
        let arc = engine.enter(list, head)?;
        engine.unify(arc, element)?;
        list = engine.enter(list, tail)?;
    }
    if is_closed { engine.constrain(list, empty) } else { Some(()) }
}
