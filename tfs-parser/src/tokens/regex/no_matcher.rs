//! What stands for the matcher without the feature `repp`: no expression compiles.

use super::{ByteSet, Groups};

const MISSING: &str =
    "regular expressions need the feature `regex` of tfs-grammar or tfs-macros, and `repp` of tfs-parser";

#[derive(Clone, Debug)]
pub enum Matcher {}

impl Matcher {
    pub fn new(_: &str) -> Result<Matcher, String> {
        Err(MISSING.to_owned())
    }

    pub fn groups(&self) -> u32 {
        match *self {}
    }

    pub fn is_match(&self, _: &str) -> Result<bool, String> {
        match *self {}
    }

    pub fn matches(&self, _: &str) -> std::iter::Empty<Result<Groups, String>> {
        match *self {}
    }
}

pub fn first_and_required_bytes(_: &str) -> Result<(Option<ByteSet>, ByteSet), String> {
    Err(MISSING.to_owned())
}
