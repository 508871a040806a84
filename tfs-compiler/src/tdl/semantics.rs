//! Reads the settings that say where a sign has its MRS, and how it is written.

use tfs_runtime::internal::Problem;

use super::config::{Config, load_if_present};
use super::semi::Interface;
use crate::definitions::{IconsSettings, MrsSettings, TypeDefinition};
use crate::diagnostic::Diagnostics;
use crate::signature::glb_names;
use crate::source::Sources;

pub fn read(
    config: &Config,
    types: &[TypeDefinition],
    interface: &Interface,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> MrsSettings {
    let feature = |name, default| config.features_or(name, default).concat();
    if let Some(setting) = config.setting("cleanup-rules") {
        diagnostics.warning(Problem::new(setting.span, "tfs runs no clean-up rules, so MRSs may differ from ACE's"));
    }
    let vpm = config.files("variable-property-mapping").into_iter().next();
    let vpm = vpm.and_then(|(path, span)| load_if_present(&path, span, sources, diagnostics));
    MrsSettings {
        content_path: config.features_or("semantics-path", "SYNSEM LOCAL CONT"),
        hook_path: config.features_or("hook-path", "HOOK"),
        relations_path: config.features_or("mrs-rels-list", "RELS LIST"),
        hcons_path: config.features_or("mrs-hcons-list", "HCONS LIST"),
        icons: config.is_on("enable-icons").then(|| IconsSettings {
            path: config.features_or("mrs-icons-list", "ICONS LIST"),
            left: ["IC-LEFT", "IARG1"].map(|default| feature("icons-left", default)),
            right: ["IC-RIGHT", "IARG2"].map(|default| feature("icons-right", default)),
        }),
        variable_type: config.name_or("semarg-type", "semarg"),
        handle_sort: config.name_or("handle-type", "h"),
        skolem_feature: feature("skolem-feature", "INSTLOC"),
        deleted_roles: config.features_or("mrs-deleted-roles", ""),
        has_characters: config.is_on("token-mapping"),
        invents_top: config.is_on_or("invent-ltop", true),
        top_relation: top_relation(config, diagnostics),
        normalizes_predicates: !config.files("semantic-interface-2016").is_empty(),
        bridges_qeq: config.is_on_or("transfer-qeq-bridge", true),
        vpm: vpm.map(|text| super::vpm::read(&text, diagnostics)),
        non_idiom_root: None,
        partitions: glb_names::partitions(types),
        // ACE completes the hierarchies of the semantic interface first.
        first_glb_number: glb_names::count_added(interface.types()),
    }
}

fn top_relation(config: &Config, diagnostics: &mut Diagnostics) -> Option<String> {
    let Some((name, span)) = config.names("top-hcons-type").into_iter().next() else { return Some("qeq".to_owned()) };
    if !["qeq", "leq", "none"].contains(&name.as_str()) {
        diagnostics.warning(Problem::new(span, "this is not `qeq`, `leq` or `none`, so it counts as `none`"));
    }
    ["qeq", "leq"].contains(&name.as_str()).then_some(name)
}
