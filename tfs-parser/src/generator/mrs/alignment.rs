//! Finds the ways in which the relations of an entry or a rule may be those of the meaning.

use tfs_runtime::internal::{Addr, Signature, Step, Strings, TypeId};

use super::meaning::{Coverage, Meaning, at_path};
use super::tables::SemanticIndex;
use crate::limits::Error;
use crate::semantics::{CONSTANT_ROLE, MrsReader, Relation, TOP_PREDICATE, normalize_predicate};
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

/// A relation of the meaning, as the index knows it.
pub struct Wanted {
    pub constant: Option<String>,
    /// The key of its very predicate.
    pub own_key: Option<u32>,
    /// That key, and those of the predicates that are more general or more specific.
    pub keys: Vec<u32>,
    ty: TypeId,
    steps: Vec<Step>,
}

impl Wanted {
    pub fn new(meaning: &Meaning, relation: &Relation, signature: &Signature, strings: &Strings) -> Wanted {
        let values = &meaning.mrs.values;
        let SemanticIndex { keys, types, .. } = &meaning.tables.index;
        let ty = values[relation.predicate].ty;
        let predicate = normalize_predicate(&meaning.semantics.notation.predicate(signature, strings, ty));
        let own_key = keys.find(&predicate);
        let mut related = Vec::from_iter(own_key);
        match &meaning.tables.interface {
            Some(interface) => {
                let relatives = interface.predicates.relatives(&predicate).chain([TOP_PREDICATE]);
                related.extend(relatives.filter_map(|name| keys.find(name)));
            }
            None => related.extend(types.iter().filter(|it| signature.join(it.1, ty).is_some()).map(|&(key, _)| key)),
        }
        related.sort_unstable();
        related.dedup();
        let constant = signature.features.find(CONSTANT_ROLE).and_then(|role| relation.role(role));
        let constant = constant.and_then(|constant| strings.text(signature, values[constant].ty)).map(str::to_owned);
        let mut steps = Vec::new();
        meaning.describe_relation(relation, &mut steps);
        Wanted { constant, own_key, keys: related, ty, steps }
    }
}

/// Which relation of the meaning each relation of a sign is.
pub struct Alignment<'a> {
    pub coverage: Coverage,
    /// For each of the sign's relations, the description that it has been given.
    pub descriptions: &'a [Vec<Step>],
}

/// Gets each alignment while it is unified into the sign, and the position of each relation that clashes.
pub trait Visitor<G> {
    fn aligned(&mut self, workspace: &mut Workspace<G>, alignment: Alignment) -> Result<(), Error>;
    fn clashed(&mut self, workspace: &Workspace<G>, position: usize);
}

pub struct Aligner<'a> {
    pub meaning: &'a Meaning<'a>,
    pub wanted: &'a [Wanted],
    /// The keys of the predicates of the sign's relations.
    pub keys: &'a [u32],
    /// The one relation that the sign's first may be, if it is known.
    pub first: Option<usize>,
}

impl Aligner<'_> {
    /// Whether the meaning has enough suitable predicates, which can be told without building the sign.
    pub fn is_possible(&self) -> bool {
        let candidates = |index| self.candidates(index).fold(0, |all: Coverage, position| all | 1 << position);
        let all = (0..self.keys.len())
            .try_fold(0, |all, index| Some(candidates(index)).filter(|&it| it != 0).map(|it| all | it));
        all.is_some_and(|all| all.count_ones() as usize >= self.keys.len())
    }

    /// Visits the alignments of the list of relations that is at `list`.
    pub fn align<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        list: Addr,
        visitor: &mut impl Visitor<G>,
    ) -> Result<(), Error> {
        let semantics = self.meaning.semantics;
        let nodes = MrsReader::new(&semantics.layout, &semantics.vpm, &mut workspace.engine).elements(list, &[]);
        if nodes.len() < self.keys.len() {
            return Ok(());
        }
        self.extend(workspace, &nodes, 0, &mut Vec::new(), visitor)
    }

    fn extend<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        nodes: &[Addr],
        coverage: Coverage,
        descriptions: &mut Vec<Vec<Step>>,
        visitor: &mut impl Visitor<G>,
    ) -> Result<(), Error> {
        let index = descriptions.len();
        if index == self.keys.len() {
            return visitor.aligned(workspace, Alignment { coverage, descriptions });
        }
        for position in self.candidates(index).filter(|position| coverage >> position & 1 == 0) {
            let mark = workspace.engine.heap.mark();
            descriptions.push(self.description(index, &self.wanted[position]));
            match workspace.engine.describe(nodes[index], descriptions[index].iter().copied()) {
                Some(()) => self.extend(workspace, nodes, coverage | 1 << position, descriptions, visitor)?,
                None => visitor.clashed(workspace, position),
            }
            descriptions.pop();
            workspace.undo(mark)?;
        }
        Ok(())
    }

    fn candidates(&self, index: usize) -> impl Iterator<Item = usize> {
        (0..self.wanted.len()).filter(move |&position| {
            (index > 0 || self.first.is_none_or(|first| first == position))
                && self.wanted[position].keys.binary_search(&self.keys[index]).is_ok()
        })
    }

    /// The predicates of a SEM-I need not be the grammar's, so with one they are not unified.
    fn description(&self, index: usize, wanted: &Wanted) -> Vec<Step> {
        let mut steps = wanted.steps.clone();
        if self.meaning.tables.interface.is_none() && wanted.own_key != Some(self.keys[index]) {
            let path = self.meaning.semantics.layout.predicate;
            at_path(path.as_slice(), &mut steps, |steps| steps.push(Step::Type(wanted.ty)));
        }
        steps
    }
}
