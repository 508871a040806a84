//! A random grammar with words, written both in TDL and in the grammar language, which must find the same trees.
//!
//! Its unary rules lead to ever higher levels, and its features cannot form a cycle, so the two mean the same.

use super::Random;

pub const WORDS: [&str; 4] = ["ba", "di", "fo", "gu"];

const LEVELS: [&str; 7] = ["l0", "l1", "l2", "l3", "l4", "l5", "unreached"];
/// The packing restrictor hides `h` and `k`.
const ATOM_PATHS: [&str; 3] = ["a", "b", "h"];
const BOX_PATHS: [&str; 3] = ["d", "n", "k"];
const INNER_PATHS: [&str; 5] = ["d.e", "d.f", "n.e", "n.f", "k.e"];

const TFS_TYPES: &str = "
    bot sub [v, level, flag, slot, sign].
    v sub [p, q]. p sub [x, y]. q sub [y, z].
    level sub [l0, l1, l2, l3, l4, l5, unreached]. flag sub [yes, no].
    slot sub [box, xish, yish]. xish sub [none, xbox]. yish sub [none, ybox].
    box sub [same, wide, xbox, ybox] intro [e:v, f:v].
    same sub [both, xsame, ysame]. wide sub [both, xwide, ywide] intro [g:v]. both sub [xboth, yboth].
    xbox sub [xsame, xwide] intro [e:x]. xsame sub [xboth]. xwide sub [xboth].
    ybox sub [ysame, ywide] intro [e:y]. ysame sub [yboth]. ywide sub [yboth].
    same cons (e:X, f:X). wide cons (e:p, f:X, g:X).
    sign intro [rank:level, word:flag, a:v, b:v, h:v, d:slot, n:slot, k:slot].
    start (a:p, k:e:q).";

const TDL_TYPES: &str = "
    *list* := *top*. *null* := *list*. *cons* := *list* & [ FIRST *top*, REST *list* ]. string := *top*.
    v := *top*. p := v. q := v. x := p. y := p & q. z := q.
    level := *top*. l0 := level. l1 := level. l2 := level. l3 := level. l4 := level. l5 := level. unreached := level.
    flag := *top*. yes := flag. no := flag.
    slot := *top*. xish := slot. yish := slot. none := xish & yish.
    box := slot & [ E v, F v ]. same := box & [ E #x, F #x ]. wide := box & [ E p, F #x, G #x & v ].
    both := same & wide.
    xbox := xish & box & [ E x ]. xsame := xbox & same. xwide := xbox & wide. xboth := xsame & xwide & both.
    ybox := yish & box & [ E y ]. ysame := ybox & same. ywide := ybox & wide. yboth := ysame & ywide & both.
    sign := *top* & [ STEM *list*, ARGS *list*, RANK level, WORD flag, A v, B v, H v, D slot, N slot, K slot ].";

const CONFIG: &str = "grammar-top := \"top.tdl\". deleted-daughters := ARGS. parsing-roots := root.
    parsing-packing-restrictor := H K.";

/// Paths, each with a type or, in upper case, a variable.
type Sign = Vec<(&'static str, &'static str)>;

struct Rule {
    mother: Sign,
    daughters: Vec<Sign>,
    is_lexical: bool,
}

pub struct PhraseGrammar {
    entries: Vec<(&'static str, Sign)>,
    rules: Vec<Rule>,
}

/// All types inside boxes are above `leaf`, so that the signs of one rule are consistent.
fn sign(random: &mut Random, leaf: &'static str, fixed: &[(&'static str, &'static str)]) -> Sign {
    let mut sign = fixed.to_vec();
    let mut add = |paths: &[&'static str], odds, values: &[&'static str]| {
        for &path in paths {
            sign.extend(random.one_in(odds).then(|| (path, random.pick(values))));
        }
    };
    add(&ATOM_PATHS, 1, &["x", "y", "z", "p", "q", "v", "A", "A", "B", "I"]);
    // It has no features, but demands `leaf` of any box.
    let vague = if leaf == "x" { "xish" } else { "yish" };
    add(&BOX_PATHS, 1, &["same", "wide", vague, vague, "D", "D", "D", "N", "slot"]);
    add(&INNER_PATHS, 4, &[leaf, leaf, "p", "I", "J"]);
    sign
}

impl PhraseGrammar {
    /// The first `idle` rules apply to nothing.
    pub fn random(random: &mut Random, idle: usize) -> PhraseGrammar {
        let entry = |index| {
            let leaf = random.pick(&["x", "y"]);
            (WORDS[index % WORDS.len()], sign(random, leaf, &[("rank", "l0"), ("word", "yes")]))
        };
        let entries = (0..7).map(entry).collect();
        let rule = |index| {
            let leaf = random.pick(&["x", "y"]);
            if index >= idle + 10 {
                let daughter = |_| {
                    let rank = random.pick(&["l0", "l0", "l1", "l2", "l4", "level"]);
                    sign(random, leaf, &[("rank", rank)])
                };
                let daughters = (0..2).map(daughter).collect();
                return Rule {
                    mother: sign(random, leaf, &[("rank", "l0"), ("word", "no")]),
                    daughters,
                    is_lexical: false,
                };
            }
            let (level, is_lexical) = (index % 5, random.one_in(3));
            let from = ("rank", if index < idle { "unreached" } else { LEVELS[level] });
            let daughter = sign(random, leaf, &[from, ("word", if is_lexical { "yes" } else { "flag" })]);
            let mother =
                sign(random, leaf, &[("rank", LEVELS[level + 1]), ("word", if is_lexical { "yes" } else { "no" })]);
            Rule { mother, daughters: vec![daughter], is_lexical }
        };
        PhraseGrammar { entries, rules: (0..idle + 18).map(rule).collect() }
    }

    /// The grammar that `build.rs` compiles to native code.
    pub fn native() -> PhraseGrammar {
        PhraseGrammar::random(&mut Random::new(1, &[]), 0)
    }

    pub fn tfs(&self) -> String {
        let text = |sign: &Sign| {
            let parts = sign.iter().map(|(path, value)| format!("{}:{value}", path.replace('.', ":")));
            format!("({})", Vec::from_iter(parts).join(", "))
        };
        let entries = self.entries.iter().map(|(word, sign)| format!("\n{word} ---> {}.", text(sign)));
        let rules = self.rules.iter().enumerate().map(|(index, Rule { mother, daughters, .. })| {
            let daughters = Vec::from_iter(daughters.iter().map(text));
            format!("\nr{index} rule {} ===> cat> {}.", text(mother), daughters.join(", cat> "))
        });
        TFS_TYPES.to_owned() + &String::from_iter(entries.chain(rules))
    }

    /// The files of the TDL grammar, the configuration first. An entry is named by its word and a number.
    pub fn tdl(&self) -> [(&'static str, String); 2] {
        let text = |sign: &Sign| {
            let tag = |value: &str| if value.starts_with(char::is_uppercase) { "#" } else { "" };
            let parts = sign.iter().map(|(path, value)| format!("{path} {}{value}", tag(value)));
            format!("sign & [ {} ]", Vec::from_iter(parts).join(", "))
        };
        let entry = |(index, (word, sign)): (usize, &(&str, Sign))| {
            format!("{word}{index} := {} & [ STEM < \"{word}\" > ].\n", text(sign))
        };
        let entries = String::from_iter(self.entries.iter().enumerate().map(entry));
        let [phrasal, lexical] = [false, true].map(|is_lexical| {
            let rules = self.rules.iter().enumerate().filter(|(_, rule)| rule.is_lexical == is_lexical);
            String::from_iter(rules.map(|(index, Rule { mother, daughters, .. })| {
                let daughters = Vec::from_iter(daughters.iter().map(text));
                format!("r{index} := {} & [ ARGS < {} > ].\n", text(mother), daughters.join(", "))
            }))
        });
        let top = format!(
            ":begin :type. {TDL_TYPES} :end :type.
            :begin :instance :status lex-entry. {entries} :end :instance.
            :begin :instance :status rule. {phrasal} :end :instance.
            :begin :instance :status lex-rule. {lexical} :end :instance.
            :begin :instance. root := sign & [ A p, K.E q ]. :end :instance."
        );
        [("config.tdl", CONFIG.to_owned()), ("top.tdl", top)]
    }
}
