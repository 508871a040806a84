//! The root conditions, of which an edge that spans the input must satisfy one to be a sentence.

use tfs_runtime::Machine;
use tfs_runtime::internal::{Addr, Cell, Signature, Step, Strings, Words, nearest};

use super::edges::Forest;
use super::exact::ExactEdges;
use super::searched_roots::{SearchedRoot, unify_given};
use crate::indexes::{EdgeId, IndexVec, RootId};
use crate::lenient::describe_leniently;
use crate::limits::Error;
use crate::quick_check::Vectors;
use crate::semantics::Semantics;
use crate::tables::{Instance, Lexicalized, ParserTables, Root};
use crate::workspace::Workspace;

/// An edge that spans the input, and the first root that it satisfies, if there are roots.
#[derive(Clone, Copy, Debug)]
pub struct Top {
    pub edge: EdgeId,
    pub root: Option<RootId>,
}

#[derive(Debug)]
enum Condition {
    /// One of the grammar's own roots, which have code and a place in the quick check.
    Compiled(RootId),
    /// A structure, and those of its strings that the grammar lacks.
    Given(Vec<Cell>, Strings),
    /// One of the grammar's other instances, by its position.
    Instance(usize),
    Searched(SearchedRoot),
}

impl Condition {
    fn of(tables: &ParserTables, root: RootId) -> Condition {
        if tables.properties.runs_goals {
            return Condition::Searched(SearchedRoot::Compiled(root));
        }
        Condition::Compiled(root)
    }
}

#[derive(Debug)]
pub struct Roots {
    all: IndexVec<RootId, (String, Condition)>,
    checks_idioms: bool,
}

impl Roots {
    fn new(all: IndexVec<RootId, (String, Condition)>) -> Roots {
        Roots { all, checks_idioms: true }
    }

    /// For generation, where the meaning has settled which idioms there are.
    pub fn without_idiom_check(self) -> Roots {
        Roots { checks_idioms: false, ..self }
    }

    pub fn of_grammar(tables: &ParserTables) -> Roots {
        Roots::new(tables.roots.enumerate().map(|(id, root)| (root.name.clone(), Condition::of(tables, id))).collect())
    }

    /// Reads the names of instances, or else a description.
    pub fn read<G: Lexicalized>(grammar: &G, text: &str) -> Result<Roots, Error> {
        let tables = grammar.tables();
        let named = |name: &str| {
            let name = name.to_lowercase();
            let compiled = tables.roots.ids().find(|&root| tables.roots[root].name == name);
            let compiled = compiled.map(|root| Condition::of(tables, root));
            let given = tables.instances.iter().position(|instance| instance.name == name).map(Condition::Instance);
            Some((name, compiled.or(given)?))
        };
        let names = || text.split(|c: char| c.is_whitespace() || c == ',').filter(|name| !name.is_empty());
        if let Some(roots) = names().map(named).collect::<Option<IndexVec<_, _>>>().filter(|roots| !roots.is_empty()) {
            return Ok(Roots::new(roots));
        }
        if tables.properties.runs_goals {
            let root = Condition::Searched(SearchedRoot::read(grammar, text)?);
            return Ok(Roots::new([(text.to_owned(), root)].into_iter().collect()));
        }
        let mut machine = Machine::new(grammar.clone());
        let term = machine.read(text).and_then(|structure| machine.term(structure)).map_err(|error| {
            let unknown = names().find(|name| named(name).is_none()).filter(|_| tables.properties.has_named_roots);
            let Some(unknown) = unknown else { return Error::Invalid(format!("in the root `{text}`, {error}")) };
            let known = tables.roots.iter().map(|root| &*root.name).chain(tables.instances.iter().map(|it| &*it.name));
            let hint = nearest(unknown, known).first().map(|near| format!("; did you mean `{near}`?"));
            Error::Invalid(format!("the grammar has no instance `{unknown}` to be a root{}", hint.unwrap_or_default()))
        })?;
        if term.roots().len() > 1 {
            return Err(Error::Invalid(format!(
                "the root `{text}` is several terms; put a conjunction in parentheses"
            )));
        }
        let view = term.root().view();
        Ok(Roots::new(
            [(text.to_owned(), Condition::Given(view.cells.to_vec(), view.strings.clone()))].into_iter().collect(),
        ))
    }

    pub fn name(&self, root: RootId) -> &str {
        &self.all[root].0
    }

    /// Whether the quick check lets an edge that spans the input be a sentence.
    #[inline]
    pub fn may_accept(&self, tables: &ParserTables, vectors: &Vectors, edge: EdgeId) -> bool {
        self.all.is_empty() || self.all.ids().any(|root| self.may_satisfy(tables, vectors, edge, root))
    }

    fn may_satisfy(&self, tables: &ParserTables, vectors: &Vectors, edge: EdgeId, root: RootId) -> bool {
        match self.all[root].1 {
            Condition::Compiled(root) => vectors.may_be(edge, tables.root_as_rule(root), 0),
            Condition::Given(..) | Condition::Instance(_) | Condition::Searched(_) => true,
        }
    }

    /// An edge of the chart that spans the input, if it satisfies a root.
    pub fn accept<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        forest: &Forest,
        vectors: &Vectors,
        edge: EdgeId,
    ) -> Result<Option<Top>, Error> {
        let grammar = workspace.engine.backend.clone();
        self.first_satisfied(workspace, forest, edge, |root| self.may_satisfy(grammar.tables(), vectors, edge, root))
    }

    /// An instance of a packed top, if it satisfies a root too and passes the idiom check.
    pub fn confirm<G: Lexicalized>(
        &self,
        exact: &mut ExactEdges<G>,
        packed: Top,
        instance: EdgeId,
    ) -> Result<Option<Top>, Error> {
        let top = if instance == packed.edge {
            Some(packed)
        } else {
            // The packed edge subsumes the instance, which therefore fails the same earlier roots.
            self.first_satisfied(exact.workspace, exact.forest, instance, |root| Some(root) >= packed.root)?
        };
        let is_reading =
            top.is_some() && (!self.checks_idioms || passes_idiom_check(exact.workspace, exact.forest, instance)?);
        Ok(top.filter(|_| is_reading))
    }

    /// An edge with the first of the open roots that it satisfies, if there is one.
    pub fn first_satisfied<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        forest: &Forest,
        edge: EdgeId,
        is_open: impl Fn(RootId) -> bool,
    ) -> Result<Option<Top>, Error> {
        for root in self.all.ids().filter(|&root| is_open(root)) {
            let mark = workspace.engine.heap.mark();
            let structure = forest.load(edge, &mut workspace.engine.heap);
            let unified = self.unify(workspace, root, structure, false);
            workspace.undo(mark)?;
            if unified?.is_some() {
                return Ok(Some(Top { edge, root: Some(root) }));
            }
        }
        Ok(self.all.is_empty().then_some(Top { edge, root: None }))
    }

    pub fn ids(&self) -> impl Iterator<Item = RootId> + use<> {
        self.all.ids()
    }

    /// Unifies a root with a structure, but runs no goal, so that the heap shows where a failure was.
    pub fn unify_plainly<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        root: RootId,
        structure: Addr,
    ) -> Option<()> {
        match &self.all[root].1 {
            Condition::Searched(root) => root.unify_plainly(workspace, structure),
            _ => self.unify(workspace, root, structure, false).ok()?.map(drop),
        }
    }

    /// Unifies a root with the edge that is last on the heap. Returns the result, which for a grammar with goals has
    /// only the first solution unless `wants_all`.
    pub fn unify<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        root: RootId,
        structure: Addr,
        wants_all: bool,
    ) -> Result<Option<Addr>, Error> {
        let grammar = workspace.engine.backend.clone();
        match &self.all[root].1 {
            Condition::Compiled(root) => {
                let Root { code, lenient_steps, .. } = &grammar.tables().roots[*root];
                Ok(workspace.execute(*code, structure).and_then(|result| finish(workspace, lenient_steps, result)))
            }
            Condition::Instance(position) => {
                let Instance { cells, lenient_steps, .. } = &grammar.tables().instances[*position];
                let condition = workspace.engine.heap.put(cells.iter().map(Cell));
                Ok(workspace
                    .engine
                    .unify(condition, structure)
                    .and_then(|()| finish(workspace, lenient_steps, structure)))
            }
            Condition::Searched(root) => root.apply(workspace, structure, wants_all),
            Condition::Given(cells, strings) => {
                Ok(unify_given(&mut workspace.engine, cells, strings, structure).map(|()| structure))
            }
        }
    }
}

/// Adds what a root says below those of its features that the structure turns out to have.
fn finish<G: Lexicalized>(workspace: &mut Workspace<G>, lenient_steps: &Words, structure: Addr) -> Option<Addr> {
    let steps = lenient_steps.iter().map(Step::decode);
    describe_leniently(&mut workspace.engine, structure, steps, Signature::has_feature).map(|_| structure)
}

fn passes_idiom_check<G: Lexicalized>(
    workspace: &mut Workspace<G>,
    forest: &Forest,
    edge: EdgeId,
) -> Result<bool, Error> {
    let grammar = workspace.engine.backend.clone();
    let Some(semantics @ Semantics { idioms: Some(idioms), .. }) = &grammar.tables().semantics else { return Ok(true) };
    let mark = workspace.engine.heap.mark();
    let sign = forest.load(edge, &mut workspace.engine.heap);
    let loaded = workspace.engine.heap.mark();
    let (code, lenient_steps) = &idioms.exemption;
    let is_exempt = workspace.execute(*code, sign).and_then(|_| finish(workspace, lenient_steps, sign)).is_some();
    workspace.engine.rollback(loaded);
    let mrs = if is_exempt { None } else { semantics.read(&mut workspace.engine, sign) };
    workspace.undo(mark)?;
    let Some(mrs) = mrs else { return Ok(true) };
    idioms.license(&semantics.vpm, &mut semantics.matcher(&workspace.engine, &mut workspace.budget), mrs)
}
