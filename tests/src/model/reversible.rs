//! Random grammars that parse and generate. Each sentence has a complete meaning, and each such meaning has only so
//! many sentences.

use std::fmt::Write;

use super::Random;

/// The words of every such grammar.
pub const WORDS: [&str; 5] = ["a", "b", "c", "d", "e"];

const CATEGORIES: usize = 3;

/// A sign wants a phrase for each meaning in `args`. A `marker` means nothing, and so does a `gap`, which may be empty.
const FRAME: &str = "
    bot sub [sign, cat, num, sem, list].
      sign intro [cat:cat, num:num, args:list, sem:sem].
      cat sub [phrase, marker, gap].  phrase sub [c0, c1, c2].  num sub [sg, pl].
      sem sub [none, m0, m1, m2, unary, binary].
        unary sub [u0, u1] intro [only:sem].  binary sub [b0, b1] intro [left:sem, right:sem].
      list sub [e_list, ne_list].  ne_list intro [hd:sem, tl:list].
    semantics meaning.  meaning(sem:S, S) if true.
    other(sg, pl) if true.  other(pl, sg) if true.
    start (cat:phrase, args:[]).
";

pub fn reversible_grammar(random: &mut Random) -> String {
    let mut text = FRAME.to_owned();
    for (position, word) in WORDS.into_iter().chain([random.pick(&WORDS), random.pick(&WORDS)]).enumerate() {
        let kind = if position < WORDS.len() { position } else { random.below(6) };
        _ = writeln!(text, "{word} ---> ({}, num:{}).", entry(random, kind), number(random));
    }
    if random.one_in(2) {
        _ = writeln!(text, "empty (cat:gap, args:[], sem:none, num:{}).", number(random));
    }
    let has_goals = random.one_in(2);
    for position in 0..3 + random.below(4) {
        let kind = if position < 2 { position } else { random.below(4) };
        _ = writeln!(text, "r{position} rule {}.", rule(random, kind, has_goals));
    }
    text
}

/// The grammar that `build.rs` compiles to native code.
pub fn native_reversible_grammar() -> String {
    reversible_grammar(&mut Random::new(1, &[]))
}

fn number(random: &mut Random) -> &'static str {
    random.pick(&["sg", "pl", "num", "num", "(sg;pl)"])
}

fn entry(random: &mut Random, kind: usize) -> String {
    let (category, name) = (random.below(CATEGORIES), random.below(2));
    match kind {
        0 | 1 => format!("cat:c{category}, args:[], sem:m{}", random.below(3)),
        2 => format!("cat:c{category}, args:[X], sem:(u{name}, only:X)"),
        3 => format!("cat:c{category}, args:[X, Y], sem:(b{name}, left:X, right:Y)"),
        4 => "cat:marker, args:[], sem:none".to_owned(),
        _ => "cat:gap, args:[], sem:none".to_owned(),
    }
}

/// A chain rule takes an argument or raises the category, so that no chain is longer than the default allows.
fn rule(random: &mut Random, kind: usize, has_goals: bool) -> String {
    let category = |random: &mut Random| random.pick(&["c0", "c1", "c2", "phrase", "phrase", "phrase"]);
    let sister = |random: &mut Random, category: &str, meaning: &str| {
        format!("cat> (cat:{category}, args:[], sem:{meaning}, num:{})", random.pick(&["N", "M", "num", "sg"]))
    };
    let (own, below, name) = (random.below(CATEGORIES), category(random), random.below(2));
    let (mother, mut daughters) = match kind {
        0 => {
            let head = "sem_head> (cat:(C, phrase), args:[A|Args], sem:S, num:N)".to_owned();
            ("cat:C, args:Args, sem:S".to_owned(), vec![head, sister(random, below, "A")])
        }
        1 => {
            let mother = format!("cat:c{own}, args:[], sem:(u{name}, only:A)");
            (mother, vec![sister(random, below, "A"), sister(random, "marker", "none")])
        }
        2 => {
            let mother = format!("cat:c{own}, args:[], sem:(b{name}, left:A, right:B)");
            let second = category(random);
            (mother, vec![sister(random, below, "A"), sister(random, second, "B")])
        }
        _ => {
            let lower = random.below(CATEGORIES - 1);
            let mut daughters = vec![format!("sem_head> (cat:c{lower}, args:Args, sem:S, num:N)")];
            let filler = random.pick(&[None, Some("marker"), Some("gap"), Some("gap")]);
            daughters.extend(filler.map(|filler| sister(random, filler, "none")));
            (format!("cat:c{}, args:Args, sem:S", lower + 1), daughters)
        }
    };
    if random.one_in(2) {
        daughters.reverse();
    }
    if has_goals && random.one_in(2) {
        let goal = format!("{}> other(N, M)", random.pick(&["goal", "sem_goal"]));
        daughters.insert(random.below(daughters.len() + 1), goal);
    }
    format!("({mother}, num:{}) ===> {}", random.pick(&["N", "M", "num"]), daughters.join(", "))
}
