//! Reads the hierarchies of a semantic interface (SEM-I): `name < parent & parent : details.` under a few headings.

use std::path::Path;

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Hierarchy, SemanticInterface};
use tfs_runtime::internal::{Problem, Span};

use super::config::{Config, load_if_present};
use super::files::{MAX_INCLUDE_DEPTH, lines};
use crate::definitions::TypeDefinition;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;

/// Each name that has parents, with those of its last line that gives any. A name may be under several headings.
type Parents = Vec<((String, String), Vec<String>)>;

pub struct Interface(Parents);

impl Interface {
    pub fn read(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Interface {
        let mut reader = Reader { sources, diagnostics, heading: String::new(), parents: Vec::new(), files: 0 };
        for (path, span) in config.files("semantic-interface-2016") {
            reader.file(&path, span);
        }
        Interface(reader.parents)
    }

    pub fn hierarchies(&self) -> SemanticInterface {
        let [sorts, values, predicates] = ["variables", "properties", "predicates"].map(|wanted| {
            let lines = self.0.iter().filter(|((heading, _), _)| heading == wanted);
            let latest = FxHashMap::from_iter(lines.map(|((_, name), parents)| (name, parents)));
            let links = latest.into_iter().flat_map(|(name, parents)| parents.iter().map(move |it| (&**name, &**it)));
            Hierarchy::new(&Vec::from_iter(links))
        });
        SemanticInterface { sorts, values, predicates }
    }

    /// The variables, properties and predicates that stand in some hierarchy, below a nameless top.
    pub fn types(&self) -> Vec<TypeDefinition> {
        let mut types = vec![TypeDefinition::new("".into(), Span::default())];
        let mut positions = FxHashMap::default();
        let mut position = |types: &mut Vec<TypeDefinition>, heading: &str, name: &str| {
            *positions.entry((heading.to_owned(), name.to_owned())).or_insert_with(|| {
                types.push(TypeDefinition {
                    parents: vec![(0, Span::default())],
                    ..TypeDefinition::new(name.into(), Span::default())
                });
                types.len() - 1
            })
        };
        for ((heading, name), parents) in &self.0 {
            let parents =
                parents.iter().map(|parent| (position(&mut types, heading, parent), Span::default())).collect();
            let own = position(&mut types, heading, name);
            types[own].parents = parents;
        }
        types
    }
}

struct Reader<'a> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    heading: String,
    parents: Parents,
    files: usize,
}

impl Reader<'_> {
    fn file(&mut self, path: &Path, named_at: Span) {
        self.files += 1;
        if self.files > MAX_INCLUDE_DEPTH {
            let message = format!("this is past the limit of {MAX_INCLUDE_DEPTH} files in a semantic interface");
            self.diagnostics.error(Problem::new(named_at, message));
            return;
        }
        let Some((text, base)) = load_if_present(path, named_at, self.sources, self.diagnostics) else { return };
        for (line, span) in lines(&text, base) {
            let line = line.split(';').next().unwrap_or_default().trim();
            let (head, details) = line.split_once(':').unwrap_or((line.trim_end_matches('.'), "."));
            if head == "include" {
                self.file(&path.with_file_name(details.trim()), span);
            } else if details.is_empty() {
                head.clone_into(&mut self.heading);
            } else if let Some((name, parents)) = head.split_once('<') {
                let parents = parents.split('&').map(|parent| parent.trim().to_lowercase()).collect();
                self.parents.push(((self.heading.clone(), name.trim().to_lowercase()), parents));
            }
        }
    }
}
