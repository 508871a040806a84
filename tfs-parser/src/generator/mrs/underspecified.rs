//! Drops the entries that are too general to say their relations.
//!
//! An entry that leaves its predicate or its constant open is consistent with nearly any relation. But its sentences
//! pass the subsumption test only if something else fills in the string, and so only if something else has that string.

use tfs_runtime::internal::{Backend, Engine, TypeId};

use super::lookup::Constructions;
use super::meaning::{Coverage, Meaning};
use crate::forest::Source;
use crate::indexes::Id;
use crate::limits::Error;
use crate::semantics::{Relation, normalize_predicate};
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

pub fn drop_words<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    meaning: &Meaning,
    constructions: &mut Constructions,
) -> Result<(), Error> {
    let mut mentions = Vec::new();
    for word in &constructions.words {
        mentions.push((word.coverage, strings_of_word(workspace, constructions, word.source)?));
    }
    let needs = Vec::from_iter(meaning.relations().iter().map(|it| needed_strings(&workspace.engine, meaning, it)));
    let can_say_all = |(coverage, own): &(Coverage, Vec<String>)| {
        let sisters = || mentions.iter().filter(|(other, _)| other & coverage == 0).flat_map(|(_, strings)| strings);
        let covered = needs.iter().enumerate().filter(|(position, _)| coverage >> position & 1 == 1);
        covered.flat_map(|(_, strings)| strings).all(|needed| own.iter().chain(sisters()).any(|it| it == needed))
    };
    let mut verdicts = mentions.iter().map(can_say_all);
    constructions.words.retain(|_| verdicts.next() == Some(true));
    Ok(())
}

/// The strings of a relation that can come only from an entry.
fn needed_strings<B: Backend>(engine: &Engine<B>, meaning: &Meaning, relation: &Relation) -> Vec<String> {
    let values = &meaning.mrs.values;
    let tables = meaning.tables;
    let arguments = relation.roles.iter().map(|&(_, value)| value).chain([relation.predicate]);
    let strings = arguments.filter_map(|value| normalized(engine, values[value].ty));
    let is_abstract = |name: &str| tables.interface.as_ref().is_some_and(|it| it.predicates.has_children(name));
    strings.filter(|name| !is_abstract(name) && tables.strings_of_types_and_rules.find(name).is_none()).collect()
}

/// Those that a word has without the meaning.
fn strings_of_word<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    constructions: &Constructions,
    source: Source,
) -> Result<Vec<String>, Error> {
    let Source::Lexeme(lexeme) = source else { return Ok(Vec::new()) };
    let grammar = workspace.engine.backend.clone();
    let engine = &mut workspace.engine;
    let mark = engine.heap.mark();
    constructions.lexemes.all[constructions.plain[&lexeme].index()].build(engine, &grammar.tables().lexicon);
    let leaves = engine.heap.cells()[mark.top as usize..].iter().filter(|cell| cell.is_lazy());
    let strings = leaves.filter_map(|cell| normalized(engine, cell.ty())).collect();
    workspace.undo(mark).map(|()| strings)
}

fn normalized<B: Backend>(engine: &Engine<B>, ty: TypeId) -> Option<String> {
    engine.strings.text(engine.signature(), ty).map(normalize_predicate)
}
