//! Writes a token's structure as ACE does in the leaves of a derivation.

use tfs_runtime::Grammar;
use tfs_runtime::internal::{Backend, Engine};

use super::lattice::Token;
use crate::block::BlockValue;
use crate::workspace::Workspace;

/// The notation spells out shared values, and a type's constraint may be endless. So beyond this many bytes or levels
/// a value is written as its type alone.
const MAX_BYTES: usize = 1 << 20;
const MAX_DEPTH: usize = 200;

/// Appends the structure of a token as the string `"token [ +FORM \"dog\" … ]"`, with its quotes. In a leaf it follows
/// the token's id: `("dog" 7 "token [ … ]")`. The token must have a structure.
pub fn write_token_structure<G: Grammar>(workspace: &Workspace<G>, token: &Token, output: &mut String) {
    let root = BlockValue::root(workspace.engine.signature(), &token.structure, workspace.base);
    let mut writer = Writer { engine: &workspace.engine, limit: output.len() + MAX_BYTES, output };
    writer.output.push('"');
    writer.value(root, 0);
    writer.output.push('"');
}

struct Writer<'a, B> {
    engine: &'a Engine<B>,
    output: &'a mut String,
    limit: usize,
}

impl<B: Backend> Writer<'_, B> {
    fn value(&mut self, value: BlockValue, depth: usize) {
        let signature = self.engine.signature();
        if let Some(text) = self.engine.strings.text(signature, value.ty()) {
            return self.string(text);
        }
        self.output.push_str(signature.types.get(value.ty()));
        let features = value.features();
        if features.len() == 0 || depth == MAX_DEPTH || self.output.len() > self.limit {
            return;
        }
        self.output.push_str(" [ ");
        for (feature, value) in features {
            self.output.push_str(signature.features.get(feature));
            self.output.push(' ');
            self.value(value, depth + 1);
            self.output.push(' ');
        }
        self.output.push(']');
    }

    /// A string stands in a string here, so it is escaped twice.
    fn string(&mut self, text: &str) {
        self.output.push_str("\\\"");
        for c in text.chars() {
            if matches!(c, '"' | '\\') {
                self.output.push_str(r"\\\");
            }
            self.output.push(c);
        }
        self.output.push_str("\\\"");
    }
}
