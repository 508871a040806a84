//! Reading SimpleMRS.

use tfs_parser::{Error, Mrs};

#[test]
fn the_notations_of_ace_the_lkb_and_pydelphin_are_read() {
    let mrs: Mrs = include_str!("../grammars/dogs.mrs").parse().unwrap();
    assert_eq!(
        mrs.to_string(),
        r#"[ LTOP: h0 INDEX: e2 [ e SF: prop ] RELS: < [ "_dog_n_rel"<0:4> LBL: h3 ARG0: x4 [ x NUM: pl ] ] [ named LBL: h3 CARG: "R\"ex" KIND: big ] [ _bark_v LBL: h1 ARG0: e2 ARG1: x4 ] > HCONS: < h0 qeq h1 > ICONS: < e2 topic x4 > ]"#
    );
    let tight: Mrs = "[ltop:h1 rels:<[p lbl:h1 arg0:x1[num:sg] arg1:e1[e tense:past]]>]".parse().unwrap();
    assert_eq!(
        tight.to_string(),
        "[ LTOP: h1 RELS: < [ p LBL: h1 ARG0: x1 [ x NUM: sg ] ARG1: e1 [ e TENSE: past ] ] > HCONS: < > ICONS: < > ]"
    );
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (text, expected) in [
        ("", "1: expected `[`, found the end"),
        ("[ RELS: < [ é ARG0: x1 ] > ]", "11: `é` has no `LBL`"),
        ("[ RELS: < [ p LBL: h1 ARG0: x1 ARG0: x2 ] > ]", "32: the role `ARG0` is given twice"),
        ("[ RELS: < [ p LBL: top ] > ]", "20: expected a variable such as `x3`, found `top`"),
        ("[ RELS: < [ p LBL: h1 CARG: \"a ] > ]", "29: this string is not closed"),
        ("[ INDEX: x1 [ x N: sg N: pl ] ]", "23: `x1` has two values for `N`"),
        ("[ TOP: h1 LTOP: h1 ]", "11: `TOP` is given twice"),
        ("[ REL: < > ]", "3: `REL` is no section of an MRS"),
        ("[ ] [ ]", "5: expected the end of the MRS, found `[`"),
    ] {
        assert_eq!(text.parse::<Mrs>(), Err(Error::Invalid(format!("malformed MRS at character {expected}"))));
    }
}

#[test]
fn the_reader_has_limits() {
    let attributes = String::from_iter((0..101).map(|number| format!(" A{number}: b")));
    for text in [
        format!("[{}]", " ".repeat(1 << 20)),
        format!("[ INDEX: x1 [ {attributes} ] ]"),
        format!("[ RELS: < [ p LBL: h1 {attributes} ] > ]"),
    ] {
        assert!(matches!(text.parse::<Mrs>(), Err(Error::Limit(_))));
    }
}
