//! The front end for the grammar language: `.tfs` files, ALE's `.pl` files and the body of `tfs_grammar!`.

mod declarations;
mod statements;
mod trale;

use std::path::Path;

use tfs_runtime::internal::{Form, Parser, Syntax};

use crate::Options;
use crate::definitions::{Definitions, Instance};
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};
use declarations::Declarations;
use statements::Reader;

/// Reads a grammar. `folder` is where it keeps a TRALE signature. Gives up if a broken statement may have declared
/// something, since every use of that would be reported too.
pub fn read(
    (text, base): &Text,
    folder: &Path,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Definitions> {
    let mut definitions = Definitions { complete: options.complete, ..Definitions::default() };
    let mut declarations = Declarations::default();
    let mut sound = true;
    if trale::is_signature(text, *base) {
        sound = trale::read(text, *base, &mut declarations, diagnostics);
    } else {
        let mut syntax = Syntax::default();
        let parser = Parser::new(text, *base, &mut syntax);
        let mut reader = Reader::new(parser, sources, &mut definitions, &mut declarations);
        sound &= reader.read_all(diagnostics);
        let named = reader.signature_file.take();
        if let [first, _, ..] = &definitions.roots[..] {
            // A sentence may satisfy any `start`, and is one reading however many it does.
            let form = syntax.combine(definitions.roots.iter().map(|root| root.form).collect(), Form::Or);
            definitions.roots = vec![Instance { name: first.name.clone(), form }];
        }
        definitions.syntax = syntax;
        let beside = declarations.is_empty() && folder.join("signature").is_file();
        if let Some((name, span)) = named.or_else(|| beside.then(|| ("signature".into(), Default::default()))) {
            let (text, base) = sources.load(&folder.join(&*name), span, diagnostics)?;
            sound &= trale::read(&text, base, &mut declarations, diagnostics);
        }
    }
    definitions.types = sound.then(|| declarations.finish(options.strict, diagnostics))?;
    Some(definitions)
}
