//! Tests one item against a pattern without unifying, and reads what the pattern's expressions capture.

use tfs_runtime::Grammar;
use tfs_runtime::internal::{Addr, Cell, Signature};

use super::rules::{ItemPattern, LatticeRules, TextPattern, TextTemplate, TypeCheck};
use crate::block::{BlockValue, follow};
use crate::limits::Error;
use crate::optimizations::Optimization;
use crate::workspace::Workspace;

/// As in ACE, no expression matches a string of this many bytes.
const TOO_LONG: usize = 254;

impl ItemPattern {
    /// Whether the expressions match the structure, and its types may unify.
    #[inline]
    pub(super) fn admits<G: Grammar>(
        &self,
        rules: &LatticeRules,
        workspace: &Workspace<G>,
        structure: &[Cell],
    ) -> Result<bool, Error> {
        let checks = workspace.switches.is_on(Optimization::TokenCheck);
        let signature = workspace.engine.signature();
        if checks && !self.type_checks.iter().all(|check| check.holds(signature, structure, workspace.base)) {
            return Ok(false);
        }
        for pattern in &self.texts {
            let regex = &rules.regexes[pattern.regex];
            match pattern.text_in(workspace, structure) {
                Some(text) if (!checks || regex.may_start(text)) && regex.is_match(text)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }
}

impl TypeCheck {
    /// A node of another type may hold another feature in a slot. But then no type has both features, and the
    /// unification fails whatever this says.
    #[inline]
    fn holds(&self, signature: &Signature, block: &[Cell], base: Addr) -> bool {
        let mut position = 0;
        let mut cell = block[0];
        for &slot in &self.slots {
            if slot > cell.width() {
                return true;
            }
            (position, cell) = follow(block, base, position + slot);
        }
        cell.ty() == self.ty || signature.join(cell.ty(), self.ty).is_some()
    }
}

impl TextPattern {
    #[inline]
    fn text_in<'w, G: Grammar>(&self, workspace: &'w Workspace<G>, structure: &[Cell]) -> Option<&'w str> {
        let signature = workspace.engine.signature();
        let value = BlockValue::root(signature, structure, workspace.base).at(&self.path)?;
        workspace.engine.strings.text(signature, value.ty()).filter(|text| text.len() < TOO_LONG)
    }
}

impl TextTemplate {
    /// The string for a match. `matched` gives the structure of each input and context.
    pub(super) fn expand<'s, G: Grammar>(
        &self,
        rules: &LatticeRules,
        workspace: &Workspace<G>,
        matched: impl Fn(u32) -> &'s [Cell],
    ) -> Result<String, Error> {
        let mut result = String::new();
        for (before, capture) in &self.parts {
            result.push_str(before);
            let text = capture.text.text_in(workspace, matched(capture.matched)).unwrap_or_default();
            let groups = rules.regexes[capture.text.regex].groups_in(text)?;
            let group = groups.and_then(|groups| groups[capture.group as usize].clone());
            let captured = group.map_or("", |bytes| &text[bytes]);
            if capture.is_lowered {
                result.extend(captured.chars().map(|c| c.to_lowercase().next().unwrap_or(c)));
            } else if capture.is_raised {
                result.extend(captured.chars().map(raised));
            } else {
                result.push_str(captured);
            }
        }
        result.push_str(&self.ending);
        Ok(result)
    }
}

/// As in the C library, a letter whose capital is several letters stays as it is.
fn raised(c: char) -> char {
    let mut capital = c.to_uppercase();
    if capital.len() == 1 { capital.next().unwrap_or(c) } else { c }
}
