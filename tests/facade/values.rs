//! Terms to and from Rust values and JSON.

use serde::{Deserialize, Serialize};
use tfs::{Machine, from_json, from_term, to_desc, to_json};

use crate::{load, term};

const GRAMMAR: &str = "
    bot sub [list, job, action, bool, link].
    job intro [job_name:string, steps:list, urgent:bool, retries:string].
    action sub [stop, switch, wait, move].
    switch sub [switch_on].
    wait intro [seconds:string].
    move intro [y:string, x:string].
    bool sub [yes, no].
    link intro [next:bot].";

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Job {
    job_name: String,
    steps: Vec<Action>,
    urgent: bool,
    retries: Option<u8>,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Action {
    Stop,
    Switch,
    Wait(f64),
    Move(i32, i32),
}

#[test]
fn a_value_comes_back_from_its_term() -> Result<(), tfs::Error> {
    let grammar = load(GRAMMAR);
    let steps = vec![Action::Stop, Action::Wait(0.5), Action::Move(-1, 2)];
    let job = Job { job_name: "it's \"x\"".to_owned(), steps, urgent: true, retries: None };
    let mut machine = Machine::new(grammar.clone());
    let structure = machine.build(to_desc(&grammar, &job)?)?;
    let built = machine.term(structure)?;
    let text = r#"(job_name:"it's \"x\"", urgent:yes, steps:[stop, wait("0.5"), (y:"-1", x:"2")])"#;
    assert_eq!(built, term(&grammar, text));
    assert_eq!(from_term::<Job, _>(&built)?, job);
    assert_eq!(from_term::<Action, _>(&term(&grammar, "switch_on"))?, Action::Switch);
    Ok(())
}

#[test]
fn what_does_not_fit_is_told_with_its_path() {
    #[derive(Serialize, Deserialize, Debug)]
    struct Chain {
        next: Option<Box<Chain>>,
        nexd: Option<u8>,
    }
    let grammar = load(GRAMMAR);
    for (text, message) in [
        (r#"[stop, wait("soon")]"#, r#"at 1:seconds: expected a value of `f64`, found `"soon"`"#),
        ("[stop|_]", "expected the end of the list, found `list`"),
        ("(X, [stop|X])", "the list is cyclic"),
        ("[action]", "at 0: expected `Stop` or `Switch` or `Wait` or `Move`, found `action`"),
        ("[{stop | switch}]", "found a disjunction"),
    ] {
        let error = from_term::<Vec<Action>, _>(&term(&grammar, text)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    assert!(from_term::<Chain, _>(&term(&grammar, "(X, next:X)")).unwrap_err().message.contains("cyclic"));
    let error = to_desc(&grammar, &Chain { next: None, nexd: None }).unwrap_err();
    assert_eq!(error.to_string(), "the grammar has no feature for `nexd`; did you mean `next`?");
}

#[test]
fn json_keeps_sharing_cycles_disjunctions_and_roots() {
    let grammar = load(&format!("{GRAMMAR} p(a_ x) if true."));
    let long = format!("[{}]", vec!["stop"; 2000].join(","));
    let texts = [
        "(X, next:[X, Y, Y])",
        r#"next:"a\"),\n'b""#,
        "[{X | stop}, X, (Y, {yes | wait}), Y]",
        "next:X, X",
        "yes, no | no, yes",
        "[a_ f(X, 1), a_ X]",
        &long,
    ];
    for text in texts {
        let original = term(&grammar, text);
        let mut machine = Machine::new(grammar.clone());
        let copy = from_json(&mut machine, &to_json(&original).unwrap()).unwrap();
        assert_eq!(machine.term(copy).unwrap(), original);
    }
    assert_eq!(
        to_json(&term(&grammar, "(X, next:X)")).unwrap(),
        r#"[{"tag":1,"type":"link","features":{"next":1}},{"tag":1}]"#
    );
}

#[test]
fn bad_json_is_refused() {
    let mut machine = Machine::new(load(GRAMMAR));
    for (json, message) in [
        ("[", "EOF"),
        ("[]", "there is no node 0"),
        (r#"[{"features":{"next":0}}]"#, "node 0 is used twice"),
        (r#"[{"typ":"link"}]"#, "unknown field `typ`"),
        (r#"[{"type":"link),(stop"}]"#, "unknown type `link),(stop`"),
        (r#"[{"type":"stop","string":"x"}]"#, "clashes"),
    ] {
        let error = from_json(&mut machine, json).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
