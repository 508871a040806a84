//! A token's feature structure: where the grammar wants its form, its characters and its tags.

use tfs_runtime::Grammar;
use tfs_runtime::internal::{Addr, Cell, Engine, FeatureId, TypeId, Whole};

use super::lattice::Token;
use crate::block::BlockValue;
use crate::image::record;
use crate::limits::Error;
use crate::workspace::Workspace;

record! {
    /// What lists are made of.
    pub struct ListFeatures {
        pub first: FeatureId,
        pub rest: FeatureId,
        pub null: TypeId,
        /// `LIST` and `LAST`, if the grammar has difference lists.
        pub ends: Option<[FeatureId; 2]>,
    }
}

record! {
    /// The type of tokens, and the paths of those of their parts that the grammar wants.
    pub struct TokenLayout {
        pub ty: TypeId,
        pub form: Vec<FeatureId>,
        pub from: Option<Vec<FeatureId>>,
        pub to: Option<Vec<FeatureId>>,
        pub id: Option<Vec<FeatureId>>,
        pub tags: Option<Vec<FeatureId>>,
        pub probabilities: Option<Vec<FeatureId>>,
        /// Without them, tokens have no id, tags or probabilities.
        pub lists: Option<ListFeatures>,
    }
}

impl TokenLayout {
    /// The structure of a token, as a block.
    pub fn build<G: Grammar>(&self, workspace: &mut Workspace<G>, token: &Token) -> Result<Vec<Cell>, Error> {
        let engine = &mut workspace.engine;
        let mark = engine.heap.mark();
        let root = engine.heap.push(Cell::lazy(self.ty));
        let mut block = Vec::new();
        let fits = self.fill(engine, root, token).is_some()
            && engine.copier.copy(&engine.heap, root, &Whole, workspace.base, &mut block);
        workspace.undo(mark)?;
        if fits {
            return Ok(block);
        }
        let ty = workspace.engine.signature().types.get(self.ty);
        Err(Error::Invalid(format!(
            "the token `{}` does not fit the type `{ty}`; check the `token-…-path` settings",
            token.form
        )))
    }

    fn fill<G: Grammar>(&self, engine: &mut Engine<G>, root: Addr, token: &Token) -> Option<()> {
        let form = enter(engine, root, &self.form)?;
        put_text(engine, form, &token.form)?;
        for (path, position) in [(&self.from, token.characters.start), (&self.to, token.characters.end)] {
            let Some(path) = path else { continue };
            let value = enter(engine, root, path)?;
            put_text(engine, value, &if token.lacks_characters { "-1".to_owned() } else { position.to_string() })?;
        }
        let Some(lists) = &self.lists else { return Some(()) };
        if let (Some(path), Some([list, last])) = (&self.id, lists.ends) {
            let id = enter(engine, root, path)?;
            let list = engine.enter(id, list)?;
            let rest = lists.put(engine, list, [token.id.to_string().as_str()])?;
            let last = engine.enter(id, last)?;
            engine.unify(last, rest)?;
        }
        if let Some(path) = &self.tags {
            let list = enter(engine, root, path)?;
            let rest = lists.put(engine, list, token.tags.iter().map(|tag| tag.name.as_str()))?;
            engine.constrain(rest, lists.null)?;
        }
        if let Some(path) = &self.probabilities {
            let list = enter(engine, root, path)?;
            let rest = lists.put(engine, list, token.tags.iter().map(|tag| tag.probability.as_str()))?;
            engine.constrain(rest, lists.null)?;
        }
        Some(())
    }

    /// The token with the form and the characters that a structure has, if it has a form.
    pub fn read<G: Grammar>(&self, workspace: &Workspace<G>, structure: Vec<Cell>) -> Option<Token> {
        let signature = workspace.engine.signature();
        let root = BlockValue::root(signature, &structure, workspace.base);
        let text = |path: &[FeatureId]| workspace.engine.strings.text(signature, root.at(path)?.ty());
        let position = |path: &Option<Vec<FeatureId>>| text(path.as_ref()?)?.parse().ok();
        let characters = position(&self.from).zip(position(&self.to));
        Some(Token {
            form: text(&self.form)?.to_owned(),
            characters: characters.map_or(0..0, |(from, to)| from..to),
            lacks_characters: characters.is_none(),
            structure,
            ..Token::default()
        })
    }
}

impl ListFeatures {
    /// Makes some strings the first elements of a list, and returns its rest.
    fn put<'t, G: Grammar>(
        &self,
        engine: &mut Engine<G>,
        mut list: Addr,
        texts: impl IntoIterator<Item = &'t str>,
    ) -> Option<Addr> {
        for text in texts {
            let first = engine.enter(list, self.first)?;
            put_text(engine, first, text)?;
            list = engine.enter(list, self.rest)?;
        }
        Some(list)
    }
}

pub(super) fn enter<G: Grammar>(engine: &mut Engine<G>, root: Addr, path: &[FeatureId]) -> Option<Addr> {
    path.iter().try_fold(root, |node, &feature| engine.enter(node, feature))
}

fn put_text<G: Grammar>(engine: &mut Engine<G>, value: Addr, text: &str) -> Option<()> {
    let string = engine.strings.intern(engine.backend.signature(), text);
    engine.constrain(value, string)
}
