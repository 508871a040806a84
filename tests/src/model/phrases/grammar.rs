//! Draws a grammar, and writes it as TDL.

use std::collections::BTreeMap;

use super::super::Random;
use super::structure::Theory;
use super::types::{Hierarchy, RULE_TYPES};
use super::{Description, description};

const STEMS: [&str; 5] = ["ba", "di", "fo", "gu", "di fo"];
const LEVELS: [&str; 4] = ["l0", "l1", "l2", "l3"];
/// The path to each of a rule's daughters.
pub const DAUGHTERS: [&str; 3] = ["ARGS.FIRST", "ARGS.REST.FIRST", "ARGS.REST.REST.FIRST"];
pub const DELETED: [&str; 2] = ["ARGS", "DTR"];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Phrasal,
    Spanning,
    Lexical,
    Suffix(&'static str),
    Prefix(&'static str),
}

pub struct Rule {
    pub name: String,
    pub kind: Kind,
    pub arity: usize,
    pub description: Description,
}

pub struct Entry {
    pub name: String,
    pub stem: &'static str,
    pub description: Description,
}

pub struct PhraseGrammar {
    pub(super) theory: Theory,
    pub(super) entries: Vec<Entry>,
    pub(super) rules: Vec<Rule>,
    pub(super) root: Description,
    /// For a number of ancestors, and their labels with those of a node and its daughters, a weight.
    pub(super) weights: BTreeMap<(usize, Vec<String>), f64>,
}

/// Says something of the sign at a path. All types inside boxes are above `leaf`, so that most signs are consistent.
fn add_sign(random: &mut Random, at: &str, leaf: &'static str, description: &mut Description) {
    let vague = if leaf == "x" { "xish" } else { "yish" };
    let choices: [(&[&str], usize, &[&str]); 4] = [
        (&["A", "B", "H"], 2, &["x", "y", "z", "p", "q", "#a", "#a", "#b", "#i"]),
        (&["D", "N", "K"], 1, &["same", "wide", vague, vague, "#d", "#d", "#d", "#n", "slot"]),
        (&["D.E", "D.F", "N.E", "N.F", "K.E"], 5, &[leaf, leaf, "p", "#i", "#j"]),
        (&["S"], 3, &["\"one\"", "\"two\"", "#s", "#s", "#s"]),
    ];
    for (paths, odds, values) in choices {
        for path in paths {
            if random.one_in(odds) {
                description.push((format!("{at}.{path}").trim_start_matches('.').to_owned(), random.pick(values)));
            }
        }
    }
}

/// Each type of rules shares some values with its daughter.
fn random_theory(random: &mut Random) -> Option<Theory> {
    let mut hierarchy = Hierarchy::fixed();
    for ty in hierarchy.types.iter_mut().filter(|ty| RULE_TYPES[..2].contains(&ty.name)) {
        for (path, tag) in [("A", "#a"), ("B", "#b"), ("H", "#h"), ("D", "#d"), ("N.E", "#e")] {
            if random.one_in(2) {
                ty.constraint.extend([(path.to_owned(), tag), (format!("DTR.{path}"), tag)]);
            }
        }
        // Only through the daughter's own constraint does such a type share these values with it.
        if ty.name == "outer" {
            ty.constraint.extend(description("DTR inner, DTR.DTR.A #a, A #a"));
        }
    }
    Theory::new(hierarchy)
}

fn random_rule(random: &mut Random, kind: Kind, arity: usize, may_cycle: bool) -> Description {
    let leaf = random.pick(&["x", "y"]);
    let is_affix = matches!(kind, Kind::Suffix(_) | Kind::Prefix(_));
    let ty = if is_affix { "affixed" } else { random.pick(&["sign", "inner", "inner", "outer", "both-rules"]) };
    // Unary rules lead to higher levels, unless they may form a cycle.
    let level = random.below(LEVELS.len() - 1);
    let rises = arity == 1 && !is_affix && !(may_cycle && random.one_in(3));
    let mother_level = if arity == 1 { LEVELS[level + usize::from(rises)] } else { "l0" };
    let mut rule = vec![(String::new(), ty), ("RANK".to_owned(), mother_level)];
    add_sign(random, "", leaf, &mut rule);
    for &at in &DAUGHTERS[..arity] {
        rule.push((at.to_owned(), random.pick(&["sign", "sign", "sign", "sign", "inner", "outer"])));
        let rank = if arity == 1 { LEVELS[level] } else { random.pick(&["l0", "l1", "level", "level"]) };
        rule.push((format!("{at}.RANK"), rank));
        // Three daughters would hardly ever all fit.
        if arity < 3 {
            add_sign(random, at, leaf, &mut rule);
        }
        if random.one_in(12) {
            rule.push((
                format!("{at}.{}", random.pick(&["DTR.A", "DTR.B", "KEPT.DTR.A"])),
                random.pick(&["x", "y", "z"]),
            ));
        }
    }
    if arity > 1 {
        let paths = random.pick(&[["A", "B"], ["D", "N"], ["D", "D"], ["N", "D"]]);
        rule.extend([0, 1].map(|daughter| (format!("{}.{}", DAUGHTERS[daughter], paths[daughter]), "#link")));
    }
    if arity > 1 && random.one_in(5) {
        rule.extend([("KEPT".to_owned(), "#kept"), (random.pick(&DAUGHTERS[..arity]).to_owned(), "#kept")]);
    }
    rule.push((format!("ARGS{}", ".REST".repeat(arity)), "*null*"));
    rule
}

impl PhraseGrammar {
    /// The first `idle` rules apply to nothing.
    pub fn random(random: &mut Random, idle: usize) -> PhraseGrammar {
        let theory = std::iter::repeat_with(|| random_theory(random)).flatten().next().expect("it has no end");
        let consistent = |draw: &mut dyn FnMut() -> Description| {
            std::iter::repeat_with(draw).find(|description| theory.build(description).is_some()).expect("it has no end")
        };
        let entry = |index: usize| Entry {
            name: format!("e{index}"),
            stem: STEMS[index % STEMS.len()],
            description: consistent(&mut || {
                let (mut entry, leaf) = (description(". word, RANK l0"), random.pick(&["x", "y"]));
                add_sign(random, "", leaf, &mut entry);
                if random.one_in(3) {
                    entry.extend(description("N.E x, N.F z"));
                }
                entry
            }),
        };
        let entries = (0..8).map(entry).collect();
        let never = description(". sign, ARGS.FIRST.RANK unreached, ARGS.REST *null*");
        let idle_rule =
            |index| Rule { name: format!("idle{index}"), kind: Kind::Phrasal, arity: 1, description: never.clone() };
        let mut rules = Vec::from_iter((0..idle).map(idle_rule));
        let shapes = [
            (Kind::Phrasal, 2, 5),
            (Kind::Phrasal, 1, 3),
            (Kind::Lexical, 1, 3),
            (Kind::Spanning, 1 + random.below(2), 1),
            (Kind::Suffix("s"), 1, 2),
            (Kind::Prefix("un"), 1, 1),
            // A ternary rule sends the chart another way, so only some grammars have one.
            (Kind::Phrasal, 3, usize::from(random.one_in(4))),
        ];
        let may_cycle = random.one_in(3);
        for (kind, arity) in shapes.into_iter().flat_map(|(kind, arity, count)| vec![(kind, arity); count]) {
            let description = consistent(&mut || random_rule(random, kind, arity, may_cycle));
            rules.push(Rule { name: format!("r{}", rules.len() - idle), kind, arity, description });
        }
        let weights = random_weights(random, &rules[idle..]);
        PhraseGrammar { theory, entries, rules, root: description(". sign, A p, K box, K.E q"), weights }
    }

    /// The grammar that `build.rs` compiles to native code.
    pub fn native() -> PhraseGrammar {
        PhraseGrammar::random(&mut Random::new(NATIVE_SEED, &[]), 0)
    }

    pub fn sentence(random: &mut Random, stems: usize) -> String {
        let word = |_| {
            format!(
                "{}{}{}",
                random.pick(&["", "", "", "", "", "un"]),
                random.pick(&STEMS),
                random.pick(&["", "", "", "", "s", "ss"])
            )
        };
        Vec::from_iter((0..stems).map(word)).join(" ")
    }

    /// The grammar's files, the configuration first.
    pub fn files(&self) -> [(&'static str, String); 3] {
        let spanning = self.rules.iter().filter(|rule| rule.kind == Kind::Spanning).map(|rule| rule.name.as_str());
        let config = format!(
            "grammar-top := \"top.tdl\". deleted-daughters := {}. parsing-roots := root. spanning-only-rules := {}.
             parsing-packing-restrictor := H K. maxent-model := \"model.mem\". generalize-edge-top-types := {}.",
            DELETED.join(" "),
            Vec::from_iter(spanning).join(" "),
            if self.weights.len().is_multiple_of(3) { "enabled" } else { "disabled" }
        );
        let feature = |(index, ((ancestors, labels), weight)): (usize, (&(usize, Vec<String>), _))| {
            format!("({index}) [1 ({ancestors}) {}] {weight} {{0 0 0 0}} [0 1]\n", labels.join(" "))
        };
        let model = String::from_iter(self.weights.iter().enumerate().map(feature));
        [("config.tdl", config), ("top.tdl", self.tdl()), ("model.mem", model)]
    }

    fn tdl(&self) -> String {
        let mut text = ":begin :type.\n".to_owned();
        for ty in &self.theory.hierarchy.types {
            let constraint =
                if ty.constraint.is_empty() { String::new() } else { format!(" & {}", term(&ty.constraint)) };
            text += &format!("{} := {}{constraint}.\n", ty.name, ty.parents.join(" & "));
        }
        text += ":end :type.\n:begin :instance :status lex-entry.\n";
        for Entry { name, stem, description } in &self.entries {
            text += &format!("{name} := {} & [ STEM < \"{}\" > ].\n", term(description), stem.replace(' ', "\", \""));
        }
        for Rule { name, kind, description, .. } in &self.rules {
            let (status, pattern) = match kind {
                Kind::Phrasal | Kind::Spanning => ("rule", String::new()),
                Kind::Lexical => ("lex-rule", String::new()),
                Kind::Suffix(affix) => ("lex-rule", format!("%suffix (* {affix})")),
                Kind::Prefix(affix) => ("lex-rule", format!("%prefix (* {affix})")),
            };
            text += &format!(
                ":end :instance. :begin :instance :status {status}.\n{name} := {pattern}\n{}.\n",
                term(description)
            );
        }
        text + &format!(":end :instance.\n:begin :instance. root := {}. :end :instance.\n", term(&self.root))
    }
}

/// Its grammar has no ternary rule, so that edges are deferred, and it gets each kind of quick check.
const NATIVE_SEED: u64 = 39;

fn term(description: &Description) -> String {
    let (types, pairs): (Vec<_>, Vec<_>) = description.iter().partition(|(path, _)| path.is_empty());
    // A tag that shares nothing would draw a warning.
    let is_lone =
        |tag: &str| tag.starts_with('#') && description.iter().filter(|(_, other)| *other == tag).count() == 1;
    let pair = |(path, value): &&(String, &str)| format!("{path} {}", if is_lone(value) { "*top*" } else { value });
    let pairs = Vec::from_iter(pairs.iter().map(pair));
    format!("{}[ {} ]", String::from_iter(types.iter().map(|(_, ty)| format!("{ty} & "))), pairs.join(", "))
}

/// The weights are multiples of a power of two, so that their sums are exact.
fn random_weights(random: &mut Random, rules: &[Rule]) -> BTreeMap<(usize, Vec<String>), f64> {
    let mut weights = BTreeMap::new();
    for _ in 0..1500 {
        let label =
            |random: &mut Random| rules.get(random.below(rules.len() + 6)).map_or("word", |rule| &rule.name).to_owned();
        let ancestors = random.below(4);
        let mut labels = Vec::from_iter((0..ancestors).map(|_| rules[random.below(rules.len())].name.clone()));
        if ancestors > 0 && random.one_in(3) {
            labels[0] = "^".to_owned();
        }
        match rules.get(random.below(rules.len() + 3)) {
            Some(rule) => labels.extend([rule.name.clone()].into_iter().chain((0..rule.arity).map(|_| label(random)))),
            None => labels.extend(["word".to_owned(), format!("\"{}\"", PhraseGrammar::sentence(random, 1))]),
        }
        weights.insert((ancestors, labels), (random.below(513) as f64 - 256.0) / 128.0);
    }
    weights
}
