//! The naive parser. It builds every tree of every span, one by one and with whole structures, and packs nothing.

use std::collections::HashMap;
use std::rc::Rc;

use super::grammar::{DAUGHTERS, DELETED, Kind, PhraseGrammar, Rule};
use super::structure::{Structure, print};

/// It gives up on a sentence that takes more unifications.
const MAX_ATTEMPTS: usize = 4000;

#[derive(Clone, PartialEq, PartialOrd, Debug)]
pub struct NaiveReading {
    /// As in `(r1 0 2 (e1 0 1) (e2 1 2))`.
    pub tree: String,
    pub structure: String,
    pub score: f64,
}

struct Tree {
    name: String,
    span: (usize, usize),
    /// How a word is spelled so far. A phrase has none.
    spelling: Option<String>,
    structure: Structure,
    printed: String,
    daughters: Vec<Rc<Tree>>,
}

struct Naive<'g> {
    grammar: &'g PhraseGrammar,
    rules: Vec<(&'g Rule, Structure)>,
    tokens: Vec<&'g str>,
    /// The trees of each span that phrases may have.
    chart: HashMap<(usize, usize), Vec<Rc<Tree>>>,
    attempts: usize,
}

/// All readings of a sentence, unless they are too much work.
pub fn parse(grammar: &PhraseGrammar, sentence: &str) -> Option<Vec<NaiveReading>> {
    let theory = &grammar.theory;
    let rules = grammar.rules.iter().filter(|rule| !rule.name.starts_with("idle"));
    let rules = rules.map(|rule| Some((rule, theory.build(&rule.description)?))).collect::<Option<_>>()?;
    let mut naive = Naive { grammar, rules, tokens: sentence.split(' ').collect(), chart: HashMap::new(), attempts: 0 };
    let length = naive.tokens.len();
    for (start, end) in (1..=length).flat_map(|width| (0..=length - width).map(move |start| (start, start + width))) {
        naive.fill((start, end))?;
    }
    let root = theory.build(&grammar.root)?;
    let sentences =
        naive.chart[&(0, length)].iter().filter(|tree| root.clone().unify_with(theory, 0, &tree.structure).is_some());
    let reading = |tree: &Rc<Tree>| NaiveReading {
        tree: tree.brackets(),
        structure: tree.printed.clone(),
        score: naive.score(tree, &["^".to_owned()]),
    };
    Some(sentences.map(reading).collect())
}

impl Naive<'_> {
    fn fill(&mut self, span: (usize, usize)) -> Option<()> {
        let text = self.tokens[span.0..span.1].join(" ");
        let mut agenda = Vec::new();
        for entry in self.grammar.entries.iter().filter(|entry| text.contains(entry.stem)) {
            let structure = self.grammar.theory.build(&entry.description)?;
            agenda.push(Tree::new(&entry.name, span, Some(entry.stem.to_owned()), structure, Vec::new()));
        }
        for daughters in (2..=DAUGHTERS.len()).flat_map(|count| self.sequences(span, count)).collect::<Vec<_>>() {
            agenda.extend(self.mothers(span, &daughters, &text)?);
        }
        let mut complete = Vec::new();
        while let Some(tree) = agenda.pop() {
            agenda.extend(self.mothers(span, std::slice::from_ref(&tree), &text)?);
            complete.extend(Some(tree).filter(|tree| tree.is_spelled(&text)));
        }
        self.chart.insert(span, complete);
        Some(())
    }

    /// Each way to cover a span with so many trees, of which there are not more than would be tried.
    fn sequences(&self, (start, end): (usize, usize), count: usize) -> Vec<Vec<Rc<Tree>>> {
        if count == 0 {
            return vec![Vec::new(); usize::from(start == end)];
        }
        let mut sequences = Vec::new();
        for middle in start + 1..=end {
            let rests = self.sequences((middle, end), count - 1);
            for first in self.chart.get(&(start, middle)).into_iter().flatten() {
                let room = (MAX_ATTEMPTS + 1).saturating_sub(sequences.len());
                sequences.extend(rests.iter().take(room).map(|rest| [std::slice::from_ref(first), rest].concat()));
            }
        }
        sequences
    }

    /// What each rule makes of some daughters over a span with this text.
    fn mothers(&mut self, span: (usize, usize), daughters: &[Rc<Tree>], text: &str) -> Option<Vec<Rc<Tree>>> {
        let mut mothers = Vec::new();
        let may_be_phrase = daughters.len() > 1 || daughters[0].is_spelled(text);
        for (rule, structure) in self.rules.iter().filter(|(rule, _)| rule.arity == daughters.len()) {
            self.attempts += 1;
            let spelling = match (rule.kind, &daughters[0].spelling) {
                (Kind::Phrasal, _) if may_be_phrase => None,
                (Kind::Spanning, _) if may_be_phrase && span == (0, self.tokens.len()) => None,
                (Kind::Lexical, Some(stem)) => Some(stem.clone()),
                (Kind::Suffix(affix), Some(stem)) => Some(format!("{stem}{affix}")),
                (Kind::Prefix(affix), Some(stem)) => Some(format!("{affix}{stem}")),
                _ => continue,
            };
            let fits = spelling.as_ref().is_none_or(|spelling| text.contains(spelling));
            let Some(mother) = fits.then(|| self.apply(structure.clone(), daughters)).flatten() else { continue };
            let mother = Tree::new(&rule.name, span, spelling, mother, daughters.to_vec());
            if !daughters.iter().any(|daughter| daughter.repeats(&mother)) {
                mothers.push(mother);
            }
        }
        (self.attempts <= MAX_ATTEMPTS).then_some(mothers)
    }

    fn apply(&self, mut rule: Structure, daughters: &[Rc<Tree>]) -> Option<Structure> {
        for (path, daughter) in DAUGHTERS.iter().zip(daughters) {
            let node = path.split('.').try_fold(0, |node, feature| rule.get(node, feature))?;
            rule.unify_with(&self.grammar.theory, node, &daughter.structure)?;
        }
        for feature in DELETED {
            rule.delete(feature);
        }
        rule.extract(0)
    }

    fn score(&self, tree: &Tree, ancestors: &[String]) -> f64 {
        let way = [ancestors, &[tree.label()]].concat();
        let mut below = Vec::from_iter(tree.daughters.iter().map(|daughter| daughter.label()));
        if below.is_empty() {
            below.push(format!("\"{}\"", self.tokens[tree.span.0..tree.span.1].join(" ")));
        }
        let weight =
            |count: usize| self.grammar.weights.get(&(count, [&way[ancestors.len() - count..], &below].concat()));
        let own: f64 = (0..way.len()).filter_map(weight).sum();
        own + tree.daughters.iter().map(|daughter| self.score(daughter, &way)).sum::<f64>()
    }
}

impl Tree {
    fn new(
        name: &str,
        span: (usize, usize),
        spelling: Option<String>,
        structure: Structure,
        daughters: Vec<Rc<Tree>>,
    ) -> Rc<Tree> {
        Rc::new(Tree { name: name.to_owned(), span, spelling, printed: print(&(&structure, 0)), structure, daughters })
    }

    fn is_spelled(&self, text: &str) -> bool {
        self.spelling.as_ref().is_none_or(|spelling| spelling == text)
    }

    /// Whether this tree has a node that is like another tree's top node.
    fn repeats(&self, above: &Tree) -> bool {
        let is_alike = self.spelling == above.spelling && self.printed == above.printed;
        self.span == above.span && (is_alike || self.daughters.iter().any(|daughter| daughter.repeats(above)))
    }

    fn label(&self) -> String {
        if self.daughters.is_empty() { "word".to_owned() } else { self.name.clone() }
    }

    fn brackets(&self) -> String {
        let daughters = String::from_iter(self.daughters.iter().map(|daughter| format!(" {}", daughter.brackets())));
        format!("({} {} {}{daughters})", self.name, self.span.0, self.span.1)
    }
}
