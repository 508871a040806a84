//! Resolves a variable property mapping to types and features, or makes one up for a grammar that has none.

use tfs_parser::internal::{Condition, Id, Mapping, MappingRule, Outcome, PropertyId, SortRule, Vpm};
use tfs_runtime::internal::{BOT, FeatureId, Signature, TypeId, follow};

use crate::definitions::{MrsSettings, VpmLine, VpmSection, VpmText};
use crate::tables::paths::path;

/// The sorts of variables in a grammar without a VPM.
const USUAL_SORTS: [(&str, &str); 6] =
    [("event", "e"), ("ref-ind", "x"), ("individual", "i"), ("handle", "h"), ("non_event", "p"), ("*", "u")];

/// Without a VPM, properties are looked for this deep, and at no more paths than this.
const MAX_PROPERTY_DEPTH: usize = 4;
const MAX_PROPERTIES: usize = 500;

pub fn text(signature: &Signature, settings: &MrsSettings, variable_type: TypeId) -> VpmText {
    settings.vpm.clone().unwrap_or_else(|| identity(signature, settings, variable_type))
}

/// A line that names a type which the grammar lacks can never match, and is left out.
pub fn resolve(signature: &Signature, text: &VpmText) -> Vpm {
    let mut vpm = Vpm::default();
    let forward = text.sorts.iter().filter(|line| line.applies_forward);
    vpm.sorts = forward.filter_map(|line| sort_rule(signature, line, &text.sorts)).collect();
    for section in &text.sections {
        let mut number = |features: Vec<FeatureId>| match vpm.paths.iter().position(|known| *known == features) {
            Some(position) => PropertyId::new(position),
            None => vpm.paths.push(features),
        };
        let paths = section.paths.iter().map(|names| path(signature, names).map(&mut number)).collect();
        let rules = section.lines.iter().filter(|line| line.applies_forward).filter_map(|line| rule(signature, line));
        vpm.mappings.push(Mapping { paths, properties: section.properties.clone(), rules: rules.collect() });
    }
    vpm
}

fn sort_rule(signature: &Signature, line: &VpmLine, all: &[VpmLine]) -> Option<SortRule> {
    let condition =
        condition(signature, &line.internal[0], line.is_exact).filter(|condition| !condition.wants_absence)?;
    let sort = Some(line.external[0].clone()).filter(|sort| sort != "*" && sort != "!");
    let back = all.iter().find(|other| other.applies_backward && sort.as_ref() == Some(&other.external[0]));
    Some(SortRule { condition, sort, inverse: back.and_then(|back| find_type(signature, &back.internal[0])) })
}

fn rule(signature: &Signature, line: &VpmLine) -> Option<MappingRule> {
    let conditions =
        line.internal.iter().map(|value| condition(signature, value, line.is_exact)).collect::<Option<_>>()?;
    let given = (0..).zip(&line.external).filter(|(_, value)| *value != "!" && !value.starts_with('['));
    let outcomes = given.map(|(property, value)| Outcome { property, value: (value != "*").then(|| value.clone()) });
    Some(MappingRule { conditions, outcomes: outcomes.collect() })
}

fn condition(signature: &Signature, value: &str, is_exact: bool) -> Option<Condition> {
    let variable_type = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    Some(match (value, variable_type) {
        ("*" | "!", _) => Condition { wants_absence: value == "!", ty: BOT, is_exact: false },
        (_, Some(name)) => Condition { wants_absence: true, ty: find_type(signature, name)?, is_exact: false },
        (_, None) => Condition { wants_absence: false, ty: find_type(signature, value)?, is_exact },
    })
}

fn find_type(signature: &Signature, name: &str) -> Option<TypeId> {
    let string = || Some(signature.type_count() + signature.strings.find(name.trim_matches('"'))?);
    signature.types.find(&name.to_lowercase()).or_else(string)
}

/// The mapping that gives the usual sorts, and passes on the value at each path that a variable may have.
fn identity(signature: &Signature, settings: &MrsSettings, variable_type: TypeId) -> VpmText {
    let line = |internal: &str, external: &str| VpmLine {
        internal: vec![internal.to_owned()],
        external: vec![external.to_owned()],
        applies_forward: true,
        applies_backward: true,
        is_exact: false,
    };
    let is_hidden =
        |name: &str| name == settings.skolem_feature || settings.deleted_roles.iter().any(|role| role == name);
    let mut sections = Vec::new();
    let mut pending = vec![(Vec::<String>::new(), variable_type)];
    while let Some((path, ty)) = pending.pop().filter(|_| sections.len() < MAX_PROPERTIES) {
        let may_have_features = path.is_empty() || ty != BOT && path.len() < MAX_PROPERTY_DEPTH;
        for feature in (0..signature.features.len()).rev().filter(|_| may_have_features) {
            let name = signature.features.get(feature);
            let value = value_type(signature, ty, feature).filter(|_| !is_hidden(name));
            pending.extend(value.map(|value| ([&path[..], &[name.to_owned()]].concat(), value)));
        }
        if !path.is_empty() {
            sections.push(VpmSection {
                properties: vec![path.join(".")],
                paths: vec![path],
                lines: vec![line("*", "*")],
            });
        }
    }
    VpmText { sorts: USUAL_SORTS.iter().map(|(ty, sort)| line(ty, sort)).collect(), sections }
}

/// The most general value of a feature in a type or its subtypes, if any of them has it.
fn value_type(signature: &Signature, ty: TypeId, feature: FeatureId) -> Option<TypeId> {
    let owner = signature.introducers.row(feature).find_map(|introducer| signature.join(introducer, ty))?;
    let cells: Vec<_> = signature.cells_of(signature.template(owner)).collect();
    Some(follow(&cells, signature.slot(feature)).1.ty())
}
