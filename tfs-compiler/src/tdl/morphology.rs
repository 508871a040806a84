//! Puts a grammar's affix patterns and its tables of irregular forms together.

use rustc_hash::FxHashSet;
use tfs_parser::internal::{Irregulars, Morphology, Pattern};
use tfs_runtime::internal::Problem;

use super::affixes;
use super::config::{Config, load_if_present};
use crate::definitions::RuleInstance;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

const DEFAULT_ORTHO_MAX_RULES: u32 = 7;
const MAX_ORTHO_MAX_RULES: u32 = 100;

pub fn read(
    mut patterns: Vec<Pattern>,
    rules: &[RuleInstance],
    config: &Config,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Morphology {
    let irregulars = irregulars(rules, config, sources, diagnostics);
    // A rule that has only irregular forms leaves all other stems as they are.
    let mut affixing: FxHashSet<u32> = patterns.iter().map(|pattern| pattern.rule).collect();
    for &(_, rule, _) in &irregulars {
        if affixing.insert(rule) {
            patterns.push(Pattern { rule, ..Pattern::default() });
        }
    }
    Morphology::new(patterns, Irregulars::new(&irregulars), max_affixes(config, diagnostics))
}

fn irregulars(
    rules: &[RuleInstance],
    config: &Config,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Vec<(String, u32, String)> {
    let mut files = config.files("irregular-forms");
    let usual = config.folder.join("../irregs.tab");
    if files.is_empty() && sources.has_file(&usual) {
        files.push((usual, config.start));
    }
    let suffix = config.name_or("irregular-form-rule-suffix", &config.name_or("lex-rule-suffix", ""));
    let lexical = rules.iter().zip(0..).filter(|(rule, _)| rule.lexical);
    let numbers: rustc_hash::FxHashMap<&str, u32> =
        lexical.map(|(rule, number)| (&*rule.instance.name.name, number)).collect();
    let rule_named =
        |name: &str| numbers.get(format!("{name}{suffix}").as_str()).or_else(|| numbers.get(name)).copied();
    let mut triples = Vec::new();
    for (path, span) in files {
        if let Some(text) = load_if_present(&path, span, sources, diagnostics) {
            triples.extend(affixes::irregulars(&text, rule_named, diagnostics));
        }
    }
    triples
}

/// ACE gives up on a chain of rules when it reaches `ortho-max-rules`, so a word has one affix fewer.
fn max_affixes(config: &Config, diagnostics: &mut Diagnostics) -> u32 {
    let Some((value, span)) = config.names("ortho-max-rules").into_iter().next() else {
        return DEFAULT_ORTHO_MAX_RULES - 1;
    };
    match value.parse::<u32>() {
        Ok(count @ ..=MAX_ORTHO_MAX_RULES) => count.saturating_sub(1),
        _ => {
            let message = format!("expected a number up to the limit of {MAX_ORTHO_MAX_RULES} affixes");
            diagnostics.error(Problem::new(span, message));
            0
        }
    }
}
