//! Rules with many daughters, with `cats>` lists, or with daughters that may be empty: a search from left to right.
//!
//! A rule is tried on the daughters so far with the rest left blank. A sequence is found once: when the last of its
//! edges becomes final. Only edges at its start can be that one, since all to the right are final already.

use tfs_runtime::internal::{Addr, Cell};

use super::Chart;
use super::edges::Placing;
use super::sentence::PHRASE;
use crate::forest::{EdgeId, Source};
use crate::limits::{Error, MAX_DAUGHTERS};
use crate::tables::Lexicalized;

struct Search {
    rule: u32,
    start: u32,
    /// The edge that the sequence must have. Without one, it must have no edge at all.
    newest: Option<EdgeId>,
    edges: Vec<EdgeId>,
    /// For each finished daughter, how many edges there are up to its end.
    ends: Vec<usize>,
}

impl<G: Lexicalized> Chart<G> {
    pub(super) fn add_empties(&mut self, position: u32) -> Result<(), Error> {
        for index in 0..self.tables().lexicon.empties.len() {
            self.derive(Source::Entry(self.tables().lexicon.empties[index]), &[], (position, position), PHRASE)?;
        }
        (0..self.general.len()).try_for_each(|index| self.search(self.general[index], position, None))
    }

    pub(super) fn search(&mut self, rule: u32, start: u32, newest: Option<EdgeId>) -> Result<(), Error> {
        let definition = &self.tables().rules[rule as usize];
        let is_first = !self.has_empty_edges && !definition.lists[0];
        if is_first && !newest.is_some_and(|edge| self.may_be(edge, rule, 0)) {
            return Ok(());
        }
        self.extend(&mut Search { rule, start, newest, edges: Vec::new(), ends: Vec::new() }, start)
    }

    fn extend(&mut self, search: &mut Search, position: u32) -> Result<(), Error> {
        let has_newest = search.newest.is_none_or(|newest| search.edges.contains(&newest));
        let Some(&is_list) = self.tables().rules[search.rule as usize].lists.get(search.ends.len()) else {
            return if has_newest { self.finish(search, position) } else { Ok(()) };
        };
        if search.edges.len() > MAX_DAUGHTERS || search.ends.len() > MAX_DAUGHTERS {
            return Err(Error::limit(MAX_DAUGHTERS, "daughters"));
        }
        if is_list {
            search.ends.push(search.edges.len());
            self.extend_if_viable(search, position)?;
            search.ends.pop();
        }
        for index in 0..search.newest.map_or(0, |_| self.starting[position as usize].len()) {
            let edge = self.starting[position as usize][index];
            let end = self.packed.edge(edge).end;
            let skips_newest = end > search.start && !has_newest && Some(edge) != search.newest;
            if skips_newest || !is_list && !self.passes_filter(search, edge) {
                continue;
            }
            search.edges.push(edge);
            search.ends.extend((!is_list).then_some(search.edges.len()));
            self.extend_if_viable(search, end)?;
            search.ends.truncate(search.ends.len() - usize::from(!is_list));
            search.edges.pop();
        }
        self.workspace.budget.step()
    }

    fn passes_filter(&self, search: &Search, edge: EdgeId) -> bool {
        let follows_one_edge = search.ends == [1] && !self.tables().rules[search.rule as usize].lists[0];
        self.may_be(edge, search.rule, search.ends.len())
            && (!follows_one_edge || self.may_pair(search.rule, search.edges[0], edge))
    }

    fn extend_if_viable(&mut self, search: &mut Search, position: u32) -> Result<(), Error> {
        let lists = &self.tables().rules[search.rule as usize].lists;
        // The filter is enough for one daughter, and the whole rule is about to run after the last.
        let worth_a_try = search.ends.len() < lists.len() && (search.edges.len() > 1 || lists[search.ends.len()]);
        if worth_a_try {
            let mark = self.workspace.engine.heap.mark();
            let viable = self.run_on(search).is_some();
            self.workspace.undo(mark)?;
            if !viable {
                return Ok(());
            }
        }
        self.extend(search, position)
    }

    fn finish(&mut self, search: &Search, end: u32) -> Result<(), Error> {
        if self.is_barred(search.rule, (search.start, end)) {
            return Ok(());
        }
        let mark = self.workspace.engine.heap.mark();
        let mother = self.run_on(search);
        let placing = Placing { span: (search.start, end), spelling: PHRASE, first_rule: 0 };
        self.add(mother, mark, placing, Source::Rule(search.rule), &search.edges)
    }

    fn run_on(&mut self, search: &Search) -> Option<Addr> {
        let grammar = self.workspace.engine.backend.clone();
        let rule = &grammar.tables().rules[search.rule as usize];
        let roots = self.workspace.engine.heap.extend(rule.lists.iter().map(|_| Cell::BOT));
        let copy = |&edge: &EdgeId| self.packed.load(edge, &mut self.workspace.engine.heap);
        let structures: Vec<_> = search.edges.iter().map(copy).collect();
        let mut first = 0;
        for (daughter, &is_list) in rule.lists.iter().enumerate().take(search.ends.len() + 1) {
            let end = search.ends.get(daughter).copied();
            let own = &structures[first..end.unwrap_or(structures.len())];
            match (is_list, own) {
                (true, _) => self.describe_list(roots + daughter as Addr, own, end.is_some())?,
                (false, &[root]) => self.workspace.engine.heap.initialize(roots + daughter as Addr, Cell::arc(root)),
                (false, _) => {}
            }
            first += own.len();
        }
        self.workspace.execute_on_copies(rule.restricted_code, roots)
    }

    fn describe_list(&mut self, mut list: Addr, elements: &[Addr], closed: bool) -> Option<()> {
        let signature = self.workspace.engine.signature();
        let (head, tail) = (signature.features.find("hd")?, signature.features.find("tl")?);
        let empty = signature.types.find("e_list")?;
        for &element in elements {
            let arc = self.workspace.engine.enter(list, head)?;
            self.workspace.engine.unify(arc, element)?;
            list = self.workspace.engine.enter(list, tail)?;
        }
        if closed { self.workspace.engine.constrain(list, empty) } else { Some(()) }
    }
}
