//! An affixing rule unifies the inflected spelling into its mother.

use tfs_runtime::internal::{Addr, Backend, Cell, Engine, FeatureId, TypeId};

use super::layout::WordLayout;
use super::morphology::Morphology;
use crate::indexes::RuleId;
use crate::limits::MAX_DAUGHTERS;

/// The words of a spelling. There are none if the daughter's spelling is no list of strings.
#[derive(Default)]
pub struct Spelling(Vec<TypeId>);

impl Spelling {
    /// Fails if the rule cannot inflect the daughter's spelling.
    pub fn of_mother<B: Backend>(
        engine: &mut Engine<B>,
        layout: &WordLayout,
        morphology: &Morphology,
        rule: RuleId,
        daughter: Addr,
    ) -> Option<Spelling> {
        let Some((orth, lists)) = layout.orth.as_ref().zip(layout.lists.as_ref()) else {
            return Some(Spelling::default());
        };
        let mut words = Vec::new();
        let mut list = find(engine, daughter, orth);
        while let Some(cons) = list.filter(|_| words.len() <= MAX_DAUGHTERS) {
            words.extend(find(engine, cons, &[lists.first]).map(|first| engine.heap.deref(first).1.ty()));
            list = find(engine, cons, &[lists.rest]);
        }
        let position = if morphology.is_prefix(rule) { 0 } else { words.len().saturating_sub(1) };
        let Some(stem) = words.get(position).and_then(|&word| engine.strings.text(engine.signature(), word)) else {
            return Some(Spelling::default());
        };
        let form = morphology.inflect(rule, stem)?;
        words[position] = engine.strings.intern(engine.backend.signature(), &form);
        Some(Spelling(words))
    }

    /// Fails if the mother cannot have this spelling.
    pub fn write<B: Backend>(self, engine: &mut Engine<B>, layout: &WordLayout, mother: Addr) -> Option<()> {
        let place = layout.orth.as_ref().filter(|_| !self.0.is_empty()).and_then(|orth| find(engine, mother, orth));
        let Some((mut list, lists)) = place.zip(layout.lists.as_ref()) else { return Some(()) };
        for word in self.0 {
            let first = engine.enter(list, lists.first)?;
            engine.constrain(first, word)?;
            list = engine.enter(list, lists.rest)?;
        }
        engine.constrain(list, lists.null)
    }
}

/// The value at a path, if the structure has it already.
pub fn find<B: Backend>(engine: &mut Engine<B>, root: Addr, path: &[FeatureId]) -> Option<Addr> {
    path.iter().try_fold(root, |node, &feature| {
        let has_feature = engine.signature().has_feature(engine.heap.deref(node).1.ty(), feature);
        if has_feature { engine.enter(node, feature) } else { None }
    })
}

/// The stem replaces the first word of the spelling, wherever the entry shares that.
pub fn overwrite_orth<B: Backend>(engine: &mut Engine<B>, layout: &WordLayout, stem: &str, root: Addr) {
    let Some((orth, lists)) = layout.orth.as_ref().zip(layout.lists.as_ref()) else { return };
    if let Some(first) = find(engine, root, orth).and_then(|list| find(engine, list, &[lists.first])) {
        let string = engine.strings.intern(engine.backend.signature(), stem);
        let (word, _) = engine.heap.deref(first);
        engine.heap.set(word, Cell::lazy(string));
    }
}
