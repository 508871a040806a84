//! The MRS of a reading: its settings, its notation, and the idiom rules that check it.

use tfs_compiler::internal::{Compiled, Interpreter};
use tfs_parser::{Argument, Error, Mrs, Parser};

use crate::support::{Tdl, assert_has, count, toy};

const TYPES: &str =
    "semarg := *top*. handle := semarg. event := semarg. thing := semarg & [ NUM *top* ]. name := thing.
    sg := *top*. pl := *top*. + := *top*.
    relation := *top* & [ PRED *top*, LBL handle, ARG0 semarg ]. two := relation & [ ARG1 *top* ].
    qeq := *top* & [ HARG handle, LARG handle ]. hook := *top* & [ LTOP handle, INDEX semarg ].
    mrs := *top* & [ HOOK hook, RELS *diff-list*, HCONS *diff-list* ].
    flags := *top* & [ OPTIONAL *top*, EQUAL *list*, SUBSUME *list* ].
    rewrite := *top* & [ INPUT mrs, CONTEXT mrs, FILTER mrs, OUTPUT mrs, FLAGS flags ].";

const VPM: &str = "event <> e\nthing <> x\nhandle <> h\n* >> u\nsemarg << u\nNUM : NUM\n* <> *";

/// A grammar whose only word, `w`, has this MRS.
fn grammar(config: &str, types: &str, mrs: &str, files: &[(&str, &str)]) -> Compiled {
    Tdl {
        config: &format!("semantics-path := CAT. variable-property-mapping := m.vpm. {config}"),
        types: &format!("{TYPES} {types}"),
        entries: &format!("w := sign & [ STEM < \"w\" >, CAT {mrs} ]."),
        rules: "phrase := sign & [ STEM < >, CAT #1, ARGS < [ STEM *cons*, CAT #1 ] > ].",
        instances: "sentence := sign & [ STEM < > ]. literal := sign & [ CAT.HOOK.INDEX event ].",
        files: &[&[("m.vpm", VPM)], files].concat(),
        ..Tdl::default()
    }
    .compile()
}

fn mrs_of(compiled: &Compiled) -> Mrs {
    Parser::new(Interpreter(compiled)).parse("w").unwrap().readings().next().unwrap().mrs().unwrap().unwrap()
}

const RAIN: &str = "[ HOOK [ LTOP #h, INDEX #e ], RELS <! [ PRED \"_rain_v_rel\", LBL #h, ARG0 #e & event ] !> ]";

#[test]
fn the_top_follows_the_settings() {
    for (config, top, hcons) in [
        ("", "h0 INDEX: e2", "< h0 qeq h1 >"),
        ("top-hcons-type := leq. handle-type := l.", "l0 INDEX: e2", "< l0 leq h1 >"),
        ("top-hcons-type := none.", "h0 INDEX: e1", "< >"),
        ("invent-ltop := no.", "h0 INDEX: e1", "< >"),
    ] {
        let text = mrs_of(&grammar(config, "", RAIN, &[])).to_string();
        assert!(text.starts_with(&format!("[ LTOP: {top} ")) && text.contains(&format!("HCONS: {hcons}")), "{text}");
    }
}

#[test]
fn the_parts_may_have_other_paths_and_lazy_values_are_told_apart() {
    let config = "hook-path := KEY. mrs-rels-list := LISZT. mrs-hcons-list := SCOPE.";
    let types = "old := *top* & [ KEY hook, LISZT *list*, SCOPE *list* ]. self := two & [ ARG0 #1 & thing, ARG1 #1 ].
                 bare := *top*.";
    assert_eq!(
        mrs_of(&grammar(config, types, "[ LISZT < self, self, bare >, SCOPE < qeq > ]", &[])).to_string(),
        "[ LTOP: h0 INDEX: u2 RELS: < [ *top* LBL: h3 ARG0: x4 [ x NUM: *top* ] ARG1: x4 ] \
         [ *top* LBL: h5 ARG0: x6 [ x NUM: *top* ] ARG1: x6 ] [ bare LBL: h7 ] > \
         HCONS: < h0 qeq h1 h8 qeq h9 > ICONS: < > ]"
    );
}

#[test]
fn types_and_strings_are_written_apart_and_only_leaves_are_properties() {
    let mrs = "[ RELS <! [ PRED sg, ARG0.NUM \"a b\", ARG1 pl ], [ PRED \"sg\", ARG0.NUM hook, ARG1 \"pl\" ] !> ]";
    let mrs = mrs_of(&grammar("", "", mrs, &[]));
    let text = mrs.to_string();
    assert_eq!(text.parse::<Mrs>().unwrap().properties, mrs.properties);
    let relations = r#"[ sg LBL: h3 ARG0: x4 [ x NUM: "a b" ] ARG1: pl ] [ "sg" LBL: h5 ARG0: x6 ARG1: "pl" ]"#;
    assert!(text.contains(relations), "{text}");
}

#[test]
fn without_a_vpm_variables_have_the_usual_sorts_and_all_their_paths() {
    let types = "tense := *top* & [ PAST + ]. event :+ [ E tense, INSTLOC string ].";
    let text = mrs_of(&grammar("variable-property-mapping := .", types, RAIN, &[])).to_string();
    assert!(text.starts_with("[ LTOP: h0 INDEX: e2 [ e E.PAST: + ] RELS"), "{text}");
}

/// ACE 0.9.30 gives these numbers too.
#[test]
fn with_a_semantic_interface_predicates_are_normalized_and_added_types_are_numbered_after_its_own() {
    let types =
        "p := *top*. q := *top*. a := p. b := p. c := a & b. d := a & b. f := q. g := q. h := f & g. i := f & g.";
    let mrs = "[ RELS <! [ PRED f & g ], [ PRED a & b ], [ PRED \"_rain_v_rel\" ], [ PRED \"a b_rel\" ] !> ]";
    let predicates = |mrs: Mrs| Vec::from_iter(mrs.rels.into_iter().map(|relation| relation.predicate));
    assert_eq!(predicates(mrs_of(&grammar("", types, mrs, &[]))), ["g(1)", "g(0)", "_rain_v_rel", "a b_rel"]);
    let files =
        [("main.smi", "predicates:\n k < m & n : ARG0 e.\ninclude: more.smi"), ("more.smi", "l < m & n. ; two")];
    let normalized = mrs_of(&grammar("semantic-interface-2016 := main.smi.", types, mrs, &files));
    assert!(normalized.to_string().contains("[ _rain_v LBL: h7 ARG0: u8 ] [ \"a b\" LBL"), "{normalized}");
    assert_eq!(predicates(normalized), ["g(2)", "g(1)", "_rain_v", "a b"]);
}

/// A grammar with an idiomatic `_kick_v_i_rel`, whose object is a plural name behind a `qeq`.
fn idiomatic(config: &str, index: &str, rules: &str) -> Compiled {
    let mrs = format!(
        "[ HOOK.INDEX {index}, HCONS <! [ HARG #hole, LARG #label ] !>,
           RELS <! [ PRED \"_kick_v_i_rel\", ARG0 #x, ARG1 #hole ], [ PRED \"_bucket\", LBL #label, ARG0 #x & name & [ NUM pl ] ],
                   [ PRED \"_ball\", ARG0 thing ] !> ]"
    );
    let config = format!("parsing-roots := sentence. idiom-rules := i.mtr. non-idiom-root := literal. {config}");
    grammar(&config, "", &mrs, &[("i.mtr", &rules.replace("KICK", "PRED \"_kick_v_i_rel\""))])
}

#[test]
fn an_idiomatic_predicate_needs_a_rule_that_consumes_it() {
    for (rule, readings) in [
        (r#"INPUT.RELS <! [ KICK, ARG0 #x ], [ PRED "_bucket", ARG0 #x ] !>"#, 1),
        (r#"INPUT.RELS <! [ KICK, ARG0 #x ], [ PRED "_ball", ARG0 #x ] !>"#, 0),
        (r#"INPUT.RELS <! [ KICK ], [ PRED "_ball" ], [ PRED "_ball" ] !>"#, 0),
        (r#"INPUT.RELS <! [ KICK ], [ PRED "_ball", ARG1 event ] !>"#, 1),
        (r#"INPUT.RELS <! [ KICK ], [ PRED "~^_b.ck" ] !>"#, 1),
        (r#"INPUT.RELS <! [ KICK ], [ PRED "~^_c" ] !>"#, 0),
        (r#"INPUT.RELS <! [ PRED "_ball" ] !>, CONTEXT.RELS <! [ KICK ] !>"#, 0),
        ("INPUT.RELS <! [ KICK, ARG0.NUM pl ] !>", 1),
        ("INPUT.RELS <! [ KICK, ARG0.NUM sg ] !>", 0),
        ("INPUT [ HOOK.INDEX #x, RELS <! [ KICK, ARG0 #x ] !> ]", 0),
        ("INPUT [ RELS <! [ KICK, ARG1 #h ] !>, HCONS <! [ HARG #h ] !> ]", 1),
        ("INPUT [ RELS <! [ KICK, LBL #h ] !>, HCONS <! [ HARG #h ] !> ]", 0),
        (r#"INPUT.RELS <! [ KICK, ARG0 #x ] !>, FILTER.RELS <! [ PRED "_bucket", ARG0 #x ] !>"#, 0),
        (r#"INPUT.RELS <! [ KICK, ARG0 #x ] !>, FILTER.RELS <! [ PRED "_ball", ARG0 #x ] !>"#, 1),
        ("INPUT.RELS <! [ KICK, ARG0 #x & thing ] !>, FLAGS.EQUAL < #x >", 1),
        ("INPUT.RELS <! [ KICK, ARG0 #x ] !>, FLAGS.EQUAL < #x >", 0),
        ("INPUT.RELS <! [ KICK, ARG0 #x ] !>, FLAGS.SUBSUME < #x >", 1),
        (r#"INPUT.RELS <! [ KICK ], [ PRED "_ball", ARG1 #x ] !>, FLAGS.SUBSUME < #x >"#, 0),
        (r#"INPUT.RELS <! [ KICK ] !>, OUTPUT.RELS <! [ PRED "_other-i" ] !>"#, 0),
    ] {
        let compiled = idiomatic("", "thing", &format!("r := rewrite & [ {rule} ]."));
        assert_eq!(count(&compiled, "w"), Ok(readings), "{rule}");
        assert_eq!(Parser::new(Interpreter(&compiled)).best("w", 1).unwrap().count(), readings, "{rule}");
    }
    assert_eq!(count(&idiomatic("", "event", ""), "w"), Ok(1));
    let why = Parser::new(Interpreter(&idiomatic("", "thing", ""))).why("w").unwrap().unwrap();
    assert!(why.to_string().contains("no idiom rule licenses"), "{why}");
}

#[test]
fn idiom_rules_apply_in_order_and_may_bridge_a_qeq() {
    let rules = |optional| {
        format!(
            r#"first := rewrite & [ INPUT.RELS <! [ PRED "_bucket", ARG0 #x ] !>, OUTPUT.RELS <! [ PRED "_pail", ARG0 #x ] !>,
                                    FLAGS.OPTIONAL {optional} ].
               second := rewrite & [ INPUT.RELS <! [ KICK, ARG0 #x ], [ PRED "_bucket", ARG0 #x ] !> ]."#
        )
    };
    assert_eq!(count(&idiomatic("", "thing", &rules("*top*")), "w"), Ok(0));
    assert_eq!(count(&idiomatic("", "thing", &rules("+")), "w"), Ok(1));
    let fed = rules("*top*").replace(r#"], [ PRED "_bucket""#, r#"], [ PRED "_pail""#);
    assert_eq!(count(&idiomatic("", "thing", &fed), "w"), Ok(1));
    let bridged = r#"r := rewrite & [ INPUT.RELS <! [ KICK, ARG1 #h ], [ PRED "_bucket", LBL #h ] !> ]."#;
    assert_eq!(count(&idiomatic("", "thing", bridged), "w"), Ok(1));
    assert_eq!(count(&idiomatic("transfer-qeq-bridge := no.", "thing", bridged), "w"), Ok(0));
    let endless = "again := rewrite & [ INPUT.RELS <! [ KICK ] !>, OUTPUT.RELS <! [ KICK ] !> ].";
    let stopped = count(&idiomatic("", "thing", endless), "w");
    assert!(matches!(&stopped, Err(Error::Limit(message)) if message.contains("`again`")), "{stopped:?}");
}

#[test]
fn semantics_comes_as_simple_mrs_and_as_values_and_nodes_have_labels() {
    let compiled = toy();
    let mut parser = Parser::new(Interpreter(&compiled));
    let parse = parser.parse("The mice sleep.").unwrap();
    let reading = parse.readings().next().unwrap();
    let mrs = reading.mrs().unwrap().unwrap();
    assert_eq!(
        mrs.to_string(),
        "[ LTOP: h0 INDEX: e2 RELS: < [ \"_the_q\" LBL: h3 ARG0: x4 [ x NUM: pl ] BODY: h5 RSTR: h6 ] \
         [ \"_mouse_n\" LBL: h7 ARG0: x4 ] [ \"_sleep_v\" LBL: h1 ARG0: e2 ARG1: x4 ] > HCONS: < h0 qeq h1 h6 qeq h7 > ICONS: < > ]"
    );
    let Argument::Variable(subject) = &mrs.rels[2].arguments[1].1 else { panic!("ARG1 is a variable") };
    assert_eq!(mrs.properties[subject], [("NUM".to_owned(), "pl".to_owned())]);
    let tree = reading.labelled_tree();
    assert_eq!(
        [&tree, &tree.daughters[0], &tree.daughters[1]].map(|node| node.label.clone().unwrap()),
        ["S", "NP", "VP"]
    );
    assert_eq!(count(&compiled, "the dog chases the ponies near the guinea pigs near the mouse"), Ok(5));
}

#[test]
fn icons_constants_deleted_roles_and_each_kind_of_mapping() {
    let compiled = Tdl {
        config: "semantics-path := CAT. invent-ltop := no. enable-icons := yes. mrs-deleted-roles := LNK. variable-property-mapping := \"m.vpm\".",
        types: "semarg := *top*. handle := semarg. png := *top*. third := png. third-sg := third. thing := semarg & [ PN png ].
                named := *top* & [ PRED *top*, LBL handle, ARG0 semarg, CARG string, LNK semarg ]. named_rel := *top*.
                focus := *top* & [ IARG1 semarg, IARG2 semarg ]. mrs := *top* & [ RELS *diff-list*, ICONS *diff-list* ].",
        entries: "kim := sign & [ STEM < \"kim\" >, CAT [ RELS <! [ PRED named_rel, ARG0 #x & [ PN third-sg ], CARG \"Kim\" ] !>,
                                                        ICONS <! [ IARG1 #x, IARG2 #x ] !> ] ].",
        files: &[("m.vpm", "thing <> x\nhandle <> h\n; comment\nPN : PERS NUM\n third == 3 !\n third << 3 pl\n third >> 3 sg\n\
                            ABSENT : D\n * <> no\n [thing] >> default\nPN : COPY\n * <> *")],
        ..Tdl::default()
    }
    .compile();
    let mrs =
        Parser::new(Interpreter(&compiled)).parse("Kim").unwrap().readings().next().unwrap().mrs().unwrap().unwrap();
    assert_eq!(
        mrs.to_string(),
        "[ RELS: < [ named_rel LBL: h0 ARG0: x1 [ x PERS: 3 NUM: sg D: default COPY: third-sg ] CARG: \"Kim\" ] > \
         HCONS: < > ICONS: < x1 focus x1 > ]"
    );
    let files = [("m.vpm", "A B : C\n a <> b")];
    assert_has(
        &Tdl { config: "variable-property-mapping := \"m.vpm\".", files: &files, ..Tdl::default() }.errors(),
        &["m.vpm:2:1", "2 value(s)"],
    );
}
