//! Generates from an MRS, with a DELPH-IN grammar.
//!
//! ```text
//! `Mrs` ─ inverse VPM, fix-up rules → meaning ─ look-up, triggers → constructions → chart → trees → sentences
//! ```

mod accessibility;
mod alignment;
mod builder;
mod chart;
mod lookup;
mod meaning;
mod scheduler;
mod sentences;
mod surface;
mod tables;
mod triggers;
mod underspecified;
mod variants;
mod why;

pub use tables::{GenerationTables, RuleSemantics, SemanticIndex, Trigger};

use std::fmt::Write;

use super::Outcome;
use crate::forest::Roots;
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::semantics::{InternalMrs, Mrs, Semantics, Taxonomy};
use crate::tables::{Lexicalized, ParserTables};
use crate::workspace::Workspace;
use chart::Chart;
use lookup::Constructions;
use meaning::Meaning;
use sentences::Realizer;
use why::Explainer;

/// The subsumption test recurses once for each.
const MAX_CONSTRAINTS: usize = 1000;
/// A fix-up rule whose output it matches again would go on for ever.
const MAX_FIXUPS: usize = 1000;

pub struct ChartGenerator {
    chart: Chart,
    roots: Roots,
    /// Whether a sentence must say all that the MRS does, and not just be consistent with it.
    pub tests_subsumption: bool,
}

impl ChartGenerator {
    /// There is none for a grammar whose signs have no MRS.
    pub fn new<G: Lexicalized>(workspace: &Workspace<G>) -> Option<ChartGenerator> {
        let grammar = &workspace.engine.backend;
        let tables = workspace.tables();
        let names = tables.mrs_generation.as_ref()?.get().roots.join(" ");
        let own = (!names.is_empty()).then(|| Roots::read(grammar, &names).ok()).flatten();
        let roots = own.unwrap_or_else(|| Roots::of_grammar(tables)).without_idiom_check();
        Some(ChartGenerator { chart: Chart::new(tables, workspace.base), roots, tests_subsumption: true })
    }

    pub fn set_roots<G: Lexicalized>(&mut self, grammar: &G, roots: &str) -> Result<(), Error> {
        Roots::read(grammar, roots).map(|roots| self.roots = roots.without_idiom_check())
    }

    pub fn forest_size(&self) -> (usize, usize) {
        (self.chart.forest.edges.len(), self.chart.forest.bytes())
    }

    pub fn generate<G: Lexicalized>(
        &mut self,
        workspace: &mut Workspace<G>,
        mrs: &Mrs,
        most: usize,
        explains: bool,
    ) -> Result<Outcome, Error> {
        let grammar = workspace.engine.backend.clone();
        let ParserTables { semantics: Some(semantics), mrs_generation: Some(tables), .. } = grammar.tables() else {
            unreachable!("a grammar without them has no chart generator");
        };
        self.chart.clear();
        let meaning = &meaning(workspace, semantics, tables.get(), mrs)?;
        let mut constructions = Constructions::look_up(workspace, meaning, explains)?;
        if constructions.coverage() != meaning.whole() {
            let why = explains.then(|| Explainer { workspace, meaning, constructions: &constructions }.uncovered());
            return Ok(Outcome { sentences: Vec::new(), why });
        }
        if self.tests_subsumption && !explains && workspace.is_on(Optimization::UnderspecifiedEntries) {
            underspecified::drop_words(workspace, meaning, &mut constructions)?;
        }
        let constructions = &constructions;
        let chart = &mut self.chart;
        let mut tops = Vec::new();
        scheduler::fill(workspace, chart, meaning, constructions)?;
        for (edge, _) in chart.edges().filter(|&(_, coverage)| coverage == meaning.whole()) {
            tops.extend(self.roots.accept(workspace, &chart.forest, &chart.vectors, edge)?);
        }
        if tops.is_empty() {
            let why = explains.then(|| Explainer { workspace, meaning, constructions }.unfinished(chart, &self.roots));
            return Ok(Outcome { sentences: Vec::new(), why: why.transpose()? });
        }
        let mut realizer = Realizer::new(meaning, constructions, &self.roots, self.tests_subsumption.then_some(mrs));
        realizer.realize(workspace, chart, tops, most)?;
        let why = realizer.rejections.filter(|_| realizer.sentences.is_empty()).map(|it| tell_rejections(&it));
        Ok(Outcome { sentences: realizer.sentences, why })
    }
}

fn meaning<'t, G: Lexicalized>(
    workspace: &mut Workspace<G>,
    semantics: &'t Semantics,
    tables: &'t GenerationTables,
    mrs: &Mrs,
) -> Result<Meaning<'t>, Error> {
    if mrs.hcons.len() + mrs.icons.len() > MAX_CONSTRAINTS {
        return Err(Error::limit(MAX_CONSTRAINTS, "constraints in an MRS"));
    }
    let signature = workspace.engine.backend.signature();
    let strings = &mut workspace.engine.strings;
    let taxonomy = Taxonomy { interface: tables.interface.as_ref(), signature, notation: &semantics.notation };
    let internal = tables.inverse_vpm.apply(semantics, taxonomy, strings, mrs)?;
    let fixed = fix_up(workspace, semantics, tables, internal)?;
    Meaning::new(&mut workspace.engine, semantics, tables, fixed)
}

/// Runs the fix-up rules in order, each on its first match until it has none.
fn fix_up<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    semantics: &Semantics,
    tables: &GenerationTables,
    mut mrs: InternalMrs,
) -> Result<InternalMrs, Error> {
    let mut matcher = semantics.matcher(&workspace.engine, &mut workspace.budget);
    let mut uses = 0;
    for rule in &tables.fixups {
        while let Some(found) = matcher.matches(rule, &mrs)?.first() {
            rule.refine(matcher.signature, &mut mrs, found);
            (mrs, uses) = (rule.rewrite(&mrs, found), uses + 1);
            if uses > MAX_FIXUPS {
                return Err(Error::limit(MAX_FIXUPS, &format!("uses of fix-up rules such as `{}`", rule.name)));
            }
        }
    }
    Ok(mrs)
}

fn tell_rejections(rejections: &[(String, String)]) -> String {
    if rejections.is_empty() {
        return "each tree that covers all relations fails in what the restrictor hides, or cannot be inflected\n"
            .to_owned();
    }
    let mut text = "no sentence that covers all relations says all that the MRS does\n".to_owned();
    for (sentence, mismatch) in rejections {
        _ = writeln!(text, "  `{sentence}` {mismatch}");
    }
    text
}
