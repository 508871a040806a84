//! Checks each lexical entry, and stores it as its description under its words.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{EntryId, Lexicon};
use tfs_runtime::internal::{Addr, Description, Problem, TypeId};

use super::generation::IndexBuilder;
use super::paths::{at_path, elements, text_at};
use super::words::{self, DemandCollector};
use crate::definitions::{Delphin, Instance, Named};
use crate::diagnostic::Diagnostics;
use crate::logic::Entry;
use crate::workbench::{Subject, Workbench};

#[derive(Default)]
struct Builder<'d> {
    lexicon: Lexicon,
    names: Vec<&'d str>,
    numbers: FxHashMap<String, u32>,
    /// Each word, and the entries that end in it.
    words: Vec<(String, Vec<u32>)>,
}

impl<'d> Builder<'d> {
    fn add(&mut self, name: &'d str, words: Vec<String>, description: &Description) -> EntryId {
        self.add_row(name, words, description.steps.iter().map(|step| step.encode()))
    }

    fn add_row(&mut self, name: &'d str, words: Vec<String>, row: impl Iterator<Item = u32>) -> EntryId {
        let entry = self.names.len() as u32;
        let number = |word| {
            *self.numbers.entry(word).or_insert_with_key(|word| {
                self.words.push((word.clone(), Vec::new()));
                self.words.len() as u32 - 1
            })
        };
        let mut words: Vec<u32> = words.into_iter().map(number).collect();
        if let Some(last) = words.pop() {
            self.words[last as usize].1.push(entry);
        }
        self.names.push(name);
        self.lexicon.leading.push(words);
        self.lexicon.descriptions.push(row);
        EntryId(entry)
    }

    fn finish(self) -> Lexicon {
        Lexicon {
            names: self.names.into_iter().collect(),
            words: self.words.iter().map(|(word, _)| word).collect(),
            entries: self.words.into_iter().map(|(_, entries)| entries).collect(),
            ..self.lexicon
        }
    }

    /// A DELPH-IN lexicon is large and lags behind its types, so a bad entry costs only itself.
    fn add_delphin(
        &mut self,
        bench: &mut Workbench<'d>,
        delphin: &'d Delphin,
        token_type: Option<TypeId>,
        index: &mut IndexBuilder,
        diagnostics: &mut Diagnostics,
    ) {
        let (definitions, signature) = (bench.definitions, bench.engine.signature());
        self.lexicon.layout = words::layout(signature, delphin, token_type.is_some());
        let mut demands = token_type.and_then(|ty| DemandCollector::new(&self.lexicon.layout, ty));
        let generics = delphin.instances.iter().filter(|(status, _)| status == "generic-lex-entry");
        // Only a token restricts a generic entry. Without token structures each word would be of every category.
        let generics = generics.filter(|(_, it)| token_type.is_some() || delphin.generation.is_generic(&it.name.name));
        let generics = generics.map(|(_, entry)| (entry, true));
        for (Instance { name, form }, is_generic) in
            definitions.entries.iter().map(|entry| (entry, false)).chain(generics)
        {
            let subject = Subject::new("the lexical entry", name, false);
            let Some((root, description)) = bench.build(*form, 1, &subject, diagnostics) else { continue };
            let Some(block) = bench.acyclic_block(root, &subject, diagnostics) else { continue };
            let words = if is_generic { Some(Vec::new()) } else { orthography(bench, root, &delphin.orth_path) };
            let Some(words) = words else {
                let help = format!("give it a list of strings at {}", delphin.orth_path.join("."));
                diagnostics.warning(has_no_word(name).help(help));
                continue;
            };
            if let Some(demands) = &mut demands {
                demands.add(bench.engine.signature(), &block, words.len() <= 1);
            }
            let entry = self.add(&name.name, words, &description);
            self.lexicon.types.extend([block[0].ty()]);
            self.lexicon.generics.extend((is_generic && token_type.is_some()).then_some(entry));
            index.add_entry(bench, entry, &name.name, root, is_generic);
        }
        self.lexicon.demands = demands.map(|demands| demands.table).unwrap_or_default();
    }

    /// In the grammar language an entry's name is its words.
    fn add_named(&mut self, bench: &mut Workbench, entries: &'d [Instance], diagnostics: &mut Diagnostics) {
        for Instance { name, form } in entries {
            let subject = Subject::new("the lexical entry", name, !bench.definitions.is_tolerant);
            let Some((_, description)) = bench.build(*form, 1, &subject, diagnostics) else { continue };
            let words: Vec<_> = name.name.split_whitespace().map(str::to_owned).collect();
            if words.is_empty() {
                diagnostics.error(has_no_word(name).help("use `empty` for a category without words"));
            } else {
                self.add(&name.name, words, &description);
            }
        }
    }
}

fn has_no_word(Named { name, span }: &Named) -> Problem {
    Problem::new(*span, format!("the entry `{name}` has no word"))
}

/// `token_type` is the type of token structures, in a grammar that has them. A DELPH-IN grammar has an `index`.
pub fn build(
    bench: &mut Workbench,
    token_type: Option<TypeId>,
    index: Option<&mut IndexBuilder>,
    diagnostics: &mut Diagnostics,
) -> Lexicon {
    let definitions = bench.definitions;
    let mut builder = Builder::default();
    match definitions.delphin.as_ref().zip(index) {
        Some((delphin, index)) => builder.add_delphin(bench, delphin, token_type, index, diagnostics),
        None => builder.add_named(bench, &definitions.entries, diagnostics),
    }
    for Instance { name, form } in &definitions.empties {
        let subject = Subject::new("the category", name, !definitions.is_tolerant);
        if let Some((_, description)) = bench.build(*form, 1, &subject, diagnostics) {
            let entry = builder.add(&name.name, Vec::new(), &description);
            builder.lexicon.empties.push(entry.0);
        }
    }
    builder.finish()
}

/// The lexicon of a grammar with goals or lexical rules, whose entries are finished structures.
pub fn solved(entries: &[Entry], empties: &[Entry]) -> Lexicon {
    let mut builder = Builder::default();
    for Entry { word, cells } in entries {
        builder.add_row(word, word.split_whitespace().map(str::to_owned).collect(), cells.iter().map(|cell| cell.0));
    }
    for Entry { word, cells } in empties {
        let entry = builder.add_row(word, Vec::new(), cells.iter().map(|cell| cell.0));
        builder.lexicon.empties.push(entry.0);
    }
    Lexicon { is_solved: true, ..builder.finish() }
}

fn orthography(bench: &mut Workbench, entry: Addr, path: &[String]) -> Option<Vec<String>> {
    let value = at_path(bench, entry, path)?;
    let parts = match at_path(bench, value, &["LIST"]) {
        _ if text_at(bench, value).is_some() => vec![value],
        Some(wrapped) => elements(bench, wrapped),
        None => elements(bench, value),
    };
    let texts: Option<Vec<_>> = parts.into_iter().map(|part| text_at(bench, part).map(Lexicon::fold)).collect();
    texts.filter(|texts| texts.iter().any(|text| !text.trim().is_empty()))
}
