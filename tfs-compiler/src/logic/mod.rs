//! Compiles what needs a search. Statements become operations (`statements`, `lowering`, `program`), and operations
//! become instructions (`selection`, `indexing`, `assembly`). Then the lexicon is solved with that code (`lexicon`).

mod assembly;
mod constraints;
mod generation;
mod indexing;
mod lexicon;
mod lowering;
mod predicates;
mod program;
mod selection;
mod statements;

pub use constraints::take_constraints;
pub use lexicon::Entry;

use tfs_parser::internal::HeadDrivenTables;
use tfs_runtime::internal::{Atoms, CodeKind, FIRST_LABEL, FormId, Label, Logic, Problem, TypeId};

use crate::code::ClauseCode;
use crate::definitions::{Instance, STRING};
use crate::diagnostic::Diagnostics;
use crate::routines::needs_solver;
use crate::workbench::{Subject, Workbench};
use lexicon::{Closure, Lexicographer};
use predicates::Predicates;
use selection::Triggers;
use statements::Compiler;

/// Lexical rules in a chain, unless the grammar says otherwise.
const LEXICAL_RULE_DEPTH: u32 = 2;

/// All that a grammar has for the solver.
#[derive(Default)]
pub struct CompiledClauses {
    pub code: ClauseCode,
    /// Present if an entry, a rule or a root needs the solver.
    pub grammar: Option<GrammarWithGoals>,
    pub generation: Option<HeadDrivenTables>,
}

/// What a parser needs of a grammar that has goals or lexical rules.
#[derive(Default)]
pub struct GrammarWithGoals {
    /// For each statement that is a rule, its clause.
    pub rules: Vec<Option<Label>>,
    pub roots: Vec<Label>,
    pub entries: Vec<Entry>,
    pub empties: Vec<Entry>,
    /// Whether any goal is left for the parser, once the lexicon is solved.
    pub runs_goals: bool,
}

/// The predicates that make the lexicon.
struct LexiconCode {
    entries: Vec<Label>,
    empties: Vec<Label>,
    closure: Closure,
}

/// Compiles the clauses, and adds their tables to the signature. `forms` are those of the statements.
pub fn compile(bench: &mut Workbench, forms: &[FormId], diagnostics: &mut Diagnostics) -> Option<CompiledClauses> {
    let definitions = bench.definitions;
    if !definitions.clauses.are_used {
        constraints::extensional_types(definitions, bench.engine.signature(), diagnostics);
        return Some(CompiledClauses::default());
    }
    let signature = bench.engine.signature();
    if Atoms::of(signature).is_some() && signature.string_type().is_none() {
        let place = signature.types.find(STRING).map(|string| definitions.types[string as usize].span);
        let message = "`a_` atoms and lexical rules need a type `string` without features";
        diagnostics.error(Problem::new(place.unwrap_or_default(), message).help("give this type another name"));
        return None;
    }
    let mut compiler = Compiler { bench, predicates: Predicates::new(definitions), diagnostics };
    let (mut constraints, mut prompt) = (Vec::new(), Vec::new());
    for constraint in &definitions.clauses.constraints {
        let compiled = compiler.constraint(constraint);
        constraints.extend(compiled);
        prompt.extend(compiled.filter(|_| constraint.is_prompt).map(|(ty, _)| ty));
    }
    let runs_goals = parser_needs_solver(bench, forms);
    let grammar = (runs_goals || lexicon_needs_solver(bench)).then(|| compile_grammar(&mut compiler));
    let generation = generation::compile(&mut compiler);
    for is_needed in [true, false] {
        compiler.called_predicates();
        compiler.predicates.report_undefined(is_needed, compiler.diagnostics);
        compiler.predicates.call_the_rest();
    }
    let mut code = finish(compiler.predicates, constraints, &prompt, bench, diagnostics)?;
    code.entries.extend(generation.iter().flat_map(generation::entries));
    let Some((mut grammar, lexicon)) = grammar else {
        return Some(CompiledClauses { code, grammar: None, generation });
    };
    [grammar.entries, grammar.empties] = solve_lexicon(bench, &code, &lexicon, diagnostics)?;
    grammar.runs_goals = runs_goals || grammar.entries.iter().chain(&grammar.empties).any(Entry::has_waiting_goals);
    if grammar.runs_goals {
        code.entries.extend(grammar.rules.iter().flatten().chain(&grammar.roots));
    }
    Some(CompiledClauses { code, grammar: Some(grammar), generation })
}

fn parser_needs_solver(bench: &Workbench, forms: &[FormId]) -> bool {
    let definitions = bench.definitions;
    !definitions.clauses.constraints.is_empty()
        || definitions.statements.iter().zip(forms).any(|(statement, &form)| needs_solver(bench, statement, form))
        || definitions.roots.iter().any(|root| bench.has_effects(root.form))
}

fn lexicon_needs_solver(bench: &Workbench) -> bool {
    let (definitions, clauses) = (bench.definitions, &bench.definitions.clauses);
    clauses.lexical_rules.len() + clauses.entry_conditions.len() + clauses.entry_goals.len() > 0
        || definitions.entries.iter().chain(&definitions.empties).any(|instance| bench.has_effects(instance.form))
}

fn compile_grammar(compiler: &mut Compiler) -> (GrammarWithGoals, LexiconCode) {
    let (definitions, clauses) = (compiler.bench.definitions, &compiler.bench.definitions.clauses);
    let rules = definitions.statements.iter().map(|own| (own.kind == CodeKind::Rule).then(|| compiler.rule(own)));
    let rules = rules.collect();
    let roots = definitions.roots.iter().map(|root| compiler.instance("the root", root)).collect();
    let grammar = GrammarWithGoals { rules, roots, ..GrammarWithGoals::default() };
    let conditions =
        clauses.entry_conditions.iter().map(|own| (own.head.span, compiler.named_clause("the `forall`", own)));
    let closure = Closure {
        conditions: conditions.collect(),
        rules: clauses.lexical_rules.iter().map(|rule| (rule.span, compiler.lexical_rule(rule))).collect(),
        depth: clauses.lexical_rule_depth.unwrap_or(LEXICAL_RULE_DEPTH),
    };
    let entries = definitions.entries.iter().map(|entry| compiler.instance("the lexical entry", entry)).collect();
    let empties = definitions.empties.iter().map(|empty| compiler.instance("the category", empty)).collect();
    (grammar, LexiconCode { entries, empties, closure })
}

/// Makes the solver's tables and the code. `prompt` has the types whose constraints run at once.
fn finish(
    Predicates { program, public, .. }: Predicates,
    constraints: Vec<(TypeId, Label)>,
    prompt: &[TypeId],
    bench: &mut Workbench,
    diagnostics: &mut Diagnostics,
) -> Option<ClauseCode> {
    let signature = &mut bench.engine.backend.0;
    let entries = (FIRST_LABEL..).take(public.len()).chain(constraints.iter().map(|&(_, label)| label));
    let entries = entries.chain(program.conditions.iter().map(|condition| condition[0])).collect();
    let mut logic = Logic {
        predicates: public.iter().collect(),
        owners: program.owners.iter().collect(),
        conditions: program.conditions.iter().cloned().collect(),
        ..Logic::default()
    };
    constraints::add_type_tables(&mut logic, bench.definitions, signature, constraints, diagnostics);
    signature.logic = logic;
    if diagnostics.has_errors() {
        return None;
    }
    let types = if prompt.is_empty() { 0..0 } else { 0..signature.type_count() };
    let prompt = Vec::from_iter(types.map(|ty| prompt.iter().any(|&own| signature.subsumes(own, ty))));
    let triggers = Triggers { exist: signature.logic.has_triggers(), prompt: &prompt };
    Some(ClauseCode { entries, ..assembly::assemble(signature, triggers, &program) })
}

/// The entries and the empty categories.
fn solve_lexicon(
    bench: &mut Workbench,
    code: &ClauseCode,
    lexicon: &LexiconCode,
    diagnostics: &mut Diagnostics,
) -> Option<[Vec<Entry>; 2]> {
    let definitions = bench.definitions;
    let mut lexicographer = Lexicographer::new(bench.engine.signature(), code);
    let mut solved = [Vec::new(), Vec::new()];
    let mut unsatisfied = Vec::new();
    let entries = definitions.entries.iter().zip(&lexicon.entries).map(|entry| (entry, false));
    for ((instance, &label), is_empty) in
        entries.chain(definitions.empties.iter().zip(&lexicon.empties).map(|own| (own, true)))
    {
        let name = &instance.name;
        let mut entries = lexicographer.solutions(&name.name, (label, name.span));
        if !is_empty {
            entries = entries.and_then(|entries| lexicographer.close(entries, &lexicon.closure));
        }
        let entries = entries.map_err(|problem| diagnostics.error(problem)).ok()?;
        unsatisfied.extend(entries.is_empty().then_some((instance, is_empty)));
        solved[usize::from(is_empty)].extend(entries);
    }
    let strings = lexicographer.new_strings();
    let signature = &mut bench.engine.backend.0;
    signature.strings = signature.strings.iter().chain(strings.iter().map(String::as_str)).collect();
    for (instance, is_empty) in unsatisfied {
        report_unsatisfied(bench, instance, if is_empty { "the category" } else { "the lexical entry" }, diagnostics);
    }
    Some(solved)
}

/// The unifier alone tells which types clash, if it is not a goal that fails.
fn report_unsatisfied(
    bench: &mut Workbench,
    Instance { name, form }: &Instance,
    kind: &str,
    diagnostics: &mut Diagnostics,
) {
    let required = !bench.definitions.is_tolerant;
    if bench.build(*form, 1, &Subject::new(kind, name, required), diagnostics).is_some() {
        let message = format!("nothing satisfies {kind} `{}` with its goals and constraints", name.name);
        diagnostics.report(required, Problem::new(name.span, message));
    }
}
