//! Generation from an MRS, with tests/grammars/meanings and with changed and random forms of it.

use std::collections::BTreeSet;

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::{Error, Generator, Lexicalized, Mrs, Optimization, Parser, Realization};
use tfs_tests::model::Random;

use crate::support::{compile_files, messages_of};

#[warn(clippy::pedantic)]
mod native {
    include!(concat!(env!("OUT_DIR"), "/meanings.rs"));
}

const FILES: [&str; 9] = [
    "ace/config.tdl",
    "grammar.tdl",
    "types.tdl",
    "lexicon.tdl",
    "rules.tdl",
    "trigger.mtr",
    "semi.vpm",
    "irregs.tab",
    "tokenizer.rpp",
];

/// The grammar with some texts added to its files or as new ones, and then some parts replaced.
fn changed(additions: &[(&str, &str)], replacements: &[(&str, &str)]) -> Compiled {
    let read = |name| std::fs::read_to_string(format!("{}/grammars/meanings/{name}", env!("CARGO_MANIFEST_DIR")));
    let mut files =
        Vec::from_iter(FILES.map(|name| (name.replace("ace/", ""), read(name).unwrap().replace("../", ""))));
    for &(name, addition) in additions {
        match files.iter_mut().find(|(known, _)| known == name) {
            Some((_, text)) => text.push_str(addition),
            None => files.push((name.to_owned(), addition.to_owned())),
        }
    }
    for (old, new) in replacements {
        let (_, text) = files.iter_mut().find(|(_, text)| text.contains(old)).expect(old);
        *text = text.replace(old, new);
    }
    let outcome = compile_files(&Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text.as_str()))));
    assert_eq!(messages_of(&outcome), [""; 0]);
    outcome.compiled.unwrap()
}

fn meanings<G: Lexicalized>(grammar: G, sentence: &str) -> Vec<Mrs> {
    let mut parser = Parser::new(grammar);
    Vec::from_iter(parser.parse(sentence).unwrap().readings().map(|reading| reading.mrs().unwrap().unwrap()))
}

/// The first MRS of a sentence in the unchanged grammar.
fn meaning(sentence: &str) -> Mrs {
    meanings(native::Grammar, sentence).remove(0)
}

/// That MRS with a part replaced.
fn edited(sentence: &str, old: &str, new: &str) -> Mrs {
    let text = meaning(sentence).to_string();
    assert!(text.contains(old), "{text}");
    text.replace(old, new).parse().unwrap()
}

fn texts(sentences: Result<Vec<Realization>, Error>) -> Vec<String> {
    Vec::from_iter(BTreeSet::from_iter(sentences.unwrap().iter().map(|sentence| sentence.text().to_owned())))
}

/// The sentences of an MRS, which are the same without any optimization.
fn said<G: Lexicalized>(grammar: G, mrs: &Mrs) -> Vec<String> {
    let sentences = texts(Generator::new(grammar.clone()).generate(mrs));
    assert_eq!(texts(Generator::reference(grammar).generate(mrs)), sentences);
    sentences
}

fn paraphrases(compiled: &Compiled, sentence: &str) -> Vec<String> {
    said(Interpreter(compiled), &meanings(Interpreter(compiled), sentence)[0])
}

#[test]
fn both_back_ends_give_all_paraphrases_that_satisfy_the_generation_root() {
    let compiled = changed(&[], &[]);
    for (sentence, expected) in [
        ("the dog followed Kim", &["The dog followed Kim.", "The hound followed Kim."][..]),
        ("big old cats slept", &["Big old cats slept.", "Old big cats slept."]),
        ("it will rain", &["It will rain."]),
    ] {
        assert_eq!(paraphrases(&compiled, sentence), expected);
        assert_eq!(said(native::Grammar, &meaning(sentence)), expected);
    }
    let mut generator = Generator::new(native::Grammar);
    generator.set_roots("clause").unwrap();
    assert_eq!(texts(generator.generate(&meaning("it rained"))), ["It rained", "It rained."]);
}

#[test]
fn a_sentence_may_say_more_than_the_mrs_and_with_the_test_off_less() {
    let any_number = edited("the cat slept", "NUM: sg", "");
    assert_eq!(said(native::Grammar, &any_number), ["The cat slept.", "The cats slept."]);
    let you = ("lexicon.tdl", r#"you := name & [ STEM < "you" > ]."#);
    let compiled = changed(&[you], &[]);
    let (mut generator, kim) = (Generator::new(Interpreter(&compiled)), meaning("Kim slept"));
    assert_eq!(said(Interpreter(&compiled), &kim), ["Kim slept."]);
    generator.set_subsumption_test(false);
    assert_eq!(texts(generator.generate(&kim)), ["Kim slept.", "You slept."]);
}

#[test]
fn an_entry_without_a_constant_stays_if_a_sister_or_a_rule_has_one_for_it() {
    let blank = r#"someone := name & [ STEM < "someone" >, KEY #key, LOCAL.HEAD.ROLE #key ]."#;
    let filler = r#"kimly := vacuous & [ STEM < "kimly" >, LOCAL [ HEAD n & [ ROLE.CARG "" ], SPR < >, CONT.HOOK #hook,
                      COMPS < np & [ HEAD.ROLE.CARG "Kim", CONT.HOOK #hook ] > ] ]."#;
    let trigger = r#"kimly-rule := mrs-rule & [ CONTEXT.RELS <! [ PRED "named" ] !>, FLAGS.TRIGGER "kimly" ]."#;
    let role = ("types.tdl", "n :+ [ ROLE named ].");
    let with_sister = changed(&[role, ("lexicon.tdl", blank), ("lexicon.tdl", filler), ("trigger.mtr", trigger)], &[]);
    let rule =
        r#"naming := unary & [ C-CONT nothing, LOCAL np, HD [ STEM < "someone" >, LOCAL.HEAD.ROLE.CARG "Kim" ] ]."#;
    let with_rule =
        changed(&[role, ("lexicon.tdl", blank), ("rules.tdl", rule)], &[("restrictor := STEM", "restrictor :=")]);
    assert!(paraphrases(&with_sister, "Kim slept").contains(&"Kimly someone slept.".to_owned()));
    assert_eq!(paraphrases(&with_rule, "Kim slept"), ["Kim slept.", "Someone slept."]);
}

#[test]
fn a_generic_entry_spells_a_constant_that_no_entry_has() {
    assert_eq!(said(native::Grammar, &edited("cats followed Kim", "Kim", "Sandy")), ["Cats followed Sandy."]);
}

#[test]
fn an_affix_keeps_the_capitals_of_a_stem_that_its_pattern_lacks() {
    assert_eq!(said(native::Grammar, &edited("cats followed Kim", "Kim", "IBM")), ["Cats followed IBM."]);
}

#[test]
fn accents_are_written_as_the_grammar_writes_them_and_read_in_any_form() {
    for (stem, expected) in [("e\u{301}lan", "E\u{301}lans slept."), ("élan", "Élans slept.")] {
        let compiled =
            changed(&[("lexicon.tdl", &format!(r#"e := noun & [ STEM < "{stem}" >, KEY.PRED "_{stem}" ]."#))], &[]);
        for predicate in ["_élan", "_e\u{301}lan"] {
            assert_eq!(said(Interpreter(&compiled), &edited("cats slept", "_cat_n", predicate)), [expected]);
        }
    }
}

#[test]
fn ignored_entries_and_rules_are_only_parsed() {
    let compiled =
        changed(&[("config.tdl", "generation-ignore-signs := no.set."), ("no.set", "hound ; rare\nbare-plural")], &[]);
    assert_eq!(paraphrases(&compiled, "the hound slept"), ["The dog slept."]);
    assert_eq!(paraphrases(&compiled, "dogs slept"), [""; 0]);
}

#[test]
fn a_flagged_role_must_be_there_for_a_trigger_to_match() {
    let rule = |flags| {
        let context = "[ ARG2 #x ], [ PRED \"_cat_n\", ARG0 #x & ref-ind ]";
        format!("more := mrs-rule & [ CONTEXT.RELS <! {context} !>, FLAGS [ TRIGGER \"shall\" {flags} ] ].")
    };
    for (flags, count) in [("", 2), (", SUBSUME < #x >", 1)] {
        let shall = ("lexicon.tdl", r#"shall := auxiliary & [ STEM < "shall" > ]."#);
        let compiled = changed(&[shall, ("trigger.mtr", &rule(flags))], &[]);
        assert_eq!(paraphrases(&compiled, "cats will sleep").len(), count);
        assert_eq!(paraphrases(&compiled, "Kim will follow cats").len(), 2);
    }
}

#[test]
fn each_individual_constraint_needs_one_of_its_own() {
    let rule = "topic-rule := unary & [ LOCAL np & [ CONT.HOOK.INDEX #x ], HD [ LOCAL np, KEY named ],
                  C-CONT [ RELS <! !>, HCONS <! !>, ICONS <! [ IARG1 #x, IARG2 #x ] !> ] ].";
    let compiled = changed(&[("rules.tdl", rule)], &[]);
    let with = |icons| said(Interpreter(&compiled), &edited("Kim slept", "ICONS: <", &format!("ICONS: < {icons}")));
    assert_eq!(with("x4 topic x4"), ["Kim slept."]);
    assert_eq!(with("x4 topic x4 x4 topic x4"), [""; 0]);
}

#[test]
fn a_predicate_of_the_interface_stands_for_those_below_it() {
    let semi = ("g.smi", "predicates:\n _pet_n.\n _cat_n < _pet_n.\n _dog_n < _pet_n.");
    let compiled = changed(&[("config.tdl", "semantic-interface-2016 := g.smi."), semi], &[]);
    let sentences = said(Interpreter(&compiled), &edited("cats slept", "_cat_n", "_pet_n"));
    assert_eq!(sentences, ["Cats slept.", "Dogs slept.", "Hounds slept."]);
}

#[test]
fn a_fix_up_rule_fills_in_what_the_mrs_leaves_open() {
    let rule = r#"default := mrs-rule & [ INPUT.RELS <! [ PRED "_pet_n", LBL #h, ARG0 #x & [ NUM pl ] ] !>,
                                         OUTPUT.RELS <! [ PRED "_cat_n", LBL #h, ARG0 #x ] !> ]."#;
    let compiled = changed(&[("config.tdl", "generation-fixup-rules := f.mtr."), ("f.mtr", rule)], &[]);
    let mrs = edited("the cat slept", "_cat_n", "_pet_n").to_string().replace("NUM: sg", "");
    let mut generator = Generator::new(Interpreter(&compiled));
    generator.set_subsumption_test(false);
    assert_eq!(texts(generator.generate_description(&mrs)), ["The cats slept."]);
}

#[test]
fn post_generation_mapping_replaces_the_usual_joining() {
    let rules = r#":begin :instance :status post-generation-mapping-rule.
        contract := mapping & [ +INPUT < [ STEM < ^(.*)$ > ], [ STEM < "will" > ] >, +CONTEXT < >,
                                +OUTPUT < [ STEM < "${I1:STEM.FIRST:1}'ll" > ] >, +POSITION "I1<I2, O1@I1, O1@I2" ].
        :end :instance."#;
    assert_eq!(paraphrases(&changed(&[("grammar.tdl", rules)], &[]), "it will rain"), ["it'll rain."]);
}

#[test]
fn the_model_ranks_the_sentences() {
    for (weight, expected) in
        [(2.0, ["The cats slept.", "The cat slept."]), (-2.0, ["The cat slept.", "The cats slept."])]
    {
        let feature = format!("(0) [1 (0) plural-noun noun] {weight} {{1}} [0 1]");
        let model = format!(":begin :model 1.\n:begin :features 1.\n{feature}\n:end :features.\n:end :model.");
        let compiled = changed(&[("config.tdl", "maxent-model := m.mem."), ("m.mem", &model)], &[]);
        let (mut generator, mrs) = (Generator::new(Interpreter(&compiled)), edited("the cat slept", "NUM: sg", ""));
        let all = generator.generate(&mrs).unwrap();
        assert_eq!(Vec::from_iter(all.iter().map(Realization::text)), expected);
        assert_eq!(all[0].score() + all[1].score(), weight);
        assert_eq!(generator.best(&mrs, 1).unwrap(), all[..1]);
    }
}

#[test]
fn why_names_what_nothing_covers_and_what_clashes() {
    let mut generator = Generator::new(native::Grammar);
    assert_eq!(generator.why(&meaning("cats slept")).unwrap(), None);
    for (sentence, old, new, parts) in [
        ("cats slept", "_cat_n", "_cta_n", &["no entry or rule covers `_cta_n`", "did you mean `_cat_n`?"][..]),
        ("cats slept", "NUM: pl", "NUM: sg", &["covers `some_q`", "`bare-plural` does not fit it", "`sg`", "`pl`"]),
        ("the big cat slept", "_big_a", "_rain_v", &["the largest phrase is", "which lacks `_rain_v`"]),
        ("the big cat slept", "TENSE: tense", "TENSE: past", &["`The big cat slept.` does not say `TENSE: past`"]),
    ] {
        let text = meaning(sentence).to_string();
        let adjective = text.split(' ').skip_while(|word| !word.contains("_big_a")).nth(4).unwrap_or_default();
        let text = text.replace(&format!("ARG0: {adjective} A"), &format!("ARG0: {adjective} [ e TENSE: tense ] A"));
        let why = generator.why_description(&text.replace(old, new)).unwrap().unwrap();
        assert!(parts.iter().all(|part| why.contains(part)), "{why}");
    }
}

#[test]
fn a_limit_or_a_mistake_leaves_the_generator_fit_for_the_next() {
    let (mut generator, mrs) = (Generator::new(native::Grammar), meaning("big old cats slept"));
    generator.limits().edges = 10;
    assert!(matches!(generator.generate(&mrs), Err(Error::Limit(_))));
    generator.limits().edges = 1000;
    let error = generator.generate(&edited("cats slept", "ARG1", "ARG7")).unwrap_err().to_string();
    assert!(error.contains("no role `ARG7`"), "{error}");
    assert_eq!(generator.generate(&mrs).unwrap().len(), 2);
}

/// Other word orders, synonyms and homonyms, restrictors, and ways to tell variables apart.
fn random_grammar(random: &mut Random) -> Compiled {
    let kinds = ["noun", "adjective", "intransitive", "transitive", "determiner"];
    let entries = String::from_iter((0..8).map(|number| {
        let (kind, stem, sense) = (random.pick(&kinds), random.pick(&STEMS), random.below(2));
        format!("e{number} := {kind} & [ STEM < \"{stem}\" >, KEY.PRED \"_{kind}{sense}_v\" ].\n")
    }));
    let mut changes = vec![
        ("specifier := head-final", "specifier := head-initial"),
        ("complement := head-initial", "complement := head-final"),
        ("modifier := head-final", "modifier := head-initial"),
        (
            "restrictor := STEM RELS HCONS",
            random.pick(&["restrictor := RELS", "restrictor := STEM RELS HCONS ICONS NUM"]),
        ),
        ("HARG handle, LARG handle", "HARG handle & [ INSTLOC #skolem ], LARG handle & [ INSTLOC #skolem ]"),
        ("generics-overwrite-orth", "generalize-edge-top-types := enabled. generics-overwrite-orth"),
    ];
    changes.retain(|_| random.one_in(2));
    changes.push(("generation-roots := sentence", "generation-roots := clause"));
    changed(&[("lexicon.tdl", &entries)], &changes)
}

const STEMS: [&str; 3] = ["ba", "ko", "mi"];

#[test]
fn on_random_grammars_sentences_come_from_their_meanings_and_parse_back_to_them() {
    let mut words = Vec::from_iter(["Kim", "will", "cats", "old", "followed"].map(String::from));
    words.extend(STEMS.iter().flat_map(|stem| ["", "s", "ed"].map(|suffix| format!("{stem}{suffix}"))));
    let (mut round_trips, mut others) = (0, 0);
    for seed in 0..12 {
        let random = &mut Random::new(seed, &[]);
        let compiled = random_grammar(random);
        let mut parser = Parser::new(Interpreter(&compiled));
        let mut meanings = |sentence: &str| {
            let parse = parser.parse(sentence).ok();
            Vec::from_iter(parse.iter().flat_map(|it| it.readings()).map(|reading| reading.mrs().unwrap().unwrap()))
        };
        let mut generators =
            [Generator::new, Generator::reference, Generator::new].map(|new| new(Interpreter(&compiled)));
        generators[2].switch(random.pick(Optimization::ALL), false);
        for index in 0..1500 {
            let sentence = Vec::from_iter((0..2 + index % 4).map(|_| &*words[random.below(words.len())])).join(" ");
            for mrs in meanings(&sentence).into_iter().take(2) {
                let [found, reference, switched] = generators.each_mut().map(|it| it.generate(&mrs).unwrap());
                let sorted = |all: &[Realization]| {
                    let mut texts = Vec::from_iter(all.iter().map(|it| it.text().to_lowercase()));
                    texts.sort();
                    texts
                };
                assert!(sorted(&found).contains(&sentence.to_lowercase()), "{seed}: {sentence}");
                assert_eq!(
                    [sorted(&reference), sorted(&switched)],
                    [sorted(&found), sorted(&found)],
                    "{seed}: {sentence}"
                );
                for generated in &found {
                    let own = generated.mrs().unwrap();
                    assert!(meanings(generated.text()).contains(own), "{seed}: {generated}");
                    assert_eq!(relations(own), relations(&mrs), "{seed}: {generated}");
                }
                (round_trips, others) = (round_trips + 1, others + found.len() - 1);
            }
        }
    }
    assert!(round_trips > 200 && others > 2 * round_trips, "{round_trips} round trips with {others} paraphrases");
}

/// Each relation with its place in the graph, whatever the order and the variables: its predicate, and for each of its
/// roles the predicates and roles that have the same value.
fn relations(mrs: &Mrs) -> Vec<String> {
    let places =
        || mrs.rels.iter().flat_map(|it| it.arguments.iter().map(move |(role, value)| (&it.predicate, role, value)));
    let describe = |(predicate, role, value)| {
        let sharers = BTreeSet::from_iter(places().filter(|place| place.2 == value).map(|place| (place.0, place.1)));
        format!("{predicate} {role} {sharers:?}")
    };
    let mut relations = Vec::from_iter(places().map(describe));
    relations.sort();
    relations
}
