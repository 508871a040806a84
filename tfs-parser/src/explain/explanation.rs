//! What `--why` has found, and its text.

use std::fmt;

use tfs_runtime::Clash;

/// Why a sentence has no reading. It displays as a few lines for a grammar writer.
#[derive(Clone, PartialEq, Eq, Default, Debug)]
pub struct Explanation {
    /// Each with its near spellings.
    pub(super) unknown: Vec<(String, Vec<String>)>,
    /// The tokens whose words have all been removed.
    pub(super) gaps: Vec<String>,
    /// Whether there are trees, but the idiom rules license none.
    pub(super) lacks_idiom: bool,
    /// The text of each longest constituent, and what it may be.
    pub(super) constituents: Vec<(String, Vec<String>)>,
    pub(super) misses: Vec<Miss>,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub(super) struct Miss {
    /// As in "rule `name`".
    pub subject: String,
    pub daughters: Vec<String>,
    pub clash: Clash,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (word, near) in &self.unknown {
            let hint =
                if near.is_empty() { String::new() } else { format!("; did you mean `{}`?", near.join("` or `")) };
            writeln!(f, "unknown word `{word}`{hint}")?;
        }
        for token in &self.gaps {
            writeln!(f, "no complete word is left for `{token}`; `tokens --why` lists those that were removed")?;
        }
        if self.lacks_idiom {
            writeln!(f, "each tree has an idiomatic predicate that no idiom rule licenses")?;
        }
        if !self.constituents.is_empty() {
            writeln!(f, "longest constituents:")?;
        }
        for (text, names) in &self.constituents {
            writeln!(
                f,
                "  [{text}] {}",
                if names.is_empty() { "no complete word".to_owned() } else { names.join(", ") }
            )?;
        }
        if !self.misses.is_empty() {
            writeln!(f, "near misses:")?;
        } else if self.constituents.len() > 1 {
            writeln!(f, "no rule takes two of these neighbours as its daughters")?;
        }
        for Miss { subject, daughters, clash } in &self.misses {
            let mut place = clash.clone();
            let daughter =
                place.root.take().filter(|_| daughters.len() > 1).map(|root| format!(" of [{}]", daughters[root]));
            writeln!(f, "  {subject} on [{}]: {place}{}", daughters.join("] ["), daughter.unwrap_or_default())?;
        }
        Ok(())
    }
}
