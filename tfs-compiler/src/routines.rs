//! Compiles structures to routines, and a grammar's query, program and rule statements first of all.

use rustc_hash::FxHashMap;
use tfs_parser::internal::Rule;
use tfs_runtime::Limit;
use tfs_runtime::internal::{CodeKind, Form, FormId, Label, Problem, Span};

use crate::code::{Graph, add_write_mode, optimize};
use crate::compiled::Routine;
use crate::definitions::{Definitions, Statement};
use crate::diagnostic::Diagnostics;
use crate::source::Sources;
use crate::workbench::{Subject, Workbench};

/// A longer statement is not quoted in its doc comment.
const MAX_QUOTED_SOURCE: usize = 2000;

#[derive(Default)]
pub struct Routines(pub Vec<Routine>);

impl Routines {
    /// Returns the routine's number.
    pub fn add(
        &mut self,
        bench: &mut Workbench,
        subject: &Subject,
        graph: Graph,
        diagnostics: &mut Diagnostics,
    ) -> Option<u32> {
        let Some(code) = optimize(&mut bench.engine, &graph) else {
            diagnostics
                .error(Problem::new(subject.span, format!("in {} `{}`, {}", subject.kind, subject.name, Limit::Heap)));
            return None;
        };
        self.0.push(Routine { name: subject.name.to_owned(), source: String::new(), graph, code });
        Some(self.0.len() as u32 - 1)
    }

    /// Gives write mode to the routines that a caller can name, since queries are often lazy. The edges of a DELPH-IN
    /// grammar seldom are, and its rules would take twice as long to build.
    pub fn add_write_mode(&mut self, bench: &mut Workbench) {
        for routine in self.0.iter_mut().take(bench.engine.signature().code_names.len() as usize) {
            add_write_mode(&mut bench.engine, &mut routine.code, routine.graph.arity());
        }
    }
}

/// Gives each statement one form for all its roots. This comes before the definitions are lent to the workbench.
pub fn join_roots(definitions: &mut Definitions) -> Vec<FormId> {
    let Definitions { statements, syntax, .. } = definitions;
    statements.iter().map(|statement| syntax.combine(statement.roots.clone(), Form::Roots)).collect()
}

/// Compiles the statements, names them in the signature, and returns the rules among them for the parser. `clauses`
/// has the labels of those that the solver runs.
pub fn compile_statements(
    bench: &mut Workbench,
    forms: &[FormId],
    clauses: &[Option<Label>],
    sources: &Sources,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> Vec<Rule> {
    let statements = &bench.definitions.statements;
    let searches = Vec::from_iter(statements.iter().zip(forms).map(|(own, &form)| needs_solver(bench, own, form)));
    let mut named = named_statements(statements, diagnostics);
    named.iter_mut().zip(&searches).for_each(|(is_named, searches)| *is_named &= !searches);
    let mut order = Vec::from_iter(0..statements.len());
    order.sort_by_key(|&position| !named[position]);
    let (mut rules, mut names, mut shapes) = (Vec::new(), Vec::new(), Vec::new());
    for position in order {
        let Statement { name, kind, roots, lists, may_share_name, span, .. } = &statements[position];
        let what = ["the query", "the program", "the rule"][*kind as usize];
        let subject = Subject::new(what, name, !(*may_share_name && bench.definitions.is_tolerant));
        check_lists(bench, &statements[position], diagnostics);
        if searches[position] && !may_share_name {
            let problem = Problem::new(name.span, format!("a function or an inequation cannot stand here, in {what}"));
            diagnostics.error(problem.help("these belong in clauses, constraints, entries and rules in ALE's form"));
        }
        let Some((root, _)) = bench.build(forms[position], roots.len() as u32, &subject, diagnostics) else { continue };
        let graph = Graph { kind: *kind, cells: bench.engine.block(root), roots: roots.len() as u32 };
        let arity = graph.arity();
        let Some(code) = routines.add(bench, &subject, graph, diagnostics) else { continue };
        let source = Some(sources.text(*span)).filter(|source| source.len() <= MAX_QUOTED_SOURCE);
        routines.0[code as usize].source = source.unwrap_or_default().to_owned();
        if named[position] {
            names.push(&name.name);
            shapes.extend([*kind as u32, arity]);
        }
        if *kind == CodeKind::Rule {
            let (name, lists) = (name.name.to_string(), lists.clone());
            let clause = clauses.get(position).copied().flatten().unwrap_or_default();
            rules.push((position, Rule { name, lists, clause, code, restricted_code: code, ..Rule::default() }));
        }
    }
    bench.engine.backend.0.code_names = names.into_iter().collect();
    bench.engine.backend.0.code_shapes = shapes.into_iter().collect();
    rules.sort_by_key(|&(position, _)| position);
    rules.into_iter().map(|(_, rule)| rule).collect()
}

/// Whether a statement has goals or their like. Its routine then has the rest, which can only explain a failure.
pub fn needs_solver(bench: &Workbench, statement: &Statement, form: FormId) -> bool {
    !statement.goals.is_empty() || bench.has_effects(form)
}

/// Which statements can be called by name. An ALE rule can if it alone has the name and has no list of daughters.
fn named_statements(statements: &[Statement], diagnostics: &mut Diagnostics) -> Vec<bool> {
    let mut uses: FxHashMap<&str, (usize, Option<Span>)> = FxHashMap::default();
    for Statement { name, may_share_name, .. } in statements {
        let (count, owner) = uses.entry(&name.name).or_default();
        *count += 1;
        if let Some(first) = (!may_share_name).then(|| owner.replace(name.span)).flatten() {
            let problem = Problem::new(name.span, format!("the name `{}` is used twice", name.name));
            diagnostics
                .error(problem.help("queries, programs and rules need names of their own"))
                .note(first, "first used here");
        }
    }
    let is_named = |statement: &Statement| {
        !statement.may_share_name || uses[&*statement.name.name].0 == 1 && !statement.lists.contains(&true)
    };
    statements.iter().map(is_named).collect()
}

fn check_lists(bench: &Workbench, statement: &Statement, diagnostics: &mut Diagnostics) {
    let signature = bench.engine.signature();
    let has_lists =
        signature.types.find("e_list").and(signature.features.find("hd")).and(signature.features.find("tl"));
    if has_lists.is_none() && statement.lists.contains(&true) {
        let help = "declare `list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list].`";
        diagnostics.error(Problem::new(statement.name.span, "`cats>` needs the types of lists").help(help));
    }
}
