//! Builds root conditions. In a DELPH-IN grammar, what one says below a feature holds only of signs that have it.

use tfs_parser::internal::{Root, describe_leniently};
use tfs_runtime::internal::{Addr, CodeKind, FeatureId, Signature, TypeId, Words};

use crate::code::Graph;
use crate::definitions::Instance;
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::workbench::{Subject, Workbench};

pub fn compile(
    bench: &mut Workbench,
    root: &Instance,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> Option<Root> {
    let subject = Subject::new("the root", &root.name, true);
    let (structure, lenient_steps) = build(bench, root, &subject, diagnostics)?;
    let graph = Graph { kind: CodeKind::Program, cells: bench.engine.block(structure), roots: 1 };
    Some(Root {
        name: subject.name.to_owned(),
        code: routines.add(bench, &subject, graph, diagnostics)?,
        lenient_steps,
        ..Root::default()
    })
}

/// The structure that a sign must unify with. If that is not all that the root says, there are its steps too.
pub fn build(
    bench: &mut Workbench,
    root: &Instance,
    subject: &Subject,
    diagnostics: &mut Diagnostics,
) -> Option<(Addr, Words)> {
    let (whole, description) = bench.build(root.form, 1, subject, diagnostics)?;
    if bench.definitions.delphin.is_none() {
        return Some((whole, Words::default()));
    }
    let certain = bench.engine.blank(1);
    let mut describe =
        || describe_leniently(&mut bench.engine, certain, description.steps.iter().copied(), is_always_allowed);
    // A node may get its type after its features are named, so the first run may pass over too much.
    Some(match describe().and_then(|_| describe()) {
        Some(true) => (certain, description.steps.iter().map(|step| step.encode()).collect()),
        _ => (whole, Words::default()),
    })
}

/// Whether every subtype of a type has a feature, or can come to have it.
fn is_always_allowed(signature: &Signature, ty: TypeId, feature: FeatureId) -> bool {
    let allows =
        |subtype| signature.introducers.row(feature).any(|introducer| signature.join(introducer, subtype).is_some());
    signature.has_feature(ty, feature)
        || allows(ty) && (ty..signature.type_count()).filter(|&other| signature.subsumes(ty, other)).all(allows)
}
