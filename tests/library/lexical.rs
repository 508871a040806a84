//! From tokens to the words of the chart: tokens in entries, generic entries, spellings, dependencies and filtering.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::{Error, Parser};

use crate::support::{Tdl, assert_has, count, trees};

const CONFIG: &str = "token-mapping := enabled. token-from-path := +FROM. token-to-path := +TO. semantics-path := SEM.
    lexicon-tokens-path := TOKENS +LIST. lexicon-last-token-path := TOKENS +LAST.";

const TYPES: &str = "v := *top*. stem := v. native := v. generic := v. up := v. off := v.
    token := *top* & [ +FORM string, +FROM string, +TO string ]. tokens := *top* & [ +LIST *list*, +LAST token ].
    relation := *top* & [ PRED string, CARG string, CFROM string, CTO string ]. mrs := *top* & [ RELS *list* ].
    sign :+ [ SEM *top* ].
    word := sign & [ TOKENS tokens & [ +LIST.FIRST.+FROM #from, +LAST.+TO #to ], SEM.RELS < [ CFROM #from, CTO #to ] > ].
    affix := sign & [ SEM #sem, CAT native, ARGS < [ SEM #sem, CAT stem ] > ].
    needy := word & [ NEEDS v ].
    mapping := *top* & [ +INPUT *list*, +CONTEXT *list*, +OUTPUT *list*, +POSITION string ].";

const PAIR: &str = "pair := sign & [ ARGS < [ STEM *cons* ], [ STEM *cons* ] >, STEM < > ].";

fn with_status(status: &str, definitions: &str) -> String {
    format!(":begin :instance :status {status}. {definitions} :end :instance.")
}

fn compile(grammar: Tdl) -> Compiled {
    let config = &format!("{CONFIG} mrs-deleted-roles := CFROM CTO. {}", grammar.config);
    Tdl { config, types: TYPES, ..grammar }.compile()
}

/// The derivation and the MRS of each reading, which must be the same without any optimization.
fn readings(compiled: &Compiled, sentence: &str) -> Vec<String> {
    let [found, reference] =
        [Parser::new(Interpreter(compiled)), Parser::reference(Interpreter(compiled))].map(|mut parser| {
            let parse = parser.parse(sentence).unwrap();
            let describe = |reading: tfs_parser::Reading<_>| {
                format!("{} {}", reading.derivation(), reading.mrs().unwrap().unwrap_or_default())
            };
            Vec::from_iter(parse.readings().map(describe))
        });
    assert_eq!(found, reference);
    found
}

#[test]
fn an_entry_takes_its_tokens_and_goes_if_they_clash() {
    let entries = r#"verb := word & [ STEM < "may" > ]. month := word & [ STEM < "may" >, TOKENS.+LAST.+FORM "May" ].
                     day := word & [ STEM < "may", "day" >, TOKENS.+LIST < [ +FORM "May" ], ... >, SEM.RELS.FIRST.PRED "day" ].
                     upper := word & [ STEM < "it" >, TOKENS.+LAST.+FORM "IT" ]."#;
    let compiled = compile(Tdl { entries, ..Tdl::default() });
    assert_eq!([trees(&compiled, "may"), trees(&compiled, "May")], [vec!["verb"], vec!["month", "verb"]]);
    assert_eq!(
        readings(&compiled, "May  day"),
        [concat!(
            r#"(root (1 day 0 0 2 ("May day" 0 "token [ +FORM \"May\" +FROM \"0\" +TO \"3\" ]" "#,
            r#"1 "token [ +FORM \"day\" +FROM \"5\" +TO \"8\" ]"))) [ RELS: < [ "day"<0:8> LBL: h0 ] > HCONS: < > ICONS: < > ]"#
        )]
    );
    assert_eq!(count(&compiled, "may day"), Err(Error::UnknownWords(vec!["day".to_owned()])));
    assert_eq!(count(&compiled, "it"), Ok(0));
}

#[test]
fn a_generic_entry_stands_for_each_stem_and_may_get_it_as_its_spelling() {
    let instances =
        &with_status("generic-lex-entry", r#"any := word & [ CAT stem, STEM < #s & "_" >, SEM.RELS.FIRST.CARG #s ]."#);
    let grammar = Tdl { instances, lexical_rules: "past := %suffix (* ed) (e ed) affix.", ..Tdl::default() };
    let compiled = compile(grammar);
    assert_eq!(trees(&compiled, "zaked"), ["(past any)", "(past any)", "any"]);
    assert!(readings(&compiled, "zaked").iter().all(|reading| reading.contains(r#"CARG: "_""#)));
    let found = readings(&compile(Tdl { config: "generics-overwrite-orth := yes.", ..grammar }), "Zaked");
    for stem in ["zaked", "zak", "zake"] {
        assert_has(&found, &[&format!("CARG: \"{stem}\"")]);
    }
}

#[test]
fn a_generic_entry_needs_token_mapping() {
    let instances = &with_status("generic-lex-entry", "any := word & [ STEM < string > ].");
    let grammar = Tdl { instances, entries: r#"walk := word & [ STEM < "walk" > ]."#, types: TYPES, ..Tdl::default() };
    let counts = [compile(grammar), grammar.compile()]
        .map(|compiled| Parser::new(Interpreter(&compiled)).parse("walk").unwrap().readings().count());
    assert_eq!(counts, [2, 1]);
}

#[test]
fn an_affixing_rule_writes_its_spelling_with_or_without_tokens() {
    let grammar = Tdl {
        config: "irregular-forms := irregs.tab. parsing-roots := spelled. parsing-packing-restrictor := STEM.",
        types: TYPES,
        entries: r#"a := word & [ CAT stem, STEM < "Toy", "pony" > ]. b := word & [ CAT stem, STEM < "dog" > ].
                    c := word & [ CAT stem, STEM < "mouse" > ]."#,
        lexical_rules: "plural := %suffix (* s) (y ies) affix. other := %prefix (* un) affix.",
        instances: r#"spelled := sign & [ STEM < "Toy", "ponies" > ]. mice := sign & [ STEM < "mice" > ].
                      un := sign & [ STEM < "unToy", "pony" > ]."#,
        files: &[("irregs.tab", "mice plural mouse")],
        ..Tdl::default()
    };
    for compiled in [grammar.compile(), compile(grammar)] {
        for mut parser in [Parser::new(Interpreter(&compiled)), Parser::reference(Interpreter(&compiled))] {
            parser.set_roots("spelled mice un").unwrap();
            let counts = ["toy ponies", "toy ponys", "untoy pony", "dogs", "mice"]
                .map(|text| parser.parse(text).unwrap().count());
            assert_eq!(counts, [1, 1, 1, 0, 1]);
        }
    }
}

#[test]
fn a_word_goes_if_no_word_meets_its_dependency() {
    let grammar = Tdl {
        config: r#"chart-dependencies := "NEEDS" "CAT"."#,
        entries: r#"give := needy & [ STEM < "give" >, NEEDS up, CAT native ]. up := word & [ STEM < "up" >, CAT up ].
                    off := word & [ STEM < "off" >, CAT off ]. has := needy & [ STEM < "has" >, NEEDS native, CAT off ].
                    walk := word & [ STEM < "walk" >, CAT stem ]."#,
        rules: PAIR,
        lexical_rules: "past := %suffix (* ed) affix.",
        ..Tdl::default()
    };
    let compiled = compile(grammar);
    assert_eq!(
        ["give up", "up give", "give off", "has walked"].map(|text| count(&compiled, text).unwrap()),
        [1, 1, 0, 1]
    );
    let why = Parser::new(Interpreter(&compiled)).why("give off").unwrap().unwrap().to_string();
    assert!(why.starts_with("no complete word is left for `give`"), "{why}");
    let config = &format!("{} process-chart-dependencies-before-lexical-parsing := yes.", grammar.config);
    let compiled = compile(Tdl { config, ..grammar });
    assert_eq!(["give up", "has walked"].map(|text| count(&compiled, text).unwrap()), [1, 0]);
    assert_has(
        &Tdl { config: "chart-dependencies := \"A\".", ..Tdl::default() }.errors(),
        &["config.tdl:2:23", "no partner"],
    );
}

#[test]
fn filtering_sees_the_finished_words() {
    let generics = with_status("generic-lex-entry", "any := word & [ CAT generic, STEM < string > ].");
    let filters = with_status(
        "lexical-filtering-rule",
        r#"prefer-native := mapping & [ +INPUT < [ CAT generic ] >, +CONTEXT < [ CAT native ] >, +POSITION "I1@C1" ].
           turn := mapping & [ +INPUT < [ CAT up ] >, +OUTPUT < [ CAT off, STEM < "x" > ] >, +POSITION "O1@I1" ]."#,
    );
    let compiled = compile(Tdl {
        config: "parsing-roots := root turned.",
        entries: r#"walk := word & [ STEM < "walk" >, CAT stem ]. up := word & [ STEM < "up" >, CAT up ]."#,
        lexical_rules: "past := %suffix (* ed) affix.",
        instances: &format!("{generics} {filters} turned := sign & [ CAT off ]."),
        ..Tdl::default()
    });
    assert_eq!([trees(&compiled, "walked"), trees(&compiled, "walk")], [vec!["(past walk)"], vec!["any", "walk"]]);
    let mut parser = Parser::new(Interpreter(&compiled));
    parser.set_roots("turned").unwrap();
    assert_eq!(Vec::from_iter(parser.parse("up").unwrap().readings().map(|reading| reading.tree().name)), ["up"]);
}

#[test]
fn entries_follow_the_paths_of_a_lattice_and_a_tree_counts_its_own_tokens() {
    let entries = r#"whole := word & [ STEM < "ab" > ]. parts := word & [ STEM < "a", "b" > ].
                     astray := word & [ STEM < "a", "c" > ]. c := word & [ STEM < "c" > ]."#;
    let compiled = compile(Tdl { entries, rules: PAIR, ..Tdl::default() });
    let mut parser = Parser::new(Interpreter(&compiled));
    parser.read_yy(true);
    let token = |(id, (start, end, form))| format!(r#"({id}, {start}, {end}, 1, "{form}", 0, "null")"#);
    let lattice =
        String::from_iter([(0, 1, "a"), (1, 2, "b"), (0, 2, "ab"), (2, 3, "c")].into_iter().enumerate().map(token));
    let mut found =
        Vec::from_iter(parser.parse(&lattice).unwrap().readings().map(|reading| reading.tree().to_string()));
    found.sort();
    assert_eq!(
        found,
        [
            r#"(1 pair 0 0 2 (2 whole 0 0 1 ("ab")) (3 c 0 1 2 ("c")))"#,
            r#"(1 pair 0 0 3 (2 parts 0 0 2 ("a b")) (3 c 0 2 3 ("c")))"#
        ]
    );
}
