//! The root conditions of a grammar with goals. What a root says can wake a sentence's goals, so it takes a search.

use tfs_runtime::Limit;
use tfs_runtime::internal::{Addr, Alternatives, Backend, Cell, Engine, MAX_WIDTH, Strings, Turn, put_alternatives};

use crate::indexes::RootId;
use crate::limits::Error;
use crate::tables::Lexicalized;
use crate::workspace::Workspace;

#[derive(Debug)]
pub enum SearchedRoot {
    Compiled(RootId),
    /// The alternatives of a description, and those of its strings that the grammar lacks.
    Given(Vec<Vec<Cell>>, Strings),
}

impl SearchedRoot {
    pub fn read<G: Lexicalized>(grammar: &G, text: &str) -> Result<SearchedRoot, Error> {
        let Alternatives { blocks, strings } = read_root(grammar, text)?;
        Ok(SearchedRoot::Given(blocks, strings))
    }

    /// Without any goal. Of several alternatives, one that fails proves nothing.
    pub fn unify_plainly<G: Lexicalized>(&self, workspace: &mut Workspace<G>, structure: Addr) -> Option<()> {
        match self {
            SearchedRoot::Compiled(root) => {
                workspace.execute(workspace.tables().roots[*root].code, structure).map(drop)
            }
            SearchedRoot::Given(all, _) if all.len() != 1 => Some(()),
            SearchedRoot::Given(all, strings) => unify_given(&mut workspace.engine, &all[0], strings, structure),
        }
    }

    /// The disjunction of all that the root makes of the edge that is last on the heap, at `edge`. It is no more than
    /// the first solution unless `wants_all`.
    pub fn apply<G: Lexicalized>(
        &self,
        workspace: &mut Workspace<G>,
        edge: Addr,
        wants_all: bool,
    ) -> Result<Option<Addr>, Error> {
        let mut solutions = Vec::new();
        for alternative in 0..if let SearchedRoot::Given(all, _) = self { all.len() } else { 1 } {
            let mark = workspace.begin_search();
            let Workspace { engine, solver, .. } = workspace;
            let structure = solver.admit(engine, edge);
            let mut is_open = match self {
                SearchedRoot::Compiled(root) => {
                    solver.push_goal(engine.backend.tables().roots[*root].clause, &[structure]);
                    true
                }
                SearchedRoot::Given(all, strings) => {
                    unify_given(engine, &all[alternative], strings, structure).is_some()
                }
            };
            while is_open && workspace.search().inspect_err(|_| workspace.engine.rollback(mark))? == Turn::Solved {
                solutions.push(workspace.engine.block(structure));
                is_open = wants_all && solutions.len() <= MAX_WIDTH as usize;
            }
            workspace.undo(mark)?;
        }
        if solutions.len() > MAX_WIDTH as usize {
            return Err(Limit::Disjunction.into());
        }
        Ok(put_alternatives(&mut workspace.engine.heap, &solutions))
    }
}

/// Reads a root that is given as a description.
pub fn read_root<G: Lexicalized>(grammar: &G, text: &str) -> Result<Alternatives, Error> {
    Alternatives::of_query(grammar, text).map_err(|error| Error::Invalid(format!("in the root `{text}`, {error}")))
}

/// Unifies a structure with a block that has strings of its own.
pub fn unify_given<B: Backend>(
    engine: &mut Engine<B>,
    cells: &[Cell],
    strings: &Strings,
    structure: Addr,
) -> Option<()> {
    let mut cells = cells.to_vec();
    engine.strings.adopt(engine.backend.signature(), strings, &mut cells);
    let condition = engine.heap.put(cells);
    engine.unify(condition, structure)?;
    engine.settle(structure)
}
