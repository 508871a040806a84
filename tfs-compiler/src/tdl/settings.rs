//! The names of all settings that a configuration may have. The code that reads a setting gives its default.

/// In the groups of docs/delph-in.md.
#[rustfmt::skip]
pub const SETTINGS: &[&str] = &[
    // The grammar.
    "grammar-top", "version", "top-type", "list-type", "cons-type", "null-type", "diff-list-type",
    // Tokens.
    "preprocessor", "preprocessor-modules", "english-pos-tagger", "post-model-path", "token-mapping", "token-type",
    "token-form-path", "token-from-path", "token-to-path", "token-id-path", "token-postags-path", "token-posprobs-path",
    "lattice-mapping-input-path", "lattice-mapping-output-path", "lattice-mapping-context-path",
    "lattice-mapping-position-path",
    // Words.
    "orth-path", "irregular-forms", "irregular-form-rule-suffix", "lex-rule-suffix", "ortho-max-rules",
    "lexicon-tokens-path", "lexicon-last-token-path", "generics-overwrite-orth", "chart-dependencies",
    "process-chart-dependencies-before-lexical-parsing",
    // Phrases and readings.
    "parsing-roots", "deleted-daughters", "spanning-only-rules", "parsing-packing-restrictor", "maxent-model",
    "parse-node-labels", "label-path", "idiom-rules", "non-idiom-root", "transfer-qeq-bridge",
    "generalize-edge-top-types",
    // The MRS.
    "semantics-path", "hook-path", "mrs-rels-list", "mrs-hcons-list", "semarg-type", "handle-type", "skolem-feature",
    "mrs-deleted-roles", "invent-ltop", "top-hcons-type", "enable-icons", "mrs-icons-list", "icons-left", "icons-right",
    "variable-property-mapping", "semantic-interface-2016", "cleanup-rules",
    // Generation.
    "generation-roots", "generation-packing-restrictor", "generation-trigger-rules", "generation-fixup-rules",
    "generation-ignore-signs", "generation-ignore-lexemes", "generation-ignore-rules", "generic-les-for-semantic-index",
    "generic-les-by-part-of-speech", "index-accessibility-filtering", "lex-rels-path", "lex-carg-path", "lex-pred-path",
    "rule-rels-path", "semantic-interface", "semantic-interface-top-type",
    // What only tunes ACE, or its messages.
    "quickcheck-code", "quickcheck-instance", "hyper-active-rules", "simplify-lexicon",
    "extra-erg-dag-stash", "freezer-megabytes", "ortho-warn-on-max-rules",
    // What serves modes of ACE that tfs lacks.
    "fragment-only-rules", "robustness-marker-path", "robustness-marker-type", "recursive-label-path-in-label",
    "recursive-label-path-in-sign", "transfer", "input-relation-prefix", "input-vpm", "output-vpm", "bidir-vpm",
    "ubertag-emission-path", "ubertag-transition-path", "ubertag-generic-map-path", "ubertag-whitelist-path",
    "übertag-emission-path", "übertag-transition-path", "übertag-generic-map-path", "übertag-whitelist-path",
];

pub fn is_known(name: &str) -> bool {
    SETTINGS.contains(&name)
}
