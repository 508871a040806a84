//! What stays the same while a chart is filled.

use crate::forest::Roots;
use crate::indexes::{EdgeId, RuleId, Span, Vertex};
use crate::lexical::{AffixState, Lexemes};
use crate::optimizations::{Optimization, Switches};
use crate::quick_check::{Daughters, Forecast, chunk_of};
use crate::tables::{Lexicalized, ParserTables};

/// What the stages before hand on to the chart.
#[derive(Clone, Copy)]
pub struct Sentence<'a> {
    pub lexemes: &'a Lexemes,
    /// The finished words in the order of their starts, unless lexical rules are left to the chart.
    pub words: Option<&'a [EdgeId]>,
    pub end: Vertex,
    pub roots: &'a Roots,
}

/// The rules of one chunk by how they are tried.
#[derive(Clone, Debug)]
pub struct ChunkRules {
    /// The unary rules that make phrases, as their daughters.
    pub unary: Daughters,
    /// The lexical rules that add no affix, as their daughters.
    pub lexical: Daughters,
    /// The binary rules, as their second daughters.
    pub binary: Daughters,
}

#[derive(Debug)]
pub struct RuleSets {
    pub chunks: Vec<ChunkRules>,
    /// The rules that need a search over sequences of edges.
    pub searched: Vec<RuleId>,
    pub has_empty_edges: bool,
}

impl RuleSets {
    pub fn new(tables: &ParserTables) -> RuleSets {
        let none = ChunkRules { unary: Daughters::NONE, lexical: Daughters::NONE, binary: Daughters::NONE };
        let mut sets = RuleSets {
            chunks: vec![none; tables.chunks()],
            searched: Vec::new(),
            has_empty_edges: tables.has_empty_edges(),
        };
        for (id, rule) in tables.rules.enumerate().filter(|(_, rule)| !rule.affixing) {
            let chunk = &mut sets.chunks[chunk_of(id)];
            match rule.lists[..] {
                _ if tables.properties.runs_goals => sets.searched.push(id),
                [false] if rule.lexical => chunk.lexical.insert(id, 0),
                [false] => chunk.unary.insert(id, 0),
                [false, false] if !sets.has_empty_edges => chunk.binary.insert(id, 1),
                _ => sets.searched.push(id),
            }
        }
        sets
    }
}

pub struct Context<'a, G> {
    pub grammar: &'a G,
    pub tables: &'a ParserTables,
    pub rule_sets: &'a RuleSets,
    pub sentence: Sentence<'a>,
    pub switches: Switches,
    pub packs_by_subsumption: bool,
    /// Only binary rules wake deferred edges. Where packing is a look-up, deferring an edge saves nothing. Where
    /// the mothers of different rules pack, it costs more packing than it saves.
    pub defers: bool,
    /// A forecast holds what the quick check and the rule filter would find, so it needs both.
    forecasts: bool,
}

impl<'a, G: Lexicalized> Context<'a, G> {
    pub fn new(grammar: &'a G, rule_sets: &'a RuleSets, sentence: Sentence<'a>, switches: Switches) -> Self {
        let tables = grammar.tables();
        let packs_by_subsumption = tables.properties.packs_by_subsumption && switches.is_on(Optimization::Packing);
        let may_defer = packs_by_subsumption && !tables.generalizes_top_types && rule_sets.searched.is_empty();
        let defers = may_defer && switches.is_on(Optimization::Deferral);
        let needed = [Optimization::Forecasts, Optimization::QuickCheck, Optimization::RuleFilter];
        let forecasts = defers && needed.into_iter().all(|optimization| switches.is_on(optimization));
        Context { grammar, tables, rule_sets, sentence, switches, packs_by_subsumption, defers, forecasts }
    }

    #[inline]
    pub fn spans_input(&self, span: Span) -> bool {
        span == Span { start: Vertex(0), end: self.sentence.end }
    }

    /// Whether a rule may not have a mother of this span.
    #[inline]
    pub fn bars(&self, rule: RuleId, span: Span) -> bool {
        self.tables.rules[rule].spanning && !self.spans_input(span)
    }

    /// Whether an edge lacks no affix, so that phrases may have it.
    #[inline]
    pub fn is_complete(&self, affixes: AffixState) -> bool {
        self.sentence.lexemes.affix_states.is_complete(affixes)
    }

    /// Whether the chart has to try lexical rules on an edge.
    #[inline]
    pub fn takes_lexical_rules(&self, affixes: AffixState) -> bool {
        affixes != AffixState::CLOSED && self.sentence.words.is_none()
    }

    /// The affixing rules that a word may take next, each with the affixes that it then needs.
    #[inline]
    pub fn affixing_rules(&self, affixes: AffixState) -> &'a [(RuleId, AffixState)] {
        self.sentence.lexemes.affix_states.moves(affixes)
    }

    #[inline]
    pub fn forecast_of(&self, rule: RuleId) -> Option<&'a Forecast> {
        Some(&self.tables.rules[rule].forecast).filter(|forecast| self.forecasts && !forecast.types.is_empty())
    }

    /// The code that the chart runs for a rule.
    #[inline]
    pub fn code_of(&self, rule: RuleId) -> u32 {
        let rule = &self.tables.rules[rule];
        if self.packs_by_subsumption { rule.restricted_code } else { rule.code }
    }
}
