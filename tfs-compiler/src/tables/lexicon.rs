//! Checks each lexical entry, and stores it as its description under its words.

use rustc_hash::FxHashMap;
use tfs_parser::internal::Lexicon;
use tfs_runtime::internal::{Addr, Description, Problem};

use super::delphin::{at_path, elements, text_at};
use crate::definitions::Instance;
use crate::diagnostic::Diagnostics;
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
    fn add(&mut self, name: &'d str, words: Vec<String>, description: &Description) {
        let entry = self.names.len() as u32;
        let number = |word| {
            *self.numbers.entry(word).or_insert_with_key(|word| {
                self.words.push((word.clone(), Vec::new()));
                self.words.len() as u32 - 1
            })
        };
        let mut words: Vec<u32> = words.into_iter().map(number).collect();
        match words.pop() {
            Some(last) => self.words[last as usize].1.push(entry),
            None => self.lexicon.empties.push(entry),
        }
        self.names.push(name);
        self.lexicon.leading.push(words);
        self.lexicon.descriptions.push(description.steps.iter().map(|step| step.encode()));
    }
}

pub fn build(bench: &mut Workbench, diagnostics: &mut Diagnostics) -> Lexicon {
    let definitions = bench.definitions;
    let mut builder = Builder::default();
    for Instance { name, form } in &definitions.entries {
        // A DELPH-IN lexicon is large and lags behind its types, so a bad entry costs only itself.
        let required = definitions.delphin.is_none();
        let subject = Subject::new("the lexical entry", name, required);
        let Some((root, description)) = bench.build(*form, 1, &subject, diagnostics) else { continue };
        let words = match &definitions.delphin {
            None => name.name.split_whitespace().map(str::to_owned).collect(),
            Some(_) if bench.acyclic_block(root, &subject, diagnostics).is_none() => continue,
            Some(delphin) => orthography(bench, root, &delphin.orth_path).unwrap_or_default(),
        };
        if words.is_empty() {
            let help = match &definitions.delphin {
                None => "use `empty` for a category without words".to_owned(),
                Some(delphin) => format!("give it a list of strings at {}", delphin.orth_path.join(".")),
            };
            diagnostics
                .report(required, Problem::new(name.span, format!("the entry `{}` has no word", name.name)).help(help));
            continue;
        }
        builder.add(&name.name, words, &description);
    }
    for Instance { name, form } in &definitions.empties {
        let subject = Subject::new("the category", name, true);
        if let Some((_, description)) = bench.build(*form, 1, &subject, diagnostics) {
            builder.add(&name.name, Vec::new(), &description);
        }
    }
    Lexicon {
        names: builder.names.into_iter().collect(),
        words: builder.words.iter().map(|(word, _)| word).collect(),
        entries: builder.words.into_iter().map(|(_, entries)| entries).collect(),
        ..builder.lexicon
    }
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
