//! Reads the settings that say where a sign has its MRS, and how it is written.

use tfs_parser::internal::Semantics;

use super::config::Config;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

pub fn read(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Semantics {
    let feature = |name, default| config.features_or(name, default).concat();
    let icons = (
        config.features_or("mrs-icons-list", "ICONS LIST"),
        (feature("icons-left", "IARG1"), feature("icons-right", "IARG2")),
    );
    Semantics {
        path: config.features_or("semantics-path", "SYNSEM LOCAL CONT"),
        variable_type: config.name_or("semarg-type", "semarg"),
        deleted_roles: config.features_or("mrs-deleted-roles", ""),
        invent_top: config.is_on_or("invent-ltop", true),
        icons: config.is_on("enable-icons").then_some(icons),
        vpm: config
            .load("variable-property-mapping", sources, diagnostics)
            .map(|(_, text)| super::vpm::read(&text, diagnostics)),
    }
}
