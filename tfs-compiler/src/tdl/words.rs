//! Reads the settings that take tokens and entries to the words of a chart.

use tfs_runtime::internal::Problem;

use super::config::Config;
use crate::definitions::WordSettings;
use crate::diagnostic::Diagnostics;

pub fn read(config: &Config, diagnostics: &mut Diagnostics) -> WordSettings {
    let values = config.setting("chart-dependencies").map_or(&[][..], |setting| &setting.values);
    let (pairs, rest) = values.as_chunks::<2>();
    if let [(_, span)] = rest {
        let problem = Problem::new(*span, "this path of `chart-dependencies` has no partner");
        diagnostics.error(problem.help("write pairs of paths, each path in double quotes"));
    }
    let path = |(text, _): &(String, _)| text.replace('.', " ").split_whitespace().map(str::to_uppercase).collect();
    WordSettings {
        tokens_path: config.features_or("lexicon-tokens-path", "TOKENS +LIST"),
        last_token_path: config.features_or("lexicon-last-token-path", "TOKENS +LAST"),
        null_types: ["null", "*null*"].map(|default| config.name_or("null-type", default)),
        generics_overwrite_orth: config.is_on("generics-overwrite-orth"),
        dependencies: pairs.iter().map(|pair| pair.each_ref().map(path)).collect(),
        checks_dependencies_first: config.is_on("process-chart-dependencies-before-lexical-parsing"),
    }
}
