//! Fills the chart: tries each rule on each choice of edges once, when the last of them is taken up.

use super::builder::Builder;
use super::chart::Chart;
use super::lookup::Constructions;
use super::meaning::{Coverage, Meaning};
use super::variants;
use crate::forest::Status;
use crate::indexes::{EdgeId, IndexVec, RuleId};
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// Derives all words of a meaning, and then all its phrases, in an empty chart.
pub fn fill<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    chart: &mut Chart,
    meaning: &Meaning,
    constructions: &Constructions,
) -> Result<(), Error> {
    let grammar = workspace.engine.backend.clone();
    let rules = &grammar.tables().rules;
    let usable = rules.ids().filter(|&rule| !constructions.rules[rule].is_empty());
    let (lexical, phrasal): (Vec<_>, Vec<_>) = usable.partition(|&rule| rules[rule].lexical);
    let mut scheduler = Scheduler {
        builder: Builder::new(&grammar, workspace, chart, meaning, constructions),
        candidates: rules.iter().map(|rule| vec![Vec::new(); rule.lists.len()]).collect(),
        chosen: Vec::new(),
    };
    constructions.words.iter().try_for_each(|&word| scheduler.builder.derive(word, &[]))?;
    scheduler.run(&lexical)?;
    let Builder { workspace, chart, .. } = &mut scheduler.builder;
    if workspace.is_on(Optimization::Variants) {
        variants::pack(workspace, chart, &meaning.tables.rules, &phrasal)?;
    }
    for (word, _) in Vec::from_iter(chart.edges()) {
        scheduler.builder.enqueue(word);
    }
    scheduler.run(&phrasal)?;
    let Builder { workspace, chart, .. } = scheduler.builder;
    workspace.held_bytes += chart.bytes();
    Ok(())
}

struct Scheduler<'a, G> {
    builder: Builder<'a, G>,
    /// For each daughter of each rule, the used edges that the quick check lets it be.
    candidates: IndexVec<RuleId, Vec<Vec<(EdgeId, Coverage)>>>,
    chosen: Vec<EdgeId>,
}

/// A rule, and the daughter of it that the latest edge is tried as.
#[derive(Clone, Copy)]
struct Task {
    rule: RuleId,
    position: usize,
    edge: EdgeId,
}

impl<G: Lexicalized> Scheduler<'_, G> {
    fn run(&mut self, rules: &[RuleId]) -> Result<(), Error> {
        while let Some(edge) = self.builder.next_waiting() {
            self.builder.chart.states[edge].status = Status::Used;
            rules.iter().try_for_each(|&rule| self.try_in(rule, edge))?;
        }
        Ok(())
    }

    fn try_in(&mut self, rule: RuleId, edge: EdgeId) -> Result<(), Error> {
        let coverage = self.builder.chart.states[edge].coverage;
        for position in 0..self.candidates[rule].len() {
            let is_open = || self.builder.constructions.rules[rule].iter().any(|it| it.coverage & coverage == 0);
            if self.builder.chart.vectors.may_be(edge, rule, position) && is_open() {
                self.choose(Task { rule, position, edge }, coverage)?;
                self.candidates[rule][position].push((edge, coverage));
            }
        }
        Ok(())
    }

    /// Chooses the daughters that follow the chosen ones, none of which may cover any of `covered`.
    fn choose(&mut self, task: Task, covered: Coverage) -> Result<(), Error> {
        let position = self.chosen.len();
        if position == self.candidates[task.rule].len() {
            let constructions = self.builder.constructions.rules[task.rule].iter();
            let mut open = constructions.filter(|construction| construction.coverage & covered == 0);
            return open.try_for_each(|&construction| self.builder.derive(construction, &self.chosen));
        }
        if position == task.position {
            return self.choose_after(task, task.edge, covered);
        }
        let count = self.candidates[task.rule][position].len();
        self.builder.workspace.budget.spend(count)?;
        for index in 0..count {
            let (edge, coverage) = self.candidates[task.rule][position][index];
            if coverage & covered == 0 {
                self.choose_after(task, edge, covered | coverage)?;
            }
        }
        Ok(())
    }

    fn choose_after(&mut self, task: Task, edge: EdgeId, covered: Coverage) -> Result<(), Error> {
        if let [first] = *self.chosen
            && !self.may_pair(task.rule, first, edge)
        {
            return Ok(());
        }
        self.chosen.push(edge);
        let result = self.choose(task, covered);
        self.chosen.pop();
        result
    }

    fn may_pair(&self, rule: RuleId, first: EdgeId, second: EdgeId) -> bool {
        let Builder { grammar, workspace, chart, .. } = &self.builder;
        let [first, second] = [first, second].map(|edge| chart.vectors.types(edge));
        let neighbours =
            grammar.tables().quick_check.neighbours(first, second, workspace.is_on(Optimization::Implications));
        !workspace.is_on(Optimization::Pairs) || grammar.may_pair(neighbours, rule)
    }
}
