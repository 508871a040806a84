//! Settles which definition of a name counts, and which addenda go with it.

use rustc_hash::FxHashMap;
use tfs_runtime::internal::Problem;

use super::files::Definition;
use crate::definitions::Named;
use crate::diagnostic::Diagnostics;

#[derive(Default)]
struct Merger {
    merged: Vec<(Definition, Vec<Definition>)>,
    /// The positions in `merged` of each name. An entry and a rule may share one.
    positions: FxHashMap<Box<str>, Vec<usize>>,
}

/// Each name's last definition in each environment, with its addenda. A definition replaces those of the one before.
pub fn merge(definitions: Vec<Definition>, diagnostics: &mut Diagnostics) -> Vec<(Definition, Vec<Definition>)> {
    let mut merger = Merger::default();
    let mut early_addenda = Vec::new();
    for definition in definitions {
        match (merger.position(&definition), definition.is_addendum) {
            (Some(position), true) => merger.merged[position].1.push(definition),
            (Some(position), false) => merger.replace(position, definition, diagnostics),
            (None, true) => early_addenda.push(definition),
            (None, false) => {
                merger.positions.entry(definition.name.name.clone()).or_default().push(merger.merged.len());
                merger.merged.push((definition, Vec::new()));
            }
        }
    }
    for addendum in early_addenda {
        merger.add_early(addendum, diagnostics);
    }
    merger.merged
}

impl Merger {
    /// Where the definition of the same name in the same environment is.
    fn position(&self, definition: &Definition) -> Option<usize> {
        let mut namesakes = self.positions.get(&definition.name.name)?.iter().copied();
        namesakes.find(|&other| self.merged[other].0.environment == definition.environment)
    }

    fn replace(&mut self, position: usize, definition: Definition, diagnostics: &mut Diagnostics) {
        let Named { name, span } = &definition.name;
        let problem = Problem::new(*span, format!("`{name}` is defined again, and this definition counts"));
        diagnostics
            .warning(problem.help("use `:+` to add to a definition"))
            .note(self.merged[position].0.name.span, "it replaces this one");
        self.merged[position] = (definition, Vec::new());
    }

    /// Adds an addendum that came before its definition, or that stands in another environment.
    fn add_early(&mut self, addendum: Definition, diagnostics: &mut Diagnostics) {
        let Named { name, span } = &addendum.name;
        match self.position(&addendum).or_else(|| Some(self.positions.get(name)?[0])) {
            Some(position) => self.merged[position].1.push(addendum),
            None => {
                let known = self.merged.iter().map(|(definition, _)| &*definition.name.name);
                let message = format!("there is no `{name}` to add to");
                diagnostics.error(Problem { message, ..Problem::unknown(*span, "type", name, known) });
            }
        }
    }
}
