//! Reads an MRS off a sign, by the feature names that DELPH-IN grammars share.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Addr, View};

use super::{Argument, Constraint, Mrs, Predication, Variable, Vpm, at};
use crate::image::record;

/// The sorts of variables in a grammar whose VPM does not give them.
const USUAL_SORTS: [(&str, &str); 5] =
    [("event", "e"), ("ref-ind", "x"), ("individual", "i"), ("handle", "h"), ("non_event", "p")];

/// Without a VPM, properties are looked for this deep.
const MAX_PROPERTY_DEPTH: usize = 4;

record! {
    pub struct Semantics {
        /// From a sign to its `HOOK`, `RELS` and `HCONS`.
        pub path: Vec<String>,
        /// The type of variables.
        pub variable_type: String,
        pub deleted_roles: Vec<String>,
        /// Whether the top is a new handle, `qeq` to the local top.
        pub invent_top: bool,
        /// The path to the list of individual constraints, and their two features.
        pub icons: Option<(Vec<String>, (String, String))>,
        pub vpm: Option<Vpm>,
    }
}

struct Extractor<'a> {
    settings: &'a Semantics,
    variables: FxHashMap<Addr, Variable>,
    next_id: u32,
    mrs: Mrs,
}

/// The elements of a list, or of a wrapped list up to its `LAST`.
fn elements(wrapper: Option<View>) -> Vec<View> {
    let Some(wrapper) = wrapper else { return Vec::new() };
    let (list, last) = (wrapper.named("LIST").unwrap_or(wrapper), wrapper.named("LAST"));
    let mut elements = list.elements();
    elements.truncate(elements.len().saturating_sub(last.map_or(0, |last| beyond(list, last))));
    elements
}

/// How many elements follow `last`, if it is a tail of `list`.
fn beyond(list: View, last: View) -> usize {
    let mut tails = std::iter::successors(Some(list), |list| list.named("REST")).take(list.cells.len());
    if tails.any(|tail| tail.addr == last.addr) { last.elements().len() } else { 0 }
}

pub fn extract(settings: &Semantics, sign: View) -> Option<Mrs> {
    let content = at(sign, &settings.path)?;
    let mut extractor = Extractor { settings, variables: FxHashMap::default(), next_id: 0, mrs: Mrs::default() };
    let invented = settings.invent_top.then(|| extractor.fresh("h".to_owned()));
    let local_top = at(content, &["HOOK", "LTOP"]).map(|top| extractor.variable(top));
    extractor.mrs.index = at(content, &["HOOK", "INDEX"]).map(|index| extractor.variable(index));
    if let (Some(left), Some(right)) = (invented.clone(), local_top.clone()) {
        extractor.mrs.hcons.push(Constraint { left, relation: "qeq".to_owned(), right });
    }
    extractor.mrs.top = invented.or(local_top);
    for relation in elements(content.named("RELS")) {
        let predication = extractor.predication(relation);
        extractor.mrs.rels.extend(predication);
    }
    for node in elements(content.named("HCONS")) {
        let constraint = extractor.constraint(node, "HARG", "LARG");
        extractor.mrs.hcons.extend(constraint);
    }
    if let Some((path, (left, right))) = &settings.icons {
        let wrapper = path.strip_suffix(&["LIST".to_owned()]).unwrap_or(path);
        for node in elements(at(content, wrapper)) {
            let constraint = extractor.constraint(node, left, right);
            extractor.mrs.icons.extend(constraint);
        }
    }
    Some(extractor.mrs)
}

impl Extractor<'_> {
    fn fresh(&mut self, sort: String) -> Variable {
        self.next_id += 1;
        Variable { id: self.next_id - 1, sort }
    }

    fn variable(&mut self, node: View) -> Variable {
        if let Some(known) = self.variables.get(&node.addr) {
            return known.clone();
        }
        let vpm = self.settings.vpm.as_ref();
        let is = |name| node.signature.types.find(name).is_some_and(|ty| node.signature.subsumes(ty, node.cell().ty()));
        let usual = || USUAL_SORTS.iter().find(|(ty, _)| is(ty)).map_or("u", |(_, sort)| sort).to_owned();
        let variable = self.fresh(vpm.and_then(|vpm| vpm.sort(node)).unwrap_or_else(usual));
        let mut properties = vpm.map(|vpm| vpm.properties(node, &variable.sort)).unwrap_or_default();
        if vpm.is_none() && variable.sort != "h" {
            self.leaves(node, &mut Vec::new(), &mut properties);
        }
        if !properties.is_empty() {
            self.mrs.properties.insert(variable.clone(), properties);
        }
        self.variables.insert(node.addr, variable.clone());
        variable
    }

    fn leaves<'t>(&self, node: View<'t>, path: &mut Vec<&'t str>, properties: &mut Vec<(String, String)>) {
        for (name, value) in self.roles(node).filter(|&(name, _)| name != "INSTLOC") {
            path.push(name);
            if value.cell().width() > 0 && path.len() < MAX_PROPERTY_DEPTH {
                self.leaves(value, path, properties);
            } else if value.text().is_none() {
                properties.push((path.join("."), value.name().to_owned()));
            }
            path.pop();
        }
    }

    fn roles<'t>(&self, node: View<'t>) -> impl Iterator<Item = (&'t str, View<'t>)> {
        let named = node.arcs().map(move |(feature, value)| (node.signature.features.get(feature), value));
        named.filter(|(name, _)| !self.settings.deleted_roles.iter().any(|deleted| deleted == name))
    }

    fn predication(&mut self, relation: View) -> Option<Predication> {
        let label = self.variable(relation.named("LBL")?);
        let signature = relation.signature;
        let variable_type =
            signature.types.find(&self.settings.variable_type).or_else(|| signature.types.find("semarg"));
        let mut arguments = Vec::new();
        for (role, value) in Vec::from_iter(self.roles(relation).filter(|(role, _)| !["LBL", "PRED"].contains(role))) {
            let may_be_variable = variable_type.is_none_or(|ty| signature.join(ty, value.cell().ty()).is_some());
            let argument = match value.text() {
                Some(text) => Argument::Constant(text.to_owned()),
                None if role == "CARG"
                    && signature.string_type().is_some_and(|ty| signature.subsumes(value.cell().ty(), ty)) =>
                {
                    continue;
                }
                None if role == "CARG" => Argument::Constant(value.name().to_owned()),
                None if may_be_variable => Argument::Variable(self.variable(value)),
                None => continue,
            };
            arguments.push((role.to_owned(), argument));
        }
        Some(Predication { predicate: relation.named("PRED").unwrap_or(relation).name().to_owned(), label, arguments })
    }

    fn constraint(&mut self, node: View, left: &str, right: &str) -> Option<Constraint> {
        let (left, right) = (node.named(left)?, node.named(right)?);
        Some(Constraint { left: self.variable(left), relation: node.name().to_owned(), right: self.variable(right) })
    }
}
