//! Finds a mapping rule's regular expressions, and the strings of its outputs that refer to their groups.
//!
//! An expression is the type `string` in a structure, so only the description that it stands in tells where it is. That
//! is the rule's own, or the constraint of the type of one of its nodes.

use rustc_hash::{FxHashMap, FxHashSet};
use tfs_parser::internal::{Capture, IndexVec, ItemPattern, Regex, RegexId, TextPattern, TextTemplate};
use tfs_runtime::internal::{Addr, Description, FeatureId, Signature, Step};

use super::position::{Place, Shape};
use crate::tables::paths::text_at;
use crate::workbench::Workbench;

/// Values in one rule. A recursive constraint with an expression would make them endless.
const MAX_VALUES: usize = 10_000;

type Path = Vec<FeatureId>;

/// The paths at which a description has an expression, or else a string with `${`.
type Sites<'s> = Vec<(Path, Option<&'s str>)>;

pub struct Texts<'s> {
    expressions: &'s FxHashMap<u32, String>,
    /// The sites of each of the types' constraints.
    constraints: Vec<Sites<'s>>,
    /// The expressions at each value of the current rule.
    at_value: FxHashMap<Addr, Vec<&'s str>>,
    ids: FxHashMap<&'s str, RegexId>,
    regexes: IndexVec<RegexId, Regex>,
}

impl<'s> Texts<'s> {
    pub fn new(bench: &Workbench, expressions: &'s FxHashMap<u32, String>) -> Self {
        let descriptions = bench.constraints.descriptions.iter();
        let constraints = descriptions.map(|(_, own)| sites(bench.engine.signature(), own, expressions)).collect();
        Texts {
            expressions,
            constraints,
            at_value: FxHashMap::default(),
            ids: FxHashMap::default(),
            regexes: IndexVec::default(),
        }
    }

    pub fn into_regexes(self) -> IndexVec<RegexId, Regex> {
        self.regexes
    }

    /// Finds the expressions of the rule at `root`, and spells out the lazy values that they or references lie in.
    pub fn begin_rule(&mut self, bench: &mut Workbench, root: Addr, description: &Description) -> Result<(), String> {
        let own = sites(bench.engine.signature(), description, self.expressions);
        let mut found: Vec<_> = own.iter().filter_map(|site| open(bench, root, site)).collect();
        let mut seen = FxHashSet::default();
        let mut stack = vec![root];
        while let Some(value) = stack.pop() {
            let (node, cell) = bench.engine.heap.deref(value);
            if !seen.insert(node) || bench.engine.signature().is_string(cell.ty()) {
                continue;
            }
            if seen.len() > MAX_VALUES {
                return Err(format!("the structure is past the limit of {MAX_VALUES} values"));
            }
            for constraint in bench.constraints.applying[cell.ty() as usize].clone() {
                found.extend(self.constraints[constraint as usize].iter().filter_map(|site| open(bench, node, site)));
            }
            let (node, cell) = bench.engine.heap.deref(node);
            seen.insert(node);
            stack.extend(node + 1..=node + cell.width());
        }
        self.at_value.clear();
        for (value, expression) in found {
            let expressions = self.at_value.entry(bench.engine.heap.deref(value).0).or_default();
            if !expressions.contains(&expression) {
                expressions.push(expression);
            }
        }
        Ok(())
    }

    /// The expressions of an input or a context.
    pub fn patterns(&mut self, bench: &Workbench, item: Addr) -> Result<Vec<TextPattern>, String> {
        let mut patterns = Vec::new();
        for (path, value) in leaves(bench, item) {
            for &expression in self.at_value.get(&value).into_iter().flatten() {
                if !self.ids.contains_key(expression) {
                    let invalid = |why| format!("the regular expression `^{expression}$` is not valid: {why}");
                    self.ids.insert(expression, self.regexes.push(Regex::anchored(expression).map_err(invalid)?));
                }
                patterns.push(TextPattern { path: path.clone(), regex: self.ids[expression] });
            }
        }
        Ok(patterns)
    }

    /// The strings of an output that refer to groups of the patterns' expressions.
    pub fn templates(
        &self,
        bench: &Workbench,
        output: Addr,
        shape: Shape,
        patterns: &[ItemPattern],
    ) -> Result<Vec<TextTemplate>, String> {
        let mut templates = Vec::new();
        for (path, value) in leaves(bench, output) {
            let Some(mut rest) = text_at(bench, value).filter(|text| text.contains("${")) else { continue };
            let mut parts = Vec::new();
            while let Some((before, after)) = rest.split_once("${") {
                let (reference, after) = after.split_once('}').ok_or("a `${` has no closing `}`")?;
                let capture = self.capture(bench.engine.signature(), reference, shape, patterns);
                parts.push((before.to_owned(), capture.map_err(|why| format!("`${{{reference}}}` {why}"))?));
                rest = after;
            }
            templates.push(TextTemplate { path, parts, ending: rest.to_owned() });
        }
        Ok(templates)
    }

    /// Resolves a reference such as `I1:+FORM:2` or `lc(C1:+TNT.+TAGS.FIRST:1)`.
    fn capture(
        &self,
        signature: &Signature,
        reference: &str,
        shape: Shape,
        patterns: &[ItemPattern],
    ) -> Result<Capture, &'static str> {
        const MALFORMED: &str = "is not like `${I1:+FORM:1}` or `${lc(I1:+FORM:1)}`";
        let (function, reference) = reference.split_once('(').unwrap_or(("", reference));
        let fields: Vec<_> = reference.trim_end_matches(')').split(':').collect();
        let (&[item, path, group], "" | "lc" | "uc") = (&fields[..], function) else { return Err(MALFORMED) };
        let Some(Place::Matched(matched)) = shape.place(item) else { return Err("names no input or context") };
        let path: Option<Path> = path.split('.').map(|name| signature.features.find(&name.to_uppercase())).collect();
        let text = patterns[matched as usize].texts.iter().find(|text| Some(&text.path) == path.as_ref());
        let text = text.ok_or("names a path that has no regular expression")?.clone();
        let group = group.parse().map_err(|_| MALFORMED)?;
        if group >= self.regexes[text.regex].groups {
            return Err("names a group that the regular expression lacks");
        }
        Ok(Capture { matched, text, group, is_lowered: function == "lc", is_raised: function == "uc" })
    }
}

fn sites<'s>(signature: &Signature, description: &Description, expressions: &'s FxHashMap<u32, String>) -> Sites<'s> {
    let mut sites = Vec::new();
    let mut path = Vec::new();
    for (&step, span) in description.steps.iter().zip(&description.spans) {
        match step {
            Step::Enter(feature) => path.push(feature),
            Step::Leave => _ = path.pop(),
            Step::Type(ty) if Some(ty) == signature.string_type() => {
                sites.extend(expressions.get(&span.start).map(|expression| (path.clone(), Some(expression.as_str()))));
            }
            Step::Type(ty)
                if signature.is_string(ty) && signature.strings.get(ty - signature.type_count()).contains("${") =>
            {
                sites.push((path.clone(), None));
            }
            _ => {}
        }
    }
    sites
}

/// Spells out the way to a site, and returns its value if it has an expression.
fn open<'s>(
    bench: &mut Workbench,
    node: Addr,
    (path, expression): &(Path, Option<&'s str>),
) -> Option<(Addr, &'s str)> {
    let value = path.iter().try_fold(node, |node, &feature| bench.engine.enter(node, feature))?;
    Some((value, (*expression)?))
}

/// The lazy values of a structure with their paths. A shared node is entered by one path only.
fn leaves(bench: &Workbench, root: Addr) -> Vec<(Path, Addr)> {
    let signature = bench.engine.signature();
    let mut leaves = Vec::new();
    let mut seen = FxHashSet::default();
    let mut stack = vec![(Path::new(), root)];
    while let Some((path, value)) = stack.pop() {
        let (node, cell) = bench.engine.heap.deref(value);
        if cell.width() == 0 {
            leaves.push((path, node));
        } else if seen.insert(node) {
            let arc = |feature| ([&path[..], &[feature]].concat(), node + signature.slot(feature));
            stack.extend(signature.features_of(cell.ty()).map(arc));
        }
    }
    leaves
}
