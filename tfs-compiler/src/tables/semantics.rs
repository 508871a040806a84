//! Resolves the names in the settings for MRSs, and compiles the idiom rules.

pub mod rules;
pub mod vpm;

use tfs_parser::internal::{Idioms, LinkList, MrsLayout, NOT_ADDED, Notation, Semantics};
use tfs_runtime::internal::{BOT, FeatureId, Signature, Words};

use super::paths::path;
use super::roots;
use crate::definitions::{Delphin, MrsSettings};
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::signature::glb_names;
use crate::workbench::Workbench;

pub fn build(
    bench: &mut Workbench,
    delphin: &Delphin,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> Semantics {
    let (settings, signature) = (&delphin.semantics, bench.engine.signature());
    let layout = layout(signature, settings);
    let mut semantics = Semantics {
        vpm: vpm::resolve(signature, &vpm::text(signature, settings, layout.variable_type)),
        layout,
        notation: Notation {
            handle_sort: settings.handle_sort.clone(),
            top_relation: settings.top_relation.clone().unwrap_or_default(),
            normalizes_predicates: settings.normalizes_predicates,
            glb_numbers: glb_numbers(bench, settings),
        },
        bridges_qeq: settings.bridges_qeq,
        idioms: None,
    };
    semantics.idioms = idioms(bench, delphin, &semantics, routines, diagnostics);
    semantics
}

fn glb_numbers(bench: &Workbench, settings: &MrsSettings) -> Words {
    let types = &bench.definitions.types;
    let added = glb_names::in_order_of_discovery(bench.engine.signature(), types, &settings.partitions);
    let mut numbers = vec![NOT_ADDED; types.len()];
    for (position, ty) in added.into_iter().enumerate() {
        numbers[ty as usize] = (settings.first_glb_number + position) as u32;
    }
    numbers.into_iter().collect()
}

fn layout(signature: &Signature, settings: &MrsSettings) -> MrsLayout {
    let feature = |name: &str| signature.features.find(name);
    let pair = |a, b| feature(a).zip(feature(b)).map(<[FeatureId; 2]>::from);
    // The reader looks below `LIST` by itself, so that a plain list serves as well as a difference list.
    let list = |names: &[String]| path(signature, names.strip_suffix(&["LIST".to_owned()]).unwrap_or(names));
    let links = |path, left, right| Some(LinkList { path: list(path)?, left, right });
    let either = |names: &[String; 2]| names.iter().find_map(|name| feature(name));
    let is_role =
        |name: &str| !["LBL", "PRED"].contains(&name) && !settings.deleted_roles.iter().any(|role| role == name);
    MrsLayout {
        content: path(signature, &settings.content_path),
        hook: path(signature, &settings.hook_path),
        relations: list(&settings.relations_path),
        hcons: pair("HARG", "LARG").and_then(|[left, right]| links(&settings.hcons_path, left, right)),
        icons: settings
            .icons
            .as_ref()
            .and_then(|icons| links(&icons.path, either(&icons.left)?, either(&icons.right)?)),
        local_top: feature("LTOP"),
        index: feature("INDEX"),
        predicate: feature("PRED"),
        label: feature("LBL"),
        characters: pair("CFROM", "CTO").filter(|_| settings.has_characters),
        list: feature("LIST"),
        cons: pair("FIRST", "REST"),
        is_role: signature.features.iter().map(is_role).collect(),
        variable_type: [&settings.variable_type, "semarg"]
            .iter()
            .find_map(|name| signature.types.find(name))
            .unwrap_or(BOT),
        invents_top: settings.invents_top,
        constrains_top: settings.top_relation.is_some(),
    }
}

fn idioms(
    bench: &mut Workbench,
    delphin: &Delphin,
    semantics: &Semantics,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> Option<Idioms> {
    let exemption = roots::compile(bench, delphin.semantics.non_idiom_root.as_ref()?, routines, diagnostics)?;
    let instances = delphin.instances.iter().filter(|(status, _)| status == "idiom-rule");
    let rules =
        instances.filter_map(|(_, rule)| Some(rules::compile(bench, semantics, rule, diagnostics)?.rule)).collect();
    Some(Idioms { exemption: (exemption.code, exemption.lenient_steps), rules })
}
