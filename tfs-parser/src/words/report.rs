//! Tells a grammar writer which words the lexical stage has removed, and why.

use rustc_hash::FxHashSet;
use tfs_runtime::internal::FeatureId;

use super::{Removal, Words};
use crate::block::BlockValue;
use crate::forest::{Forest, Source};
use crate::indexes::{EdgeId, Id, LexemeId, RuleId, Span};
use crate::lexical::{Lexeme, Lexemes};
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::quick_check::Vectors;
use crate::tables::Lexicalized;
use crate::tokens::Lattice;
use crate::workspace::Workspace;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct RemovedWord {
    pub start: u32,
    pub end: u32,
    /// The forms of its tokens.
    pub text: String,
    pub entry: String,
    /// The lexical rules that made it of the entry, in their order.
    pub rules: Vec<String>,
    /// The name of a filtering rule, or a few words about a token or a chart dependency.
    pub cause: String,
}

/// Runs the stage on a lattice. A clash with a token is told only of a native entry that no token of its span suits.
pub fn removed_words<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    lattice: &Lattice,
) -> Result<Vec<RemovedWord>, Error> {
    let grammar = workspace.engine.backend.clone();
    let (tables, signature) = (grammar.tables(), grammar.signature());
    if !tables.removes_words() {
        return Ok(Vec::new());
    }
    let switches = workspace.switches;
    workspace.switches.set(Optimization::TokenCheck, false);
    let lexemes = Lexemes::look_up(workspace.tables().vocabulary(), workspace, lattice);
    workspace.switches = switches;
    let lexemes = lexemes?;
    let mut forest = Forest::new(workspace.base);
    let mut vectors = Vectors::new(tables.quick_check.width(), tables.chunks());
    let mut words = Words::default();
    match words.build(workspace, &mut forest, &mut vectors, lattice, &lexemes) {
        Ok(()) | Err(Error::UnknownWords(_)) => {}
        Err(error) => return Err(error),
    }
    let describe = |lexeme: &Lexeme, rules, cause| {
        let Span { start, end } = lexeme.span();
        let entry = tables.lexicon.names.get(lexeme.entry.0).to_owned();
        RemovedWord { start: start.0, end: end.0, text: lexeme.text(lattice), entry, rules, cause }
    };
    let describe_edge = |edge, cause| {
        let (lexeme, rules) = first_tree(&forest, edge)?;
        Some(describe(&lexemes.all[lexeme.index()], rules.map(|rule| tables.rules[rule].name.clone()).collect(), cause))
    };
    let sources =
        forest.edges.ids().flat_map(|edge| forest.derivations(edge)).map(|derivation| forest.source(derivation));
    let place =
        |id: LexemeId| (lexemes.all[id.index()].entry, lexemes.all[id.index()].start, lexemes.all[id.index()].end);
    let built: FxHashSet<_> =
        sources.filter_map(|source| if let Source::Lexeme(id) = source { Some(place(id)) } else { None }).collect();
    let spell =
        |path: &[FeatureId]| Vec::from_iter(path.iter().map(|&feature| signature.features.get(feature))).join(".");
    let removed = words.removals.iter().filter_map(|&removal| match removal {
        Removal::Token(id) => {
            let lexeme =
                Some(&lexemes.all[id.index()]).filter(|lexeme| lexeme.stem.is_none() && !built.contains(&place(id)))?;
            Some(describe(lexeme, Vec::new(), "a clash with its token".to_owned()))
        }
        Removal::Dependency(edge, position) => {
            let path = &tables.lexicon.layout.dependencies[position].need;
            let needed = BlockValue::root(signature, forest.block(edge), forest.base).at(path)?.ty();
            let needed = workspace.engine.strings.type_name(signature, needed);
            describe_edge(edge, format!("the chart dependency {} {needed}", spell(path)))
        }
        Removal::Filter(edge, rule) => describe_edge(edge, tables.tokens.lexical_filtering.rules[rule].name.clone()),
    });
    let mut removed = Vec::from_iter(removed);
    removed.sort_unstable();
    removed.dedup();
    Ok(removed)
}

/// The lexeme and the rules of the tree by which a word was first made.
fn first_tree(forest: &Forest, mut word: EdgeId) -> Option<(LexemeId, impl Iterator<Item = RuleId>)> {
    let mut rules = Vec::new();
    loop {
        let derivation = forest.derivations(word).last()?;
        match forest.source(derivation) {
            Source::Lexeme(lexeme) => return Some((lexeme, rules.into_iter().rev())),
            source => rules.push(source.rule()?),
        }
        word = forest.daughters(derivation)[0];
    }
}
