//! Splits a sentence at white space, or as a DELPH-IN grammar's REPP rules say.

use tfs_runtime::internal::composed;

use super::regex::Regex;
use crate::image::record;
use crate::limits::{Budget, Error, MAX_SENTENCE_BYTES};

record! {
    /// One line of a REPP: a substitution, or the call of a group.
    pub struct Rewrite {
        pub pattern: Regex,
        /// Text, in which `\1` stands for the first group of the match.
        pub replacement: String,
        /// If this is a call: the group, and whether it repeats until nothing changes.
        pub call: Option<(u32, bool)>,
    }
}

record! {
    pub struct Repp {
        /// Without one, tokens end at white space and nothing is rewritten.
        pub separator: Option<Regex>,
        /// The first is the main one. No group calls itself.
        pub groups: Vec<Vec<Rewrite>>,
    }
}

impl Repp {
    pub fn tokenize(&self, text: &str, budget: &Budget) -> Result<Vec<String>, Error> {
        check_length(text)?;
        let text = composed(text.trim_start_matches('\u{feff}'));
        let Some(separator) = &self.separator else {
            return Ok(text.split_whitespace().map(str::to_owned).collect());
        };
        let mut text = text.replace(|c: char| c.is_whitespace() && c != '\t', " ");
        self.rewrite(0, &mut text, budget)?;
        let mut tokens = Vec::new();
        let last = separator.for_each_match(&text, |before, _| tokens.push(before.to_owned()))?;
        tokens.push(last.to_owned());
        tokens.retain(|token| !token.is_empty());
        Ok(tokens)
    }

    fn rewrite(&self, group: u32, text: &mut String, budget: &Budget) -> Result<(), Error> {
        /// Passes of a repeating group over one sentence.
        const MAX_PASSES: usize = 1000;
        for rewrite in &self.groups[group as usize] {
            budget.check_time()?;
            match rewrite.call {
                None => *text = rewrite.apply(text)?,
                Some((group, false)) => self.rewrite(group, text, budget)?,
                Some((group, true)) => {
                    for pass in 0.. {
                        let before = text.clone();
                        self.rewrite(group, text, budget)?;
                        if *text == before {
                            break;
                        }
                        if pass == MAX_PASSES {
                            return Err(Error::limit(MAX_PASSES, "passes of a repeating REPP group"));
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

fn check_length(text: &str) -> Result<(), Error> {
    if text.len() > MAX_SENTENCE_BYTES { Err(Error::limit(MAX_SENTENCE_BYTES, "bytes in a sentence")) } else { Ok(()) }
}

impl Rewrite {
    fn apply(&self, text: &str) -> Result<String, Error> {
        let mut result = String::new();
        let last = self.pattern.for_each_match(text, |before, groups| {
            result.push_str(before);
            let mut chars = self.replacement.chars().peekable();
            while let Some(c) = chars.next().filter(|_| result.len() <= MAX_SENTENCE_BYTES) {
                match chars.next_if(|&next| c == '\\' && (next.is_ascii_digit() || next == '\\')) {
                    Some('\\') | None => result.push(c),
                    Some(digit) => result.push_str(groups.get(digit as usize - '0' as usize).unwrap_or(&"")),
                }
            }
        })?;
        result.push_str(last);
        check_length(&result).map(|()| result)
    }
}
