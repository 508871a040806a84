//! Runs a root's description as ACE does, which infers no type from a feature there: `[ HEAD.FORM finite ]` says
//! nothing against a head that has no `FORM`.

use tfs_runtime::internal::{Addr, Backend, Cell, Engine, FeatureId, Signature, Step, TypeId};

/// Makes a structure satisfy a description without disjunctions, but for what is below the features that `may_enter`
/// refuses for a node's type. Says whether there were any such.
pub fn describe_leniently<B: Backend>(
    engine: &mut Engine<B>,
    root: Addr,
    steps: impl IntoIterator<Item = Step>,
    may_enter: impl Fn(&Signature, TypeId, FeatureId) -> bool,
) -> Option<bool> {
    // Below a feature that is passed over there are no nodes.
    let mut path = vec![Some(root)];
    let mut variables = 0;
    let mut has_passed_over = false;
    for step in steps {
        match (step, *path.last()?) {
            (Step::Variables(count), _) => {
                variables = engine.heap.extend(std::iter::repeat_n(Cell::BOT, count as usize))
            }
            (Step::Type(ty), Some(node)) => engine.constrain(node, ty)?,
            (Step::Variable(index), Some(node)) => engine.unify(variables + index, node)?,
            (Step::Enter(feature), Some(node))
                if may_enter(engine.signature(), engine.heap.deref(node).1.ty(), feature) =>
            {
                path.push(Some(engine.enter(node, feature)?));
            }
            (Step::Enter(_), _) => {
                has_passed_over = true;
                path.push(None);
            }
            (Step::Leave, _) => _ = path.pop(),
            _ => {}
        }
    }
    Some(has_passed_over)
}
