//! The parser's tables for a grammar with goals, whose rules are clauses and whose entries have been solved.

use std::collections::BTreeMap;

use tfs_parser::internal::{Lexicon, ParserTables, Properties, Root, Rule};

use crate::definitions::Statement;
use crate::logic::{Entry, GrammarWithGoals};

pub fn with_goals(GrammarWithGoals { rules, roots, entries, empties }: GrammarWithGoals) -> ParserTables {
    let rule = |(Statement { name, lists, .. }, code): (&Statement, _)| Rule {
        name: name.name.to_string(),
        lists: lists.clone(),
        code,
        ..Rule::default()
    };
    ParserTables {
        rules: rules.into_iter().map(rule).collect(),
        roots: roots.into_iter().map(|(name, code)| Root { name, code }).collect(),
        lexicon: solved_lexicon(&entries, &empties),
        properties: Properties { runs_goals: true, ..Properties::default() },
        ..ParserTables::default()
    }
}

fn solved_lexicon(entries: &[Entry], empties: &[Entry]) -> Lexicon {
    // Each word, and the entries that end in it.
    let mut endings: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
    for (number, entry) in (0..).zip(entries) {
        for (back, word) in entry.word.split_whitespace().rev().enumerate() {
            endings.entry(word).or_default().extend((back == 0).then_some(number));
        }
    }
    let mut lexicon = Lexicon { words: endings.keys().collect(), is_solved: true, ..Lexicon::default() };
    lexicon.entries = endings.into_values().collect();
    lexicon.empties = (entries.len() as u32..).take(empties.len()).collect();
    lexicon.names = entries.iter().chain(empties).map(|entry| &entry.word).collect();
    for Entry { word, cells } in entries.iter().chain(empties) {
        let leading = word.trim_end().rsplit_once(char::is_whitespace).map_or("", |(leading, _)| leading);
        lexicon.leading.push(leading.split_whitespace().filter_map(|word| lexicon.words.find(word)));
        lexicon.descriptions.push(cells.iter().map(|cell| cell.0));
    }
    lexicon
}
