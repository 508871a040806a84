//! Paths that a grammar's settings give by name, and the values, lists and strings that they lead to.

use tfs_parser::internal::MAX_DAUGHTERS;
use tfs_runtime::internal::{Addr, FeatureId, Signature};

use crate::workbench::Workbench;

/// The features of a path, unless the grammar lacks one of them.
pub fn path(signature: &Signature, names: &[impl AsRef<str>]) -> Option<Vec<FeatureId>> {
    names.iter().map(|name| signature.features.find(name.as_ref())).collect()
}

/// The value at a path, if the structure has it.
pub fn at_path(bench: &mut Workbench, root: Addr, path: &[impl AsRef<str>]) -> Option<Addr> {
    path.iter().try_fold(root, |node, name| {
        let engine = &mut bench.engine;
        let feature = engine.signature().features.find(name.as_ref())?;
        engine.signature().has_feature(engine.heap.deref(node).1.ty(), feature).then(|| engine.enter(node, feature))?
    })
}

/// The first elements of a list: one more than any use allows, since a type's constraint may make it endless.
pub fn elements(bench: &mut Workbench, mut list: Addr) -> Vec<Addr> {
    let mut elements = Vec::new();
    while let (Some(first), Some(rest)) = (at_path(bench, list, &["FIRST"]), at_path(bench, list, &["REST"])) {
        elements.push(first);
        list = rest;
        if elements.len() > MAX_DAUGHTERS {
            break;
        }
    }
    elements
}

pub fn text_at<'b>(bench: &'b Workbench, addr: Addr) -> Option<&'b str> {
    let Workbench { engine, .. } = bench;
    engine.strings.text(engine.signature(), engine.heap.deref(addr).1.ty())
}
