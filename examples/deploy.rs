//! Turns orders for a cluster into Rust values, with an open vocabulary and no walk over trees or terms.
//!
//! Try `cargo run -p tfs-examples --example deploy -- 'restart db, then scale "web 2" to 10'`.

use tfs::serde::Deserialize;

tfs::tfs_grammar! {
    bot sub [list, command, word].
      list sub [e_list, ne_list].  ne_list intro [hd:command, tl:list].
      command sub [scale, restart] intro [service:string].  scale intro [replicas:string].
      word sub [verb, name, number, to, then].
        verb intro [does:command].  name intro [text:string].  number intro [digits:string].

    ignore ",.".
    scale ---> does:scale.  restart ---> does:restart.  to ---> to.  then ---> then.
    token(S, name) ---> text:S.  token(S, quoted) ---> text:S.  token(N, number) ---> digits:N.

    restart rule [C] ===> cat> does:(C, restart, service:S), cat> text:S.
    scale rule [C] ===> cat> does:(C, service:S, replicas:N), cat> text:S, cat> to, cat> digits:N.
    sequence rule [C|Rest] ===> cat> [C], cat> then, cat> Rest.
    start list.
}

#[derive(Deserialize, PartialEq, Debug)]
#[serde(crate = "tfs::serde")]
enum Command {
    Scale { service: String, replicas: u32 },
    Restart { service: String },
}

fn understand(text: &str) -> Result<Vec<Command>, tfs::Error> {
    Ok(tfs::from_term(&tfs::Parser::new(Grammar).interpret(text)?)?)
}

fn main() -> Result<(), tfs::Error> {
    let text = std::env::args().nth(1).unwrap_or_else(|| r#"Scale api to 3, then restart "web 2"."#.to_owned());
    for command in understand(&text)? {
        println!("{command:?}");
    }
    Ok(())
}

#[test]
fn orders_become_values_and_nonsense_is_explained() {
    assert_eq!(
        understand(r#"Scale api to 3, then restart "web 2"."#).unwrap(),
        [Command::Scale { service: "api".into(), replicas: 3 }, Command::Restart { service: "web 2".into() }]
    );
    assert!(understand("scale api to three").unwrap_err().to_string().contains("`number` clashes with `name`"));
    let error = understand("scale api to -1").unwrap_err();
    assert_eq!(error.to_string(), "at 0:replicas: expected a value of `u32`, found `\"-1\"`");
}
